"""Reads the arguments that say how far apart two colours are."""

from __future__ import annotations

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import as_finite, as_numbers
from colormorph._arguments.numbers import one_of, real, reals
from colormorph._arguments.types import METRICS, SPACES, Metric

Matrix: TypeAlias = tuple[tuple[float, ...], ...]

_NAMED_EXPONENTS: dict[float, Metric] = {1: "l1", 2: "l2", math.inf: "linf"}


def freeze_metric(metric: Any) -> Any:
    """A metric's name, or a Minkowski exponent that has none."""
    if isinstance(metric, str):
        return one_of("metric, if it is no Minkowski exponent,", metric, METRICS)
    exponent = (
        math.inf if np.ndim(metric) == 0 and metric == math.inf else real("metric", metric, 1)
    )
    return _NAMED_EXPONENTS.get(exponent, exponent)


def take_metric(metric: str | float) -> tuple[_core.Metric, float]:
    """The core's metric and exponent."""
    frozen = freeze_metric(metric)
    return (
        (_core.Metric[frozen], 2) if isinstance(frozen, str) else (_core.Metric.minkowski, frozen)
    )


def freeze_matrix(name: str, matrix: Any) -> Matrix:
    array = as_numbers(matrix, name)
    if array.ndim != 2 or array.shape[0] != array.shape[1] or array.size == 0:
        raise ValueError(f"{name} must be a square matrix; got shape {array.shape}")
    return tuple(map(tuple, as_finite(array, name).astype(float).tolist()))


def entries(matrix: ArrayLike | None) -> list[float]:
    values: list[float] = [] if matrix is None else np.ravel(matrix).astype(float).tolist()
    return values


def freeze_weighting(
    metric: str | float, weights: Any, covariance: Any, count: int
) -> tuple[tuple[float, ...] | None, Matrix | None]:
    """Check `weights` and `covariance` for colours of `count` components."""
    if weights is not None and covariance is not None:
        raise ValueError("give weights or covariance, not both")
    if freeze_metric(metric) != "l2" and (weights is not None or covariance is not None):
        raise ValueError("weights and covariance go with metric='l2'; leave metric out")
    if weights is not None:
        weights = reals("weights", weights, 0)
        if len(weights) != count or max(weights) == 0:
            raise ValueError(f"weights must be {count} numbers, not all 0; got {weights}")
    if covariance is not None:
        covariance = freeze_matrix("covariance", covariance)
        matrix = np.array(covariance)
        symmetric = np.allclose(matrix, matrix.T, atol=0)
        if len(matrix) != count or not symmetric or np.linalg.eigvalsh(matrix)[0] <= 0:
            raise ValueError(
                f"covariance must be a symmetric, positive definite {count} × {count} matrix"
            )
    return weights, covariance


def plain_measure(space: str, metric: str | float) -> _core.Measure:
    """A measure with no weights."""
    kind, exponent = take_metric(metric)
    measure = _core.Measure(_core.Space[one_of("space", space, SPACES)], kind)
    measure.exponent = exponent
    return measure
