"""The table of formats, and the one way into and out of a file."""

import contextlib
import importlib
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from colormorph._arguments.lazy import is_lazy
from colormorph.io._access import _files, _libraries
from colormorph.io._limits import _features
from colormorph.io._limits._capacity import Capacity, fit, obstacle
from colormorph.io._model import _absent, _pyramid
from colormorph.io._model._picture import Picture, Request, reading


@dataclass(frozen=True)
class Format:
    name: str
    suffixes: tuple[str, ...]
    #: A regular expression for the first bytes.
    signature: bytes
    #: "folder.module.function", so that only the codec in use is imported.
    reader: str
    writer: str
    capacity: Capacity
    #: The `_features` that it keeps. TIFF and Zarr have dialects, which differ in that.
    keeps: str = ""


_BYTES = ("uint8",)
_UP_TO_RGBA = (1, 2, 3, 4)

PNG = Format(
    "PNG",
    (".png", ".apng"),
    rb"\x89PNG\r\n\x1a\n",
    "_codecs._png.read",
    "_codecs._png.write",
    Capacity(("uint8", "uint16"), _UP_TO_RGBA, frame_axes=1, side=1_000_000, scales=True),
    " ".join(_features.PNG.keeps),
)
TIFF = Format(
    "TIFF",
    (".tif", ".tiff", ".btf", ".tf8"),
    rb"II[*+]\0|MM\0[*+]",
    "_tiff._reader.read",
    "_tiff._writer.write",
    Capacity(),
)
NPY = Format(
    "NumPy", (".npy",), rb"\x93NUMPY", "_codecs._npy.read", "_codecs._npy.write", Capacity()
)
#: A folder and not a file, so no signature finds it.
ZARR = Format("Zarr", (".zarr",), b"", "_zarr._image.read", "_zarr._image.save", Capacity())
FORMATS = (
    PNG,
    TIFF,
    NPY,
    Format(
        "JPEG",
        (".jpg", ".jpeg", ".jpe", ".jfif"),
        rb"\xff\xd8\xff",
        "_codecs._pillow.read_jpeg",
        "_codecs._pillow.write_jpeg",
        Capacity(_BYTES, (1, 3), frame_axes=0, side=65_500, lossy=True),
        "pixel_size profile exif xmp",
    ),
    Format(
        "BMP",
        (".bmp",),
        rb"BM.{12}[\x0c\x10\x28\x34\x38\x40\x6c\x7c]\0\0\0",
        "_codecs._pillow.read_bmp",
        "_codecs._pillow.write_bmp",
        Capacity(_BYTES, (1, 3), frame_axes=0),
        "pixel_size palette",
    ),
    Format(
        "WebP",
        (".webp",),
        rb"RIFF.{4}WEBP",
        "_codecs._pillow.read_webp",
        "_codecs._pillow.write_webp",
        Capacity(_BYTES, _UP_TO_RGBA, frame_axes=1, side=16_383, grey=False, repeats=False),
        "profile exif xmp timing",
    ),
    Format(
        "GIF",
        (".gif",),
        rb"GIF8[79]a",
        "_codecs._gif.read",
        "_codecs._gif.write",
        Capacity(_BYTES, _UP_TO_RGBA, frame_axes=1, side=65_535, colors=256, grey=False),
        "palette palette_alpha timing",
    ),
)


def by_content(path: Path) -> Format | None:
    if _files.is_zarr(path):
        return ZARR
    head = _files.head(path)
    return next((f for f in FORMATS if re.match(f.signature, head, re.DOTALL)), None)


def by_suffix(path: Path) -> Format | None:
    return next((f for f in (*FORMATS, ZARR) if path.suffix.lower() in f.suffixes), None)


def is_tiled(path: Path) -> bool:
    """Whether the file can be read a part at a time."""
    found = by_content(path)
    return found is ZARR or (found is TIFF and _function("_tiff._tiles.is_tiled")(path))


def for_writing(path: Path) -> Format:
    if found := by_suffix(path):
        return found
    known = ", ".join(f.suffixes[0] for f in (*FORMATS, ZARR))
    raise ValueError(f"{path}: the name does not say which format to write; end it in {known}")


