"""Area and attribute filters, and flat zones."""

from __future__ import annotations

import math
from typing import Any, Literal, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering
from colormorph._arguments.lazy import NotInTilesError
from colormorph._arguments.numbers import integer, member, real
from colormorph._arguments.types import Metric, Space
from colormorph._operators.declaration import Result, operator
from colormorph._operators.tiles import Options, Reach, WholeImage
from colormorph.orders._argument import (
    OrderLike,
    take_connected,
    take_element,
    take_measure,
    take_order,
)

Algorithm: TypeAlias = Literal["union-find", "pixel-queue"]
Attribute: TypeAlias = Literal["area", "diameter", "inertia", "contrast", "volume", "power"]


_BY_AREA = Reach(lambda options, dtype: options["area"] - 1)


def _attribute_reach(options: Options, dtype: np.dtype[Any]) -> int:
    """How far a component can stretch from a pixel before it is sure to stay."""
    attribute, threshold = options["attribute"], math.ceil(options["threshold"])
    if attribute in ("area", "diameter"):
        return max(int(threshold) - 1, 0)
    if attribute == "inertia":  # No n connected pixels that span n have less than (n³ − n) / 12.
        return int(math.cbrt(12) * math.cbrt(threshold)) + 1
    if attribute != "contrast" and dtype.kind != "f":
        return int(threshold)  # Each pixel adds at least 1.
    raise NotInTilesError(
        f"a component of any size may have a small {attribute}, so no halo is wide enough; use the "
        "attribute area, diameter or inertia, or on an integer image volume or power"
    )


