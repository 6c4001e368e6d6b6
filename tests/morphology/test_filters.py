import numpy as np
import pytest

import colormorph as cm
from colormorph.orders import AlphaModulus, Distance, Luminance, Marginal, Marker
from tests.reference.flat import assert_same, chain, on_ranks, random_footprint, random_image

ORDERS = [Luminance(), Distance("red"), AlphaModulus(30), Marginal()]
pytestmark = pytest.mark.parametrize(
    "shape", [(11, 14, 3), (4, 5, 6, 3)], ids=["picture", "volume"]
)
orders = pytest.mark.parametrize("order", ORDERS, ids=repr)


@orders
@pytest.mark.parametrize(("first", "steps"), [("opening", "edde"), ("closing", "deed")])
@pytest.mark.parametrize("family", ["square", "disk", "diamond"])
def test_alternating_filter(shape, order, first, steps, family, rng):
    def expected(plane):
        for radius in (1, 2):
            reach = np.abs(np.indices([2 * radius + 1] * plane.ndim) - radius)
            norm = {"square": np.inf, "disk": 2, "diamond": 1}[family]
            plane = chain(plane, steps, np.linalg.norm(reach, norm, axis=0) <= radius)
        return plane

    image = random_image(rng, shape)
    result = cm.alternating_sequential_filter(image, 2, shape=family, first=first, order=order)
    assert_same(result, on_ranks(image, order, expected))


def test_a_long_alternating_filter_equals_its_steps(shape, rng):
    image = cm.median(random_image(rng, (*[7 * side for side in shape[:-1]], 3)))
    expected = image
    for radius in range(1, 10):
        expected = cm.closing(cm.opening(expected, 2 * radius + 1), 2 * radius + 1)
    assert_same(cm.alternating_sequential_filter(image, 9), expected)


@orders
def test_occo(shape, order, rng):
    image, b = random_image(rng, shape), random_footprint(rng, len(shape) - 1, side=3)
    halves = [on_ranks(image, order, lambda f, s=s: chain(f, s, b)) for s in ("edde", "deed")]
    assert_same(cm.occo(image, b, order=order), np.mean(halves, axis=0, dtype=np.float32))


@orders
@pytest.mark.parametrize("iterations", [0, 1, 2, None])
def test_center(shape, order, iterations, rng):
    image, b = random_image(rng, shape), np.ones([2] * (len(shape) - 1))

    def expected(f):
        for _ in range(30 if iterations is None else iterations):
            low, high = chain(f, "eddeed", b), chain(f, "deedde", b)
            before, f = f, np.minimum(np.maximum(f, np.minimum(low, high)), np.maximum(low, high))
            if np.array_equal(before, f):
                break
        return f

    assert_same(
        cm.center(image, b, iterations=iterations, order=order), on_ranks(image, order, expected)
    )


def toggle(image, order, steps):
    b = np.ones([3] * (image.ndim - 1))
    upper, lower = (on_ranks(image, order, lambda f, s=s: chain(f, s, b)) for s in steps)
    up, down = (((x.astype(int) - image) ** 2).sum(axis=-1, keepdims=True) for x in (upper, lower))
    return np.where(up <= down, upper, lower)


@pytest.mark.parametrize("order", [Luminance(), Distance("red"), Marginal()], ids=repr)
@pytest.mark.parametrize(
    ("primitives", "steps"), [("erosion-dilation", "de"), ("opening-closing", ("de", "ed"))]
)
def test_toggle_contrast(shape, order, primitives, steps, rng):
    expected = image = random_image(rng, shape, levels=4)
    for iterations in (1, 2, 3):
        expected = toggle(expected, order, steps)
        result = cm.toggle_contrast(
            image, primitives=primitives, iterations=iterations, order=order
        )
        assert_same(result, expected)


def test_an_endless_toggle_stops_within_its_cycle(shape, rng):
    periods = set()
    shift = np.zeros([1] * (len(shape) - 2) + [3])
    shift[..., 0] = shift[..., 2] = 1
    for footprint in [None, shift] * 10:
        last = state = cm.toggle_contrast(random_image(rng, shape), footprint, iterations=None)
        for period in range(1, 200):
            state = cm.toggle_contrast(state, footprint)
            if np.array_equal(state, last):
                periods.add(period)
                break
        assert_same(state, last)
    assert max(periods) > 1


def test_a_pixel_keeps_its_marker_through_a_composite(shape, rng):
    image = random_image(rng, shape)
    order = Marker(rng.random(shape[:-1]))
    ranked = cm.rank(image, order=order)
    expected = ranked.restore(cm.center(ranked.ranks, iterations=2, channel_axis=None))
    assert_same(cm.center(image, iterations=2, order=order), expected)
