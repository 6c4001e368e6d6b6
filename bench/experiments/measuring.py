"""What the fill and the background do to a measurement: heights, and signals in noise."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import tifffile
from skimage.restoration import inpaint_biharmonic

import colormorph as cm

from .dataset import DataError
from .report import Report
from .runner import Runner

VOID_RADII = (4, 8, 16, 32)
PHOTONS = (0.1, 1, 10, 1000)


def disks(side: int, radius: float, spacing: int) -> np.ndarray:
    return np.asarray(np.hypot(*(np.indices((side, side)) % spacing - spacing // 2)) <= radius)


def void_errors(data: Path, radius: int) -> list[float]:
    path = data / "land/srtm.tif"
    if not path.is_file():
        raise DataError(f"the heights {path} are missing")
    heights = tifffile.imread(path).astype(np.float32)[40:400, 40:400]
    voids = disks(360, radius, 90 if radius > 16 else 60)
    given = heights * ~voids
    filled = cm.fill(given, voids, method="smooth"), inpaint_biharmonic(given, voids)
    return [float(np.abs(each - heights)[voids].mean()) for each in filled]


def signal_bias(photons: float, radius: int) -> float:
    """How much too high spots read, in deviations of the ground's noise."""
    spots, deviation = disks(360, 0.6 * radius, 4 * radius), photons**0.5
    counts = np.random.default_rng(0).poisson(photons + max(3 * deviation, 2) * spots)
    ground = cm.estimate_background(counts.astype(np.float32), radius)
    return float((photons - ground[spots].mean()) / deviation)


def measuring(runner: Runner) -> Report:
    radii = VOID_RADII[: 1 if runner.quick else None]
    errors = runner.map("Voids", void_errors, [(runner.data, radius) for radius in radii])
    report = Report("Measuring")
    report.table(
        "Round voids in the SRTM heights of Zion National Park: the mean error in metres.",
        ["Radius", '`fill`, `method="smooth"`', "scikit-image's `inpaint_biharmonic`"],
        [[str(r), *(f"{e:.1f}" for e in pair)] for r, pair in zip(radii, errors, strict=True)],
    )
    biases = runner.map("Counts", signal_bias, [(photons, 15) for photons in PHOTONS])
    report.table(
        "Spots on Poisson noise after `correct_background`, radius 15: their bias in deviations.",
        ["Photons in a pixel of ground", "Bias"],
        [[str(photons), f"{bias:+.2f}"] for photons, bias in zip(PHOTONS, biases, strict=True)],
    )
    return report
