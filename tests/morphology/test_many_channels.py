"""Erosions and dilations of floats and of bands, whose keys are longer than one word."""

import numpy as np
import pytest

import colormorph as cm
from tests.reference import flat as reference
from tests.reference.flat import assert_same, random_image

FOOTPRINTS = [np.ones((3, 3)), np.ones((9, 7)), cm.footprints.disk(3)]


def by_sorting(image, steps, footprint, weights, priority=(), valid=True):
    """The definition, with the weighted sum added up in turn, in double precision."""
    colors, places = np.unique(image.reshape(-1, image.shape[-1]), axis=0, return_inverse=True)
    channels = colors.T.astype(float)
    total = sum(weight * channel for weight, channel in zip(weights, channels, strict=False))
    order = np.lexsort([*channels[::-1], *channels[list(priority)[::-1]], total])
    ranks = np.argsort(order)[places].reshape(image.shape[:-1])
    return colors[order][reference.chain(ranks, steps, footprint, valid)]


@pytest.mark.parametrize("dtype", ["u1", "i2", "u2", "u4", "f4", "f8"])
@pytest.mark.parametrize("channels", [2, 5, 6, 7, 9, 13, 17])
def test_any_number_of_bands_equals_the_definition(rng, dtype, channels):
    for levels in (None, 3):
        image = random_image(rng, (9, 83, channels), dtype, levels)
        result = cm.opening(image, 3, channel_axis=-1, input_space="bands")
        assert_same(result, by_sorting(image, "ed", np.ones((3, 3)), [1] * channels))


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("channels", [3, 4])
@pytest.mark.parametrize("footprint", FOOTPRINTS)
def test_rare_ties_of_luminance_follow_the_definition(rng, dtype, channels, footprint):
    """Each pair of colours is the darkest, or the brightest, of the windows that hold it."""
    image = (rng.random((70, 90, channels)) + 1).astype(dtype)
    tiny = 2.0**-30
    pairs = [
        [(29, 0, 0), (0, 0, 77)],  # The luminances are equal, so R decides.
        [(32, 0, 64 * tiny), (32, tiny / 8, 0)],  # They differ by less than float32 can hold.
        [(tiny, 600, 0), (0, 600, 2 * tiny)],
        [(600, 629, 600), (600, 600, 750)],
    ]
    for i, pair in enumerate(pairs + [pair[::-1] for pair in pairs]):
        y, x = 3 + 8 * i, [0, 20, 88, 47][i % 4]
        image[y, x, :3], image[y + 1, x + 1, :3] = np.divide(pair, 256)
    valid = rng.random(image.shape[:2]) < 0.95
    for function, steps in [(cm.erosion, "e"), (cm.dilation, "d"), (cm.closing, "de")]:
        for mask in (None, valid):
            kept = np.ones_like(valid) if mask is None else mask
            expected = by_sorting(image, steps, footprint, [77, 150, 29], [1, 0, 2], kept)
            assert_same(function(image, footprint, valid=mask)[kept], expected[kept])


def test_a_luminance_beyond_the_range_of_float32_keeps_its_order(rng):
    image = (rng.random((40, 50, 3)) * 2 - 1).astype(np.float32)
    image[7, 8], image[8, 9], image[30, 0], image[31, 1] = 3e38, 2e38, -3e38, -2e38
    for function, steps in [(cm.erosion, "e"), (cm.dilation, "d")]:
        expected = by_sorting(image, steps, np.ones((3, 3)), [77, 150, 29], [1, 0, 2])
        assert_same(function(image), expected)
