"""Path openings and closings."""

from __future__ import annotations

from typing import Unpack

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering
from colormorph._arguments.numbers import integer
from colormorph._operators.declaration import operator
from colormorph._operators.tiles import Survey
from colormorph.orders._argument import OrderLike, take_order


def _take_options(call: Call, length: int, order: OrderLike) -> tuple[int, _core.Order]:
    if call.image.ndim == 3:
        raise ValueError(
            f"paths lie in a picture, but the image is a volume of shape {call.image.shape}; "
            "filter it slice by slice, or give channel_axis if one axis holds channels"
        )
    return integer("length", length, 1), take_order(order, call.image)


@operator("keep long bright lines, straight or bent", "--length 40", tiles=Survey())
def path_opening(
    image: ArrayLike, length: int, *, order: OrderLike = None, **common: Unpack[Filtering]
) -> Array:
    """Keep the bright structures that are `length` pixels long, however thin they are.

    Each pixel takes the greatest colour c such that it lies on a path of `length` pixels that are
    all at least c. A path may bend, but its steps stay within one of four cones of 90°, around
    the two axes and the two diagonals (Heijmans, Buckley and Talbot 2005). Paths stay inside the
    image, and a pixel that is on none takes the image's least colour. The cost per pixel grows a
    little faster than `length`.

    Parameters
    ----------
    image : array_like
        A grey or multichannel picture, of any real dtype. A Dask array is filtered in tiles.
    length : int
        The fewest pixels that a path needs; 1 changes nothing.

    Examples
    --------
    >>> cm.path_opening([[5, 0, 0, 6, 0, 9], [0, 7, 8, 0, 0, 0]], 4).tolist()
    [[5, 0, 0, 5, 0, 0], [0, 5, 5, 0, 0, 0]]
    """
    call = Call(image, common)
    return call.apply(_core.path_opening, *_take_options(call, length, order))


@operator(
    "keep long dark lines, straight or bent", "--length 40", tiles=Survey(), like=path_opening
)
def path_closing(
    image: ArrayLike, length: int, *, order: OrderLike = None, **common: Unpack[Filtering]
) -> Array:
    """Keep the dark structures that are `length` pixels long, and fill the shorter ones.

    This is the dual of `path_opening` (Heijmans, Buckley and Talbot 2005), at the same cost. Paths
    stay inside the image, and a pixel that is on none takes the image's greatest colour.

    Examples
    --------
    >>> cm.path_closing([[4, 9, 9, 3, 9, 0], [9, 2, 1, 9, 9, 9]], 4).tolist()
    [[4, 9, 9, 4, 9, 9], [9, 4, 4, 9, 9, 9]]
    """
    call = Call(image, common)
    return call.apply(_core.path_closing, *_take_options(call, length, order))
