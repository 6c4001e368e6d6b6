"""Marks, in tiles."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import dask.array as da
import numpy as np

from colormorph import _core
from colormorph._arguments.array import Array, allocate
from colormorph._arguments.call import Call
from colormorph._dask._call import Graphs, LazyCall
from colormorph._dask._grid import Tile
from colormorph._dask._jobs.survey import (
    corners,
    gather_tiles,
    has_gaps,
    keywords_of,
    map_tiles,
    on_tile,
    working_range,
)
from colormorph._jobs import marks as job
from colormorph._jobs.marks import Search, take_method


def _planes(search: Search, rule: _core.MarkRule, call: Call) -> _core.MarkPlanes:
    return call.run(_core.MarkPlanes, call.image.view, search.color_for(call.image), rule)


def _best_match(search: Search, rule: _core.MarkRule, call: Call, tile: Tile) -> float:
    return call.run(_planes(search, rule, call).best_match, corners(tile.inner))


def _surroundings(search: Search, rule: _core.MarkRule, call: Call, tile: Tile) -> Any:
    return call.run(_planes(search, rule, call).surroundings, rule, corners(tile.inner))


def _survey_marks(lazy: LazyCall) -> tuple[Search, _core.MarkRule]:
    """What to look for. The range, best match and blur are measured over all tiles, now."""
    search = Search.of(*(lazy.options[name] for name in ("color", "width", "tolerance")))

    def gather(work: Callable[..., Any], rule: _core.MarkRule, reach: int) -> list[Any]:
        return gather_tiles(
            lazy, partial(on_tile, partial(work, search, rule), keywords_of(lazy)), reach
        )

    span = working_range(lazy)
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
    return map_tiles(lazy, partial(_marks, search, rule), rule.reach())


def _marks_and_fringes(search: Search, rule: _core.MarkRule, call: Call) -> Array:
    found = allocate((*call.image.data.shape[:3], 1), np.dtype(np.uint8))
    call.run(_planes(search, rule, call).select, found, rule)
    return found


def _filled(
    search: Search, rule: _core.MarkRule, method: _core.FillMethod, call: Call, _: Tile
) -> Array:
    return call.apply(_core.fill_marks, _marks_and_fringes(search, rule, call), rule, method)


def _inked_area(search: Search, rule: _core.MarkRule, call: Call) -> _core.InkedArea:
    _core.require_unmixable(call.image.view, search.color_for(call.image))
    return call.run(_core.InkedArea, call.image.view, _marks_and_fringes(search, rule, call), rule)


def _ink_sums(search: Search, rule: _core.MarkRule, call: Call, tile: Tile) -> Array:
    return np.array(call.run(_inked_area(search, rule, call).survey, corners(tile.inner)), np.int64)


def _unmixed(search: Search, rule: _core.MarkRule, sums: Array, call: Call, _: Tile) -> Array:
    return call.apply(_inked_area(search, rule, call).unmix, sums.tolist())


def remove_marks(lazy: LazyCall) -> da.Array:
    method = take_method(lazy.options["method"])
    search, rule = _survey_marks(lazy)
    if isinstance(method, _core.FillMethod):
        work = partial(_filled, search, rule, method)
        return map_tiles(lazy, work, rule.removal_reach(has_gaps(lazy)))
    reach = _core.unmix_reach(rule)
    survey = partial(on_tile, partial(_ink_sums, search, rule), keywords_of(lazy))
    sums = np.sum(gather_tiles(lazy, survey, reach), 0)
    return map_tiles(lazy, partial(_unmixed, search, rule, sums), reach)


GRAPHS: Graphs = {job.find_marks: find_marks, job.remove_marks: remove_marks}
