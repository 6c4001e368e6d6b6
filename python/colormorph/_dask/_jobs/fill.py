"""The fill, in tiles."""

from __future__ import annotations

from functools import partial

import dask.array as da

from colormorph import _core
from colormorph._arguments.array import Array, for_core
from colormorph._arguments.axes import canonical
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering
from colormorph._dask._call import Graphs, LazyCall
from colormorph._dask._grid import Tile
from colormorph._dask._jobs.survey import (
    corners,
    gather_tiles,
    keywords_of,
)
from colormorph._jobs import fill as job
from colormorph._jobs.fill import (
    NO_HOLES,
    NO_SOURCE,
    FillMethod,
    fill_holes_of,
    read_holes,
    take_distance,
)


def _holes(
    keywords: Filtering, tile: Tile, pixels: Array, where: Array | None
) -> tuple[Call, Array]:
    plane = None if where is None else where[..., 0]
    return read_holes(pixels, plane, {**keywords, "valid": tile.valid})


def _hole_statistics(
    keywords: Filtering, deepest: int, tile: Tile, pixels: Array, where: Array | None = None
) -> tuple[int, bool, bool]:
    """The depth of a tile's holes, whether it has any, and whether it has known pixels."""
    call, holes = _holes(keywords, tile, pixels, where)
    mask = for_core(canonical(holes, None))
    depth = call.run(_core.hole_depth, call.image.view, mask, corners(tile.inner), deepest)
    return depth, bool(holes.any()), call.image.valid is None or bool(call.image.valid.any())


def _filled(
    keywords: Filtering,
    method: FillMethod,
    deepest: int,
    distance: float,
    tile: Tile,
    pixels: Array,
    where: Array | None = None,
) -> Array:
    return fill_holes_of(*_holes(keywords, tile, pixels, where), method, deepest, distance)


def fill(lazy: LazyCall) -> da.Array:
    if lazy.valid is None and not lazy.planes:
        raise ValueError(NO_HOLES)
    keywords, max_distance = keywords_of(lazy), lazy.options["max_distance"]
    distance = take_distance(max_distance)
    deepest = max(_core.depth_within(distance), 1)
    limit = min(16, deepest)
    while True:  # Look further until no hole is as deep as the halo is wide.
        surveys = gather_tiles(lazy, partial(_hole_statistics, keywords, limit), limit)
        depths, has_holes, has_known = zip(*surveys, strict=True)
        if max(depths) < limit or limit == deepest:
            break
        limit = min(4 * limit, deepest)
    must_fill = max_distance is None and not lazy.options["per_channel"]
    if must_fill and any(has_holes) and not any(has_known):
        raise ValueError(NO_SOURCE)
    method = lazy.options["method"]
    reach = _core.fill_reach(max(depths), method == "smooth")
    work = partial(_filled, keywords, method, max(*depths, 1), distance)
    return lazy.grid(lazy.arrays, reach).map(lazy.name, work, lazy.like)


GRAPHS: Graphs = {job.fill: fill}
