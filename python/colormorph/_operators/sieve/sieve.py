"""The sieves of Evans (2010), which remove small regions of any shape and move no edge."""

from __future__ import annotations

from typing import Literal, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering
from colormorph._arguments.numbers import integer
from colormorph._arguments.roles import Role
from colormorph._arguments.types import Space, VectorMetric
from colormorph._operators.declaration import Result, operator
from colormorph._operators.sieve.options import (
    MERGES_EVERYWHERE,
    SEQUENTIAL,
    Extrema,
    MergeColor,
    Method,
    Normalize,
    is_sequential,
    take_sieve_options,
)
from colormorph._operators.tiles import WholeImage
from colormorph.orders._argument import OrderLike, take_order


@operator(
    "remove small regions of any colour", "--area 200 --method vamocs", tiles=MERGES_EVERYWHERE
)
def sieve(
    image: ArrayLike,
    area: int,
    *,
    method: Method = "vamocs",
    extrema: Extrema | None = None,
    normalize: Normalize | None = None,
    metric: VectorMetric | float | None = None,
    merge_metric: VectorMetric | float | None = None,
    merge_color: MergeColor | None = None,
    space: Space | None = None,
    order: OrderLike = None,
    connectivity: int | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Remove the extreme regions of fewer than `area` pixels, without moving any edge.

    A colour sieve (Evans 2010, section 4) merges the smallest extreme flat zone with its nearest
    neighbour in colour, again and again, until no extremum is smaller than `area` or the image is
    one zone. Pixels outside the image take no part. The time is close to linear in the pixels, and
    the merging runs on one thread. For several areas, use `scale_space`.

    Parameters
    ----------
    area : int
        The size of the smallest extremum that stays; 1 changes nothing.
    method : {"vamocs", "vams", "ccs", "aoc", "aco"}
        ``"vams"`` merges zones that stand out from their surroundings more than any neighbour
        does, and ``"vamocs"`` also those that stand out least. ``"ccs"`` merges zones whose colour
        is not inside the convex hull of their neighbours'. ``"aoc"`` is an area opening and then
        a closing at each area from 2 up, and ``"aco"`` closes first; these two take `order` in
        place of the options from `extrema` to `space`.
    extrema : {"maxima", "minima", "both"}, optional
        Which zones are extreme; by default both for ``"vamocs"``, and maxima for ``"vams"``.
    normalize : {"area", "perimeter"}, optional
        What divides a zone's sum of distances; by default the perimeter for ``"vamocs"``, and the
        area for ``"vams"``.
    metric : str or float, optional
        The distance that scores sum: ``"l1"``, ``"l2"`` (the default), ``"luminance"``,
        ``"angle"``, ``"combined"``, ``"combined-white"``, or a Minkowski exponent from 1 to
        infinity.
    merge_metric : str or float, optional
        The distance that chooses the neighbour to merge with, with the same choices and default.
    merge_color : str, optional
        The colour of a merged zone: that of the ``"neighbor"`` (the default; a minimum keeps its
        own if it is larger), that of the ``"largest"`` of the two, the ``"mean"`` or ``"median"``
        of their pixels in the input, or whichever of their colours is nearer to that
        (``"mean-guided"``, ``"median-guided"``).
    space : {"rgb", "lsh", "hsl", "lab"}, optional
        Where colours are compared; by default in the space of the input.

    Returns
    -------
    numpy.ndarray
        Of the input's shape and dtype. Only the merge colours ``"mean"`` and ``"median"`` make
        new colours.

    Examples
    --------
    >>> speck = np.zeros((5, 5, 3), np.uint8)
    >>> speck[2, 1:3] = 255, 0, 0
    >>> int(cm.sieve(speck, 2).max()), int(cm.sieve(speck, 3).max())
    (255, 0)
    """
    call = Call(image, common)
    area = integer("area", area, 1)
    if is_sequential(
        method,
        order,
        extrema=extrema,
        normalize=normalize,
        metric=metric,
        merge_metric=merge_metric,
        merge_color=merge_color,
        space=space,
    ):
        steps = (take_order(order, call.image), SEQUENTIAL[method])
        return call.apply(_core.area_sieve, area, *steps, call.image.connectivity(connectivity))
    choices = (method, extrema, normalize, metric, space, connectivity, merge_metric, merge_color)
    options = take_sieve_options(call.image, *choices)
    return call.apply(_core.sieve, area, options)


@overload
def sieve_extrema(
    image: ArrayLike,
    *,
    method: Method = ...,
    extrema: Extrema | None = ...,
    normalize: Normalize | None = ...,
    metric: VectorMetric | float | None = ...,
    space: Space | None = ...,
    order: OrderLike = ...,
    return_scores: Literal[False] = ...,
    connectivity: int | None = ...,
    **common: Unpack[Filtering],
) -> Array: ...


@overload
def sieve_extrema(
    image: ArrayLike,
    *,
    method: Method = ...,
    extrema: Extrema | None = ...,
    normalize: Normalize | None = ...,
    metric: VectorMetric | float | None = ...,
    space: Space | None = ...,
    order: OrderLike = ...,
    return_scores: Literal[True],
    connectivity: int | None = ...,
    **common: Unpack[Filtering],
) -> tuple[Array, Array]: ...


@operator(
    "mark a sieve's maxima with 1 and minima with -1",
    "--method vams",
    tiles=WholeImage("a zone's score depends on its whole border, however far that runs"),
    roles={"return_scores": Role.EXTRA_RESULT},
    result=Result.MEASURE,
    like=sieve,
)
def sieve_extrema(
    image: ArrayLike,
    *,
    method: Method = "vamocs",
    extrema: Extrema | None = None,
    normalize: Normalize | None = None,
    metric: VectorMetric | float | None = None,
    space: Space | None = None,
    order: OrderLike = None,
    return_scores: bool = False,
    connectivity: int | None = None,
    **common: Unpack[Filtering],
) -> Array | tuple[Array, Array]:
    """Mark the flat zones that a sieve finds extreme (Evans 2010, Figs. 4, 5 and 11).

    A zone's score is the sum of the distances between adjacent pixels across its border, over its
    area or perimeter; the edge of the image is no border. A zone is a maximum if no neighbour
    scores higher, and a minimum if none scores lower. The time is linear in the pixels.

    Parameters
    ----------
    method : {"vamocs", "vams", "ccs", "aoc", "aco"}
        As in `sieve`. The last two mark the regional maxima and minima under `order`, which must
        be total.
    return_scores : bool
        Whether to give the scores too. Only ``"vamocs"`` and ``"vams"`` have them.

    Returns
    -------
    marks : numpy.ndarray
        int8 with no channel axis: 1 at maxima and at the extrema of ``"ccs"``, -1 at minima, and
        0 elsewhere. Only the kinds that `extrema` names are marked; a zone of both kinds gets 1.
    scores : numpy.ndarray
        float64: the score of each pixel's zone. Only with `return_scores`.

    Examples
    --------
    >>> cm.sieve_extrema([[0, 1, 9, 4, 4]], return_scores=True)
    (array([[-1,  0,  1, -1, -1]], dtype=int8), array([[1. , 4.5, 6.5, 5. , 5. ]]))
    """
    call = Call(image, common)
    if is_sequential(
        method, order, extrema=extrema, normalize=normalize, metric=metric, space=space
    ):
        if return_scores:
            raise ValueError(f"method={method!r} has no scores; use the method 'vamocs' or 'vams'")
        steps = (take_order(order, call.image, total=True), call.image.connectivity(connectivity))
        return call.apply(_core.area_sieve_extrema, *steps, dtype=np.int8, scalar=True)
    options = take_sieve_options(
        call.image, method, extrema, normalize, metric, space, connectivity
    )
    scores = None
    if return_scores:
        scores = call.side_result().apply(
            _core.sieve_scores, options, dtype=np.float64, scalar=True
        )
    marks = call.apply(_core.sieve_extrema, options, dtype=np.int8, scalar=True)
    return marks if scores is None else (marks, scores)
