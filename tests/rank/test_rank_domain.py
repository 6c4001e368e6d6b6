"""Rank filters with absent pixels and border modes, by each of their methods."""

import numpy as np
import pytest
from scipy import ndimage

import colormorph as cm
from colormorph.orders import Distance, Luminance, Marginal, Marker
from tests.reference import flat as reference
from tests.reference.domain import MODES, continued, random_valid, spoiled
from tests.reference.flat import assert_same, random_image

FOOTPRINTS = {
    "square 3": np.ones((3, 3), bool),
    "square 5": np.ones((5, 5), bool),
    "small box": np.ones((4, 3), bool),
    "no origin": np.array([[1, 1, 0, 0, 0, 0, 0]], bool),
    "large box": np.ones((12, 15), bool),
    "triangle": np.tri(17, 14, 3, dtype=bool),
    "cube": np.ones((3, 3, 3), bool),
    "large cube": np.ones((5, 6, 7), bool),
    "wedge": np.tri(7, 8, 2, dtype=bool) * np.ones((6, 1, 1), bool),
}
footprints = pytest.mark.parametrize("footprint", FOOTPRINTS.values(), ids=FOOTPRINTS)


def border(mode, cval):
    return {"mode": mode, "cval": cval} if mode == "constant" else {"mode": mode}


def by_definition(plane, footprint, rank, valid):
    """`rank` is None for the median."""
    offsets = reference.offsets(footprint, plane.ndim)
    values = np.where(valid, plane, np.inf)
    stack = np.sort([reference.shifted(values, b, np.inf) for b in offsets], axis=0)
    n, size = np.isfinite(stack).sum(axis=0), len(offsets)
    index = n // 2 if rank is None else (2 * rank * (n - 1) + size - 1) // (2 * size - 2)
    lower = rank is not None and 2 * rank < size
    empty = plane[valid].max() if lower else plane[valid].min()
    result = np.where(n > 0, np.take_along_axis(stack, index.clip(0)[None], axis=0)[0], empty)
    return np.where(valid, result, plane).astype(plane.dtype)


@footprints
@pytest.mark.parametrize("dtype", ["u1", "i2", "f4", "f8"])
def test_absent_pixels_are_in_no_window(footprint, dtype, rng):
    shape = (67, 150) if footprint.ndim == 2 else (9, 18, 20)
    for rank in (None, 0, int(footprint.sum()) * 2 // 3):
        valid = random_valid(rng, shape)
        image = spoiled(random_image(rng, shape, dtype), valid)
        given = {"valid": valid, "channel_axis": None}
        if rank is None:
            result = cm.median(image, footprint, **given)
        else:
            result = cm.rank_filter(image, footprint, rank, **given)
        np.testing.assert_array_equal(result, by_definition(image, footprint, rank, valid))


@footprints
@pytest.mark.parametrize("mode", MODES)
def test_grey_equals_scipy_in_every_mode(footprint, mode, rng):
    for dtype, shape in [("u1", (7, 19, 70)), ("f4", (4, 9, 8))]:
        image = random_image(rng, shape[-footprint.ndim :], dtype)
        given = border(mode, 1)
        expected = ndimage.median_filter(image, footprint=footprint, **given)
        assert_same(cm.median(image, footprint, channel_axis=None, **given), expected)
        expected = ndimage.rank_filter(image, 1, footprint=footprint, **given)
        assert_same(cm.rank_filter(image, footprint, 1, channel_axis=None, **given), expected)


@pytest.mark.parametrize("width", [3, 5, 9, 21])
@pytest.mark.parametrize("dtype", ["u1", "u2"])
def test_tiles_join_up(width, dtype, rng):
    for shape in [(7, 2300), (420, 40)]:
        image = random_image(rng, shape, dtype)
        expected = ndimage.median_filter(image, width, mode="nearest")
        assert_same(cm.median(image, width, mode="nearest", workers=2), expected)


@pytest.mark.parametrize("order", [Luminance(), Distance("red", "lab"), Marginal()], ids=repr)
@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
@pytest.mark.parametrize("width", [3, 11])
def test_colors_with_absent_pixels_and_modes(order, dtype, width, rng):
    clean = random_image(rng, (30, 50, 3), dtype)
    valid = random_valid(rng, (30, 50))
    square = np.ones((width, width), bool)
    expected = reference.on_ranks(clean, order, lambda f: by_definition(f, square, None, valid))
    result = cm.median(spoiled(clean, valid), width, order=order, valid=valid)
    np.testing.assert_array_equal(result, spoiled(expected, valid))
    for mode in MODES:
        expected = continued(lambda f: cm.median(f, width, order=order), clean, 5, mode, 1)
        assert_same(cm.median(clean, width, order=order, **border(mode, 1)), expected)


@pytest.mark.parametrize("mode", MODES)
def test_a_mode_continues_the_mask_and_the_marker(mode, rng):
    valid = random_valid(rng, (12, 13))
    image, marker = random_image(rng, (12, 13, 3)), random_image(rng, (12, 13))
    wide_valid = np.pad(
        valid, 2, MODES[mode], **({"constant_values": 1} if mode == "constant" else {})
    )
    order = Marker(np.pad(marker, 2, "edge" if mode == "constant" else MODES[mode]))
    expected = continued(
        lambda f: cm.median(f, 5, order=order, valid=wide_valid), image, 2, mode, 9
    )
    assert_same(cm.median(image, 5, order=Marker(marker), valid=valid, **border(mode, 9)), expected)


def test_a_footprint_far_larger_than_a_continued_image_is_refused():
    with pytest.raises(ValueError, match="too large for this border mode"):
        cm.median(np.zeros((4, 4), np.uint8), 9001, mode="wrap")
