"""What each public operator does with a Dask array."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from typing import Any

import dask
import dask.array as da

from colormorph._arguments.context import check_progress
from colormorph._arguments.lazy import NotInTilesError, is_lazy
from colormorph._dask import _connected, _geodesic, _jobs, _local
from colormorph._dask._call import LazyCall
from colormorph._dask._inputs import take_array
from colormorph._operators.declaration import Declaration
from colormorph._operators.tiles import Propagation, Reach, WholeImage, Windows

#: What builds the graph of each operator that needs a `Survey` or a `Propagation`.
GRAPHS = _geodesic.GRAPHS | _connected.GRAPHS | _jobs.GRAPHS


def apply(declared: Declaration, arguments: Mapping[str, Any]) -> Any:
    """Call an operator, one of whose arguments is a Dask array."""
    function, rule = declared.function, declared.tiles
    name = function.__name__
    parameters = inspect.signature(function).parameters
    options = {key: arguments.get(key, p.default) for key, p in parameters.items()}
    cut = [k for k in (*declared.images, *declared.planes, "valid") if options[k] is not None]
    images = {key: options.pop(key) for key in cut}
    tiled = any(map(is_lazy, images.values()))
    if is_lazy(options.get("out")) or (tiled and options.get("out") is not None):
        raise TypeError(
            "out= does not go with Dask arrays; leave it out, and write the result with .store() "
            "or .to_zarr()"
        )
    # A footprint or a structure is small.
    options = {key: value.compute() if is_lazy(value) else value for key, value in options.items()}
    if not tiled:
        return function(**images, **options)
    if isinstance(rule, WholeImage):
        raise NotInTilesError(
            f"{name} cannot be exact in tiles: {rule.reason}. It needs the whole image in memory"
        )
    progress = check_progress(options.pop("progress", None))
    if progress is not None and not isinstance(rule, Propagation):
        raise TypeError(
            f"{name} of a Dask array computes nothing yet, so there is no progress to report; "
            "leave progress out, and compute the result under dask.diagnostics.ProgressBar"
        )
    if any(take_array(value, key).size == 0 for key, value in images.items()):
        images = {key: v.compute() if is_lazy(v) else v for key, v in images.items()}
        return da.from_array(function(**images, **options), -1)
    if dask.config.get("array.query-planning", None):
        raise RuntimeError(
            "colormorph builds its own task graphs, which Dask's array expressions do not take; "
            "switch the setting array.query-planning off before dask.array is imported"
        )
    lazy = LazyCall(declared, images, options, progress)
    match rule:
        case Windows():
            result = _local.by_windows(lazy, rule)
        case Reach():
            result = _local.within_reach(lazy, rule)
        case _:
            result = GRAPHS[function](lazy)
    if progress is not None:
        progress(1.0)
    return lazy.restore(result)
