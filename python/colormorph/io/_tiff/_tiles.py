"""Reads a tiled TIFF tile by tile, to the pixels that `_reader` gives for the whole."""

import itertools
import math
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from colormorph._arguments.array import Array
from colormorph.io._access._libraries import silenced
from colormorph.io._access._stored import Stored, tile_of
from colormorph.io._model._picture import MAX_PIXELS, Picture, Request
from colormorph.io._tiff import _reader
from colormorph.io._tiff._photometric import needs_libtiff, to_grey_or_rgb
from colormorph.io._tiff._structure import Page, Series, pages_of


class _StoredTiff(Stored):
    """Its axes are the parts that are stacked, their own frames, rows, columns and channels.

    No file stays open between reads, since Windows could not then replace it with the result.
    """

    kind = "TIFF"

    def __init__(self, path: Path, request: Request, *, mask: bool = False) -> None:
        super().__init__(path)
        self.request, self.mask = request, mask

    def _open(self) -> Any:
        with _reader.opened(self.location) as tiff:
            parts = _reader.parts_of(tiff, self.request)
            parts = [_reader.mask_of(tiff, parts)] if self.mask else parts
            grids = [_page_grid(part) for part in parts]
            for page in itertools.chain.from_iterable(grid.flat for grid in grids):
                _ = page.keyframe.decode  # Making the decoder may read from the file.
            return grids

    def _read(self, opened: Any, box: tuple[slice, ...]) -> Array:
        part, *frames, rows, columns, _ = box
        pages = opened[part.start][tuple(frame.start for frame in frames)]
        samples = [_read_box(page, rows, columns) for page in pages]
        joined = samples[0] if len(samples) == 1 else np.concatenate(samples, axis=-1)
        if not self.mask:
            joined = to_grey_or_rgb(joined, pages[0].keyframe, self.request.raw)
        return joined[(None,) * (1 + len(frames))]


def _page_grid(part: Page | Series) -> Array:
    """A part's pages, with an axis for each axis of frames, and one for the channels."""
    space, channels = _reader.layout(part)
    outer = len(part.shape) - part.keyframe.ndim
    grid = np.empty(math.prod(part.shape[:outer]), object)
    for index, page in enumerate(pages_of(part)):
        grid[index] = page
    frames = space[:-2]
    grid = grid.reshape(part.shape[:outer]).transpose(frames + [i for i in channels if i < outer])
    return grid.reshape(*grid.shape[: len(frames)], -1)


def _read_box(page: Page, rows: slice, columns: slice) -> Array:
    """These pixels of one page, as (H, W, samples)."""
    key = page.keyframe
    height, width = key.tilelength, key.tilewidth
    down, across = -(-key.imagelength // height), -(-key.imagewidth // width)
    planes, *_, interleaved = key.shaped
    shape = rows.stop - rows.start, columns.stop - columns.start, planes, interleaved
    box = np.full(shape, key.nodata, key.dtype)  # A sparse file leaves empty tiles out.
    wanted = itertools.product(
        range(planes),
        range(rows.start // height, -(-rows.stop // height)),
        range(columns.start // width, -(-columns.stop // width)),
    )
    with open(page.parent.filehandle.path, "rb") as file, silenced("tifffile"):
        for plane, row, column in wanted:
            index = (plane * down + row) * across + column
            if not page.dataoffsets[index] or not page.databytecounts[index]:
                continue
            file.seek(page.dataoffsets[index])
            data = file.read(page.databytecounts[index])
            tile = key.decode(data, index, jpegtables=page.jpegtables, jpegheader=key.jpegheader)[0]
            top, left = row * height - rows.start, column * width - columns.start
            inside = tile[0, max(-top, 0) : shape[0] - top, max(-left, 0) : shape[1] - left]
            y, x = max(top, 0), max(left, 0)
            box[y : y + inside.shape[0], x : x + inside.shape[1], plane] = inside
    return box.reshape(*shape[:2], -1)


def is_tiled(path: Path) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"), _reader.opened(path) as tiff:
            return bool(tiff.pages.first.is_tiled)
    except Exception:  # Reading the file says what is wrong with it.
        return False


def read(path: Path, request: Request) -> Picture:
    with _reader.opened(path) as tiff:
        parts = _reader.checked_parts(tiff, request)
        page, mask = parts[0].keyframe, _reader.mask_of(tiff, parts)
        if not all(_goes_with(part, page) for part in parts):
            limit = min(request.max_pixels or MAX_PIXELS, MAX_PIXELS)
            return _reader.read(path, replace(request, max_pixels=limit))
        space, channels = _reader.layout(parts[0])
        lengths = [parts[0].shape[i] for i in space]
        samples = np.zeros((1, 1, math.prod(parts[0].shape[i] for i in channels)), page.dtype)
        pixel = to_grey_or_rgb(samples, page, request.raw)
        shape = (len(parts), *lengths, pixel.shape[-1])
        unit = (*[1] * (len(shape) - 3), page.tilelength, page.tilewidth, shape[-1])
        tile = tile_of(shape, unit, len(shape) - 1)
        pixels = _StoredTiff(path, request).lazily(shape, pixel.dtype, tile)
        valid = None
        if mask is not None and mask.is_tiled:
            stored = _StoredTiff(path, request, mask=True)
            valid = stored.lazily((1, *mask.shape, 1), mask.dtype, (1, *tile[-3:-1], 1))[0, ..., 0]
        elif mask is not None:
            valid = mask.asarray()
        valid = None if valid is None else valid != 0
        return _reader.described(pixels, valid, tiff, parts, request)


def _goes_with(part: Page | Series, first: Page) -> bool:
    """Whether a part can be read in tiles, and to pixels like those of the first page."""
    page = part.keyframe
    in_tiles = page.is_tiled and page.imagedepth == 1 and not needs_libtiff(page)
    of_pages = part.shape[-page.ndim :] == page.shape and part.axes[-page.ndim :] == page.axes
    turned = page.tags.valueof("Orientation") != first.tags.valueof("Orientation")
    alike = page.photometric == first.photometric and not turned
    return bool(in_tiles and of_pages and alike and (page is first or page.colormap is None))
