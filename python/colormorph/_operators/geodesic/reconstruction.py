"""Geodesic operators: reconstruction and levelings."""

from __future__ import annotations

from typing import Literal, Unpack

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.footprint import FootprintLike, take_footprint
from colormorph._arguments.keywords import Filtering, WindowFiltering
from colormorph._arguments.numbers import integer, member, real
from colormorph._arguments.roles import Role
from colormorph._operators.declaration import operator
from colormorph._operators.tiles import Propagation, Reach
from colormorph.orders._argument import OrderLike, take_connected

_MARKER_IN_MASK = {"marker": Role.MARKER, "mask": Role.IMAGE}
_STEP_BY_STEP = Reach(lambda options, dtype: options["steps"])


@operator(
    "dilate a marker under the input",
    "--marker second.png --steps 5",
    tiles=_STEP_BY_STEP,
    roles=_MARKER_IN_MASK,
)
def geodesic_dilation(
    marker: ArrayLike,
    mask: ArrayLike,
    steps: int = 1,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Grow a marker under a mask, one pixel at each step.

    A step is g ← δg ∧ mask, where δ takes the greatest of a pixel and its neighbours inside the
    image (Angulo 2007, eq. 16). Each costs a pass over the rows that are still changing; for the
    limit, call `reconstruction`.

    Parameters
    ----------
    marker, mask : array_like
        Images of the same shape and dtype. They are ranked together, and an order that learns,
        learns from the mask.
    steps : int
        How many times to do it.

    Examples
    --------
    >>> cm.geodesic_dilation([[5, 0, 0, 0]], [[5, 7, 3, 9]], 2).tolist()
    [[5, 5, 3, 0]]
    """
    call = Call(mask, common, "mask")
    start = call.read(marker, "marker")
    options = (integer("steps", steps, 0), *take_connected(order, connectivity, start, call.image))
    return call.apply_to_pair(_core.geodesic_dilation, start, *options)


@operator(
    "erode a marker over the input",
    "--marker second.png --steps 5",
    tiles=_STEP_BY_STEP,
    roles=_MARKER_IN_MASK,
    like=geodesic_dilation,
)
def geodesic_erosion(
    marker: ArrayLike,
    mask: ArrayLike,
    steps: int = 1,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Shrink a marker over a mask, one pixel at each step.

    A step is g ← εg ∨ mask, where ε takes the least of a pixel and its neighbours inside the
    image. It is the dual of `geodesic_dilation` (Angulo 2007, eq. 16), at the same cost.

    Examples
    --------
    >>> cm.geodesic_erosion([[2, 9, 9, 9]], [[2, 0, 4, 1]], 2).tolist()
    [[2, 2, 4, 9]]
    """
    call = Call(mask, common, "mask")
    start = call.read(marker, "marker")
    options = (integer("steps", steps, 0), *take_connected(order, connectivity, start, call.image))
    return call.apply_to_pair(_core.geodesic_erosion, start, *options)


@operator(
    "spread a marker as far as the input allows",
    "--marker second.png",
    tiles=Propagation(),
    roles=_MARKER_IN_MASK,
    like=geodesic_dilation,
)
def reconstruction(
    marker: ArrayLike,
    mask: ArrayLike,
    *,
    method: Literal["dilation", "erosion"] = "dilation",
    order: OrderLike = None,
    connectivity: int | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Rebuild the parts of a mask that a marker reaches.

    The limit of geodesic dilations or erosions (Angulo 2007, eq. 17), after the marker is clipped
    to the mask under the order. Paths stay inside the image. The cost is linear in the number of
    pixels, however the paths wind (Vincent 1993, with a priority queue).

    Parameters
    ----------
    method : {"dilation", "erosion"}
        Whether the marker grows under the mask, or shrinks over it.

    Examples
    --------
    >>> cm.reconstruction([[5, 0, 0, 0]], [[5, 7, 3, 9]]).tolist()
    [[5, 5, 3, 3]]
    """
    way = member("method", method, _core.ReconstructionMethod)
    call = Call(mask, common, "mask")
    start = call.read(marker, "marker")
    native, touching = take_connected(order, connectivity, start, call.image)
    return call.apply_to_pair(_core.reconstruction, start, native, way, touching)


@operator(
    "open, and restore the edges of what is left",
    "--footprint disk:9",
    tiles=Propagation(),
)
def opening_by_reconstruction(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    **common: Unpack[WindowFiltering],
) -> Array:
    """Remove the bright structures that the footprint does not fit, and keep the others whole.

    The reconstruction by dilation of the image's erosion (Angulo 2007, section 4.3). Unlike
    `opening`, it moves no edge. It costs one erosion and one reconstruction.

    Examples
    --------
    >>> cm.opening_by_reconstruction([[0, 9, 0, 4, 5, 6, 2]], 3).tolist()
    [[0, 0, 0, 4, 4, 4, 2]]
    """
    call = Call(image, common)
    window = take_footprint(footprint, call.image.ndim)
    options = (window, *take_connected(order, connectivity, call.image))
    return call.apply(_core.opening_by_reconstruction, *options)


@operator(
    "close, and restore the edges of what is left",
    "--footprint disk:9",
    tiles=Propagation(),
)
def closing_by_reconstruction(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    **common: Unpack[WindowFiltering],
) -> Array:
    """Fill the dark structures that the footprint does not fit, and keep the others whole.

    The reconstruction by erosion of the image's dilation (Angulo 2007, section 4.3). Unlike
    `closing`, it moves no edge. It costs one dilation and one reconstruction.

    Examples
    --------
    >>> cm.closing_by_reconstruction([[9, 0, 9, 5, 4, 3, 7]], 3).tolist()
    [[9, 9, 9, 5, 5, 5, 7]]
    """
    call = Call(image, common)
    window = take_footprint(footprint, call.image.ndim)
    options = (window, *take_connected(order, connectivity, call.image))
    return call.apply(_core.closing_by_reconstruction, *options)


@operator(
    "flatten the input towards a marker",
    "--marker second.png",
    tiles=Propagation(),
    roles={"marker": Role.MARKER, "image": Role.IMAGE},
)
def leveling(
    marker: ArrayLike,
    image: ArrayLike,
    *,
    slope: float = 0,
    order: OrderLike = None,
    connectivity: int | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Simplify an image as far as a marker says, keeping the image's own edges.

    The limit of g ← (f ∧ δg) ∨ εg from g = marker (Angulo 2007, eq. 18), with neighbours inside
    the image. It treats bright and dark structures alike, and costs two reconstructions.

    Parameters
    ----------
    marker, image : array_like
        Images of the same shape and dtype; the marker is often a blurred or filtered image. They
        are ranked together, and an order that learns, learns from `image`.
    slope : float
        Lets flattened regions rise or fall by this much from pixel to pixel (Meyer 2004): the
        limit of g ← (f ∧ (g ∨ (δg − slope))) ∨ (g ∧ (εg + slope)). It is in the image's units,
        whole for an integer image, and needs a grey image or the order ``Marginal()``.

    Examples
    --------
    >>> cm.leveling([[2, 2, 2, 4, 6, 6, 6]], [[1, 3, 1, 1, 8, 5, 8]]).tolist()
    [[2, 2, 2, 2, 6, 6, 6]]
    """
    call = Call(image, common)
    start = call.read(marker, "marker")
    native, touching = take_connected(order, connectivity, start, call.image)
    return call.apply_to_pair(_core.leveling, start, native, real("slope", slope, 0), touching)


@operator(
    "keep only the peaks that hold a seed",
    "--seeds seeds.png",
    tiles=Propagation(),
    roles={"seeds": Role.MASK},
)
def swamping(
    image: ArrayLike,
    seeds: ArrayLike,
    *,
    order: OrderLike = None,
    connectivity: int | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Level every maximum that holds no seed.

    The reconstruction by dilation from the image's colours at the seeds, and its least colour
    elsewhere (Angulo 2007, section 4.3), at the cost of one reconstruction. An island of valid
    pixels that holds no seed takes its own least colour.

    Parameters
    ----------
    seeds : array_like
        One value for each pixel, with no channel axis; those that are not 0 are seeds.

    Examples
    --------
    >>> cm.swamping([[1, 5, 2, 9, 1]], [[0, 1, 0, 0, 0]]).tolist()
    [[1, 5, 2, 2, 1]]
    """
    call = Call(image, common)
    marked = call.image.plane(seeds, "seeds").data != 0
    return call.apply(_core.swamping, marked, *take_connected(order, connectivity, call.image))
