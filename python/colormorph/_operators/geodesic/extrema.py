"""Regional maxima and minima."""

from __future__ import annotations

from collections.abc import Callable
from typing import Unpack

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.context import Context
from colormorph._arguments.image import View
from colormorph._arguments.keywords import Filtering
from colormorph._arguments.numbers import real
from colormorph._operators.declaration import Result, operator
from colormorph._operators.tiles import Propagation
from colormorph.orders._argument import OrderLike, check_order, take_connected


def _mark(
    function: Callable[[View, Array, float, _core.Order, _core.Connectivity, Context], None],
    call: Call,
    height: float,
    order: OrderLike,
    connectivity: int | None,
) -> Array:
    scalar = check_order(order)._kind != "marginal"
    options = take_connected(order, connectivity, call.image)
    return call.apply(function, real("height", height, 0), *options, dtype=bool, scalar=scalar)


@operator(
    "mark zones with no greater neighbour",
    "--connectivity 4",
    tiles=Propagation(),
    result=Result.MASK,
)
def regional_maxima(
    image: ArrayLike,
    *,
    height: float = 0,
    order: OrderLike = None,
    connectivity: int | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Mark the flat zones that have no greater neighbour.

    Zones at the border count, and an image of one colour is one maximum. The cost is linear in the
    number of pixels.

    Parameters
    ----------
    height : float
        Marks only the maxima from which every path to a higher pixel first goes down by at least
        this much (Soille 2003). The highest is measured to the image's least value. It is in
        the image's units, and needs a grey image or the order ``Marginal()``, in memory.

    Returns
    -------
    numpy.ndarray
        Boolean, with no channel axis; under `Marginal`, with one answer for each channel.

    Examples
    --------
    >>> cm.regional_maxima([[1, 5, 5, 2, 2, 3]]).astype(int).tolist()
    [[0, 1, 1, 0, 0, 1]]
    >>> cm.regional_maxima([[1, 5, 5, 2, 2, 3]], height=2).astype(int).tolist()
    [[0, 1, 1, 0, 0, 0]]
    """
    return _mark(_core.h_maxima, Call(image, common), height, order, connectivity)


@operator(
    "mark zones with no lesser neighbour",
    "--connectivity 4",
    tiles=Propagation(),
    result=Result.MASK,
)
def regional_minima(
    image: ArrayLike,
    *,
    height: float = 0,
    order: OrderLike = None,
    connectivity: int | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Mark the flat zones that have no lesser neighbour.

    Zones at the border count, and an image of one colour is one minimum. The cost is linear in the
    number of pixels.

    Parameters
    ----------
    height : float
        Marks only the minima from which every path to a lower pixel first goes up by at least
        this much (Soille 2003). The lowest is measured to the image's greatest value. It is in
        the image's units, and needs a grey image or the order ``Marginal()``, in memory.

    Returns
    -------
    numpy.ndarray
        Boolean, with no channel axis; under `Marginal`, with one answer for each channel.

    Examples
    --------
    >>> cm.regional_minima([[1, 5, 5, 2, 2, 3]]).astype(int).tolist()
    [[1, 0, 0, 1, 1, 0]]
    """
    return _mark(_core.h_minima, Call(image, common), height, order, connectivity)
