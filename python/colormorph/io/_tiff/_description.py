"""Reads a TIFF's description: from its own tags, and from those of its dialect."""

import itertools
import re
from dataclasses import replace
from typing import Any

import tifffile
from tifffile import EXTRASAMPLE, PHOTOMETRIC

from colormorph.io._model._metadata import (
    Metadata,
    Resolution,
    Step,
    iptc_left_out,
    positive,
    tolerating,
    upright_xmp,
)
from colormorph.io._tiff import _gdal, _imagej, _ome, _photometric
from colormorph.io._tiff._structure import Page, Series

#: tifffile's names for the photographs that come with a slide.
PHOTOGRAPHS = ("Label", "Macro", "Overview")
_ALPHAS = (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA)
_COLORED = (PHOTOMETRIC.RGB, PHOTOMETRIC.YCBCR)
_NO_DIALECT = {"uniform", "geotiff", "gdal"}
_EXIF_TAGS = (271, 272, 315, 33432, 34665, 34853)


def describe(tiff: tifffile.TiffFile, part: Page | Series, count: int, raw: bool) -> Metadata:
    """What the file says of a part that is read with `count` channels."""
    page = part.keyframe
    expanded = page.photometric == PHOTOMETRIC.PALETTE and not _photometric.is_raw(page, raw)
    metadata = Metadata(
        profile=page.iccprofile if isinstance(page.iccprofile, bytes) else None,
        rgb=page.photometric in _COLORED or expanded or _photometric.is_cmyk(page),
        alpha=len(page.extrasamples) > 0 and page.extrasamples[-1] in _ALPHAS,
        tiled=page.is_tiled,
        xmp=upright_xmp(page.tags.valueof("XMP"))[0],
        # In any dialect, the description is no remark but speaks of the file's layout.
        comment=page.description if page.description and tiff.flags <= _NO_DIALECT else "",
        left_out=iptc_left_out(page.tags.valueof("IPTCNAA")),
    )
    if raw and not tiff.is_imagej:
        metadata = _photometric.with_display(metadata, page)
    with tolerating("resolution"):
        metadata = replace(metadata, resolution=_resolution(page))
    unchanged = not expanded and count == page.samplesperpixel
    metadata = _gdal.describe(metadata, page, stored_values=unchanged)
    if page.index == 0 and any(code in page.tags for code in _EXIF_TAGS):
        from colormorph.io._model import _exif  # It loads Pillow.

        with tolerating("EXIF data"):
            metadata = replace(metadata, exif=_exif.from_tiff(tiff.filehandle.path))
    with tolerating("pyramid"):
        metadata = replace(metadata, levels=_levels(tiff, part))
    return _with_dialect(metadata, tiff, part, count)


def _resolution(page: Page) -> Resolution | None:
    x, y = (_photometric.rationals(page, name) for name in ("XResolution", "YResolution"))
    if not (x and y and x[0] > 0 and y[0] > 0):
        return None
    if per_centimeter := {3: 1, 4: 10, 5: 10_000}.get(page.resolutionunit):
        return Resolution(x[0] * per_centimeter, y[0] * per_centimeter, "centimeter")
    return Resolution(x[0], y[0], "inch" if page.resolutionunit == 2 else None)


def _levels(tiff: tifffile.TiffFile, part: Page | Series) -> tuple[dict[str, int], ...]:
    page = part.keyframe
    if not isinstance(part, tifffile.TiffPage):
        smaller = [level.keyframe for level in part.levels[1:]]
    elif page.subifds:
        smaller = list(page.pages)
    elif page.index == 0 and len(tiff.pages) > 1:
        # A lone preview in strips is no pyramid, but a map's overview is.
        rest = (tiff.pages[index].aspage() for index in range(1, len(tiff.pages)))
        others = itertools.takewhile(lambda other: other.is_reduced or other.is_mask, rest)
        smaller = [p for p in others if p.is_reduced and (p.is_tiled or page.is_geotiff)]
    else:
        return ()
    height, width = page.imagelength, page.imagewidth
    sizes = {(p.imagelength, p.imagewidth) for p in smaller if not p.is_mask}
    return tuple(
        {"Y": y, "X": x}
        for y, x in sorted(sizes, reverse=True)
        if 0 < y <= height and 0 < x <= width and (y, x) != (height, width)
        if abs(y * width - x * height) <= 2 * max(height, width)  # The same shape, but rounded.
    )


def _with_dialect(
    metadata: Metadata, tiff: tifffile.TiffFile, part: Page | Series, count: int
) -> Metadata:
    kind, page = getattr(part, "kind", None), part.keyframe
    is_ome = kind == "ome"
    if kind is None and tiff.is_ome:  # A single page, which may belong to an OME series.
        with tolerating("OME metadata"):
            is_ome = tiff.series[0].kind == "ome"
    if is_ome:
        metadata = replace(metadata, dialect="ome")
        with tolerating("OME metadata"):
            index = next(i for i, series in enumerate(tiff.series) if _holds(series, part))
            metadata = _ome.describe(metadata, tiff.ome_metadata or "", index, count)
    elif tiff.is_imagej and kind != "shaped":
        metadata = replace(metadata, dialect="imagej")
        stated: dict[str, Any] = {}
        with tolerating("ImageJ calibration"):
            stated = _imagej.stated_in(tiff)
            metadata = _imagej.with_steps(metadata, stated)
        with tolerating("ImageJ display settings"):
            metadata = _imagej.with_channels(metadata, stated, page, count)
    elif tiff.is_svs and (stated_size := re.search(r"\|\s*MPP = ([^|]*)", page.description)):
        with tolerating("pixel size"):
            step = Step(positive(stated_size[1].replace(",", ".")), "µm")
            metadata = replace(metadata, steps={"X": step, "Y": step})
    if kind and any(series.name in PHOTOGRAPHS and series is not part for series in tiff.series):
        metadata = replace(metadata, left_out=(*metadata.left_out, "the slide's photographs"))
    return metadata


def _holds(series: Series, part: Page | Series) -> bool:
    if not isinstance(part, tifffile.TiffPage):
        return series is part
    return any(page is not None and page.offset == part.offset for page in series.pages)
