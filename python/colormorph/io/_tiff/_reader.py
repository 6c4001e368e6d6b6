"""Reads TIFF, with BigTIFF, OME-TIFF and ImageJ's hyperstacks, through tifffile."""

import contextlib
import copy
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import tifffile

from colormorph._arguments.array import Array
from colormorph.io._access._libraries import silenced
from colormorph.io._model._metadata import warn_unreadable
from colormorph.io._model._picture import Picture, RefusalError, Request, upright
from colormorph.io._tiff import _description, _structure
from colormorph.io._tiff._photometric import needs_libtiff, to_grey_or_rgb
from colormorph.io._tiff._structure import Page, Series

_CHANNEL_AXES = "CES"  # Channel, wavelength and sample.
#: tifffile's flags, in the sequence in which it tries them.
_DESCRIPTIONS = {
    "is_shaped": "description",
    "is_ome": "OME metadata",
    "is_imagej": "ImageJ metadata",
}
_PREVIEWS = ("Thumbnail", *_description.PHOTOGRAPHS)


def read(path: Path, request: Request) -> Picture:
    with opened(path) as tiff:
        parts = checked_parts(tiff, request)
        arrays = [_decode(part, request.raw) for part in parts]
        looks = {(a.shape, a.dtype, _orientation(p)) for a, p in zip(arrays, parts, strict=True)}
        if len(looks) > 1:
            raise RefusalError(
                "its pages differ in colours or orientation; choose one, as in page=0"
            )
        mask = mask_of(tiff, parts)
        valid = None if mask is None else mask.asarray() != 0
        pixels = arrays[0][None] if len(arrays) == 1 else np.stack(arrays)
        return described(pixels, valid, tiff, parts, request)


@contextlib.contextmanager
def opened(path: Path) -> Iterator[tifffile.TiffFile]:
    with silenced("tifffile"), tifffile.TiffFile(path) as tiff:
        yield tiff


def _find_series(tiff: tifffile.TiffFile) -> None:
    """Have tifffile group the pages, if need be without the description that it fails on."""
    for dialect, what in _DESCRIPTIONS.items():
        if getattr(tiff, dialect):
            try:
                len(tiff.series)  # A newer tifffile waits until they are used.
                return
            except (ValueError, LookupError, TypeError, ArithmeticError):
                warn_unreadable(what)
                vars(tiff)[dialect] = False


def described(
    pixels: Array,
    valid: Array | None,
    tiff: tifffile.TiffFile,
    parts: Sequence[Page | Series],
    request: Request,
) -> Picture:
    """The picture of an array whose axes are parts, frames, rows, columns and channels."""
    part = parts[0]
    space, channels = layout(part)
    metadata = _description.describe(tiff, part, pixels.shape[-1], request.raw)
    axes = "Q" + "".join(part.axes[i] for i in space) + "C"
    if len(parts) == 1:
        pixels, axes = pixels[0], axes[1:]
    if pixels.shape[-1] == 1:
        pixels, axes = pixels[..., 0], axes[:-1]
    if len(channels) == 1:
        metadata = replace(metadata, stored_channel_axis=channels[0] - len(part.axes))
    if getattr(part, "kind", None) == "shaped" and axes.endswith("QYX"):
        # tifffile stores an array of many bands as pages, unless it is told otherwise.
        pages, rows, columns = pixels.shape[-3:]
        likely = columns < min(pages, rows) or pages == rows != columns
        metadata = replace(metadata, doubtful=likely and "axes" not in part.keyframe.description)
    picture = Picture(pixels, axes, replace(metadata, masked=valid is not None), valid)
    if metadata.nodata is not None:
        picture = _with_nodata_as_read(picture, part.keyframe, request.raw)
    # A map's coordinates refer to the stored rows and columns.
    return picture if metadata.georeference else upright(picture, _orientation(part))


def _with_nodata_as_read(picture: Picture, page: Page, raw: bool) -> Picture:
    """A palette, a stretch or an inversion changes the no-data value as it does the samples."""
    metadata = picture.metadata
    stored = np.full((1, 1, page.samplesperpixel), metadata.nodata, page.dtype)
    if page.samplesperpixel > 1 and (page.bitspersample in (8, 16) or page.dtype.itemsize > 2):
        return picture
    try:
        pixel = to_grey_or_rgb(stored, page, raw).ravel().tolist()
    except IndexError:  # Beyond the depth of the samples.
        return replace(picture, metadata=replace(metadata, nodata=None))
    nodata = tuple(pixel) if len(pixel) > page.samplesperpixel else pixel[0]
    return replace(picture, metadata=replace(metadata, nodata=nodata))


def _orientation(part: Page | Series) -> object:
    return part.keyframe.tags.valueof("Orientation", 1)


