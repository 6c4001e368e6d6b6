"""What the readers that work tile by tile share."""

import abc
import math
import os
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from colormorph._arguments.array import Array
from colormorph.io._model._picture import MAX_PIXELS, RefusalError, reading

#: Halos cost little at this size, and many threads can each hold a few such tiles.
TILE_PIXELS = 2**22


class Stored(abc.ABC):
    """An array in a file, which each process opens for itself when it first reads a part."""

    kind: str

    def __init__(self, path: Path) -> None:
        self.path = path
        self.location = path.absolute()  # A cluster's workers have other working folders.
        self._opened: Any = None
        self._lock = threading.Lock()

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_opened": None, "_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=threading.Lock())

    @abc.abstractmethod
    def _open(self) -> Any: ...

    @abc.abstractmethod
    def _read(self, opened: Any, box: tuple[slice, ...]) -> Array: ...

    def _block(self, block_info: Any = None) -> Array:
        box = tuple(slice(*ends) for ends in block_info[None]["array-location"])
        with reading(self.path, self.kind):
            with self._lock:
                if self._opened is None:
                    self._opened = self._open()
            return self._read(self._opened, box)

    def lazily(self, shape: Sequence[int], dtype: np.dtype[Any], tile: Sequence[int]) -> Any:
        """The Dask array that reads it in tiles of this shape."""
        import dask.array as da

        chunks = da.core.normalize_chunks(tuple(tile), tuple(shape))
        meta = np.empty((0,) * len(shape), dtype)
        name = f"read-{os.urandom(16).hex()}"
        return da.map_blocks(self._block, chunks=chunks, dtype=dtype, meta=meta, name=name)


def tile_of(shape: Sequence[int], unit: Sequence[int], channels: int | None) -> list[int]:
    """Whole units of storage, with every channel, joined across the picture into a fair tile."""
    tile = [max(min(size, length), 1) for size, length in zip(unit, shape, strict=True)]
    space = [axis for axis in range(len(shape)) if axis != channels]
    if math.prod(tile[axis] for axis in space) > MAX_PIXELS:
        raise RefusalError(f"its chunks, of shape {tuple(unit)}, are too large to read one by one")
    if channels is not None:
        tile[channels] = max(shape[channels], 1)
    most = TILE_PIXELS * 4 // max(4 if channels is None else shape[channels], 4)
    while 2 * math.prod(tile[axis] for axis in space) <= most:
        short = [axis for axis in space[-2:] if tile[axis] < shape[axis]]
        if not short:
            break
        tile[min(short, key=tile.__getitem__)] *= 2
    return tile
