"""Non-flat operators, against NumPy where no library has them, and contours."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import ndimage
from skimage.feature import canny

import colormorph as cm
from bench.harness import THREADS, Array, Data, Memory, Row, Timing

_XYZ = np.array(
    [[0.412453, 0.357580, 0.180423], [0.212671, 0.715160, 0.072169], [0.019334, 0.119193, 0.950227]]
)
_LAB = np.array([[0, 116, 0], [500, -500, 0], [0, 200, -200]], float)


def _offsets_from_white(image: Array) -> Array:
    """Lab less white, as three rows; the transfer curve is a table."""
    codes = np.arange(256) / 255
    light = np.where(codes > 0.04045, ((codes + 0.055) / 1.055) ** 2.4, codes / 12.92)
    xyz = (_XYZ / _XYZ.sum(axis=1, keepdims=True)) @ light.take(image.reshape(-1, 3).T)
    f = np.cbrt(xyz)
    dark = xyz <= 216 / 24389
    f[dark] = xyz[dark] * (841 / 108) + 4 / 29
    f -= 1
    offsets: Array = _LAB @ f
    return offsets


def _extremum(offsets: Array, radius: Array, colors: Array, factors: Array, sign: int) -> Array:
    """The scaled offset that is nearest to white (`sign` is 1) or farthest (−1), by eq. 25."""
    height, width = radius.shape
    rim = [(side // 2, side // 2) for side in factors.shape]
    windows = [np.s_[y : y + height, x : x + width] for y, x in np.ndindex(factors.shape)]
    moves = (np.argwhere(factors) - np.array(factors.shape) // 2) @ (width, 1)
    factors = factors.ravel()
    padded = np.pad(radius, rim, constant_values=sign * np.inf)
    scaled = {f: padded if f == 1 else padded * f for f in set(factors)}
    rivals = [scaled[f][window] for f, window in zip(factors, windows, strict=True)]
    beats, keep = (np.less, np.minimum) if sign > 0 else (np.greater, np.maximum)
    best = rivals[0].copy()
    winner = np.zeros(radius.shape, np.uint8)
    for tap, rival in enumerate(rivals[1:], 1):
        # Later taps have greater numbers, so a maximum records the winner without a branch.
        np.maximum(winner, beats(rival, best) * np.uint8(tap), out=winner)
        keep(best, rival, out=best)
    source = moves.take(winner.ravel()) + np.arange(radius.size)
    result: Array = offsets.take(source, axis=1)
    result *= factors.take(winner.ravel())

    # Angles are needed only where different colours tie in radius.
    chosen, around = colors.take(source).reshape(radius.shape), np.pad(colors, rim)
    tied = np.zeros(radius.shape, bool)
    for rival, window in zip(rivals, windows, strict=True):
        tied |= (rival == best) & (around[window] != chosen)
    y, x = np.nonzero(tied)
    at = y * width + x
    d = offsets.take(at + moves[:, None], axis=1, mode="clip") * factors[:, None]
    elevation, azimuth = np.arctan2(d[0], np.hypot(d[1], d[2])), np.arctan2(d[2], d[1])
    nearness = -np.array([rival[y, x] for rival in rivals])
    ranking = np.lexsort((azimuth, abs(azimuth), elevation, abs(elevation), nearness), axis=0)
    result[:, at] = d[:, ranking[-1 if sign > 0 else 0], np.arange(at.size)]
    return result


def numpy_gradient(image: Array, structure: Array) -> Array:
    """Valle and Valente (2016), eq. 36, about white, for 8-bit RGB and symmetric radii.

    It takes every shortcut that NumPy allows: one product for each distinct radius, colours
    gathered once, for the winner, and no trigonometry but for ties.
    """
    offsets = _offsets_from_white(image)
    radius = np.sqrt(np.einsum("ij,ij->j", offsets, offsets)).reshape(image.shape[:2])
    colors = (image[..., 0].astype(np.uint32) << 8 | image[..., 1]) << 8 | image[..., 2]
    gap = _extremum(offsets, radius, colors, structure, 1)
    gap -= _extremum(offsets, radius, colors, 1 / structure, -1)
    return np.asarray(np.sqrt(np.einsum("ij,ij->j", gap, gap)), np.float32).reshape(radius.shape)


def _near_each_other(ours: Array, peer: Array) -> bool:
    """Whether most pixels of each map of contours lie within two of the other's."""
    near = [cm.dilation(a, 5)[b].mean() for a, b in [(ours, peer), (peer, ours)]]
    return bool(min(near) > 0.5)


def rows(data: Data) -> Iterator[Row]:
    photo = data.photo
    ring = np.full((3, 3), 1.2)
    ring[1, 1] = 1
    spherical = partial(
        cm.gradient, structure=ring, order=cm.orders.Spherical("white"), workers=THREADS
    )
    yield Timing(
        "non-flat spherical gradient, 3 × 3, 2 MP",
        partial(spherical, photo),
        "NumPy",
        partial(numpy_gradient, photo, ring),
        partial(np.allclose, atol=1e-4),
        target=1 / 15,
        faster=True,
    )

    grey = np.ascontiguousarray(photo[..., 1], np.float64)
    for radius in (1, 5):
        y, x = np.ogrid[-radius : radius + 1, -radius : radius + 1]
        paraboloid = -0.5 * (y * y + x * x)
        yield Timing(
            f"grey erosion by a paraboloid of radius {radius}, 2 MP float64",
            partial(cm.erosion, grey, structure=paraboloid, workers=THREADS),
            "SciPy grey_erosion (one thread)",
            partial(ndimage.grey_erosion, grey, structure=paraboloid, mode="constant", cval=np.inf),
            np.array_equal,
            faster=True,
        )

    yield Timing(
        "grey gradient and boundaries, 2 MP float64",
        lambda: cm.boundaries(cm.gradient(grey, workers=THREADS), workers=THREADS),
        "scikit-image canny (one thread)",
        partial(canny, grey / 255),
        _near_each_other,
        faster=True,
    )

    mosaic = data.mosaic
    pixels = mosaic.shape[0] * mosaic.shape[1]
    yield Memory("non-flat spherical gradient, 12 MP", partial(spherical, mosaic), pixels, 0.5)
    yield Memory(
        "non-flat De Witte opening, 12 MP",
        partial(
            cm.opening, mosaic, structure=125 - 25 * ring, order=cm.orders.Witte(), workers=THREADS
        ),
        pixels,
        0.5,
    )
    yield Memory(
        "boundaries, 12 MP", partial(cm.boundaries, spherical(mosaic), workers=THREADS), pixels
    )
