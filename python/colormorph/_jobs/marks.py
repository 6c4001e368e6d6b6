"""Finds and removes specks, strokes and hairs."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from typing import Literal, TypeAlias, Unpack, get_args

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.color import Color, ColorLike, freeze_color, require_whole, take_color
from colormorph._arguments.image import CheckedImage
from colormorph._arguments.keywords import Filtering
from colormorph._arguments.numbers import integer, one_of, real
from colormorph._operators.declaration import Result, operator
from colormorph._operators.tiles import Survey

MarkColor: TypeAlias = ColorLike | Literal["dark", "bright"]
MarkMethod: TypeAlias = Literal["copy", "smooth", "unmix"]


def take_method(method: MarkMethod) -> _core.FillMethod | _core.Unmix:
    word = one_of("method", method, get_args(MarkMethod))
    return _core.Unmix() if word == "unmix" else _core.FillMethod[word]


@dataclass(frozen=True)
class Search:
    """The checked arguments that say what to look for."""

    kind: _core.MarkKind
    color: Color | None
    width: int
    tolerance: float | None

    @classmethod
    def of(cls, color: MarkColor, width: int, tolerance: float | None) -> Search:
        if isinstance(color, str) and color.lower() in ("dark", "bright"):
            kind, checked = color.lower(), None
        else:
            checked = freeze_color("color", color)
            require_whole("color", checked)
            kind = "named" if isinstance(checked, str) and checked.isalpha() else "color"
        width = min(integer("width", width, 1), sys.maxsize)
        tolerance = None if tolerance is None else real("tolerance", tolerance, 0)
        return cls(_core.MarkKind[kind], checked, width, tolerance)

    def color_for(self, image: CheckedImage) -> _core.Color | None:
        """The colour as the core's, once the search is known to suit the image."""
        image.require_finite("the search for marks")
        color = None if self.color is None else take_color(self.color, image)
        large = self.tolerance is not None and self.tolerance > 2
        if large and image.dtype.kind == "f" and image.holds_rgb and image.seems_scaled_to_one():
            raise ValueError(
                f"tolerance={self.tolerance:g} is not in the units of the image, whose floats lie "
                "within 0 to 1; divide it by 255"
            )
        return color

    def arguments(self, image: CheckedImage) -> tuple[_core.MarkColor, int, float | None]:
        return _core.MarkColor(self.kind, self.color_for(image)), self.width, self.tolerance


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
    color : colour, "dark" or "bright"
        A CSS name, a hex string, a Lab or LSH value, or a tuple in the image's own channels. A
        colour picked from a mark works best. A name such as ``"green"`` covers a family of hues,
        and never black or grey. ``"dark"`` finds marks that are darker than their ground, such as
        hairs, and ``"bright"`` finds brighter ones, such as scratches; both must stand out from
        the picture's own grain.
    width : int
        The greatest thickness of a mark in pixels, with its blurred edges and where marks cross.
    tolerance : float, optional
        How far from the colour the core of a mark may be, in the image's own units. For uint8 and
        a picked colour, start at 30 and look at the mask: more also takes things of a similar
        colour, such as stained tissue. ``"dark"`` measures from 0, and ``"bright"`` from the top
        of the image's range; they then take fainter marks too. By default it is chosen at each
        place, from the ground there and from the best match in the image.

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
    search = Search.of(color, width, tolerance)
    return call.apply(_core.find_marks, *search.arguments(call.image), dtype=bool, scalar=True)


@operator(
    "remove specks, strokes and hairs of one colour",
    "--color red --width 9",
    tiles=Survey(),
    like=find_marks,
)
def remove_marks(
    image: ArrayLike,
    color: MarkColor,
    width: int,
    *,
    tolerance: float | None = None,
    method: MarkMethod = "copy",
    **common: Unpack[Filtering],
) -> Array:
    """Remove specks, strokes and hairs, and leave every other pixel as it is.

    By default this is `fill` at the pixels that `find_marks` gives. From a `width` of 18 on, the
    colours are taken from a few pixels further out, because a wide mark tints what is beside it.

    Parameters
    ----------
    color : colour, "dark" or "bright"
        The colour of the marks: a name, a hex string or a tuple in the image's own channels.
        ``"dark"`` is for hairs, and ``"bright"`` for scratches.
    tolerance : float, optional
        How far from the colour the core of a mark may be, in the image's own units. By default it
        is chosen from the image. Try a value in `find_marks` first: for uint8 and a picked colour,
        more than 30 may take stained tissue too.
    method : {"copy", "smooth", "unmix"}
        ``"copy"`` uses only colours of the image. ``"smooth"`` interpolates, which has the smaller
        error. ``"unmix"`` is for coloured ink that lets the picture through, such as a highlighter
        or a stamp: it takes out the ink's optical density, and keeps what is under it. It also
        clears the edges of the marks and the print that they enclose.

    Examples
    --------
    >>> image = np.full((20, 20, 3), 200, np.uint8)
    >>> image[4:6, 2:12] = (230, 20, 30)
    >>> np.unique(cm.remove_marks(image, "red", 3)).tolist()
    [200]
    """
    call = Call(image, common)
    native = take_method(method)
    search = Search.of(color, width, tolerance)
    return call.apply(_core.remove_marks, *search.arguments(call.image), native)
