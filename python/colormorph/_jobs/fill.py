"""Fills holes from the pixels around them."""

from __future__ import annotations

import math
from typing import Literal, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.absent import as_mask
from colormorph._arguments.array import Array, as_numbers, for_core
from colormorph._arguments.axes import canonical, find_channel_axis, require_plane
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering, with_defaults
from colormorph._arguments.numbers import member, real
from colormorph._arguments.roles import Role
from colormorph._arguments.tile import CURRENT_TILE
from colormorph._operators.declaration import operator
from colormorph._operators.tiles import Survey

FillMethod: TypeAlias = Literal["copy", "smooth"]

ANY_DEPTH = 2**62
NO_HOLES = "nothing says which pixels to fill; pass a mask as where, or a no-data value as nodata"
NO_SOURCE = "there is no known pixel to fill from; leave at least one valid pixel out of where"


def read_holes(
    image: ArrayLike, where: ArrayLike | None, common: Filtering, *, may_lack_holes: bool = False
) -> tuple[Call, Array]:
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
    elif may_lack_holes:
        holes = np.zeros(shape, bool)
    else:
        raise ValueError(NO_HOLES)
    call = Call(array, {**common, "valid": ~holes if valid is None else valid & ~holes})
    call.image.require_finite("a fill")
    return call, holes


def take_distance(max_distance: float | None) -> float:
    """The limit as a number, which is infinite if there is none."""
    unlimited = max_distance is None or max_distance == math.inf
    return math.inf if unlimited else real("max_distance", max_distance, 0)


def fill_holes_of(
    call: Call, holes: Array, method: FillMethod, deepest: int, distance: float
) -> Array:
    """Fill the holes that lie at most `deepest` steps and `distance` from a known pixel."""
    native = member("method", method, _core.FillMethod)
    return call.apply(_core.fill, for_core(canonical(holes, None)), native, deepest, distance)


@operator(
    "fill a mask, or gaps of no-data, from the pixels around",
    "--nodata 0 --method smooth",
    tiles=Survey(),
    roles={"where": Role.HOLES, "max_distance": Role.HOLE_LIMIT, "per_channel": Role.PER_CHANNEL},
)
def fill(
    image: ArrayLike,
    where: ArrayLike | None = None,
    *,
    method: FillMethod = "copy",
    max_distance: float | None = None,
    per_channel: bool = False,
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
        error. Where the picture is smooth, as heights are, it continues the slopes. A single
        channel may so leave the range of the values around the hole; colours never do.
    max_distance : float, optional
        In pixels. What lies further than this from every known pixel stays as it is, and stays
        absent if it was.
    per_channel : bool
        Fill each channel's own gaps, which are its samples that are masked or hold the no-data
        value (by default NaN), and keep its other samples. An empty channel stays empty.

    Examples
    --------
    >>> edge = np.array([[10, 10, 90, 90], [10, 0, 0, 90], [10, 10, 90, 90]], np.uint8)
    >>> cm.fill(edge, edge == 0)[1].tolist()
    [10, 10, 90, 90]
    >>> cm.fill([[1.0, np.nan, 3.0]], nodata=np.nan, method="smooth").tolist()
    [[1.0, 2.0, 3.0]]
    >>> cm.fill([[7, 0, 0, 0]], nodata=0, max_distance=2).tolist()
    [[7, 7, 7, 0]]
    """
    distance, on_tile = take_distance(max_distance), CURRENT_TILE.get() is not None
    call, holes = read_holes(image, where, common, may_lack_holes=on_tile)
    known = call.image.valid
    must_fill = max_distance is None and not per_channel and not on_tile
    if must_fill and known is not None and not known.any() and holes.any():
        raise ValueError(NO_SOURCE)
    return fill_holes_of(call, holes, method, ANY_DEPTH, distance)