def mask_of(tiff: tifffile.TiffFile, parts: Sequence[Page | Series]) -> Page | None:
    """The page that says which pixels of a single image are valid, if there is one."""
    page = parts[0].keyframe
    if len(parts) > 1 or parts[0].size != page.size or not isinstance(page.index, int):
        return None
    size = page.imagelength, page.imagewidth
    for index in range(page.index + 1, len(tiff.pages)):
        other = tiff.pages[index].aspage()
        if other.is_mask and other.shape == size:
            _structure.check_readable(other)
            return other
        if not other.is_mask and not other.is_reduced:
            break
    return None


def checked_parts(tiff: tifffile.TiffFile, request: Request) -> Sequence[Page | Series]:
    whole_chain = _structure.chain_is_whole(tiff)
    if request.page is None or not whole_chain or len(tiff.pages) == 1:
        _find_series(tiff)
        _structure.check_page_count(tiff, whole_chain)
    parts = parts_of(tiff, request)
    channels = max(math.prod(parts[0].shape[i] for i in layout(parts[0])[1]), 1)
    request.admit(sum(math.prod(part.shape) for part in parts) // channels, channels)
    for part in parts:
        _structure.check_readable(part)
    return parts


def parts_of(tiff: tifffile.TiffFile, request: Request) -> Sequence[Page | Series]:
    if request.page is None or request.series is not None:
        _find_series(tiff)
        return _choose(tiff, request)
    first = tiff.pages.first
    alone = len(tiff.pages) == 1 and first.is_contiguous and not tiff.is_ome
    count = tiff.series[0].size // max(first.size, 1) if alone else 0
    if count <= 1:
        return [tiff.pages[request.pages(len(tiff.pages))[0]].aspage()]
    # A stack with one directory: the other pages follow the first, and are like it.
    page, shift = copy.copy(first), request.pages(count)[0] * first.nbytes
    page.dataoffsets = tuple(offset + shift for offset in first.dataoffsets)
    return [page]


def _choose(tiff: tifffile.TiffFile, request: Request) -> Sequence[Page | Series]:
    """One series whose axes the file names, or else the pages to stack."""
    if request.series is not None:
        if request.page is not None:
            raise RefusalError("give either page=N or series=N, not both")
        return [tiff.series[request.images(len(tiff.series))[0]]]
    images = [s for s in tiff.series if not s.keyframe.is_reduced and s.name not in _PREVIEWS]
    images = images or tiff.series
    if images[0].kind not in ("generic", "uniform"):
        if len(images) == 1:
            return images
        if tiff.is_ome or any(len(image.pages) > 1 for image in images):
            listed = _listing((tiff.series.index(image), image) for image in images)
            raise RefusalError(f"it holds several images ({listed}); choose one, as in series=0")
    # tifffile would take smaller pages for the levels of a pyramid, and leave them out.
    pages = [page.aspage() for page in tiff.pages]
    pages = [page for page in pages if not (page.is_reduced or page.is_mask)] or pages
    if len({(page.shape, page.dtype) for page in pages}) > 1:
        listed = _listing((page.index, page) for page in pages)
        raise RefusalError(f"its pages differ in size or type ({listed}); choose one, as in page=0")
    return pages


def _listing(parts: Iterable[tuple[int, Page | Series]]) -> str:
    items = [f"{i}: {'x'.join(map(str, part.shape))} {part.dtype}" for i, part in parts]
    return ", ".join(items if len(items) <= 6 else [*items[:5], "...", items[-1]])


def layout(part: Page | Series) -> tuple[list[int], list[int]]:
    """The axes of the frames, rows and columns, and those of the channels."""
    axes = part.axes
    if "X" not in axes or "Y" not in axes:
        raise RefusalError(f"its axes, {axes}, do not include rows and columns; try page=0")
    plane = [axes.index("Y"), axes.index("X")]
    channels = [i for i, axis in enumerate(axes) if axis in _CHANNEL_AXES or i > max(plane)]
    frames = [i for i in range(len(axes)) if i not in channels + plane]
    return frames + plane, channels


def _decode(part: Page | Series, raw: bool) -> Array:
    """The axes are the frames, rows, columns and channels."""
    if needs_libtiff(part.keyframe):
        return _decode_subsampled(part)
    space, channels = layout(part)
    samples = part.asarray().reshape(part.shape).transpose(space + channels)
    return to_grey_or_rgb(samples.reshape(*samples.shape[: len(space)], -1), part.keyframe, raw)


def _decode_subsampled(part: Page | Series) -> Array:
    """Subsampled chroma outside JPEG, which libtiff reads and tifffile does not."""
    from PIL import TiffImagePlugin

    if not isinstance(part, tifffile.TiffPage):
        part = part.keyframe if len(part.pages) == 1 else None
    if part is None or _orientation(part) != 1:
        raise RefusalError("subsampled YCbCr is read only as upright pages; save it as RGB")
    with open(part.parent.filehandle.path, "rb") as file:
        image: Any = TiffImagePlugin.TiffImageFile(file)
        image.seek(part.index)
        if not image.use_load_libtiff:  # Pillow's own decoder ignores the subsampling.
            raise RefusalError("uncompressed subsampled YCbCr is not read; save it as RGB")
        return np.array(image.convert("RGB"))
