"""Turns the samples of a TIFF's page into grey or RGB, by what its tags say."""

from dataclasses import replace

import numpy as np
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, PLANARCONFIG

from colormorph._arguments.array import Array
from colormorph.io._model import _samples
from colormorph.io._model._metadata import Metadata
from colormorph.io._model._picture import RefusalError
from colormorph.io._tiff._structure import Page

_JPEG = (COMPRESSION.OJPEG, COMPRESSION.JPEG, COMPRESSION.JPEG_LOSSY, COMPRESSION.ALT_JPEG)


def is_raw(page: Page, raw: bool) -> bool:
    """Whether a palette or an inversion is left unapplied. ImageJ's are for display alone."""
    return raw or bool(page.parent.is_imagej)


def with_display(metadata: Metadata, page: Page) -> Metadata:
    """Add how the raw samples are shown."""
    # GDAL also gives a palette to a page that it has begun as grey.
    grey = page.photometric == PHOTOMETRIC.MINISBLACK and not page.parent.is_imagej
    if (grey or page.photometric == PHOTOMETRIC.PALETTE) and page.colormap is not None:
        colors = page.colormap.T * np.uint16(1 if page.colormap.max() > 255 else 257)
        return replace(metadata, palette=np.insert(colors, 3, 0xFFFF, axis=1))
    if page.samplesperpixel == 1 and page.bitspersample < 8:
        palette = _samples.grey_palette(page.bitspersample, inverted=_is_inverted(page))
        return replace(metadata, palette=palette)
    return replace(metadata, inverted=_is_inverted(page))


def _is_inverted(page: Page) -> bool:
    return page.photometric == PHOTOMETRIC.MINISWHITE and "PhotometricInterpretation" in page.tags


def needs_libtiff(page: Page) -> bool:
    subsampled = page.photometric == PHOTOMETRIC.YCBCR and page.is_subsampled
    return bool(subsampled and page.compression not in _JPEG)


def to_grey_or_rgb(samples: Array, page: Page, raw: bool) -> Array:
    # tifffile itself stretches samples of unequal depths, as in RGB 565.
    bits = page.bitspersample if isinstance(page.bitspersample, int) else 8
    photometric = page.photometric
    if photometric in (PHOTOMETRIC.PALETTE, PHOTOMETRIC.MINISWHITE) and is_raw(page, raw):
        photometric = PHOTOMETRIC.MINISBLACK
    if photometric == PHOTOMETRIC.PALETTE and samples.shape[-1] == page.samplesperpixel:
        if page.colormap is None:
            raise ValueError("its palette is missing")
        return _samples.apply_palette(samples, page.colormap, bits)
    if not raw or photometric not in (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.RGB):
        samples = _samples.fill_range(samples, bits)
    elif samples.dtype == np.bool_:
        samples = samples.astype(np.uint8)
    if photometric == PHOTOMETRIC.MINISWHITE and _is_inverted(page):
        samples = _samples.invert(samples, samples.shape[-1] - len(page.extrasamples))
    elif is_cmyk(page):
        samples = _samples.cmyk_to_rgb(samples, page.iccprofile)
    elif photometric == PHOTOMETRIC.YCBCR:
        converted = page.compression in _JPEG and page.planarconfig == PLANARCONFIG.CONTIG
        if not converted and samples.shape[-1] >= 3:
            luma, codes = (rationals(page, n) for n in ("YCbCrCoefficients", "ReferenceBlackWhite"))
            samples = _samples.ycbcr_to_rgb(samples, luma, codes)
    elif photometric > PHOTOMETRIC.YCBCR:
        name = getattr(photometric, "name", photometric)
        raise RefusalError(f"its colour model, {name}, is not read; save it as grey or RGB")
    if tuple(page.extrasamples) == (EXTRASAMPLE.ASSOCALPHA,):
        samples = _samples.straighten_alpha(samples)
    return samples


def is_cmyk(page: Page) -> bool:
    inks = page.samplesperpixel - len(page.extrasamples)
    separated = page.photometric == PHOTOMETRIC.SEPARATED
    return bool(separated and inks == 4 and page.tags.valueof("InkSet", 1) == 1)


def rationals(page: Page, tag: str) -> list[float] | None:
    value = page.tags.valueof(tag)
    if value is None:
        return None
    return [a / b if b else 0.0 for a, b in zip(value[::2], value[1::2], strict=True)]
