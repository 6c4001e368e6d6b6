"""`regions` and `contours`."""

import dask.array as da
import numpy as np
import pytest
import skimage.data
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy import ndimage
from scipy.io import loadmat
from skimage.measure import label

import colormorph as cm

PHOTO = np.ascontiguousarray(skimage.data.astronaut()[::6, ::5])


def shapes(scale=1):
    """The labels of a ground, a disk and a rectangle."""
    y, x = np.indices((90 * scale, 120 * scale)) / scale
    return 1 + (np.hypot(y - 40, x - 32) < 22) + 2 * ((abs(y - 55) < 20) & (abs(x - 90) < 18))


def painted(labels):
    """In three colours of nearly the same luminance."""
    return np.array([(0, 0, 0), (0, 130, 0), (230, 0, 0), (100, 60, 255)], np.uint8)[labels]


def borders(labels):
    found = np.zeros(labels.shape, bool)
    found[:-1] |= (labels[:-1] != labels[1:]) & (labels[1:] > 0)
    found[:, :-1] |= (labels[:, :-1] != labels[:, 1:]) & (labels[:, 1:] > 0)
    return found & (labels > 0)


def assert_agree(labels, truth, within):
    """The labels are the true ones, except within so many pixels of a true border."""
    far = ndimage.distance_transform_edt(~borders(truth)) > within
    assert labels.max() == truth.max()
    np.testing.assert_array_equal(labels[far], truth[far])


@pytest.mark.parametrize("sigma", [0, 15])
def test_shapes_that_differ_only_in_hue_are_found(sigma):
    image = cm.noise.gaussian(painted(shapes()), sigma, rng=0)
    labels = cm.regions(image)
    assert labels.dtype == np.int32
    assert_agree(labels, shapes(), 2)


def test_a_large_picture_is_reduced_but_its_borders_keep_their_place():
    truth = shapes(10)
    labels = cm.regions(painted(truth), workers=3)
    assert_agree(labels, truth, 2)
    np.testing.assert_array_equal(labels, cm.regions(painted(truth), workers=1))


def test_textures_of_the_same_mean_are_parted_and_stay_whole(rng):
    y, x = np.indices((100, 160))
    stripes = np.sin(np.where(x < 80, x, y) * 1.1) + rng.normal(0, 0.3, x.shape)
    assert_agree(cm.regions(stripes, 2), 1 + (x >= 80), 8)


def test_one_colour_a_ramp_and_noise_are_one_region(rng):
    noise = rng.integers(0, 256, (150, 200, 3), np.uint8)
    for image in np.full((30, 40, 3), 0.3), np.indices((150, 200)).sum(0), noise:
        assert (cm.regions(image) == 1).all()
    assert not cm.contours(np.full((30, 40), 0.1)).any()


@given(st.integers(1, 14), st.integers(1, 14), st.sampled_from([1, 256]), st.data())
def test_any_count_gives_exactly_that_many_connected_regions(height, width, levels, data):
    image = np.random.default_rng(height).integers(0, levels, (height, width, 3), np.uint8)
    count = data.draw(st.integers(1, height * width))
    labels = cm.regions(image, count)
    assert labels.max() == count
    np.testing.assert_array_equal(labels, label(labels, connectivity=1))


def test_fewer_regions_are_unions_of_more():
    coarse, fine = cm.regions(PHOTO, 7), cm.regions(PHOTO, 40)
    assert len(np.unique(100 * coarse + fine)) == 40


@pytest.mark.parametrize("count", [None, 12])
def test_contours_are_the_borders_of_the_regions(count):
    valid = np.hypot(*np.indices(PHOTO.shape[:2]) - 40) > 12
    contours = cm.contours(PHOTO, count=count, valid=valid)
    assert contours.dtype == bool
    assert contours.any()
    np.testing.assert_array_equal(contours, borders(cm.regions(PHOTO, count, valid=valid)))


def test_the_same_picture_in_another_form_has_the_same_regions():
    expected = cm.regions(PHOTO, 10)
    for image, keywords in [
        (PHOTO.astype(np.uint16) * 257, {}),
        (PHOTO / 255, {}),
        (PHOTO[..., ::-1], {"input_space": "bgr"}),
        (cm.color.convert(PHOTO, "rgb", "lab"), {"input_space": "lab"}),
        (np.moveaxis(PHOTO, -1, 0), {"channel_axis": 0}),
        (np.dstack([PHOTO, np.full_like(PHOTO[..., 0], 255)]), {"input_space": "rgba"}),
    ]:
        np.testing.assert_array_equal(cm.regions(image, 10, **keywords), expected)


def test_grey_may_have_any_units():
    grey = PHOTO[..., 1]
    for image in grey.astype(np.uint16) * 16, grey.astype(np.int32) - 5000, grey / 2**20:
        np.testing.assert_array_equal(cm.regions(image), cm.regions(grey))


def test_a_difference_in_a_late_band_is_seen(rng):
    cube = rng.normal(1000, 5, (90, 120, 9))
    cube[..., 7] += 100 * (shapes() == 2)
    cube[..., 8] += 100 * (shapes() == 3)
    assert_agree(cm.regions(cube, channel_axis=-1), shapes(), 2)


