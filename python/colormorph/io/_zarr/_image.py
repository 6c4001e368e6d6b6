"""Zarr arrays, and OME-Zarr images: whole, or tile by tile."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import zarr

from colormorph.io._access._stored import tile_of
from colormorph.io._limits._features import OME_ZARR, Kind
from colormorph.io._model import _pyramid
from colormorph.io._model._picture import Picture, RefusalError, Request, arrange, time_and_depth
from colormorph.io._zarr import _attributes, _ome, _store

_LETTERS = {
    **dict.fromkeys(("c", "s", "channel", "channels", "band", "bands", "rgb", "wavelength"), "C"),
    **dict.fromkeys(("t", "time"), "T"),
    "z": "Z",
    **dict.fromkeys(("y", "lat", "latitude"), "Y"),
    **dict.fromkeys(("x", "lon", "longitude"), "X"),
}
_LETTERS_BY_TYPE = {"channel": "C", "time": "T"}


def _letters(axes: Sequence[Mapping[str, Any]], ndim: int) -> str | None:
    """A letter for each axis, by its type or else by its name; None if these do not tell."""
    letters = [
        _LETTERS_BY_TYPE.get(str(axis.get("type"))) or _LETTERS.get(str(axis["name"]).lower(), "Q")
        for axis in axes
    ]
    space = [i for i, axis in enumerate(axes) if axis.get("type") == "space"]
    for index, letter in zip(reversed(space), "XYZ", strict=False):
        letters[index] = letter
    others = "".join(letters).replace("C", "", 1)
    if len(letters) != ndim or "C" in others or not others.endswith(("YX", "XY")):
        return None
    # The last two axes of space are the rows and columns, whatever their names.
    rest = iter(others[:-2].replace("X", "Q").replace("Y", "Q") + "YX")
    return "".join(letter if letter == "C" else next(rest) for letter in letters)


def read(path: Path, request: Request) -> Picture:
    try:
        with _store.settling():
            return _read(path, request)
    except ValueError as error:
        if "codec" not in type(error).__name__.lower() and "codec not available" not in str(error):
            raise
        raise RefusalError(f"zarr lacks a codec ({error}); upgrade zarr and numcodecs") from None


def _read(path: Path, request: Request) -> Picture:
    group = zarr.open(zarr.storage.LocalStore(path, read_only=True), mode="r")
    if isinstance(group, zarr.Array):
        request.images(1)
        group = None
    else:
        group, path = _ome.choose_image(group, path, request)
        path /= _ome.full_resolution(group)
    array = _store.open_array(path)
    shape, dtype = array.shape, np.dtype(array.dtype)
    if dtype.kind not in "biuf" or len(shape) < 2:
        raise RefusalError(f"an array of {dtype} with shape {shape} is not an image")
    if group is None:
        stated = getattr(array.metadata, "dimension_names", None)
        axes = [{"name": name} for name in stated or array.attrs.get(_attributes.NAMES, ())]
    else:
        axes = _ome.axes_of(group, len(shape))
    letters = _letters(axes, len(shape))
    # A bare array's channels are settled later; here they only shape the tiles.
    short = [i for i in (len(shape) - 1, 0) if len(shape) > 2 and shape[i] <= 4]
    channels = next((i for i, a in enumerate(letters) if a == "C"), None) if letters else None
    channels = channels if letters else next(iter(short), None)
    count = 1 if channels is None else shape[channels]
    space = [i for i in range(len(shape)) if i != channels]
    pages = request.pages(shape[space[0]] if len(space) > 2 else 1)
    picked = space[0] if request.page is not None and len(space) > 2 else None
    request.admit(math.prod(shape[i] for i in space if i != picked), count)

    metadata = _attributes.describe(array, count)
    if letters and channels is not None and metadata.alpha is None:
        metadata = replace(
            metadata, alpha=False, rgb=count == 3 and (group is None or dtype == "u1")
        )
    if group is not None and letters:
        metadata = _ome.describe(metadata, group, letters, count)
    tile = tile_of(shape, array.chunks, channels)
    source = _store.StoredZarr(path).lazily(shape, dtype, tile) if request.lazily else array
    pixels = source[tuple(pages[0] if i == picked else slice(None) for i in range(len(shape)))]

    kept = [i for i in range(len(shape)) if i != picked]
    storage = {
        "chunks": [(tile if array.shards else array.chunks)[i] for i in kept],
        "names": [axes[i]["name"] for i in kept] if len(axes) == len(shape) else None,
        "version": array.metadata.zarr_format,
    }
    metadata = replace(metadata, native={**metadata.native, "zarr": storage})
    if not letters:
        return Picture(pixels, None, metadata)
    letters = "".join(letters[i] for i in kept)
    picture = arrange(pixels, letters.index("C") if "C" in letters else None, metadata)
    return replace(picture, axes=letters.replace("C", "") + "C" * ("C" in letters))


def _layout(picture: Picture) -> tuple[list[int], list[str | None] | None]:
    """The chunks and names of the picture's axes, as the input had them if it was a Zarr."""
    storage, at = picture.metadata.native.get("zarr"), picture.metadata.channel_axis
    letters = picture.frame_axes.lower() + "yx"
    chunks = [1] * len(picture.frame_shape) + [_store.CHUNK] * 2
    names: list[Any] | None = [None if letter == "q" else letter for letter in letters]
    channel_name = "c"
    if storage and len(storage["chunks"]) - len(chunks) in (0, 1):
        had_channels = len(storage["chunks"]) > len(chunks)
        chunks, names = list(storage["chunks"]), storage["names"] and list(storage["names"])
        if had_channels:  # The result may have none.
            del chunks[at]
            channel_name = names.pop(at) if names else "c"
    if picture.has_channels:
        return [*chunks, picture.channels], names and [*names, channel_name]
    return chunks, names


