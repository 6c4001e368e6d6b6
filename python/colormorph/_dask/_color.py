"""The functions of `colormorph.color` on Dask arrays. Each colour is taken by itself."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import dask.array as da
import numpy as np

from colormorph._arguments.color import cast_exactly
from colormorph._arguments.lazy import is_lazy
from colormorph._arguments.numbers import integer
from colormorph._dask._call import TileCall, one_unless_given
from colormorph._dask._grid import Grid
from colormorph._dask._inputs import cut_like, dry_run, take_array


def apply_to_colors(
    function: Callable[..., Any],
    images: Sequence[str],
    scalar: bool,
    args: Sequence[Any],
    kwargs: Mapping[str, Any],
) -> Any:
    bound = inspect.signature(function).bind(*args, **kwargs)
    bound.apply_defaults()
    options = dict(bound.arguments)
    given = {key: options.pop(key) for key in images}
    options = {key: value.compute() if is_lazy(value) else value for key, value in options.items()}
    lazy = next(filter(is_lazy, given.values()), None)
    if lazy is None:
        return function(**given, **options)
    arrays = {key: take_array(value, key) for key, value in given.items()}
    for key, value in given.items():
        if isinstance(value, list | tuple):
            arrays[key] = cast_exactly(arrays[key], np.empty(0, lazy.dtype))
    ndim = max(array.ndim for array in arrays.values())
    axis = integer("channel_axis", options["channel_axis"])
    if not -ndim <= axis < ndim:
        raise ValueError(f"an array of shape {lazy.shape} has no channel_axis={axis}")
    for key, array in arrays.items():
        if array.ndim == 1:  # One colour.
            arrays[key] = np.moveaxis(array[(None,) * (ndim - 1)], -1, axis)
    shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    if 0 in shape:
        return da.from_array(function(**{k: np.asarray(a) for k, a in arrays.items()}, **options))

    # Lists of colours become pictures of one row, as they do in memory.
    added = max(3 - ndim, 0)
    for key, array in arrays.items():
        whole = da.broadcast_to(array, shape) if is_lazy(array) else np.broadcast_to(array, shape)
        arrays[key] = np.moveaxis(whole, axis, -1)[(None,) * added]
    lead = max(filter(is_lazy, arrays.values()), key=lambda array: array.npartitions)
    options |= {"channel_axis": -1, "workers": one_unless_given(options["workers"])}
    call = TileCall(function, tuple(arrays), options)
    pixels = [np.zeros((1, 1, array.shape[-1]), array.dtype) for array in arrays.values()]
    like = dry_run(lambda: call(None, *pixels), lead)
    cut = [cut_like(array, lead.chunks[:-1]) for array in arrays.values()]
    result = Grid(cut, (0,) * (lead.ndim - 1), lead.ndim - 1).map(function.__name__, call, like)
    result = result[(0,) * added]
    return result[..., 0] if scalar else da.moveaxis(result, -1, axis)
