"""Colour spaces, and distances between colours."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array, as_finite, as_numbers
from colormorph._arguments.call import Call
from colormorph._arguments.color import (
    LSH,
    ColorLike,
    Lab,
    cast_exactly,
    freeze_color,
    require_whole,
    take_color,
)
from colormorph._arguments.context import run
from colormorph._arguments.image import CheckedImage, View
from colormorph._arguments.lazy import takes_dask
from colormorph._arguments.measure import entries, freeze_weighting, plain_measure
from colormorph._arguments.numbers import integer, one_of
from colormorph._arguments.types import InputSpace, Metric, Space
from colormorph._operators.labels.masks import unmix
from colormorph._public import publish

__all__ = ["LSH", "Lab", "convert", "distance", "unmix"]

publish(__name__, Lab, LSH)

_CONVERTIBLE = ("rgb", "bgr", "lab", "lsh", "hsl")


def _as_list(colors: Array, axis: int, name: str) -> tuple[Array, tuple[int, ...]]:
    """Any array of colours as a picture with channels last, and its shape without them."""
    if not -colors.ndim <= integer("channel_axis", axis) < colors.ndim:
        raise ValueError(f"{name} of shape {colors.shape} has no channel_axis={axis}")
    if colors.shape[axis] == 0:
        raise ValueError(f"{name} of shape {colors.shape} has no channels; correct channel_axis")
    colors = np.moveaxis(colors, axis, -1)
    listed = colors if 3 <= colors.ndim <= 4 else colors.reshape(1, -1, colors.shape[-1])
    return listed, colors.shape[:-1]


def _center(reference: ColorLike, checked: CheckedImage) -> _core.Color:
    color = freeze_color("reference", reference)
    require_whole("reference", color)
    return take_color(color, checked)


@takes_dask("image")
def convert(
    image: ArrayLike,
    source: Literal["rgb", "bgr", "lab", "lsh", "hsl", "spherical"],
    target: Literal["rgb", "bgr", "lab", "lsh", "hsl", "spherical"],
    *,
    reference: ColorLike | None = None,
    channel_axis: int = -1,
    workers: int | None = None,
) -> Array:
    """Convert colours from one space to another.

    Parameters
    ----------
    image : array_like
        One colour, a list of them, or an image, with three channels or four with alpha.
    source, target : {"rgb", "bgr", "lab", "lsh", "hsl", "spherical"}
        RGB is sRGB, spanning its type (floats span 0 to 1). Lab is CIELab under D65. LSH is the
        L1-norm space of Angulo (2007) and HSL the double cone; both come as L and S from 0 to
        255, then hue in degrees. Spherical coordinates are the radius, elevation and azimuth, in
        radians, of Lab about `reference` (Valle and Valente 2016, eq. 24).
    reference : str, Lab, LSH or sequence of float, optional
        The centre of spherical coordinates. A sequence is in the units of the other space: the
        image's, or on the way back the result's.
    channel_axis : int
        The axis that holds the channels.
    workers : int, optional
        The most threads to use.

    Returns
    -------
    numpy.ndarray
        float32 for float32 or float16 input, and otherwise float64. RGB and alpha come out from 0
        to 1; colours outside the gamut are clipped.

    Examples
    --------
    >>> cm.color.convert(np.array([255, 255, 0], np.uint8), "rgb", "lsh").tolist()
    [170.0, 255.0, 60.0]
    >>> cm.color.convert([1.0, 1.0, 0.0], "rgb", "spherical", reference="red").round(2).tolist()
    [114.03, 0.4, 2.88]
    """
    one_of("source", source, (*_CONVERTIBLE, "spherical"))
    one_of("target", target, (*_CONVERTIBLE, "spherical"))
    if ("spherical" in (source, target)) != (reference is not None):
        raise ValueError(
            "the space 'spherical' and reference go together, as in "
            "convert(image, 'rgb', 'spherical', reference='white')"
        )
    given = as_numbers(image) if source == "spherical" else as_finite(image)
    colors, shape = _as_list(given, channel_axis, "image")
    if colors.shape[-1] not in (3, 4):
        raise ValueError(
            f"a colour has three channels, or four with alpha, but image has {colors.shape[-1]}; "
            "correct channel_axis, or repeat a grey image three times"
        )
    checked = CheckedImage(
        colors, -1, "lab" if source == "spherical" else source, spaces=_CONVERTIBLE
    )
    if source != "spherical":
        checked.require_range("a conversion")
    narrow = checked.dtype.kind == "f" and checked.dtype.itemsize < 8
    result = np.empty(checked.data.shape, np.float32 if narrow else np.float64)
    if reference is None:
        run(_core.convert, checked.view, View(result, _core.Space[target]), workers=workers)
    elif source == target:
        result[...] = checked.data
    elif target == "spherical":
        run(_core.to_spherical, checked.view, result, _center(reference, checked), workers=workers)
    else:
        pixel = np.zeros((1, 1, checked.channels))
        center = _center(reference, CheckedImage(pixel, -1, target, "the result", _CONVERTIBLE))
        coordinates = checked.data if checked.dtype.kind == "f" else checked.data.astype(float)
        out = View(result, _core.Space[target])
        run(_core.from_spherical, coordinates, out, center, workers=workers)
    return np.moveaxis(result.reshape(*shape, checked.channels), -1, channel_axis)


@takes_dask("a", "b", scalar=True)
def distance(
    a: ArrayLike,
    b: ArrayLike,
    *,
    space: Space = "rgb",
    metric: Metric | float = "l2",
    weights: Sequence[float] | None = None,
    covariance: ArrayLike | None = None,
    channel_axis: int = -1,
    input_space: InputSpace = "rgb",
    workers: int | None = None,
) -> Array:
    """The distance between corresponding colours of two arrays.

    Parameters
    ----------
    a, b : array_like
        Colours, lists of them or images, in the same units. They are broadcast together.
    space : {"rgb", "lsh", "hsl", "lab"}
        Where to measure. ``"rgb"`` takes all the channels as they are.
    metric : {"l1", "l2", "linf"} or float
        A number is a Minkowski exponent p of at least 1: the distance is the p-th root of the sum
        of p-th powers. In LSH and HSL, ``"l2"`` (or 2) is the polar distance of Angulo (2007), and
        the others weigh the hue's angle, as a fraction of 180°, by the mean saturation.
    weights : sequence of float, optional
        One for each component: the distance is the root of the weighted sum of squares. The hue's
        angle counts as 255 for 180°.
    covariance : array_like, optional
        A positive definite matrix: the distance is Mahalanobis's.
    channel_axis : int
        The axis that holds the channels.
    input_space : {"rgb", "bgr", "rgba", "bgra", "lab", "lsh", "hsl", "bands"}
        What the arrays hold.
    workers : int, optional
        The most threads to use.

    Returns
    -------
    numpy.ndarray
        Without the channel axis: float64 for float64 input, and otherwise float32.

    Examples
    --------
    >>> float(cm.color.distance([0, 3, 0], [4, 0, 0]))
    5.0
    """
    measure = plain_measure(space, metric)
    first, second = as_finite(a, "a"), as_finite(b, "b")
    if first.dtype.str[1:] != second.dtype.str[1:]:
        # A plain list takes the other's type if that loses nothing.
        if isinstance(b, list | tuple):
            second = cast_exactly(second, first)
        elif isinstance(a, list | tuple):
            first = cast_exactly(first, second)
    if first.ndim == 1:
        first = np.moveaxis(np.array(first, ndmin=max(second.ndim, 1)), -1, channel_axis)
    if second.ndim == 1:
        second = np.moveaxis(np.array(second, ndmin=first.ndim), -1, channel_axis)
    first, second = np.broadcast_arrays(first, second)
    (first, _), (second, shape) = (
        _as_list(first, channel_axis, "a"),
        _as_list(second, channel_axis, "b"),
    )
    call = Call(second, {"channel_axis": -1, "input_space": input_space, "workers": workers}, "b")
    left = call.read(first, "a")
    for image in (left, call.image):
        image.require_space(space, "a distance")
    left.require_alike(call.image)
    count = left.channels if space == "rgb" else 3
    weighting = freeze_weighting(metric, weights, covariance, count)
    measure.weights, measure.covariance = map(entries, weighting)
    distances = call.apply_to_pair(
        _core.distance, left, measure, dtype=left.real_dtype, scalar=True
    )
    return distances.reshape(shape)


def __dir__() -> list[str]:
    return __all__
