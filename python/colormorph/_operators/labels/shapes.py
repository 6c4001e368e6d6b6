"""Distances within objects, and the operators that change their shapes."""

from __future__ import annotations

from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering
from colormorph._arguments.labels import SpacingLike, require_labels, take_spacing
from colormorph._arguments.numbers import real
from colormorph._arguments.roles import Role
from colormorph._operators.declaration import Result, operator
from colormorph._operators.tiles import Options, Reach, WholeImage

_OBJECTS = {"labels": Role.OBJECTS}


def _read(labels: ArrayLike, common: Filtering, name: str = "labels") -> Call:
    call = Call(labels, common, name)
    require_labels(call.image)
    return call


@operator(
    "give each pixel its distance to the ground",
    tiles=WholeImage("the nearest ground may lie in any tile"),
    result=Result.MEASURE,
    roles={"mask": Role.OBJECTS},
)
def distance_transform(
    mask: ArrayLike, *, spacing: SpacingLike = None, **common: Unpack[Filtering]
) -> Array:
    """Give each pixel of an object its exact Euclidean distance to the nearest pixel outside it.

    That is a pixel which is 0, or which has another label. The outside of the image is neither, as
    in SciPy, and nor is an absent pixel. Where there is no such pixel, the distance is infinite.
    The cost is linear in the pixels; on many labels, absent pixels make it some 20 times as great.

    Parameters
    ----------
    mask : array_like
        Booleans, or labels: integers that are not negative.

    Returns
    -------
    numpy.ndarray
        float32, in the units of `spacing`. It is 0 on the ground.

    Examples
    --------
    >>> cm.distance_transform([[0, 1, 1, 1, 2, 2]]).tolist()
    [[0.0, 1.0, 2.0, 1.0, 1.0, 2.0]]
    """
    call = _read(mask, common, "mask")
    size = take_spacing(spacing, call.image.ndim)
    return call.apply(_core.distance_transform, size, dtype=np.float32, scalar=True)


@operator(
    "part things that touch",
    "--height 1",
    tiles=WholeImage("objects are numbered through the whole image"),
    result=Result.LABELS,
    roles=_OBJECTS | {"height": Role.LENGTH},
)
def split_labels(
    labels: ArrayLike,
    *,
    height: float = 1,
    spacing: SpacingLike = None,
    **common: Unpack[Filtering],
) -> Array:
    """Part things that touch, at their necks.

    This is a watershed of the `distance_transform`, from the peaks that stand at least `height`
    above the neck to a higher one. No pixel is lost, and no part spans two labels. A hole counts as
    ground, and so makes necks; call `fill_label_holes` first if it should not.

    Parameters
    ----------
    height : float
        How much less the half-width of a neck must be than the radius of the thinner of the two
        things, in the units of `spacing`. Below a pixel's size, the steps of an outline are necks.

    Returns
    -------
    numpy.ndarray
        int32. Each part is connected, and they are numbered from 1 by their first pixels.

    Examples
    --------
    >>> y, x = np.indices((20, 30))
    >>> pair = (np.hypot(y - 10, x - 9) < 7) | (np.hypot(y - 10, x - 20) < 7)
    >>> int(cm.label(pair).max()), int(cm.split_labels(pair).max())
    (1, 2)
    """
    call = _read(labels, common)
    options = real("height", height, 0), take_spacing(spacing, call.image.ndim)
    return call.apply(_core.split_labels, *options, dtype=np.int32, scalar=True)


def _expansion_reach(options: Options, dtype: np.dtype[Any]) -> int:
    finest = float(np.min(1 if options["spacing"] is None else options["spacing"]))
    return int(abs(options["distance"]) / finest) + 1


@operator(
    "grow or shrink each object by a distance",
    "--distance 3",
    tiles=Reach(_expansion_reach),
    result=Result.LABELS,
    roles=_OBJECTS,
)
def expand_labels(
    labels: ArrayLike, distance: float, *, spacing: SpacingLike = None, **common: Unpack[Filtering]
) -> Array:
    """Grow each object into the ground, and never into another; or shrink each.

    A pixel of the ground takes the label of the nearest object, as in scikit-image. Distances are
    measured straight across absent pixels. The cost is linear in the pixels, whatever the distance.

    Parameters
    ----------
    distance : float
        How far each grows, in the units of `spacing`. A negative distance shrinks each by that
        much, also where two touch, but not from the border of the image.

    Returns
    -------
    numpy.ndarray
        Of the labels' shape and dtype.

    Examples
    --------
    >>> cm.expand_labels([[0, 0, 5, 0, 0, 8, 0]], 1).tolist()
    [[0, 5, 5, 5, 8, 8, 8]]
    >>> cm.expand_labels([[0, 5, 5, 5, 8, 8, 8]], -1).tolist()
    [[0, 0, 5, 0, 0, 8, 8]]
    """
    call = _read(labels, common)
    return call.apply(
        _core.expand_labels, real("distance", distance), take_spacing(spacing, call.image.ndim)
    )


@operator(
    "fill the holes in each object",
    tiles=WholeImage("a hole may span any number of tiles"),
    result=Result.LABELS,
    roles=_OBJECTS,
)
def fill_label_holes(labels: ArrayLike, **common: Unpack[Filtering]) -> Array:
    """Fill each piece of ground that one label alone encloses.

    A piece stays if it touches a second label, an absent pixel or the border. Its pixels are
    connected by their faces, so on a mask this equals ``scipy.ndimage.binary_fill_holes``.

    Returns
    -------
    numpy.ndarray
        Of the labels' shape and dtype.

    Examples
    --------
    >>> cm.fill_label_holes([0, 4, 0, 4, 0, 7]).tolist()
    [0, 4, 4, 4, 0, 7]
    """
    call = _read(labels, common)
    return call.apply(_core.fill_label_holes, call.image.ndim)
