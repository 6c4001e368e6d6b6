"""The background, in tiles."""

from __future__ import annotations

from functools import partial

import dask
import dask.array as da
import numpy as np

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.numbers import real
from colormorph._dask._call import Graphs, LazyCall
from colormorph._dask._grid import Tile
from colormorph._dask._jobs.survey import (
    corners,
    keywords_of,
    map_tiles,
    valid_box,
)
from colormorph._jobs import background as job
from colormorph._jobs.background import require_moderate


def _background_of_tile(ground: _core.Ground, call: Call, tile: Tile, *, correct: bool) -> Array:
    require_moderate(call)
    return call.apply(_core.background_of_tile, corners(tile.outer), ground, correct)


def _background(lazy: LazyCall, *, correct: bool) -> da.Array:
    mask = None if lazy.valid is None else lazy.valid[..., 0]
    box, axes = valid_box(mask, lazy.shape), len(lazy.shape)
    steps = _core.sample_steps(corners(box), axes)[-axes:]
    every = tuple(slice(p.start, p.stop, step) for p, step in zip(box, steps, strict=True))
    pixels, valid = dask.compute(lazy.image[every], None if mask is None else mask[every])
    sample = Call(np.asarray(pixels), {**keywords_of(lazy), "valid": valid})
    require_moderate(sample)
    radius, light = real("radius", lazy.options["radius"], 1), bool(lazy.options["light"])
    ground = sample.run(_core.survey_ground, sample.image.view, corners(box), axes, radius, light)
    return map_tiles(lazy, partial(_background_of_tile, ground, correct=correct), ground.reach())


GRAPHS: Graphs = {
    job.estimate_background: partial(_background, correct=False),
    job.correct_background: partial(_background, correct=True),
}
