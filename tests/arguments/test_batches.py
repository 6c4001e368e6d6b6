"""The slices along `batch_axis` are images of their own."""

import dask.array as da
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

import colormorph as cm
from colormorph._operators.declaration import OPERATORS
from tests.calls import ON_LABELS, call

RNG = np.random.default_rng(5)
BATCH = RNG.integers(0, 250, (3, 14, 16, 3), np.uint8)
PLANES = RNG.random((3, 14, 16)) < 0.2
DATES = np.arange(3).astype("M8[D]").astype("M8[ns]")
NO_ARRAYS = ("rank", "scale_space", "measure", "object_scores")


@pytest.mark.parametrize("name", [n for n in OPERATORS if n not in NO_ARRAYS])
def test_every_operator_gives_what_it_gives_for_each_image(name):
    images = BATCH[..., 0] // 90 if name in {"boundaries", *ON_LABELS} else BATCH
    others = images[::-1]
    each = [call(name, *parts) for parts in zip(images, others, PLANES, strict=True)]
    whole = call(name, images, others, PLANES, batch_axis=0)
    assert_array_equal(whole.T if name == "decision_shares" else whole, each, strict=False)


def test_objects_come_as_a_list():
    ranked = cm.rank(BATCH, batch_axis=0)
    assert_array_equal([r.restore(r.ranks) for r in ranked], BATCH)
    assert [s.f for s in cm.metrics.object_scores(PLANES, PLANES[[0, 0, 2]], batch_axis=0)] == [
        1,
        0,
        1,
    ]
    scales = cm.scale_space(BATCH[None], batch_axis=(0, 1))
    assert_array_equal(scales[0][2].image(5), cm.sieve(BATCH[2], 5))


@pytest.mark.parametrize("operator", [cm.opening, cm.gradient, cm.profile])
@pytest.mark.parametrize("axes", [(0, 3, 1, 2), (3, 0, 1, 2), (1, 2, 3, 0), (1, 3, 2, 0)])
def test_the_axes_may_lie_anywhere(operator, axes):
    plain = np.stack([operator(image, valid=~p) for image, p in zip(BATCH, PLANES, strict=True)])
    space = [axis for axis in axes if axis != 3]
    keywords = {"batch_axis": axes.index(0) - 4, "channel_axis": axes.index(3)}
    result = operator(BATCH.transpose(axes), valid=~PLANES.transpose(space), **keywords)
    assert_array_equal(result, plain.transpose(axes if plain.ndim == 4 else space), strict=True)


def test_several_axes_hold_volumes_and_one_mask_serves_them_all():
    stacks = RNG.integers(0, 250, (2, 4, 3, 14, 16), np.uint8)
    result = cm.erosion(stacks, channel_axis=None, batch_axis=(0, 1), valid=~PLANES)
    assert_array_equal(result[1, 2], cm.erosion(stacks[1, 2], channel_axis=None, valid=~PLANES))


def test_containers_come_back_as_they_came():
    expected = cm.median(BATCH, batch_axis=0, valid=~PLANES)
    masked = np.ma.array(BATCH, mask=np.repeat(PLANES[..., None], 3, -1), fill_value=7)
    result = cm.median(masked, batch_axis=0)
    assert result.fill_value == 7
    assert_array_equal(result.mask, masked.mask)
    assert_array_equal(result.data, expected)
    lazy = cm.median(da.from_array(BATCH, (2, 7, 9, 3)), batch_axis=0, valid=~PLANES)
    assert isinstance(lazy, da.Array)
    assert_array_equal(lazy, expected)


def test_out_may_share_memory_and_progress_rises_to_one():
    expected, seen = cm.erosion(BATCH, batch_axis=0), []
    for view in slice(None), slice(None, None, -1):
        image = BATCH.copy()
        out = image[view]
        assert cm.erosion(image, batch_axis=0, out=out, progress=seen.append) is out
        assert_array_equal(out, expected)
    assert seen == [1 / 3, 2 / 3, 1] * 2


@pytest.mark.parametrize(
    ("name", "values"), [("time", [1, 2, 3]), ("T", [1, 2, 3]), ("day", DATES)]
)
def test_time_is_no_depth(name, values):
    days = xr.DataArray(BATCH, {name: values}, (name, "y", "x", "band"), attrs={"units": "K"})
    valid = xr.DataArray(~PLANES, {name: values}, (name, "y", "x")).transpose()
    opened = cm.opening(days, 3, valid=valid)
    xr.testing.assert_identical(
        opened, days.copy(data=cm.opening(BATCH, 3, batch_axis=0, valid=~PLANES))
    )
    edges = cm.gradient(days.transpose("band", ...))
    assert (edges.dims, edges.attrs) == ((name, "y", "x"), {})
    assert_array_equal(edges, cm.gradient(BATCH, batch_axis=0))
    assert cm.profile(days[..., 0]).dims == (name, "y", "x", "channel")


def test_time_is_filtered_along_where_that_is_meant():
    days = xr.DataArray(BATCH, dims=("time", "y", "x", "band"))
    assert_array_equal(cm.median(days, batch_axis=None), cm.median(BATCH))
    along = np.ones((3, 1, 1))
    assert_array_equal(cm.median(days, along), cm.median(BATCH, along))
    assert_array_equal(cm.median(days[:, 0]), cm.median(BATCH[:, 0]))
    assert_array_equal(
        cm.median(days[..., 0], channel_axis="time"), cm.median(BATCH[..., 0], channel_axis=0)
    )
    assert_array_equal(cm.rank(days).ranks, cm.rank(BATCH).ranks)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"batch_axis": 4}, "no axis"),
        ({"batch_axis": "time"}, "none of the image's dimensions"),
        ({"batch_axis": (0, -4)}, "each axis once"),
        ({"batch_axis": (0, 1, 2, 3)}, "leave some"),
        ({"batch_axis": 3, "channel_axis": -1}, "both a batch and the channels"),
        ({"batch_axis": 0, "valid": PLANES[:2]}, "valid has shape"),
        ({"batch_axis": 0, "out": BATCH[0].copy()}, "out has shape"),
    ],
)
def test_a_batch_that_does_not_fit_is_refused(keywords, message):
    with pytest.raises(ValueError, match=message):
        cm.erosion(BATCH, **keywords)


@pytest.mark.parametrize(
    "shape", [(3, 40, 50), (1, 40, 50), (7, 30, 24), (60, 20, 20), (5, 3, 20, 24)]
)
def test_planes_are_not_taken_for_a_strip_of_many_bands(shape):
    with pytest.raises(ValueError, match="channel_axis=0 for channels first"):
        cm.profile(np.zeros(shape))
