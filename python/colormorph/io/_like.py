"""Gives an array what another file says of its own pixels, as far as that can be true of it."""

import importlib.util
from dataclasses import replace

import numpy as np

from colormorph._arguments.array import Array
from colormorph.io import _formats
from colormorph.io._access import _files
from colormorph.io._model import _absent
from colormorph.io._model._picture import Picture, Request, arrange


def _load(name: _files.PathLike, *, raw: bool = False) -> Picture:
    path = _files.local(name)
    lazily = _formats.is_tiled(path) and importlib.util.find_spec("dask") is not None
    return _formats.load(path, Request(max_pixels=None, lazily=lazily, raw=raw))


def described(pixels: Array, channel_axis: int | None, name: _files.PathLike) -> Picture:
    source = _load(name)
    if source.axes is None:
        axis = channel_axis if source.pixels.ndim > 2 else None
        source = arrange(source.pixels, axis, source.metadata)
    is_grey = pixels.ndim == 2 or pixels.shape == source.frame_shape + source.size
    picture = arrange(pixels, None if is_grey else channel_axis)
    if picture.size != source.size:
        raise ValueError(
            f"the image has {picture.size} rows and columns, but {name} has {source.size}; what "
            "that file says would not be true of it, so leave out `like`"
        )
    if source.has_channels and is_grey and pixels.dtype.kind == "u":
        raw = _load(name, raw=True)  # Perhaps these are the indices of its palette.
        if raw.palette is not None and np.isin(np.unique(pixels), np.asarray(raw.pixels)).all():
            source = raw
    source = _absent.with_valid(source)
    metadata = source.metadata
    if (picture.channels, pixels.dtype) != (source.channels, source.pixels.dtype):
        same_channels = picture.channels == source.channels > 1
        metadata = metadata.for_difference() if same_channels else metadata.for_measure()
    if picture.frame_shape != source.frame_shape:
        return replace(picture, metadata=replace(metadata, durations=(), page_labels=()))
    axes = source.frame_axes + (picture.axes or "")[len(source.frame_axes) :]
    valid = None if source.valid is None else np.asarray(source.valid)
    return Picture(picture.pixels, axes, metadata, valid)


def with_mask(picture: Picture, masked: Array) -> Picture:
    """The picture of a masked array. Its mask, laid out like the pixels, replaces any other."""
    nodata, pixels = picture.metadata.nodata, picture.pixels
    if nodata is not None:
        pixels = np.where(masked, np.array(nodata, pixels.dtype), pixels)
    valid = ~(masked.any(axis=-1) if picture.has_channels else masked)
    return replace(picture, pixels=pixels, valid=np.asarray(valid))
