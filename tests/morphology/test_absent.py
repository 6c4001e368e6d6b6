"""Absent pixels: against the NumPy definition, and in what an order learns."""

import numpy as np
import pytest

import colormorph as cm
from colormorph import orders
from colormorph._arguments.absent import find_valid
from tests.reference import flat
from tests.reference.flat import assert_same, random_footprint, random_image

STEPS = {cm.erosion: "e", cm.dilation: "d", cm.opening: "ed", cm.closing: "de"}
CASES = [
    (orders.Luminance(), "u1", 3),
    (orders.Luminance(), "u1", 4),
    (orders.Luminance(), "u2", 3),
    (orders.Luminance(), "f4", 3),
    (orders.Luminance(), "f8", 1),
    (orders.Luminance(), "i2", 6),
    (orders.Marginal(), "f4", 2),
    (orders.Lexicographic("lsh"), "u1", 3),
    (orders.Lexicographic("lsh"), "u1", 1),
    (orders.Distance("red", metric="l1"), "u1", 3),
]


def spoiled(image, valid):
    """With the worst that absent pixels can hold."""
    return np.where(valid[..., None], image, np.nan if image.dtype.kind == "f" else 255).astype(
        image.dtype
    )


@pytest.mark.parametrize(("order", "dtype", "channels"), CASES)
def test_every_step_leaves_absent_pixels_out(rng, order, dtype, channels):
    for shape in [(9, 11), (4, 5, 6), (2, 70), (260, 3)]:
        image = random_image(rng, (*shape, channels), dtype, levels=3)
        for operator, steps in STEPS.items():
            valid = rng.random(shape) < rng.choice([0.2, 0.8])
            footprint = random_footprint(rng, len(shape), 4)
            given = spoiled(image, valid)
            expected = flat.on_ranks(image, order, lambda p: flat.chain(p, steps, footprint, valid))  # noqa: B023
            expected[~valid] = given[~valid]
            actual = operator(given, footprint, order=order, valid=valid, channel_axis=-1)
            assert_same(actual, expected)


def test_a_long_chain_and_a_window_that_covers_the_image(rng):
    image, valid = random_image(rng, (30, 40)), rng.random((30, 40)) < 0.7
    expected = image
    for radius in range(1, 8):
        expected = flat.chain(expected, "edde", cm.footprints.square(2 * radius + 1), valid)
    assert_same(cm.alternating_sequential_filter(image, 7, valid=valid)[valid], expected[valid])
    assert (cm.opening(image, 10**6, valid=valid)[valid] == image[valid].min()).all()
    assert (cm.dilation(image, 10**6, valid=valid)[valid] == image[valid].max()).all()


@pytest.mark.parametrize("dtype", ["u1", "f4"])
@pytest.mark.parametrize("side", [12, 200])  # Many pixels of 8 bits are ranked by a bitmap.
def test_absent_pixels_teach_no_order(rng, dtype, side):
    image = random_image(rng, (side, side, 3), dtype, levels=6)
    valid = np.zeros((side, side), bool)
    valid[2:-3, 1:-2] = True
    given, crop = spoiled(image, valid), image[2:-3, 1:-2]
    marker, seen = rng.random((side, side)).round(1), []

    def key(colors):
        seen.append(colors)
        return colors[:, 1]

    learners = [orders.PrincipalComponents(), orders.Quantized(30, "histogram"), orders.Key(key)]
    pairs = [(order, order) for order in learners]
    pairs += [(orders.Marker(np.where(valid, marker, np.nan)), orders.Marker(marker[2:-3, 1:-2]))]
    for order, on_crop in pairs:
        ranked, expected = cm.rank(given, order=order, valid=valid), cm.rank(crop, order=on_crop)
        assert_same(ranked.palette, expected.palette)
        assert_same(ranked.ranks[2:-3, 1:-2], expected.ranks)
        assert not ranked.ranks[~valid].any()
    assert_same(*seen)


def test_with_no_valid_pixel_nothing_is_computed():
    image, valid = np.full((4, 5, 3), np.nan), np.zeros((4, 5), bool)
    order = orders.Key(lambda colors: 1 / 0)
    assert len(cm.rank(image, order=order, valid=valid).palette) == 0
    assert np.isnan(cm.center(image, order=order, valid=valid)).all()
    assert np.isnan(cm.supremum(image, image, order=order, valid=valid)).all()
    assert not cm.gradient(image, order=order, valid=valid).any()
    assert (cm.granulometry(image, [1], order=order, valid=valid) == 1).all()


@pytest.mark.parametrize("dtype", ["?", "u1", "i2", "u4", "i8", "f4", "f8"])
@pytest.mark.parametrize("channels", [1, 2, 3, 4, 7])
def test_a_no_data_value_is_found(rng, dtype, channels):
    image = rng.integers(0, 2, (3, 5000, channels)).astype(dtype)
    image[0], image[1] = 0, 1
    assert_same(find_valid(image, 2, 0, None), (image != 0).all(-1))
    assert_same(find_valid(image, 2, (0,) * channels, None), (image != 0).any(-1))
    if image.dtype.kind == "f":
        assert_same(find_valid(-image, 2, 0, None), (image != 0).all(-1))
        holed = np.where(image, image, np.nan)
        assert_same(find_valid(holed, 2, np.nan, None), (image != 0).all(-1))
