"""Hole filling and border clearing, which reconstruct from the border; and path filters.

An *island* is a connected component of the valid pixels. Each counts as an image of its own.
"""

from __future__ import annotations

from functools import partial

import dask.array as da
import numpy as np

from colormorph._arguments.array import Array
from colormorph._dask._call import Graphs, LazyCall
from colormorph._dask._geodesic import _reconstructed, _spread, _values
from colormorph._dask._grid import Tile
from colormorph._dask._inputs import cut_like
from colormorph._dask._local import within_reach
from colormorph._dask._orders import PortableValues
from colormorph._operators.area.paths import path_closing, path_opening
from colormorph._operators.geodesic import border
from colormorph._operators.morphology.basic import erosion
from colormorph._operators.tiles import Reach


def _everywhere(values: PortableValues, pixel: Array) -> da.Array:
    (image,) = values.images
    return cut_like(np.broadcast_to(pixel, image.shape), image.chunks[:-1])


def _island_extremes(lazy: LazyCall, values: PortableValues, method: str) -> da.Array:
    """The least value of each pixel's island for "erosion", and the greatest for "dilation"."""
    extreme = _everywhere(values, values.extremes()[0 if method == "erosion" else 1])
    if lazy.valid is None:
        return extreme
    return _spread(lazy, values, values.images[0], extreme, method)


def _interior(lazy: LazyCall) -> da.Array:
    """The valid pixels that touch neither an absent pixel nor the image's border."""
    ndim = len(lazy.shape)
    touching = lazy.sample.connectivity(lazy.options["connectivity"]).value
    neighbors = np.abs(np.indices((3,) * ndim) - 1).sum(axis=0) <= touching
    valid = da.ones_like(lazy.image[..., :1], bool) if lazy.valid is None else lazy.valid
    return erosion(valid, neighbors, mode="constant", cval=0, channel_axis=-1)


def fill_holes(lazy: LazyCall) -> da.Array:
    values = _values(lazy)
    marker = da.where(_interior(lazy), values.extremes()[1], values.images[0])
    return _reconstructed(lazy, values, marker, "erosion")


def _clear(marginal: bool, tile: Tile, image: Array, reached: Array, least: Array) -> Array:
    """Give the value `least` to the pixels that the reconstruction from the border restores."""
    stays = image != reached
    if image.dtype.kind == "f":  # An order tells −0.0 from 0.0.
        stays |= np.signbit(image) != np.signbit(reached)
    if tile.valid is not None:
        stays |= ~tile.valid[..., None]
    return np.where(stays if marginal else stays.any(axis=-1, keepdims=True), image, least)


def clear_border(lazy: LazyCall) -> da.Array:
    values = _values(lazy)
    (image,) = values.images
    least = _island_extremes(lazy, values, "erosion")
    reached = _spread(lazy, values, da.where(_interior(lazy), least, image), image, "dilation")
    if image.dtype == bool:
        least = da.zeros_like(image)
    work = partial(_clear, lazy.order._kind == "marginal")
    return values.colors(lazy.grid([image, reached, least], 0).map("clear", work, values.like))


def _filter_paths(method: str, lazy: LazyCall) -> da.Array:
    length = lazy.options["length"]
    local = within_reach(lazy, Reach(lambda options, dtype: length - 1))
    if lazy.valid is None:
        return local
    # A pixel on no path takes an extreme colour of its island, which may lie in another tile.
    on_path = path_opening(lazy.valid, length, channel_axis=-1)
    values = _values(lazy)
    lazy.options["connectivity"] = None
    extremes = values.colors(_island_extremes(lazy, values, method))
    return da.where(on_path | ~lazy.valid, local, extremes)


GRAPHS: Graphs = {
    border.fill_holes: fill_holes,
    border.clear_border: clear_border,
    path_opening: partial(_filter_paths, "erosion"),
    path_closing: partial(_filter_paths, "dilation"),
}
