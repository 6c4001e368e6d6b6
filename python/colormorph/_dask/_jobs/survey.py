"""What the jobs share: work on each tile, whose results are gathered now or mapped lazily."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import dask.array as da
import numpy as np

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering
from colormorph._dask._call import LazyCall
from colormorph._dask._grid import Box, Tile, Work

_T = TypeVar("_T")


def keywords_of(lazy: LazyCall) -> Filtering:
    options = lazy.options
    return {
        "channel_axis": -1,
        "input_space": options["input_space"],
        "workers": options["workers"],
    }


def on_tile(work: Callable[[Call, Tile], _T], keywords: Filtering, tile: Tile, pixels: Array) -> _T:
    call = Call(pixels, {**keywords, "valid": tile.valid})
    call.image.require_finite("this job")
    return work(call, tile)


def gather_tiles(lazy: LazyCall, work: Work, reach: int | list[int]) -> list[Any]:
    grid = lazy.grid(lazy.arrays, reach)
    return list(grid.gather(lazy.name, work, dict.fromkeys(grid.tiles)).values())


def map_tiles(
    lazy: LazyCall, work: Callable[[Call, Tile], Array], reach: int | list[int]
) -> da.Array:
    each = partial(on_tile, work, keywords_of(lazy))
    return lazy.grid(lazy.arrays, reach).map(lazy.name, each, lazy.like)


def valid_box(valid: da.Array | None, shape: tuple[int, ...]) -> Box:
    """The least box around the valid pixels."""
    if valid is None:
        return tuple(slice(0, length) for length in shape)
    axes = range(len(shape))
    found = (np.flatnonzero(np.asarray(valid.any(tuple({*axes} - {axis})))) for axis in axes)
    return tuple(slice(int(at[0]), int(at[-1]) + 1) if at.size else slice(0, 0) for at in found)


def has_gaps(lazy: LazyCall) -> bool:
    """Whether some pixels may be absent or transparent."""
    return lazy.valid is not None or lazy.input_space in ("rgba", "bgra")


def _range_of_tile(call: Call, _: Tile) -> tuple[float, float] | None:
    valid = call.image.valid
    empty = valid is not None and not valid.any()
    return None if empty else call.run(_core.working_range, call.image.view)


def working_range(lazy: LazyCall) -> tuple[float, float]:
    """The range of values that the jobs go by: that of the dtype, or else of the whole image."""
    fixed = _core.working_range(lazy.sample.view, (1, None))
    if fixed[0] < fixed[1]:  # One black pixel has no range, so this is that of the dtype.
        return fixed
    ranges = gather_tiles(lazy, partial(on_tile, _range_of_tile, keywords_of(lazy)), 0)
    ends = [end for found in ranges if found is not None for end in found]
    return min(ends, default=0), max(ends, default=0)


def corners(box: Box) -> list[list[int]]:
    """A box as the core takes it: its first and its last position, along three axes."""
    parts = [*[slice(0, 1)] * (3 - len(box)), *box]
    return [[part.start for part in parts], [part.stop - 1 for part in parts]]
