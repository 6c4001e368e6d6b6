"""Which parts of a description each kind of file keeps, and the warning about the others."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from colormorph._arguments.lazy import is_lazy
from colormorph.io._model import _units
from colormorph.io._model._metadata import RGB_NAMES, UNCALIBRATED
from colormorph.io._model._picture import Picture, time_and_depth

#: Each feature's name in a warning.
_WORDS = {
    "georeference": "the georeferencing",
    "nodata": "the no-data value",
    "mask": "the mask of absent pixels",
    "pixel_size": "the pixel size",
    "fine_pixel_size": "the pixel size",
    "spacing": "the spacing of the pages",
    "origin": "the origin",
    "pyramid": "the pyramid",
    "names": "the channel names",
    "rgb_names": "the channel names",  # Of an RGB picture, which OME-TIFF has as one channel.
    "roles": "the colour interpretation",
    "colors": "the channel colours",
    "tables": "the display tables",
    "calibration": "the calibration of the values",
    "calibrations": "the calibration of the values",  # One that differs between the channels.
    "palette": "the palette",
    "wide_palette": "the palette",
    "palette_alpha": "the palette's transparency",
    "inverted": "the rule that white is zero",
    "profile": "the ICC profile",
    "exif": "the EXIF data",
    "xmp": "the XMP data",
    "labels": "the page labels",
    "timing": "the timing of the frames",
    "attributes": "the attributes",
}
_OME_TYPES = ("uint8", "int8", "uint16", "int16", "uint32", "int32", "float32", "float64")
_IMAGEJ_TYPES = ("uint8", "uint16", "int16", "float32")


class Kind(NamedTuple):
    """A format, or one dialect of it."""

    name: str
    keeps: frozenset[str]


def kind(name: str, keeps: str = "") -> Kind:
    return Kind(name, frozenset(keeps.split()))


_ANY_TIFF = "georeference nodata pixel_size fine_pixel_size profile exif xmp "
_RAW = "palette wide_palette inverted "
_VALUES = "calibration calibrations "
_TIFF_STACK = kind("TIFF", _ANY_TIFF + _RAW + _VALUES + "pyramid names rgb_names roles attributes")
#: GDAL looks for a mask beside a single image only.
_TIFF_PAGE = Kind("TIFF", _TIFF_STACK.keeps | {"mask"})
OME_TIFF = kind("OME-TIFF", _ANY_TIFF + _RAW + "spacing origin pyramid names colors")
IMAGEJ = kind("ImageJ's TIFF", _ANY_TIFF + "spacing origin names colors tables calibration labels")
ZARR = kind("Zarr", "nodata calibration attributes")
OME_ZARR = kind(
    "OME-Zarr",
    "nodata calibration attributes pixel_size fine_pixel_size spacing origin pyramid "
    "names rgb_names colors",
)
PNG = kind("PNG", "pixel_size fine_pixel_size palette palette_alpha profile exif xmp timing")


def present(picture: Picture) -> list[str]:
    """The features that a picture has."""
    found = {name for name, has in _tests(picture) if has}
    return [name for name in _WORDS if name in found]


def _tests(picture: Picture) -> Iterator[tuple[str, object]]:
    metadata, palette = picture.metadata, picture.palette
    yield "georeference", metadata.georeference
    yield "nodata", metadata.nodata is not None
    yield "mask", picture.valid is not None
    for axis, step in metadata.physical_steps.items():
        if _units.find(step.unit) and axis in "XY" + (time_and_depth(picture) or ""):
            fine = (step.meters or 1) < 0.0254 / 0xFFFF  # JPEG states up to 65,535 dots per inch.
            yield "spacing" if axis in "ZT" else "fine_pixel_size" if fine else "pixel_size", True
            yield "origin", step.origin and axis != "T"
    yield "pyramid", metadata.levels
    channels = picture.channel_list if metadata.channels else ()
    usual = [*(RGB_NAMES if picture.is_rgb else ()), "alpha", ""]
    for index, channel in enumerate(channels):
        yield "rgb_names" if picture.is_rgb else "names", channel.name.lower() not in usual
        own = RGB_NAMES[index] if picture.is_rgb and index < 3 else "gray"
        yield "roles", channel.role not in (own, "alpha", "undefined", "palette", "")
        yield "colors", channel.color not in (None, (255, 255, 255)) and not picture.is_rgb
        if channel.table is not None:
            ramp = np.outer(channel.table[:, -1], np.linspace(0, 1, channel.table.shape[1]))
            yield "tables", np.abs(channel.table - ramp).max() > 1
    calibrations = {channel.calibration for channel in channels}
    yield "calibrations" if len(calibrations) > 1 else "calibration", calibrations - {UNCALIBRATED}
    if palette is not None:
        yield "palette" if picture.pixels.dtype.itemsize == 1 else "wide_palette", True
        yield "palette_alpha", (palette[:, 3] < 0xFFFF).any()
    yield "inverted", metadata.inverted
    yield "profile", picture.profile
    yield "exif", metadata.exif
    yield "xmp", metadata.xmp
    yield "labels", len(metadata.page_labels) == math.prod(picture.frame_shape) * picture.channels
    yield "timing", len(metadata.durations) > 1
    yield "attributes", metadata.attributes


def is_named_ome(path: Path) -> bool:
    return path.stem.lower().endswith(".ome")


def tiff_kind(path: Path, picture: Picture) -> Kind:
    """The dialect that the name asks for, or the input's, or else the one that keeps the most."""
    dialect, axes = picture.metadata.dialect, time_and_depth(picture)
    dtype = "uint8" if picture.pixels.dtype == np.bool_ else picture.pixels.dtype.name
    plain = _TIFF_STACK if picture.frame_shape else _TIFF_PAGE
    if axes is None or dtype not in _OME_TYPES:
        return plain
    if is_named_ome(path) or dialect == "ome":
        return OME_TIFF
    if dialect == "imagej":
        plain_rgb = dtype == "uint8" and picture.channels == 3
        fits = plain_rgb if picture.is_rgb else dtype in _IMAGEJ_TYPES
        if fits and axes != "ZT" and not is_lazy(picture.pixels):
            return IMAGEJ
    features = set(present(picture))
    if "georeference" in features:
        return plain
    # Many readers of plain TIFF do not see the names that GDAL's tag holds.
    for_microscopes = features & {"spacing", "origin", "colors"}
    return OME_TIFF if for_microscopes or (dialect and "names" in features) else plain


