"""A Zarr array's attributes, by the CF conventions that xarray follows: no-data and packing."""

import base64
import struct
from dataclasses import replace
from typing import Any

import numpy as np

from colormorph.io._model._absent import stated_nodata
from colormorph.io._model._metadata import UNCALIBRATED, Channel, Metadata, finite, tolerating
from colormorph.io._model._picture import Picture

NAMES = "_ARRAY_DIMENSIONS"  # Where version 2 has the names of its axes, by xarray's custom.
#: Ours: true if the last channel is opacity.
_ALPHA = "last_channel_is_alpha"
_NODATA = ("_FillValue", "missing_value", "nodata")
_PACKING = ("scale_factor", "add_offset", "units")
#: These speak of the values, and so are not true of a measure.
_OF_VALUES = ("valid_", "flag_", "actual_range", "standard_name", "long_name", "_Unsigned")


def describe(array: Any, count: int) -> Metadata:
    """What an array of `count` channels says of itself."""
    stated = dict(array.attrs)
    named_for_xarray = stated.pop(NAMES, None) is not None and array.metadata.zarr_format == 2
    metadata = Metadata(alpha=True if stated.pop(_ALPHA, False) is True and count > 1 else None)
    fill = array.metadata.fill_value
    with tolerating("no-data value"):
        value = next((stated[key] for key in _NODATA if stated.get(key) is not None), None)
        if isinstance(value, str) and len(value) == 12 and value.endswith("="):
            (value,) = struct.unpack("<d", base64.b64decode(value))
        # For xarray, version 2's fill value marks no-data. But zero is also zarr's default.
        if value is None and fill and (named_for_xarray or fill != fill):
            value = fill
        if value is not None:
            metadata = replace(metadata, nodata=stated_nodata(value, np.dtype(array.dtype)))
    with tolerating("packing"):
        channel = Channel(
            scale=finite(stated.get("scale_factor", 1)),
            offset=finite(stated.get("add_offset", 0)),
            unit=str(stated.get("units", "")),
        )
        if channel.calibration != UNCALIBRATED:
            metadata = replace(metadata, channels=(channel,) * count)
    own = {key: stated.pop(key) for key in list(stated) if key.startswith(_OF_VALUES)}
    values = {"attributes": own} | ({"fill_value": fill} if metadata.nodata is None else {})
    attributes = {key: value for key, value in stated.items() if key not in _NODATA + _PACKING}
    return replace(metadata, attributes=attributes, native_values={"zarr": values})


def options(picture: Picture, zarr_format: int, *, for_xarray: bool) -> dict[str, Any]:
    """The fill value, and the attributes that speak of the values, for `zarr.create_array`."""
    metadata, dtype = picture.metadata, picture.pixels.dtype
    before = metadata.native_values.get("zarr", {})
    attributes = dict(before.get("attributes", {}))
    calibrations = {channel.calibration for channel in picture.channel_list}
    if len(calibrations) == 1:
        entries = zip(_PACKING, calibrations.pop(), UNCALIBRATED, strict=True)
        attributes |= {key: value for key, value, default in entries if value != default}
    if metadata.alpha and picture.has_channels:
        attributes[_ALPHA] = True
    # xarray would hide every pixel that equals the fill value of a version 2 array.
    fill = before.get("fill_value", None if zarr_format == 2 and for_xarray else 0)
    if metadata.nodata is not None:
        fill = np.array(metadata.nodata, dtype).item()
        if zarr_format == 3:
            packed = base64.b64encode(struct.pack("<d", fill)).decode()
            attributes["_FillValue"] = packed if dtype.kind == "f" else fill
        elif fill == fill and not (fill and for_xarray):
            attributes["missing_value"] = fill
    found = {"attributes": attributes, "zarr_format": zarr_format}
    return found | {"fill_value": None if fill is None else np.array(fill).astype(dtype).item()}
