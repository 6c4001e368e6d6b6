"""Input checks shared by the measures and the noise models, which need no compiled code."""

from __future__ import annotations

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

ChannelAxis = int | Literal["auto"] | None


def _first(where: NDArray[np.bool_]) -> tuple[int, ...]:
    return tuple(int(i) for i in np.unravel_index(np.argmax(where), where.shape))


def finite_array(value: ArrayLike, name: str) -> NDArray[Any]:
    """Return `value` as a plain array of finite real numbers."""
    if np.ma.is_masked(value):
        position = _first(np.ma.getmaskarray(np.asanyarray(value)))
        raise ValueError(f"{name} has a masked entry at {position}; fill it first")
    if getattr(value, "mode", None) in ("P", "PA"):  # A Pillow palette image holds indices.
        picture: Any = value
        value = picture.convert("RGBA" if picture.has_transparency_data else "RGB")
    array = np.asarray(value)
    if array.dtype.kind not in "buif":
        raise TypeError(f"{name} must hold Booleans, integers or floats, not {array.dtype}")
    if array.dtype.kind == "f" and not (finite := np.isfinite(array)).all():
        raise ValueError(f"{name} has NaN or infinity at {_first(~finite)}; replace it first")
    return array


def find_channels(shape: tuple[int, ...], channel_axis: ChannelAxis) -> int | None:
    """Return the axis that holds the channels, or None for a grey image."""
    if channel_axis is None or (channel_axis == "auto" and len(shape) == 2):
        return None
    if channel_axis == "auto":
        if len(shape) in (3, 4) and shape[-1] <= 4:
            return len(shape) - 1
        raise ValueError(
            f"cannot tell where the channels of shape {shape} are: "
            "pass channel_axis, an integer, or None for a grey image"
        )
    if not isinstance(channel_axis, int | np.integer):
        raise TypeError(f"channel_axis must be an integer, None or 'auto', not {channel_axis!r}")
    if not -len(shape) <= channel_axis < len(shape):
        raise ValueError(f"channel_axis={channel_axis} is not an axis of shape {shape}")
    return int(channel_axis) % len(shape)


def pixel_rows(array: NDArray[Any], channel_axis: ChannelAxis) -> NDArray[Any]:
    """Return the image as an (N, C) table of pixels."""
    axis = find_channels(array.shape, channel_axis)
    array = array[..., None] if axis is None else np.moveaxis(array, axis, -1)
    return array.reshape(int(np.prod(array.shape[:-1])), array.shape[-1])
