"""One call of an operator on Dask arrays, with its arguments checked."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import dask.array as da
import numpy as np

from colormorph._arguments.absent import require_mask
from colormorph._arguments.array import Array
from colormorph._arguments.axes import find_channel_axis, require_alike, require_plane
from colormorph._arguments.image import CheckedImage
from colormorph._arguments.lazy import is_lazy
from colormorph._arguments.types import Progress
from colormorph._dask._grid import Grid, Tile
from colormorph._dask._inputs import channels_last, cut_like, dry_run, take_array
from colormorph._operators.declaration import Declaration
from colormorph.orders import Key, Marker, Order
from colormorph.orders._argument import check_order


@dataclass(frozen=True)
class TileCall:
    """An operator with all its arguments but the arrays, whose parameters `names` lists.

    The marker image of a `Marker` order is cut into tiles too. It has the name "order", and each
    call puts its tile back into the order.
    """

    function: Callable[..., Array]
    names: tuple[str, ...]
    options: Mapping[str, Any]
    #: Those of `names` that the operator takes without a channel axis.
    planes: tuple[str, ...] = ()

    def __call__(self, tile: Tile | None, *pixels: Array) -> Array:
        given: dict[str, Any] = dict(zip(self.names, pixels, strict=True))
        given |= {name: given[name][..., 0] for name in self.planes}
        if "order" in given:
            given["order"] = dataclasses.replace(self.options["order"], marker=given["order"])
        if tile is not None and tile.valid is not None:
            given["valid"] = tile.valid
        result = self.function(**{**self.options, **given})
        return result if result.ndim == pixels[0].ndim else result[..., None]


class LazyCall:
    """The images of a call, with equal chunks and their channels last, and its other arguments.

    The last image is the one to which an order is fitted.
    """

    def __init__(
        self,
        declared: Declaration,
        images: Mapping[str, Any],
        options: Mapping[str, Any],
        progress: Progress | None,
    ) -> None:
        self.function, self.name = declared.function, declared.function.__name__
        self.progress = progress
        self.options = dict(options)
        given = {name: take_array(value, name) for name, value in images.items()}
        planes = {name: given.pop(name) for name in (*declared.planes, "valid") if name in given}
        *others, last = given
        for name in others:
            require_alike(name, given[name], last, given[last])
        self.axis = find_channel_axis(given[last].shape, options.get("channel_axis"), last)
        self.options |= {"channel_axis": -1, "workers": one_unless_given(options["workers"])}
        self.order: Order = check_order(options.get("order"))

        arrays = {name: channels_last(array, self.axis) for name, array in given.items()}
        self.shape: tuple[int, ...] = arrays[last].shape[:-1]
        planes = {name: self._plane(plane, name, last) for name, plane in planes.items()}
        if isinstance(self.order, Marker) and self.order.marker is not None:
            planes["order"] = self._plane(self.order.marker, "the order's marker", last)
            self.order = dataclasses.replace(self.order, marker=None)
        lazy = [a for a in (*reversed(arrays.values()), *planes.values()) if is_lazy(a)]
        self.images = {name: cut_like(a, lazy[0].chunks[:-1]) for name, a in arrays.items()}
        #: Arrays of one value per pixel: the operator's own, and the marker of the order.
        self.planes = {name: cut_like(a, lazy[0].chunks[:-1]) for name, a in planes.items()}
        valid = self.planes.pop("valid", None)
        #: The mask of valid pixels, if there is one. Every grid of the call carries it.
        self.valid: da.Array | None = None if valid is None else valid.astype(bool)
        self.image: da.Array = self.images[last]
        self._dry_run()

    def _plane(self, values: Any, name: str, image: str) -> Any:
        plane = take_array(values, name)
        require_plane(name, plane, image, self.shape)
        if name == "valid":
            require_mask(plane, image, self.shape)
        return plane[..., None]

    def _dry_run(self) -> None:
        """Check every argument, and find what a result looks like."""
        ones = (1,) * len(self.shape)
        pixels = [np.zeros((*ones, array.shape[-1]), array.dtype) for array in self.arrays]
        given: dict[str, Any] = dict(zip(self.names, pixels, strict=True))
        given |= {name: given[name][..., 0] for name in self.planes}
        if isinstance(self.order, Key):  # A user's function sees the real colours alone.
            given["order"] = Key(lambda colors: colors)
        elif isinstance(self.order, Marker):
            given["order"] = dataclasses.replace(self.order, marker=given.get("order"))
        result: Array = dry_run(
            lambda: self.function(**{**self.options, **given}), self.image, self.valid
        )
        self._scalar = result.ndim == len(ones)
        #: One pixel of the result, and one of the image. They give the dtypes and channel counts.
        self.like: Array = result[..., None] if self._scalar else result
        self.sample = CheckedImage(pixels[0], -1, self.input_space)

    @property
    def input_space(self) -> str:
        return str(self.options.get("input_space", "rgb"))

    @property
    def wraps(self) -> bool:
        """Whether a window at the border reads the opposite side of the image."""
        return self.options.get("mode") == "wrap"

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.images, *self.planes)

    @property
    def arrays(self) -> list[da.Array]:
        return [*self.images.values(), *self.planes.values()]

    def common(self) -> dict[str, Any]:
        """The keywords that pass on to any other operator that this one is built from."""
        names = ("channel_axis", "input_space", "workers")
        return {"order": self.order, **{name: self.options[name] for name in names}}

    def tile_call(self) -> TileCall:
        ordered = {"order": self.order} if "order" in self.options else {}
        return TileCall(self.function, self.names, self.options | ordered, tuple(self.planes))

    def grid(
        self, arrays: Sequence[da.Array], reach: int | Sequence[int], *, periodic: bool = False
    ) -> Grid:
        each = (reach,) * len(self.shape) if isinstance(reach, int) else reach
        return Grid(arrays, each, self.axis, self.valid, periodic=periodic)

    def restore(self, result: da.Array) -> da.Array:
        """A result with the axes that the caller's image has."""
        if self._scalar or self.axis is None:
            return result[..., 0]
        return result if self.axis == len(self.shape) else da.moveaxis(result, -1, self.axis)


#: For each of some operators, what builds its graph.
Graphs: TypeAlias = dict[Callable[..., Any], Callable[[LazyCall], da.Array]]


def one_unless_given(workers: int | None) -> int:
    """Dask already runs a tile on every core."""
    return 1 if workers is None else workers
