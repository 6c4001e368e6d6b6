"""Erosions and their filters on the arrays that people hold: tiles, floats, bands, channels first,
views, scenes with a collar of no-data, and border modes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import cv2
import numpy as np
from scipy import ndimage

import colormorph as cm
from bench.harness import THREADS, Array, Data, Row, Timing
from bench.suites.domains import _scene
from bench.suites.flat import FOOTPRINTS, opencv, versus_opencv
from colormorph.orders import Distance, Order, PrincipalComponents

CORNER = np.s_[:120, :120]
INSIDE = np.s_[:100, :100]
LAB = Distance("red", "lab")


def _equals_ranks(image: Array, shape: str, order: Order | None, ours: Array, _: object) -> bool:
    """Against OpenCV on the ranks of a corner, which come from a sort and not from these keys."""
    ranked = cm.rank(image[CORNER], order=order, channel_axis=-1)
    eroded = opencv("erosion", ranked.ranks.astype(np.float32), FOOTPRINTS[shape])
    return np.array_equal(ours[INSIDE], ranked.restore(eroded)[INSIDE])


def _by_ranks(
    label: str, image: Array, shape: str, order: Order | None, target: float | None
) -> Timing:
    footprint = FOOTPRINTS[shape]
    return replace(
        versus_opencv(label, image, shape, target=target),
        ours=partial(cm.erosion, image, footprint, order=order, channel_axis=-1, workers=THREADS),
        check=partial(_equals_ranks, image, shape, order),
    )


def _formats(data: Data) -> Iterator[Row]:
    photo, mosaic = data.photo, data.mosaic
    tile = photo[500:756, 800:1056].copy()
    yield versus_opencv("256 × 256", tile, "square 3", target=1.5)
    yield _by_ranks("256 × 256, Lab Distance", tile, "disk 7", LAB, 2.5)
    yield _by_ranks("12 MP, Lab Distance", mosaic, "disk 7", LAB, 1.2)
    yield _by_ranks("12 MP, Lab Distance", mosaic, "square 15", LAB, 2.5)
    reals = photo / np.float32(255)
    yield versus_opencv("2 MP float32", reals, "square 3", target=2)
    yield versus_opencv("2 MP float32", reals, "square 15", target=1.5)
    bands = np.dstack([photo, photo[::-1], photo[:, ::-1, :2]]) * np.uint16(257)
    yield _by_ranks("2 MP of 8 uint16 bands", bands, "square 3", None, 2.5)
    yield _by_ranks("2 MP of 8 uint16 bands", bands, "disk 7", None, 1)
    more = np.dstack([bands, bands[::-1, ::-1, :5]])
    yield _by_ranks("2 MP of 13 uint16 bands", more, "square 3", None, None)
    yield _by_ranks("2 MP of 7 uint8 bands", more[..., :7].astype(np.uint8), "square 3", None, None)
    yield versus_opencv("2 MP float64", photo / 255, "square 3")
    views = {"rgba[..., :3]": np.dstack([photo, photo[..., 0]])[..., :3]}
    views |= {"bgr[..., ::-1]": photo[..., ::-1], "rot90": np.rot90(photo)}
    for label, view in views.items():
        yield versus_opencv(f"2 MP as the view {label}", view, "square 3")
    planes = np.ascontiguousarray(np.moveaxis(mosaic, -1, 0))
    yield Timing(
        "erosion, 12 MP channels first, square 3",
        partial(cm.erosion, planes, 3, channel_axis=0, workers=THREADS),
        "OpenCV, plane by plane",
        lambda: [cv2.erode(plane, np.ones((3, 3), np.uint8)) for plane in planes],
        lambda ours, _: np.array_equal(np.moveaxis(ours, 0, -1), cm.erosion(mosaic)),
        1.2,
    )


def _domains(data: Data) -> Iterator[Row]:
    valid = _scene(data.mosaic.shape)
    scene = np.maximum(data.mosaic, 1) * valid[..., None]
    middle = np.s_[1000:2000, 1000:3000]
    for name, shape in [("erosion", "square 3"), ("opening", "disk 7")]:
        plain = partial(getattr(cm, name), scene, FOOTPRINTS[shape], workers=THREADS)
        for keyword, value in [("valid", valid), ("nodata", 0)]:
            yield Timing(
                f"{name}, {shape}, a collar by {keyword}=",
                partial(plain, **{keyword: value}),
                "itself without",
                plain,
                lambda ours, other: (
                    np.array_equal(ours[middle], other[middle])
                    and np.array_equal(ours.all(axis=-1), valid)
                ),
                1.5,
            )
    # A line is not symmetric about the axes, so the mode changes its result.
    line = cm.footprints.line(15, 45)
    ranked = cm.rank(data.mosaic[CORNER])
    for name, shape, footprint in [
        ("erosion", "square 3", FOOTPRINTS["square 3"]),
        ("opening", "diagonal line 15", line),
    ]:
        plain = partial(getattr(cm, name), data.mosaic, footprint, workers=THREADS)
        expected = getattr(ndimage, f"grey_{name}")(ranked.ranks, footprint=footprint)
        yield Timing(
            f"{name}, {shape}, mode reflect",
            partial(plain, mode="reflect"),
            "itself without",
            plain,
            lambda ours, _, e=expected: np.array_equal(ours[INSIDE], ranked.restore(e)[INSIDE]),  # type: ignore[misc]
            1.3,
        )


def _principal_axes(cube: Array) -> Array:
    axes: Array = np.linalg.eigh(np.cov(cube.reshape(-1, cube.shape[-1]).T))[1].T[::-1]
    return axes


def _filters(data: Data) -> Iterator[Row]:
    square = data.photo[:1000, :1000].copy()
    narrow = square.reshape(-1, 3)[:999_999].reshape(-1, 3, 3)
    smooth = partial(cm.alternating_sequential_filter, radius=2, workers=THREADS)
    yield Timing(
        "alternating filter, 1 MP as N × 3",
        partial(smooth, narrow),
        "itself on a photograph",
        partial(smooth, square),
        lambda ours, _: np.array_equal(ours[:80], smooth(narrow[:100])[:80]),
        4,
    )
    cube = np.load(data.folder / "indian-pines/indian-pines.npz")["cube"]
    yield Timing(
        "PrincipalComponents.fit, 200 bands",
        partial(PrincipalComponents().fit, cube, channel_axis=-1, workers=THREADS),
        "NumPy's cov and eigh",
        partial(_principal_axes, cube),
        lambda ours, axes: np.allclose(np.abs(np.sum(ours.axes * axes, axis=1)[:20]), 1),
    )
    settle = partial(cm.toggle_contrast, iterations=None, workers=THREADS)
    yield Timing(
        "toggle_contrast until stable, 2.16 MP",
        partial(settle, data.photo),
        "itself on 0.216 MP",
        partial(settle, data.photo[400:780, 600:1169]),
        lambda ours, _: (cm.toggle_contrast(ours) != ours).mean() < 0.001,  # A few pixels cycle.
    )


def rows(data: Data) -> Iterator[Row]:
    yield from _formats(data)
    yield from _domains(data)
    yield from _filters(data)
