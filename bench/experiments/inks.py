"""Marks where a measurement is at stake: clean photographs, and ink over print and tissue."""

from __future__ import annotations

from pathlib import Path

import cv2
import numpy as np

import colormorph as cm

from . import damage
from .dataset import Photo, read_rgb
from .report import Report
from .runner import Runner

WIDTHS = (3, 5, 9, 15)
#: The ground, the name, what the ink lets through of white, and the stroke's thickness.
STROKES: dict[str, tuple[str, str, damage.Color, int]] = {
    "Yellow highlighter over print": ("page", "yellow", (255, 240, 90), 16),
    "A thin red line over print": ("page", "red", (230, 70, 80), 4),
    "Green pen over tissue": ("slide", "green", (40, 150, 110), 16),
}


def printed_page() -> np.ndarray:
    page = np.full((200, 420, 3), (244, 242, 236), np.uint8)
    for y in range(18, 200, 22):
        text = "The quick brown fox jumps over the lazy dog 0123"
        cv2.putText(page, text, (6, y), cv2.FONT_HERSHEY_SIMPLEX, 0.5, (25, 25, 28), 1, cv2.LINE_AA)
    return page


def with_ink(image: np.ndarray, ink: damage.Color, thickness: int) -> tuple[np.ndarray, np.ndarray]:
    """Multiply the image by a stroke whose amount of ink varies by 15%, and say where it lies."""
    stroke = np.zeros(image.shape[:2], np.uint8)
    cv2.line(stroke, (25, 55), (390, 125), 255, thickness, cv2.LINE_AA)
    uneven = cv2.GaussianBlur(np.random.default_rng(0).normal(size=stroke.shape), (0, 0), 6)
    amount = cv2.GaussianBlur(stroke / 255, (0, 0), 0.7) * (1 + 0.15 * uneven / uneven.std())
    inked = image * (np.array(ink) / 255) ** amount[..., None]
    return np.rint(inked).astype(np.uint8), stroke > 0


def scanned(image: np.ndarray) -> np.ndarray:
    """With noise of σ = 3, as a JPEG file of quality 85."""
    noisy = np.rint(image + np.random.default_rng(1).normal(0, 3, image.shape)).clip(0, 255)
    _, file = cv2.imencode(
        ".jpg", noisy[..., ::-1].astype(np.uint8), [cv2.IMWRITE_JPEG_QUALITY, 85]
    )
    return np.asarray(cv2.imdecode(file, cv2.IMREAD_COLOR))[..., ::-1]


def masked_share(photo: Photo, setting: tuple[str, int]) -> list[float]:
    return [100 * cm.find_marks(photo.image, *setting).mean()]


def ink_left(data: Path, name: str) -> list[float]:
    ground, color, ink, thickness = STROKES[name]
    slide = read_rgb(data / "pen/pen_red.png")[420:620, 250:670]
    clean = printed_page() if ground == "page" else slide
    inked, stroke = with_ink(clean, ink, thickness)
    return [
        cv2.PSNR(cm.remove_marks(image, color, thickness + 6, method=method)[stroke], clean[stroke])
        for image in (inked, scanned(inked))
        for method in ("copy", "unmix")
    ]


def inks(runner: Runner) -> Report:
    photos = runner.photos("val", quick=1)
    words = ("dark", "bright")
    shares = runner.grid("Clean", masked_share, photos, [(w, n) for w in words for n in WIDTHS])
    report = Report("Marks and measurements")
    report.table(
        f"The mean share of {len(photos)} clean `val` photographs that `find_marks` masks.",
        ["Colour", *(f"Width {width}" for width in WIDTHS)],
        [[word, *(f"{np.mean(shares[word, n]):.1f}%" for n in WIDTHS)] for word in words],
    )
    scores = runner.map("Ink", ink_left, [(runner.data, name) for name in STROKES])
    report.table(
        "PSNR in dB under a drawn stroke. A scan has noise of σ = 3, and is a JPEG of quality 85.",
        ["Ink", "`copy`", "`unmix`", "`copy`, scan", "`unmix`, scan"],
        [[name, *(f"{v:.1f}" for v in row)] for name, row in zip(STROKES, scores, strict=True)],
    )
    return report
