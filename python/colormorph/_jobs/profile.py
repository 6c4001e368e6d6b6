"""Features for classifying the pixels of an image of many bands."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core, footprints
from colormorph._arguments.array import Array, allocate
from colormorph._arguments.call import Call
from colormorph._arguments.context import check_progress
from colormorph._arguments.keywords import Measuring
from colormorph._arguments.numbers import integer, one_of
from colormorph._operators.area.filters import area_closing, area_opening
from colormorph._operators.declaration import Result, operator
from colormorph._operators.geodesic.reconstruction import (
    closing_by_reconstruction,
    opening_by_reconstruction,
)
from colormorph._operators.sieve.scale_space import scale_space
from colormorph._operators.tiles import WholeImage
from colormorph.orders import Marginal

# Areas in pixels that double, and radii of disks. They and the connectivity were chosen on the
# Indian Pines scene, where they run from a speck of noise to a field.
_AREAS = tuple(2**k for k in range(2, 12))
_DEFAULT_SIZES = {"sieve": _AREAS, "area": _AREAS, "reconstruction": (1, 2, 4, 6, 9, 13)}


@operator(
    "make features for classifying pixels",
    "--components 6",
    tiles=WholeImage("its filters merge zones that can span the whole image"),
    result=Result.MEASURE,
    many_bands=True,
)
def profile(
    image: ArrayLike,
    sizes: Sequence[int] | None = None,
    *,
    method: Literal["sieve", "area", "reconstruction"] = "sieve",
    components: int = 4,
    **common: Unpack[Measuring],
) -> Array:
    """Describe each pixel by its spectrum and by the structures around it, for a classifier.

    The bands are reduced to their first principal components, and those are filtered at each size.
    A pixel of a large field keeps its values through all the sizes, while a pixel of a small roof
    soon takes those of its surroundings. This is known as an extended morphological profile.

    Parameters
    ----------
    image : array_like
        An image of any number of bands, in any range. With ``channel_axis="auto"``, the last of
        three or four axes holds the bands, however many there are. A shape that looks more like
        (bands, H, W) is refused until `channel_axis` settles it.
    sizes : sequence of int, optional
        Areas in pixels, by default 4, 8, 16 and so on to 2048. For the reconstruction they are
        the radii of disks, by default 1, 2, 4, 6, 9 and 13.
    method : {"sieve", "area", "reconstruction"}
        The colour sieve filters all the components together. The other two open and close each
        component by itself, by area or by reconstruction.
    components : int
        How many principal components to keep. An image of fewer bands gives one for each band.

    Returns
    -------
    numpy.ndarray
        float32 features in the image's units, in place of its bands: (H, W, F) for (H, W, C). They
        come in groups of `components`. The first group is not filtered. Then each size has one
        group from the sieve, or two from the other methods: the opening and the closing.

    Notes
    -----
    The components are fitted to this image, so the features of two images cannot be compared. To
    train on one scene and classify another, join them side by side first.

    Examples
    --------
    >>> cube = np.random.default_rng(0).random((20, 30, 50))
    >>> cm.profile(cube).shape
    (20, 30, 44)
    >>> cm.profile(cube, [10, 100], method="area", components=3).shape
    (20, 30, 15)
    """
    one_of("method", method, _DEFAULT_SIZES)
    chosen = _DEFAULT_SIZES[method] if sizes is None else _check_sizes(sizes)
    progress = check_progress(common.pop("progress", None))
    call = Call(image, common)
    source = call.image
    source.require_finite("profile")
    count = min(integer("components", components, 1), source.channels)
    scores = allocate((*source.data.shape[:3], count), np.dtype(np.float32))
    call.run(_core.principal_components, source.view, scores)
    scores = scores.reshape(*source.shape, count)

    groups = 1 + len(chosen) * (1 if method == "sieve" else 2)
    features = allocate((*source.shape, groups * count), scores.dtype)
    each: Measuring = {"channel_axis": -1, "input_space": "bands", "valid": source.valid}
    each["workers"] = call.keywords["workers"]
    for k, group in enumerate(_groups(scores, chosen, method, each)):
        features[..., k * count : (k + 1) * count] = group
        if progress is not None:
            progress((k + 1) / groups)
    return features if source.axis is None else np.moveaxis(features, -1, source.axis)


def _check_sizes(sizes: Sequence[int]) -> tuple[int, ...]:
    if np.ndim(sizes) != 1:
        raise TypeError(f"sizes must be a list of integers, such as [10, 100]; got {sizes!r}")
    return tuple(integer("each of sizes", size, 1) for size in sizes)


def _groups(scores: Array, sizes: Sequence[int], method: str, each: Measuring) -> Iterator[Array]:
    """The components, and then their filterings. Only pixels that share a side are neighbours."""
    yield scores
    if method == "sieve" and sizes:
        scales = scale_space(scores, connectivity=1, **each)
        yield from map(scales.image, sizes)
        return
    for size in sizes:
        if method == "area":
            for by_area in (area_opening, area_closing):
                yield by_area(scores, size, order=Marginal(), connectivity=1, **each)
        else:
            ball = _ball(size, scores.ndim - 1)
            for by_shape in (opening_by_reconstruction, closing_by_reconstruction):
                yield by_shape(scores, ball, order=Marginal(), connectivity=1, **each)


def _ball(radius: int, ndim: int) -> Array:
    if ndim == 1:
        return np.ones(2 * radius + 1, bool)
    return footprints.disk(radius) if ndim == 2 else footprints.ball(radius)
