"""Connected sets of one value, and filters for class maps."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.absent import as_pixel
from colormorph._arguments.array import Array, for_core
from colormorph._arguments.call import Call
from colormorph._arguments.footprint import FootprintLike, take_footprint
from colormorph._arguments.keywords import Filtering, WindowFiltering
from colormorph._arguments.numbers import integer
from colormorph._arguments.roles import Role
from colormorph._operators.declaration import Result, operator
from colormorph._operators.tiles import WholeImage, Windows

_CLASSES = {"classes": Role.CLASSES}


@operator(
    "number the connected sets of one value or colour",
    "--connectivity 4",
    tiles=WholeImage("objects are numbered through the whole image"),
    result=Result.LABELS,
    roles={"image": Role.CLASSES},
)
def label(
    image: ArrayLike,
    *,
    connectivity: int | None = None,
    background: float | Sequence[float] | None = 0,
    **common: Unpack[Filtering],
) -> Array:
    """Number the connected sets of one value or one colour.

    The result is that of ``skimage.measure.label``. The cost is linear in the pixels.

    Parameters
    ----------
    image : array_like
        A mask, labels, or a map of classes as values or as colours. Three axes are a volume if it
        is Boolean, or if the last is longer than four.
    background : float, tuple or None
        The value or the colour that gets the label 0. With None, every pixel is in an object.

    Returns
    -------
    numpy.ndarray
        int32 with no channel axis. Labels run from 1, in the order of the objects' first pixels.

    Examples
    --------
    >>> cm.label([[7, 7, 0, 7, 2]]).tolist()
    [[1, 1, 0, 2, 3]]
    """
    call = Call(image, common)
    checked, ground = call.image, None
    if background is not None:
        pixel = as_pixel("background", background, checked.dtype, checked.channels)
        ground = for_core(pixel[None, None, None])
    return call.apply(
        _core.label, checked.connectivity(connectivity), ground, dtype=np.int32, scalar=True
    )


@operator(
    "give a class map's small patches to their largest neighbours",
    "--area 10",
    tiles=WholeImage("a neighbour's size is counted through the whole image"),
    roles=_CLASSES,
)
def merge_small(
    classes: ArrayLike, area: int, *, connectivity: int | None = 1, **common: Unpack[Filtering]
) -> Array:
    """Give each small patch of a class map the class of its largest neighbour.

    This is GDAL's sieve, but it goes on until no small patch is left that has a neighbour. A patch
    of `area` pixels or more never changes. Of equally large neighbours, the one that begins first
    wins. 0 is a class like any other, unless it is `nodata`.

    Parameters
    ----------
    classes : array_like
        A map of classes as values or as colours. Three axes are a volume if it is Boolean, or if
        the last is longer than four.
    area : int
        The fewest pixels that a patch needs to stay; 1 changes nothing.
    connectivity : int, optional
        Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. The default is 1,
        as in GDAL.

    Examples
    --------
    >>> cm.merge_small([[4, 4, 9, 1, 1, 1]], 2).tolist()
    [[4, 4, 1, 1, 1, 1]]
    """
    call = Call(classes, common, "classes")
    return call.apply(
        _core.merge_small, integer("area", area, 1), call.image.connectivity(connectivity)
    )


@operator(
    "take the commonest class of each window",
    "--footprint 5",
    tiles=Windows(1, needs_extremes=False),
    roles=_CLASSES,
    like=merge_small,
)
def majority(
    classes: ArrayLike, footprint: FootprintLike = None, **common: Unpack[WindowFiltering]
) -> Array:
    """Give each pixel the commonest value or colour of its window.

    A tie keeps the pixel's own if that is among the tied, and otherwise takes the least, by
    luminance for colours. The cost per pixel grows with the footprint's rows, and with the number
    of classes in a window.

    Examples
    --------
    >>> cm.majority([[4, 4, 9, 4, 1, 1]]).tolist()
    [[4, 4, 4, 4, 1, 1]]
    """
    call = Call(classes, common, "classes")
    return call.apply(_core.majority, take_footprint(footprint, call.image.ndim))
