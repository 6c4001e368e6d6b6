"""Filters composed of openings and closings."""

from __future__ import annotations

from typing import Literal, Unpack

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.footprint import FootprintLike, take_shape
from colormorph._arguments.keywords import WindowFiltering
from colormorph._arguments.lazy import NotInTilesError
from colormorph._arguments.numbers import integer, member
from colormorph._arguments.roles import RESIDUE_ROLES
from colormorph._arguments.types import Metric, Space
from colormorph._operators.declaration import Result, operator
from colormorph._operators.tiles import Options, Windows
from colormorph.orders._argument import OrderLike, check_order, take_element, take_measure


def _take_iterations(iterations: int | None) -> int:
    return _core.until_stable if iterations is None else integer("iterations", iterations, 0)


def _bounded_iterations(options: Options) -> int:
    if options["iterations"] is None:
        raise NotInTilesError(
            "a filter that goes on until nothing changes has no bounded reach, and needs the whole "
            "image at every step; give a number of iterations"
        )
    return int(options["iterations"])


def _toggle_steps(options: Options) -> int:
    return _bounded_iterations(options) * (1 if options["primitives"] == "erosion-dilation" else 2)


def _alternating_steps(options: Options) -> int:
    """Four steps at each radius r, each as long as r steps by the first footprint."""
    return int(2 * options["radius"] * (options["radius"] + 1))


@operator(
    "open and close at growing radii", "--radius 3 --shape disk", tiles=Windows(_alternating_steps)
)
def alternating_sequential_filter(
    image: ArrayLike,
    radius: int,
    *,
    shape: Literal["square", "disk", "diamond"] = "square",
    footprint: FootprintLike = None,
    first: Literal["opening", "closing"] = "opening",
    order: OrderLike = None,
    **common: Unpack[WindowFiltering],
) -> Array:
    """Smooth by an opening and a closing at each radius from 1 to `radius`.

    Angulo (2007), eq. 10. It costs 4 × `radius` erosions, and ranks the colours once.

    Parameters
    ----------
    radius : int
        The last radius. A square of radius r is 2 r + 1 wide.
    shape : {"square", "disk", "diamond"}
        The footprints; in a volume, cubes, balls or octahedra.
    footprint : int or array_like, optional
        Any footprint B, in place of `shape`. The footprint of radius r is then r B: B dilated by
        itself r − 1 times.
    first : {"opening", "closing"}
        Which comes first at each radius.

    Examples
    --------
    >>> cm.alternating_sequential_filter([[5, 9, 5, 5, 0, 5, 5]], 1).tolist()
    [[5, 5, 5, 5, 5, 5, 5]]
    """
    call = Call(image, common)
    last, start = integer("radius", radius, 0), member("first", first, _core.First)
    if footprint is None:
        native, family = (
            check_order(order)._morphology(call.image),
            take_shape(shape, call.image.ndim),
        )
        return call.apply(_core.alternating_sequential_filter, last, native, family, start)
    if shape != "square":
        raise ValueError("give shape or footprint, not both")
    window, native = take_element(call.image, footprint, order)
    return call.apply(_core.alternating_sequential_filter_by, window, last, native, start)


@operator(
    "average an open-close and a close-open",
    "--order alpha-modulus --alpha 10",
    tiles=Windows(4),
    result=Result.AVERAGE,
)
def occo(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    **common: Unpack[WindowFiltering],
) -> Array:
    """Denoise by the mean of the opening-closing and the closing-opening.

    Aptoula and Lefèvre (2008), eq. 11. It costs eight erosions. A mean may be a new colour.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and units, as float32 (float64 for float64 and for integers of 32 bits
        or more).

    Examples
    --------
    >>> cm.occo(np.array([[0, 9, 0, 9, 0]], np.uint8)).tolist()
    [[4.5, 4.5, 4.5, 4.5, 4.5]]
    """
    call = Call(image, common)
    call.image.require_finite("occo")
    wide = call.image.dtype.kind in "iu" and call.image.dtype.itemsize >= 4
    return call.apply(
        _core.occo,
        *take_element(call.image, footprint, order),
        dtype="f8" if wide else call.image.real_dtype,
    )


@operator(
    "remove noise, bright and dark alike",
    "--iterations stable",
    tiles=Windows(lambda options: 6 * _bounded_iterations(options)),
)
def center(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    iterations: int | None = 1,
    order: OrderLike = None,
    **common: Unpack[WindowFiltering],
) -> Array:
    """Remove impulses of either sign, and leave other pixels as they are.

    The morphological centre (Angulo 2007, eq. 12) keeps a pixel while it lies between the filters
    opening-closing-opening and closing-opening-closing, and otherwise takes the nearer of them in
    the order. An iteration costs twelve erosions; the colours are ranked once.

    Parameters
    ----------
    iterations : int or None
        How often to apply it; None goes on until nothing changes.

    Examples
    --------
    >>> cm.center([[5, 5, 9, 5, 5, 5, 0, 5, 5]]).tolist()
    [[5, 5, 5, 5, 5, 5, 5, 5, 5]]
    """
    call = Call(image, common)
    return call.apply(
        _core.center,
        *take_element(call.image, footprint, order),
        _take_iterations(iterations),
    )


@operator(
    "sharpen edges",
    "--footprint disk:2 --iterations 3",
    tiles=Windows(_toggle_steps),
    roles=RESIDUE_ROLES,
)
def toggle_contrast(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    primitives: Literal["erosion-dilation", "opening-closing"] = "erosion-dilation",
    iterations: int | None = 1,
    order: OrderLike = None,
    space: Space | None = None,
    metric: Metric | float | None = None,
    **common: Unpack[WindowFiltering],
) -> Array:
    """Sharpen by moving each pixel to the nearer of two filtered images.

    Angulo (2007), eq. 11. A tie goes to the dilation or closing. An iteration costs the two
    primitives and two distances per pixel.

    Parameters
    ----------
    primitives : {"erosion-dilation", "opening-closing"}
        The two images to choose between.
    iterations : int or None
        How often to apply it. None goes on until nothing changes; with colours the toggle may
        cycle instead, and it then stops at one of the images of the cycle.

    Examples
    --------
    >>> cm.toggle_contrast([[0, 1, 8, 9]]).tolist()
    [[0, 0, 9, 9]]
    """
    call = Call(image, common)
    element = take_element(call.image, footprint, order)
    return call.apply(
        _core.toggle_contrast,
        *element,
        member("primitives", primitives, _core.Primitives),
        _take_iterations(iterations),
        take_measure(call.image, element[1], space, metric),
    )