def save(path: Path, picture: Picture, kind: Kind, overwrite: bool) -> None:
    """Write an array or an OME-Zarr image, whole or not at all."""
    with _store.staged(path, overwrite) as folder:
        (_save_image if kind is OME_ZARR else _save_array)(folder, picture)


def _version(picture: Picture) -> int:
    return int(picture.metadata.native.get("zarr", {}).get("version", 3))


def _save_array(folder: Path, picture: Picture) -> None:
    chunks, names = _layout(picture)
    order = list(range(picture.pixels.ndim))
    at = picture.metadata.channel_axis % len(order) if picture.has_channels else None
    if at is not None:
        order.insert(at, order.pop())
    names = names and [names[i] for i in order]
    options = _attributes.options(picture, _version(picture), for_xarray=bool(names))
    options["attributes"] = {**picture.metadata.attributes, **options["attributes"]}
    if options["zarr_format"] == 3:
        options["dimension_names"] = names
    elif names:
        options["attributes"][_attributes.NAMES] = names
    pixels, chunks = picture.pixels.transpose(order), [chunks[i] for i in order]
    _store.fill(folder, "result", pixels, chunks, options, at)


def _save_image(folder: Path, picture: Picture) -> None:
    chunks, names = _layout(picture)
    letters = (time_and_depth(picture) or "") + "YX" + "C" * picture.has_channels
    if not names or len({name for name in names if name and isinstance(name, str)}) < len(names):
        names = list(letters.lower())
    order = [letters.index(letter) for letter in "TCZYX" if letter in letters]
    axes = {letters[i]: str(names[i]) for i in order}
    # Viewers read the channels one by one.
    chunks = [1 if letters[i] == "C" else chunks[i] for i in order]
    options = _attributes.options(picture, _version(picture), for_xarray=False)
    if options["zarr_format"] == 3:
        options["dimension_names"] = list(axes.values())
    else:
        options["chunk_key_encoding"] = {"name": "v2", "separator": "/"}
        options["compressors"] = {"id": "blosc", "cname": "lz4", "clevel": 5, "shuffle": 1}

    level = Picture(picture.pixels, letters)
    at = list(axes).index("C") if picture.has_channels else None
    strides: list[dict[str, float]] = [{}]
    for index, lengths in enumerate(({}, *picture.metadata.levels)):
        if index:
            step = _pyramid.strides(level, lengths)
            strides.append({a: strides[-1].get(a, 1) * step.get(a, 1) for a in "ZYX"})
        pixels = _pyramid.reduced(level, lengths).pixels.transpose(order)
        stored = _store.fill(folder, f"result/{index}", pixels, chunks, options, at)
        level = Picture(stored.transpose(np.argsort(order).tolist()), letters)
    _ome.write_group(folder / "result", picture, axes, strides, _version(picture))
