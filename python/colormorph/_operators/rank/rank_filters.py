"""Rank filters and the median."""

from __future__ import annotations

from typing import Unpack

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.footprint import FootprintLike, take_footprint
from colormorph._arguments.keywords import WindowFiltering
from colormorph._arguments.numbers import integer
from colormorph._operators.declaration import operator
from colormorph._operators.tiles import Windows
from colormorph.orders._argument import OrderLike, take_order


@operator("take the colour of any rank in each window", "--footprint 5 --rank 3", tiles=Windows(1))
def rank_filter(
    image: ArrayLike,
    footprint: FootprintLike,
    rank: int,
    *,
    order: OrderLike = None,
    **common: Unpack[WindowFiltering],
) -> Array:
    """Give each pixel the colour at one place in its sorted window.

    The window is that of `erosion`. With only n of its N pixels valid and inside the image, the
    place is scaled to ``rank * (n - 1) / (N - 1)``, rounded. The cost is that of `median`.

    Parameters
    ----------
    rank : int
        0 is the least colour, and -1 the greatest.

    Examples
    --------
    >>> cm.rank_filter([[1, 5, 3, 9]], [[1, 1, 1]], -1).tolist()
    [[5, 5, 9, 9]]
    """
    call = Call(image, common)
    window, place = take_footprint(footprint, call.image.ndim), integer("rank", rank)
    if not -window.size <= place < window.size:
        raise ValueError(
            f"rank must be from {-window.size} to {window.size - 1} for a footprint of "
            f"{window.size} pixels; got {rank}"
        )
    native = take_order(order, call.image)
    return call.apply(_core.rank_filter, window, place, native)


@operator("take the middle colour of each window", "--footprint 5", tiles=Windows(1))
def median(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    **common: Unpack[WindowFiltering],
) -> Array:
    """Give each pixel the middle colour of its window under an order.

    Of the window's n valid pixels inside the image, it takes the one of sorted index ``n // 2``.
    Small windows are the fastest. The cost of a large rectangle hardly depends on its size, and
    that of another shape follows its height. For impulses of any colour, see also `vector_median`.

    Examples
    --------
    >>> row = np.array([[[255, 0, 0], [0, 255, 0], [0, 0, 255]]], np.uint8)
    >>> cm.median(row)[0, 1].tolist()
    [255, 0, 0]
    """
    call = Call(image, common)
    window, native = take_footprint(footprint, call.image.ndim), take_order(order, call.image)
    return call.apply(_core.median, window, native)