def load(name: _files.PathLike, request: Request) -> Picture:
    """Read a file. The pixels are a contiguous array of the caller's own, unless lazy."""
    path = _files.local(name)
    found = by_content(path)
    if found is None:
        names = ", ".join(f.name for f in FORMATS)
        empty = path.stat().st_size == 0
        cause = "the file is empty" if empty else f"not an image in a known format ({names})"
        if path.suffix.lower() == ".npz":
            cause = (
                "an .npz file holds several arrays; open it with numpy.load, and save one as .npy"
            )
        raise ValueError(f"{path}: {cause}")
    reader = _function("_tiff._tiles.read" if request.lazily and found is TIFF else found.reader)
    with reading(path, found.name):
        if found not in (TIFF, ZARR):
            request.images(1)
        picture: Picture = reader(path, request)
    if is_lazy(picture.pixels):
        return picture
    return replace(picture, pixels=np.require(picture.pixels, requirements=["C", "W"]))


def kind_of(path: Path, picture: Picture) -> _features.Kind:
    """The kind of file that the picture becomes under this name."""
    target = for_writing(path)
    if target is TIFF:
        return _features.tiff_kind(path, picture)
    if target is ZARR:
        return _features.zarr_kind(path, picture)
    return _features.kind(target.name, target.keeps)


def keeps_absent(path: Path, picture: Picture) -> bool:
    """Whether the file can mark absent pixels though no value is set aside for them."""
    keeps = kind_of(path, picture).keeps
    return "mask" in keeps or ("nodata" in keeps and picture.pixels.dtype.kind == "f")


def save(name: _files.PathLike, picture: Picture, *, overwrite: bool) -> list[str]:
    """Write a file whole or not at all. Returns what the user should be told about it."""
    path = _files.local(name)
    target = for_writing(path)
    if target is not ZARR:
        check_holds(path, picture)
    kind, notes = kind_of(path, picture), []
    if _features.is_named_ome(path) and kind.name in ("TIFF", "Zarr"):
        shape = f"{picture.pixels.dtype} of shape {picture.pixels.shape}"
        notes.append(f"OME cannot describe {shape}, so the file is a plain {kind.name}")
    with _computing(path, picture) as computed:
        picture = _absent.marked(
            computed(picture), holds_mask="mask" in kind.keeps, holds_value="nodata" in kind.keeps
        )
        if target not in (NPY, ZARR):
            picture, changes = fit(target.capacity, target.name, picture)
            notes += changes
        write = _function(target.writer)
        if target is ZARR:
            write(path, picture, kind, overwrite)
        else:
            more = (kind, _levels(picture, computed)) if target is TIFF else ()
            with (
                _files.staged(path, overwrite=overwrite) as temporary,
                _files.CheckedFile(temporary) as file,
            ):
                write(file, picture, *more)
    return notes + _features.losses(kind, picture)


@contextlib.contextmanager
def _computing(path: Path, picture: Picture) -> Iterator[Callable[[Picture], Picture]]:
    """Yield a function that makes a picture cheap to read, in any sequence.

    Tiles are computed in any order, and perhaps elsewhere, but a TIFF is written in sequence. And
    how absent pixels can be marked depends on all the values of the result.
    """
    in_rows = for_writing(path) is not ZARR
    if is_lazy(picture.pixels) and (in_rows or picture.valid is not None):
        with _function("_zarr._store.spool")(path, in_rows) as computed:
            yield computed
    else:
        yield lambda picture: picture


def _levels(picture: Picture, computed: Callable[[Picture], Picture]) -> Iterator[Picture]:
    """A TIFF's reduced levels, each made from the one before. They have all the pages."""
    for level in picture.metadata.levels:
        picture = computed(_pyramid.reduced(picture, {axis: level[axis] for axis in "YX"}))
        yield picture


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
    module, _, function = name.rpartition(".")
    if module.startswith(("_tiff", "_zarr")):
        _libraries.require("tifffile" if module.startswith("_tiff") else "zarr")
    found: Callable[..., Any] = getattr(
        importlib.import_module(f".{module}", __package__), function
    )
    return found