def test_what_is_transparent_cannot_be_seen(rng):
    disk = shapes() == 2
    sprite = rng.integers(0, 256, (90, 120, 4), np.uint8)
    sprite[..., 3] = 0
    sprite[disk] = (0, 0, 0, 255)
    assert_agree(cm.regions(sprite, input_space="rgba"), 1 + disk, 2)


@pytest.mark.parametrize("space", ["rgb", "bands"])
def test_absent_pixels_are_outside_the_image(space, rng):
    image = PHOTO / 255
    framed = np.pad(image, ((3, 1), (5, 2), (0, 0)), constant_values=np.nan)
    expected = np.pad(cm.regions(image, input_space=space), ((3, 1), (5, 2)))
    np.testing.assert_array_equal(cm.regions(framed, nodata=np.nan, input_space=space), expected)

    valid = rng.random(image.shape[:2]) > 0.03
    labels = cm.regions(image, valid=valid, input_space=space)
    image[~valid] = np.inf
    np.testing.assert_array_equal(cm.regions(image, valid=valid, input_space=space), labels)
    np.testing.assert_array_equal(labels > 0, valid)


def test_full_and_empty_masks():
    full = np.ones(PHOTO.shape[:2], bool)
    np.testing.assert_array_equal(cm.regions(PHOTO, valid=full), cm.regions(PHOTO))
    assert not cm.regions(PHOTO, 5, valid=~full).any()
    assert not cm.contours(PHOTO, valid=~full).any()
    assert cm.regions(PHOTO[:0]).shape == cm.contours(PHOTO[:0]).shape == (0, PHOTO.shape[1])


def test_no_region_spans_two_islands():
    image, valid = np.zeros((4, 5)), np.tile([True, False, True, False, True], (4, 1))
    assert cm.regions(image, valid=valid)[0].tolist() == [1, 0, 2, 0, 3]
    assert cm.regions(image, 12, valid=valid).max() == 12
    with pytest.raises(ValueError, match="form 3 islands"):
        cm.regions(image, 2, valid=valid)


@pytest.mark.parametrize("dtype", ["i2", "i4", "u4", "f4"])
def test_three_channels_of_no_known_range_are_bands(dtype):
    scene = (PHOTO.astype(int) * 30 + 200).astype(dtype)
    np.testing.assert_array_equal(cm.regions(scene, 8), cm.regions(scene, 8, input_space="bands"))


@pytest.mark.parametrize(
    ("channels", "dtype", "unit", "outlier"),
    [(1, "f4", 1 / 255, 1e4), (3, "f8", 1 / 255, -3e38), (5, "i2", 1, -32768), (3, "u2", 1, 65535)],
)
def test_a_few_outliers_do_not_flatten_the_contrast(rng, channels, dtype, unit, outlier):
    levels = rng.permuted(np.tile([60, 110, 160], (channels, 1)), axis=1).T[shapes() - 1]
    scene = ((levels + rng.normal(0, 3, levels.shape)) * unit).astype(dtype)
    scene[[7, 40, 80], [9, 30, 100], 0] = outlier
    assert_agree(cm.regions(scene, channel_axis=-1), shapes(), 2)


def test_a_signal_is_cut_at_its_step():
    assert_agree(cm.regions(np.repeat([0, 9], 50), 2)[None], np.repeat([[1, 2]], 50, axis=1), 1)


@pytest.mark.parametrize("job", [cm.regions, cm.contours])
@pytest.mark.parametrize(
    ("image", "keywords", "error", "message"),
    [
        (PHOTO, {"count": 0}, ValueError, "count must be at least 1"),
        (PHOTO, {"count": 2.5}, TypeError, "count must be an integer"),
        (PHOTO[:2, :2], {"count": 5}, ValueError, "only 4 valid pixels"),
        (PHOTO, {"channel_axis": None}, ValueError, "one slice at a time"),
        (np.full((4, 4, 4), 9.0), {"input_space": "rgba"}, ValueError, "colours of a known range"),
        (np.array([[0, np.inf]]), {}, ValueError, "infinity"),
        (np.array([[0, 1e60]]), {}, ValueError, "scale the image"),
        (da.zeros((4, 4)), {}, ValueError, "whole picture"),
    ],
)
def test_bad_input_is_explained(job, image, keywords, error, message):
    with pytest.raises(error, match=message):
        job(image, **keywords)


def test_contours_agree_with_people_better_than_edges_do(data):
    ours = edges = cm.metrics.BoundaryScore()
    for path in sorted((data / "bsds/images/train").glob("*.jpg"))[1::100]:
        subjects = loadmat(data / f"bsds/groundTruth/train/{path.stem}.mat")["groundTruth"][0]
        truths = [subject["Boundaries"][0, 0] for subject in subjects]
        photo = np.asarray(Image.open(path))
        ours += cm.metrics.boundary_precision_recall(truths, cm.contours(photo))
        edges += cm.metrics.boundary_precision_recall(truths, cm.boundaries(cm.gradient(photo)))
    assert ours.f > edges.f + 0.1
