"""Impulses, in tiles."""

from __future__ import annotations

from functools import partial

import dask.array as da

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._dask._call import Graphs, LazyCall
from colormorph._dask._grid import Tile
from colormorph._dask._jobs.survey import (
    has_gaps,
    map_tiles,
    working_range,
)
from colormorph._jobs import impulses as job


def _without_impulses(low: float, high: float, call: Call, _: Tile) -> Array:
    return call.apply(_core.remove_impulses, low, high)


def remove_impulses(lazy: LazyCall) -> da.Array:
    thin = min((1, *lazy.shape)[-2:]) == 1
    reach = [0, *[_core.impulse_reach(thin or has_gaps(lazy))] * 2][-len(lazy.shape) :]
    return map_tiles(lazy, partial(_without_impulses, *working_range(lazy)), reach)


GRAPHS: Graphs = {job.remove_impulses: remove_impulses}
