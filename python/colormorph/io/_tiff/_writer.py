"""Writes TIFF through tifffile: plain or for GDAL, as OME-TIFF, or for ImageJ."""

from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

import numpy as np
import tifffile

from colormorph._arguments.array import Array
from colormorph._arguments.lazy import is_lazy
from colormorph.io._limits._features import IMAGEJ, OME_TIFF, Kind
from colormorph.io._model import _samples
from colormorph.io._model._picture import Picture, time_and_depth
from colormorph.io._tiff import _gdal, _imagej, _ome

_CLASSIC_LIMIT = 2**32 - 2**28  # Leaves room for tags, and for noise that deflate expands.
_TILE = 256
_REDUCED, _MASK = 1, 4  # The flags of a page's type.
_DEFLATE = {"compression": "zlib", "compressionargs": {"level": 1}}


def write(file: BinaryIO, picture: Picture, kind: Kind, levels: Iterable[Picture]) -> None:
    metadata = picture.metadata
    for_microscopes = kind in (OME_TIFF, IMAGEJ)
    # Microscopy's readers want each channel on a page of its own.
    paged = picture.has_channels and (
        picture.channels == 1 or (for_microscopes and not picture.is_rgb)
    )
    count = len(metadata.levels) if "pyramid" in kind.keeps else 0
    masked = picture.valid is not None and "mask" in kind.keeps
    tiled = kind is not IMAGEJ and (metadata.tiled or count > 0 or is_lazy(picture.pixels))
    size = picture.pixels.nbytes * (2 if count else 1)
    big = size > _CLASSIC_LIMIT and kind is not IMAGEJ

    common = _sample_options(picture, kind, paged)
    first = {**common, **_first_page_options(picture, kind, paged)}
    if count and (kind is OME_TIFF or picture.frame_shape):
        first["subifds"] = count  # Otherwise the levels follow, where GDAL and OpenSlide look.
    elif count or masked or (metadata.georeference and not picture.frame_shape):
        first["metadata"] = first["metadata"] if for_microscopes else None
    if metadata.exif:
        from colormorph.io._model import _exif

        tags = _exif.tiff_tags(metadata.exif)
        first["extratags"] += [tag for tag in tags if not big or tag[1] == "s"]

    with tifffile.TiffWriter(
        file, bigtiff=big, byteorder="<", ome=kind is OME_TIFF, imagej=kind is IMAGEJ
    ) as writer:

        def add(level: Picture, options: dict[str, Any]) -> None:
            pixels = np.moveaxis(level.pixels, -1, -3) if paged else level.pixels
            _write_pages(writer, pixels, len(level.frame_shape) + paged, tiled, options)
            if masked and level.valid is not None:
                flags = _MASK | options.get("subfiletype", 0)
                mask = {"subfiletype": flags, "photometric": "mask", "metadata": None, **_DEFLATE}
                _write_pages(writer, level.valid, 0, tiled, mask)

        add(picture, first)
        # tifffile's own reader wants a description of its own on every level, or on none.
        own = first["metadata"] if kind is not OME_TIFF else None
        for level in levels if count else ():
            add(level, {**common, "subfiletype": _REDUCED, "metadata": own})
    if metadata.exif and not big:
        _exif.append_to_tiff(file, metadata.exif)


def _sample_options(picture: Picture, kind: Kind, paged: bool) -> dict[str, Any]:
    """What the levels of a pyramid share."""
    dtype, rgb = picture.pixels.dtype, picture.is_rgb
    grey = "miniswhite" if picture.metadata.inverted else "minisblack"
    options: dict[str, Any] = {"photometric": "rgb" if rgb else grey}
    if picture.palette is not None:
        palette = _samples.padded_palette(picture.palette, 256**dtype.itemsize)
        options |= {"photometric": "palette", "colormap": palette[:, :3].T.copy()}
    if picture.has_channels and not paged:
        extras = ["unspecified"] * (picture.channels - (3 if rgb else 1))
        if extras and picture.has_alpha:
            extras[-1] = "unassalpha"
        options |= {"planarconfig": "contig", "extrasamples": extras}
    if kind is not IMAGEJ:  # ImageJ maps its stacks into memory, and so wants them plain.
        options |= _DEFLATE | {"predictor": dtype.kind in "iu" and dtype.itemsize <= 4}
    return options


def _first_page_options(picture: Picture, kind: Kind, paged: bool) -> dict[str, Any]:
    metadata, frame_axes = picture.metadata, picture.frame_axes
    options: dict[str, Any] = {"metadata": {}}
    if kind in (OME_TIFF, IMAGEJ):
        options = (_ome if kind is OME_TIFF else _imagej).options(picture)
        frame_axes = time_and_depth(picture) or ""
    options["metadata"]["axes"] = frame_axes + (
        "CYX" if paged else "YXS" if picture.has_channels else "YX"
    )
    # Given a description, tifffile takes the pages of a stack one pixel wide for rows.
    if kind not in (OME_TIFF, IMAGEJ) and not picture.has_channels and picture.size[1] == 1:
        options["metadata"] = None
    # ImageJ counts its resolution in a unit of its own.
    resolution = metadata.resolution if kind is IMAGEJ else metadata.physical_resolution
    if resolution and all(2**-31 < value < 2**32 for value in resolution[:2]):
        options["resolution"] = resolution[:2]
        options["resolutionunit"] = resolution.unit or "none"
    options["extratags"] = _gdal.tags(picture, with_items="attributes" in kind.keeps)
    if metadata.xmp:
        options["extratags"].append((700, "B", len(metadata.xmp), metadata.xmp, True))
    if metadata.comment and not (paged or frame_axes or kind in (OME_TIFF, IMAGEJ)):
        options |= {"description": metadata.comment.encode(), "metadata": None}
    return options | {"iccprofile": picture.profile}


def _write_pages(
    writer: tifffile.TiffWriter, pixels: Array, rows: int, tiled: bool, options: dict[str, Any]
) -> None:
    """Write one array, whose axis `rows` counts its rows."""
    options = options | {"tile": (_TILE, _TILE)} if tiled else options
    if is_lazy(pixels):
        options = options | {"shape": pixels.shape, "dtype": pixels.dtype, "buffersize": 2**25}
        writer.write(_tiles(pixels, rows), **options)
    else:
        writer.write(pixels, **options)


def _tiles(pixels: Any, rows: int) -> Iterator[Array]:
    """The tiles of a Dask array in the file's sequence, read here a band at a time."""
    height, width = pixels.shape[rows : rows + 2]
    step = -(-pixels.chunksize[rows] // _TILE) * _TILE
    for page in np.ndindex(pixels.shape[:rows]):
        for top in range(0, height, step):
            band = pixels[(*page, slice(top, top + step))].compute(scheduler="sync", callbacks=())
            for y in range(0, len(band), _TILE):
                yield from (band[y : y + _TILE, x : x + _TILE] for x in range(0, width, _TILE))
