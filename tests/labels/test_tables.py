"""`measure`, `filter_labels`, and the scores of objects."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching
from skimage.measure import regionprops_table

import colormorph as cm
from tests.labels.maps import blobs, maps, maps_with_gaps, present, spacings

SHAPE = [
    "label",
    "area",
    "centroid",
    "bbox",
    "equivalent_diameter_area",
    "axis_major_length",
    "axis_minor_length",
]
FLAT = ["eccentricity", "orientation", "perimeter_crofton"]
INTENSITY = ["intensity_mean", "intensity_std", "intensity_min", "intensity_max"]
LABELS = cm.label(blobs((120, 150)) & blobs((120, 150), 1))
IMAGE = np.random.default_rng(0).integers(0, 256, (120, 150, 3), np.uint8)


def assert_same_table(found, expected):
    for name, values in expected.items():
        if name == "orientation":  # A round thing has none, and ±π/2 are one direction.
            turn = np.sin(found[name] - values)[found["eccentricity"] > 1e-3]
            assert_allclose(turn, 0, atol=1e-6)
        else:
            assert_allclose(found[name], values, atol=1e-6, err_msg=name)
        assert found[name].dtype == values.dtype, name


def test_the_default_columns_are_scikit_images_and_a_sum():
    found = cm.measure(LABELS, IMAGE)
    expected = regionprops_table(LABELS, IMAGE, SHAPE + FLAT + INTENSITY)
    assert list(found) == [*expected, "intensity_sum-0", "intensity_sum-1", "intensity_sum-2"]
    assert_same_table(found, expected)
    assert_array_equal(
        found["intensity_sum-2"], np.bincount(LABELS.ravel(), IMAGE[..., 2].ravel())[1:]
    )
    assert pd.DataFrame(found).shape == (LABELS.max(), len(found))


@settings(max_examples=150)
@given(maps_with_gaps(ndims=[2], dtypes=["i4", "u1"]), st.sampled_from([1, 0.5]))
def test_every_measure_of_a_picture_is_scikit_images(drawn, spacing):
    labels, valid = drawn
    image = np.random.default_rng(0).normal(1e6, 1, labels.shape)
    names = [*SHAPE, *FLAT, "solidity", *INTENSITY]
    seen = labels * present(labels, valid)
    assume(seen.any() and min(labels.shape) > 1)
    found = cm.measure(labels, image, spacing=spacing, columns=names, valid=valid)
    assert_same_table(found, regionprops_table(seen, image, names, spacing=(spacing,) * 2))


@given(st.sampled_from([(40, 50), (14, 16, 18)]), st.data())
def test_lengths_follow_the_spacing_of_each_axis(shape, data):
    labels = cm.expand_labels(cm.label(blobs(shape, sigma=1) & blobs(shape, 1, 2)), 1)
    spacing = data.draw(spacings(labels.ndim))
    names = SHAPE + FLAT[:2] * (labels.ndim == 2)
    assert_same_table(
        cm.measure(labels, spacing=spacing), regionprops_table(labels, None, names, spacing=spacing)
    )


def test_the_perimeter_of_a_disk_in_oblong_pixels():
    y, x = np.indices((100, 300))
    table = cm.measure(np.hypot(3 * y - 150.7, x - 150.3) < 120, spacing=(3, 1))
    assert table["perimeter_crofton"] == pytest.approx(2 * np.pi * 120, rel=0.005)


@pytest.mark.parametrize(
    ("mask", "angle"),
    [
        (np.eye(4), 45),
        (np.eye(4)[::-1], -45),
        (np.ones((4, 1)), 0),
        (np.ones((1, 4)), 90),
        (np.ones((3, 3)), -45),
    ],
)
def test_orientations_where_the_formula_has_a_choice(mask, angle):
    assert np.degrees(cm.measure(mask > 0)["orientation"]) == pytest.approx(angle)


def test_a_signal_has_lengths():
    table = cm.measure([0, 3, 3, 3, 0], spacing=2)
    assert [v.item() for v in table.values()][:6] == [3, 6, 4, 1, 4, 6]


def test_huge_labels_keep_every_digit():
    labels = np.array([[2**64 - 1, 0, 2**64 - 2, 5]], np.uint64)
    assert cm.measure(labels)["label"].tolist() == [5, 2**64 - 2, 2**64 - 1]


@pytest.mark.parametrize("order", [None, cm.orders.Distance("red")])
def test_the_colour_of_an_object_is_its_median_pixel(order):
    table = cm.measure(LABELS, IMAGE, columns=["color"], order=order)
    ranked = cm.rank(IMAGE, order=order)
    for k, color in enumerate(np.column_stack(list(table.values())), 1):
        ranks = np.sort(ranked.ranks[k == LABELS])
        assert_array_equal(color, ranked.palette[ranks[len(ranks) // 2]], strict=True)


def test_no_objects_give_an_empty_table_with_its_columns():
    empty, full = cm.measure(0 * LABELS, IMAGE), cm.measure(LABELS, IMAGE)
    assert [(k, v.dtype, len(v)) for k, v in empty.items()] == [
        (k, v.dtype, 0) for k, v in full.items()
    ]


def test_the_labels_say_which_axis_holds_the_channels():
    volume = np.ones((4, 5, 3), int)
    assert "intensity_mean" in cm.measure(volume, volume)
    assert "intensity_mean-8" in cm.measure(volume, np.ones((4, 5, 3, 9)))
    planes = cm.measure(LABELS, IMAGE.transpose(2, 0, 1), channel_axis=0)
    assert_same_table(planes, cm.measure(LABELS, IMAGE))


def test_a_pixel_without_data_belongs_to_no_object():
    table = cm.measure([[1, 1, 1, 2]], [[2, np.nan, 4, np.nan]], nodata=np.nan)
    assert [table[k].tolist() for k in ("label", "area", "intensity_mean")] == [[1], [2], [3]]


def test_each_time_has_rows_of_its_own():
    labels = xr.DataArray(np.stack([LABELS, 0 * LABELS, LABELS > 0]), dims=("time", "y", "x"))
    for table in cm.measure(labels), cm.measure(labels, labels * 2.0):
        assert table["batch-0"].tolist() == [0] * LABELS.max() + [2]
        assert table["area"][:-1].sum() == table["area"][-1]


@pytest.mark.parametrize(
    ("arguments", "keywords", "message"),
    [
        ((LABELS,), {"columns": ["size"]}, "no column 'size'; choose from label, area"),
        ((LABELS,), {"columns": ["centroid-2"]}, "centroid has no column 2"),
        ((LABELS,), {"columns": ["intensity_mean"]}, "need an image"),
        ((LABELS[None],), {"columns": ["solidity"]}, "pictures alone"),
        ((LABELS, IMAGE[1:]), {}, "labels has shape"),
        ((LABELS, IMAGE * np.nan), {}, "NaN.*nodata"),
    ],
)
def test_a_bad_request_is_explained(arguments, keywords, message):
    with pytest.raises(ValueError, match=message):
        cm.measure(*arguments, **keywords)


def test_objects_in_range_keep_their_numbers():
    table = pd.DataFrame(cm.measure(LABELS, IMAGE, spacing=2))
    least = table["area"].median().item()
    kept = table[(table["area"] >= least) & (table["intensity_mean-1"] <= 128)]
    found = cm.filter_labels(
        LABELS, IMAGE, spacing=2, area=(least, None), intensity_mean_1=(0, 128)
    )
    assert_array_equal(found, LABELS * np.isin(LABELS, kept["label"]), strict=True)
    kept = table[(table["centroid-0"] > 99.9) & (table["centroid-1"] > 99.9)]
    assert set(cm.filter_labels(LABELS, spacing=2, centroid=(99.9, np.inf)).flat) == {
        0,
        *kept["label"],
    }


@given(maps_with_gaps())
def test_objects_on_the_edge_go(drawn):
    labels, valid = drawn
    known = present(labels, valid)
    cut = labels[known & ~ndimage.binary_erosion(known)]
    found = cm.filter_labels(labels, border=False, valid=valid)
    assert_array_equal(found, labels * (known & ~np.isin(labels, cut)), strict=True)


def test_a_bad_range_is_explained():
    with pytest.raises(ValueError, match="no column 'aera'"):
        cm.filter_labels(LABELS, aera=(1, 2))
    with pytest.raises(TypeError, match=r"a pair \(least, most\)"):
        cm.filter_labels(LABELS, area=30)
    with pytest.raises(ValueError, match="must rise"):
        cm.filter_labels(LABELS, area=(30, 3))
    with pytest.raises(ValueError, match="does not have"):
        cm.filter_labels(LABELS, centroid_5=(0, 3))


@settings(max_examples=150)
@given(maps(dtypes=["i4"]), st.sampled_from([0.05, 0.2, 0.5, 1]))
def test_as_many_objects_as_possible_are_matched(truth, iou):
    truth = cm.label(truth, connectivity=1, channel_axis=None)
    found = np.roll(truth, 1) * 3
    masks = [[a == k for k in np.unique(a[a > 0])] for a in (truth, found)]
    assume(masks[0])
    enough = [[(a & b).sum() / (a | b).sum() >= iou for b in masks[1]] for a in masks[0]]
    matched = (maximum_bipartite_matching(csr_array(enough)) >= 0).sum()
    scores = cm.metrics.object_scores(truth, found, iou=iou)
    assert (scores.precision, scores.recall, scores.f) == pytest.approx(
        [matched / len(masks[0])] * 3
    )
    assert iou <= scores.mean_iou + 1e-12 <= 1 + 1e-12 or matched == 0


def test_scores_of_too_many_and_of_none():
    scores = cm.metrics.object_scores([1, 1, 0, 0, 0], [4, 4, 4, 0, 9])
    assert (scores.precision, scores.recall, scores.f, scores.mean_iou) == (0.5, 1, 2 / 3, 2 / 3)
    assert cm.metrics.object_scores([0], [0]).f == 1
    assert cm.metrics.object_scores([1], [0]) == cm.metrics.ObjectScores(0, 0, 0, 0)
    with pytest.raises(ValueError, match="found has shape"):
        cm.metrics.object_scores([0], [0, 0])


@pytest.mark.parametrize("inside", [True, np.uint8(255), 1])
def test_choosing_among_the_pieces_of_a_mask_warns(inside, recwarn):
    mask = np.array([[1, 0, 1, 1]], bool) * inside
    assert_array_equal(cm.filter_labels(cm.label(mask), area=(2, None)), [[0, 0, 2, 2]])
    assert_array_equal(cm.filter_labels(mask[:, 1:], area=(2, None)), mask[:, 1:])
    assert not recwarn
    with pytest.warns(UserWarning, match="run label or split_labels first"):
        assert_array_equal(cm.filter_labels(mask, area=(2, None)), mask)
