"""OME-Zarr's metadata: read in its versions 0.1 to 0.5, and written in 0.4 or 0.5."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import zarr

from colormorph.io._model import _units
from colormorph.io._model._metadata import (
    RGB_NAMES,
    Channel,
    Metadata,
    Step,
    ends_with_alpha,
    finite,
    positive,
    tolerating,
)
from colormorph.io._model._picture import Picture, RefusalError, Request

_OWN_KEYS = ("ome", "multiscales", "omero", "image-label", "_creator")
_PHOTOGRAPHS = ("label image", "macro image")  # Bio-Formats' names.
_TYPES = {"T": "time", "C": "channel", "Z": "space", "Y": "space", "X": "space"}
_PRIMARIES = ((255, 0, 0), (0, 255, 0), (0, 0, 255))


def _stated(group: Any) -> Mapping[str, Any]:
    stated: Mapping[str, Any] = group.attrs.get("ome", group.attrs)
    return stated


def choose_image(group: Any, path: Path, request: Request) -> tuple[Any, Path]:
    """The group of one image: this one, or one of those that bioformats2raw has put in it."""
    stated = _stated(group)
    if "bioformats2raw.layout" in stated and "plate" not in stated:
        names = _stated(group["OME"]).get("series") if "OME" in group else None
        names = names or sorted(filter(str.isdigit, group.group_keys()), key=int)
        titles = [_stated(group[name])["multiscales"][0].get("name") for name in names]
        images = [i for i, title in enumerate(titles) if title not in _PHOTOGRAPHS] or [0]
        if request.series is None and len(images) > 1:
            raise RefusalError(f"it holds {len(names)} images; choose one, as in series=0")
        name = names[images[0] if request.series is None else request.images(len(names))[0]]
        return group[name], path / name
    if not stated.get("multiscales"):
        inside = min(group.keys(), default="NAME")
        if "plate" in stated:
            inside = stated["plate"]["wells"][0]["path"] + "/0"
        raise RefusalError(f"this is a group of arrays; give one of them, as in {path / inside}")
    request.images(1)
    return group, path


def full_resolution(group: Any) -> str:
    return str(_stated(group)["multiscales"][0]["datasets"][0]["path"])


def axes_of(group: Any, ndim: int) -> list[dict[str, Any]]:
    """Before version 0.4 an axis is only a name, and before 0.3 there are always five."""
    axes = _stated(group)["multiscales"][0].get("axes") or "tczyx"[-ndim:]
    return [axis if isinstance(axis, dict) else {"name": axis} for axis in axes]


def describe(metadata: Metadata, group: Any, letters: str, count: int) -> Metadata:
    """Add what the group says of an array whose axes have these letters."""
    stated = _stated(group)
    scales = stated["multiscales"][0]
    with tolerating("pixel size"):
        steps = _steps(scales, axes_of(group, len(letters)), letters)
        metadata = replace(metadata, steps=steps)
    with tolerating("pyramid"):
        shapes = [group[level["path"]].shape for level in scales["datasets"][1:]]
        levels = [dict(zip(letters, shape, strict=True)) for shape in shapes]
        levels = [{axis: n for axis, n in level.items() if axis in "ZYX"} for level in levels]
        metadata = replace(metadata, levels=tuple(lv for lv in levels if min(lv.values()) > 0))
    values = {key: stated[key] for key in ("image-label",) if key in stated}
    if "omero" in stated:
        with tolerating("channel list"):
            metadata = _with_channels(metadata, stated["omero"]["channels"], count)
            values["omero"] = stated["omero"]
    attributes = {key: value for key, value in group.attrs.items() if key not in _OWN_KEYS}
    return replace(
        metadata,
        dialect="ome",
        attributes={**attributes, **metadata.attributes},
        native={
            **metadata.native,
            "ome": {"Name": str(scales["name"])} if "name" in scales else {},
        },
        native_values={**metadata.native_values, "ome-zarr": values},
        left_out=("the label images",) * ("labels" in group),
    )


def _steps(
    scales: Mapping[str, Any], axes: Sequence[Mapping[str, Any]], letters: str
) -> dict[str, Step]:
    sizes, origins = np.ones(len(letters)), np.zeros(len(letters))
    key = "coordinateTransformations"
    for transform in (*scales["datasets"][0].get(key, ()), *scales.get(key, ())):
        if transform["type"] == "scale":
            sizes, origins = sizes * transform["scale"], origins * transform["scale"]
        elif transform["type"] == "translation":
            origins = origins + transform["translation"]
    steps = {
        letter: Step(positive(size), str(axis.get("unit") or ""), finite(origin))
        for letter, axis, size, origin in zip(letters, axes, sizes, origins, strict=True)
        if letter in "TZYX"
    }
    return {letter: step for letter, step in steps.items() if step != Step(1)}


def _with_channels(metadata: Metadata, stated: Sequence[Mapping[str, Any]], count: int) -> Metadata:
    channels = []
    for entry, channel in zip(stated, metadata.channels or [Channel()] * count, strict=True):
        channel = channel._replace(name=str(entry.get("label") or ""))
        if digits := re.fullmatch(r"#?([0-9a-fA-F]{6})", str(entry.get("color"))):
            channel = channel._replace(color=tuple(bytes.fromhex(digits[1])))
        if {"start", "end"} <= (ends := entry.get("window", {})).keys():
            channel = channel._replace(window=(finite(ends["start"]), finite(ends["end"])))
        channels.append(channel)
    rgb = tuple(channel.name.lower() for channel in channels[:3]) == RGB_NAMES
    if metadata.rgb and tuple(channel.color for channel in channels) == _PRIMARIES:
        rgb |= all(re.fullmatch(r"(Channel \d)?", channel.name) for channel in channels)
    alpha = ends_with_alpha(tuple(channels))
    return replace(metadata, channels=tuple(channels), rgb=rgb, alpha=alpha)


def write_group(
    path: Path,
    picture: Picture,
    axes: Mapping[str, str],
    strides: Sequence[Mapping[str, float]],
    zarr_format: int,
) -> None:
    """Describe the arrays "0", "1" and so on. `axes` has each axis's name by its letter."""
    metadata, physical = picture.metadata, picture.metadata.physical_steps
    steps = [physical.get(letter, Step(1.0)) for letter in axes]
    listed = [{"name": name, "type": _TYPES[letter]} for letter, name in axes.items()]
    for axis, step in zip(listed, steps, strict=True):
        if unit := _units.find(step.unit):
            axis["unit"] = unit.name
    origin = [{"type": "translation", "translation": [step.origin for step in steps]}]
    datasets = []
    for index, stride in enumerate(strides):
        scale = [step.size * stride.get(a, 1) for a, step in zip(axes, steps, strict=True)]
        transforms = [{"type": "scale", "scale": scale}]
        transforms += origin if any(step.origin for step in steps) else []
        datasets.append({"path": str(index), "coordinateTransformations": transforms})
    name = metadata.native.get("ome", {}).get("Name", "image")
    scales = {"name": name, "axes": listed, "datasets": datasets}
    stated = dict(metadata.native_values.get("ome-zarr", {}))
    if channels := _omero_channels(picture, stated.get("omero", {}).get("channels", ())):
        stated["omero"] = {**stated.get("omero", {}), "channels": channels}
        stated["omero"].pop("version", None)
    if zarr_format == 3:
        stated = {"ome": {"version": "0.5", "multiscales": [scales], **stated}}
    else:
        stated["multiscales"] = [{"version": "0.4", **scales}]
    store = zarr.storage.LocalStore(path)
    zarr.create_group(store, zarr_format=zarr_format, attributes={**metadata.attributes, **stated})


def _omero_channels(picture: Picture, before: Sequence[Any]) -> list[dict[str, Any]]:
    channels, dtype = list(picture.channel_list), picture.pixels.dtype
    if picture.is_rgb and "ome-zarr" not in picture.metadata.native_values:
        for i, (name, color) in enumerate(zip(RGB_NAMES, _PRIMARIES, strict=True)):
            own = channels[i]
            channels[i] = own._replace(name=own.name or name.title(), color=own.color or color)
    if picture.has_alpha and not channels[-1].name:
        channels[-1] = channels[-1]._replace(name="Alpha")
    if not any(channel.name or channel.color or channel.window for channel in channels):
        return []
    low, high = (np.iinfo(dtype).min, np.iinfo(dtype).max) if dtype.kind in "iu" else (0, 1)
    entries = []
    for index, channel in enumerate(channels):
        start, end = channel.window or (low, high)
        old = before[index] if len(before) == len(channels) else {}
        window = {"min": min(low, start), "max": max(high, end), **old.get("window", {})}
        entry = {"active": True, **old, "window": window | {"start": start, "end": end}}
        entry["color"] = bytes(channel.color or (255, 255, 255)).hex().upper()
        entries.append(entry | {"label": channel.name} if channel.name else entry)
    return entries
