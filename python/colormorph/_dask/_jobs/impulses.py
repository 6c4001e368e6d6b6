"""Impulses, in tiles."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import partial

import dask.array as da
import numpy as np

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._dask._call import Graphs, LazyCall
from colormorph._dask._grid import Box, Tile
from colormorph._dask._jobs.survey import (
    corners,
    gather_tiles,
    has_gaps,
    keywords_of,
    map_tiles,
    on_tile,
    valid_box,
    working_range,
)
from colormorph._jobs import impulses as job


@dataclass(frozen=True)
class _Survey:
    span: tuple[float, float]
    #: The noise of each channel of each slice.
    slices: list[list[_core.ChannelNoise]]

    def of_tile(self, tile: Tile) -> _core.ImpulseSurvey:
        (first, *_), (last, *_) = corners(tile.outer)
        return _core.ImpulseSurvey(*self.span, self.slices[first : last + 1])


def _runs(frame: Box, span: tuple[float, float], call: Call, tile: Tile) -> dict[int, Array]:
    """The records of the sampled runs that start in a tile, by slice."""
    origin = corners(tile.outer)[0]
    around = (np.array(corners(frame)) - origin).tolist()
    core = corners(tile.inner)
    return {
        origin[0] + z: _core.sample_runs(call.image.view, z, around, core, *span)
        for z in range(core[0][0], core[1][0] + 1)
    }


def _survey(lazy: LazyCall, reach: list[int]) -> _Survey:
    """The range and the noise, from the same runs as in memory, whatever the tiles."""
    span = working_range(lazy)
    frame = valid_box(None if lazy.valid is None else lazy.valid[..., 0], lazy.shape)
    work = partial(on_tile, partial(_runs, frame, span), keywords_of(lazy))
    parts: dict[int, list[Array]] = defaultdict(list)
    for found in gather_tiles(lazy, work, reach):
        for z, records in found.items():
            parts[z].append(records)
    slices = []
    for z in sorted(parts):
        records = np.concatenate(parts[z])
        in_order = records[np.argsort(records[:, 0])]
        slices.append(_core.slice_noise(lazy.sample.view, in_order, *span))
    return _Survey(span, slices)


def _reach(lazy: LazyCall) -> list[int]:
    thin = min((1, *lazy.shape)[-2:]) == 1
    return [0, *[_core.impulse_reach(thin or has_gaps(lazy))] * 2][-len(lazy.shape) :]


def _without_impulses(survey: _Survey, call: Call, tile: Tile) -> Array:
    return call.apply(_core.remove_surveyed_impulses, survey.of_tile(tile))


def remove_impulses(lazy: LazyCall) -> da.Array:
    reach = _reach(lazy)
    return map_tiles(lazy, partial(_without_impulses, _survey(lazy, reach)), reach)


def _impulses(survey: _Survey, call: Call, tile: Tile) -> Array:
    return call.apply(_core.find_surveyed_impulses, survey.of_tile(tile), dtype=bool)


def find_impulses(lazy: LazyCall) -> da.Array:
    reach = _reach(lazy)
    return map_tiles(lazy, partial(_impulses, _survey(lazy, reach)), reach)


GRAPHS: Graphs = {job.find_impulses: find_impulses, job.remove_impulses: remove_impulses}
