"""Finds uneven lighting, and takes it away."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.context import Context
from colormorph._arguments.image import View
from colormorph._arguments.keywords import Filtering
from colormorph._arguments.numbers import real
from colormorph._jobs.steps import by_disk, step
from colormorph._operators.declaration import operator
from colormorph._operators.lattice.basic import opening
from colormorph._operators.tiles import Survey

Box: TypeAlias = tuple[slice, ...]

# The most samples along an axis to which the trend is fitted, by the number of axes.
_SAMPLES = {1: 1024, 2: 160, 3: 32}
# Cells are float32, and are summed.
_LARGEST = 1e30


def _three(values: Sequence[int], missing: int) -> list[int]:
    return [*[missing] * (3 - len(values)), *values]


def bounds(valid: Any, shape: tuple[int, ...]) -> Box:
    """The least box around the valid pixels, of a mask in memory or not."""
    if valid is None:
        return tuple(slice(0, length) for length in shape)
    axes = range(len(shape))
    found = (np.flatnonzero(np.asarray(valid.any(tuple({*axes} - {axis})))) for axis in axes)
    return tuple(slice(int(at[0]), int(at[-1]) + 1) if at.size else slice(0, 0) for at in found)


def sampled(box: Box) -> Box:
    """The pixels of a box to which the trend is fitted."""
    most = _SAMPLES[len(box)]
    return tuple(slice(p.start, p.stop, max(math.ceil((p.stop - p.start) / most), 1)) for p in box)


@dataclass(frozen=True)
class Background:
    """All that a tile needs to know of the whole image's background."""

    light: bool
    #: The `bounds` of the image. Cells and trends are counted from its corner.
    box: Box
    #: The side of a cell of the shrunken image, and the radius of the opening in cells.
    cell: int
    cells: int
    trends: list[tuple[list[float], float]]

    @classmethod
    def of(cls, sample: Call, box: Box, radius: float, *, light: bool) -> Background:
        """`sample` holds the `sampled` pixels of the box."""
        diagonal = math.hypot(*(part.stop - part.start for part in box))
        radius = min(real("radius", radius, 1), max(diagonal, 1))
        cell = max(round(math.sqrt(radius)), 2)
        steps = _three([part.step for part in sampled(box)], 1)
        trends = sample.side_result().run(_core.fit_trends, sample.image.view, steps, bool(light))
        return cls(bool(light), box, cell, math.ceil((radius + 1) / cell), trends)

    @property
    def smoothing(self) -> int:
        return max(self.cells // 2, 1)

    @property
    def reach(self) -> int:
        return (2 * self.cells + self.smoothing + 2) * self.cell + 1

    def apply(self, call: Call, corner: Sequence[int], *, correct: bool) -> Array:
        """Give the ground, or the image without it, of a tile that begins at `corner`."""
        image, pairs = call.image, list(zip(self.box, corner, strict=True))
        inner: Any = (
            ...,
            *(slice(max(p.start - c, 0), max(p.stop - c, 0)) for p, c in pairs),
            slice(None),
        )
        if image.dtype.kind == "f" and max(map(abs, image._span)) > _LARGEST:
            raise ValueError(
                f"the image holds values beyond ±{_LARGEST:g}, too large for the estimate of a "
                "background; if they stand for missing data, pass that value as nodata"
            )
        whole = image.view
        view = whole._replace(
            pixels=whole.pixels[inner], valid=None if whole.valid is None else whole.valid[inner]
        )
        if view.pixels.size == 0:
            return call.apply(lambda _, out, __: np.copyto(out, whole.pixels))
        origin = _three([max(c - p.start, 0) for p, c in pairs], 0)
        ground = _core.Ground(self.trends, self.light, self.cell, origin)
        cells = step(call, 0, 0.4).run(_core.shrink, view, ground)
        cells = by_disk(opening, step(call, 0.4, 0.5), cells, self.cells)
        cells = call.side_result().run(_core.smooth_cells, cells, self.smoothing)
        white = float(np.iinfo(image.dtype).max if image.dtype.kind in "iu" else 1)

        def write(_: View, out: Array, context: Context) -> None:
            if view.pixels.shape != out.shape:
                np.copyto(out, whole.pixels)
            _core.apply_ground(view, out[inner], cells, ground, correct, white, context)

        return step(call, 0.5, 1, last=True).apply(write)


def _in_memory(call: Call, radius: float, *, light: bool, correct: bool) -> Array:
    image = call.image
    image.require_finite("the estimate of a background")
    box = bounds(image.valid, image.shape)
    every = sampled(box)
    sample = Call(
        image.data[(0,) * (3 - image.ndim)][every],
        {
            "channel_axis": -1,
            "input_space": call.keywords["input_space"],
            "valid": None if image.valid is None else image.valid[every],
            "workers": call.keywords["workers"],
        },
    )
    background = Background.of(sample, box, radius, light=light)
    return background.apply(call, [0] * image.ndim, correct=correct)


@operator(
    "find the uneven lighting under small things",
    "--radius 50 --light",
    tiles=Survey(),
)
def estimate_background(
    image: ArrayLike, radius: float, *, light: bool = False, **common: Unpack[Filtering]
) -> Array:
    """Give the smooth ground under the things that are smaller than `radius`.

    Each channel has a ground of its own. It is a polynomial of the second degree, which follows
    vignetting even under a wide specimen, plus a smoothed opening of what that leaves. The cost is
    linear in the pixels, and does not grow with the radius.

    Parameters
    ----------
    {image}
    radius : float
        In pixels; more than half the thickness of the thickest thing to keep. A thing that holds a
        disk of this radius counts as ground.
    light : bool
        The ground is brighter than the things on it, as in brightfield slides and on paper.
    {common}

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> image = np.full((40, 40), 30, np.uint8)
    >>> image[18:22, 18:22] = 200
    >>> np.unique(cm.estimate_background(image, 5)).tolist()
    [30]
    """
    return _in_memory(Call(image, common), radius, light=light, correct=False)


@operator("even out the lighting", "--radius 50 --light", tiles=Survey())
def correct_background(
    image: ArrayLike, radius: float, *, light: bool = False, **common: Unpack[Filtering]
) -> Array:
    """Take away the ground that `estimate_background` finds.

    A dark ground is subtracted, and becomes black. A light one is divided out and becomes white,
    which keeps the colours of stains and inks. White is the greatest value of an integer type, and
    1 for floats. Integers are clipped to their range, and floats are not.

    Parameters
    ----------
    {image}
    radius : float
        In pixels; more than half the thickness of the thickest thing to keep. A thing that holds a
        disk of this radius counts as ground.
    light : bool
        The ground is brighter than the things on it, as in brightfield slides and on paper.
    {common}

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> page = np.full((40, 40), 150, np.uint8)
    >>> page[18:22, 18:22] = 30
    >>> np.unique(cm.correct_background(page, 5, light=True)).tolist()
    [51, 255]
    """
    return _in_memory(Call(image, common), radius, light=light, correct=True)
