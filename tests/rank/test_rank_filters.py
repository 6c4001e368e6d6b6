import numpy as np
import pytest
from scipy import ndimage

import colormorph as cm
from colormorph.orders import AlphaModulus, Distance, Luminance, Marginal
from tests.reference import flat as reference
from tests.reference.flat import assert_same, on_ranks, random_footprint, random_image

ORDERS = [Luminance(), Distance("red"), AlphaModulus(30), Marginal()]
pytestmark = pytest.mark.parametrize(
    "shape", [(11, 14, 3), (4, 5, 6, 3)], ids=["picture", "volume"]
)
orders = pytest.mark.parametrize("order", ORDERS, ids=repr)


def sorted_windows(plane, footprint, index_of):
    stack = np.sort(
        [reference.shifted(plane, b, np.inf) for b in reference.offsets(footprint, plane.ndim)],
        axis=0,
    )
    counts = np.isfinite(stack).sum(axis=0)
    return np.take_along_axis(stack, index_of(counts)[None], axis=0)[0].astype(plane.dtype)


@orders
@pytest.mark.parametrize("side", [2, 3, 5, 12])
def test_rank_filter_and_median(shape, order, side, rng):
    image = random_image(rng, shape, levels=6)
    b = random_footprint(rng, rng.integers(2, len(shape)), side, origin=True)
    size = int(b.sum())
    expected = on_ranks(image, order, lambda f: sorted_windows(f, b, lambda n: n // 2))
    assert_same(cm.median(image, b, order=order), expected)
    for rank in {0, size // 3, size - 1}:

        def index_of(n, rank=rank):
            return (2 * rank * (n - 1) + size - 1) // max(2 * size - 2, 1)

        expected = on_ranks(image, order, lambda f, rule=index_of: sorted_windows(f, b, rule))
        assert_same(cm.rank_filter(image, b, rank, order=order), expected)
        assert_same(cm.rank_filter(image, b, rank - size, order=order), expected)
    with pytest.raises(ValueError, match="rank must be from"):
        cm.rank_filter(image, b, size)


@pytest.mark.parametrize(
    ("width", "dtype"), [(3, "u1"), (4, "f8"), (5, "i2"), (7, "f4"), (9, "u1"), (13, "u2")]
)
def test_grey_median_equals_scipy_inside(shape, width, dtype, rng):
    image = random_image(rng, (150, 700) if len(shape) == 3 else (20, 30, 60), dtype)
    inside = (slice(width // 2, -(width // 2)),) * image.ndim
    result = cm.median(image, width, channel_axis=None)
    assert_same(result[inside], ndimage.median_filter(image, width)[inside])


def test_extreme_ranks_are_erosion_and_dilation_even_in_empty_windows(shape, rng):
    image, b = random_image(rng, shape), np.array([[1, 1, 0, 0, 0, 0, 0]])
    assert_same(cm.rank_filter(image, b, 0), cm.erosion(image, b))
    assert_same(cm.rank_filter(image, b, -1), cm.dilation(image, b[:, ::-1]))


@pytest.mark.parametrize("order", [Luminance(), Distance("red", space="lab")], ids=repr)
@pytest.mark.parametrize(("dtype", "channels"), [("f4", 3), ("f8", 3), ("u2", 4)])
def test_long_pixels_are_filtered_as_their_ranks_are(shape, order, dtype, channels, rng):
    size = (60, 1000) if len(shape) == 3 else (24, 40, 130)
    image = random_image(rng, (*size, channels), dtype, levels=4)
    ranked = cm.rank(image, order=order)
    lopsided = np.ones((2,) * len(size), bool)
    for footprint, rank in [(3, 4), (cm.footprints.diamond(1), 1), (lopsided, -2)]:
        expected = ranked.restore(cm.rank_filter(ranked.ranks, footprint, rank, channel_axis=None))
        assert_same(cm.rank_filter(image, footprint, rank, order=order), expected)
