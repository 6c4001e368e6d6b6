"""EXIF data: the orientation that is applied on reading, and what stays true of a result."""

import struct
import warnings
from typing import Any, BinaryIO

from PIL import Image, TiffImagePlugin

from colormorph.io._model._metadata import tolerating

ORIENTATION, X_RESOLUTION = 274, 282
#: The tags that point to directories: the camera's settings, the position, and a nested one.
_SETTINGS, _POSITION, _INTEROPERABILITY = 34665, 34853, 40965
#: Make, model, date, artist and copyright. In a TIFF they stand among the tags of the pixels.
_TEXTS = (271, 272, 306, 315, 33432)
_PIXEL_DIMENSIONS = (40962, 40963)


def _parse(data: bytes) -> Image.Exif:
    exif = Image.Exif()
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # Pillow only warns of a directory that is cut short.
        exif.load(data)
    return exif


def _cleaned(source: Image.Exif, tags: Any) -> bytes:
    """These tags, with no orientation, size or thumbnail: those were true of the input alone."""
    exif = Image.Exif()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for tag in set(tags) & set(source) - {ORIENTATION}:
            exif[tag] = dict(source.get_ifd(tag)) if tag in (_SETTINGS, _POSITION) else source[tag]
        for tag in (*_PIXEL_DIMENSIONS, _INTEROPERABILITY):
            exif.get(_SETTINGS, {}).pop(tag, None)
        return exif.tobytes().removeprefix(b"Exif\0\0") if exif else b""


def read(data: bytes | None) -> tuple[bytes, dict[int, Any]]:
    """The EXIF data to carry over, and the values of its first directory."""
    kept, tags = b"", {}
    if data:
        with tolerating("EXIF data"):
            exif = _parse(data)
            tags = {tag: exif[tag] for tag in (ORIENTATION, X_RESOLUTION) if tag in exif}
            # Resolution alone is no more than the description holds anyway.
            if set(exif) - {ORIENTATION, X_RESOLUTION, 283, 296, 531}:
                kept = _cleaned(exif, set(exif) - {X_RESOLUTION, 283, 296})
    return kept, tags


def from_tiff(path: str) -> bytes:
    """The EXIF data of a TIFF's first page."""
    with open(path, "rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        source = Image.Exif()
        source.load_from_fp(file)
        return _cleaned(source, (*_TEXTS, _SETTINGS, _POSITION))


def tiff_tags(data: bytes) -> list[tuple[Any, ...]]:
    """Tags for tifffile. The pointers are blank until `append_to_tiff` fills them in."""
    exif = _parse(data)
    texts = [(tag, exif[tag]) for tag in _TEXTS if isinstance(exif.get(tag), str)]
    tags: list[tuple[Any, ...]] = [
        (tag, "s", 0, text.encode("latin-1", "replace"), True) for tag, text in texts
    ]
    names = {_SETTINGS: "ExifTag", _POSITION: "GPSTag"}  # tifffile takes these by name only.
    return tags + [(name, "I", 1, 0, True) for tag, name in names.items() if tag in exif]


def append_to_tiff(file: BinaryIO, data: bytes) -> None:
    """Add the directories that tifffile cannot write to a finished, little-endian classic TIFF."""
    exif = _parse(data)
    file.seek(0)
    header = file.read(8)
    first = int.from_bytes(header[4:], "little")
    file.seek(first)
    entries = file.read(12 * int.from_bytes(file.read(2), "little"))
    for index, (tag,) in enumerate(struct.iter_unpack("<H10x", entries)):
        if tag in (_SETTINGS, _POSITION):
            directory = TiffImagePlugin.ImageFileDirectory_v2(header, group=tag)
            directory.update(exif.get_ifd(tag))
            file.write(bytes(file.seek(0, 2) % 2))  # A directory begins at an even offset.
            offset = file.tell()
            file.write(directory.tobytes(offset))
            file.seek(first + 2 + 12 * index + 8)
            file.write(offset.to_bytes(4, "little"))
