"""Makes an order that depends on the whole image the same in every tile."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import dask.array as da
import numpy as np

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.border import take_border
from colormorph._arguments.color import as_words
from colormorph._arguments.context import run
from colormorph._arguments.image import CheckedImage
from colormorph._arguments.lazy import NotInTilesError
from colormorph._dask._call import LazyCall, TileCall
from colormorph._dask._grid import Tile
from colormorph._dask._inputs import strips_of
from colormorph._dask._seams import converge
from colormorph._operators.geodesic.reconstruction import leveling
from colormorph._operators.morphology.basic import closing, dilation, erosion, opening
from colormorph._operators.order.rank import rank
from colormorph.orders import Key, Lexicographic, Marginal, Marker, PrincipalComponents
from colormorph.orders._base import LearningOrder

# As many as 8-bit RGB has.
_MOST_COLORS = 2**24
_TILES_AT_ONCE = 16


def fit_order(lazy: LazyCall, *, learns_from_all: bool = False) -> None:
    """Learn now, once, whatever the call's order needs to know of the whole image."""
    order = lazy.order
    if "order" in lazy.options and lazy.input_space in ("rgba", "bgra"):
        _clear_hidden_colors(lazy)
    if isinstance(order, Key):
        lazy.order = Key(_tabulate(lazy, order))
    elif isinstance(order, Marker) and "order" not in lazy.planes:
        lazy.planes["order"] = _default_marker(lazy, order)
    elif isinstance(order, PrincipalComponents) and order.axes is not None:
        return
    elif isinstance(order, LearningOrder):
        names = list(lazy.images)[0 if learns_from_all else -1 :]
        rows = (
            strips_of(lazy.images[n], lazy.axis, lazy.input_space, n, lazy.valid) for n in names
        )
        lazy.order = order._learn(itertools.chain.from_iterable(rows), None)


def _visible(tile: Tile, pixels: Array) -> Array:
    hidden = pixels[..., -1] <= 0
    hidden = hidden if tile.valid is None else hidden & tile.valid
    return np.where(hidden[..., None], pixels.dtype.type(0), pixels)


def _clear_hidden_colors(lazy: LazyCall) -> None:
    """An order reads a transparent pixel as 0, so what is compared outside the core must be too."""
    like = np.empty(lazy.image.shape[-1], lazy.image.dtype)
    for name, image in lazy.images.items():
        lazy.image = lazy.images[name] = lazy.grid([image], 0).map("visible", _visible, like)


def converts_colors(lazy: LazyCall) -> bool:
    """Whether the order computes in another space, and rounds its results back to pixels."""
    order, sample = lazy.order, lazy.sample
    return isinstance(order, Marginal) and sample.channels >= 3 and not sample.holds(order.space)


# Key


class _Table:
    """A `Key` function that looks up the keys which the user's function gave for all colours."""

    def __init__(self, colors: Array, keys: Array) -> None:
        words = as_words(colors)
        sequence = np.argsort(words)
        self.words, self.keys = words[sequence], keys[sequence]

    def __call__(self, colors: Array) -> Array:
        keys: Array = self.keys[np.searchsorted(self.words, as_words(colors))]
        return keys


def _distinct(pixels: Array, workers: int | None = 1) -> Array:
    return rank(pixels, order=Lexicographic(), channel_axis=-1, workers=workers).palette


def _palettes(lazy: LazyCall) -> Iterator[list[Array]]:
    for image in lazy.images.values():
        grid = lazy.grid([image], 0)
        tiles = list(grid.tiles)
        for at in range(0, len(tiles), _TILES_AT_ONCE):
            some = dict.fromkeys(tiles[at : at + _TILES_AT_ONCE])
            yield list(grid.gather("colors", _tile_colors, some).values())


def _valid_pixels(tile: Tile, pixels: Array) -> Array:
    """The tile, or its valid pixels as one row."""
    return pixels if tile.valid is None else pixels[tile.valid][None]


def _tile_colors(tile: Tile, pixels: Array) -> Array:
    return _distinct(_valid_pixels(tile, pixels))


def _tabulate(lazy: LazyCall, order: Key) -> _Table:
    """Call the user's function once, on the distinct colours of all the images.

    A key may depend on the other colours that are passed with it, so tiles cannot each call it.
    """
    colors = np.empty((0, lazy.image.shape[-1]), lazy.image.dtype)
    if lazy.options.get("mode") == "constant":  # The colour beyond the border is ranked too.
        constant = take_border(lazy.sample, "constant", lazy.options["cval"])[1]
        colors = np.asarray(constant, colors.dtype).reshape(1, -1)
    for palettes in _palettes(lazy):
        colors = _distinct(np.concatenate([colors, *palettes])[None], None)
        if len(colors) > _MOST_COLORS:
            raise NotInTilesError(
                "a Key function gets all the image's distinct colours at once, and there are more "
                f"than {_MOST_COLORS:,}; round the image to fewer, or use another order"
            )
    tables = []

    def record(given: Array) -> Any:
        before, keys = given.copy(), order.function(given)
        tables.append((before, keys))
        return keys

    rank(colors[None], order=Key(record), channel_axis=-1)  # This checks what the function gives.
    return _Table(tables[0][0], np.asarray(tables[0][1])) if tables else _Table(colors, colors)


# Marker


def _levels(order: Marker, input_space: str, tile: Tile, pixels: Array) -> Array:
    checked = CheckedImage(pixels, -1, input_space, valid=tile.valid)
    checked.require_range(order._name)
    levels = run(_core.marker_levels, checked.view, *order._axes(checked), workers=1)
    return checked.restore(levels)


