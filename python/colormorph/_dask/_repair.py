"""The jobs that mend a picture, in tiles.

Each has a bounded reach, once a few facts about the whole image are known: its range, its best
match to a colour, its blur, its trend, or the depth of its holes. Those are computed at once.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import dask
import dask.array as da
import numpy as np

from colormorph import _core
from colormorph._arguments.array import Array, for_core
from colormorph._arguments.axes import canonical
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering
from colormorph._dask._call import Graphs, LazyCall
from colormorph._dask._grid import Tile, Work
from colormorph._jobs import background as grounds
from colormorph._jobs import fill as filling
from colormorph._jobs import impulses, marks
from colormorph._jobs.background import Background, bounds, sampled
from colormorph._jobs.fill import NO_SOURCE, FillMethod, fill_holes_of, read_holes
from colormorph._jobs.marks import Search

_T = TypeVar("_T")


def _keywords(lazy: LazyCall) -> Filtering:
    options = lazy.options
    return {
        "channel_axis": -1,
        "input_space": options["input_space"],
        "workers": options["workers"],
    }


def _on_tile(
    work: Callable[[Call, Tile], _T], keywords: Filtering, tile: Tile, pixels: Array
) -> _T:
    call = Call(pixels, {**keywords, "valid": tile.valid})
    call.image.require_finite("this job")
    return work(call, tile)


def _gather(lazy: LazyCall, work: Work, reach: int) -> list[Any]:
    grid = lazy.grid(lazy.arrays, reach)
    return list(grid.gather(lazy.name, work, dict.fromkeys(grid.tiles)).values())


def _map(lazy: LazyCall, work: Callable[[Call, Tile], Array], reach: int | list[int]) -> da.Array:
    each = partial(_on_tile, work, _keywords(lazy))
    return lazy.grid(lazy.arrays, reach).map(lazy.name, each, lazy.like)


def _has_gaps(lazy: LazyCall) -> bool:
    """Whether some pixels may be absent or transparent."""
    return lazy.valid is not None or lazy.input_space in ("rgba", "bgra")


def _range_of_tile(call: Call, _: Tile) -> tuple[float, float] | None:
    valid = call.image.valid
    empty = valid is not None and not valid.any()
    return None if empty else call.run(_core.working_range, call.image.view)


def _working_range(lazy: LazyCall) -> tuple[float, float]:
    """The range of values that the jobs go by: that of the dtype, or else of the whole image."""
    fixed = _core.working_range(lazy.sample.view, (1, None))
    if fixed[0] < fixed[1]:  # One black pixel has no range, so this is that of the dtype.
        return fixed
    ranges = _gather(lazy, partial(_on_tile, _range_of_tile, _keywords(lazy)), 0)
    ends = [end for found in ranges if found is not None for end in found]
    return min(ends, default=0), max(ends, default=0)


def _without_impulses(low: float, high: float, call: Call, _: Tile) -> Array:
    return call.apply(_core.remove_impulses, low, high)


def remove_impulses(lazy: LazyCall) -> da.Array:
    thin = min((1, *lazy.shape)[-2:]) == 1
    reach = [0, *[_core.impulse_reach(thin or _has_gaps(lazy))] * 2][-len(lazy.shape) :]
    return _map(lazy, partial(_without_impulses, *_working_range(lazy)), reach)


def _best_match(search: Search, call: Call, tile: Tile) -> float:
    core: Any = (..., *tile.inner, slice(None))
    distance, ground = search.planes(call)
    return call.run(_core.best_match, for_core(distance[core]), for_core(ground[core]))


def _corners(tile: Tile) -> tuple[list[int], list[int]]:
    """Where the core begins and ends in what is read, along three axes."""
    box = [*[slice(0, 1)] * (3 - len(tile.core)), *tile.inner]
    return [part.start for part in box], [part.stop for part in box]


def _surroundings(search: Search, call: Call, tile: Tile) -> Any:
    (distance, ground), (low, high) = search.planes(call), _corners(tile)
    return call.run(_core.mark_surroundings, distance, ground, search.rule(), low, high)


def _search(lazy: LazyCall) -> Search:
    """What to look for. The range, best match and blur are measured over all tiles, now."""

    def best_match(search: Search) -> float:
        work = partial(_on_tile, partial(_best_match, search), _keywords(lazy))
        return float(min(_gather(lazy, work, 2 * search.rule().radius())))

    color, width, tolerance = (lazy.options[name] for name in ("color", "width", "tolerance"))
    search = Search.of(color, width, tolerance, lazy.shape, _working_range(lazy))
    search = search.settled(best_match)
    if not search.colored:
        return search
    work = partial(_on_tile, partial(_surroundings, search), _keywords(lazy))
    sums = np.sum(_gather(lazy, work, search.rule().reach()), axis=0)
    return dataclasses.replace(search, blur=_core.blur_of(sums.tolist()))


def _marks(search: Search, call: Call, _: Tile) -> Array:
    return search.find(call)[..., None]


def find_marks(lazy: LazyCall) -> da.Array:
    search = _search(lazy)
    return _map(lazy, partial(_marks, search), search.rule().reach())


def _without_marks(search: Search, method: FillMethod, call: Call, _: Tile) -> Array:
    return search.remove(call, method)


def remove_marks(lazy: LazyCall) -> da.Array:
    search = _search(lazy)
    reach = search.rule().reach() + _core.fill_reach(search.deepest(gaps=_has_gaps(lazy)))
    return _map(lazy, partial(_without_marks, search, lazy.options["method"]), reach)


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
    depth = call.run(_core.hole_depth, call.image.view, mask, *_corners(tile), deepest)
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
    keywords, limit = _keywords(lazy), 16
    while True:  # Look further until no hole is as deep as the halo is wide.
        surveys = _gather(lazy, partial(_hole_statistics, keywords, limit), limit)
        depths, has_holes, has_known = zip(*surveys, strict=True)
        if max(depths) < limit:
            break
        limit *= 4
    if any(has_holes) and not any(has_known):
        raise ValueError(NO_SOURCE)
    work = partial(_filled, keywords, lazy.options["method"], max(*depths, 1))
    return lazy.grid(lazy.arrays, _core.fill_reach(max(depths))).map(lazy.name, work, lazy.like)


def _apply_background(background: Background, call: Call, tile: Tile, *, correct: bool) -> Array:
    return background.apply(call, tuple(part.start for part in tile.outer), correct=correct)


def _background(lazy: LazyCall, *, correct: bool) -> da.Array:
    mask = None if lazy.valid is None else lazy.valid[..., 0]
    box = bounds(mask, lazy.shape)
    every = sampled(box)
    pixels, valid = dask.compute(lazy.image[every], None if mask is None else mask[every])
    sample = Call(np.asarray(pixels), {**_keywords(lazy), "valid": valid})
    sample.image.require_finite("the estimate of a background")
    options = lazy.options
    background = Background.of(sample, box, options["radius"], light=options["light"])
    return _map(lazy, partial(_apply_background, background, correct=correct), background.reach)


GRAPHS: Graphs = {
    impulses.remove_impulses: remove_impulses,
    marks.find_marks: find_marks,
    marks.remove_marks: remove_marks,
    filling.fill: fill,
    grounds.estimate_background: partial(_background, correct=False),
    grounds.correct_background: partial(_background, correct=True),
}
