"""The table of formats, and the one way into and out of a file."""

import importlib
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from colormorph.io import _files
from colormorph.io._capacity import Capacity, fit, obstacle
from colormorph.io._picture import Picture, RefusalError, Request


@dataclass(frozen=True)
class Format:
    name: str
    suffixes: tuple[str, ...]
    #: A regular expression for the first bytes.
    signature: bytes
    #: "module.function", so that only the codec in use is imported.
    reader: str
    writer: str
    capacity: Capacity


_BYTES = ("uint8",)
_UP_TO_RGBA = (1, 2, 3, 4)

PNG = Format(
    "PNG",
    (".png", ".apng"),
    rb"\x89PNG\r\n\x1a\n",
    "_png.read",
    "_png.write",
    Capacity(("uint8", "uint16"), _UP_TO_RGBA, frame_axes=1, side=1_000_000, scales=True),
)
TIFF = Format(
    "TIFF",
    (".tif", ".tiff", ".btf", ".tf8"),
    rb"II[*+]\0|MM\0[*+]",
    "_tiff_reader.read",
    "_tiff_writer.write",
    Capacity(),
)
NPY = Format("NumPy", (".npy",), rb"\x93NUMPY", "_npy.read", "_npy.write", Capacity())
FORMATS = (
    PNG,
    TIFF,
    NPY,
    Format(
        "JPEG",
        (".jpg", ".jpeg", ".jpe", ".jfif"),
        rb"\xff\xd8\xff",
        "_pillow.read_jpeg",
        "_pillow.write_jpeg",
        Capacity(_BYTES, (1, 3), frame_axes=0, side=65_500, lossy=True),
    ),
    Format(
        "BMP",
        (".bmp",),
        rb"BM.{12}[\x0c\x10\x28\x34\x38\x40\x6c\x7c]\0\0\0",
        "_pillow.read_bmp",
        "_pillow.write_bmp",
        Capacity(_BYTES, (1, 3), frame_axes=0, profile=False),
    ),
    Format(
        "WebP",
        (".webp",),
        rb"RIFF.{4}WEBP",
        "_pillow.read_webp",
        "_pillow.write_webp",
        Capacity(_BYTES, _UP_TO_RGBA, frame_axes=1, side=16_383, grey=False, repeats=False),
    ),
    Format(
        "GIF",
        (".gif",),
        rb"GIF8[79]a",
        "_pillow.read_gif",
        "_pillow.write_gif",
        Capacity(
            _BYTES,
            _UP_TO_RGBA,
            frame_axes=1,
            side=65_535,
            colors=256,
            profile=False,
            grey=False,
            repeats=False,
        ),
    ),
)


def by_content(path: Path) -> Format | None:
    head = _files.head(path)
    return next((f for f in FORMATS if re.match(f.signature, head, re.DOTALL)), None)


def by_suffix(path: Path) -> Format | None:
    return next((f for f in FORMATS if path.suffix.lower() in f.suffixes), None)


def for_writing(path: Path) -> Format:
    if found := by_suffix(path):
        return found
    known = ", ".join(f.suffixes[0] for f in FORMATS)
    raise ValueError(f"{path}: the name does not say which format to write; end it in {known}")


def load(name: _files.PathLike, request: Request) -> Picture:
    """Read a file. The pixels are a contiguous array of the caller's own."""
    path = _files.local(name)
    found = by_content(path)
    if found is None:
        names = ", ".join(f.name for f in FORMATS)
        empty = path.stat().st_size == 0
        cause = "the file is empty" if empty else f"not an image in a known format ({names})"
        raise ValueError(f"{path}: {cause}")
    reader = _function(found.reader)
    try:
        if found is not TIFF:
            request.images(1)
        picture: Picture = reader(path, request)
    except RefusalError as error:
        raise ValueError(f"{path}: {error}") from None
    except MemoryError:
        raise
    except Exception as error:  # Each codec has its own ideas of what to raise for a bad file.
        if isinstance(error, OSError) and error.errno is not None and error.filename:
            raise
        detail = " ".join(str(error).split()) or type(error).__name__
        raise ValueError(f"{path}: damaged or truncated {found.name} file ({detail})") from error
    return replace(picture, pixels=np.require(picture.pixels, requirements=["C", "W"]))


def save(name: _files.PathLike, picture: Picture, *, overwrite: bool) -> list[str]:
    """Write a file whole or not at all. Returns what the user should be told about it."""
    path = _files.local(name)
    target = for_writing(path)
    check_holds(path, picture)
    notes: list[str] = []
    if target is not NPY:
        picture, notes = fit(target.capacity, target.name, picture)
    if path.stem.lower().endswith(".ome") and picture.metadata.dialect != "ome":
        metadata = replace(picture.metadata, dialect="ome", calibration={})
        picture = replace(picture, metadata=metadata)
    writer = _function(target.writer)
    with (
        _files.staged(path, overwrite=overwrite) as temporary,
        _files.CheckedFile(temporary) as file,
    ):
        writer(file, picture)
    return notes


def check_holds(path: Path, picture: Picture) -> None:
    """Refuse a picture that the format of `path` cannot hold, and name formats that can."""
    target, pixels = for_writing(path), picture.pixels
    if target is NPY:
        return
    if pixels.size == 0:
        lacking, able = f"an empty image of shape {pixels.shape}", [NPY]
    elif found := obstacle(target.capacity, picture):
        lacking = found
        able = [f for f in (PNG, TIFF, NPY) if not obstacle(f.capacity, picture)]
    else:
        return
    others = " or ".join(f"{f.name} ({f.suffixes[0]})" for f in able[:2])
    raise ValueError(f"{path}: {target.name} cannot hold {lacking}; write {others} instead")


def _function(name: str) -> Callable[..., Any]:
    module, _, function = name.partition(".")
    found: Callable[..., Any] = getattr(
        importlib.import_module(f".{module}", __package__), function
    )
    return found
