"""Operators of unbounded reach that sweeps over the tiles can serve."""

from __future__ import annotations

from functools import partial
from typing import Any

import dask.array as da
import numpy as np

from colormorph._arrays import Array, Picture
from colormorph._dask._grid import Tile, Work
from colormorph._dask._local import footprint_of, has_empty_window, reach_of, spare, with_witnesses
from colormorph._dask._orders import Values, converts_colors, freeze, level
from colormorph._dask._scene import Call, Scene
from colormorph._dask._seams import settle
from colormorph._flat import dilation, erosion
from colormorph._geodesic import reconstruction
from colormorph._lazy import NotInTilesError
from colormorph.orders import Marginal


def _values(scene: Scene) -> Values:
    if converts_colors(scene):
        raise NotInTilesError(
            f"under {scene.order!r} a colour would be rounded each time it crossed into another "
            "tile; convert the image to that space with colormorph.color.convert, and use "
            "Marginal()"
        )
    freeze(scene)
    return Values(scene)


def _settle(
    scene: Scene, arrays: list[da.Array], work: Work, like: Array | None = None
) -> da.Array:
    like = np.empty(arrays[-1].shape[-1], arrays[-1].dtype) if like is None else like
    return settle(scene.name, arrays, scene.axis, work, like, scene.progress)


def _call(scene: Scene, values: Values, names: tuple[str, ...]) -> Call:
    return Call(scene.function, names, scene.options | values.options)


def _reconstruct(call: Call, tile: Tile, marker: Array, mask: Array) -> Array:
    return call(tile, tile.extra.pasted(marker) if tile.extra else marker, mask)


def _reconstructed(scene: Scene, values: Values, marker: da.Array, method: str) -> da.Array:
    options = values.options | {"method": method, "connectivity": scene.options["connectivity"]}
    work = partial(_reconstruct, Call(reconstruction, ("marker", "mask"), options))
    return values.colors(_settle(scene, [marker, values.images[-1]], work))


def reconstruct(scene: Scene) -> da.Array:
    values = _values(scene)
    return _reconstructed(scene, values, values.images[0], scene.options["method"])


def filter_by_reconstruction(method: str, scene: Scene) -> da.Array:
    values, footprint = _values(scene), footprint_of(scene)
    options = values.options | {"footprint": scene.options["footprint"]}
    call = Call(erosion if method == "dilation" else dilation, ("image",), options)
    work: Work = call
    reach = reach_of(footprint, len(scene.shape))
    if has_empty_window(footprint, scene.shape):
        work, reach = partial(with_witnesses, call, [values.extremes()]), spare(reach)
    marker = scene.grid(values.images, reach).map("marker", work, values.like)
    return _reconstructed(scene, values, marker, method)


def _keep_at_seeds(least: Array, tile: Tile, image: Array, seeds: Array) -> Array:
    marked = Picture(seeds[..., 0], None, name="seeds").array != 0
    return np.where(marked[..., None], image, least)


def swamp(scene: Scene) -> da.Array:
    values = _values(scene)
    work = partial(_keep_at_seeds, values.extremes()[0])
    marker = scene.grid([*values.images, scene.planes["seeds"]], 0).map("seeds", work, values.like)
    return _reconstructed(scene, values, marker, "dilation")


def leveling(scene: Scene) -> da.Array:
    values = _values(scene)
    work = partial(level, _call(scene, values, ("marker", "image")))
    return values.colors(_settle(scene, values.images, work))


def _extrema(call: Call, tile: Tile, pixels: Array) -> Array:
    """A tile's own extrema, less those that a neighbour has found to be none."""
    found = call(tile, pixels)
    if not tile.extra:
        return found
    # Extreme pixels that touch are equal, so each component of them is one zone.
    options: dict[str, Any] = {k: call.options[k] for k in ("connectivity", "workers")}
    beaten = reconstruction(
        ~tile.extra.pasted(found), found, order=Marginal(), channel_axis=-1, **options
    )
    return np.asarray(found & ~beaten)


def regional_extrema(scene: Scene) -> da.Array:
    if scene.image.dtype.kind == "f":  # A flat zone holds both zeros.
        scene.image = scene.images["image"] = scene.image + scene.image.dtype.type(0)
    if converts_colors(scene):  # No colour crosses a seam here, so none is rounded.
        return _settle(scene, [scene.image], partial(_extrema, scene.call()), scene.like)
    values = _values(scene)
    work = partial(_extrema, _call(scene, values, ("image",)))
    return _settle(scene, values.images, work, scene.like)
