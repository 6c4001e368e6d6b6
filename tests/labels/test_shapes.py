"""The distance transform, and the operators that change the shapes of labels."""

import dask.array as da
import numpy as np
import pytest
import skimage.measure
import skimage.morphology
import skimage.segmentation
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from scipy.spatial.distance import cdist

import colormorph as cm
from tests.labels.maps import blobs, maps, maps_with_gaps, present, spacings

OPERATORS = [
    cm.distance_transform,
    cm.split_labels,
    cm.fill_label_holes,
    cm.filter_labels,
    cm.measure,
    lambda labels, **more: cm.expand_labels(labels, 2, **more),
]


def all_distances(shape, spacing):
    places = np.indices(shape).reshape(len(shape), -1).T * np.array(spacing or 1)
    return cdist(places, places)


def plain_distances(labels, valid, spacing):
    flat, known = labels.ravel(), present(labels, valid).ravel()
    others = (flat[:, None] != flat) & known
    nearest = np.where(others, all_distances(labels.shape, spacing), np.inf).min(axis=1)
    return np.where(known & (flat != 0), nearest, 0).reshape(labels.shape)


@settings(max_examples=200)
@given(maps_with_gaps(), st.data())
def test_a_distance_is_to_the_nearest_pixel_of_another_label(drawn, data):
    labels, valid = drawn
    spacing = data.draw(spacings(labels.ndim))
    found = cm.distance_transform(labels, spacing=spacing, valid=valid)
    assert found.dtype == np.float32
    assert_allclose(found, plain_distances(labels, valid, spacing), rtol=3e-7)


@pytest.mark.parametrize("shape", [(300, 4500), (60, 70, 80)])
def test_distances_are_scipys_to_the_last_bit(shape):
    mask = blobs(shape)
    mask[:50] = True
    expected = ndimage.distance_transform_edt(mask).astype(np.float32)
    assert_array_equal(cm.distance_transform(mask), expected, strict=True)


@settings(max_examples=200)
@given(maps_with_gaps(), st.sampled_from([0, 0.9, 1, 1.5, 2, 5, 1e30]), st.data())
def test_labels_grow_as_in_scikit_image_and_shrink_by_their_distances(drawn, distance, data):
    labels, valid = drawn
    spacing, known = data.draw(spacings(labels.ndim)), present(labels, valid)
    grown = cm.expand_labels(labels, distance, spacing=spacing, valid=valid)
    expected = skimage.segmentation.expand_labels(labels * known, distance, spacing or 1)
    assert_array_equal(grown, expected * known, strict=True)
    if distance > 0:
        shrunk = cm.expand_labels(labels, -distance, spacing=spacing, valid=valid)
        assert_array_equal(shrunk, labels * (plain_distances(labels, valid, spacing) > distance))


def test_a_distance_of_whole_pixels_survives_rounding():
    dot = np.pad([[1]], 9)
    assert_array_equal(cm.expand_labels(dot, 0.5, spacing=0.1), cm.expand_labels(dot, 5))
    disk = cm.expand_labels(dot, 8)
    assert_array_equal(cm.expand_labels(disk, -0.3, spacing=0.1), cm.expand_labels(disk, -3))


@pytest.mark.parametrize("distance", [6, -2])
def test_labels_grow_in_the_same_way_in_tiles(distance):
    labels = cm.label(blobs((90, 100)) & blobs((90, 100), 1))
    lazy = cm.expand_labels(da.from_array(labels, 23), distance, spacing=(1, 0.5))
    assert_array_equal(lazy, cm.expand_labels(labels, distance, spacing=(1, 0.5)))


@settings(max_examples=150)
@given(maps_with_gaps())
def test_a_hole_is_ground_that_one_label_alone_touches(drawn):
    labels, valid = drawn
    known = np.pad(np.where(present(labels, valid), labels.astype(int), -1), 1, constant_values=-1)
    pieces, count = ndimage.label(known == 0)
    for piece in (pieces == k for k in range(1, count + 1)):
        around = np.unique(known[ndimage.binary_dilation(piece) & ~piece])
        known[piece] = around[0] if len(around) == 1 and around[0] > 0 else 0
    expected = known[(slice(1, -1),) * labels.ndim].clip(0).astype(labels.dtype)
    assert_array_equal(cm.fill_label_holes(labels, valid=valid), expected, strict=True)


@given(maps(dtypes=["?"]))
def test_the_holes_of_a_mask_are_scipys(mask):
    assert_array_equal(cm.fill_label_holes(mask), ndimage.binary_fill_holes(mask))


@settings(max_examples=100)
@given(maps_with_gaps(), st.sampled_from([0, 0.3, 1, 1e9]))
def test_parts_are_connected_and_cover_their_labels(drawn, height):
    labels, valid = drawn
    parts = cm.split_labels(labels, height=height, valid=valid)
    wholes = cm.label(labels, valid=valid, channel_axis=None)
    assert_array_equal(parts > 0, wholes > 0)
    assert_array_equal(parts, skimage.measure.label(parts))
    assert len(set(zip(parts.flat, wholes.flat, strict=True))) == len(np.unique(parts))
    assert height < 1e9 or np.array_equal(parts, wholes)


@pytest.mark.parametrize("shape", [(200, 240), (40, 50, 60)])
@pytest.mark.parametrize("height", [0.5, 1.01, 2.5])
def test_there_is_one_part_for_each_peak_of_that_height(shape, height):
    mask = blobs(shape, sigma=4)
    depth = ndimage.distance_transform_edt(mask)
    raised = np.where(mask, depth + 99, 0)
    tops = skimage.morphology.reconstruction(raised - height, raised)
    markers, count = ndimage.label(skimage.morphology.local_maxima(tops), np.ones((3,) * mask.ndim))
    parts = cm.split_labels(mask, height=height)
    assert parts.max() == count
    flooded = skimage.segmentation.watershed(-depth, markers, mask=mask, connectivity=mask.ndim)
    assert cm.metrics.object_scores(flooded, parts).f > 0.9


def test_balls_in_deep_voxels_part_at_their_neck():
    z, y, x = np.indices((20, 30, 30)) * np.reshape([3, 1, 1], (3, 1, 1, 1))
    balls = [(z - at) ** 2 + (y - 15) ** 2 + (x - 15) ** 2 < 144 for at in (18, 39)]
    parts = cm.split_labels(balls[0] | balls[1], spacing=(3, 1, 1))
    assert_array_equal(parts, (balls[0] | balls[1]) * np.where(z < 29, 1, 2))


@pytest.mark.parametrize("operator", OPERATORS)
def test_what_is_no_labels_is_refused(operator):
    with pytest.raises(TypeError, match=r"integers or Booleans.*threshold"):
        operator(np.ones((3, 3)))
    with pytest.raises(ValueError, match=r"must not be negative.*nodata"):
        operator([[1, -1]])
    with pytest.raises(ValueError, match=r"3 channels.*label"):
        operator(np.ones((4, 4, 3), int), channel_axis=-1)
    operator([[1, -1]], nodata=-1)
    operator(np.zeros((0, 5), int))


@pytest.mark.parametrize("spacing", [0, -1, (1, 2, 3), np.nan, (1, 1e-20)])
def test_a_bad_spacing_is_refused(spacing):
    with pytest.raises(ValueError, match=r"spacing|sizes"):
        cm.distance_transform([[1, 0]], spacing=spacing)
