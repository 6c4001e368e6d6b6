import numpy as np
import pytest
import skimage.data
from numpy.testing import assert_allclose, assert_array_equal

import colormorph as cm
from tests.jobs.pictures import as_levels, as_type, cat, in_tiles

Y, X = np.mgrid[:150, :200]


def spots(radius):
    return np.hypot(Y % 50 - 25, X % 50 - 25) <= radius


@pytest.mark.parametrize("radius", [3, 8, 20, 60])
def test_a_dark_ground_is_found_under_small_things_up_to_the_border(radius):
    ground = 20 + 0.3 * X + 0.002 * (Y - 60) ** 2
    things = 100.0 * spots(min(radius, 15))
    assert_allclose(cm.estimate_background(ground + things, radius), ground, atol=0.5)
    assert_allclose(cm.correct_background(ground + things, radius), things, atol=0.5)


def test_a_thing_that_holds_the_disk_is_ground():
    image = np.where(np.hypot(Y - 75, X - 100) < 40, np.uint8(120), np.uint8(20))
    assert cm.correct_background(image, 10)[75, 100] == 0
    assert cm.correct_background(image, 45)[75, 100] == 100


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
def test_a_slide_comes_back_from_coloured_vignetting(dtype):
    slide = skimage.data.immunohistochemistry()[::2, ::2]
    y, x = np.mgrid[-1:1:256j, -1:1:256j]
    shaded = slide * (1 - (y**2 + x**2)[..., None] / 2 * [0.4, 0.3, 0.2])
    result = as_levels(cm.correct_background(as_type(shaded, dtype), 80, light=True))
    gains = (result * slide).sum((0, 1)) / (result**2).sum((0, 1))
    assert np.abs(result * gains - slide).mean() < 5


def test_a_page_with_a_shadow_comes_out_white_and_keeps_its_ink(rng):
    ink = (Y % 12 < 3) & (X % 9 < 6)
    shadow = 0.95 - 0.45 / (1 + np.exp((X + Y / 2 - 120) / 8))
    page = np.where(ink[..., None], (200, 40, 60), 255) * shadow[..., None] * (1, 0.95, 0.8)
    page = np.rint(page + rng.normal(0, 1, page.shape)).astype(np.uint8)
    result = cm.correct_background(page, 6, light=True)
    assert np.percentile(result[~ink], 1) >= 243
    assert_allclose(result[ink].mean(0), (200, 40, 60), atol=4)


@pytest.mark.parametrize("shape", [(0, 3), (1, 1), (1, 50), (40, 40)])
def test_one_colour_is_all_ground(shape):
    image = np.full((*shape, 3), (90, 255, 7), np.uint8)
    for radius in (1, 1e9):
        assert_array_equal(cm.estimate_background(image, radius), image)
        assert (cm.correct_background(image, radius) == 0).all()
        assert (cm.correct_background(image, radius, light=True) == 255).all()
    assert not cm.correct_background(0 * image, 5, light=True).any()


