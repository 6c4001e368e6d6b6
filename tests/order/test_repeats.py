"""Images whose colours repeat are ranked through a short list, or a bitmap, of them."""

import numpy as np
import pytest

import colormorph as cm


@pytest.mark.parametrize(
    ("dtype", "channels", "colors", "side", "workers"),
    [
        ("f4", 3, 1, 70, 1),
        ("f4", 3, 5000, 740, 2),
        ("u1", 3, 9000, 256, 1),
        ("u1", 3, 400000, 700, 1),  # Every page of the bitmap.
        ("u1", 3, 9000, 1030, 2),
        ("u1", 2, 9000, 70, 1),
        ("u2", 7, 300, 70, 1),
        ("f8", 2, 40000, 300, 1),
    ],
)
def test_ranks_equal_those_of_the_colors_alone(rng, dtype, channels, colors, side, workers):
    palette = np.unique(rng.integers(0, 256, (colors, channels)), axis=0).astype(dtype)
    used, places = np.unique(rng.integers(0, len(palette), side * side), return_inverse=True)
    image = palette[used][places].reshape(side, side, channels)
    ranked = cm.rank(image, order=cm.orders.Lexicographic(), channel_axis=-1, workers=workers)
    np.testing.assert_array_equal(ranked.ranks.ravel(), places)
    np.testing.assert_array_equal(ranked.palette, palette[used])


@pytest.mark.parametrize("repeats", [1, 2])
def test_many_ties_of_the_first_component_are_settled_by_the_others(rng, repeats):
    colors = rng.integers(0, 40, (300 * 300 // repeats, 4)).astype(np.float32)
    colors[:20000, 0] = 7  # One group is larger than a bucket of the sort.
    image = rng.permutation(np.repeat(colors, repeats, axis=0)).reshape(300, 300, 4)
    palette, places = np.unique(image.reshape(-1, 4), axis=0, return_inverse=True)
    ranked = cm.rank(image, order=cm.orders.Lexicographic(), workers=2)
    np.testing.assert_array_equal(ranked.ranks.ravel(), places.ravel())
    np.testing.assert_array_equal(ranked.palette, palette)
