"""Reconstructions, levelings and regional extrema, whose reach has no bound.

Each gives `_seams.converge` a function that filters one tile, starting from what its neighbours
have found. Values cross from tile to tile, so they are `PortableValues`.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import dask.array as da
import numpy as np

from colormorph._arguments.array import Array
from colormorph._arguments.image import CheckedImage
from colormorph._arguments.lazy import NotInTilesError
from colormorph._dask._call import Graphs, LazyCall, TileCall
from colormorph._dask._grid import Tile, Work
from colormorph._dask._inputs import cut_like
from colormorph._dask._local import footprint_of, has_empty_window, reach_of, widened, with_extremes
from colormorph._dask._orders import PortableValues, converts_colors, fit_order, level_tile
from colormorph._dask._seams import converge
from colormorph._operators.geodesic import extrema
from colormorph._operators.geodesic import reconstruction as geodesic
from colormorph._operators.morphology.basic import dilation, erosion
from colormorph.orders import Marginal, Marker


def _values(lazy: LazyCall) -> PortableValues:
    """Fit the order, and give the images as values that can cross between tiles."""
    if converts_colors(lazy):
        raise NotInTilesError(
            f"under {lazy.order!r} a colour would be rounded each time it crossed into another "
            "tile; convert the image to that space with colormorph.color.convert, and use "
            "Marginal()"
        )
    fit_order(lazy)
    return PortableValues(lazy)


def _converge(
    lazy: LazyCall, arrays: list[da.Array], work: Work, like: Array | None = None
) -> da.Array:
    like = np.empty(arrays[-1].shape[-1], arrays[-1].dtype) if like is None else like
    return converge(lazy.name, arrays, lazy.axis, work, like, lazy.progress, lazy.valid)


def _call(lazy: LazyCall, values: PortableValues, names: tuple[str, ...]) -> TileCall:
    return TileCall(lazy.function, names, lazy.options | values.options)


def _reconstruct(call: TileCall, tile: Tile, marker: Array, mask: Array) -> Array:
    return call(tile, tile.halo.pasted(marker) if tile.halo else marker, mask)


def _spread(
    lazy: LazyCall, values: PortableValues, marker: da.Array, mask: da.Array, method: str
) -> da.Array:
    """The reconstruction of `marker` within `mask` over all tiles, as portable values."""
    options = values.options | {"method": method, "connectivity": lazy.options["connectivity"]}
    work = partial(_reconstruct, TileCall(geodesic.reconstruction, ("marker", "mask"), options))
    return _converge(lazy, [marker, mask], work)


def _reconstructed(
    lazy: LazyCall, values: PortableValues, marker: da.Array, method: str
) -> da.Array:
    return values.colors(_spread(lazy, values, marker, values.images[-1], method))


def reconstruct(lazy: LazyCall) -> da.Array:
    values = _values(lazy)
    return _reconstructed(lazy, values, values.images[0], lazy.options["method"])


def _filter_by_reconstruction(method: str, lazy: LazyCall) -> da.Array:
    if isinstance(lazy.order, Marker) and lazy.options["mode"] == "constant":
        raise NotInTilesError(
            "under Marker a colour carries its marker into other tiles, and cval has none; use "
            "another mode, or compute the array first"
        )
    values, footprint = _values(lazy), footprint_of(lazy)
    options = values.options | {key: lazy.options[key] for key in ("footprint", "mode", "cval")}
    call = TileCall(erosion if method == "dilation" else dilation, ("image",), options)
    work: Work = call
    reach = reach_of(footprint, len(lazy.shape))
    if has_empty_window(footprint, lazy):
        work, reach = partial(with_extremes, call, [values.extremes()]), widened(reach)
    marker = lazy.grid(values.images, reach, periodic=lazy.wraps).map("marker", work, values.like)
    return _reconstructed(lazy, values, marker, method)


def _keep_at_seeds(tile: Tile, image: Array, least: Array, seeds: Array) -> Array:
    marked = CheckedImage(seeds[..., 0], None, name="seeds", valid=tile.valid).array != 0
    return np.where(marked[..., None], image, least)


def swamp(lazy: LazyCall) -> da.Array:
    values = _values(lazy)
    (image,) = values.images
    least = cut_like(np.broadcast_to(values.extremes()[0], image.shape), image.chunks[:-1])
    if lazy.valid is not None:  # Each island has a least colour of its own.
        least = _spread(lazy, values, image, least, "erosion")
    arrays = [image, least, lazy.planes["seeds"]]
    marker = lazy.grid(arrays, 0).map("seeds", _keep_at_seeds, values.like)
    return _reconstructed(lazy, values, marker, "dilation")


def level(lazy: LazyCall) -> da.Array:
    values = _values(lazy)
    work = partial(level_tile, _call(lazy, values, ("marker", "image")))
    return values.colors(_converge(lazy, values.images, work))


def _extrema(call: TileCall, tile: Tile, pixels: Array) -> Array:
    """A tile's regional extrema, without the zones that a neighbour has found not to be extreme."""
    found = call(tile, pixels)
    if not tile.halo:
        return found
    # Extreme pixels that touch are equal, so each component of them is one zone.
    options: dict[str, Any] = {k: call.options[k] for k in ("connectivity", "workers")}
    not_extreme = geodesic.reconstruction(
        ~tile.halo.pasted(found), found, order=Marginal(), channel_axis=-1, **options
    )
    return np.asarray(found & ~not_extreme)


def find_extrema(lazy: LazyCall) -> da.Array:
    if lazy.options.get("height"):
        raise NotInTilesError(
            "the height of an extremum is measured through the whole image, so tiles cannot find "
            "it; leave height out, or compute the array first"
        )
    if lazy.image.dtype.kind == "f":  # A flat zone holds both zeros.
        lazy.image = lazy.images["image"] = lazy.image + lazy.image.dtype.type(0)
    if converts_colors(lazy):  # No colour crosses a seam here, so none is rounded.
        return _converge(lazy, [lazy.image], partial(_extrema, lazy.tile_call()), lazy.like)
    values = _values(lazy)
    work = partial(_extrema, _call(lazy, values, ("image",)))
    return _converge(lazy, values.images, work, lazy.like)


GRAPHS: Graphs = {
    geodesic.reconstruction: reconstruct,
    geodesic.opening_by_reconstruction: partial(_filter_by_reconstruction, "dilation"),
    geodesic.closing_by_reconstruction: partial(_filter_by_reconstruction, "erosion"),
    geodesic.leveling: level,
    geodesic.swamping: swamp,
    extrema.regional_maxima: find_extrema,
    extrema.regional_minima: find_extrema,
}
