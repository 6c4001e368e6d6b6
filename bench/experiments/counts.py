"""What `remove_impulses` does to photon counts and spots, beside the usual cures for hot pixels."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import cv2
import numpy as np

import colormorph as cm

from .report import Report
from .runner import Runner

SIDE = 512


def spots(sigma: float, flux: float, rng: np.random.Generator) -> np.ndarray:
    """Gaussian spots 16 pixels apart, each a little off its pixel's centre."""
    grid = np.mgrid[8:SIDE:16, 8:SIDE:16].reshape(2, -1, 1)
    offsets = np.arange(SIDE) - grid - rng.uniform(-0.5, 0.5, grid.shape)
    rows, columns = np.exp(-(offsets**2) / (2 * sigma**2))
    return np.asarray(rows.T @ columns * flux / (2 * np.pi * sigma**2))


def clipped_to_median(image: np.ndarray) -> np.ndarray:
    """The median where a sample is 5 deviations from it. The peer is told that the gain is 1."""
    median = cv2.medianBlur(image, 3)
    far = cv2.absdiff(image, median) > 5 * np.sqrt(np.maximum(median, 1))
    return np.where(far, median, image)


FILTERS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "3 × 3 median": partial(cv2.medianBlur, ksize=3),
    "median beyond 5 deviations": clipped_to_median,
    "`remove_impulses`": cm.remove_impulses,
}
#: The ground, and the σ and flux of the spots on it, in photons.
SCENES = {
    "Mean 0.1": (0.1, 1, 0),
    "Mean 3": (3, 1, 0),
    "Mean 1,000": (1000, 1, 0),
    "Spots of σ = 0.7 and 5,000 photons, on 100": (100, 0.7, 5000),
    "Spots of σ = 1.5 and 50,000 photons, on 100": (100, 1.5, 50_000),
    "Spots of σ = 0.7 and 50 photons, on 0": (0, 0.7, 50),
    "Spots of σ = 0.7 and 10 photons, on 0": (0, 0.7, 10),
}


def _scores(ground: float, sigma: float, flux: float) -> list[str]:
    rng = np.random.default_rng(0)
    truth = ground + spots(sigma, flux, rng)
    clean, hot = rng.poisson(truth).astype(np.uint16), rng.random(truth.shape) < 0.002
    deviation = np.sqrt(np.maximum(truth, 0.1))
    faulty = np.rint(clean + 20 * deviation * hot).astype(np.uint16)
    under = float(ground if flux else 0)
    cells = []
    for apply in FILTERS.values():
        kept = (apply(clean) - under).sum() / (clean - under).sum()
        repaired = (np.abs(apply(faulty) - truth) < 8 * deviation)[hot].mean()
        cells.append(f"{kept:.1%} / {repaired:.0%}")
    return cells


def counts(_: Runner) -> Report:
    report = Report("Counts")
    report.table(
        "Poisson data: the signal that is kept where there are no impulses / the hot pixels that "
        "are repaired, when 0.2% of the pixels stand 20 deviations high.",
        ["Scene", *FILTERS],
        [[name, *_scores(*scene)] for name, scene in SCENES.items()],
    )
    return report
