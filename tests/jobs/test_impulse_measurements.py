"""What `remove_impulses` does to a measurement, and the map of what it changes."""

import cv2
import numpy as np
import pytest
import scipy.ndimage as ndi
import skimage.data
from numpy.testing import assert_array_equal

import colormorph as cm
from tests.jobs.counts import SIDE, recorded, spots
from tests.jobs.pictures import as_levels, as_type, cat, error, in_tiles

CAMERAS = [("uint8", 1, 0), ("uint16", 1, 0), ("uint16", 8, 100), ("float32", 0.37, -5)]


def kept(image, ground):
    return (cm.remove_impulses(image) - float(ground)).sum() / (image - float(ground)).sum()


@pytest.mark.parametrize(("dtype", "gain", "offset"), CAMERAS)
@pytest.mark.parametrize("channels", [(), (3,)])
def test_photon_counts_keep_their_total(rng, dtype, gain, offset, channels):
    for mean in 0.1, 0.3, 1, 3, 30, 240, 1000:
        image = recorded(rng.poisson(mean, (150, 150, *channels)), dtype, gain, offset)
        assert kept(image, offset) == pytest.approx(1, abs=0.01), mean


@pytest.mark.parametrize("mean", [0.1, 0.5, 2])
def test_photons_far_above_the_read_noise_stay(rng, mean):
    image = 10 * rng.poisson(mean, (200, 200)) + rng.normal(100, 1.5, (200, 200))
    assert kept(image, 100) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(("dtype", "gain", "offset"), CAMERAS)
@pytest.mark.parametrize("ground", [0, 2, 100])
@pytest.mark.parametrize("sigma", [0.7, 1.2])
def test_spots_keep_their_flux(rng, dtype, gain, offset, ground, sigma):
    for flux in 300, 5000, 200_000:
        image = recorded(rng.poisson(ground + spots(rng, sigma, flux)), dtype, gain, offset)
        assert kept(image, ground * gain + offset) == pytest.approx(1, abs=0.01), flux


@pytest.mark.parametrize(
    ("ground", "sigma", "flux"),
    [(0.3, 1, 0), (25, 1, 0), (1000, 1, 0), (100, 0.7, 5000), (100, 1.5, 5e4), (2000, 3, 1e6)],
)
def test_hot_pixels_go_also_on_and_beside_spots(rng, ground, sigma, flux):
    truth = ground + spots(rng, sigma, flux)
    hot = np.zeros(truth.shape, bool)
    hot[3::13, 5::13] = True
    image = np.rint(rng.poisson(truth) + 20 * np.sqrt(truth) * hot).astype(np.uint16)
    repaired = np.abs(cm.remove_impulses(image) - truth) < 8 * np.sqrt(truth)
    assert repaired[hot].mean() >= 0.95
    assert cm.find_impulses(image)[~hot].mean() < 0.0005


def test_hot_pixels_side_by_side_go(rng):
    hot = np.zeros((200, 200), bool)
    hot[5::30, 5::30] = hot[5::30, 6::30] = True
    image = (rng.poisson(5, hot.shape) + 45 * hot).astype(np.uint16)
    assert cm.find_impulses(image)[hot].mean() >= 0.9


def test_hot_and_dead_pixels_of_one_weak_channel(rng):
    truth = np.dstack([2000 + spots(rng, 3, 1e6), np.full((SIDE, SIDE, 2), (900, 100))])
    image, faults = rng.poisson(truth).astype(np.uint16), np.zeros(truth.shape, bool)
    faults[3::20, 5::20, 2] = faults[13::20, 9::20, 2] = True
    image[3::20, 5::20, 2] += 200
    image[13::20, 9::20, 2] = 0
    found = cm.find_impulses(image, input_space="bands")
    assert found[faults].mean() >= 0.95
    assert found[~faults].sum() < 5


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
@pytest.mark.parametrize("share", [0.1, 0.3, 0.5])
@pytest.mark.parametrize("channels", [1, slice(None)])
def test_dense_salt_and_pepper_leaves_less_than_a_switching_median(rng, dtype, share, channels):
    clean = np.ascontiguousarray(cat()[..., channels])
    noisy = cm.noise.impulse(clean, share, rng=rng)
    stuck = (noisy == 0) | (noisy == 255)
    peers = [error(np.where(stuck, cv2.medianBlur(noisy, side), noisy), clean) for side in (3, 5)]
    assert error(as_levels(cm.remove_impulses(as_type(noisy, dtype))), clean) < min(peers)


