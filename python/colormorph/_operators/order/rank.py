"""A colour image as a grey one, and back."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array, as_numbers, core_dtype
from colormorph._arguments.call import Call
from colormorph._arguments.context import run
from colormorph._arguments.keywords import Measuring
from colormorph._operators.declaration import Result, operator
from colormorph._operators.tiles import WholeImage
from colormorph._public import publish
from colormorph.orders._argument import OrderLike, take_order


@dataclass(frozen=True, eq=False)
class Ranked:
    """An image's colours as their places in an order. `rank` makes one.

    Attributes
    ----------
    ranks : numpy.ndarray
        uint32, one for each pixel: its place in the palette.
    palette : numpy.ndarray
        The distinct colours from least to greatest, of shape (N, C), or (N,) for a grey image.
    """

    ranks: Array
    palette: Array
    _channel_axis: int = field(default=-1, repr=False)

    def restore(self, ranks: ArrayLike) -> Array:
        """The colours of `ranks`: whole numbers of any dtype, such as a filtered ``self.ranks``."""
        places = as_numbers(ranks, "ranks")
        size = len(self.palette)
        if places.size and not (places.min() >= 0 and places.max() < size):
            raise ValueError(
                f"ranks must lie from 0 to {size - 1}, but run from {places.min()} to "
                f"{places.max()}; use a filter that picks values, or clip them"
            )
        whole = places.astype(np.uint32, order="C", copy=False)
        if places.dtype.kind == "f" and not np.array_equal(whole, places):
            raise ValueError("ranks must be whole numbers; round them first")
        channels = int(np.prod(self.palette.shape[1:]))
        palette = np.ascontiguousarray(self.palette, core_dtype(self.palette.dtype))
        colors = np.empty((1, 1, places.size, channels), palette.dtype)
        run(
            _core.restore, whole.reshape(1, 1, -1, 1), palette.reshape(1, 1, size, channels), colors
        )
        result = colors.reshape(places.shape + self.palette.shape[1:])
        if self.palette.ndim > 1 and places.ndim == self.ranks.ndim:
            result = np.moveaxis(result, -1, self._channel_axis)
        return result.astype(self.palette.dtype, copy=False)


publish("colormorph", Ranked)


@operator(
    "replace each colour by its place in an order",
    "--order witte",
    tiles=WholeImage("a colour's rank depends on all the others in the image"),
    result=Result.RANKS,
)
def rank(
    image: ArrayLike,
    *,
    order: OrderLike = None,
    **common: Unpack[Measuring],
) -> Ranked:
    """Turn colours into their places in a total order, so that any grey tool can filter them.

    A tool that only picks values, such as a median, then makes no new colours. The cost is that
    of sorting the distinct colours. Absent pixels add nothing to the palette, and have the rank 0.

    Returns
    -------
    Ranked
        With ``.ranks``, ``.palette`` and ``.restore(ranks)``.

    Examples
    --------
    >>> from scipy import ndimage
    >>> ranked = cm.rank(photo)
    >>> ranked.restore(ndimage.median_filter(ranked.ranks, 3)).shape == photo.shape
    True
    """
    call = Call(image, common)
    native = take_order(order, call.image, total=True)
    ranks, palette = call.run(_core.rank, call.image.view, native)
    colors = palette[0, 0].astype(call.image.dtype, copy=False)
    if call.image.axis is None:
        return Ranked(call.image.restore(ranks, scalar=True), colors[:, 0])
    return Ranked(call.image.restore(ranks, scalar=True), colors, call.image.axis)
