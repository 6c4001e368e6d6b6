"""The one place where an input path becomes pixels, and the one where a result is written."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from colormorph._arguments.axes import may_hold_bands_last
from colormorph._cli._options import Given
from colormorph._cli._report import Report
from colormorph.io import _formats
from colormorph.io._model import _absent
from colormorph.io._model._metadata import RGB_NAMES, Metadata
from colormorph.io._model._picture import MAX_PIXELS, MAX_PIXELS_IN_TILES, Picture, Request, arrange

_CHOICES = "--channel-axis -1 (last), --channel-axis 0 (first) or --channel-axis none (grey pages)"


def load(path: Path, given: Given) -> Picture:
    """The picture with its axes named, and its channels last, or the one that was asked for."""
    picture = _arranged(path, given)
    return _one_channel(picture, given["channel"]) if "channel" in given else picture


def _one_channel(picture: Picture, wanted: str) -> Picture:
    usual = (*RGB_NAMES, "alpha") if picture.is_rgb else ()
    channels = picture.channel_list
    names = [
        c.name or c.role or (usual[k] if k < len(usual) else "") for k, c in enumerate(channels)
    ]
    found = [k for k in range(len(names)) if wanted == str(k)]
    found = found or [k for k, name in enumerate(names) if wanted == name]
    found = found or [
        k for k, name in enumerate(names) if wanted.casefold() == name.casefold() != ""
    ]
    if len(found) != 1:
        listed = ", ".join(f"{k} ({name})" if name else str(k) for k, name in enumerate(names))
        raise ValueError(
            f"--channel {wanted} does not name one of its channels, which are {listed}"
        )
    if not picture.has_channels:
        return picture
    metadata, valid = picture.metadata, _absent.own_mask(picture)
    if isinstance(metadata.nodata, tuple):  # A whole colour cannot be told in one channel.
        valid, metadata = _absent.with_valid(picture).valid, replace(metadata, nodata=None)
    kept = (channels[found[0]]._replace(role=""),) if metadata.channels else ()
    metadata = replace(
        metadata, rgb=False, alpha=False, channels=kept, page_labels=(), masked=valid is not None
    )
    return Picture(picture.pixels[..., found[0]], picture.frame_axes + "YX", metadata, valid)


def _arranged(path: Path, given: Given) -> Picture:
    lazily = "lazily" in given and _formats.is_tiled(path)
    limit = given.get("max_pixels", MAX_PIXELS_IN_TILES if lazily else MAX_PIXELS)
    request = Request(given.get("page"), given.get("series"), limit, lazily, "raw" in given)
    picture = _formats.load(path, request)
    left_out = picture.metadata.left_out + _side_files(path)
    picture = replace(picture, metadata=replace(picture.metadata, left_out=left_out))
    shape = picture.pixels.shape
    if "channel_axis" in given:
        return _with_channel_axis(picture, given["channel_axis"])
    if picture.metadata.doubtful:
        warnings.warn(
            f"the file does not name its axes, and is taken as grey pages; else give {_CHOICES}",
            stacklevel=1,
        )
    if picture.axes is not None:
        return picture
    if (
        len(shape) > 2
        and shape[-1] > 4
        and not (given.get("many_bands") and may_hold_bands_last(shape))
    ):
        raise ValueError(
            f"an array of shape {shape} does not say where its channels are; give {_CHOICES}"
        )
    return arrange(picture.pixels, None if len(shape) == 2 else -1, picture.metadata)


def _side_files(path: Path) -> tuple[str, ...]:
    """GDAL's files beside an image: its position, its mask, its overviews, or more metadata."""
    suffix = path.suffix
    names = [path.name + ending for ending in (".aux.xml", ".msk", ".ovr")]
    names += [path.stem + ending for ending in (suffix[:2] + suffix[-1:] + "w", ".wld")]
    return tuple(name for name in names if (path.parent / name).is_file())


def _with_channel_axis(picture: Picture, axis: int | None) -> Picture:
    """Override the file. Axes are counted as it stores them, but -1 always confirms its own."""
    if picture.axes is None:
        return arrange(picture.pixels, axis, picture.metadata)
    ndim, metadata = picture.pixels.ndim, picture.metadata
    own = metadata.stored_channel_axis % ndim if picture.has_channels else None
    if axis in ((None,) if own is None else (own, own - ndim, -1, ndim - 1)):
        return picture
    if axis is None:  # `channels_last` undoes this.
        valid = _absent.own_mask(picture)
        pixels = np.moveaxis(picture.pixels, -1, -3)
        valid = None if valid is None else np.broadcast_to(valid[..., None, :, :], pixels.shape)
        metadata = replace(metadata, alpha=metadata.alpha and not metadata.georeference)
        return Picture(pixels, picture.frame_axes + "CYX", metadata, valid)
    pixels, letters = picture.pixels, list(picture.axes)
    if own is not None:
        pixels = np.moveaxis(pixels, -1, own)
        letters.insert(own, letters.pop().replace("C", "Q"))
    arranged = arrange(pixels, axis)
    del letters[axis]
    if letters[-2:] != ["Y", "X"] or picture.valid is not None:
        # The rows and columns were none, so nothing that the file says of them holds.
        return replace(arranged, metadata=Metadata(rgb=arranged.channels == 3, alpha=False))
    metadata = replace(metadata, rgb=None, alpha=False, channels=(), palette=None, durations=())
    if arranged.channels != 3 or metadata.dialect:
        metadata = replace(metadata, rgb=False)
    metadata = replace(metadata, channel_axis=arranged.metadata.channel_axis)
    return Picture(arranged.pixels, "".join(letters) + "C", metadata)


def channels_last(picture: Picture) -> Picture:
    """Make channels again of those that were filtered as pages."""
    if not picture.frame_axes.endswith("C"):
        return picture
    if picture.has_channels:
        return replace(picture, axes=picture.frame_axes[:-1] + "QYXC")
    valid: Any = None if picture.valid is None else picture.valid.all(axis=-3)
    pixels = np.moveaxis(picture.pixels, -3, -1)
    return Picture(pixels, picture.frame_axes[:-1] + "YXC", picture.metadata, valid)


def save(path: Path, picture: Picture, given: Given, report: Report) -> None:
    for note in _formats.save(path, picture, overwrite=given.get("overwrite", False)):
        report.note(note, path)