@operator("remove bright regions by area", "--area 100", tiles=_BY_AREA)
def area_opening(
    image: ArrayLike,
    area: int,
    *,
    algorithm: Algorithm = "union-find",
    order: OrderLike = None,
    connectivity: int | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Remove the bright structures of fewer than `area` pixels, whatever their shape.

    Each pixel takes the greatest colour c such that it lies in a connected set of at least `area`
    pixels that are all at least c. No edge moves, and only pixels inside the image count. An area
    above the image's gives its least colour throughout.

    Parameters
    ----------
    area : int
        The fewest pixels that a component needs to stay; 1 changes nothing.
    algorithm : {"union-find", "pixel-queue"}
        Both give the same result. Union-find (Meijster and Wilkinson 2002) is near linear at any
        area; the pixel queue (Vincent 1993) may visit `area` pixels for each extremum.

    Examples
    --------
    >>> cm.area_opening([[0, 9, 0, 4, 5, 6, 2]], 2).tolist()
    [[0, 0, 0, 4, 5, 5, 2]]
    """
    way = member("algorithm", algorithm, _core.AreaAlgorithm)
    call = Call(image, common)
    options = (integer("area", area, 1), take_order(order, call.image), way)
    return call.apply(_core.area_opening, *options, call.image.connectivity(connectivity))


@operator("remove dark regions by area", "--area 100", tiles=_BY_AREA, like=area_opening)
def area_closing(
    image: ArrayLike,
    area: int,
    *,
    algorithm: Algorithm = "union-find",
    order: OrderLike = None,
    connectivity: int | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Fill the dark structures of fewer than `area` pixels, whatever their shape.

    Each pixel takes the least colour c such that it lies in a connected set of at least `area`
    pixels that are all at most c. No edge moves, and only pixels inside the image count. An area
    above the image's gives its greatest colour throughout.

    Examples
    --------
    >>> cm.area_closing([[9, 0, 9, 5, 4, 3, 7]], 2).tolist()
    [[9, 9, 9, 5, 4, 4, 7]]
    """
    way = member("algorithm", algorithm, _core.AreaAlgorithm)
    call = Call(image, common)
    options = (integer("area", area, 1), take_order(order, call.image), way)
    return call.apply(_core.area_closing, *options, call.image.connectivity(connectivity))


@operator(
    "remove bright regions by another measure",
    "--attribute diameter --threshold 12",
    tiles=Reach(_attribute_reach),
)
def attribute_opening(
    image: ArrayLike,
    attribute: Attribute,
    threshold: float,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Remove the bright structures whose attribute is below a threshold.

    Each component of an upper level set that falls short takes the colour of the first around it
    that does not (Breen and Jones 1996). The whole image always stays, at its least colour. The
    cost is near linear, by union-find (Meijster and Wilkinson 2002).

    Parameters
    ----------
    attribute : {"area", "diameter", "inertia", "contrast", "volume", "power"}
        The number of pixels, the longest side of the bounding box, or the sum of the squared
        distances to the centroid. Or, of the pixels' distances in grey level to the level at which
        the component next grows: their maximum, their sum, or the sum of their squares. These
        three need a grey image or the order ``Marginal()``, and are not idempotent.
    threshold : float
        The least value with which a component stays.

    Examples
    --------
    >>> cm.attribute_opening([[0, 9, 0, 2, 3, 2, 0]], "contrast", 4).tolist()
    [[0, 9, 0, 0, 0, 0, 0]]
    """
    measure = member("attribute", attribute, _core.Attribute), real("threshold", threshold, 0)
    call = Call(image, common)
    options = (*measure, *take_connected(order, connectivity, call.image))
    return call.apply(_core.attribute_opening, *options)


@operator(
    "remove dark regions by another measure",
    "--attribute inertia --threshold 500",
    tiles=Reach(_attribute_reach),
    like=attribute_opening,
)
def attribute_closing(
    image: ArrayLike,
    attribute: Attribute,
    threshold: float,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Fill the dark structures whose attribute is below a threshold.

    Each component of a lower level set that falls short takes the colour of the first around it
    that does not (Breen and Jones 1996). The whole image always stays, at its greatest colour. The
    cost is near linear, by union-find (Meijster and Wilkinson 2002).

    Examples
    --------
    >>> cm.attribute_closing([[9, 0, 9, 5, 5, 5, 9]], "diameter", 2).tolist()
    [[9, 9, 9, 5, 5, 5, 9]]
    """
    measure = member("attribute", attribute, _core.Attribute), real("threshold", threshold, 0)
    call = Call(image, common)
    options = (*measure, *take_connected(order, connectivity, call.image))
    return call.apply(_core.attribute_closing, *options)


@operator(
    "number the connected zones of one colour",
    tiles=WholeImage("zones are numbered through the whole image"),
    result=Result.LABELS,
)
def flat_zones(
    image: ArrayLike,
    *,
    tolerance: float = 0,
    space: Space | None = None,
    metric: Metric | float | None = None,
    connectivity: int | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Label the largest connected sets of pixels that are equal in every channel.

    These are the zones that connected operators merge and never split (Salembier and Serra 1995).
    The cost is near linear in the number of pixels.

    Parameters
    ----------
    tolerance : float
        Neighbours are in one zone if their colours are at most this far apart, which gives the
        quasi-flat zones (Soille 2008). A gentle ramp is one zone, however much its ends differ.
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where that distance is measured; by default between the channels as they are.

    Returns
    -------
    numpy.ndarray
        int32 with no channel axis. Labels run from 1, in the order of the zones' first pixels.

    Examples
    --------
    >>> cm.flat_zones([[7, 7, 0], [0, 7, 0]]).tolist()
    [[1, 1, 2], [3, 1, 2]]
    >>> cm.flat_zones([[0, 2, 4, 9, 8]], tolerance=2).tolist()
    [[1, 1, 1, 2, 2]]
    """
    call = Call(image, common)
    touching = call.image.connectivity(connectivity)
    if real("tolerance", tolerance, 0) == 0 and space is None and metric is None:
        return call.apply(_core.flat_zones, touching, dtype=np.int32, scalar=True)
    own = call.image.space if not call.image.holds_rgb else "rgb"
    default = take_element(call.image, None, None)[1]
    options = (float(tolerance), take_measure(call.image, default, space or own, metric), touching)
    return call.apply(_core.quasi_flat_zones, *options, dtype=np.int32, scalar=True)
