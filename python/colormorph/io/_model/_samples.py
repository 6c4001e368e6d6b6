"""Turns the samples that a file stores into full-range grey or RGB. Channels are last."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np

from colormorph._arguments.array import Array


def fill_range(samples: Array, bits: int) -> Array:
    """Stretch unsigned samples of fewer than 8 or 16 bits over the whole of their type."""
    if samples.dtype == np.bool_:
        return np.where(samples, np.uint8(255), np.uint8(0))
    if samples.dtype.kind != "u" or bits >= min(16, 8 * samples.itemsize):
        return samples
    top = np.iinfo(samples.dtype).max
    table = np.rint(np.arange(2**bits) * (top / (2**bits - 1))).astype(samples.dtype)
    stretched: Array = table[samples]
    return stretched


def apply_palette(samples: Array, palette: Array, bits: int) -> Array:
    """Look up the first channel in TIFF's (3, N) table of 16-bit colours."""
    low, high = palette & 0xFF, palette >> 8
    if not high.any():  # Some writers put 8-bit colours in the low byte.
        palette = low.astype(np.uint8)
    elif ((low == high) | (low == 0)).all():
        palette = high.astype(np.uint8)
    colors: Array = palette.T[samples[..., 0].astype(np.uint16, copy=False)]
    if samples.shape[-1] == 1:
        return colors
    extra = fill_range(samples[..., 1:], bits)
    if extra.dtype != colors.dtype:
        colors, extra = (
            part * np.uint16(257) if part.itemsize == 1 else part for part in (colors, extra)
        )
    return np.concatenate([colors, extra], axis=-1)


def as_palette(colors: Array, opacities: bytes = b"") -> Array:
    """(N, 3) colours of 8 bits, and the opacities of the first ones, as a `Metadata.palette`."""
    palette = np.full((len(colors), 4), 255, np.uint16)
    palette[:, :3] = colors
    stated = np.frombuffer(opacities[: len(colors)], np.uint8)
    palette[: len(stated), 3] = stated
    return palette * np.uint16(257)


def grey_palette(bits: int, *, inverted: bool = False) -> Array:
    """The palette under which raw samples of fewer than 8 bits look as they did."""
    levels = fill_range(np.arange(2**bits, dtype=np.uint8), bits)[:: -1 if inverted else 1]
    return as_palette(np.repeat(levels[:, None], 3, axis=1))


def padded_palette(palette: Array, length: int) -> Array:
    """Exactly so many entries. A filter that adds values finds black beyond the palette's end."""
    padded = as_palette(np.zeros((length, 3), np.uint8))
    padded[: len(palette)] = palette[:length]
    return padded


def byte_palette(palette: Array, highest: int = 255) -> Array:
    """The palette in 8 bits, with at most 256 entries, and with one for the index `highest`."""
    length = min(max(len(palette), highest + 1), 256)
    return (padded_palette(palette, length) >> 8).astype(np.uint8)


def invert(samples: Array, count: int) -> Array:
    """White-is-zero to black-is-zero in the first `count` channels. Alpha keeps its sense."""
    grey = samples[..., :count]
    result = samples.copy()
    result[..., :count] = 1 - grey if samples.dtype.kind == "f" else ~grey
    return result


def cmyk_to_rgb(samples: Array, profile: bytes | None) -> Array:
    """Through the printer's profile to sRGB where there is one, else (1 − C)(1 − K) and so on."""
    rgb = _through_profile(samples[..., :4], profile) if profile else None
    if rgb is None:
        top = _top(samples.dtype)
        light = top - samples[..., :4].astype(np.float64)
        rgb = _store(light[..., :3] * light[..., 3:] / top, samples.dtype)
    return np.concatenate([rgb, samples[..., 4:]], axis=-1)


def ycbcr_to_rgb(
    samples: Array, luma: Sequence[float] | None, reference: Sequence[float] | None
) -> Array:
    """TIFF 6.0, section 21. `reference` holds the codes of black and white for each channel."""
    top = _top(samples.dtype)
    middle = (top + 1) / 2
    red, green, blue = luma or (0.299, 0.587, 0.114)
    codes = np.array(reference or (0, top, middle, top, middle, top)).reshape(3, 2)
    gain = np.array([top, middle - 1, middle - 1]) / (codes[:, 1] - codes[:, 0])
    y, cb, cr = np.moveaxis((samples[..., :3] - codes[:, 0]) * gain, -1, 0)
    r = y + cr * (2 - 2 * red)
    b = y + cb * (2 - 2 * blue)
    g = (y - red * r - blue * b) / green
    rgb = _store(np.stack([r, g, b], axis=-1), samples.dtype)
    return np.concatenate([rgb, samples[..., 3:]], axis=-1)


def straighten_alpha(samples: Array) -> Array:
    """Undo the multiplication of the colour by the last channel."""
    alpha = samples[..., -1:]
    scaled = samples[..., :-1] * np.float64(_top(samples.dtype))
    color = np.divide(scaled, alpha, out=np.zeros_like(scaled), where=alpha != 0)
    return np.concatenate([_store(color, samples.dtype), alpha], axis=-1)


def _through_profile(cmyk: Array, profile: bytes) -> Array | None:
    if cmyk.dtype != np.uint8 or profile[16:20] != b"CMYK":
        return None
    from PIL import Image, ImageCms

    width = cmyk.shape[-2]
    image = Image.frombytes("CMYK", (width, cmyk.size // (4 * width)), cmyk.tobytes())
    srgb = ImageCms.createProfile("sRGB")
    try:
        rgb = ImageCms.profileToProfile(image, io.BytesIO(profile), srgb, outputMode="RGB")
    except ImageCms.PyCMSError:
        return None
    return np.asarray(rgb).reshape(*cmyk.shape[:-1], 3)


def _top(dtype: np.dtype[Any]) -> float:
    return 1.0 if dtype.kind == "f" else float(np.iinfo(dtype).max)


def _store(values: Array, dtype: np.dtype[Any]) -> Array:
    if dtype.kind != "f":
        values = np.rint(values).clip(0, _top(dtype))
    return values.astype(dtype)
