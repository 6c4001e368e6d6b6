import cv2
import numpy as np
import pytest
import scipy.ndimage as ndi
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from skimage.restoration import inpaint_biharmonic

import colormorph as cm
from tests.jobs.pictures import cat, error, in_tiles

METHODS = ["copy", "smooth"]


@given(
    st.integers(0, 2**32).map(np.random.default_rng),
    st.sampled_from([(17,), (1, 9), (12, 15), (4, 6, 7)]),
    st.sampled_from(["uint8", "uint16", "int32", "float32", "float64"]),
    st.sampled_from([1, 3, 5]),
)
def test_laws(rng, shape, dtype, channels):
    """Only holes change, what they held plays no part, and no value leaves the known range."""
    image, other = rng.integers(0, 200, (2, *shape, channels)).astype(dtype)
    where = rng.random(shape) < rng.choice([0.1, 0.9])
    where.flat[0] = False
    other[~where] = known = image[~where]
    for method in METHODS:
        result = cm.fill(image, where, method=method, channel_axis=-1)
        assert result.dtype == dtype
        assert_array_equal(result[~where], known)
        assert_array_equal(cm.fill(other, where, method=method, channel_axis=-1), result)
        assert ((known.min(0) <= result) & (result <= known.max(0))).all()
        if method == "copy":
            assert set(map(tuple, result[where])) <= set(map(tuple, known))


def test_narrow_holes_are_filled_better_than_by_opencv(rng):
    where = cm.dilation(rng.random(cat().shape[:2]) < 0.002, cm.footprints.disk(3))
    peer = error(cv2.inpaint(cat(), where.view(np.uint8), 3, cv2.INPAINT_TELEA), cat())
    assert error(cm.fill(cat(), where, method="smooth"), cat()) < 0.8 * peer
    assert error(cm.fill(cat(), where), cat()) < peer


@pytest.mark.parametrize("slope", [0, 1, -1])
def test_an_edge_continues_across_a_hole(slope):
    y, x = np.mgrid[-15:15, -15:15]
    image = np.where(y > slope * x, np.uint8(200), np.uint8(40))
    assert (cm.fill(image, np.hypot(y, x) < 4) != image).sum() <= 2


def test_a_wide_hole_in_a_ramp_is_nearly_the_ramp():
    y, x = np.mgrid[:140, :140].astype(float)
    where = np.hypot(y - 70, x - 70) < 55
    assert_allclose(cm.fill(x + y / 2, where, method="smooth"), x + y / 2, atol=8)


@pytest.mark.parametrize("method", METHODS)
def test_empty_and_full_masks_and_one_colour(method):
    nowhere = np.zeros(cat().shape[:2], bool)
    assert_array_equal(cm.fill(cat(), nowhere, method=method), cat())
    with pytest.raises(ValueError, match="no known pixel"):
        cm.fill(cat(), ~nowhere, method=method)
    with pytest.raises(ValueError, match="no known pixel"):
        cm.fill(in_tiles(cat(), 100), ~nowhere, method=method)
    flat = np.full((30, 30, 3), (0.1, 0.7, 1e9))
    assert_array_equal(cm.fill(flat, np.arange(900).reshape(30, 30) > 0, method=method), flat)


def test_gaps_of_no_data():
    image = cat()[:30, :40] / 255
    gap = np.zeros((30, 40), bool)
    gap[10:15, 5:30] = True
    expected = cm.fill(image, gap)
    image[gap] = np.nan
    assert_array_equal(cm.fill(image, gap), expected)
    assert_array_equal(cm.fill(image, nodata=np.nan), expected)
    filled = cm.fill(np.ma.masked_invalid(image), gap)
    assert not np.ma.is_masked(filled)
    assert_array_equal(filled, expected)


def test_absent_pixels_give_no_colour_and_pass_none_on():
    row = np.array([[10, 0, 0, 99, 7, 99, 50]], np.uint8)
    assert cm.fill(row, row < 10, valid=row != 99).tolist() == [[10, 10, 10, 99, 7, 99, 50]]