def test_masks_and_heights_stay(rng):
    heights = ndi.gaussian_filter(rng.normal(size=(200, 200)), 4).cumsum(0) * 100
    for clean in skimage.data.horse().astype(np.uint8) * 255, heights, heights.round():
        assert cm.find_impulses(clean).mean() < 0.0002


def terrain(rng):
    """Heights in whole metres, with ridges at every scale, and with both plains and mountains."""

    def hills(sigma):
        field = ndi.gaussian_filter(rng.normal(size=(256, 256)), sigma)
        return field / field.std()

    ridges = sum(sigma * np.abs(hills(sigma)) for sigma in (1, 2, 4, 8, 16))
    return np.rint(3000 - 8 * ridges * np.exp(hills(20) / 2)).astype(np.float32)


def test_rough_heights_stay_and_their_spikes_go(rng):
    heights = terrain(rng)
    assert cm.find_impulses(heights).sum() <= 2
    spikes = np.zeros(heights.shape, bool)
    spikes[7::23, 5::23] = True
    assert cm.find_impulses(heights + 400 * spikes)[spikes].mean() >= 0.95


def test_hot_pixels_go_from_a_smooth_scene_with_no_ground(rng):
    truth = np.exp(8 + 4 * ndi.gaussian_filter(rng.normal(size=(200, 200)), 3))
    hot = np.zeros(truth.shape, bool)
    hot[3::23, 5::17] = True
    image = np.rint(rng.poisson(truth) + 20 * np.sqrt(truth) * hot).astype(np.uint16)
    assert cm.find_impulses(image)[hot].mean() >= 0.95


def test_spots_on_a_texture_keep_their_flux(rng):
    ground = 4.0 * skimage.data.grass()[:SIDE, :SIDE]
    light = spots(rng, 0.7, 20_000)
    image = rng.poisson(ground + light).astype(np.uint16)
    assert (cm.remove_impulses(image) - ground).sum() == pytest.approx(light.sum(), rel=0.01)


@pytest.mark.usefixtures("dask_on_one_thread")
@pytest.mark.parametrize("absent", [0, 0.1])
def test_tiles_see_the_same_texture(rng, absent):
    heights = terrain(rng)[:130, :130]
    heights += rng.uniform(0, 150, heights.shape) * (rng.random(heights.shape) < 0.005)
    valid = rng.random(heights.shape) >= absent if absent else None
    expected = cm.find_impulses(heights, valid=valid)
    assert expected.any()
    assert_array_equal(cm.find_impulses(in_tiles(heights, 31), valid=valid), expected)


@pytest.mark.parametrize("channel_axis", [0, -1])
def test_the_map_is_what_changes(rng, channel_axis):
    noisy = cm.noise.impulse(cat(), 0.05, rng=rng) / 255
    noisy[20:30, 40:50] = np.nan
    noisy = np.moveaxis(noisy, -1, channel_axis)
    keywords = {"channel_axis": channel_axis, "nodata": np.nan}
    found = cm.find_impulses(noisy, **keywords)
    assert found.dtype == bool
    assert found.any()
    assert_array_equal(found, (cm.remove_impulses(noisy, **keywords) != noisy) & ~np.isnan(noisy))


@pytest.mark.usefixtures("dask_on_one_thread")
@pytest.mark.parametrize("absent", [0, 0.1])
@pytest.mark.parametrize("job", [cm.find_impulses, cm.remove_impulses])
def test_tiles_measure_the_same_noise_in_each_slice(rng, absent, job):
    stack = np.stack([rng.poisson(ground + spots(rng, 1, 900)) for ground in (0.4, 9, 70, 200, 80)])
    stack = (stack + rng.integers(0, 150, stack.shape) * (rng.random(stack.shape) < 0.005))[:, :90]
    stack = stack.clip(0, 255).astype(np.uint8)
    stack[4] = cm.noise.impulse(stack[4], 0.4, rng=rng)
    valid = rng.random(stack.shape) >= absent if absent else None
    if absent:
        valid[..., :11] = False
    tiles = in_tiles(stack, 41).rechunk({0: 2})
    expected = job(stack, valid=valid, channel_axis=None)
    assert_array_equal(job(tiles, valid=valid, channel_axis=None), expected)
