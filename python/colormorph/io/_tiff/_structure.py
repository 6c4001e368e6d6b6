"""Whether a TIFF is whole. tifffile goes on with fewer pages, or with zeros in their place."""

import json
import math
import struct
from collections.abc import Iterable
from typing import Any

import tifffile

from colormorph.io._model._metadata import tolerating, warn_unreadable
from colormorph.io._model._picture import RefusalError

# tifffile's pages and series are typed as unions that do not say which attributes are present.
Page = Any
Series = Any

#: The tags without which the pixels would be read wrongly.
_NEEDED = {256, 257, 258, 259, 262, 266, 273, 277, 278, 279, 284, 317, 320, 338, 339, 347}
_NEEDED |= {322, 323, 324, 325}
#: Kinds of series whose first page says how many pages there are.
_COUNTED = ("imagej", "shaped", "ome", "scanimage")


def pages_of(part: Page | Series) -> Iterable[Page | None]:
    return [part] if isinstance(part, tifffile.TiffPage) else part.pages


def chain_is_whole(tiff: tifffile.TiffFile) -> bool:
    """Whether each directory leads to another within the file, and the last to none."""
    form, file = tiff.tiff, tiff.filehandle
    if not tiff.pages:
        raise EOFError("it has no pages")
    offset, seen = tiff.pages.first.offset, set()
    while offset:
        if offset in seen:
            raise ValueError("its pages form a circle")
        seen.add(offset)
        if offset + form.tagnosize > file.size:
            return False
        file.seek(offset)
        (count,) = struct.unpack(form.tagnoformat, file.read(form.tagnosize))
        link = offset + form.tagnosize + count * form.tagsize
        if count > 4096 or link + form.offsetsize > file.size:
            return False
        file.seek(link)
        (offset,) = struct.unpack(form.offsetformat, file.read(form.offsetsize))
    return True


def check_page_count(tiff: tifffile.TiffFile, whole_chain: bool) -> None:
    """Refuse a file with fewer pages than it says. Warn if what it says does not fit them."""
    first, kind = tiff.pages.first, tiff.series[0].kind
    if not whole_chain and kind not in _COUNTED:
        raise EOFError("some of its pages are missing")
    stated = 0
    if tiff.is_shaped and first.shaped_description and first.shaped_description.startswith("{"):
        with tolerating("description"):
            shape = tuple(json.loads(first.shaped_description)["shape"])
            stated = math.prod(shape) if shape[-first.ndim :] == first.shape else 0
    elif tiff.is_imagej and kind != "ome":
        images = (tiff.imagej_metadata or {}).get("images", 1)
        stated = first.imagelength * first.imagewidth * (images if isinstance(images, int) else 0)
    if stated > sum(series.size for series in tiff.series):
        raise EOFError("some of its pages are missing")
    if tiff.is_ome and kind not in ("ome", "mmstack"):
        warn_unreadable("OME metadata")


def check_readable(part: Page | Series) -> None:
    page = part.keyframe
    _check_tags(page)
    if page.dtype is None or part.dtype.kind not in "biuf":
        raise RefusalError("its samples are not integers or real numbers of a known size")
    if 0 in part.shape:
        raise RefusalError("it has no pixels")
    if page.compression not in tifffile.TIFF.DECOMPRESSORS:
        name = getattr(page.compression, "name", page.compression)
        raise RefusalError(f"its compression, {name}, is not known; upgrade imagecodecs")
    pages = list(pages_of(part))
    if missing := sum(each is None for each in pages):
        raise EOFError(f"{missing} of its {len(pages)} pages are missing")
    segments = 1 if page.is_contiguous else math.prod(page.chunked)
    for each in filter(None, pages):
        if min(len(each.dataoffsets), len(each.databytecounts)) < segments:
            raise EOFError("some of its strips or tiles are missing")
        ends = map(sum, zip(each.dataoffsets, each.databytecounts, strict=False))
        if max(ends, default=0) > each.parent.filehandle.size:
            raise EOFError("it ends before its last pixel")
    if part.size > len(pages) * page.size:  # The pages follow the first, with no directories.
        if len(pages) > 1 or not page.is_contiguous:
            raise EOFError("some of its pages are missing")
        if page.dataoffsets[0] + part.nbytes > page.parent.filehandle.size:
            raise EOFError("it ends before its last pixel")


def _check_tags(page: Page) -> None:
    """tifffile leaves out a tag whose value lies beyond the end of the file."""
    form, file = page.parent.tiff, page.parent.filehandle
    if file.closed:  # Another file of a set.
        return
    file.seek(page.offset)
    (count,) = struct.unpack(form.tagnoformat, file.read(form.tagnosize))
    if count == len(page.tags):
        return
    entry = f"{form.byteorder}H{form.tagsize - 2}x"
    for (code,) in struct.iter_unpack(entry, file.read(count * form.tagsize)):
        if code not in page.tags:
            name = tifffile.TIFF.TAGS.get(code, str(code))
            if code in _NEEDED:
                raise EOFError(f"its tag {name} is missing")
            warn_unreadable(f"tag {name}")
