"""Orders without arithmetic keys, against what a user would write with NumPy and OpenCV."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import cv2
import numpy as np
from skimage.color import rgb2lab

import colormorph as cm
from bench.harness import THREADS, Array, Data, Row, Timing

KERNEL = np.ones((15, 15), np.uint8)


def _distinct(image: Array) -> tuple[Array, Array]:
    """`np.unique` on colours packed into one number, or into one string of bytes for floats."""
    pixels = image.reshape(-1, 3)
    if image.dtype.kind == "f":
        packed, inverse = np.unique(pixels.view(f"V{3 * image.itemsize}"), return_inverse=True)
        return packed.view(image.dtype).reshape(-1, 3), inverse
    bits = 8 * image.itemsize
    r, g, b = (pixels[:, k].astype(f"u{4 * image.itemsize}") for k in range(3))
    packed, inverse = np.unique(r << 2 * bits | g << bits | b, return_inverse=True)
    return np.stack([packed >> 2 * bits, packed >> bits, packed], axis=1).astype(
        image.dtype
    ), inverse


def recipe(image: Array) -> Array:
    """Erodes by the distance to red in Lab: unique, lexsort, OpenCV on the ranks, a look-up."""
    colors, inverse = _distinct(image)
    lab = rgb2lab(colors.astype(np.float64) if image.dtype.kind == "f" else colors)
    far = ((lab - rgb2lab(np.array([1.0, 0, 0]))) ** 2).sum(axis=1)
    sequence = np.lexsort((lab[:, 2], lab[:, 1], lab[:, 0], -far))
    ranks = np.empty(len(colors), np.float32)  # Exact below 2**24 colours.
    ranks[sequence] = np.arange(len(colors))
    eroded = cv2.erode(ranks[inverse].reshape(image.shape[:2]), KERNEL)
    result: Array = np.take(colors[sequence], eroded.astype(np.intp), axis=0)
    return result


def _agree(ours: Array, theirs: Array) -> bool:
    """The two Lab conversions differ by up to 0.01, so near ties may fall either way."""
    differ = (ours != theirs).any(axis=-1)
    red = rgb2lab(np.array([1.0, 0, 0]))
    a, b = (np.linalg.norm(rgb2lab(x[differ]) - red, axis=-1) for x in (ours, theirs))
    return bool(differ.mean() < 0.01 and np.abs(a - b).max(initial=0) < 0.02)


def rows(data: Data) -> Iterator[Row]:
    noise = np.random.default_rng(0).random(data.photo.shape)
    order = cm.orders.Distance("red", space="lab")
    for label, image, times in [
        ("12 MP, uint8", data.mosaic, 25),
        ("2 MP, uint16, colours all distinct", ((data.photo + noise) * 256).astype(np.uint16), 4),
        ("2 MP, float32, colours all distinct", ((data.photo + noise) / 256).astype(np.float32), 4),
    ]:
        yield Timing(
            f"erosion, Lab Distance, square 15, {label}",
            partial(cm.erosion, image, KERNEL, order=order, workers=THREADS),
            "NumPy and OpenCV",
            partial(recipe, image),
            _agree,
            1 / times,
            faster=True,
        )
