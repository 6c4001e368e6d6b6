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


def numpy_gradient(image: Array, structure: Array) -> Array:
    """Valle and Valente (2016), eq. 36, about white, for a symmetric structure of radii.

    It takes every shortcut that NumPy allows: no angles, one product for each distinct radius, and
    colours gathered once, for the winner. It does not settle ties.
    """
    height, width = image.shape[:2]
    offsets = _offsets_from_white(image)
    radius = np.sqrt(np.einsum("ij,ij->j", offsets, offsets)).reshape(height, width)
    taps = np.argwhere(np.ones(structure.shape, bool))
    dy, dx = (taps - np.array(structure.shape) // 2).T
    rim = [(side // 2, side // 2) for side in structure.shape]
    ends = []
    for factors, beats, keep, outside in [
        (structure.ravel(), np.less, np.minimum, np.inf),
        (1 / structure.ravel(), np.greater, np.maximum, -np.inf),
    ]:
        padded = np.pad(radius, rim, constant_values=outside)
        scaled = {f: padded if f == 1 else padded * f for f in set(factors)}
        best = np.full(radius.shape, outside)
        winner = np.zeros(radius.shape, np.uint8)
        for tap, (y, x) in enumerate(taps):
            rival = scaled[factors[tap]][y : y + height, x : x + width]
            # Later taps have greater numbers, so a maximum records the winner without a branch.
            np.maximum(winner, beats(rival, best) * np.uint8(tap), out=winner)
            keep(best, rival, out=best)
        source = (dy * width + dx).take(winner.ravel()) + np.arange(radius.size)
        end = offsets.take(source, axis=1)
        end *= factors.take(winner.ravel())
        ends.append(end)
    gap = np.subtract(*ends, out=ends[0])
    return np.asarray(np.sqrt(np.einsum("ij,ij->j", gap, gap)), np.float32).reshape(height, width)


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
        "non-flat spherical gradient and boundaries, 2 MP",
        lambda: cm.boundaries(spherical(photo), workers=THREADS),
        "scikit-image canny, on one channel (one thread)",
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
