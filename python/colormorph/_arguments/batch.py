"""Reads `batch_axis`: calls an operator on each image of a batch, and puts the results together."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from colormorph._arguments import labelled
from colormorph._arguments.array import as_numbers, may_share_memory
from colormorph._arguments.context import check_progress
from colormorph._arguments.lazy import is_lazy
from colormorph._arguments.numbers import integer
from colormorph._arguments.roles import IMAGES, PLANES, Role, Roles, named

Index = tuple[int, ...]
#: Calls the operator with these arguments.
Each = Callable[[dict[str, Any]], Any]


def find_batch_axes(arguments: Mapping[str, Any], roles: Roles) -> Index:
    """The axes of the batch, counted from 0 in the image; there are none for a single image."""
    image, given = arguments[named(roles, *IMAGES)[-1]], arguments.get("batch_axis", "auto")
    if isinstance(given, str) and given == "auto":
        times = labelled.time_axes(image, arguments.get("channel_axis", "auto"))
        # A footprint with an axis for time asks for a filter along it.
        windows = (arguments.get(name) for name in named(roles, Role.WINDOW))
        return () if any(getattr(window, "ndim", 0) == 3 for window in windows) else times
    listed = given if isinstance(given, list | tuple) else [] if given is None else [given]
    axes = sorted(_axis("batch_axis", each, image) for each in listed)
    if len(set(axes)) < len(axes) or len(axes) == np.ndim(image) > 0:
        raise ValueError(
            f"batch_axis={given!r} must name each axis once, and leave some of the shape "
            f"{np.shape(image)} for the images"
        )
    return tuple(axes)


def _axis(keyword: str, given: object, image: Any) -> int:
    if isinstance(given, str):
        names: tuple[object, ...] = image.dims if labelled.is_labelled(image) else ()
        if given not in names:
            raise ValueError(f"{keyword}={given!r} is none of the image's dimensions, {names}")
        return names.index(given)
    axis, ndim = integer(keyword, given), np.ndim(image)
    if not -ndim <= axis < ndim:
        raise ValueError(f"{keyword}={axis} is no axis of an array of shape {np.shape(image)}")
    return axis % ndim


def _as_array(value: Any, name: str) -> Any:
    """Masked, labelled and Dask arrays stay what they are."""
    return value if hasattr(value, "ndim") else as_numbers(value, name)


class Batch:
    """The arguments of a call whose image has axes along which its slices are images."""

    def __init__(self, arguments: Mapping[str, Any], roles: Roles, axes: Index) -> None:
        self._arguments = {**arguments, "batch_axis": None}
        self._axes, self._name = axes, named(roles, *IMAGES)[-1]
        self._image = _as_array(arguments[self._name], self._name)
        self.shape: Index = tuple(self._image.shape[axis] for axis in axes)
        given = arguments.get("channel_axis", "auto")
        if labelled.is_labelled(self._image):
            given = labelled.keywords_of(self._image, given)["channel_axis"]
        own = [axis for axis in range(self._image.ndim) if axis not in axes]
        self._channel: int | None = None
        if given is None or given == "auto":
            self._channel = own[-1] if given and len(own) > 2 else None
        else:
            self._channel = _axis("channel_axis", given, self._image)
            if self._channel in axes:
                raise ValueError(f"axis {self._channel} cannot hold both a batch and the channels")
            if "channel_axis" in arguments:
                self._arguments["channel_axis"] = own.index(self._channel)
        #: Where an array that has no channels has the axes of the batch, and its shape.
        space = [axis for axis in range(self._image.ndim) if axis != self._channel]
        self._plane_axes = tuple(map(space.index, axes))
        self._plane_shape = tuple(self._image.shape[axis] for axis in space)
        names = (*named(roles, *IMAGES, *PLANES), "valid", "out")
        self._arrays = {k: _as_array(v, k) for k in names if (v := arguments.get(k)) is not None}

    def _axes_in(self, array: Any) -> Index | None:
        """Where an array has the axes of the batch, if it has them."""
        if labelled.is_labelled(array) and labelled.is_labelled(self._image):
            wanted = [self._image.dims[axis] for axis in self._axes]
            return tuple(map(array.dims.index, wanted)) if {*wanted} <= {*array.dims} else None
        if array.shape == self._plane_shape:
            return self._plane_axes
        return self._axes if array.shape == self._image.shape else None

    def _part(self, array: Any, index: Index) -> Any:
        """One image's part of an array. An array that lacks the batch's axes serves every image."""
        axes = self._axes_in(array)
        if axes is None:
            return array
        at = dict(zip(axes, index, strict=True))
        return array[tuple(at.get(axis, slice(None)) for axis in range(array.ndim))]

    def _results(self, function: Each) -> Iterator[Any]:
        count, arrays = math.prod(self.shape), dict(self._arrays)
        progress = check_progress(self._arguments.get("progress"))
        if count == 0:
            raise ValueError(f"the batch of shape {self._image.shape} is empty; pass some images")
        if (out := arrays.get("out")) is not None:
            if self._axes_in(out) is None:
                raise ValueError(f"out has shape {out.shape}, which is not that of the result")
            for name, array in arrays.items():  # One image's result must not spoil the next input.
                if isinstance(array, np.ndarray) and array is not out:
                    arrays[name] = array.copy() if may_share_memory(array, out) else array
        for name, array in arrays.items():
            if labelled.is_labelled(array):
                labelled.data_of(array, self._image, name)  # It refuses other coordinates.
        for done, index in enumerate(np.ndindex(self.shape)):
            given = {name: self._part(array, index) for name, array in arrays.items()}
            if progress is not None:
                given["progress"] = lambda f, done=done: progress((done + f) / count)
            yield function(self._arguments | given)

    def images(self, function: Each, *, colors: bool) -> Any:
        """The results of a function that gives an image, along the batch's own axes."""
        parts = list(self._results(function))
        if "out" in self._arrays:
            return self._arguments["out"]
        if isinstance(parts[0], tuple):
            return tuple(self._joined(each, colors) for each in zip(*parts, strict=True))
        return self._joined(parts, colors)

    def _joined(self, parts: Sequence[Any], colors: bool) -> Any:
        whole = _stacked([p.data if labelled.is_labelled(p) else p for p in parts], self.shape)
        axes = self._plane_axes if whole.ndim < self._image.ndim else self._axes
        whole = np.moveaxis(whole, range(len(axes)), axes)
        if labelled.is_labelled(self._image):
            return labelled.Frame(self._image, self._channel).around(whole, colors=colors)
        return whole

    def tables(self, function: Each) -> dict[str, Any]:
        """The rows of all the images' tables, after columns that say which image each is of."""
        parts = list(self._results(function))
        rows = [len(next(iter(part.values()), ())) for part in parts]
        places = np.indices(self.shape).reshape(len(self.shape), -1)
        table = {f"batch-{k}": np.repeat(place, rows) for k, place in enumerate(places)}
        return table | {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}

    def others(self, function: Each) -> Any:
        """The results of any other function: arrays with the batch's axes first, or lists."""
        parts = list(self._results(function))
        if isinstance(parts[0], dict):
            return {key: _stacked([part[key] for part in parts], self.shape) for key in parts[0]}
        if isinstance(parts[0], np.ndarray):
            return _stacked(parts, self.shape)
        return _nested(parts, self.shape, list)


def _stacked(parts: list[Any], shape: Index) -> Any:
    if is_lazy(parts[0]):
        return _nested(parts, shape, sys.modules["dask.array"].stack)
    if not np.ma.isMaskedArray(parts[0]):
        return np.stack(parts).reshape(shape + np.shape(parts[0]))
    whole = np.ma.stack(parts).reshape(shape + parts[0].shape)
    whole.fill_value = parts[0].fill_value
    return whole


def _nested(parts: list[Any], shape: Index, join: Callable[[list[Any]], Any]) -> Any:
    for count in reversed(shape):
        parts = [join(parts[at : at + count]) for at in range(0, len(parts), count)]
    return parts[0]