def zarr_kind(path: Path, picture: Picture) -> Kind:
    return OME_ZARR if is_named_ome(path) and time_and_depth(picture) is not None else ZARR


def losses(target: Kind, picture: Picture) -> list[str]:
    """The warnings about what a file of this kind will not have."""
    notes = []
    if lost := [name for name in present(picture) if name not in target.keeps]:
        others = {
            ".tif": tiff_kind(Path("a.tif"), picture),
            ".ome.tif": tiff_kind(Path("a.ome.tif"), picture),
            ".ome.zarr": zarr_kind(Path("a.ome.zarr"), picture),
            ".png": PNG,
        }
        suffix = max(others, key=lambda suffix: len(others[suffix].keeps.intersection(lost)))
        kept = [name for name in lost if name in others[suffix].keeps]
        note = f"{target.name} is written without {_listed(lost)}"
        if kept:
            what = _listed(kept) if kept != lost else "it" if len(lost) == 1 else "them"
            note += f"; {suffix} keeps {what}"
        notes.append(note)
    if picture.metadata.left_out:
        notes.append(f"not copied from the input: {', '.join(picture.metadata.left_out)}")
    return notes


def _listed(features: list[str]) -> str:
    *first, last = dict.fromkeys(_WORDS[name] for name in features)
    return f"{', '.join(first)} and {last}" if first else last
