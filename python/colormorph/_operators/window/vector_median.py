"""The most central and the most remote pixel of each window."""

from __future__ import annotations

from typing import Unpack

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.footprint import FootprintLike, take_footprint
from colormorph._arguments.image import CheckedImage
from colormorph._arguments.keywords import WindowFiltering
from colormorph._arguments.metric import take_vector_metric
from colormorph._arguments.types import VectorMetric
from colormorph._operators.declaration import operator
from colormorph._operators.tiles import Windows


def _arguments(
    checked: CheckedImage, footprint: FootprintLike, metric: VectorMetric | float
) -> tuple[_core.Footprint, _core.VectorDistance]:
    native = take_vector_metric("metric", metric)
    needs_white = metric in ("combined", "combined-white")
    check = checked.require_range if needs_white else checked.require_finite
    check(f"the metric {metric!r}")
    return take_footprint(footprint, checked.ndim), native


@operator(
    "take the colour nearest to the others", "--metric l1", tiles=Windows(1, needs_extremes=False)
)
def vector_median(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    metric: VectorMetric | float = "l2",
    **common: Unpack[WindowFiltering],
) -> Array:
    """Give each pixel the colour that lies nearest to the rest of its window.

    The f(x + b) whose distances to the others have the least sum (Evans 2010, eq. 5 and 6). It
    removes impulse noise, needs no order of colours and makes no new ones. A tie goes to the lesser
    channels, and an empty window leaves the pixel as it is. A pixel costs in proportion to the size
    of its window.

    Parameters
    ----------
    metric : {"l1", "l2", "luminance", "angle", "combined", "combined-white"} or float
        The distance between two pixels in RGB. ``"angle"`` is seen from black (eq. 8),
        ``"combined"`` joins it to the Euclidean distance (eq. 9), and ``"combined-white"`` takes
        the angle seen from white where that is the smaller. A number from 1 to infinity is the
        exponent of a Minkowski distance.

    Examples
    --------
    >>> row = np.array([[[2, 3], [4, 1], [4, 7], [6, 6], [8, 2]]], np.uint8)
    >>> cm.vector_median(row, 5)[0, 2].tolist()
    [6, 6]
    """
    call = Call(image, common)
    return call.apply(_core.vector_median, *_arguments(call.image, footprint, metric))


@operator(
    "take the colour farthest from the others",
    "--footprint 5",
    tiles=Windows(1, needs_extremes=False),
)
def vector_outlier(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    metric: VectorMetric | float = "l2",
    **common: Unpack[WindowFiltering],
) -> Array:
    """Give each pixel the colour that lies farthest from the rest of its window.

    The f(x + b) whose distances to the others have the greatest sum (Evans 2010, eq. 7), from the
    same window as `vector_median` and at the same cost. A tie goes to the greater channels, and an
    empty window leaves the pixel as it is.

    Parameters
    ----------
    metric : {"l1", "l2", "luminance", "angle", "combined", "combined-white"} or float
        As in `vector_median`.

    Examples
    --------
    >>> row = np.array([[[2, 3], [4, 1], [4, 7], [6, 6], [8, 2]]], np.uint8)
    >>> cm.vector_outlier(row, 5)[0, 2].tolist()
    [8, 2]
    """
    call = Call(image, common)
    return call.apply(_core.vector_outlier, *_arguments(call.image, footprint, metric))
