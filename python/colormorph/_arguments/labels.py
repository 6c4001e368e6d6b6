"""Reads labels, and the size of their pixels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.image import CheckedImage
from colormorph._arguments.numbers import reals

SpacingLike: TypeAlias = float | Sequence[float] | Array | None


def require_labels(labels: CheckedImage) -> CheckedImage:
    """The core refuses negative ones."""
    name = labels.name
    if labels.dtype.kind == "f":
        raise TypeError(
            f"{name} must hold integers or Booleans, but is {labels.dtype}; make a mask with "
            "colormorph.threshold, or convert whole numbers with .astype(int)"
        )
    if labels.channels > 1:
        raise ValueError(
            f"{name} must have one value for each pixel, but has {labels.channels} channels; "
            "number its colours with colormorph.label"
        )
    return labels


def sizes_of(spacing: SpacingLike, ndim: int) -> tuple[float, ...]:
    """A pixel's size along each axis of space."""
    sizes = (1.0,) if spacing is None else reals("spacing", spacing)
    if len(sizes) not in (1, ndim) or min(sizes) <= 0:
        raise ValueError(
            f"spacing must be one positive number, or one for each of the {ndim} axes of space; "
            f"got {spacing!r}"
        )
    return sizes * (ndim // len(sizes))


def take_spacing(spacing: SpacingLike, ndim: int) -> _core.Spacing:
    sizes = sizes_of(spacing, ndim)
    return _core.Spacing(*(sizes[0],) * (3 - ndim), *sizes)
