"""Which axes of an array are which, and whether two arrays go together."""

from __future__ import annotations

from typing import Any

import numpy as np

from colormorph._arguments.array import Array
from colormorph._arguments.numbers import integer

_THIN_STRIP = 3


def find_channel_axis(
    shape: tuple[int, ...], channel_axis: object, name: str = "image"
) -> int | None:
    """The axis that holds the channels, counted from 0, or None for a grey image."""
    ndim = len(shape)
    if not 1 <= ndim <= 4:
        raise ValueError(
            f"{name} has shape {shape}; it needs one to three axes of space, and may have one of "
            "channels. Name any others as batch_axis"
        )
    axis: int | None = None
    if isinstance(channel_axis, str):
        if channel_axis != "auto":
            raise ValueError(
                f"channel_axis must be an integer, None or 'auto'; got {channel_axis!r}. Only an "
                "xarray.DataArray has names for its axes"
            )
        if ndim > 2 and shape[-1] > 4:
            raise ValueError(
                f"cannot tell the channels of {name} from its shape {shape}; pass channel_axis=-1 "
                "for many bands, channel_axis=0 for channels first, or channel_axis=None for a "
                "grey volume; and batch_axis=0 if the first axis counts separate images"
            )
        axis = ndim - 1 if ndim > 2 else None
    elif channel_axis is not None:
        axis = integer("channel_axis", channel_axis)
        if not -ndim <= axis < ndim:
            raise ValueError(f"channel_axis={axis} is no axis of an array of shape {shape}")
        axis %= ndim
    if ndim - (axis is not None) not in (1, 2, 3):
        raise ValueError(
            f"with channel_axis={channel_axis!r}, {name} of shape {shape} does not have one to "
            "three axes of space; correct channel_axis, or name the axes of a batch as batch_axis"
        )
    if axis is not None and shape[axis] == 0:
        raise ValueError(f"{name} of shape {shape} has no channels; correct channel_axis")
    return axis


def may_hold_bands_last(shape: tuple[int, ...]) -> bool:
    """Whether a cube can be taken as (H, W, bands) unasked, or looks more like (bands, H, W)."""
    first, second, last = shape[-3:]
    # A scene is seldom a strip so thin, and its width seldom equals the number of its bands.
    thin = _THIN_STRIP * first <= min(second, last)
    return last <= 4 or 0 in shape or not (thin or first != second == last)


def canonical(array: Array, axis: int | None) -> Array:
    """A view of an image as (Z, H, W, C), given its channel axis."""
    if axis is None:
        array = array[..., None]
    elif axis != array.ndim - 1:
        array = np.moveaxis(array, axis, -1)
    return array[(None,) * (4 - array.ndim)]


def require_alike(name: str, array: Any, other_name: str, other: Any) -> None:
    """Refuse two arrays that differ in shape or dtype."""
    if other.shape != array.shape:
        raise ValueError(
            f"{name} has shape {array.shape} but {other_name} has {other.shape}; they must be the "
            "same"
        )
    if other.dtype.newbyteorder("=") != array.dtype.newbyteorder("="):
        raise TypeError(
            f"{name} has dtype {array.dtype} but {other_name} has {other.dtype}; convert one, so "
            "that both have the same dtype and units"
        )


def require_plane(name: str, array: Any, image_name: str, shape: tuple[int, ...]) -> None:
    """Refuse an array that does not have one value for each pixel of an image of this shape."""
    if array.shape != shape:
        raise ValueError(
            f"{name} has shape {array.shape}, but needs one value for each pixel of {image_name}: "
            f"shape {shape}"
        )