def test_signals_volumes_and_bands():
    t = np.arange(400.0)
    peaks = 50.0 * (t % 80 // 5 == 8)
    assert_allclose(cm.correct_background(t / 4 + peaks, 6), peaks, atol=0.5)
    z, y, x = np.mgrid[:30, :30, :30]
    ball = 80.0 * (np.sqrt((z - 15) ** 2 + (y - 15) ** 2 + (x - 15) ** 2) < 4)
    assert_allclose(cm.correct_background(z + x / 2 + ball, 6, channel_axis=None), ball, atol=0.5)
    bands = np.dstack([cat(), cat()[::-1]])
    result = cm.correct_background(bands, 9, channel_axis=-1, input_space="bands")
    assert_array_equal(result[..., 4], cm.correct_background(bands[..., 4], 9))


def test_absent_pixels_do_not_pull_the_ground_down():
    ground = 50 + 0.3 * X
    valid = (np.hypot(Y - 75, X - 100) < 70) & (X % 31 != 0)
    image = np.where(valid, ground + 100 * spots(4), 0)
    result = cm.estimate_background(image, 12, nodata=0)
    assert_allclose(result, np.where(valid, ground, 0), atol=0.5)


def test_opacity_is_kept():
    rgba = np.dstack([cat(), np.full(cat().shape[:2], 77, np.uint8)])
    result = cm.correct_background(rgba, 9, input_space="rgba")
    assert_array_equal(result[..., :3], cm.correct_background(cat(), 9))
    assert (result[..., 3] == 77).all()


@pytest.mark.usefixtures("dask_on_one_thread")
@pytest.mark.parametrize("job", [cm.estimate_background, cm.correct_background])
@pytest.mark.parametrize(("radius", "masked"), [(2, False), (10, False), (7, True)])
def test_tiles_equal_memory(job, radius, masked):
    image = cat() / 255
    y, x = np.mgrid[:160, :210]
    valid = np.hypot(y - 90, x - 140) < 58 if masked else None
    expected = job(image, radius, light=masked, valid=valid)
    assert_array_equal(job(in_tiles(image, 37), radius, light=masked, valid=valid), expected)


@pytest.mark.parametrize("radius", [5, 12, 40])
@pytest.mark.parametrize("dtype", [np.int16, np.float32])
@pytest.mark.parametrize("photons", [None, 0.1, 0.5, 3, 200])
def test_a_signal_in_noise_keeps_its_height(rng, photons, dtype, radius):
    things, deviation = spots(min(0.7 * radius, 10)), 10 if photons is None else photons**0.5
    signal = max(3 * deviation, 2) * things
    noisy = (
        rng.normal(500 + signal, deviation) if photons is None else rng.poisson(photons + signal)
    )
    noisy = np.rint(noisy).astype(dtype)
    taken = noisy - cm.correct_background(noisy, radius)
    for part in things, ~things:
        assert abs(taken[part].mean() - (photons or 500)) < deviation / 4


@pytest.mark.parametrize("radius", [5, 12, 20])
def test_a_signal_keeps_its_height_where_the_noise_varies_thirtyfold(rng, radius):
    y, x = np.mgrid[:300, :800]
    ground = 5 + 4995 * (x / 799) ** 2
    things = np.hypot(y % 50 - 25, x % 50 - 25) <= min(0.7 * radius, 10)
    counts = rng.poisson(ground + 3 * ground**0.5 * things).astype(np.float32)
    bias = (ground - cm.estimate_background(counts, radius)) / ground**0.5
    for quarter in range(4):
        assert abs(bias[things & (x // 200 == quarter)].mean()) < 0.25


def test_the_texture_of_dense_tissue_is_not_taken_for_noise():
    slide = skimage.data.immunohistochemistry()
    assert (cm.correct_background(slide, 204, light=True) == 255).mean() < 0.08


def test_even_glass_and_an_even_volume_stay_even(rng):
    glass = rng.normal(235, 3, (150, 200, 3)).astype(np.float32)
    assert_allclose(cm.estimate_background(glass, 40, light=True), 235, atol=1)
    volume = rng.poisson(4, (30, 40, 50)).astype(float)
    assert abs(cm.estimate_background(volume, 8, channel_axis=None) - 4).mean() < 0.25


@pytest.mark.parametrize("light", [False, True])
def test_dead_pixels_a_frame_and_a_hard_shadow_do_not_bend_the_ground(rng, light):
    image = np.full(X.shape, 800, np.uint16)
    image[rng.random(X.shape) < 0.005] = 4000 * light
    image[:, 77] = 4000 * light
    assert (cm.estimate_background(image, 25, light=light) == 800).all()
    edge = np.minimum(np.minimum(Y, 149 - Y), np.minimum(X, 199 - X))
    for ground, away in [
        (np.where(edge < 6, 900, 300), edge > 20),
        (np.where(edge < 6, 0, 300), edge > 20),
        (np.where(X < 120, 200, 400), abs(X - 120) > 10),
    ]:
        found = cm.estimate_background(rng.normal(ground, 4), 15, light=light)
        assert abs(found - ground)[away].mean() < 1


@pytest.mark.usefixtures("dask_on_one_thread")
def test_tiles_of_counts_equal_memory(rng):
    counts = rng.poisson(0.5 + 4 * np.tile(spots(2)[:60], 3)).astype(np.uint16)[..., None]
    expected = cm.correct_background(counts, 3, channel_axis=-1)
    assert_array_equal(cm.correct_background(in_tiles(counts, 37), 3, channel_axis=-1), expected)


def test_bad_arguments_name_the_cure():
    with pytest.raises(ValueError, match="radius must be at least 1"):
        cm.correct_background(cat(), 0)
    with pytest.raises(ValueError, match="as nodata"):
        cm.correct_background(np.float32([[1, -3.4e38]]), 5)
    with pytest.raises(ValueError, match="infinity"):
        cm.correct_background(np.full((3, 3), np.inf), 5)
