"""What an `xarray.DataArray` says about its pixels, and how a result becomes one again."""

from __future__ import annotations

import numbers
import sys
from typing import Any

import numpy as np

from colormorph._arguments.absent import can_hold
from colormorph._arguments.types import BANDS_OR_RGB

_CHANNEL_NAMES = ("band", "c", "channel", "wavelength")
_TIME_NAMES = ("time", "t")
_NODATA_NAMES = ("_FillValue", "nodata", "missing_value")
#: Attributes that describe the values, and so are untrue of a measure, a mask or labels.
_OF_VALUES = (
    *_NODATA_NAMES,
    *("nodatavals", "scale_factor", "add_offset", "scales", "offsets", "units", "descriptions"),
    *("long_name", "standard_name", "valid_range", "valid_min", "valid_max", "_Unsigned"),
    *("flag_values", "flag_masks", "flag_meanings"),
)
#: Attributes that summarise the values, and so are untrue of any result.
_SUMMARIES = ("actual_range", "STATISTICS_")


def is_labelled(value: object) -> bool:
    return isinstance(value, getattr(sys.modules.get("xarray"), "DataArray", ()))


def keywords_of(image: Any, channel_axis: object) -> dict[str, Any]:
    """The `channel_axis`, `input_space` and `nodata` that the names and attributes give."""
    told = {"channel_axis": channel_axis}
    named = [i for i, dim in enumerate(image.dims) if str(dim).lower() in _CHANNEL_NAMES]
    if channel_axis == "auto" and len(named) > 1:
        raise ValueError(f"the dimensions {image.dims} name two channel axes; pass channel_axis")
    if channel_axis == "auto" and named:
        told["channel_axis"] = named[0]
    elif isinstance(channel_axis, str) and channel_axis != "auto":
        if channel_axis not in image.dims:
            raise ValueError(
                f"channel_axis={channel_axis!r} is none of the dimensions {image.dims}"
            )
        told["channel_axis"] = image.dims.index(channel_axis)
    axis = told["channel_axis"]
    if (
        type(axis) is int
        and -image.ndim <= axis < image.ndim
        and image.shape[axis] not in (0, 1, 3)
    ):
        last = str(image[image.dims[axis]].values[-1]).lower()
        with_opacity = image.shape[axis] <= 4 and last in ("a", "alpha")
        told["input_space"] = "rgba" if with_opacity else BANDS_OR_RGB
    for value in (image.attrs.get(name) for name in _NODATA_NAMES):
        if isinstance(value, numbers.Real) and can_hold(image.dtype, value):
            return told | {"nodata": value}
    # NaN is xarray's own mark for a missing value.
    return told | ({"nodata": np.nan} if image.dtype.kind == "f" else {})


def time_axes(image: Any, channel_axis: object) -> tuple[int, ...]:
    """The dimensions that are named time or hold dates, if the others still make a picture.

    A signal or a kymograph is filtered along time, and so are channels that are times.
    """
    if not is_labelled(image):
        return ()
    channel = keywords_of(image, channel_axis)["channel_axis"]
    space = [i for i in range(image.ndim) if channel not in (i, i - image.ndim)]
    times = tuple(i for i in space if _is_time(image[image.dims[i]]))
    return times if len(space) - len(times) >= 2 else ()


def _is_time(coordinate: Any) -> bool:
    # xarray keeps the dates of unusual calendars as objects, in an index of their own kind.
    dates = coordinate.dtype.kind in "mM" or hasattr(coordinate.to_index(), "calendar")
    return dates or str(coordinate.name).lower() in _TIME_NAMES


def data_of(value: Any, main: Any, name: str) -> Any:
    """The array inside, with its axes in the sequence that they have in `main`."""
    if is_labelled(main) and value is not main and set(value.dims) <= set(main.dims):
        value = value.transpose(*(dim for dim in main.dims if dim in value.dims))
        for dim in value.indexes.keys() & main.indexes.keys():
            if not value.indexes[dim].equals(main.indexes[dim]):
                raise ValueError(
                    f"{name} has other {dim} coordinates than the image; align the two first, for "
                    "example with .reindex_like()"
                )
    return value.data


class Frame:
    """A DataArray's names, coordinates and attributes, without its pixels."""

    def __init__(self, image: Any, channel_axis: int | None) -> None:
        self._make, self._name, self._dims = type(image), image.name, image.dims
        self._shape, self._dtype = image.shape, image.dtype
        self._coords = image.coords.to_dataset()
        self._attrs, self._encoding = dict(image.attrs), dict(image.encoding)
        self._channel = None if channel_axis is None else image.dims[channel_axis]

    def around(self, result: Any, *, colors: bool) -> Any:
        dims, coords = self._dims, self._coords
        if result.shape != self._shape:  # The channels are gone, or others have replaced them.
            coords = coords.drop_dims([self._channel], errors="ignore")
            if result.ndim < len(dims):
                dims = tuple(dim for dim in dims if dim != self._channel)
            elif result.ndim > len(dims):
                dims = (*dims, "channel")
        untrue = _SUMMARIES if colors else _SUMMARIES + _OF_VALUES
        attrs = {key: v for key, v in self._attrs.items() if not str(key).startswith(untrue)}
        wrapped = self._make(result, coords.coords, dims, self._name, attrs)
        # The rest of an encoding says how the input's values were packed in their file.
        same = colors and result.dtype == self._dtype
        wrapped.encoding = {k: v for k, v in self._encoding.items() if same or k == "grid_mapping"}
        return wrapped