def _smooth(tile: Tile, levels: Array) -> Array:
    width = _core.marker_width
    opened = opening(levels, width, channel_axis=-1, valid=tile.valid, workers=1)
    return closing(opened, width, channel_axis=-1, valid=tile.valid, workers=1)


def _default_marker(lazy: LazyCall, order: Marker) -> da.Array:
    """The marker that `Marker` makes by default: its levels, smoothed and then leveled."""
    like = np.empty(1, np.uint64)
    work = partial(_levels, order, lazy.input_space)
    levels = lazy.grid([lazy.image], 0).map("levels", work, like)
    smooth = lazy.grid([levels], 4 * (_core.marker_width // 2)).map("smooth", _smooth, like)
    options = {"slope": _core.marker_slope, "channel_axis": -1, "workers": 1}
    call = TileCall(leveling, ("marker", "image"), options)
    return converge(
        "marker", [smooth, levels], lazy.axis, partial(level_tile, call), like, valid=lazy.valid
    )


def level_tile(call: TileCall, tile: Tile, marker: Array, image: Array) -> Array:
    """The leveling of a tile, given what its neighbours have found."""
    # In the first step, each pixel moves according to whether its neighbours' markers lie above or
    # below the image. That needs the original marker in the halo, so the results of the
    # neighbouring tiles are pasted in only for a second pass.
    result = call(tile, marker, image)
    return call(tile, tile.halo.pasted(result), image) if tile.halo else result


@dataclass(frozen=True)
class Pairs:
    """Pixels that carry their marker with them, as the bytes of both, and the key that ranks them.

    That lets a colour which crosses into another tile keep its marker.
    """

    order: Marker
    input_space: Any
    color: np.dtype[Any]
    marker: np.dtype[Any]

    def join(self, tile: Tile, colors: Array, marker: Array) -> Array:
        order = dataclasses.replace(self.order, marker=marker[..., 0])
        order._native(CheckedImage(colors, -1, self.input_space, valid=tile.valid))
        marker = marker + marker.dtype.type(0)  # The two zeros are one marker.
        parts = ((colors, self.color), (marker, self.marker))
        return np.concatenate([np.ascontiguousarray(*part).view(np.uint8) for part in parts], -1)

    def split(self, pairs: Array) -> tuple[Array, Array]:
        colors, marker = np.split(pairs, [-self.marker.itemsize], axis=-1)
        return colors.copy().view(self.color), marker.copy().view(self.marker)

    def colors(self, tile: Tile, pairs: Array) -> Array:
        return self.split(pairs)[0]

    def __call__(self, pairs: Array) -> Array:
        colors, marker = self.split(pairs[None])
        order = dataclasses.replace(self.order, marker=marker[..., 0])
        ranked = rank(colors, order=order, channel_axis=-1, input_space=self.input_space, workers=1)
        ranks: Array = ranked.ranks[0]
        return ranks


class PortableValues:
    """A call's images as values that keep their rank when they move to another tile.

    Under most orders a colour does, once the order is fitted. Under `Marker` its rank depends on
    the pixel that it came from, so there a value is the pair of the colour and its marker.
    """

    def __init__(self, lazy: LazyCall) -> None:
        self._lazy = lazy
        self.images = list(lazy.images.values())
        self.options = lazy.common()
        self.pairs = None
        self.like = np.empty(lazy.image.shape[-1], lazy.image.dtype)
        if isinstance(lazy.order, Marker):
            marker = lazy.planes["order"]
            self.pairs = Pairs(lazy.order, lazy.input_space, lazy.image.dtype, marker.dtype)
            self.like = np.empty(self.like.nbytes + marker.dtype.itemsize, np.uint8)
            self.images = [
                lazy.grid([image, marker], 0).map("pairs", self.pairs.join, self.like)
                for image in self.images
            ]
            self.options |= {"order": Key(self.pairs), "input_space": "rgb"}

    def colors(self, values: da.Array) -> da.Array:
        if self.pairs is None:
            return values
        return self._lazy.grid([values], 0).map("colors", self.pairs.colors, self._lazy.like)

    def extremes(self) -> Array:
        """The least and the greatest value of the last image, as two rows."""
        grid = self._lazy.grid(self.images[-1:], 0)
        work = partial(_tile_extremes, self.options)
        found = np.concatenate([*grid.gather("extremes", work, dict.fromkeys(grid.tiles)).values()])
        # With no valid pixel at all, any values will do.
        return (
            _extremes(self.options, found)
            if len(found)
            else np.zeros((2, *self.like.shape), self.like.dtype)
        )

    def extremes_by_array(self) -> list[Array]:
        """The same two pixels, for each of the arrays of a call with one image."""
        extremes = self.extremes()
        return [extremes] if self.pairs is None else list(self.pairs.split(extremes))


def _tile_extremes(options: dict[str, Any], tile: Tile, values: Array) -> Array:
    # Checked in its own shape, so that an error names a place in the image.
    options["order"]._native(CheckedImage(values, -1, options["input_space"], valid=tile.valid))
    pixels = _valid_pixels(tile, values).reshape(-1, values.shape[-1])
    return _extremes(options, pixels) if len(pixels) else pixels


def _extremes(options: dict[str, Any], pixels: Array) -> Array:
    # The footprint looks only at another slice, and this volume has one. So every window is empty,
    # which gives the least pixel in a dilation and the greatest in an erosion.
    outside = np.array([1, 0, 0], bool).reshape(3, 1, 1)
    steps = (dilation, erosion)
    return np.stack([step(pixels[None, None], outside, **options)[0, 0, 0] for step in steps])
