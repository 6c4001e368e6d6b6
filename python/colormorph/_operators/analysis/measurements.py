"""Measurements of an image under an order."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.footprint import FootprintLike, take_footprint, take_shape
from colormorph._arguments.keywords import WindowFiltering, WindowMeasuring
from colormorph._arguments.numbers import integer, reals
from colormorph._operators.declaration import Result, operator
from colormorph._operators.tiles import WholeImage, Windows
from colormorph.orders._argument import OrderLike, check_order, take_order


def _sizes(name: str, values: ArrayLike) -> list[int]:
    return [integer(name, value, 0) for value in np.ravel(values).tolist()]


_SUMS = WholeImage("it sums over the whole image, in an order that tiles would change")


@operator(
    "describe texture by direction and distance", "--lags 1..9:2", tiles=_SUMS, result=Result.OTHER
)
def covariance(
    image: ArrayLike,
    lags: Sequence[int] | Array = range(1, 50, 2),
    angles: Sequence[float] | Array = (0, 45, 90, 135),
    *,
    normalize: bool = True,
    order: OrderLike = None,
    **common: Unpack[WindowMeasuring],
) -> Array:
    """Describe a texture by how well the image matches shifted copies of itself.

    For each channel, the sum of the erosion by a pair of points over the sum of the image (Aptoula
    and Lefèvre 2008, eq. 13). A channel whose sum stays 0 gives 1. It costs one erosion for each
    lag and angle, and ranks the colours once.

    Parameters
    ----------
    lags : sequence of int
        How many pixels apart the points are; a diagonal lag d is the offset (d, ±d).
    angles : sequence of float
        Their directions in degrees, anticlockwise from the row. In a volume they lie in the slices.
    normalize : bool
        If false, the sums are not divided by the image's (their eq. 12).

    Returns
    -------
    numpy.ndarray
        float64, of shape (channels, angles, lags).

    Examples
    --------
    >>> stripes = np.tile([1, 0], (4, 4))
    >>> cm.covariance(stripes, lags=[1, 2], angles=[0]).tolist()
    [[[0.0, 1.0]]]
    """
    call = Call(image, common)
    call.image.require_finite("covariance")
    steps, directions = _sizes("lags", lags), reals("angles", angles)
    native = check_order(order)._morphology(call.image)
    function = _core.covariance if normalize else _core.unnormalized_covariance
    sums = call.run(function, call.image.view, steps, directions, native)
    return np.reshape(sums, (call.image.channels, len(directions), len(steps)))


@operator(
    "describe texture by the size of its details",
    "--radii 1..5 --shape disk",
    tiles=_SUMS,
    result=Result.OTHER,
)
def granulometry(
    image: ArrayLike,
    radii: Sequence[int] | Array,
    *,
    shape: Literal["square", "disk", "diamond"] = "square",
    order: OrderLike = None,
    **common: Unpack[WindowMeasuring],
) -> Array:
    """Measure the sizes of things by how much of the image survives ever larger openings.

    For each channel, the sum of the opening over the sum of the image. The curve steps where
    things of that radius go, so its differences are the pattern spectrum. A channel whose sum
    stays 0 gives 1. It costs one opening for each radius, and ranks the colours once.

    Parameters
    ----------
    radii : sequence of int
        A square of radius r is 2 r + 1 wide.
    shape : {"square", "disk", "diamond"}
        The footprints; in a volume, cubes, balls or octahedra.

    Returns
    -------
    numpy.ndarray
        float64, of shape (channels, radii).

    Examples
    --------
    >>> cm.granulometry([[0, 1, 0, 1, 1, 1, 0]], [0, 1, 2]).tolist()
    [[1.0, 0.75, 0.0]]
    """
    call = Call(image, common)
    call.image.require_finite("granulometry")
    sizes = _sizes("radii", radii)
    native, family = check_order(order)._morphology(call.image), take_shape(shape, call.image.ndim)
    ratios = call.run(_core.granulometry, call.image.view, sizes, native, family)
    return np.reshape(ratios, (call.image.channels, len(sizes)))


@operator(
    "count how often each component decides",
    "--order lexicographic --space lsh",
    tiles=WholeImage("it gives shares of all the image's comparisons, and tiles' do not add up"),
    result=Result.OTHER,
)
def decision_shares(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    **common: Unpack[WindowMeasuring],
) -> dict[str, float]:
    """Count which component of a total order settles the comparisons of a dilation.

    Aptoula and Lefèvre (2008), table 1. In each window the greatest colour so far meets each next
    pixel in raster order, so the cost follows the footprint's area.

    Returns
    -------
    dict
        The share of each component by name, in the order's own sequence, and last that of
        ``"equal"`` pixels. They sum to 1.

    Examples
    --------
    >>> row = np.array([[[9, 0, 0], [9, 5, 0]]], np.uint8)
    >>> cm.decision_shares(row, order=cm.orders.Lexicographic())
    {'R': 0.0, 'G': 1.0, 'B': 0.0, 'equal': 0.0}
    """
    call = Call(image, common)
    window, native = (
        take_footprint(footprint, call.image.ndim),
        take_order(order, call.image, total=True),
    )
    return dict(call.run(_core.decision_shares, call.image.view, window, native))


@operator(
    "map where the first component decides",
    "--order lexicographic",
    tiles=Windows(1, needs_extremes=False),
    result=Result.MEASURE,
)
def priority_map(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    **common: Unpack[WindowFiltering],
) -> Array:
    """Show where the first component of a total order rules.

    For each pixel, the share of its window's comparisons that the first component settles (Aptoula
    and Lefèvre 2008, fig. 10d). The comparisons, and the cost, are those of `decision_shares`.

    Returns
    -------
    numpy.ndarray
        float32 from 0 to 1, with no channel axis.

    Examples
    --------
    >>> row = np.array([[[9, 0, 0], [9, 5, 0], [1, 0, 0]]], np.uint8)
    >>> cm.priority_map(row, order=cm.orders.Lexicographic()).tolist()
    [[0.0, 0.5, 1.0]]
    """
    call = Call(image, common)
    return call.apply(
        _core.priority_map,
        take_footprint(footprint, call.image.ndim),
        take_order(order, call.image, total=True),
        dtype=np.float32,
        scalar=True,
    )
