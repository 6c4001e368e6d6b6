"""What each public operator does with a Dask array."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import dask.array as da

from colormorph._dask import _geodesic, _local
from colormorph._dask._inputs import take_array
from colormorph._dask._local import Rule, windows, within
from colormorph._dask._scene import Scene
from colormorph._lazy import NotInTilesError, is_lazy
from colormorph._options import check_progress

_IMAGES = ("a", "b", "marker", "mask", "image", "gradient", "seeds")

BOUNDED: dict[str, Rule] = {
    "erosion": windows(1),
    "dilation": windows(1),
    "opening": windows(2),
    "closing": windows(2),
    "supremum": within(lambda scene: 0, learn_from_all=True),
    "infimum": within(lambda scene: 0, learn_from_all=True),
    "rank_filter": windows(1),
    "median": windows(1),
    "vector_median": windows(1, fills=False),
    "vector_outlier": windows(1, fills=False),
    "gradient": windows(1),
    "white_tophat": windows(2),
    "black_tophat": windows(2),
    "alternating_sequential_filter": within(_local.alternating_reach),
    "occo": windows(4),
    "center": windows(lambda scene: 6 * _local.iterations(scene)),
    "toggle_contrast": windows(_local.toggle_steps),
    "priority_map": windows(1, fills=False),
    "geodesic_dilation": within(lambda scene: scene.options["steps"]),
    "geodesic_erosion": within(lambda scene: scene.options["steps"]),
    "area_opening": within(lambda scene: scene.options["area"] - 1),
    "area_closing": within(lambda scene: scene.options["area"] - 1),
    "attribute_opening": within(_local.attribute_reach),
    "attribute_closing": within(_local.attribute_reach),
}

SWEPT: dict[str, Rule] = {
    "reconstruction": _geodesic.reconstruct,
    "opening_by_reconstruction": partial(_geodesic.filter_by_reconstruction, "dilation"),
    "closing_by_reconstruction": partial(_geodesic.filter_by_reconstruction, "erosion"),
    "leveling": _geodesic.leveling,
    "swamping": _geodesic.swamp,
    "regional_maxima": _geodesic.regional_extrema,
    "regional_minima": _geodesic.regional_extrema,
}

_MERGES = "each merge depends on those before it, anywhere in the image"
_SUMS = "it sums over the whole image, in an order that tiles would change"

REFUSED = {
    "sieve": _MERGES,
    "scale_space": _MERGES,
    "sieve_extrema": "a zone's score depends on its whole border, however far that runs",
    "flat_zones": "zones are numbered through the whole image",
    "rank": "a colour's rank depends on all the others in the image",
    "boundaries": "contours are scaled by, and followed through, the whole image",
    "covariance": _SUMS,
    "granulometry": _SUMS,
    "decision_shares": "it gives shares of all the image's comparisons, and tiles' do not add up",
}


def apply(function: Callable[..., Any], args: tuple[Any, ...], kwargs: Mapping[str, Any]) -> Any:
    """Call an operator, one of whose arguments is a Dask array."""
    name = function.__name__
    bound = inspect.signature(function).bind(*args, **kwargs)
    bound.apply_defaults()
    options = dict(bound.arguments)
    images = {key: options.pop(key) for key in bound.arguments if key in _IMAGES}
    tiled = any(map(is_lazy, images.values()))
    if is_lazy(options.get("out")) or (tiled and options.get("out") is not None):
        raise TypeError(
            "out= does not go with Dask arrays; leave it out, and write the result with .store() "
            "or .to_zarr()"
        )
    # A footprint or a structure is small.
    options = {key: value.compute() if is_lazy(value) else value for key, value in options.items()}
    if not tiled:
        return function(**images, **options)
    if name in REFUSED:
        raise NotInTilesError(
            f"{name} cannot be exact in tiles: {REFUSED[name]}. It needs the whole image in memory"
        )
    progress = check_progress(options.pop("progress", None))
    if progress is not None and name not in SWEPT:
        raise TypeError(
            f"{name} of a Dask array computes nothing yet, so there is no progress to report; "
            "leave progress out, and compute the result under dask.diagnostics.ProgressBar"
        )
    if any(take_array(value, key).size == 0 for key, value in images.items()):
        images = {key: v.compute() if is_lazy(v) else v for key, v in images.items()}
        return da.from_array(function(**images, **options), -1)
    scene = Scene(function, images, options, progress)
    result = scene.restore((BOUNDED | SWEPT)[name](scene))
    if progress is not None:
        progress(1.0)
    return result
