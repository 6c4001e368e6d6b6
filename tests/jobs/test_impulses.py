import cv2
import numpy as np
import pytest
import skimage.data
from numpy.testing import assert_allclose, assert_array_equal

import colormorph as cm
from tests.jobs.pictures import as_levels, as_type, cat, error, in_tiles


def with_strays(image, rng, share=0.1):
    hit = rng.random((*image.shape[:2], 1)) < share
    return np.where(hit, rng.integers(0, 256, image.shape, np.uint8), image)


@pytest.mark.parametrize("channels", [[1], [0, 2], [0, 1, 2], [0, 1, 2, 1, 0]])
@pytest.mark.parametrize("share", [0.1, 0.3])
def test_salt_and_pepper_leaves_less_than_a_switching_median(rng, channels, share):
    clean = np.ascontiguousarray(cat()[..., channels])
    noisy = cm.noise.impulse(clean, share, rng=rng, channel_axis=-1)
    medians = np.dstack([cv2.medianBlur(band.copy(), 3) for band in np.moveaxis(noisy, -1, 0)])
    peer = np.where((noisy == 0) | (noisy == 255), medians, noisy)
    assert error(cm.remove_impulses(noisy, channel_axis=-1), clean) < error(peer, clean)


def test_random_colours_are_repaired_and_the_rest_is_kept(rng):
    noisy = with_strays(cat(), rng)
    result = cm.remove_impulses(noisy)
    assert cm.metrics.rnmse(cat(), noisy, result) < 0.01
    sound = (noisy == cat()).all(-1)
    assert (result != noisy).any(-1)[sound].mean() < 0.005


@pytest.mark.parametrize(
    ("name", "most"),
    [("astronaut", 3), ("camera", 13), ("chelsea", 1), ("coins", 10), ("page", 20), ("grass", 50)],
)
def test_a_clean_picture_is_all_but_unchanged(name, most):
    clean = getattr(skimage.data, name)()
    assert (cm.remove_impulses(clean) != clean).mean() < most / 100_000


@pytest.mark.parametrize(("name", "most"), [("astronaut", 0.02), ("chelsea", 0.01)])
def test_a_few_impulses_in_a_photograph_leave_little_error(rng, name, most):
    clean = getattr(skimage.data, name)()
    for noisy in cm.noise.impulse(clean, 0.005, rng=rng), with_strays(clean, rng, 0.02):
        assert cm.metrics.rnmse(clean, noisy, cm.remove_impulses(noisy)) < most


def test_black_lines_on_white_stay():
    drawing = np.full((60, 60), 255, np.uint8)
    drawing[5:55:6, 5:55] = 0
    drawing[np.arange(60), np.arange(60)] = 0
    assert_array_equal(cm.remove_impulses(drawing), drawing)


def test_hot_pixels_of_a_12_bit_camera_even_at_the_border(rng):
    clean = rng.normal(900, 15, (40, 50, 3)).astype(np.uint16)
    hot = np.zeros(clean.shape, bool)
    hot[0, 0, 0] = hot[20, 25, 1] = hot[39, 30, 2] = True
    noisy = clean.copy()
    noisy[hot] = 4095, 3000, 2500
    result = cm.remove_impulses(noisy)
    assert_allclose(result[hot], 900, atol=40)
    assert_array_equal(result[~hot.any(-1)], clean[~hot.any(-1)])
    assert (result != noisy).sum() < 9


@pytest.mark.parametrize("dtype", [np.uint16, np.float32, np.float64])
def test_types_agree(rng, dtype):
    noisy = cm.noise.impulse(cat(), 0.1, rng=rng)
    result = cm.remove_impulses(as_type(noisy, dtype))
    assert result.dtype == dtype
    assert error(as_levels(result), cm.remove_impulses(noisy)) < 0.05


def test_spaces_slices_and_opacity(rng):
    noisy = with_strays(cat(), rng)
    expected = cm.remove_impulses(noisy)
    assert_array_equal(cm.remove_impulses(noisy[..., ::-1], input_space="bgr")[..., ::-1], expected)
    assert_array_equal(cm.remove_impulses(np.stack([cat(), noisy]))[1], expected)
    lab = cm.remove_impulses(cm.color.convert(noisy, "rgb", "lab"), input_space="lab")
    assert error(cm.color.convert(lab, "lab", "rgb") * 255, expected) < 0.1
    opacity = rng.integers(1, 256, noisy.shape[:2], np.uint8)
    result = cm.remove_impulses(np.dstack([noisy, opacity]), input_space="rgba")
    assert_array_equal(result, np.dstack([expected, opacity]))


@pytest.mark.parametrize("shape", [(0, 4), (1, 1), (2, 40), (30, 30)])
@pytest.mark.parametrize("color", [np.uint8([255, 0, 9]), np.float32([0.3, 0.3, 0.3])])
def test_one_colour_stays(shape, color):
    image = np.full((*shape, 3), color)
    assert_array_equal(cm.remove_impulses(image), image)


@pytest.mark.usefixtures("dask_on_one_thread")
@pytest.mark.parametrize("absent", [0, 0.3])
def test_tiles_and_threads_change_nothing(rng, absent):
    noisy = np.hstack([with_strays(cat(), rng, 0.02), cm.noise.impulse(cat(), 0.01, rng=rng)]) / 255
    valid = rng.random(noisy.shape[:2]) >= absent if absent else None
    expected = cm.remove_impulses(noisy, valid=valid, workers=3)
    assert_array_equal(cm.remove_impulses(in_tiles(noisy, 47), valid=valid), expected)


def test_spikes_in_a_signal():
    wave = np.sin(np.arange(700) / 20)
    spiky = wave.copy()
    spiky[[0, 233, 400, 690]] += 2, -1, 1.5, -2
    result = cm.remove_impulses(spiky)
    assert np.flatnonzero(result != spiky).tolist() == [0, 233, 400, 690]
    assert_allclose(result, wave, atol=0.15)
    assert_array_equal(cm.remove_impulses(in_tiles(spiky, 58)), result)
    assert_allclose(cm.remove_impulses(spiky[:, None])[:, 0], wave, atol=0.15)


def test_infinity_is_refused():
    with pytest.raises(ValueError, match="infinity"):
        cm.remove_impulses(np.full((3, 3), np.inf))