def test_colour_bleeds_under_transparent_pixels():
    sprite = np.zeros((9, 9, 4), np.uint8)
    sprite[3:6, 3:6] = (200, 30, 90, 255)
    result = cm.fill(sprite, sprite[..., 3] == 0, input_space="rgba")
    assert (result[..., :3] == (200, 30, 90)).all()
    assert_array_equal(result[..., 3], sprite[..., 3])


def test_hues_are_not_averaged_across_their_seam():
    hsl = cm.color.convert(np.array([[[1, 0, 0.1], [0, 0, 0], [1, 0.1, 0]]]), "rgb", "hsl")
    filled = cm.fill(hsl, [[0, 1, 0]], method="smooth", input_space="hsl")
    assert_allclose(cm.color.convert(filled, "hsl", "rgb")[0, 1], [1, 0.05, 0.05], atol=1e-6)


@pytest.mark.usefixtures("dask_on_one_thread")
@pytest.mark.parametrize(("method", "radius"), [("copy", 3), ("smooth", 18)])
def test_tiles_equal_memory(rng, method, radius):
    image = np.tile(cat()[:50], (1, 5, 1)) / 255
    where = cm.dilation(rng.random(image.shape[:2]) < 0.03 / radius**2, cm.footprints.disk(radius))
    valid = rng.random(where.shape) < 0.95
    result = cm.fill(in_tiles(image, 60), where, method=method, valid=valid)
    assert_array_equal(result, cm.fill(image, where, method=method, valid=valid))


def hills(rng, shape):
    return 1500 + sum(ndi.gaussian_filter(rng.normal(size=shape), s) * s**2 * 20 for s in (1, 3, 9))


@pytest.mark.parametrize("radius", [4, 12])
def test_voids_in_heights_are_filled_as_well_as_by_a_thin_plate(rng, radius):
    heights = hills(rng, (160, 160))
    y, x = np.indices(heights.shape) % 40 - 20
    voids = np.hypot(y, x) <= radius
    ours = cm.fill(heights, voids, method="smooth")
    peer = inpaint_biharmonic(heights, voids)
    assert np.abs(ours - heights).mean() < 1.05 * np.abs(peer - heights).mean()


@pytest.mark.parametrize(("axes", "allowed"), [(2, 3), (3, 12)])
def test_a_summit_is_rebuilt_above_its_rim(axes, allowed):
    squares = ((np.indices((25,) * axes) - 12.0) ** 2).sum(0)
    filled = cm.fill(-squares, squares < 36, method="smooth", channel_axis=None)
    assert_allclose(filled, -squares, atol=allowed)


def test_noise_and_sharp_edges_cause_no_overshoot(rng):
    y, x = np.mgrid[-40:40, -40:40]
    for image in rng.normal(size=y.shape), 1.0 * (x > 21), 1.0 * (x > y / 3):
        filled = cm.fill(image, np.hypot(y, x) <= 20, method="smooth")
        assert image.min() <= filled.min() <= filled.max() <= image.max()


@pytest.mark.parametrize("white", [1, 255])
def test_colours_stay_in_the_range_of_the_known_ones(white):
    squares = ((np.indices((25, 25)) - 12.0) ** 2).sum(0)
    dome, top = white * np.dstack([1.1 - squares / 360, squares / 360 - 0.1, squares]), squares < 36
    filled = cm.fill(dome, top, method="smooth")
    assert (filled >= dome[~top].min(0) - 1e-9).all()
    assert (filled <= dome[~top].max(0) + 1e-9).all()


def test_a_slope_does_not_run_into_the_no_data_value():
    y, x = np.mgrid[-20:21, -20:21]
    pit = np.clip(12 * (np.hypot(y, x) - 9), 0, 250).astype(np.uint8)
    assert cm.fill(pit, nodata=0, method="smooth").min() == 1


