"""Decides when a file is filtered tile by tile, and on which threads or cluster."""

import contextlib
import importlib.util
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from colormorph._arguments.lazy import NotInTilesError, is_lazy
from colormorph._cli import _frames
from colormorph._cli._batch import Job
from colormorph._cli._options import Given
from colormorph._cli._report import Advance
from colormorph.io import _formats
from colormorph.io._access import _libraries
from colormorph.io._access._stored import tile_of
from colormorph.io._model._picture import MAX_PIXELS, Picture, Request, TooLargeError

_CONNECT_SECONDS = 10


def _installed() -> bool:
    return all(importlib.util.find_spec(name) for name in ("dask", "zarr"))


def _usable() -> bool:
    """Whether tiles can be used. An old zarr only costs memory where the files are TIFF."""
    if not _installed():
        return False
    try:
        _libraries.require("zarr")
    except ImportError as error:
        warnings.warn(f"the image is not filtered in tiles, because {error}", stacklevel=1)
        return False
    return True


@contextlib.contextmanager
def cluster(given: Given) -> Iterator[None]:
    """Make the cluster that `--scheduler` names, if it is given, the one that computes."""
    if "scheduler" not in given:
        yield
        return
    if not _installed() or not importlib.util.find_spec("distributed"):
        raise ImportError("--scheduler needs the extra: pip install 'colormorph[dask]'")
    import logging

    import distributed

    address = given["scheduler"]
    log = logging.getLogger("distributed")
    level = log.level
    log.setLevel(logging.CRITICAL + 1)  # What it logs with a traceback, it also raises.
    try:
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS)
        except OSError:
            raise OSError(f"no Dask scheduler answers at {address}; check --scheduler") from None
        with client:
            yield
    finally:
        log.setLevel(level)


def run(
    work: Callable[[Job, Advance, Given], None], given: Given, job: Job, advance: Advance
) -> None:
    """Do `work` in tiles if the files are made for that and the result is exact; else in memory."""
    if not _wanted(job, given):
        return work(job, advance, given)
    try:
        with _on_cluster() if "scheduler" in given else _on_threads(given, advance):
            return work(job, advance, given | {"lazily": True})
    except NotInTilesError as error:
        refusal = error
    except MemoryError:
        raise OSError("not enough memory for the tiles at work; give fewer --workers") from None
    if "scheduler" in given:
        raise ValueError(f"{refusal} (or leave out --scheduler)")
    try:
        return work(job, advance, given)
    except TooLargeError as error:
        raise ValueError(f"{refusal}; and {str(error).partition(f'{job.source}: ')[2]}") from None


def apply(
    call: Callable[..., Any],
    picture: Picture,
    seconds: Mapping[str, Picture],
    job: Job,
    given: Given,
) -> Picture:
    """What `_frames.apply` gives; lazy, if the output can be written tile by tile."""
    import dask.array as da

    pixels, volume = picture.pixels, given.get("volume", False)
    if not _takes_tiles(job):
        Request(max_pixels=given.get("max_pixels", MAX_PIXELS)).admit(
            pixels.size // picture.channels, picture.channels
        )
    if not is_lazy(pixels):
        channels = pixels.ndim - 1 if picture.has_channels else None
        tile = tile_of(pixels.shape, (1,) * pixels.ndim, channels)
        picture = replace(picture, pixels=da.from_array(pixels, tile, name=False))

    def lazy_call(image: Any, progress: object, **more: Any) -> Any:
        return call(image, **more, workers=1)  # --workers counts the tiles at work instead.

    parts = [r for _, r in _frames.results(lazy_call, picture, seconds, volume, lambda done: None)]
    if not parts:
        raise ValueError(f"an array of shape {pixels.shape} has no pages")
    counts = list(picture.frame_shape)
    if volume:
        del counts[_frames.depth_axis(picture)]
    for count in reversed(counts):
        parts = [da.stack(parts[at : at + count]) for at in range(0, len(parts), count)]
    result = parts[0]
    if volume:
        result = da.moveaxis(result, len(counts), _frames.depth_axis(picture))
    axes = picture.frame_axes + ("YXC" if result.ndim > len(picture.frame_shape) + 2 else "YX")
    valid = picture.valid
    if not _takes_tiles(job):
        result, valid = da.compute(result, valid)
    return Picture(result, axes, picture.metadata, valid)


def _takes_tiles(job: Job) -> bool:
    return _formats.by_suffix(job.target) in (_formats.ZARR, _formats.TIFF)


def _wanted(job: Job, given: Given) -> bool:
    if "scheduler" in given:
        return True
    return _takes_tiles(job) and _formats.is_tiled(job.source) and _usable()


@contextlib.contextmanager
def _on_threads(given: Given, advance: Advance) -> Iterator[None]:
    from concurrent.futures import ThreadPoolExecutor

    import dask.system
    from dask.callbacks import Callback

    def count(key: Any, result: Any, graph: Any, state: Any, worker: Any) -> None:
        left = sum(len(state[name]) for name in ("ready", "waiting", "running"))
        advance(len(state["finished"]) / (len(state["finished"]) + left))

    # A pool of our own, so that no tile is still at work once a failure has been reported.
    pool = ThreadPoolExecutor(given.get("workers", dask.system.CPU_COUNT))
    try:
        with dask.config.set(scheduler="threads", pool=pool), Callback(posttask=count):
            yield
    finally:
        pool.shutdown(cancel_futures=True)


@contextlib.contextmanager
def _on_cluster() -> Iterator[None]:
    from concurrent.futures import CancelledError

    import distributed

    try:
        yield
    except distributed.KilledWorker:
        raise OSError("one tile killed several workers in turn; give them more memory") from None
    except CancelledError:
        raise OSError("the cluster gave up the work, or the connection to it was lost") from None
