"""The watershed."""

from __future__ import annotations

from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering
from colormorph._arguments.numbers import real
from colormorph._arguments.roles import Role
from colormorph._arguments.types import Metric, Space
from colormorph._operators.declaration import Result, operator
from colormorph._operators.tiles import WholeImage
from colormorph.orders._argument import OrderLike, take_element, take_measure


def _take_markers(call: Call, markers: ArrayLike) -> Array:
    """Booleans or int32 labels, apart from `out`."""
    image = call.image
    given = image.plane(markers, "markers").data
    if given.dtype in (np.bool_, np.int32):
        return given if call.keywords["out"] is None else given.copy()
    with np.errstate(invalid="ignore"):
        labels = given.astype(np.int32)
    if not np.can_cast(given.dtype, np.int32):
        wrong = labels != given
        if image.valid is not None:
            wrong &= image.valid.reshape(wrong.shape)
        if wrong.any():
            raise ValueError(
                f"markers must be Booleans, or whole numbers that int32 holds; got "
                f"{given[wrong][0]}. Pass markers != 0 to have their components numbered"
            )
    return labels


@operator(
    "split into the basins of markers",
    "--markers seeds.png",
    tiles=WholeImage("a marker in any tile may be the one that reaches a pixel first"),
    result=Result.LABELS,
    roles={"markers": Role.LABELS},
)
def watershed(
    image: ArrayLike,
    markers: ArrayLike | None = None,
    *,
    compactness: float = 0,
    lines: bool = False,
    order: OrderLike = None,
    space: Space | None = None,
    metric: Metric | float | None = None,
    connectivity: int | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Give each pixel the label of the marker that reaches it over the lowest pass.

    A grey image is the relief, as in scikit-image. Any other is flooded along its `gradient`
    (Angulo 2007, section 5); `order`, `space` and `metric` are those of that gradient, and mean
    nothing for a grey image. A plateau is shared out by distance (Meyer 1991). The cost is linear
    in the number of pixels, and the flood runs on one thread.

    Parameters
    ----------
    markers : array_like, optional
        One label per pixel, with 0 for none; or Booleans, whose connected components are numbered
        from 1. By default the regional minima of the relief. A marker keeps its label, unless its
        pixel is absent.
    compactness : float
        Makes basins rounder: a pixel counts as higher by this much, in the relief's units, for
        each pixel of distance from its marker (Neubert and Protzel 2014).
    lines : bool
        Whether a line of label 0, one pixel wide, parts the basins.

    Returns
    -------
    numpy.ndarray
        int32 with no channel axis. It is 0 where no marker can reach.

    Examples
    --------
    >>> cm.watershed([[1, 2, 7, 3, 3, 0]]).tolist()
    [[1, 1, 1, 2, 2, 2]]
    >>> cm.watershed([[0, 0, 0, 0, 0]], [[4, 0, 0, 0, 9]], lines=True).tolist()
    [[4, 4, 0, 9, 9]]
    """
    if not isinstance(lines, bool | np.bool_):
        raise TypeError(f"lines must be True or False; got {lines!r}")
    call = Call(image, common)
    grey = call.image.channels == 1
    morphology = take_element(call.image, None, None if grey else order)[1]
    return call.apply(
        _core.watershed,
        None if markers is None else _take_markers(call, markers),
        morphology,
        None if grey else take_measure(call.image, morphology, space, metric),
        real("compactness", compactness, 0, 1e100),
        bool(lines),
        call.image.connectivity(connectivity),
        dtype=np.int32,
        scalar=True,
    )
