"""Fills Zarr arrays in a temporary folder, whole or tile by tile, and leaves none of it behind."""

import asyncio
import contextlib
import functools
import itertools
import math
import os
import shutil
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import numpy as np
import zarr

from colormorph._arguments.array import Array
from colormorph._arguments.lazy import is_lazy
from colormorph.io._access import _files
from colormorph.io._access._stored import Stored, tile_of
from colormorph.io._model._picture import Picture

CHUNK = 1024
# While this file is in the temporary folder, tiles may be written there.
_OPEN = "open"
_LONGEST_WAIT = 30  # Seconds.


class StoredZarr(Stored):
    kind = "Zarr"

    def _open(self) -> Any:
        return open_array(self.location)

    def _read(self, opened: Any, box: tuple[slice, ...]) -> Array:
        return np.asarray(opened[box])


def open_array(path: Path) -> Any:
    array = zarr.open_array(zarr.storage.LocalStore(path, read_only=True), mode="r")
    if array.metadata.zarr_format == 2 and array.metadata.dimension_separator == ".":
        # Early OME-Zarr put its chunks in folders, and had no way to say so.
        with os.scandir(path) as entries:
            nested = any(e.name.isdigit() and e.is_dir() for e in itertools.islice(entries, 8))
        if nested:
            stated = {**array.metadata.to_dict(), "dimension_separator": "/"}
            return zarr.Array.from_dict(array.store_path, stated)
    return array


@contextlib.contextmanager
def staged(path: Path, overwrite: bool) -> Iterator[Path]:
    """Yield a temporary folder. Its subfolder "result" becomes `path` if the block succeeds."""
    _files.check_target(path, overwrite=overwrite)
    target = Path(os.path.realpath(path))
    with _folder_beside(path) as folder:
        yield folder
        _files.check_target(path, overwrite=overwrite)
        try:
            if target.exists():
                target.rename(folder / "old")
            (folder / "result").rename(target)
        finally:
            if (folder / "old").exists() and not target.exists():
                (folder / "old").rename(target)


@contextlib.contextmanager
def spool(path: Path, in_rows: bool) -> Iterator[Callable[[Picture], Picture]]:
    """Yield a function that computes a lazy picture into temporary arrays beside `path`.

    Its result has the same chunks as before, or else suits reading `in_rows` of the picture.
    """
    numbers = itertools.count()

    def stored(folder: Path, array: Any, rows: int) -> Array:
        chunks = tile = list(array.chunksize)
        if in_rows:
            chunks = [*[1] * rows, CHUNK, CHUNK, *array.shape[rows + 2 :]]
            tile = [*chunks[: rows + 1], 4 * CHUNK, *chunks[rows + 2 :]]
        options = {"compressors": zarr.codecs.BloscCodec(cname="lz4")}
        name, channel_axis = str(next(numbers)), rows + 2 if array.ndim > rows + 2 else None
        fill(folder, name, array, chunks, options, channel_axis)
        return cast(Array, StoredZarr(folder / name).lazily(array.shape, array.dtype, tile))

    def computed(folder: Path, picture: Picture) -> Picture:
        rows, valid = len(picture.frame_shape), picture.valid
        valid = stored(folder, valid, rows) if valid is not None and is_lazy(valid) else valid
        return replace(picture, pixels=stored(folder, picture.pixels, rows), valid=valid)

    with _folder_beside(path) as folder:
        yield functools.partial(computed, folder)


@contextlib.contextmanager
def _folder_beside(path: Path) -> Iterator[Path]:
    folder = Path(os.path.realpath(path)).with_name(f".colormorph-{uuid.uuid4().hex[:12]}.part")
    try:
        folder.mkdir()
        (folder / _OPEN).touch()
        with settling():
            try:
                yield folder
            finally:
                with contextlib.suppress(OSError):
                    (folder / _OPEN).unlink()
    except OSError as error:
        if error.errno is None or (error.filename and folder.name not in str(error.filename)):
            raise
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextlib.contextmanager
def settling() -> Iterator[None]:
    """If the block fails or is interrupted, wait for the chunks that zarr has begun.

    zarr goes on with them on a thread of its own. They would make a removed folder anew, and
    asyncio would complain of them when Python ends.
    """

    async def wait() -> None:
        if own := asyncio.current_task():
            own.set_name(__name__)  # Two threads that wait must not wait for each other.
        deadline = time.monotonic() + _LONGEST_WAIT
        while time.monotonic() < deadline:
            tasks = {task for task in asyncio.all_tasks() if task.get_name() != __name__}
            if not tasks:
                return
            for task in (await asyncio.wait(tasks, timeout=1))[0]:
                _ = task.cancelled() or task.exception()  # So that it counts as seen.

    try:
        yield
    except BaseException:
        zarr.core.sync.sync(wait())
        raise


def fill(
    folder: Path,
    name: str,
    pixels: Any,
    chunks: Sequence[int],
    options: dict[str, Any],
    channel_axis: int | None,
) -> Array:
    """Write the array `name` in a temporary folder. Returns the pixels in a form cheap to read."""
    unit = [max(min(size, length), 1) for size, length in zip(chunks, pixels.shape, strict=True)]
    store = zarr.storage.LocalStore(folder / name)
    dtype = pixels.dtype.newbyteorder("=")
    array = zarr.create_array(store, shape=pixels.shape, dtype=dtype, chunks=unit, **options)
    tile = tile_of(pixels.shape, unit, channel_axis)
    if not is_lazy(pixels):
        # In parts, so that an interrupt has little to wait for.
        starts = (range(0, n, step) for n, step in zip(pixels.shape, tile, strict=True))
        for corner in itertools.product(*starts):
            box = tuple(slice(at, at + step) for at, step in zip(corner, tile, strict=True))
            array[box] = pixels[box]
        return np.asarray(pixels)
    # Two tasks must never write to the same chunk.
    pairs = zip(pixels.chunksize, unit, strict=True)
    tiles = pixels.rechunk([math.ceil(max(size, 1) / step) * step for size, step in pairs])
    ones = (1,) * pixels.ndim
    meta = np.empty((0,) * pixels.ndim, bool)
    tiles.map_blocks(_write_tile, folder, name, chunks=ones, dtype=bool, meta=meta).compute()
    stored: Array = StoredZarr(folder / name).lazily(pixels.shape, dtype, tile)
    return stored


def _write_tile(tile: Array, folder: Path, name: str, block_info: Any = None) -> Array:
    if not (folder / _OPEN).exists():
        raise ValueError(
            f"a worker cannot see {folder.parent}; the workers of a cluster need the input and the "
            "output at the same paths as this machine"
        )
    try:
        with settling():
            array = zarr.open_array(zarr.storage.LocalStore(folder / name), mode="r+")
            array[tuple(slice(*ends) for ends in block_info[0]["array-location"])] = tile
    finally:
        # Given up meanwhile: this write may have made the folder anew.
        if not (folder / _OPEN).exists():
            shutil.rmtree(folder, ignore_errors=True)
    return np.ones((1,) * tile.ndim, bool)
