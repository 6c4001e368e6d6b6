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
from colormorph._jobs.fill import NO_SOURCE, FillMethod, fill_holes_of, read_holes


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
    tile: Tile,
    pixels: Array,
    where: Array | None = None,
) -> Array:
    return fill_holes_of(*_holes(keywords, tile, pixels, where), method, deepest)


def fill(lazy: LazyCall) -> da.Array:
    keywords, limit = keywords_of(lazy), 16
    while True:  # Look further until no hole is as deep as the halo is wide.
        surveys = gather_tiles(lazy, partial(_hole_statistics, keywords, limit), limit)
        depths, has_holes, has_known = zip(*surveys, strict=True)
        if max(depths) < limit:
            break
        limit *= 4
    if any(has_holes) and not any(has_known):
        raise ValueError(NO_SOURCE)
    work = partial(_filled, keywords, lazy.options["method"], max(*depths, 1))
    return lazy.grid(lazy.arrays, _core.fill_reach(max(depths))).map(lazy.name, work, lazy.like)


GRAPHS: Graphs = {job.fill: fill}
