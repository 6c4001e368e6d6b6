"""Applies a function to each page or frame of a picture, or to each of its volumes."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from colormorph._arguments.array import Array
from colormorph._cli._report import Advance
from colormorph.io._model._picture import Picture


def results(
    call: Callable[..., Any],
    picture: Picture,
    seconds: Mapping[str, Picture],
    volume: bool,
    advance: Advance,
) -> Iterator[tuple[tuple[int | slice, ...], Any]]:
    """Yield the index of each page or volume, and what `call` makes of it."""
    depth = depth_axis(picture) if volume else None
    counts = [1 if axis == depth else n for axis, n in enumerate(picture.frame_shape)]
    total = math.prod(counts)
    others = {key: _for_every_frame(second, picture) for key, second in seconds.items()}
    for done, position in enumerate(np.ndindex(*counts)):
        index = tuple(slice(None) if axis == depth else i for axis, i in enumerate(position))
        result = call(
            picture.pixels[index],
            **{key: pixels[index] for key, pixels in others.items()},
            channel_axis=-1 if picture.has_channels else None,
            progress=lambda fraction, done=done: advance((done + fraction) / total),
        )
        yield index, result
        advance((done + 1) / total)


def apply(
    call: Callable[..., Array],
    picture: Picture,
    seconds: Mapping[str, Picture],
    volume: bool,
    advance: Advance,
) -> Picture:
    """The results of `call`, put together as a picture with the same frames."""
    pixels = None
    plane = len(picture.frame_shape) + 2
    for index, result in results(call, picture, seconds, volume, advance):
        if all(isinstance(i, slice) for i in index):
            pixels = result
            continue
        if pixels is None:
            empty: Any = np.ma.empty if np.ma.isMaskedArray(result) else np.empty
            pixels = empty(picture.frame_shape + result.shape[int(volume) :], result.dtype)
        pixels = pixels.astype(np.result_type(pixels, result), copy=False)
        pixels[index] = result
    if pixels is None:
        raise ValueError(f"an array of shape {picture.pixels.shape} has no pages")
    axes = picture.frame_axes + ("YXC" if pixels.ndim > plane else "YX")
    return Picture(pixels, axes, picture.metadata, picture.valid)


def depth_axis(picture: Picture) -> int:
    """Z where the file has it, and otherwise the innermost axis of frames."""
    axes = picture.frame_axes
    if not axes:
        raise ValueError("--volume needs several pages or frames, and this is a single picture")
    return axes.index("Z") if "Z" in axes else len(axes) - 1


def _for_every_frame(second: Picture, picture: Picture) -> Array:
    shape = picture.frame_shape + second.pixels.shape[len(second.frame_shape) :]
    return np.broadcast_to(second.pixels, shape)
