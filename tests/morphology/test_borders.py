"""Border modes: against SciPy, and against padding by NumPy before each step."""

import numpy as np
import pytest
from scipy import ndimage

import colormorph as cm
from colormorph import orders
from tests.reference import flat
from tests.reference.flat import assert_same, random_footprint, random_image

PADS = {
    "reflect": "symmetric",
    "mirror": "reflect",
    "nearest": "edge",
    "wrap": "wrap",
    "constant": "constant",
}
SCIPY = {
    cm.erosion: ndimage.grey_erosion,
    cm.dilation: ndimage.grey_dilation,
    cm.opening: ndimage.grey_opening,
    cm.closing: ndimage.grey_closing,
    cm.gradient: ndimage.morphological_gradient,
    cm.white_tophat: ndimage.white_tophat,
    cm.black_tophat: ndimage.black_tophat,
}
every_mode = pytest.mark.parametrize("mode", PADS)


def padded(image, reach, mode, cval):
    """Of an image whose first two axes are those of space."""
    widths = [(reach, reach)] * 2 + [(0, 0)] * (image.ndim - 2)
    return np.pad(
        image, widths, PADS[mode], **{"constant_values": cval} if mode == "constant" else {}
    )


def by_padding(operators, image, footprint, mode, valid=None, **options):
    reach = max(np.shape(footprint))
    if valid is not None:
        options["valid"] = padded(valid, reach, mode, True)
    for operator in operators:
        image = operator(padded(image, reach, mode, 7), footprint, **options)
        image = image[reach:-reach, reach:-reach]
    return image


@every_mode
def test_grey_results_equal_scipys(rng, mode):
    # In the largest, only the frame is computed with the mode.
    for shape in [(9,), (7, 8), (5, 6, 7), (260, 5), (170, 190)]:
        image = random_image(rng, shape).astype(np.float32)
        footprints = [random_footprint(rng, len(shape), 5) for _ in range(4)]
        if len(shape) == 2:
            footprints += [cm.footprints.disk(2), np.ones((4, 2)), cm.footprints.line(5, 45)]
        for footprint in footprints:
            for ours, theirs in SCIPY.items():
                actual = ours(image, footprint, mode=mode, cval=99, channel_axis=None)
                assert_same(actual, abs(theirs(image, footprint=footprint, mode=mode, cval=99)))


@every_mode
def test_a_footprint_larger_than_the_image_folds_back_into_it(rng, mode):
    for shape in [(1, 3), (3, 2), (4, 5)]:
        image = random_image(rng, shape)
        sparse = [rng.random((15, 24)) < 0.01 for _ in range(6)]
        long_run = np.arange(61)[None] > 40
        for footprint in [*filter(np.any, sparse), np.ones((14, 3)), long_run]:
            expected = by_padding([cm.erosion, cm.dilation], image, footprint, mode)
            assert_same(cm.opening(image, footprint, mode=mode, cval=7), expected)
        least = min(image.min(), 7 if mode == "constant" else 255)
        assert (cm.erosion(image, 10**6, mode=mode, cval=7) == least).all()


@every_mode
@pytest.mark.parametrize(
    ("order", "dtype"),
    [(orders.Distance("red", "lab"), "u1"), (None, "f4"), (orders.Fuzzy(), "u1")],
)
def test_any_order_is_continued_at_each_step(rng, mode, order, dtype):
    for shape in [(6, 7), (170, 190)]:
        image = random_image(rng, (*shape, 3), dtype)
        footprint = random_footprint(rng, 2, 4, origin=True)
        masks = [None] if isinstance(order, orders.Fuzzy) else [None, rng.random(shape) < 0.7]
        for valid in masks:
            expected = by_padding(
                [cm.dilation, cm.erosion], image, footprint, mode, valid, order=order
            )
            actual = cm.closing(image, footprint, order=order, mode=mode, cval=7, valid=valid)
            assert_same(actual, expected)


@every_mode
def test_a_structure_is_continued_as_in_scipy(rng, mode):
    image, heights = rng.integers(0, 99, (8, 9)).astype(float), rng.integers(0, 9, (3, 4))
    expected = ndimage.grey_opening(image, structure=heights, mode=mode, cval=7)
    assert_same(cm.opening(image, structure=heights, mode=mode, cval=7), expected)


@every_mode
def test_iterations_and_measurements_are_continued_too(rng, mode):
    image, footprint = random_image(rng, (12, 14, 3), levels=4), [[1, 0, 0], [0, 1, 1]]
    border = {"mode": mode, "cval": 7}
    expected = by_padding([cm.toggle_contrast] * 4, image, footprint, mode)
    assert_same(cm.toggle_contrast(image, footprint, iterations=4, **border), expected)
    expected = by_padding([cm.priority_map], image, footprint, mode)
    assert_same(cm.priority_map(image, footprint, **border), expected)
    eroded = cm.erosion(image, cm.footprints.pair((0, 40)), **border)
    sums = cm.covariance(image, [40], [0], normalize=False, **border)
    assert sums.ravel().tolist() == eroded.sum((0, 1)).tolist()


@pytest.mark.parametrize("mode", ["reflect", "wrap"])
def test_a_marker_is_continued_with_the_image(rng, mode):
    image, footprint = random_image(rng, (6, 7, 3)), [[1, 0, 0], [0, 1, 1]]
    order = orders.Marker(rng.integers(0, 3, (6, 7)))
    grey = lambda ranks: ndimage.grey_opening(ranks, footprint=footprint, mode=mode)  # noqa: E731
    assert_same(
        cm.opening(image, footprint, order=order, mode=mode), flat.on_ranks(image, order, grey)
    )


def test_a_window_order_refuses_a_vast_footprint_under_a_mode():
    with pytest.raises(ValueError, match="too large"):
        cm.erosion(np.zeros((4, 4, 3)), 10**5, order=orders.Fuzzy(), mode="wrap")
