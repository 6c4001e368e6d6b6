"""Absent pixels, which a file marks with a no-data value or with a mask."""

from dataclasses import replace
from typing import Any, cast

import numpy as np

from colormorph._arguments.absent import as_pixel, can_hold
from colormorph._arguments.array import Array
from colormorph._arguments.lazy import is_lazy
from colormorph.io._model._picture import Picture


def stated_nodata(value: Any, dtype: np.dtype[Any]) -> float | None:
    """A file's no-data value, or None if no sample of this type can equal it."""
    is_integer = str(value).strip().lstrip("+-").isdigit()
    number = int(value) if is_integer else float(value)  # A float would round 64 bits.
    if dtype.kind == "f" and np.isclose(abs(number), float(np.finfo(dtype).max), rtol=1e-5):
        return float(np.sign(number) * np.finfo(dtype).max)  # Often written with too few digits.
    return number if can_hold(dtype, number) else None


def nodata_samples(picture: Picture) -> Array | None:
    """The samples that hold the no-data value; for a whole colour, those of such pixels."""
    nodata, pixels = picture.metadata.nodata, picture.pixels
    if nodata is None:
        return None
    pixel = as_pixel("nodata", nodata, pixels.dtype, picture.channels)
    wanted = pixel if picture.has_channels else pixel[0]
    found: Array = pixels == wanted
    if np.isnan(wanted).any():
        found = found | (np.isnan(pixels) & np.isnan(wanted))
    if isinstance(nodata, tuple) and picture.has_channels:
        found = np.broadcast_to(found.all(axis=-1, keepdims=True), found.shape)
    return found


def nodata_pixels(picture: Picture) -> Array | None:
    flags = nodata_samples(picture)
    if flags is None or not picture.has_channels:
        return flags
    if flags.shape[-1] > 4:
        return cast(Array, flags.any(axis=-1))
    found = flags[..., 0]  # NumPy reduces a short last axis slowly.
    for channel in range(1, flags.shape[-1]):
        found = found | flags[..., channel]
    return found


def both(first: Array | None, second: Array | None) -> Array | None:
    """The pixels that are valid in two masks, of which None has them all."""
    return second if first is None else first if second is None else first & second


def own_mask(picture: Picture) -> Array | None:
    """The file's mask. On a map, as in GDAL, wholly transparent pixels are absent too."""
    if picture.metadata.georeference and picture.metadata.alpha:
        return both(picture.valid, picture.pixels[..., -1] != 0)
    return picture.valid


def with_valid(picture: Picture) -> Picture:
    """The picture with all that marks its absent pixels brought together in `valid`."""
    absent = nodata_pixels(picture)
    valid = both(own_mask(picture), None if absent is None else ~absent)
    if valid is not None and not is_lazy(valid) and valid.all():
        valid = None
    return replace(picture, valid=valid)


def as_masked_array(picture: Picture) -> Array:
    """As in rasterio, a no-data value masks single samples and a mask whole pixels."""
    mask = np.zeros(picture.pixels.shape, bool)
    if (samples := nodata_samples(picture)) is not None:
        mask |= samples
    if (valid := own_mask(picture)) is not None:
        mask |= ~(valid[..., None] if picture.has_channels else valid)
    nodata = picture.metadata.nodata
    fill = None if isinstance(nodata, tuple) else nodata
    return np.ma.MaskedArray(picture.pixels, mask, fill_value=fill)


def marked(picture: Picture, *, holds_mask: bool, holds_value: bool) -> Picture:
    """Choose how a format marks the absent pixels. `valid` remains only if it needs a mask."""
    valid, metadata, pixels = picture.valid, picture.metadata, picture.pixels
    if valid is None and metadata.masked and holds_mask:  # A mask that hides nothing.
        return replace(picture, valid=np.broadcast_to(True, picture.size))
    if isinstance(metadata.nodata, tuple):  # Files state one number for all channels.
        metadata = replace(metadata, nodata=None)
    if valid is not None and metadata.nodata is not None:
        absent = nodata_pixels(picture)
        if absent is not None and (absent & valid).any():  # The result has come to hold it.
            metadata = replace(metadata, nodata=None)
    in_alpha = metadata.georeference and metadata.alpha and picture.has_channels
    told_otherwise = not metadata.masked and (metadata.nodata is not None or in_alpha)
    if valid is None or told_otherwise or (not (metadata.masked and holds_mask) and valid.all()):
        return replace(picture, metadata=metadata, valid=None)
    if holds_mask or not holds_value or (metadata.nodata is None and pixels.dtype.kind != "f"):
        return replace(picture, metadata=metadata)
    nodata = np.nan if metadata.nodata is None else metadata.nodata
    where = valid[..., None] if picture.has_channels else valid
    filled = np.where(where, pixels, np.array(nodata, pixels.dtype))
    return Picture(filled, picture.axes, replace(metadata, nodata=nodata))
