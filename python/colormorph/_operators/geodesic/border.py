"""Reconstruction from the image's border."""

from __future__ import annotations

from typing import Unpack

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering
from colormorph._operators.declaration import operator
from colormorph._operators.tiles import Propagation
from colormorph.orders._argument import OrderLike, take_connected


@operator(
    "fill dark regions that do not reach the border",
    "--connectivity 8",
    tiles=Propagation(),
)
def fill_holes(
    image: ArrayLike,
    *,
    order: OrderLike = None,
    connectivity: int | None = 1,
    **common: Unpack[Filtering],
) -> Array:
    """Raise each low region that is cut off from the border to the level at which it spills over.

    This is the reconstruction by erosion from the border (Soille 2003), at the cost
    of one reconstruction. On a mask it equals ``scipy.ndimage.binary_fill_holes``. A pixel beside
    an absent one is on the border too.

    Parameters
    ----------
    connectivity : int, optional
        Which pixels of a hole touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. The
        default is 1, as in SciPy, so that an outline with diagonal steps closes a hole.

    Examples
    --------
    >>> cm.fill_holes([0, 7, 2, 1, 5, 3]).tolist()
    [0, 7, 5, 5, 5, 3]
    """
    call = Call(image, common)
    options = take_connected(order, connectivity, call.image)
    return call.apply(_core.fill_holes, call.image.ndim, *options)


@operator(
    "remove bright regions that touch the border",
    "--connectivity 4",
    tiles=Propagation(),
)
def clear_border(
    image: ArrayLike,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Remove the bright structures that touch the border, and keep the others as they are.

    A pixel stays if it is above the reconstruction by dilation from the border (Soille 2003,
    section 6.3): every path from it to the border passes a lower colour. The others take the
    image's least colour, or False in a mask, on which this equals scikit-image's ``clear_border``.
    A pixel beside an absent one is on the border too. It costs one reconstruction.

    Examples
    --------
    >>> cm.clear_border([6, 4, 1, 8, 5, 2, 9]).tolist()
    [1, 1, 1, 8, 5, 1, 1]
    """
    call = Call(image, common)
    options = take_connected(order, connectivity, call.image)
    return call.apply(_core.clear_border, call.image.ndim, *options)
