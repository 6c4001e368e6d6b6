"""The jobs that mend a picture, in tiles.

Each has a bounded reach, once a few facts about the whole image are known: its range, its best
match to a colour, its blur, its trend, or the depth of its holes. That *survey* is made at once.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import dask
import dask.array as da
import numpy as np

from colormorph import _core
from colormorph._arguments.array import Array, allocate, for_core
from colormorph._arguments.axes import canonical
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering
from colormorph._arguments.numbers import member, real
from colormorph._dask._call import Graphs, LazyCall
from colormorph._dask._grid import Box, Tile, Work
from colormorph._jobs import background as grounds
from colormorph._jobs import fill as filling
from colormorph._jobs import impulses, marks
from colormorph._jobs.background import require_moderate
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


def _corners(box: Box) -> list[list[int]]:
    """A box as the core takes it: its first and its last position, along three axes."""
    parts = [*[slice(0, 1)] * (3 - len(box)), *box]
    return [[part.start for part in parts], [part.stop - 1 for part in parts]]


def _planes(search: Search, rule: _core.MarkRule, call: Call) -> _core.MarkPlanes:
    return call.run(_core.MarkPlanes, call.image.view, search.color_for(call.image), rule)


def _best_match(search: Search, rule: _core.MarkRule, call: Call, tile: Tile) -> float:
    return call.run(_planes(search, rule, call).best_match, _corners(tile.inner))


def _surroundings(search: Search, rule: _core.MarkRule, call: Call, tile: Tile) -> Any:
    return call.run(_planes(search, rule, call).surroundings, rule, _corners(tile.inner))


def _survey_marks(lazy: LazyCall) -> tuple[Search, _core.MarkRule]:
    """What to look for. The range, best match and blur are measured over all tiles, now."""
    search = Search.of(*(lazy.options[name] for name in ("color", "width", "tolerance")))

    def gather(work: Callable[..., Any], rule: _core.MarkRule, reach: int) -> list[Any]:
        return _gather(lazy, partial(_on_tile, partial(work, search, rule), _keywords(lazy)), reach)

    span = _working_range(lazy)
    rule = _core.MarkRule(search.kind, search.width, search.tolerance, span, max(lazy.shape))
    rule.match(lambda tried: min(gather(_best_match, tried, tried.ground_reach())))
    if rule.colored():
        rule.blur = _core.blur_of(np.sum(gather(_surroundings, rule, rule.reach()), 0).tolist())
    return search, rule


def _marks(search: Search, rule: _core.MarkRule, call: Call, _: Tile) -> Array:
    select = _planes(search, rule, call).select
    found = call.apply(lambda _, out, context: select(out, rule, context), dtype=bool, scalar=True)
    return found[..., None]


def find_marks(lazy: LazyCall) -> da.Array:
    search, rule = _survey_marks(lazy)
    return _map(lazy, partial(_marks, search, rule), rule.reach())


def _without_marks(
    search: Search, rule: _core.MarkRule, method: _core.FillMethod, call: Call, _: Tile
) -> Array:
    found = allocate((*call.image.data.shape[:3], 1), np.dtype(np.uint8))
    call.run(_planes(search, rule, call).select, found, rule)
    return call.apply(_core.fill_marks, found, rule, method)


def remove_marks(lazy: LazyCall) -> da.Array:
    method = member("method", lazy.options["method"], _core.FillMethod)
    search, rule = _survey_marks(lazy)
    work = partial(_without_marks, search, rule, method)
    return _map(lazy, work, rule.removal_reach(_has_gaps(lazy)))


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
    depth = call.run(_core.hole_depth, call.image.view, mask, _corners(tile.inner), deepest)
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


def _valid_box(valid: da.Array | None, shape: tuple[int, ...]) -> Box:
    """The least box around the valid pixels."""
    if valid is None:
        return tuple(slice(0, length) for length in shape)
    axes = range(len(shape))
    found = (np.flatnonzero(np.asarray(valid.any(tuple({*axes} - {axis})))) for axis in axes)
    return tuple(slice(int(at[0]), int(at[-1]) + 1) if at.size else slice(0, 0) for at in found)


def _background_of_tile(ground: _core.Ground, call: Call, tile: Tile, *, correct: bool) -> Array:
    require_moderate(call)
    return call.apply(_core.background_of_tile, _corners(tile.outer), ground, correct)


def _background(lazy: LazyCall, *, correct: bool) -> da.Array:
    mask = None if lazy.valid is None else lazy.valid[..., 0]
    box, axes = _valid_box(mask, lazy.shape), len(lazy.shape)
    steps = _core.sample_steps(_corners(box), axes)[-axes:]
    every = tuple(slice(p.start, p.stop, step) for p, step in zip(box, steps, strict=True))
    pixels, valid = dask.compute(lazy.image[every], None if mask is None else mask[every])
    sample = Call(np.asarray(pixels), {**_keywords(lazy), "valid": valid})
    require_moderate(sample)
    radius, light = real("radius", lazy.options["radius"], 1), bool(lazy.options["light"])
    ground = sample.run(_core.survey_ground, sample.image.view, _corners(box), axes, radius, light)
    return _map(lazy, partial(_background_of_tile, ground, correct=correct), ground.reach())


GRAPHS: Graphs = {
    impulses.remove_impulses: remove_impulses,
    marks.find_marks: find_marks,
    marks.remove_marks: remove_marks,
    filling.fill: fill,
    grounds.estimate_background: partial(_background, correct=False),
    grounds.correct_background: partial(_background, correct=True),
}
