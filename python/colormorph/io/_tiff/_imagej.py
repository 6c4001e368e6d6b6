"""ImageJ's TIFF: its calibration, display tables and labels."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from tifffile import PHOTOMETRIC, TiffFile, imagej_description

from colormorph._arguments.array import Array
from colormorph.io._model._metadata import UNCALIBRATED, Channel, Metadata, Step, finite, positive
from colormorph.io._model._picture import Picture

#: Copied as they are.
_OTHERS = ("fps", "loop", "mode", "Info", "ROI", "Overlays", "Properties")
#: The number of the function that calibrates the values (0 is a line), its terms, and its unit.
_CURVE = re.compile(r"cf|c\d+|vunit")
_INVERTED = np.tile(np.arange(255, -1, -1, dtype=np.uint8), (3, 1))
#: The keys in lower case stand in the description, which is ASCII with Java's escapes: µ is
#: \u00B5. tifffile sees to that from 2026.11.26 on, a release that Python 3.11 cannot have.
_TIFFFILE_ESCAPES = "µ" not in imagej_description((1, 1), unit="µ")


def _recoded(stated: dict[str, Any], recode: Callable[[str], str]) -> dict[str, Any]:
    return {
        key: recode(v) if isinstance(v, str) and key.islower() and not _TIFFFILE_ESCAPES else v
        for key, v in stated.items()
    }


def _unescaped(text: str) -> str:
    halves = re.sub(r"\\u([0-9a-fA-F]{4})", lambda match: chr(int(match[1], 16)), text)
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _escaped(text: str) -> str:
    def units(match: re.Match[str]) -> str:
        return "\\u" + match[0].encode("utf-16-be").hex(" ", 2).upper().replace(" ", "\\u")

    return re.sub(r"[^ -~]|\\", units, text)


def stated_in(tiff: TiffFile) -> dict[str, Any]:
    return _recoded(tiff.imagej_metadata or {}, _unescaped)


def _as_list(value: Any) -> list[Any]:
    """An older tifffile gives a lone label or table without a list around it."""
    return value if isinstance(value, list) else [value]


def with_steps(metadata: Metadata, stated: dict[str, Any]) -> Metadata:
    steps, unit = {}, str(stated.get("unit", ""))
    sizes: dict[str, Any] = {"Z": stated.get("spacing", 1 if unit else None)}
    if metadata.resolution and unit:
        sizes |= {"X": 1 / metadata.resolution.x, "Y": 1 / metadata.resolution.y}
    for axis, size in sizes.items():
        if size:
            own_unit = str(stated.get(f"{axis.lower()}unit", unit))
            first = finite(stated.get(f"{axis.lower()}origin", 0))  # The pixel that lies at zero.
            steps[axis] = Step(positive(abs(size)), own_unit, -first * abs(size))
    if stated.get("finterval"):
        steps["T"] = Step(positive(stated["finterval"]), str(stated.get("tunit", "sec")))
    native = {**metadata.native, "imagej": {key: stated[key] for key in _OTHERS if key in stated}}
    return replace(metadata, steps=steps, native=native)


def with_channels(metadata: Metadata, stated: dict[str, Any], page: Any, count: int) -> Metadata:
    labels = tuple(map(str, _as_list(stated.get("Labels", []))))
    names = labels[:count] if count > 1 and page.samplesperpixel == 1 else ()
    if labels != names * (len(labels) // count):
        names = ()
    tables = _as_list(stated.get("LUTs", []))
    if not tables and page.colormap is not None:
        tables = [page.colormap >> 8] * count
    elif not tables and page.photometric == PHOTOMETRIC.MINISWHITE:
        tables = [_INVERTED] * count
    ends = list(stated.get("Ranges", ()))
    if not ends and "min" in stated and "max" in stated:
        ends = [stated["min"], stated["max"]] * count

    curve = {key: value for key, value in stated.items() if _CURVE.fullmatch(key)}
    shared = Channel()
    if curve.get("cf") == 0:
        unit = str(curve.get("vunit", ""))
        shared = Channel(scale=finite(curve["c1"]), offset=finite(curve["c0"]), unit=unit)
        curve = {}
    channels = []
    for index in range(count):
        channel = shared._replace(name=names[index] if names else "")
        if len(tables) == count:
            table = np.asarray(tables[index], np.uint8).reshape(3, 256)
            channel = channel._replace(table=table, color=tuple(table[:, -1].tolist()))
        if len(ends) == 2 * count:
            channel = channel._replace(
                window=(finite(ends[2 * index]), finite(ends[2 * index + 1]))
            )
        channels.append(channel)
    return replace(
        metadata,
        channels=tuple(channels),
        page_labels=() if names else labels,
        native_values={**metadata.native_values, "imagej": curve},
    )


def options(picture: Picture) -> dict[str, Any]:
    """Keywords for tifffile's writer. Their `metadata` still lacks the axes."""
    metadata, channels = picture.metadata, picture.channel_list
    stated = {**metadata.native.get("imagej", {}), **metadata.native_values.get("imagej", {})}
    found: dict[str, Any] = {}
    in_space = {axis: metadata.steps[axis] for axis in "XYZ" if axis in metadata.steps}
    for axis, step in in_space.items():
        if step.unit and stated.setdefault("unit", step.unit) != step.unit:
            stated[f"{axis.lower()}unit"] = step.unit
        if step.origin:
            stated[f"{axis.lower()}origin"] = -step.origin / step.size
    if "Z" in in_space:
        stated["spacing"] = in_space["Z"].size
    if step_in_time := metadata.steps.get("T"):
        stated |= {"finterval": step_in_time.size, "tunit": step_in_time.unit}
    if channels[0].calibration != UNCALIBRATED:
        stated |= {"cf": 0, "c0": channels[0].offset, "c1": channels[0].scale}
        stated |= {"vunit": channels[0].unit} if channels[0].unit else {}

    frames = math.prod(picture.frame_shape)
    if len(metadata.page_labels) == frames * (1 if picture.is_rgb else len(channels)):
        stated["Labels"] = list(metadata.page_labels)
    elif any(channel.name for channel in channels):
        stated["Labels"] = [channel.name for channel in channels] * frames
    windows = [channel.window for channel in channels if channel.window]
    tables: list[Array] = [channel.table for channel in channels if channel.table is not None]
    if windows:
        stated["min"], stated["max"] = windows[0]
    if picture.channels > 1 and not picture.is_rgb:
        stated.setdefault("mode", "grayscale")  # tifffile's own default depends on its release.
        stated |= {"Ranges": sum(windows, ())} if windows else {}
        stated |= {"LUTs": tables} if tables else {}
    elif tables and np.array_equal(tables[0], _INVERTED):
        found["photometric"] = "miniswhite"
    elif tables and picture.pixels.dtype != np.int16:
        found["colormap"] = tables[0].astype(np.uint16) << 8
    elif tables:
        stated["LUTs"] = tables
    return found | {"metadata": _recoded(stated, _escaped)}
