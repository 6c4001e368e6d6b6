"""What a call on Dask arrays accepts, and how it refuses the rest."""

import dask.array as da
import numpy as np
import pytest

import colormorph as cm
from colormorph import orders
from tests.dask.tools import (
    CHUNKS,
    GREY,
    NO_ORIGIN,
    OTHER,
    PHOTO,
    RING,
    SEEDS,
    assert_same,
    check,
    untouchable,
)

pytestmark = pytest.mark.usefixtures("dask_on_one_thread")


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda x: cm.center(x, iterations=None), "number of iterations"),
        (lambda x: cm.toggle_contrast(x, iterations=None), "number of iterations"),
        (lambda x: cm.attribute_opening(x[..., 0], "contrast", 3), "any size"),
        (lambda x: cm.attribute_opening(x[..., 0] / 2, "volume", 3), "any size"),
        (lambda x: cm.erosion(x, NO_ORIGIN, order=orders.Fuzzy()), "Add the origin"),
        (lambda x: cm.erosion(x, NO_ORIGIN, order=orders.Marginal("lab")), "Add the origin"),
        (lambda x: cm.erosion(x[..., 0], NO_ORIGIN, structure=NO_ORIGIN), "Add the origin"),
        (lambda x: cm.leveling(x, x, order=orders.Marginal("lab")), "would be rounded"),
        (lambda x: cm.area_opening(x, 20_000, order=orders.PrincipalComponents()), "one tile"),
        (lambda x: cm.erosion(x[x[:, 0, 0] > 0]), "compute_chunk_sizes"),
    ],
)
def test_what_tiles_cannot_do(call, reason):
    with pytest.raises(ValueError, match=reason):
        call(untouchable((40_000, 40_000, 3), 10_000))


@pytest.mark.parametrize(
    "call",
    [
        lambda x: cm.erosion(x, np.zeros((3, 3))),
        lambda x: cm.erosion(x, order="luma"),
        lambda x: cm.erosion(x, channel_axis=7),
        lambda x: cm.erosion(x, workers=0),
        lambda x: cm.erosion(x.astype(complex)),
        lambda x: cm.erosion(x[0, 0, 0, ...]),
        lambda x: cm.erosion(x, order=orders.Marker(GREY[1:])),
        lambda x: cm.rank_filter(x, 3, 9),
        lambda x: cm.area_opening(x, 0),
        lambda x: cm.supremum(x, x[1:]),
        lambda x: cm.supremum(PHOTO / 2, x),
        lambda x: cm.swamping(x, SEEDS[1:]),
        lambda x: cm.reconstruction(x, x, order=orders.Fuzzy()),
        lambda x: cm.leveling(x, x, slope=2, order=orders.Marker()),
        lambda x: cm.color.convert(x, "rgb", "xyz"),
    ],
)
def test_bad_arguments_fail_at_once_and_as_in_memory(call):
    with pytest.raises((TypeError, ValueError)) as expected:
        call(PHOTO)
    with pytest.raises(expected.type) as found:
        call(untouchable(PHOTO.shape, CHUNKS))
    assert str(found.value) == str(expected.value)


def test_out_and_progress_are_refused_with_what_to_use():
    lazy = untouchable(PHOTO.shape, CHUNKS)
    for image, out in ((lazy, PHOTO.copy()), (PHOTO, lazy)):
        with pytest.raises(TypeError, match="to_zarr"):
            cm.erosion(image, out=out)
    with pytest.raises(TypeError, match="ProgressBar"):
        cm.erosion(lazy, progress=print)


def test_a_dark_tile_is_not_taken_for_other_units():
    order = orders.Distance((200, 30, 30))
    image = PHOTO.astype(float)
    image[:20, :20] /= 255
    check(cm.erosion, image, CHUNKS, order=order)
    with pytest.raises(ValueError, match="divide it by 255"):
        cm.erosion(da.from_array(PHOTO / 255, CHUNKS), order=order)


@pytest.mark.parametrize("axis", [0, 2])
@pytest.mark.parametrize("fault", ["nan", "inf"])
def test_errors_name_the_place_in_the_whole_image(axis, fault):
    image = PHOTO / 255
    image[30, 25, 1] = float(fault)
    place = r"\(30, 25, 1\)" if axis == 2 else r"\(1, 30, 25\)"
    lazy = da.moveaxis(da.from_array(image, CHUNKS, asarray=False), 2, axis)
    with pytest.raises(ValueError, match=place):
        cm.erosion(lazy, channel_axis=axis).compute()
    with pytest.raises(ValueError, match=place):
        orders.PrincipalComponents().fit(lazy, channel_axis=axis)


def test_a_false_dtype_is_not_cast_in_silence():
    liar = da.from_array(PHOTO, CHUNKS).map_blocks(lambda block: block / 2, dtype=np.uint8)
    with pytest.raises(TypeError, match="claims dtype uint8"):
        cm.erosion(liar).compute()


def test_numpy_and_dask_arguments_mix():
    lazy, other = da.from_array(PHOTO, CHUNKS), da.from_array(OTHER, (20, 7, 1))
    assert_same(cm.supremum(lazy, OTHER), cm.supremum(PHOTO, OTHER))
    assert_same(cm.leveling(image=lazy, marker=other), cm.leveling(OTHER, PHOTO))
    assert_same(cm.swamping(PHOTO, da.from_array(SEEDS, 20)), cm.swamping(PHOTO, SEEDS))
    marked = orders.Marker(other[..., 0])
    assert marked == orders.Marker(other[..., 0]) != orders.Marker(other[..., 1])
    assert_same(
        cm.opening(lazy, order=marked), cm.opening(PHOTO, order=orders.Marker(OTHER[..., 0]))
    )
    assert np.array_equal(cm.erosion(PHOTO, da.from_array(RING)), cm.erosion(PHOTO, RING))


def test_a_negative_opacity_hides_its_colour_as_in_memory(rng):
    image = rng.random((20, 20, 4))
    image[::3, ::2, 3] = -0.01  # As resampling leaves it.
    order = orders.Key(lambda colors: colors[:, 0])
    lazy = cm.opening(da.from_array(image, (7, 9, 4)), order=order, input_space="rgba")
    assert_same(lazy, cm.opening(image, order=order, input_space="rgba"))
