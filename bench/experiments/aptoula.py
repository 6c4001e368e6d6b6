"""Aptoula and Lefèvre (2008), section 5.1: Gaussian noise and the OCCO filter."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

import colormorph as cm

from .dataset import Noise, Photo
from .report import Report, bars
from .runner import Runner

PUBLISHED = {
    "Luminance": 565.63,
    "Lexico": 565.59,
    "AmodLex": 568.65,
    "QuantLex": 564.19,
    "MarkerLex": 651.47,
}
SPACES = ("hsl", "lsh")


def paper_order(name: str, space: str = "hsl") -> Any:
    """Return one of the paper's five orders, which compare lightness and saturation only."""
    return {
        "Luminance": cm.orders.Lexicographic(space, priority="L"),
        "Lexico": cm.orders.Lexicographic(space, priority="LS"),
        "AmodLex": cm.orders.AlphaModulus(10, space=space, priority="LS"),
        "QuantLex": cm.orders.Quantized(10, space=space, priority="LS"),
        "MarkerLex": cm.orders.Marker(space=space, priority="LS"),
    }[name]


@lru_cache(maxsize=1)
def _noisy(photo: Photo) -> list[np.ndarray]:
    return [Noise(sigma=32).add_to(photo, clip=clip) for clip in (True, False)]


def occo_error(photo: Photo, setting: tuple[str, str]) -> list[float]:
    """Filter the clipped image; return 1000 RNMSE against the clipped and the unclipped noise."""
    filtered = cm.occo(_noisy(photo)[0], 3, order=paper_order(*setting))
    return [1000 * cm.metrics.rnmse(photo.image, noisy, filtered) for noisy in _noisy(photo)]


def occo(runner: Runner) -> Report:
    photos = runner.photos("val")
    settings = [(name, space) for name in PUBLISHED for space in SPACES]
    errors = runner.grid("OCCO", occo_error, photos, settings)
    columns = {"Published": list(PUBLISHED.values())}
    for space in SPACES:
        for i, reading in enumerate(("clipped", "unclipped")):
            means = [np.mean(errors[name, space], axis=0)[i] for name in PUBLISHED]
            columns[f"{space.upper()}, {reading}"] = means

    report = Report("Aptoula and Lefèvre, Table 2")
    report.table(
        f"1000 × RNMSE of a 3 × 3 OCCO on Gaussian noise (σ = 32), {len(photos)} `val` images.",
        ["Order", *columns],
        [[name, *(f"{c[i]:.1f}" for c in columns.values())] for i, name in enumerate(PUBLISHED)],
    )
    bars(report.panels(1, 1)[0], "1000 × RNMSE (lower is better)", list(PUBLISHED), columns)
    return report
