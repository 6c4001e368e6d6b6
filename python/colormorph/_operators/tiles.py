"""What an operator needs of the tiles of a Dask array, to give the result that it gives in memory.

An operator's *reach* is how far from a pixel its result can depend on the input. A tile that is
read with a halo of that width gives the same result as the whole image.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

#: The arguments of the call by name, with their defaults, less the images.
Options: TypeAlias = Mapping[str, Any]


class Windows(NamedTuple):
    """The operator applies its `footprint` at most so many times in a row."""

    steps: int | Callable[[Options], int]
    #: Whether an empty window takes the whole image's least or greatest colour.
    needs_extremes: bool = True


class Reach(NamedTuple):
    """The operator reaches so many pixels along every axis, given its options and the dtype."""

    pixels: Callable[[Options, np.dtype[Any]], int]
    #: Whether an order learns from every image of the call, and not from the last alone.
    learns_from_all: bool = False


class Survey(NamedTuple):
    """The reach is bounded once a pass over all the tiles has found a few facts about the image."""


class Propagation(NamedTuple):
    """The reach has no bound, but tiles can pass values across their seams until they agree."""


class WholeImage(NamedTuple):
    """Tiles cannot give the exact result, and a Dask array is refused with this reason."""

    reason: str


Tiles: TypeAlias = Windows | Reach | Survey | Propagation | WholeImage
