"""The jobs that mend a picture: against an OpenCV recipe, the vector median and DIPlib."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import cv2
import diplib
import numpy as np
from skimage.restoration import inpaint_biharmonic

import colormorph as cm
from bench.experiments import damage, inks
from bench.harness import THREADS, Array, Data, Memory, Row, Timing


def rows(data: Data) -> Iterator[Row]:
    photo, rng = data.photo, np.random.default_rng(0)
    pixels = photo.shape[0] * photo.shape[1]

    def no_worse(ours: Array, peer: Array) -> bool:
        return cv2.PSNR(ours, photo) >= cv2.PSNR(peer, photo)

    red = damage.INKS["red"]
    for count in (40, 560):  # As many specks as a small photograph gets, and as dense.
        dirty, _ = damage.with_specks(photo, red, count, rng)
        for method in ("copy", "smooth"):
            remove = partial(cm.remove_marks, dirty, red, damage.WIDTH, workers=THREADS)
            yield Timing(
                f"remove_marks, {method}, {count} specks, 2 MP",
                partial(remove, method=method),
                "the OpenCV recipe",
                partial(damage.recipe, dirty, red),
                no_worse,
                target=1,
            )
    page = np.tile(inks.printed_page(), (6, 4, 1))
    inked = np.tile(inks.with_ink(inks.printed_page(), red, 4)[0], (6, 4, 1))
    yield Timing(
        "remove_marks, unmix, lines over print, 2 MP",
        partial(cm.remove_marks, inked, red, damage.WIDTH, method="unmix", workers=THREADS),
        "the OpenCV recipe",
        partial(damage.recipe, inked, red),
        lambda ours, peer: cv2.PSNR(ours, page) >= cv2.PSNR(peer, page),
        target=1,
    )
    yield Memory("remove_marks, 2 MP, memory", remove, pixels)

    for name, where in {
        "strokes over 10%": np.indices(photo.shape[:2]).sum(0) % 100 < 10,
        "one hole of 400 × 400": np.pad(np.ones((400, 400), bool), [(400, 400), (700, 700)]),
    }.items():
        yield Timing(
            f"fill, {name}, 2 MP",
            partial(cm.fill, photo, where, method="smooth", workers=THREADS),
            "OpenCV inpaint (Telea)",
            partial(cv2.inpaint, photo, where.view(np.uint8), 3, cv2.INPAINT_TELEA),
            lambda ours, peer: cv2.PSNR(ours, photo) > cv2.PSNR(peer, photo) - 1,
        )

    y, x = np.indices((360, 360))
    heights = 100 * np.sin(y / 11 + np.cos(x / 17)) + 60 * np.sin(x / 7)
    voids = np.hypot(y % 60 - 30, x % 60 - 30) <= 16
    yield Timing(
        "fill, voids of radius 16 in heights",
        partial(cm.fill, heights, voids, method="smooth", workers=THREADS),
        "scikit-image inpaint_biharmonic",
        partial(inpaint_biharmonic, heights, voids),
        lambda ours, peer: np.abs(ours - peer)[voids].mean() < 0.15 * heights.std(),
        target=0.1,
    )

    noisy = cm.noise.impulse(photo, 0.1, rng=rng)
    repair = partial(cm.remove_impulses, noisy, workers=THREADS)
    median = partial(cm.vector_median, noisy, workers=THREADS)
    yield Timing("remove_impulses, 2 MP", repair, "vector_median", median, no_worse, target=3)
    yield Memory("remove_impulses, 2 MP, memory", repair, pixels)
    counts = rng.poisson(photo / 8).astype(np.uint16)
    yield Timing(
        "remove_impulses, photon counts, 2 MP",
        partial(cm.remove_impulses, counts, workers=THREADS),
        "vector_median",
        partial(cm.vector_median, counts, workers=THREADS),
        lambda ours, _: abs(ours.sum() / counts.sum() - 1) < 0.01,
    )

    grey = cv2.cvtColor(photo, cv2.COLOR_RGB2GRAY)
    for radius in (1, 3, 10, 50, 200):
        ground = partial(cm.estimate_background, grey, radius)
        yield Timing(
            f"correct_background {radius}, grey, 2 MP",
            partial(cm.correct_background, grey, radius, workers=THREADS),
            "DIPlib's parabolic opening",
            # The paraboloid that fits a ball of this radius, if a level is as long as a pixel.
            partial(diplib.Opening, grey, diplib.SE((2 * radius) ** 0.5, "parabolic")),
            lambda ours, _, ground=ground: (
                cv2.absdiff(ours, cv2.subtract(grey, ground())).max() <= 1
            ),
            target=0.5,
        )
