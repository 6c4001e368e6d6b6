"""Erosion, dilation, opening and closing, and the extrema of two images."""

from __future__ import annotations

from typing import Unpack

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.footprint import FootprintLike
from colormorph._arguments.keywords import Filtering, WindowFiltering
from colormorph._arguments.roles import Role
from colormorph._operators.declaration import operator
from colormorph._operators.tiles import Reach, Windows
from colormorph.orders._argument import OrderLike, take_element, take_order

_PER_PIXEL = Reach(lambda options, dtype: 0, learns_from_all=True)


@operator("take the least colour of each window", "--footprint square:5", tiles=Windows(1))
def erosion(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    **common: Unpack[WindowFiltering],
) -> Array:
    """Give each pixel the least colour of its window.

    The infimum of f(x + b) over the footprint's offsets b (Angulo 2007, eq. 6). Under a total
    order the result holds only colours of the input. A rectangle costs about the same at any size,
    and any other footprint in proportion to its height. A window with no pixel inside the image
    gives the image's greatest colour.

    Examples
    --------
    >>> row = np.array([[[255, 0, 0], [0, 255, 0], [0, 0, 255]]], np.uint8)
    >>> cm.erosion(row).tolist()
    [[[255, 0, 0], [0, 0, 255], [0, 0, 255]]]
    """
    call = Call(image, common)
    return call.apply(_core.erosion, *take_element(call.image, footprint, order, structure))


@operator(
    "take the greatest colour of each window",
    "--footprint line:9,45 --order lexicographic --space lsh",
    tiles=Windows(1),
)
def dilation(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    **common: Unpack[WindowFiltering],
) -> Array:
    """Give each pixel the greatest colour of its window.

    The supremum of f(x − b) over the footprint's offsets b (Angulo 2007, eq. 7). The footprint is
    mirrored, as in SciPy, which makes this the adjoint of `erosion` at the same cost. A window
    with no pixel inside the image gives the image's least colour.

    Examples
    --------
    >>> row = np.array([[[255, 0, 0], [0, 255, 0], [0, 0, 255]]], np.uint8)
    >>> cm.dilation(row).tolist()
    [[[0, 255, 0], [0, 255, 0], [0, 255, 0]]]
    """
    call = Call(image, common)
    return call.apply(_core.dilation, *take_element(call.image, footprint, order, structure))


@operator(
    "remove small bright details",
    "--footprint disk:5 --order distance --reference red --space lab",
    tiles=Windows(2),
)
def opening(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    **common: Unpack[WindowFiltering],
) -> Array:
    """Remove things high in the order into which the footprint does not fit.

    The dilation of the erosion (Angulo 2007, eq. 8), in one pass over the image. Under a total or
    marginal order it is idempotent, for any footprint and at the borders too.

    Examples
    --------
    >>> image = np.zeros((5, 5, 3), np.uint8)
    >>> image[2, 2] = (255, 255, 0)
    >>> int(cm.opening(image, cm.footprints.disk(1)).max())
    0
    """
    call = Call(image, common)
    return call.apply(_core.opening, *take_element(call.image, footprint, order, structure))


@operator("fill small dark details", "--footprint disk:5", tiles=Windows(2))
def closing(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    **common: Unpack[WindowFiltering],
) -> Array:
    """Fill gaps of a low colour into which the footprint does not fit.

    The erosion of the dilation (Angulo 2007, eq. 9), in one pass over the image. Under a total or
    marginal order it is idempotent, for any footprint and at the borders too.

    Examples
    --------
    >>> image = np.full((5, 5, 3), 200, np.uint8)
    >>> image[2, 2] = (0, 0, 255)
    >>> cm.closing(image)[2, 2].tolist()
    [200, 200, 200]
    """
    call = Call(image, common)
    return call.apply(_core.closing, *take_element(call.image, footprint, order, structure))


@operator(
    "take the greater of two images at each pixel",
    "--other second.png",
    tiles=_PER_PIXEL,
    roles={"a": Role.IMAGE, "b": Role.IMAGE},
)
def supremum(
    a: ArrayLike,
    b: ArrayLike,
    *,
    order: OrderLike = None,
    **common: Unpack[Filtering],
) -> Array:
    """The greater of two images' colours at each pixel.

    The images are ranked together, and an order that learns, learns from both.

    Parameters
    ----------
    a, b : array_like
        Images of the same shape and dtype.

    Examples
    --------
    >>> cm.supremum([[[255, 0, 0]]], [[[0, 255, 0]]]).tolist()
    [[[0, 255, 0]]]
    """
    call = Call(b, common, "b")
    first = call.read(a, "a")
    return call.apply_to_pair(_core.supremum, first, take_order(order, first, call.image))


@operator(
    "take the lesser of two images at each pixel",
    "--other second.png",
    tiles=_PER_PIXEL,
    roles={"a": Role.IMAGE, "b": Role.IMAGE},
    like=supremum,
)
def infimum(
    a: ArrayLike,
    b: ArrayLike,
    *,
    order: OrderLike = None,
    **common: Unpack[Filtering],
) -> Array:
    """The lesser of two images' colours at each pixel.

    The images are ranked together, and an order that learns, learns from both.

    Examples
    --------
    >>> cm.infimum([[[255, 0, 0]]], [[[0, 255, 0]]]).tolist()
    [[[255, 0, 0]]]
    """
    call = Call(b, common, "b")
    first = call.read(a, "a")
    return call.apply_to_pair(_core.infimum, first, take_order(order, first, call.image))
