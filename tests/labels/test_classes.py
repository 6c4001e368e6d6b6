"""`label`, `merge_small` and `majority`."""

import dask.array as da
import numpy as np
import pytest
import rasterio.features
import skimage.measure
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy import ndimage

import colormorph as cm
from tests.labels.maps import blobs, maps, maps_with_gaps, present

COLORS = np.array([[0, 0, 0], [0, 0, 90], [200, 0, 0], [0, 200, 0]], np.uint8)  # By luminance.
CLASSES = np.random.default_rng(1).integers(0, 4, (20, 24))


def patches(classes, valid, connectivity):
    known = np.where(present(classes, valid), classes.astype(int), -1)
    # It would number in another order if an axis had the length 1.
    padded = skimage.measure.label(np.pad(known, 1, constant_values=-1), -1, False, connectivity)
    return padded[(slice(1, -1),) * classes.ndim]


@settings(max_examples=200)
@given(maps_with_gaps(), st.integers(1, 3), st.sampled_from([0, 1, None]))
def test_label_is_that_of_scikit_image(drawn, connectivity, background):
    image, valid = drawn
    connectivity = min(connectivity, image.ndim)
    things = present(image, valid) & (image != background)
    found = cm.label(
        image, connectivity=connectivity, background=background, valid=valid, channel_axis=None
    )
    assert_array_equal(found, patches(image, things, connectivity).astype(np.int32), strict=True)


@pytest.mark.parametrize(
    ("shape", "connectivity"),
    [
        ((1500, 900), 1),
        ((1500, 900), 2),
        ((130, 90, 100), 1),
        ((130, 90, 100), 2),
        ((130, 90, 100), 3),
    ],
)
def test_objects_join_across_the_strips_of_threads(shape, connectivity):
    mask = blobs(shape, sigma=0.8) & blobs(shape, 1, 0.8)
    expected = ndimage.label(mask, ndimage.generate_binary_structure(len(shape), connectivity))[0]
    assert_array_equal(cm.label(mask, connectivity=connectivity), expected)


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4", "f8"])
def test_a_colour_is_a_class_like_a_value(dtype):
    colors = COLORS.astype(dtype)
    assert_array_equal(cm.label(colors[CLASSES]), cm.label(CLASSES))
    assert_array_equal(
        cm.label(colors[CLASSES], background=(200, 0, 0)), cm.label(CLASSES, background=2)
    )
    assert_array_equal(cm.merge_small(colors[CLASSES], 5), colors[cm.merge_small(CLASSES, 5)])
    assert_array_equal(cm.majority(colors[CLASSES]), colors[cm.majority(CLASSES)])


def test_the_two_zeros_are_one_class():
    row = np.array([[0.0, -0.0, 3.0, 3.0, 3.0, -0.0, 0.0]])
    assert cm.label(row).tolist() == [[0, 0, 1, 1, 1, 0, 0]]
    assert_array_equal(cm.merge_small(row, 2), row)
    assert cm.majority([[0.0, 3.0, -0.0]]).tolist() == [[0, 0, 0]]


def plain_merge(classes, area, connectivity, valid):
    classes, around = classes.copy(), ndimage.generate_binary_structure(classes.ndim, connectivity)
    while True:
        zones = patches(classes, valid, connectivity)
        sizes = np.bincount(zones.ravel())
        rank = lambda zone: (sizes[zone], -zone)  # noqa: B023, E731
        targets = {}
        for zone in set(np.flatnonzero(sizes < area)) - {0}:
            if others := set(zones[ndimage.binary_dilation(zones == zone, around)]) - {0, zone}:
                targets[zone] = max(others, key=rank)
        if not targets:
            return classes
        before = classes.copy()
        for zone in targets:
            path = [zone]
            while path[-1] in targets and targets[path[-1]] not in path:
                path.append(targets[path[-1]])
            classes[zones == zone] = before[zones == max(path[-2:], key=rank)][0]


@settings(max_examples=120)
@given(maps_with_gaps(), st.integers(1, 30), st.integers(1, 3))
def test_merge_small_follows_its_definition_and_is_idempotent(drawn, area, connectivity):
    classes, valid = drawn
    connectivity = min(connectivity, classes.ndim)
    keywords = {"connectivity": connectivity, "valid": valid, "channel_axis": None}
    merged = cm.merge_small(classes, area, **keywords)
    assert_array_equal(merged, plain_merge(classes, area, connectivity, valid), strict=True)
    assert_array_equal(cm.merge_small(merged, area, **keywords), merged)


@pytest.mark.parametrize("connectivity", [4, 8])
def test_merge_small_agrees_with_gdal_on_land_cover(data, connectivity):
    with rasterio.open(data / "land/nlcd2011.tif") as file:
        classes = file.read(1)
    merged = cm.merge_small(classes, 10, connectivity=connectivity)
    zones = cm.label(merged, connectivity=connectivity, background=None)
    assert np.bincount(zones.ravel())[1:].min() >= 10
    assert (merged != rasterio.features.sieve(classes, 10, connectivity=connectivity)).mean() < 1e-3


@settings(max_examples=120)
@given(
    maps_with_gaps(),
    st.integers(0, 999),
    st.sampled_from(["ignore", "wrap", "reflect", "constant"]),
)
def test_majority_follows_its_definition(drawn, seed, mode):
    classes, valid = drawn
    rng = np.random.default_rng(seed)
    footprint = rng.random(rng.integers(1, 5, classes.ndim)) < 0.8
    footprint.flat[0] = True
    known = np.where(present(classes, valid), classes.astype(int), -1)
    outside = {"ignore": {"constant_values": -1}, "constant": {"constant_values": 1}}
    padded = np.pad(known, 2, **outside.get(mode, {"mode": mode.replace("reflect", "symmetric")}))
    expected = classes.copy()
    for p in map(tuple, np.argwhere(known >= 0)):
        window = padded[tuple((np.argwhere(footprint) - np.array(footprint.shape) // 2 + p + 2).T)]
        votes = np.bincount(window[window >= 0], minlength=201)
        expected[p] = known[p] if votes[known[p]] == votes.max() else votes.argmax()
    found = cm.majority(classes, footprint, valid=valid, mode=mode, cval=1, channel_axis=None)
    assert_array_equal(found, expected, strict=True)


@given(maps(ndims=[2], dtypes=["?"]))
def test_the_majority_of_a_mask_is_its_median(mask):
    assert_array_equal(
        cm.majority(mask, 3, mode="nearest"), ndimage.median_filter(mask, 3, mode="nearest")
    )


def test_majority_is_the_same_in_tiles():
    lazy = cm.majority(da.from_array(CLASSES, 7), 5, nodata=3)
    assert_array_equal(lazy, cm.majority(CLASSES, 5, nodata=3))


def test_three_axes_are_a_volume_unless_they_may_be_colours():
    assert cm.label(np.ones((5, 5, 3), bool)).shape == (5, 5, 3)
    assert cm.label(np.ones((5, 5, 5), int)).shape == (5, 5, 5)
    assert cm.label(np.ones((5, 5, 3), int)).shape == (5, 5)
