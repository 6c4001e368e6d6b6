"""Images that say more about themselves than a plain array does.

A Pillow image, a masked array and an `xarray.DataArray` are believed. `unwrap` turns what they say,
and `nodata`, into the keywords `channel_axis`, `input_space` and `valid`, so that an operator sees
only plain arrays. It also gives the function that puts a result into the same kind of container.
None of those libraries is imported here: an object of theirs exists only if the caller has.
"""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from colormorph._arguments import holes, labelled
from colormorph._arguments.absent import as_mask, as_pixel, find_valid, require_mask
from colormorph._arguments.array import Array, as_numbers, from_pillow
from colormorph._arguments.axes import (
    find_channel_axis,
    may_hold_bands_last,
    require_alike,
)
from colormorph._arguments.lazy import is_lazy
from colormorph._arguments.roles import IMAGES, INPUTS, PLANES, Role, Roles, named
from colormorph._arguments.types import ChannelAxis

#: Takes a result, and whether it holds the image's own kind of values.
Wrap: TypeAlias = Callable[[Any, bool], Array]

_CLASSES = (
    ("numpy.ma", "MaskedArray"),
    ("xarray", "DataArray"),
    ("PIL.Image", "Image"),
    ("dask.array", "Array"),
)


@functools.lru_cache(256)
def _is_plain(kind: type) -> bool:
    classes = (getattr(sys.modules.get(module), name, ()) for module, name in _CLASSES)
    return not issubclass(kind, tuple(classes))


def all_plain(values: Iterable[object]) -> bool:
    """Whether none of these is such a container, or a Dask array."""
    return all(map(_is_plain, map(type, values)))


def is_masked(value: Any) -> bool:
    masked = getattr(sys.modules.get("numpy.ma"), "MaskedArray", ())
    return isinstance(value._meta if is_lazy(value) else value, masked)


def masked_arrays(array: Any) -> Any:
    """The functions for masked arrays that suit this array."""
    return sys.modules["dask.array"].ma if is_lazy(array) else np.ma


def unwrap(
    arguments: dict[str, Any],
    roles: Roles,
    function: Callable[..., Any] | None = None,
    *,
    grey: bool = False,
    many_bands: bool = False,
) -> Wrap:
    """Make the arrays among the arguments plain, in place. The last image is the one believed.

    `function` is the operator. `grey` is for one that has no `channel_axis` and no `input_space`.
    """
    images, planes = named(roles, *IMAGES), named(roles, *PLANES)
    name = images[-1]
    main = arguments[name]
    told: dict[str, Any] = {}
    if labelled.is_labelled(main):
        told = labelled.keywords_of(main, None if grey else arguments.get("channel_axis", "auto"))
        arguments.pop("channel_axis", None)
    elif hasattr(main, "getbands") and main.mode in ("RGBA", "LA", "P", "PA"):
        told = {"input_space": "rgba"} if main.has_transparency_data else {}
    for key, value in told.items():
        if arguments.get(key) is None and not (grey and key != "nodata"):
            arguments[key] = value
    for key in (*images, *planes, "valid"):
        if labelled.is_labelled(value := arguments.get(key)):
            arguments[key] = labelled.data_of(value, main, key)
        elif hasattr(value, "getbands"):
            arguments[key] = from_pillow(value)
    for key in (*planes, "valid"):
        if is_masked(value := arguments.get(key)):
            arguments[key] = masked_arrays(value).filled(value, 0)

    masked = [arguments[key] for key in images if is_masked(arguments[key])]
    for key in images:
        value = arguments[key]
        value = masked_arrays(value).getdata(value) if is_masked(value) else value
        arguments[key] = value if is_lazy(value) else as_numbers(value, key)
    image = arguments[name]
    if not grey and arguments.get("channel_axis", "auto") == "auto":
        arguments["channel_axis"] = _channel_axis_by_role(arguments, roles, many_bands)
    axis = (
        None
        if grey
        else find_channel_axis(image.shape, arguments.get("channel_axis", "auto"), name)
    )
    nodata = arguments.pop("nodata", None)
    if masked or nodata is not None:
        for key in images[:-1]:
            require_alike(key, arguments[key], name, image)
    mask = None
    if masked:
        mask = functools.reduce(
            np.logical_or, (masked_arrays(each).getmaskarray(each) for each in masked)
        )
        _restrict(arguments, ~(mask if axis is None else mask.any(axis)), name)
    if nodata is not None:
        for key in images if np.any(nodata != nodata) else named(roles, *INPUTS):
            _restrict(arguments, _valid_of(arguments[key], axis, nodata, arguments), name)

    if mask is not None and function and named(roles, Role.HOLES):
        left = holes.still_absent(function, arguments, roles, axis)
        mask = mask & (left if axis is None else np.expand_dims(left, axis))
    fill = None if mask is None or is_lazy(masked[-1]) else masked[-1].fill_value
    frame = labelled.Frame(main, axis) if labelled.is_labelled(main) else None
    return functools.partial(_wrap, mask, axis, fill, frame)


def _channel_axis_by_role(
    arguments: Mapping[str, Any], roles: Roles, many_bands: bool
) -> ChannelAxis:
    """What "auto" means, where the operator knows more than the image's shape says."""
    name = named(roles, *IMAGES)[-1]
    image = arguments[name]
    for labels in map(arguments.get, named(roles, Role.LABELS)):
        if labels is not None and image.ndim - np.ndim(labels) in (0, 1):
            return None if image.ndim == np.ndim(labels) else -1
    no_colors = image.ndim == 3 and (image.dtype == bool or image.shape[-1] > 4)
    if roles[name] is Role.OBJECTS or (roles[name] is Role.CLASSES and no_colors):
        return None
    return -1 if many_bands and image.ndim > 2 and may_hold_bands_last(image.shape) else "auto"


def _valid_of(image: Any, axis: int | None, nodata: Any, arguments: Mapping[str, Any]) -> Any:
    if not is_lazy(image):
        return find_valid(image, axis, nodata, arguments.get("workers"))
    as_pixel("nodata", nodata, image.dtype, 1 if axis is None else image.shape[axis])
    whole_pixels = image if axis is None else image.rechunk({axis: -1})
    meta = np.empty((0,) * (image.ndim - (axis is not None)), bool)
    return whole_pixels.map_blocks(find_valid, axis, nodata, 1, drop_axis=axis, meta=meta)


def _restrict(arguments: dict[str, Any], valid: Any, name: str) -> None:
    """Leave valid only what `valid` says too."""
    before = arguments.get("valid")
    if is_lazy(before):
        require_mask(before, name, valid.shape)
        valid = valid & (before != 0)
    elif before is not None:
        valid = valid & as_mask(before, name, valid.shape)
    arguments["valid"] = valid


def _wrap(
    mask: Any, axis: int | None, fill: Any, frame: labelled.Frame | None, result: Any, colors: bool
) -> Any:
    if mask is not None:
        if result.ndim < mask.ndim:
            mask = mask.any(axis)
        elif result.shape != mask.shape or not colors:  # Every channel of an absent pixel holds 0.
            whole = mask if axis is None else mask.any(axis, keepdims=True)
            whole = whole[..., None] if result.ndim > mask.ndim else whole
            mask = np.broadcast_to(whole, result.shape)
        result = masked_arrays(result).masked_array(
            result, mask.copy(), fill_value=fill if colors else None
        )
    return result if frame is None else frame.around(result, colors=colors)
