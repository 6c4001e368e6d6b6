"""Measures of how well a filter removes noise, keeps colours and finds boundaries."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage

from colormorph._arguments.array import Array, as_finite
from colormorph._arguments.color import as_words
from colormorph._arguments.image import CheckedImage
from colormorph._arguments.numbers import real
from colormorph._arguments.types import ChannelAxis
from colormorph._operators.labels.scores import ObjectScores, object_scores
from colormorph.metrics import _matching

__all__ = [
    "BoundaryScore",
    "ObjectScores",
    "boundary_precision_recall",
    "false_color_fraction",
    "mcre",
    "nmse",
    "object_scores",
    "pratt_fom",
    "rnmse",
]


def _same_shape(**images: ArrayLike) -> list[Array]:
    arrays = {name: as_finite(image, name) for name, image in images.items()}
    if len({array.shape for array in arrays.values()}) > 1:
        shapes = ", ".join(f"{name} is {array.shape}" for name, array in arrays.items())
        raise ValueError(f"the images must have one shape, but {shapes}")
    return list(arrays.values())


def _pixel_rows(image: ArrayLike, name: str, axis: ChannelAxis) -> Array:
    checked = CheckedImage(image, axis, name=name)
    return checked.data.reshape(-1, checked.channels)


def _energy(a: Array, b: Array | float = 0.0) -> float:
    return float(np.square(np.subtract(a, b, dtype=np.float64)).sum())


def rnmse(clean: ArrayLike, noisy: ArrayLike, filtered: ArrayLike) -> float:
    """Return the share of the noise's squared error that is left after filtering.

    This is Σ‖clean − filtered‖² / Σ‖clean − noisy‖², the relative normalised mean squared error
    of Aptoula and Lefèvre (2008), eq. 10. The cost is linear in the pixels.

    Parameters
    ----------
    clean, noisy, filtered : array_like
        Images of one shape, in the same units. Their dtypes may differ.

    Returns
    -------
    float
        0 for a perfect filter, 1 for one that does nothing, more for one that does harm.

    Examples
    --------
    >>> cm.metrics.rnmse([[10, 10]], [[14, 10]], [[12, 10]])
    0.25
    """
    clean, noisy, filtered = _same_shape(clean=clean, noisy=noisy, filtered=filtered)
    noise = _energy(clean, noisy)
    if noise == 0:
        raise ValueError("noisy equals clean, so there is no error to compare with; use nmse")
    return _energy(clean, filtered) / noise


def nmse(original: ArrayLike, result: ArrayLike) -> float:
    """Return the normalised mean squared error, Σ‖original − result‖² / Σ‖original‖².

    Evans (2010), eq. 10. The cost is linear in the pixels.

    Parameters
    ----------
    original, result : array_like
        Images of one shape, in the same units. Their dtypes may differ.

    Returns
    -------
    float
        0 for equal images.

    Examples
    --------
    >>> cm.metrics.nmse([[3, 4]], [[3, 3]])
    0.04
    """
    original, result = _same_shape(original=original, result=result)
    signal = _energy(original)
    if signal == 0:
        raise ValueError("original is empty or all zero, so it cannot normalise an error")
    return _energy(original, result) / signal


def _chromaticity(image: Array, name: str, axis: ChannelAxis) -> NDArray[np.float64]:
    pixels = _pixel_rows(image, name, axis)
    if pixels.shape[1] < 3 or not pixels.size:
        raise ValueError(f"chromaticity needs RGB pixels, but {name} has shape {image.shape}")
    rgb = pixels[:, :3].astype(np.float64)
    if rgb.min() < 0:
        raise ValueError(f"{name} has negative values, which have no chromaticity; clip it at 0")
    total = rgb.sum(axis=1, keepdims=True)
    return np.asarray(np.divide(rgb, total, out=np.full_like(rgb, 1 / 3), where=total > 0))


def mcre(original: ArrayLike, result: ArrayLike, *, channel_axis: ChannelAxis = "auto") -> float:
    """Return the mean chromaticity error, which ignores changes of brightness.

    This is the mean Euclidean distance between the two images' (R, G, B) / (R + G + B), as in
    Evans (2010), eq. 11. Black has the chromaticity of grey. The cost is linear in the pixels.

    Parameters
    ----------
    original, result : array_like
        Images of one shape, with no negative values. The first three channels are read.
    channel_axis : int or "auto"
        Where the channels are.

    Returns
    -------
    float
        From 0 to √2.

    Examples
    --------
    >>> cm.metrics.mcre([[[200, 100, 0]]], [[[100, 50, 0]]])
    0.0
    """
    original, result = _same_shape(original=original, result=result)
    shift = _chromaticity(original, "original", channel_axis)
    shift -= _chromaticity(result, "result", channel_axis)
    return float(np.sqrt(np.einsum("nc,nc->n", shift, shift)).mean())


def false_color_fraction(
    original: ArrayLike, result: ArrayLike, *, channel_axis: ChannelAxis = "auto"
) -> float:
    """Return the share of the result's pixels whose colour is nowhere in the original.

    Colours are compared exactly, by value, over all channels. The cost is that of a sort.

    Parameters
    ----------
    original, result : array_like
        A filter's input and output, in the same units. They may differ in size and dtype.
    channel_axis : int, None or "auto"
        Where the channels are.

    Returns
    -------
    float
        From 0 to 1. It is 0 for every flat operator that selects pixels under a total order.

    Examples
    --------
    >>> red, green, black = (255, 0, 0), (0, 255, 0), (0, 0, 0)
    >>> cm.metrics.false_color_fraction([[red, green]], [[red, black]])
    0.5
    """
    known = _pixel_rows(original, "original", channel_axis)
    seen = _pixel_rows(result, "result", channel_axis)
    if known.shape[1] != seen.shape[1]:
        raise ValueError(
            f"original has {known.shape[1]} channels and result has {seen.shape[1]}; "
            "they must have the same channels"
        )
    if not seen.size:
        return 0.0
    both = np.concatenate([known, seen])
    keys = as_words(both + 0.0 if both.dtype.kind == "f" else both)  # −0 and 0 are one colour.
    palette = np.sort(keys[: len(known)])
    colors, counts = np.unique(keys[len(known) :], return_counts=True)
    absent = np.searchsorted(palette, colors, "left") == np.searchsorted(palette, colors, "right")
    return float(counts[absent].sum() / len(seen))


def _boundary_map(value: ArrayLike, name: str, like: Array | None = None) -> _matching.Mask:
    array = as_finite(value, name)
    if array.ndim != 2:
        raise ValueError(f"{name} must be a 2-D boundary map, not of shape {array.shape}")
    if like is not None and array.shape != like.shape:
        raise ValueError(f"{name} is {array.shape} but found is {like.shape}; they must agree")
    mask = np.asarray(array != 0)
    if array.dtype.kind != "b" and mask.any() and (array[mask] != array.max()).any():
        raise ValueError(
            f"{name} must be binary, but it has several non-zero values: "
            "threshold a strength map, or take the boundaries of a label image"
        )
    return mask


def _pratt_foms(truth: _matching.Mask, founds: list[_matching.Mask]) -> list[float]:
    """Score several maps from one distance transform, which is most of the cost."""
    count = np.count_nonzero(truth)
    if not count:
        return [float(not found.any()) for found in founds]
    credit = 1 / (1 + ndimage.distance_transform_edt(~truth) ** 2 / 9)
    return [float(credit[found].sum() / max(count, np.count_nonzero(found))) for found in founds]


def pratt_fom(truth: ArrayLike, found: ArrayLike) -> float:
    """Return Pratt's figure of merit of a boundary map.

    Each found pixel earns 1 / (1 + d² / 9), where d is its distance to the nearest true pixel.
    The sum is divided by the larger of the two maps' counts, as in Valle and Valente (2016),
    eq. 42. The cost is linear in the pixels.

    Parameters
    ----------
    truth, found : array_like
        Binary 2-D maps of one shape, with boundaries one pixel wide. Neither is thinned.

    Returns
    -------
    float
        1 for equal maps, and 0 if just one of them is empty.

    Examples
    --------
    >>> cm.metrics.pratt_fom([[1, 0, 0, 0]], [[0, 0, 0, 1]])
    0.5
    """
    found = _boundary_map(found, "found")
    return _pratt_foms(_boundary_map(truth, "truth", found), [found])[0]


@dataclass(frozen=True)
class BoundaryScore:
    """The counts of a boundary comparison. Adding scores pools them over images.

    Attributes
    ----------
    matched_found, total_found : int
        Pixels of the thinned found map that some true map matched, and all of them.
    matched_truth, total_truth : int
        Matched pixels and all pixels, summed over the true maps.

    Examples
    --------
    >>> from colormorph.metrics import BoundaryScore
    >>> pooled = sum([BoundaryScore(1, 4, 1, 1), BoundaryScore(3, 4, 3, 3)], BoundaryScore())
    >>> pooled.precision, pooled.recall
    (0.5, 1.0)
    """

    matched_found: int = 0
    total_found: int = 0
    matched_truth: int = 0
    total_truth: int = 0

    @property
    def precision(self) -> float:
        """The share of found pixels that are correct, or 0 if there are none."""
        return self.matched_found / max(self.total_found, 1)

    @property
    def recall(self) -> float:
        """The share of true pixels that were found, or 0 if there are none."""
        return self.matched_truth / max(self.total_truth, 1)

    @property
    def f(self) -> float:
        """The harmonic mean of precision and recall, or 0 if both are 0."""
        total = self.precision + self.recall
        return 2 * self.precision * self.recall / total if total else 0.0

    def __add__(self, other: BoundaryScore) -> BoundaryScore:
        if not isinstance(other, BoundaryScore):
            return NotImplemented
        return BoundaryScore(
            self.matched_found + other.matched_found,
            self.total_found + other.total_found,
            self.matched_truth + other.matched_truth,
            self.total_truth + other.total_truth,
        )


def boundary_precision_recall(
    truths: Iterable[ArrayLike], found: ArrayLike, *, tolerance: float = 0.0075
) -> BoundaryScore:
    """Score a boundary map against human ones, as the Berkeley benchmark does.

    The found map is thinned, then matched one-to-one to each true map: as many pairs as possible
    within the tolerance, at the least total distance (Martin, Fowlkes and Malik 2004). Recall
    pools the true maps, and a found pixel is correct if any of them matched it. The matching is
    exact. Its memory is the true pixels times the area within the tolerance, and its time is
    about quadratic in the length of a connected boundary.

    Parameters
    ----------
    truths : iterable of array_like
        Binary 2-D maps with boundaries one pixel wide, or one such map.
    found : array_like
        A binary map of the same shape.
    tolerance : float
        The greatest distance of a pair, as a share of the image's diagonal.

    Returns
    -------
    BoundaryScore
        With ``precision``, ``recall``, ``f`` and the counts behind them.

    Examples
    --------
    >>> truth, found = np.zeros((2, 200, 200), bool)
    >>> truth[100] = found[99] = found[101] = True
    >>> score = cm.metrics.boundary_precision_recall([truth], found)
    >>> score.precision, score.recall
    (0.5, 1.0)
    """
    found = _boundary_map(found, "found")
    items: list[Any] = list(truths)
    if items and np.ndim(items[0]) == 1:
        items = [items]
    if not items:
        raise ValueError("truths is empty; give at least one true boundary map")
    maps = [_boundary_map(item, f"truths[{i}]", found) for i, item in enumerate(items)]
    if not 0 <= real("tolerance", tolerance) < 1:
        raise ValueError(
            f"tolerance is a share of the image's diagonal, from 0 to below 1, not {tolerance}"
        )

    candidates = _matching.Candidates(_matching.thin(found), tolerance * math.hypot(*found.shape))
    matched = np.array([_matching.matched_columns(candidates.pairs(truth)) for truth in maps])
    return BoundaryScore(
        matched_found=int(matched.any(axis=0).sum()),
        total_found=candidates.count,
        matched_truth=int(matched.sum()),
        total_truth=sum(int(truth.sum()) for truth in maps),
    )


def __dir__() -> list[str]:
    return __all__
