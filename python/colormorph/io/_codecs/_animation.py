"""Puts the frames of an animated PNG or GIF together.

Such a file stores patches. Each is drawn on a canvas, which is then shown as a frame; before the
next patch, its own area is kept, cleared, or put back as it was.
"""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

import numpy as np

from colormorph._arguments.array import Array


class Patch(NamedTuple):
    #: Of shape (H, W, C), with alpha last.
    pixels: Array
    top: int
    left: int
    #: Whether the canvas shows through it. If not, it replaces the canvas, alpha included.
    blends: bool
    disposal: Literal["keep", "clear", "restore"]


def frames(
    patches: Iterable[Patch], size: tuple[int, int], background: Array | int = 0
) -> Iterator[Array]:
    """Each frame in turn, as an array of its own."""
    canvas = None
    for patch in patches:
        if canvas is None:
            canvas = np.full((*size, patch.pixels.shape[-1]), background, patch.pixels.dtype)
        height, width = patch.pixels.shape[:2]
        box = slice(patch.top, patch.top + height), slice(patch.left, patch.left + width)
        frame = canvas.copy()
        area = frame[box]
        pixels = patch.pixels[: area.shape[0], : area.shape[1]]
        area[...] = _over(pixels, area) if patch.blends else pixels
        yield frame
        if patch.disposal != "restore":
            canvas[box] = area if patch.disposal == "keep" else background


def _over(front: Array, back: Array) -> Array:
    """Porter and Duff's "over", for colours that are not multiplied by their alpha."""
    top = np.iinfo(front.dtype).max
    result = np.where(front[..., -1:] == 0, back, front)
    partial = (front[..., -1] > 0) & (front[..., -1] < top)
    if partial.any():
        near, far = front[partial].astype(np.float64), back[partial].astype(np.float64)
        own = near[:, -1:]
        through = far[:, -1:] * (1 - own / top)
        mixed = (near * own + far * through) / (own + through)
        mixed[:, -1:] = own + through
        result[partial] = np.rint(mixed)
    return result


def with_alpha(pixels: Array) -> Array:
    """(H, W, C) grey or RGB, with an opaque alpha channel if it has none."""
    if pixels.shape[-1] in (2, 4):
        return pixels
    return np.dstack([pixels, np.full(pixels.shape[:2], np.iinfo(pixels.dtype).max, pixels.dtype)])


def without_needless_alpha(stack: Array) -> Array:
    return stack[..., :-1] if (stack[..., -1] == np.iinfo(stack.dtype).max).all() else stack
