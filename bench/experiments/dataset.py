"""The Berkeley photographs, their human boundaries, and the noise that is added to them."""

from __future__ import annotations

import zlib
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
from PIL import Image
from scipy.io import loadmat

import colormorph as cm

_QUICK_WINDOW = np.s_[100:220, 100:260]


class DataError(Exception):
    """The data on disk is missing or is not laid out as expected."""


def read_rgb(path: Path) -> np.ndarray:
    try:
        with Image.open(path) as picture:
            return np.asarray(picture.convert("RGB"))
    except OSError as error:
        raise DataError(f"cannot read the image {path}: {error}") from error


@dataclass(frozen=True)
class Photo:
    """One photograph of the Berkeley Segmentation Dataset, read when asked for."""

    path: Path
    cropped: bool = False

    def __str__(self) -> str:
        return f"{self.path.parent.name}/{self.path.stem}"

    @property
    def truth_path(self) -> Path:
        return self.path.parents[2] / "groundTruth" / f"{self}.mat"

    @property
    def image(self) -> np.ndarray:
        return _load(self)[0]

    @property
    def truths(self) -> list[np.ndarray]:
        return _load(self)[1]


@lru_cache(maxsize=1)
def _load(photo: Photo) -> tuple[np.ndarray, list[np.ndarray]]:
    window = _QUICK_WINDOW if photo.cropped else np.s_[:, :]
    subjects = loadmat(photo.truth_path)["groundTruth"][0]
    truths = [subject["Boundaries"][0, 0][window].astype(bool) for subject in subjects]
    return read_rgb(photo.path)[window], truths


def find_photos(data: Path, split: str, count: int | None, cropped: bool) -> list[Photo]:
    """Return `count` photographs, evenly spaced by name because neighbours share a subject."""
    folder = data / "bsds" / "images" / split
    photos = [Photo(path, cropped) for path in sorted(folder.glob("*.jpg"))]
    if not photos:
        raise DataError(f"no photographs in {folder}: --data must name the folder that holds bsds/")
    for photo in photos:
        if not photo.truth_path.is_file():
            raise DataError(f"the ground truth {photo.truth_path} is missing")
    count = min(count or len(photos), len(photos))
    return [photos[i * len(photos) // count] for i in range(count)]


@dataclass(frozen=True)
class Noise:
    """Gaussian noise and then impulses, seeded by the photograph's name."""

    sigma: float = 0
    probability: float = 0
    correlation: float = 0

    def add_to(self, photo: Photo, *, clip: bool = True) -> np.ndarray:
        rng = np.random.default_rng(zlib.crc32(photo.path.stem.encode()))
        image = photo.image
        if self.sigma:
            image = cm.noise.gaussian(
                image, self.sigma, correlation=self.correlation, rng=rng, clip=clip
            )
        if self.probability:
            image = cm.noise.impulse(image, self.probability, correlation=self.correlation, rng=rng)
        return image


def region_borders(labels: np.ndarray) -> np.ndarray:
    """Mark each pixel whose right or lower neighbour lies in another region."""
    borders = np.zeros(labels.shape, bool)
    borders[:-1] |= labels[:-1] != labels[1:]
    borders[:, :-1] |= labels[:, :-1] != labels[:, 1:]
    return borders
