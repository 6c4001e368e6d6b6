"""One call of an operator in memory: its image, its common keywords, and its output."""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import Any, TypeVar, TypeVarTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from colormorph._arguments.array import Array, allocate, core_can_use, may_share_memory
from colormorph._arguments.axes import canonical
from colormorph._arguments.border import take_border
from colormorph._arguments.context import Context, run
from colormorph._arguments.image import CheckedImage, View
from colormorph._arguments.keywords import Common, with_defaults

_Arguments = TypeVarTuple("_Arguments")
_T = TypeVar("_T")


class Call:
    """The only reader of the common keywords: an operator hands them over unopened."""

    def __init__(self, image: ArrayLike, common: Common, name: str = "image") -> None:
        self.keywords = with_defaults(common)
        self._inputs: list[CheckedImage] = []
        #: The image that an order learns from, and whose layout the result takes.
        self.image = self.read(image, name)

    def read(self, image: ArrayLike, name: str) -> CheckedImage:
        """Check a further image of the call, such as a marker."""
        keywords = self.keywords
        checked = CheckedImage(
            image,
            keywords["channel_axis"],
            keywords["input_space"],
            name,
            valid=keywords["valid"],
            workers=keywords["workers"],
        )
        if keywords["mode"] != "ignore":
            checked.border = take_border(checked, keywords["mode"], keywords["cval"])
        self._inputs.append(checked)
        return checked

    def read_plane(self, values: ArrayLike, name: str) -> CheckedImage:
        """Check an array that has one value for each pixel of the image, such as labels."""
        self._inputs.append(self.image.plane(values, name))
        return self._inputs[-1]

    def side_result(self) -> Call:
        """The same call for a further result, which neither fills `out` nor reports progress."""
        other = copy.copy(self)
        other.keywords = {**self.keywords, "out": None, "progress": None}
        return other

    def run(self, function: Callable[[*_Arguments, Context], _T], *arguments: *_Arguments) -> _T:
        """Call a function of the core with this call's threads and progress."""
        keywords = self.keywords
        return run(function, *arguments, workers=keywords["workers"], progress=keywords["progress"])

    def apply(
        self,
        function: Callable[[View, Array, *_Arguments, Context], object],
        *arguments: *_Arguments,
        dtype: DTypeLike | None = None,
        scalar: bool = False,
        channels: int | None = None,
    ) -> Array:
        """Call `function(image, out, *arguments, context)`, and give what it wrote.

        The result has the image's shape and dtype, unless `dtype` or `channels` says otherwise, or
        `scalar` asks for one value per pixel.
        """
        view = self.image.view
        return self._result(
            lambda out: self.run(function, view, out, *arguments), dtype, scalar, channels
        )

    def apply_to_pair(
        self,
        function: Callable[[View, View, Array, *_Arguments, Context], object],
        first: CheckedImage,
        *arguments: *_Arguments,
        dtype: DTypeLike | None = None,
        scalar: bool = False,
    ) -> Array:
        """The same for `function(first, image, out, *arguments, context)`."""
        views = first.view, self.image.view
        return self._result(lambda out: self.run(function, *views, out, *arguments), dtype, scalar)

    def _result(
        self,
        write: Callable[[Array], object],
        dtype: DTypeLike | None,
        scalar: bool,
        channels: int | None = None,
    ) -> Array:
        """If `out` shares memory with an input, it changes only after success."""
        image, out = self.image, self.keywords["out"]
        wanted = image.dtype if dtype is None else np.dtype(dtype)
        shape = (*image.data.shape[:3], 1 if scalar else channels or image.channels)
        direct = None if out is None else self._usable_out(out, wanted, scalar, shape[3])
        data = allocate(shape, wanted) if direct is None else direct
        write(data)
        if out is None:
            return image.restore(data, scalar=scalar).astype(wanted, copy=False)
        if direct is None:
            np.copyto(out, image.restore(data, scalar=scalar))
        return out

    def _usable_out(
        self, out: Array, dtype: np.dtype[Any], scalar: bool, channels: int
    ) -> Array | None:
        """Check `out`, and give it as (Z, H, W, C) if the core can write straight into it."""
        shape, axis = self.image.shape, None if scalar else self.image.axis
        shape = shape if axis is None else (*shape[:axis], channels, *shape[axis:])
        if not isinstance(out, np.ndarray):
            raise TypeError(f"out must be a NumPy array of shape {shape} and dtype {dtype}")
        if out.shape != shape:
            raise ValueError(f"out has shape {out.shape}, but the result has shape {shape}")
        if out.dtype.newbyteorder("=") != dtype.newbyteorder("="):
            raise TypeError(f"out has dtype {out.dtype}, but the result has dtype {dtype}")
        if not out.flags.writeable:
            raise ValueError("out is read-only; pass a writable array, or leave it out")
        data = canonical(np.asarray(out), axis)
        read = [a for image in self._inputs for a in (image.array, image.valid) if a is not None]
        shared = any(may_share_memory(out, array) for array in read)
        return data if core_can_use(data) and not shared else None
