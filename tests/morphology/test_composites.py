"""Composites that take a path of their own, against their single steps."""

import numpy as np
import pytest

import colormorph as cm
from tests.reference import flat
from tests.reference.flat import assert_same


def test_the_alternating_filter_takes_the_multiples_of_any_footprint(rng):
    image = flat.random_image(rng, (14, 15))
    for _ in range(8):
        footprint, expected = flat.random_footprint(rng, 2, 3), image
        for radius in 1, 2, 3:
            expected = cm.opening(
                cm.closing(expected, [(footprint, radius)]), [(footprint, radius)]
            )
        if footprint[tuple(np.array(footprint.shape) // 2)]:  # Or empty windows would differ.
            actual = cm.alternating_sequential_filter(
                image, 3, footprint=footprint, first="closing"
            )
            assert_same(actual, expected)
    diamonds = cm.alternating_sequential_filter(image, 3, footprint=cm.footprints.diamond(1))
    assert_same(diamonds, cm.alternating_sequential_filter(image, 3, shape="diamond"))
    with pytest.raises(ValueError, match="not both"):
        cm.alternating_sequential_filter(image, 3, footprint=3, shape="disk")


@pytest.mark.parametrize("operator", [cm.toggle_contrast, cm.center])
@pytest.mark.parametrize("shape", [(33, 90), (3, 40, 66)])
def test_iterations_that_visit_only_changes_equal_single_ones(rng, operator, shape):
    image = np.zeros((*shape, 3), np.uint8)
    image[..., 21:33, 30:66, :] = flat.random_image(rng, (*shape[:-2], 12, 36, 3))
    footprint = [[0, 1, 1], [1, 1, 0]]
    for valid in None, rng.random(shape) < 0.9:
        history = [image]
        while not any(np.array_equal(history[-1], each) for each in history[:-1]):
            history.append(operator(history[-1], footprint, valid=valid))
        for count in range(2, len(history), 3):
            assert_same(operator(image, footprint, iterations=count, valid=valid), history[count])
        final = operator(image, footprint, iterations=None, valid=valid)
        start = [np.array_equal(history[-1], each) for each in history].index(True)
        assert any(np.array_equal(final, each) for each in history[start:])


def test_a_narrow_image_gives_the_transpose_of_its_transpose(rng):
    image = flat.random_image(rng, (300, 3, 3))
    for footprint in [np.ones((5, 9)), np.eye(3), np.eye(9)[:1], flat.random_footprint(rng, 2)]:
        for operator in cm.opening, cm.gradient, cm.occo, cm.center:
            wide = operator(image.swapaxes(0, 1), footprint.T)
            assert_same(operator(image, footprint), wide.swapaxes(0, 1))


@pytest.mark.parametrize("dtype", ["?", "u1", "u2", "f4", "f8"])
@pytest.mark.parametrize("channels", [2, 3, 4, 8, 70])
def test_channels_first_equals_channels_last(rng, dtype, channels):
    planes = flat.random_image(rng, (channels, 5, 301), dtype)
    for given in planes, planes[::-1, 1:, 2:]:
        expected = cm.erosion(np.ascontiguousarray(np.moveaxis(given, 0, -1)), channel_axis=-1)
        assert_same(cm.erosion(given, channel_axis=0), np.moveaxis(expected, -1, 0))
