"""How a row of the benchmark is measured."""

from __future__ import annotations

import ctypes
import gc
import itertools
import re
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from numpy.typing import NDArray
from PIL import Image

Array = NDArray[Any]

#: Every library gets this many threads, unless a row says otherwise.
THREADS = 2


class Data:
    """The benchmark's pictures, from the folder of public data."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def _berkeley(self, count: int) -> list[Array]:
        paths = sorted((self.folder / "bsds/images/val").glob("*.jpg"))[:count]
        photos = [np.asarray(Image.open(path)) for path in paths]
        return [p if p.shape[0] < p.shape[1] else p.transpose(1, 0, 2) for p in photos]

    @cached_property
    def mosaic(self) -> Array:
        """12 megapixels: 90 Berkeley photographs, 9 across and 10 down, cut to 3000 × 4000."""
        photos = self._berkeley(90)
        whole = np.vstack([np.hstack(photos[row : row + 9]) for row in range(0, 90, 9)])
        return np.ascontiguousarray(whole[:3000, :4000])

    @cached_property
    def photo(self) -> Array:
        """One photograph of 2 megapixels."""
        return np.array(Image.open(self.folder / "files/jpeg/Landscape_1.jpg"))

    @cached_property
    def small(self) -> Array:
        """One photograph of 481 × 321."""
        return np.ascontiguousarray(self._berkeley(1)[0])

    @cached_property
    def nuclei(self) -> tuple[Array, Array]:
        """12 megapixels in RGB, and their labels: a square of each picture of nuclei in turn."""
        side, pictures, labels, count = 250, [], [], 0
        paths = itertools.cycle(sorted(self.folder.glob("nuclei/*/*-labels.png")))
        for path in itertools.islice(paths, 12 * 16):
            picture = Image.open(str(path).replace("-labels", "")).convert("RGB")
            pictures.append(np.asarray(picture)[:side, :side])
            own = np.asarray(Image.open(path))[:side, :side].astype(np.int32)
            labels.append(np.where(own > 0, own + count, 0))
            count += int(own.max())
        image, whole = (
            np.vstack([np.hstack(parts[at : at + 16]) for at in range(0, 12 * 16, 16)])
            for parts in (pictures, labels)
        )
        return image, whole

    @cached_property
    def balls(self) -> Array:
        """A mask of 256³ with 1,500 balls of radius 5 to 11, many of which touch."""
        rng, mask = np.random.default_rng(0), np.zeros((280,) * 3, bool)
        squares = np.square(np.indices((23,) * 3) - 11).sum(axis=0)
        for corner, radius in zip(
            rng.integers(0, 257, (1500, 3)), rng.uniform(5, 11, 1500), strict=True
        ):
            mask[tuple(slice(at, at + 23) for at in corner)] |= squares <= radius**2
        return mask[12:-12, 12:-12, 12:-12].copy()

    @cached_property
    def land(self) -> Array:
        """The classes of the land-cover map, tiled to 12 megapixels."""
        classes = tifffile.imread(self.folder / "land/nlcd2011.tif")
        return np.ascontiguousarray(np.tile(classes, (3, 4))[:3000, :4000])


@dataclass(frozen=True)
class Figure:
    """A measured row. It meets its target if `value` is at most that."""

    value: float
    text: str
    ours: str = ""
    peer: str = ""


def _seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def _milliseconds(seconds: float) -> str:
    return f"{seconds * 1e3:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"


@dataclass(frozen=True)
class Timing:
    """Our time over a peer's: whole calls, alternated, and the median of each.

    `check(our_result, peer_result)` says whether ours is right. `target` is the greatest ratio that
    will do; with `faster`, ratios are shown upside down, as "so many times faster".
    """

    name: str
    ours: Callable[[], Any]
    against: str
    peer: Callable[[], Any]
    check: Callable[[Any, Any], object]
    target: float | None = None
    faster: bool = False

    def show(self, ratio: float) -> str:
        return f"{1 / ratio:.3g}× faster" if self.faster else f"{ratio:.2f}"

    def measure(self, budget: float) -> Figure:
        if not self.check(self.ours(), self.peer()):
            raise AssertionError(f"wrong result in the row {self.name!r}")
        ours: list[float] = []
        peer: list[float] = []
        while len(ours) < 3 or (len(ours) < 501 and sum(ours) + sum(peer) < budget):
            ours.append(_seconds(self.ours))
            peer.append(_seconds(self.peer))
        mine, theirs = statistics.median(ours), statistics.median(peer)
        return Figure(
            mine / theirs, self.show(mine / theirs), _milliseconds(mine), _milliseconds(theirs)
        )


def _status(field: str) -> int:
    found = re.search(rf"{field}:\s*(\d+) kB", Path("/proc/self/status").read_text())
    assert found is not None
    return int(found[1]) * 1024


@dataclass(frozen=True)
class Memory:
    """The peak of resident memory in a call, beyond its input and output, in bytes per pixel."""

    name: str
    ours: Callable[[], Any]
    pixels: int
    target: float | None = None
    against: str = "bytes per pixel"

    def show(self, value: float) -> str:
        return f"{value:.3g}"

    def measure(self, budget: float) -> Figure:
        reset = Path("/proc/self/clear_refs")
        if not reset.exists():
            return Figure(float("nan"), "needs Linux")
        gc.collect()
        # Freed memory that the allocator has kept would hide new use.
        getattr(ctypes.CDLL(None), "malloc_trim", lambda _: None)(0)
        reset.write_text("5")
        before = _status("VmRSS")
        result = self.ours()
        extra = max(0, _status("VmHWM") - before - getattr(result, "nbytes", 0))
        return Figure(extra / self.pixels, self.show(extra / self.pixels), f"{extra / 1e6:.1f} MB")


Row = Timing | Memory