@given(
    st.integers(0, 2**32).map(np.random.default_rng),
    st.sampled_from([(30,), (20, 25), (7, 8, 9)]),
    st.sampled_from([0, 0.5, 1, 2**0.5, 2.9, 13**0.5, 5, 1e30]),
    st.sampled_from(METHODS),
)
def test_what_lies_too_far_stays_absent(rng, shape, distance, method):
    gaps = rng.random(shape) < 0.98
    gaps.flat[rng.integers(gaps.size)] = False
    image = np.where(gaps, np.nan, rng.random(shape))
    far = ndi.distance_transform_edt(gaps) > distance
    options = {"method": method, "max_distance": distance, "channel_axis": None}
    assert_array_equal(np.isnan(cm.fill(image, nodata=np.nan, **options)), far)
    assert_array_equal(cm.fill(np.ma.masked_invalid(image), **options).mask, far)


def test_an_enclosed_hole_stays_masked():
    row = np.ma.masked_equal([[10, 0, 0, 0, 0, 50]], 0)
    assert cm.fill(row, [[0, 1, 0, 1, 0, 0]]).tolist() == [[10, 10, None, None, None, 50]]


def bands_with_gaps(rng):
    """Each band has gaps of its own, the third is empty, and all end at a coast."""
    scene = np.dstack([hills(rng, (40, 400)) for _ in range(5)])
    scene[ndi.binary_dilation(rng.random(scene.shape) < 0.01, np.ones((3, 4, 1)))] = np.nan
    scene[..., 2] = scene[:, 250:] = np.nan
    return scene


def test_each_channel_is_filled_by_itself(rng):
    scene = bands_with_gaps(rng)
    options = {"max_distance": 4, "method": "smooth"}
    expected = np.dstack([cm.fill(scene[..., k], nodata=np.nan, **options) for k in range(5)])
    assert np.isnan(expected[..., 2]).all()
    options |= {"per_channel": True, "channel_axis": -1}
    assert_array_equal(cm.fill(scene, **options), expected)
    numbered = cm.fill(np.nan_to_num(scene, nan=-9), nodata=-9, **options)
    assert_array_equal(numbered, np.nan_to_num(expected, nan=-9))
    masked = cm.fill(np.ma.masked_invalid(scene), **options)
    assert_array_equal(masked.mask, np.isnan(expected))
    assert_array_equal(masked.data, expected)
    labelled = xr.DataArray(np.moveaxis(scene, -1, 0), dims=("band", "y", "x"))
    result = cm.fill(labelled, **options | {"channel_axis": "auto"})
    assert_array_equal(result.transpose("y", "x", "band"), expected)


@pytest.mark.usefixtures("dask_on_one_thread")
@pytest.mark.parametrize("per_channel", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_gaps_and_an_ocean_in_tiles(rng, method, per_channel):
    scene = bands_with_gaps(rng)[..., : 2 + per_channel]
    options = {"method": method, "max_distance": 3, "per_channel": per_channel, "channel_axis": -1}
    expected = cm.fill(scene, nodata=np.nan, **options)
    assert_array_equal(cm.fill(in_tiles(scene, 50), nodata=np.nan, **options), expected)
    masked = cm.fill(in_tiles(np.ma.masked_invalid(scene), 50), **options).compute()
    assert_array_equal(masked.mask, np.isnan(expected))


def test_bad_options_name_the_cure():
    with pytest.raises(ValueError, match="max_distance must be at least 0"):
        cm.fill(cat(), nodata=0, max_distance=-1)
    with pytest.raises(ValueError, match="give one number"):
        cm.fill(cat(), nodata=(0, 0, 0), per_channel=True)
    with pytest.raises(ValueError, match='input_space="bands"'):
        cm.fill(cat() / 255, per_channel=True, input_space="hsl")
    with pytest.raises(ValueError, match="pass a mask as where"):
        cm.fill(in_tiles(cat(), 100))


def test_bad_masks_name_the_cure():
    with pytest.raises(ValueError, match="pass a mask as where"):
        cm.fill(cat())
    with pytest.raises(ValueError, match="one value for each pixel"):
        cm.fill(cat(), np.zeros((3, 3), bool))
    with pytest.raises(TypeError, match="must be Boolean"):
        cm.fill(cat(), np.zeros(cat().shape[:2]))
