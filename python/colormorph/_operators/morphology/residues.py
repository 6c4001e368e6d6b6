"""Gradients and top-hats."""

from __future__ import annotations

from typing import Any, Literal, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.footprint import FootprintLike
from colormorph._arguments.image import CheckedImage
from colormorph._arguments.keywords import WindowFiltering
from colormorph._arguments.measure import freeze_metric
from colormorph._arguments.numbers import member, one_of
from colormorph._arguments.roles import RESIDUE_ROLES
from colormorph._arguments.types import Metric, Space
from colormorph._operators.declaration import Result, operator
from colormorph._operators.tiles import Windows
from colormorph.orders._argument import OrderLike, take_element, take_measure

Residue: TypeAlias = Literal["distance", "vector"]


def _difference_dtype(checked: CheckedImage, flat: bool) -> np.dtype[Any]:
    kind, size = checked.dtype.kind, checked.dtype.itemsize
    if kind == "f" or not flat:
        return checked.real_dtype
    return np.dtype("i1" if kind == "b" else "f8" if size == 8 else f"i{2 * size}")


def _take_residue(
    checked: CheckedImage,
    order: _core.Morphology,
    residue: str,
    structure: ArrayLike | None,
    space: str | None,
    metric: str | float | None,
) -> tuple[_core.Residue, np.dtype[Any], bool]:
    """The core's residue, the result's dtype, and whether it has one value per pixel."""
    kinds = _core.ResidueKind
    if one_of("residue", residue, ("distance", "vector")) == "vector":
        if space is not None or metric is not None:
            raise ValueError("space and metric go with residue='distance'; leave them out")
        dtype = _difference_dtype(checked, structure is None)
        return _core.Residue(kinds.vector, None), dtype, False
    if checked.channels == 1 and space in (None, "rgb"):
        freeze_metric("l2" if metric is None else metric)
        signed = checked.dtype.kind == "i"
        dtype = np.dtype(f"u{checked.dtype.itemsize}") if signed else checked.dtype
        dtype = dtype if structure is None else checked.real_dtype
        return _core.Residue(kinds.magnitude, None), dtype, True
    measure = take_measure(checked, order, space, metric)
    return _core.Residue(kinds.distance, measure), checked.real_dtype, True


@operator(
    "measure from the erosion to the dilation",
    "--kind internal",
    tiles=Windows(1),
    result=Result.MEASURE,
    roles=RESIDUE_ROLES,
)
def gradient(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    kind: Literal["symmetric", "internal", "external"] = "symmetric",
    residue: Residue = "distance",
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    space: Space | None = None,
    metric: Metric | float | None = None,
    **common: Unpack[WindowFiltering],
) -> Array:
    """How much the colour changes around each pixel.

    The distance between the dilation and the erosion (Angulo 2007, eq. 13), or their difference
    (Bouchet et al. 2016, eq. 4). Neither is kept as a whole image.

    Parameters
    ----------
    kind : {"symmetric", "internal", "external"}
        Dilation less erosion; the image less its erosion; or the dilation less the image.

    Returns
    -------
    numpy.ndarray
        As `residue` says.

    Examples
    --------
    >>> step = np.array([[[0, 0, 0], [0, 0, 0], [30, 40, 0]]], np.uint8)
    >>> cm.gradient(step).tolist()
    [[0.0, 50.0, 50.0]]
    """
    call = Call(image, common)
    element = take_element(call.image, footprint, order, structure)
    native, dtype, scalar = _take_residue(call.image, element[1], residue, structure, space, metric)
    which = member("kind", kind, _core.GradientKind)
    return call.apply(_core.gradient, *element, which, native, dtype=dtype, scalar=scalar)


@operator(
    "measure what an opening removes",
    "--footprint disk:7",
    tiles=Windows(2),
    result=Result.MEASURE,
    roles=RESIDUE_ROLES,
)
def white_tophat(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    residue: Residue = "distance",
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    space: Space | None = None,
    metric: Metric | float | None = None,
    **common: Unpack[WindowFiltering],
) -> Array:
    """What an opening removes: the small things that are high in the order.

    The distance between the image and its opening (Angulo 2007, eq. 14), or their difference.

    Returns
    -------
    numpy.ndarray
        As `residue` says.

    Examples
    --------
    >>> speck = np.array([[[0, 0, 0], [30, 40, 0], [0, 0, 0]]], np.uint8)
    >>> cm.white_tophat(speck).tolist()
    [[0.0, 50.0, 0.0]]
    """
    call = Call(image, common)
    element = take_element(call.image, footprint, order, structure)
    native, dtype, scalar = _take_residue(call.image, element[1], residue, structure, space, metric)
    return call.apply(_core.white_tophat, *element, native, dtype=dtype, scalar=scalar)


@operator(
    "measure what a closing fills",
    "--footprint disk:7 --residue vector",
    tiles=Windows(2),
    result=Result.MEASURE,
    roles=RESIDUE_ROLES,
)
def black_tophat(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    residue: Residue = "distance",
    structure: ArrayLike | None = None,
    order: OrderLike = None,
    space: Space | None = None,
    metric: Metric | float | None = None,
    **common: Unpack[WindowFiltering],
) -> Array:
    """What a closing fills: the small things of a low colour.

    The distance between the closing and the image (Angulo 2007, eq. 15), or their difference.

    Returns
    -------
    numpy.ndarray
        As `residue` says.

    Examples
    --------
    >>> hole = np.array([[[90, 90, 90], [99, 0, 0], [90, 90, 90]]], np.uint8)
    >>> cm.black_tophat(hole, residue="vector")[0, 1].tolist()
    [-9, 90, 90]
    """
    call = Call(image, common)
    element = take_element(call.image, footprint, order, structure)
    native, dtype, scalar = _take_residue(call.image, element[1], residue, structure, space, metric)
    return call.apply(_core.black_tophat, *element, native, dtype=dtype, scalar=scalar)
