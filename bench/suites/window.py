"""Window orders and the vector median. No library has them, so the peers are written here."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

import colormorph as cm
from bench.harness import THREADS, Array, Data, Memory, Row, Timing
from colormorph.orders import AlphaLexicographic, AlphaTrimmed, Fuzzy

#: Gives the term of each pair from two (C, H, W) arrays.
Term = Callable[[Array, Array], Array]

# NumPy is quickest on strips whose temporaries stay in the cache.
STRIP = 16


def _distance(a: Array, b: Array) -> Array:
    gap = a - b
    total: Array = np.einsum("kij,kij->ij", gap, gap)
    return np.sqrt(total, out=total)


def _preference(a: Array, b: Array) -> Array:
    """A positive multiple of p − ½."""
    total = a + b
    np.maximum(total, 1, out=total)
    lead: Array = np.divide(a - b, total, out=total).sum(axis=0)
    return lead


def _sums(planes: Array, width: int, term: Term, mirror: int, share: bool) -> Array:
    """Each member's sum of terms, in every whole window. `mirror` is −1 for a term that is odd."""
    members = list(itertools.product(range(width), repeat=2))
    _, height, across = planes.shape
    rows, columns = height - width + 1, across - width + 1
    sums = np.zeros((len(members), rows, columns))
    shared: dict[tuple[int, int], Array] = {}
    for (i, (y, x)), (j, (v, u)) in itertools.combinations(enumerate(members), 2):
        if share:
            dy, dx = v - y, u - x
            left, right = max(0, -dx), across - max(0, dx)
            if (dy, dx) not in shared:
                shared[dy, dx] = term(
                    planes[:, : height - dy, left:right], planes[:, dy:, left + dx : right + dx]
                )
            terms = shared[dy, dx][y : y + rows, x - left : x - left + columns]
        else:
            terms = term(
                planes[:, y : y + rows, x : x + columns], planes[:, v : v + rows, u : u + columns]
            )
        sums[i] += terms
        (np.add if mirror > 0 else np.subtract)(sums[j], terms, out=sums[j])
    return sums


def numpy_filter(
    image: Array, width: int, term: Term, mirror: int, *, share: bool = False, threads: int = 1
) -> Array:
    """The member with the least sum of terms, wherever the window lies wholly inside the image.

    It works on strips of planes, computes each pair of a window once, and leaves out the borders
    and the settling of ties. With `share`, neighbouring windows also share their pairs.
    """
    rim = width - 1
    result = np.empty((image.shape[0] - rim, image.shape[1] - rim, 3), image.dtype)

    def fill(top: int) -> None:
        strip = image[top : top + STRIP + rim]
        planes = np.ascontiguousarray(strip.transpose(2, 0, 1), dtype=float)
        least = _sums(planes, width, term, mirror, share).argmin(axis=0)
        y, x = np.ogrid[: least.shape[0], : least.shape[1]]
        steps = np.add.outer(np.arange(width) * strip.shape[1], np.arange(width)).ravel()
        places = steps[least] + (y * strip.shape[1] + x)
        result[top : top + STRIP] = strip.reshape(-1, 3).take(places, axis=0)

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(fill, range(0, len(result), STRIP)))
    return result


def _agrees(image: Array, width: int, term: Term, ours: Array, peer: Array) -> bool:
    """Whether the two results are equal, or else have equal sums, wherever the peer has one."""
    half = width // 2
    ours = ours[half : half + peer.shape[0], half : half + peer.shape[1]]
    differ = (ours != peer).any(axis=-1)
    windows = np.lib.stride_tricks.sliding_window_view(image, (width, width), axis=(0, 1))[differ]
    members = windows.reshape(-1, 3, width * width).transpose(1, 0, 2).astype(float)
    first, second = (term(r[differ].T[..., None].astype(float), members) for r in (ours, peer))
    return bool(np.allclose(first.sum(axis=1), second.sum(axis=1), rtol=0, atol=1e-9))


def _corner_agrees(image: Array, term: Term, mirror: int, ours: Array, _: Array) -> bool:
    corner = image[:42, :200]
    return _agrees(corner, 11, term, ours, numpy_filter(corner, 11, term, mirror, share=True))


def _no_new_colors(image: Array, ours: Array, _: Array) -> bool:
    return bool(cm.metrics.false_color_fraction(image, ours) == 0)


def rows(data: Data) -> Iterator[Row]:
    photo = data.photo
    pixels = photo.shape[0] * photo.shape[1]
    erosion = partial(cm.erosion, workers=THREADS)
    fuzzy = partial(erosion, order=Fuzzy())
    median = partial(cm.vector_median, workers=THREADS)

    filters: list[tuple[str, Callable[..., Array], Term, int]] = [
        ("Fuzzy erosion", fuzzy, _preference, -1),
        ("vector median", median, _distance, 1),
    ]
    for name, ours, term, mirror in filters:
        peer = partial(numpy_filter, photo, 3, term, mirror)
        check = partial(_agrees, photo, 3, term)
        small = partial(ours, photo, 3)
        title = f"{name} 3 × 3, 2 MP"
        threaded = partial(peer, threads=THREADS)
        yield Timing(title, small, "NumPy", threaded, check, 1 / 30, faster=True)
        alone = partial(small, workers=1)
        yield Timing(f"{title}, one thread", alone, "NumPy", peer, check, 1 / 30, faster=True)
        sharing = partial(threaded, share=True)
        yield Timing(title, small, "NumPy that shares pairs", sharing, check, faster=True)
        check = partial(_corner_agrees, photo, term, mirror)
        large = partial(ours, photo, 11)
        yield Timing(f"{name} 11 × 11, 2 MP", large, "its 3 × 3", small, check, 40)
        yield Memory(f"{name} 3 × 3, 2 MP, memory", small, pixels)
        yield Memory(f"{name} 11 × 11, 2 MP, memory", large, pixels)

    mosaic = data.mosaic
    opening = partial(cm.opening, mosaic, order=Fuzzy(), workers=THREADS)
    yield Memory("Fuzzy opening 3 × 3, 12 MP, memory", opening, mosaic[..., 0].size)

    others: dict[str, Callable[[], Array]] = {
        "Fuzzy, exponent 2": partial(erosion, photo, order=Fuzzy(exponent=2)),
        "Fuzzy, OWA weights": partial(erosion, photo, order=Fuzzy(owa=(0.5, 0.3, 0.2))),
        "Fuzzy, median": partial(erosion, photo, order=Fuzzy(aggregate="median")),
        "Fuzzy, elimination": partial(erosion, photo, order=Fuzzy(eliminate=True)),
        "AlphaTrimmed": partial(erosion, photo, order=AlphaTrimmed(0.45)),
        "AlphaLexicographic": partial(erosion, photo, order=AlphaLexicographic(10)),
        "vector median, combined": partial(median, photo, metric="combined"),
    }
    for name, other in others.items():
        default = partial(fuzzy, photo)
        yield Timing(
            f"{name} 3 × 3, 2 MP", other, "Fuzzy()", default, partial(_no_new_colors, photo)
        )
