"""Finds and removes specks, strokes and hairs."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array, allocate
from colormorph._arguments.call import Call
from colormorph._arguments.color import (
    Color,
    ColorLike,
    components,
    freeze_color,
    require_whole,
    take_color,
)
from colormorph._arguments.keywords import Filtering
from colormorph._arguments.numbers import integer, member, real
from colormorph._jobs.fill import FillMethod, fill_holes_of
from colormorph._jobs.steps import by_disk, step
from colormorph._operators.declaration import Result, operator
from colormorph._operators.lattice.basic import closing
from colormorph._operators.tiles import Survey

MarkColor: TypeAlias = ColorLike | Literal["dark", "bright"]
Planes: TypeAlias = tuple[Array, Array]


@dataclass(frozen=True)
class Search:
    """What to look for, with all that it needs to know of the whole image."""

    color: Color
    width: int
    tolerance: float | None
    #: The image's working range.
    low: float
    high: float
    #: How near to the colour the image's best mark is, once that is known.
    best: float = 0
    guessed: bool = False
    #: The layers of blur around the marks; by default those of the picture at hand.
    blur: int | None = None

    @classmethod
    def of(
        cls,
        color: MarkColor,
        width: int,
        tolerance: float | None,
        shape: tuple[int, ...],
        span: tuple[float, float],
    ) -> Search:
        if isinstance(color, str) and color.lower() in ("dark", "bright"):
            checked: Color = color.lower()
        else:
            checked = freeze_color("color", color)
            require_whole("color", checked)
        width = min(integer("width", width, 1), max(2 * max(shape), 1))
        tolerance = None if tolerance is None else real("tolerance", tolerance, 0)
        return cls(checked, width, tolerance, *span)

    @property
    def colored(self) -> bool:
        return self.color not in ("dark", "bright")

    def settled(self, best_match: Callable[[Search], float]) -> Search:
        """The search with its best match, if it has to choose its own tolerance.

        A colour's name stands for the pure colour, and real inks are duller: a blue pen is far from
        "blue". So if nothing matches a name, the same hue is tried at half the saturation.
        """
        if not self.colored or self.tolerance is not None:
            return self
        best = best_match(self)
        if math.isfinite(best) or not (isinstance(self.color, str) and self.color.isalpha()):
            return dataclasses.replace(self, best=best)
        rgb = np.array(components(self.color), float)
        duller = "#" + bytes(np.rint((rgb + rgb.mean()) / 2).astype(np.uint8)).hex()
        return dataclasses.replace(self, color=duller, guessed=True).settled(best_match)

    @property
    def gain(self) -> float:
        """From the image's units to the core's levels."""
        return 255 / (self.high - self.low) if self.high > self.low else 1.0

    def rule(self) -> _core.MarkRule:
        tolerance = self.tolerance
        if tolerance is not None:
            tolerance = self.gain * (tolerance - self.high if self.color == "bright" else tolerance)
        return _core.MarkRule(
            self.width, self.colored, tolerance, self.best, self.guessed, self.blur
        )

    def deepest(self, *, gaps: bool) -> int:
        """The greatest depth of a hole. Absent pixels may force a detour."""
        return self.rule().depth() * (2 if gaps else 1)

    def planes(self, call: Call) -> Planes:
        """The distance of each pixel from the colour, and that distance without the marks."""
        image = call.image
        color = take_color(self.color, image) if self.colored else None
        large = self.tolerance is not None and self.tolerance > 2
        if large and image.dtype.kind == "f" and image.holds_rgb and image.seems_scaled_to_one():
            raise ValueError(
                f"tolerance={self.tolerance:g} is not in the units of the image, whose floats lie "
                "within 0 to 1; divide it by 255"
            )
        distance = allocate((*image.data.shape[:3], 1), np.dtype(np.float32))
        gain = -self.gain if self.color == "bright" else self.gain
        step(call, 0, 0.3).run(_core.mark_distance, image.view, distance, color, gain)
        return distance, by_disk(closing, step(call, 0.3, 1), distance, self.rule().radius())

    def find(self, call: Call, planes: Planes | None = None, *, fringes: bool = False) -> Array:
        """The marks of a search that is settled. Its `planes` are made unless they are given."""
        distance, ground = planes or self.planes(step(call, 0, 0.5))
        return step(call, 0.5, 1, last=True).apply(
            lambda _, out, context: _core.select_marks(distance, ground, out, self.rule(), context),
            dtype=np.uint8 if fringes else bool,
            scalar=True,
        )

    def remove(self, call: Call, method: FillMethod, planes: Planes | None = None) -> Array:
        marks = self.find(step(call, 0, 0.7), planes, fringes=True)
        gaps = call.image.valid is not None or call.image.input_space in ("rgba", "bgra")
        return fill_holes_of(step(call, 0.7, 1, last=True), marks, method, self.deepest(gaps=gaps))


def _search(
    call: Call, color: MarkColor, width: int, tolerance: float | None
) -> tuple[Search, Planes | None]:
    """The settled search, and its planes if that took them."""
    call.image.require_finite("the search for marks")
    span = call.side_result().run(_core.working_range, call.image.view)
    planes = None

    def best_match(search: Search) -> float:
        nonlocal planes
        planes = search.planes(call.side_result() if search.guessed else step(call, 0, 0.35))
        return call.side_result().run(_core.best_match, *planes)

    search = Search.of(color, width, tolerance, call.image.shape, span).settled(best_match)
    return search, planes


@operator(
    "find specks, strokes and hairs of one colour",
    "--color red --width 9",
    tiles=Survey(),
    result=Result.MASK,
)
def find_marks(
    image: ArrayLike,
    color: MarkColor,
    width: int,
    *,
    tolerance: float | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Find specks, strokes and hairs: thin things of a colour that stand out from their ground.

    A mark may have any length. It is found with its soft rim. Thicker things of the same colour
    are left out, and so are their corners. The cost per pixel grows slowly with `width`.

    Parameters
    ----------
    {image}
    color : colour, "dark" or "bright"
        A CSS name, a hex string, a Lab or LSH value, or a tuple in the image's own channels. A
        colour picked from a mark works best. ``"dark"`` finds marks that are darker than their
        ground, such as hairs, and ``"bright"`` finds brighter ones, such as scratches.
    width : int
        The greatest thickness of a mark in pixels, with its blurred edges and where marks cross.
    tolerance : float, optional
        How far from the colour the core of a mark may be, in the image's own units; 30 is strict
        for uint8, and 80 takes faint ink too. ``"dark"`` measures from 0, and ``"bright"`` from
        the top of the image's range. By default it is chosen at each place, from the ground there
        and from the best match in the image.
    {common}

    Returns
    -------
    numpy.ndarray
        Boolean, with no channel axis.

    Examples
    --------
    >>> image = np.full((20, 20, 3), 200, np.uint8)
    >>> image[4:6, 2:12] = (230, 20, 30)
    >>> image[12:14, 2:12] = (30, 80, 240)
    >>> int(cm.find_marks(image, "red", 3).sum())
    20
    """
    call = Call(image, common)
    search, planes = _search(call, color, width, tolerance)
    return search.find(call, planes)


