"""The reduced levels of a pyramid. They take every n-th pixel, and so hold no new value."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from colormorph._arguments.array import Array
from colormorph.io._model._picture import Picture


def stride(length: int, reduced: int) -> int | float:
    """How many pixels one of the reduced level stands for: a whole number if one fits."""
    whole = max(round(length / reduced), 1)
    for candidate in (whole, whole + 1, max(whole - 1, 1)):
        if reduced in (length // candidate, -(-length // candidate)):
            return candidate
    return length / reduced


def strides(picture: Picture, level: Mapping[str, int]) -> dict[str, int | float]:
    """The stride along each axis that is shorter in `level` than in the picture."""
    lengths = zip(picture.axes or "", picture.pixels.shape, strict=True)
    return {axis: stride(n, level[axis]) for axis, n in lengths if 0 < level.get(axis, n) < n}


def reduced(picture: Picture, level: Mapping[str, int]) -> Picture:
    """The picture and its mask at the lengths of `level`."""

    def sampled(array: Array) -> Array:
        for axis, step in strides(picture, level).items():
            count = level[axis]
            taken = (
                slice(0, count * step, step)
                if isinstance(step, int)
                else (np.arange(count) * step).astype(np.intp)
            )
            array = array[(slice(None),) * (picture.axes or "").index(axis) + (taken,)]
        return array

    valid = None if picture.valid is None else sampled(picture.valid)
    return replace(picture, pixels=sampled(picture.pixels), valid=valid)
