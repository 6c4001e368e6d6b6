"""What a format can hold, and what must be said when an image is fitted to it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from colormorph._arguments.array import Array
from colormorph.io._model import _samples
from colormorph.io._model._picture import Picture


@dataclass(frozen=True)
class Capacity:
    """None stands for no limit."""

    dtypes: tuple[str, ...] | None = None
    channels: tuple[int, ...] | None = None
    frame_axes: int | None = None
    side: int | None = None
    colors: int | None = None
    #: Whether other types are mapped onto `dtypes` instead of being refused.
    scales: bool = False
    lossy: bool = False
    grey: bool = True
    repeats: bool = True


def obstacle(capacity: Capacity, picture: Picture) -> str | None:
    """What the picture has that the format cannot hold, if anything."""
    pixels, channels = picture.pixels, picture.channels
    if capacity.channels is not None and channels not in capacity.channels:
        return "an alpha channel" if channels in (2, 4) else f"{channels} channels"
    if capacity.dtypes is not None and pixels.dtype.name not in (*capacity.dtypes, "bool"):
        if not capacity.scales:
            return "16 bits" if pixels.dtype.name == "uint16" else f"{pixels.dtype.name} values"
        if not np.isfinite(pixels).all():
            return "NaN or infinity"
    stacked = [length for length in picture.frame_shape if length > 1]
    if capacity.frame_axes is not None and len(stacked) > capacity.frame_axes:
        return f"{' x '.join(map(str, stacked))} pages"
    if capacity.side is not None and max(picture.size) > capacity.side:
        return f"more than {capacity.side:,} pixels a side"
    if capacity.colors is not None and pixels.dtype != np.bool_:
        if channels in (2, 4) and not np.isin(pixels[..., -1], (0, 255)).all():
            return "partial transparency"
        count = max(_count_visible_colors(frame) for frame in picture.frames)
        if count > capacity.colors:
            return f"{count:,} colours"
    return None


def fit(capacity: Capacity, name: str, picture: Picture) -> tuple[Picture, list[str]]:
    """The picture as the format stores it, and a note for each way in which that differs."""
    pixels, metadata, notes = picture.pixels, picture.metadata, []
    pixels = pixels.astype(pixels.dtype.newbyteorder("="), copy=False)
    if pixels.dtype == np.bool_:
        pixels = _samples.fill_range(pixels, 1)
    if capacity.dtypes is not None and pixels.dtype.name not in capacity.dtypes:
        has_alpha = metadata.alpha and picture.has_alpha
        pixels, rule = _scale_with_alpha(pixels) if has_alpha else _scale(pixels)
        metadata = replace(metadata, comment=rule, palette=None)
        notes.append(f"{name} holds no {picture.pixels.dtype.name}, so {rule}; .tif is exact")
    picture = replace(picture, pixels=pixels, metadata=metadata)
    if capacity.lossy:
        notes.append(f"{name} is lossy and adds colours; .png and .tif keep the result exact")
    if capacity.channels and picture.channels in (2, 4) and metadata.alpha is False:
        notes.append(
            f"{name} takes the last of these bands for opacity; .tif keeps them all as data"
        )
    if not capacity.grey and picture.channels in ((1, 2) if capacity.colors is None else (2,)):
        notes.append(f"{name} stores this grey image as RGB")
    if not capacity.repeats and any(map(np.array_equal, picture.frames, picture.frames[1:])):
        notes.append(f"{name} joins equal frames into one longer frame; .png and .tif keep them")
    if capacity.colors is not None and picture.channels in (2, 4):
        hidden = pixels[pixels[..., -1] == 0]
        if (hidden != hidden[:1]).any():
            notes.append(f"{name} gives all transparent pixels of a frame the same colour")
    return picture, notes


def _count_visible_colors(frame: Array) -> int:
    packed = np.zeros((*frame.shape[:2], 4), np.uint8)
    packed[..., : frame.shape[-1]] = frame
    if frame.shape[-1] in (2, 4):
        packed[frame[..., -1] == 0] = 0
    return len(np.unique(packed.view(np.uint32)))


def _scale_with_alpha(pixels: Array) -> tuple[Array, str]:
    """As `_scale`, but what was opaque stays opaque, and what was transparent stays so."""
    colors, rule = _scale(pixels[..., :-1])
    alpha, top = pixels[..., -1:].astype(np.float64), np.iinfo(colors.dtype).max
    most = alpha.max()
    opaque = 1 if pixels.dtype.kind == "f" and most <= 1 else 255 if most <= 255 else 65535
    stored = np.rint((alpha / opaque).clip(0, 1) * top).astype(colors.dtype)
    return np.concatenate([colors, stored], axis=-1), rule


def _scale(pixels: Array) -> tuple[Array, str]:
    """Map any finite numbers onto 8 or 16 bits, and say how to get them back."""
    low, high = float(pixels.min()), float(pixels.max())
    if pixels.dtype.kind != "f" and low >= 0 and high <= 65535:
        bits = 8 if high <= 255 else 16
        return pixels.astype(f"uint{bits}"), f"the values are stored unscaled in {bits} bits"
    if low < 0:  # Zero is mid-grey, so that the sign can be seen.
        offset, step = 32768, max(-low, high) / 32767
        if pixels.dtype.kind != "f" and step <= 1:
            step = 2.0 ** math.ceil(math.log2(step))  # A power of two keeps integers exact.
        rule = f"value = (stored - {offset}) * {step:.9g}"
    else:
        offset, step = 0, max(high, 1) / 65535
        rule = f"value = stored * {max(high, 1):.9g} / 65535"
    stored = np.rint(pixels.astype(np.float64) / step + offset).astype(np.uint16)
    return stored, f"the values are scaled to 16 bits: {rule}"