@operator(
    "remove specks, strokes and hairs of one colour",
    "--color red --width 9",
    tiles=Survey(),
)
def remove_marks(
    image: ArrayLike,
    color: MarkColor,
    width: int,
    *,
    tolerance: float | None = None,
    method: FillMethod = "copy",
    **common: Unpack[Filtering],
) -> Array:
    """Remove specks, strokes and hairs, and leave every other pixel as it is.

    This is `fill` at the pixels that `find_marks` gives. From a `width` of 18 on, the colours are
    taken from a few pixels further out, because the ink of a wide mark tints what is beside it.

    Parameters
    ----------
    {image}
    color : colour, "dark" or "bright"
        The colour of the marks: a name, a hex string or a tuple in the image's own channels.
        ``"dark"`` is for hairs, and ``"bright"`` for scratches.
    width : int
        The greatest thickness of a mark in pixels, with its blurred edges and where marks cross.
    tolerance : float, optional
        How far from the colour the core of a mark may be, in the image's own units; 30 is strict
        for uint8, and 80 takes faint ink too. By default it is chosen from the image.
    method : {"copy", "smooth"}
        ``"copy"`` uses only colours of the image. ``"smooth"`` interpolates, which has the smaller
        error.
    {common}

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype.

    Examples
    --------
    >>> image = np.full((20, 20, 3), 200, np.uint8)
    >>> image[4:6, 2:12] = (230, 20, 30)
    >>> np.unique(cm.remove_marks(image, "red", 3)).tolist()
    [200]
    """
    call = Call(image, common)
    member("method", method, _core.FillMethod)
    search, planes = _search(call, color, width, tolerance)
    return search.remove(call, method, planes)
