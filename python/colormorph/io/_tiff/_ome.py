"""OME-TIFF: the pixel sizes, the position and the channels, from its XML and to it."""

import math
from dataclasses import replace
from typing import Any
from xml.etree import ElementTree

from colormorph.io._model import _units
from colormorph.io._model._metadata import (
    Channel,
    Metadata,
    Step,
    ends_with_alpha,
    finite,
    positive,
)
from colormorph.io._model._picture import Picture

_SIZES = {"X": "PhysicalSizeX", "Y": "PhysicalSizeY", "Z": "PhysicalSizeZ", "T": "TimeIncrement"}
#: A channel's attributes that are copied as they are.
_NOTES = ("Fluor", "AcquisitionMode", "ContrastMethod", "IlluminationType", "NDFilter")
_NOTES_WITH_UNITS = ("EmissionWavelength", "ExcitationWavelength", "PinholeSize")
_ALL_NOTES = (*_NOTES, *_NOTES_WITH_UNITS, *(name + "Unit" for name in _NOTES_WITH_UNITS))
_NOT_COPIED = {
    "ROI": "the regions of interest",
    "StructuredAnnotations": "the annotations",
    "Instrument": "the description of the instrument",
}


def describe(metadata: Metadata, text: str, index: int, count: int) -> Metadata:
    """Add what the XML says of its image `index`, which is read with `count` channels."""
    root = ElementTree.fromstring(text)
    images = [i for i in root.iterfind("{*}Image") if i.find(".//{*}TiffData") is not None]
    image = images[min(index, len(images) - 1)]
    (pixels,) = image.findall("{*}Pixels")
    plane = next((dict(plane.attrib) for plane in pixels.iterfind("{*}Plane")), {})
    steps = {}
    for axis, key in _SIZES.items():
        if float(pixels.get(key, 0)):
            unit = pixels.get(key + "Unit", "s" if axis == "T" else "µm")
            steps[axis] = Step(positive(pixels.attrib[key]), unit, _position(plane, axis, unit))
    channels = tuple(_channel(element.attrib) for element in pixels.iterfind("{*}Channel"))
    channels = channels if len(channels) == count else ()
    about = {key: image.findtext("{*}" + key) for key in ("AcquisitionDate", "Description")}
    about = {key: value for key, value in {**about, "Name": image.get("Name")}.items() if value}
    left_out = [words for name, words in _NOT_COPIED.items() if root.find("{*}" + name) is not None]
    return replace(
        metadata,
        steps=steps,
        channels=channels,
        alpha=metadata.alpha or ends_with_alpha(channels),
        native={**metadata.native, "ome": about},
        left_out=(*metadata.left_out, *left_out),
    )


def _position(plane: dict[str, str], axis: str, unit: str) -> float:
    stated, wanted = _units.find(plane.get(f"Position{axis}Unit", "")), _units.find(unit)
    if not stated or not wanted:
        return 0.0
    return finite(plane.get(f"Position{axis}", 0)) * (stated.size / wanted.size)


def _channel(stated: dict[str, str]) -> Channel:
    color = None
    if "Color" in stated:  # RGBA in a signed integer.
        color = tuple((int(stated["Color"]) % 2**32).to_bytes(4)[:3])
    notes = {key: stated[key] for key in _ALL_NOTES if key in stated}
    return Channel(stated.get("Name", ""), color=color, notes=notes)


def options(picture: Picture) -> dict[str, Any]:
    """Keywords for tifffile's writer. Their `metadata` still lacks the axes."""
    stated: dict[str, Any] = dict(picture.metadata.native.get("ome", {}))
    planes = math.prod(picture.frame_shape) * (1 if picture.is_rgb else picture.channels)
    position: dict[str, Any] = {}
    for axis, step in picture.metadata.physical_steps.items():
        unit = _units.find(step.unit)
        symbol = unit.symbol if unit else step.unit if picture.metadata.dialect == "ome" else None
        if symbol:
            stated |= {_SIZES[axis]: step.size, _SIZES[axis] + "Unit": symbol}
            if step.origin and axis != "T":
                position |= {f"Position{axis}": step.origin, f"Position{axis}Unit": symbol}
    if position:
        # The others lie a step further along Z each, which their own entries must not deny.
        across = {key: value for key, value in position.items() if "Z" not in key}
        stated["Plane"] = [position, *[across] * (planes - 1)]
    if not picture.is_rgb:
        stated["Channel"] = [_attributes(channel) for channel in picture.channel_list]
        if picture.metadata.alpha and picture.has_channels:
            stated["Channel"][-1].setdefault("Name", "Alpha")
    return {"metadata": stated}


def _attributes(channel: Channel) -> dict[str, Any]:
    found: dict[str, Any] = {key: channel.notes[key] for key in _ALL_NOTES if key in channel.notes}
    if channel.name:
        found["Name"] = channel.name
    if channel.color:
        found["Color"] = int.from_bytes(bytes([*channel.color, 255]), signed=True)
    return found
