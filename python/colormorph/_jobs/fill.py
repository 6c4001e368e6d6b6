"""Fills holes from the pixels around them."""

from __future__ import annotations

from typing import Literal, TypeAlias, Unpack

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.absent import as_mask
from colormorph._arguments.array import Array, as_numbers, for_core
from colormorph._arguments.axes import canonical, find_channel_axis, require_plane
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering, with_defaults
from colormorph._arguments.numbers import member
from colormorph._arguments.roles import Role
from colormorph._arguments.tile import CURRENT_TILE
from colormorph._operators.declaration import operator
from colormorph._operators.tiles import Survey

FillMethod: TypeAlias = Literal["copy", "smooth"]

ANY_DEPTH = 2**62
NO_SOURCE = "there is no known pixel to fill from; leave at least one valid pixel out of where"


def read_holes(image: ArrayLike, where: ArrayLike | None, common: Filtering) -> tuple[Call, Array]:
    """The call, in which the holes are absent so that they may hold anything, and their mask."""
    keywords = with_defaults(common)
    array = as_numbers(image)
    axis = find_channel_axis(array.shape, keywords["channel_axis"], "image")
    shape = tuple(length for i, length in enumerate(array.shape) if i != axis)
    valid = None if keywords["valid"] is None else as_mask(keywords["valid"], "image", shape)
    if where is not None:
        holes = as_numbers(where, "where")
        require_plane("where", holes, "image", shape)
        if holes.dtype.kind == "f":
            raise TypeError(f"where must be Boolean, but is {holes.dtype}; pass a test such as > 0")
        holes = holes.astype(bool)
    elif valid is not None:
        holes = ~valid
    else:
        raise ValueError(
            "nothing says which pixels to fill; pass a mask as where, or a no-data value as nodata"
        )
    call = Call(array, {**common, "valid": ~holes if valid is None else valid & ~holes})
    call.image.require_finite("a fill")
    return call, holes


def fill_holes_of(call: Call, holes: Array, method: FillMethod, deepest: int) -> Array:
    """Fill the holes that lie at most `deepest` pixels from a known one."""
    native = member("method", method, _core.FillMethod)
    return call.apply(_core.fill, for_core(canonical(holes, None)), native, deepest)


@operator(
    "fill a mask, or gaps of no-data, from the pixels around",
    "--nodata 0 --method smooth",
    tiles=Survey(),
    roles={"where": Role.HOLES},
)
def fill(
    image: ArrayLike,
    where: ArrayLike | None = None,
    *,
    method: FillMethod = "copy",
    **common: Unpack[Filtering],
) -> Array:
    """Fill some pixels from the pixels around them, and leave all others as they are.

    Edges and lines continue across narrow holes. A wide hole gets a smooth blend of its border,
    with no texture. The cost is linear in the pixels, whatever the size of the holes.

    A pixel of `where` is filled even if it is absent, and it may hold NaN. Other absent pixels give
    no colour and pass none on, so a hole that they enclose stays as it is. With
    ``input_space="rgba"`` a wholly transparent pixel takes a colour and stays transparent.

    Parameters
    ----------
    where : array_like, optional
        True at the pixels to fill; by default the absent ones.
    method : {"copy", "smooth"}
        ``"copy"`` uses only colours of the image. ``"smooth"`` interpolates, which has the smaller
        error.

    Examples
    --------
    >>> edge = np.array([[10, 10, 90, 90], [10, 0, 0, 90], [10, 10, 90, 90]], np.uint8)
    >>> cm.fill(edge, edge == 0)[1].tolist()
    [10, 10, 90, 90]
    >>> cm.fill([[1.0, np.nan, 3.0]], nodata=np.nan, method="smooth").tolist()
    [[1.0, 2.0, 3.0]]
    """
    call, holes = read_holes(image, where, common)
    known = call.image.valid
    if known is not None and not known.any() and holes.any() and CURRENT_TILE.get() is None:
        raise ValueError(NO_SOURCE)
    return fill_holes_of(call, holes, method, ANY_DEPTH)
