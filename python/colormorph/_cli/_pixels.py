"""What a file's pixels mean to an operator: which of them are absent, and what the channels are."""

import glob
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from colormorph._arguments.array import Array
from colormorph._arguments.containers import is_masked, masked_arrays
from colormorph._arguments.lazy import is_lazy
from colormorph._arguments.types import BANDS_OR_RGB
from colormorph._cli import _pictures, _values
from colormorph._cli._batch import Job
from colormorph._cli._options import Given
from colormorph.io import _formats
from colormorph.io._access import _files
from colormorph.io._model import _absent
from colormorph.io._model._picture import Picture


def input_space(picture: Picture, given: Given) -> str:
    """The user's word, or else the file's. An array that says nothing is RGB."""
    if "input_space" in given:
        return str(given["input_space"])
    alpha, count = picture.metadata.alpha, picture.channels
    roles = tuple(channel.role for channel in picture.channel_list[:3])
    colors = "bgr" if roles == ("blue", "green", "red") else "rgb"
    if alpha and count in (2, 4):
        return colors + "a"
    return colors if alpha is None or count in (1, 3) else BANDS_OR_RGB


def with_absent(picture: Picture, job: Job, given: Given) -> Picture:
    """The picture with `valid` set, from what its file says and from the options."""
    if "nodata" in given:
        metadata = replace(picture.metadata, nodata=given["nodata"])
        picture = replace(picture, metadata=metadata)
        if given["nodata"] is None:
            picture = replace(picture, metadata=replace(metadata, masked=False), valid=None)
    if given.get("nodata", "") is not None:
        picture = _absent.with_valid(picture)
    if "valid" not in given:
        return picture
    if str(given["valid"]).lower() == "alpha":
        if not picture.has_alpha:
            raise ValueError("--valid alpha needs an alpha channel, and this has none")
        return narrowed(picture, picture.pixels[..., -1] != 0)
    return narrowed(picture, second("valid", job, picture, given, plane=True).pixels != 0)


def narrowed(picture: Picture, valid: Array) -> Picture:
    """The picture with fewer valid pixels than its no-data value alone would leave."""
    valid = np.broadcast_to(valid, picture.frame_shape + picture.size)
    metadata = replace(picture.metadata, masked=True)
    return replace(picture, metadata=metadata, valid=_absent.both(picture.valid, valid))


def with_mask(picture: Picture) -> Picture:
    """The picture with its absent samples masked, for an operator that gives some a value."""
    pixels, valid, samples = picture.pixels, picture.valid, _absent.nodata_samples(picture)
    if valid is None and samples is None:
        return picture
    mask = np.zeros_like(pixels, bool) if samples is None else samples
    if valid is not None:
        by_value = _absent.nodata_pixels(picture)
        whole = ~valid if by_value is None else ~valid & ~by_value
        mask = mask | (whole[..., None] if picture.has_channels else whole)
    return replace(picture, pixels=masked_arrays(mask).masked_array(pixels, mask), valid=None)


def without_mask(picture: Picture) -> Picture:
    """The picture with the mask of its pixels, if they have one, as `valid`."""
    if not is_masked(picture.pixels):
        return picture
    ma = masked_arrays(picture.pixels)
    mask = ma.getmaskarray(picture.pixels)
    valid = ~(mask.any(-1) if picture.has_channels else mask)
    return replace(picture, pixels=ma.getdata(picture.pixels), valid=valid)


def second_path(name: str, job: Job, given: Given) -> Path:
    """The file that the option `name` gives for this job. In a folder, its suffix may differ."""
    path: Path = given[name]
    if not path.is_dir() or _files.is_zarr(path):
        return path
    path /= job.relative or job.source.name
    namesakes = [
        p
        for p in path.parent.glob(f"{glob.escape(path.stem)}.*")
        if p.stem == path.stem and _formats.by_suffix(p)
    ]
    return namesakes[0] if len(namesakes) == 1 else path


def intensities(job: Job, labels: Picture, given: Given) -> Picture:
    """The picture that `--image` gives. The options that choose channels are for it."""
    path = second_path("image", job, given)
    found = _pictures.load(path, given)
    if found.size != labels.size or found.frame_shape not in ((), labels.frame_shape):
        raise ValueError(
            f"--image {path} has shape {found.pixels.shape}, but the input has "
            f"{labels.pixels.shape}"
        )
    if "nodata" in given:
        found = replace(found, metadata=replace(found.metadata, nodata=given["nodata"]))
    return found


def valid_in_all(pictures: Sequence[Picture], given: Given) -> Array | None:
    """The first picture's valid pixels, less those that the files of the others call absent."""
    valid = pictures[0].valid
    for picture in pictures[1:] if given.get("nodata", 0) is not None else ():
        valid = _absent.both(valid, _absent.with_valid(picture).valid)
    return (
        None
        if valid is None
        else np.broadcast_to(valid, pictures[0].frame_shape + pictures[0].size)
    )


def second(name: str, job: Job, picture: Picture, given: Given, *, plane: bool) -> Picture:
    """The image that the option `name` gives for this job. A plane has one value per pixel."""
    path = second_path(name, job, given)
    if plane:
        # Seeds are grey whatever the input is, so its --channel-axis is not theirs.
        bare = _formats.by_content(path) is _formats.NPY
        given = {
            key: v for key, v in given.items() if key not in ("channel", "channel_axis", "raw")
        }
        given |= {"channel_axis": None} if bare else {}
    found = _pictures.load(path, given)
    if plane:
        found = Picture(_labels(found), found.frame_axes + "YX")
    alike = plane or found.channels == picture.channels
    if (
        not alike
        or found.size != picture.size
        or found.frame_shape not in ((), picture.frame_shape)
    ):
        shapes = f"shape {found.pixels.shape}, but the input has {picture.pixels.shape}"
        raise ValueError(f"--{name} {path} has {shapes}")
    return found


def _labels(picture: Picture) -> Array:
    """Whole numbers as they are, and a number for each colour. A painted mask is Boolean."""
    values = picture.pixels[..., 0] if picture.has_channels else picture.pixels
    drawn = _values.drawn(picture.pixels) if picture.channels > 1 else values != 0
    if (absent := _absent.nodata_pixels(picture)) is not None:
        drawn = drawn & ~absent
    if is_lazy(values):
        return values * drawn if picture.channels == 1 and values.dtype.kind in "iu" else drawn
    if picture.channels > 1:
        colors = picture.pixels[drawn][:, : picture.channels - picture.has_alpha]
        values = np.zeros(drawn.shape, np.int32)
        values[drawn] = np.unique(colors, axis=0, return_inverse=True)[1].ravel() + 1
    marks = values[drawn]
    if not marks.size or marks.min() == marks.max():
        return drawn
    if values.dtype.kind != "f":
        return np.where(drawn, values, 0)
    whole = (marks == np.rint(marks)).all() and np.abs(marks).max() < 2**31
    return np.where(drawn, values, 0).astype(np.int32) if whole else drawn
