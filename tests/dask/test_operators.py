"""Every operator on a Dask array gives the bytes that it gives in memory, or says why it cannot."""

import inspect
import pickle
import subprocess
import sys

import dask.array as da
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import colormorph as cm
from colormorph import orders
from tests.dask.tools import (
    CHUNKS,
    GREY,
    LOPSIDED,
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

#: Each operator's images, and its other arguments.
BOUNDED = {
    "erosion": ((PHOTO,), LOPSIDED),
    "dilation": ((PHOTO,), LOPSIDED),
    "opening": ((PHOTO,), cm.footprints.disk(2)),
    "closing": ((PHOTO,), 4),
    "supremum": ((PHOTO, OTHER),),
    "infimum": ((PHOTO, OTHER),),
    "rank_filter": ((PHOTO,), 5, 6),
    "median": ((PHOTO,), LOPSIDED),
    "vector_median": ((PHOTO,), 3),
    "vector_outlier": ((PHOTO,), NO_ORIGIN | np.eye(3, 5, 2, dtype=int)),
    "gradient": ((PHOTO,), LOPSIDED),
    "white_tophat": ((PHOTO,), 5),
    "black_tophat": ((PHOTO,), 5),
    "alternating_sequential_filter": ((PHOTO,), 1),
    "occo": ((PHOTO,), 3),
    "center": ((PHOTO,), 3),
    "toggle_contrast": ((PHOTO,), 5),
    "priority_map": ((PHOTO,), 3),
    "geodesic_dilation": ((OTHER, PHOTO), 3),
    "geodesic_erosion": ((OTHER, PHOTO), 3),
    "area_opening": ((PHOTO,), 6),
    "area_closing": ((PHOTO,), 6),
    "attribute_opening": ((PHOTO,), "diameter", 4.5),
    "attribute_closing": ((PHOTO,), "inertia", 12),
    "path_opening": ((PHOTO,), 4),
    "path_closing": ((PHOTO,), 5),
    "majority": ((PHOTO // 128,), LOPSIDED),
}
SWEPT = {
    "reconstruction": ((OTHER // 2, PHOTO),),
    "opening_by_reconstruction": ((PHOTO,), 7),
    "closing_by_reconstruction": ((PHOTO,), 7),
    "leveling": ((OTHER, PHOTO),),
    "swamping": ((PHOTO, SEEDS),),
    "regional_maxima": ((PHOTO // 64,),),
    "regional_minima": ((PHOTO // 64,),),
    "fill_holes": ((PHOTO,),),
    "clear_border": ((PHOTO,),),
}
EXACT = BOUNDED | SWEPT
REFUSED = {
    "sieve": (10,),
    "sieve_extrema": (),
    "scale_space": (),
    "flat_zones": (),
    "rank": (),
    "boundaries": (),
    "covariance": (),
    "granulometry": ([1],),
    "decision_shares": (),
    "watershed": (),
    "regions": (),
    "contours": (),
    "profile": (),
    "threshold": (),
    "label": (),
    "distance_transform": (),
    "split_labels": (),
    "fill_label_holes": (),
    "filter_labels": (),
    "measure": (),
    "merge_small": (10,),
}
#: These take no order; tests/jobs and tests/labels have their harder cases.
JOBS = {
    "find_impulses": ((PHOTO,),),
    "find_marks": ((PHOTO,), "dark", 3),
    "remove_marks": ((PHOTO,), "bright", 3),
    "fill": ((PHOTO, SEEDS),),
    "remove_impulses": ((PHOTO,),),
    "estimate_background": ((PHOTO,), 4),
    "correct_background": ((PHOTO,), 4),
    "expand_labels": ((SEEDS * PHOTO[..., 0],), 3),
}


def centered(colors):
    """A key that depends on all the colours that it is given."""
    return -np.abs(colors - np.median(colors, axis=0)).sum(axis=1)


#: Those that need something of the whole image.
GLOBAL_ORDERS = {
    "histogram": orders.Quantized(20, "histogram"),
    "components": orders.PrincipalComponents(),
    "key": orders.Key(centered),
    "marker": orders.Marker(OTHER[..., 0] // 64),
    "leveled marker": orders.Marker(),
}


def check_operator(name, chunks, **keywords):
    images, *args = (EXACT | JOBS)[name]
    lazy = [da.from_array(image, chunks[: image.ndim]) for image in images]
    function = getattr(cm, name)
    assert_same(function(*lazy, *args, **keywords), function(*images, *args, **keywords))


def test_no_operator_is_forgotten():
    functions = {name for name in cm.__all__ if inspect.isfunction(getattr(cm, name))}
    assert functions - {"get_include", "get_cmake_dir"} == {*EXACT, *REFUSED, *JOBS}


@pytest.mark.parametrize("name", EXACT | JOBS)
def test_equals_the_result_in_memory(name):
    check_operator(name, (9, 11, 2) if name in BOUNDED else (13, 21, 2))


@pytest.mark.parametrize("name", REFUSED)
def test_refusal_gives_the_reason_and_computes_nothing(name):
    with pytest.raises(ValueError, match=f"{name} cannot be exact in tiles: .+ in memory"):
        getattr(cm, name)(untouchable(GREY.shape, 10), *REFUSED[name])


@pytest.mark.parametrize("name", BOUNDED)
def test_bounded_operators_are_lazy(name):
    images, *args = BOUNDED[name]
    result = getattr(cm, name)(*(untouchable(i.shape, (2, 30, 1)) for i in images), *args)
    assert result.chunks[:2] == untouchable(PHOTO.shape, (2, 30, 1)).chunks[:2]


@pytest.mark.parametrize("order", GLOBAL_ORDERS)
@pytest.mark.parametrize(
    "name",
    [
        "opening",
        "supremum",
        "priority_map",
        "geodesic_dilation",
        "opening_by_reconstruction",
        "leveling",
        "swamping",
        "regional_maxima",
    ],
)
def test_orders_go_by_the_whole_image(name, order):
    check_operator(name, (19, 21, 3), order=GLOBAL_ORDERS[order])


@pytest.mark.parametrize(
    "order",
    [
        orders.Distance("red", space="lab"),
        orders.Marginal("lab"),
        orders.Spherical("white"),
        orders.Fuzzy(),
        orders.AlphaTrimmed(0.5),
        orders.AlphaLexicographic(10),
    ],
    ids=repr,
)
def test_local_orders(order):
    check(cm.white_tophat, PHOTO, CHUNKS, RING, order=order)


@pytest.mark.parametrize("name", SWEPT)
def test_sweeps_of_each_channel(name):
    check_operator(name, CHUNKS, order=orders.Marginal(), connectivity=1)


@pytest.mark.parametrize("order", [orders.Spherical("white"), orders.Marginal()], ids=repr)
def test_a_structure_sets_the_reach(order, rng):
    check(cm.opening, PHOTO, CHUNKS, structure=rng.uniform(1, 2, (5, 4)), order=order)


@st.composite
def cases(draw, most):
    """Two small images or volumes of few values, and any chunks for them."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    space = tuple(rng.integers(1, most, 2)) if rng.random() < 0.7 else (*rng.integers(2, 7, 3),)
    axis = [None, 0, 1, -1][rng.integers(4)]
    shape = list(space)
    if axis is not None:
        shape.insert(axis % (len(space) + 1), rng.integers(1, 4))
    dtype = rng.choice(["u1", ">u2", "i8", "f2", "f8", "?"])
    values = np.array([0, -0.0, 1, 2, 3, 5]).astype(dtype)
    cuts = [
        np.sort(rng.integers(0, n + 1, rng.integers(4 if len(space) == 2 else 2))) for n in shape
    ]
    chunks = tuple(tuple(np.diff([0, *at, n]).tolist()) for at, n in zip(cuts, shape, strict=True))
    footprint = rng.random(rng.integers(1, 5, rng.integers(2, len(space) + 1))) < 0.4
    footprint.flat[rng.integers(footprint.size)] = True
    order = [None, orders.Marginal(), orders.Marker(rng.integers(0, 2, space), "rgb")][
        rng.integers(3)
    ]
    keywords = {"channel_axis": axis, "order": order}
    return rng.choice(values, shape), rng.choice(values, shape), chunks, footprint, keywords


@given(cases(30), st.sampled_from(["dilation", "opening", "median", "gradient", "center"]))
def test_any_footprint_layout_and_chunking(case, name):
    image, _, chunks, footprint, keywords = case
    check(getattr(cm, name), image, chunks, footprint, **keywords)


@settings(max_examples=12)
@given(cases(14), st.sampled_from([1, 2]))
def test_any_sweep(case, connectivity):
    image, marker, chunks, footprint, keywords = case
    keywords["connectivity"] = connectivity
    check(cm.leveling, (marker, image), chunks, **keywords)
    check(cm.closing_by_reconstruction, image, chunks, footprint, **keywords)
    check(cm.regional_minima, image, chunks, **keywords)


def test_chunks_of_one_pixel_and_footprints_larger_than_the_image():
    check(cm.opening, PHOTO[:7, :6], 1, 3)
    check(cm.erosion, PHOTO, (5, 5, 1), 101)
    check(cm.reconstruction, (OTHER[:3, :4], PHOTO[:3, :4]), (1, 1, 3))


def test_the_halo_covers_the_longest_reach(rng):
    row = rng.integers(0, 256, (2, 150), np.uint8)
    check(cm.alternating_sequential_filter, row, 30, 3, first="closing")
    check(cm.toggle_contrast, row, 9, iterations=4)
    check(cm.toggle_contrast, row, 9, 5, iterations=2, primitives="opening-closing")
    check(cm.center, row, 9, iterations=2)
    # Runs of 5 and of 6 pixels end at every distance from a seam.
    runs = np.tile(np.uint8([1] * 5 + [0] + [1] * 6 + [0] * 2), (1, 13))
    check(cm.area_opening, runs, 13, 6)
    for attribute, threshold in (("diameter", 6), ("inertia", 17.5), ("volume", 6), ("power", 6)):
        assert 0 < cm.attribute_opening(runs, attribute, threshold).sum() < runs.sum()
        check(cm.attribute_opening, runs, 13, attribute, threshold)


def test_an_area_larger_than_the_image():
    check(cm.area_opening, PHOTO, CHUNKS, 10**9)


def test_a_path_that_winds_through_every_tile():
    mask = np.zeros((11, 12), np.uint8)
    mask[::2] = mask[1::4, -1] = mask[3::4, 0] = 9
    marker = np.zeros_like(mask)
    marker[0, 0] = 7
    fractions = []
    result = cm.reconstruction(marker, da.from_array(mask, 4), progress=fractions.append)
    assert_same(result, np.minimum(mask, 7))
    assert len(fractions) > 6
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


def test_a_volume_in_slices_is_swept_in_blocks(monkeypatch, rng):
    monkeypatch.setattr("colormorph._dask._seams._FEW_SEAM_BYTES", 0)
    monkeypatch.setattr("colormorph._dask._seams._BLOCKS", {3: (15, 8, 8)})
    mask = rng.integers(1, 9, (30, 8, 8), np.uint8)
    marker = mask * (np.arange(30) == 0)[:, None, None]
    lazy, rounds = da.from_array(mask, (1, 8, 8)), []
    result = cm.reconstruction(marker, lazy, channel_axis=None, progress=rounds.append)
    assert_same(result, cm.reconstruction(marker, mask, channel_axis=None))
    assert result.chunks == lazy.chunks
    assert len(rounds) < 10


@pytest.mark.parametrize("slope", [1, 7])
def test_leveling_with_a_slope(slope):
    check(cm.leveling, (OTHER[..., 0], GREY), 13, slope=slope)
    check(cm.leveling, (OTHER[..., 0] / 3, GREY / 3), 19, slope=slope / 10)


@pytest.mark.parametrize("order", [None, orders.Marginal(), *GLOBAL_ORDERS.values()])
def test_empty_windows_take_the_whole_images_extremes(order):
    check(cm.gradient, PHOTO, CHUNKS, NO_ORIGIN, order=order, residue="vector")
    check(cm.rank_filter, PHOTO, CHUNKS, NO_ORIGIN, 0, order=order)


def test_an_image_with_no_pixels():
    check(cm.gradient, PHOTO[:0], CHUNKS)
    check(cm.leveling, (PHOTO[:, :0], PHOTO[:, :0]), CHUNKS)


def test_the_input_is_never_written():
    lazy = da.from_array(PHOTO, CHUNKS).persist()
    cm.opening_by_reconstruction(lazy, NO_ORIGIN).compute()
    assert_same(lazy, PHOTO)


def test_a_key_function_is_called_once_with_real_colours():
    seen = []
    order = orders.Key(lambda colors: seen.append(colors.copy()) or colors[:, ::-1])
    cm.opening(da.from_array(PHOTO / 255, CHUNKS), order=order).compute()
    assert len(seen) == 1
    assert np.array_equal(np.unique(seen[0], axis=0), np.unique(PHOTO.reshape(-1, 3), axis=0) / 255)


@pytest.mark.parametrize("limit", [2**28, 3000, 1])
@pytest.mark.parametrize("order", ["histogram", "components"])
def test_fit_is_the_same_in_strips_of_any_size(order, limit, monkeypatch, rng):
    monkeypatch.setattr("colormorph._dask._inputs._STRIP_BYTES", limit)
    fit = GLOBAL_ORDERS[order].fit
    for shape in ((3, 9, 20), (3, 3, 7, 20)):
        image = rng.random(shape)
        assert fit(da.from_array(image, 6), channel_axis=0) == fit(image, channel_axis=0)


def test_each_tile_gets_one_thread_unless_told(monkeypatch):
    counts, erosion = [], cm._core.erosion
    monkeypatch.setattr(cm._core, "erosion", lambda *a: counts.append(a[-1][0]) or erosion(*a))
    for workers, expected in ((None, 1), (3, 3)):
        counts.clear()
        cm.erosion(da.from_array(PHOTO, CHUNKS), workers=workers).compute()
        assert set(counts) == {expected}


def test_colour_functions():
    first = np.moveaxis(PHOTO, -1, 0)
    check(cm.color.convert, PHOTO, 2 * CHUNKS[:1] + (1,), "rgb", "lab")
    check(cm.color.convert, first, 20, "rgb", "spherical", reference="red", channel_axis=0)
    check(cm.color.distance, (PHOTO, OTHER[:1]), 20, space="lab")
    for colors in (PHOTO[0, 0], PHOTO[0], PHOTO[:0], PHOTO[:4].reshape(2, 2, 6, 7, 3)):
        check(cm.color.convert, colors, 4, "rgb", "lsh")
        check(cm.color.distance, colors, 4, [255, 0, 0])
    lazy = cm.color.distance([9, 0, 0], da.from_array(first, 20), channel_axis=0)
    assert_same(lazy, cm.color.distance([9, 0, 0], first, channel_axis=0))
    huge = untouchable((10**6, 10**6, 3), 10**5)
    assert cm.color.distance(huge, [255, 0, 0]).shape == huge.shape[:2]


def test_operators_keep_their_identity_and_leave_dask_unimported():
    assert pickle.loads(pickle.dumps(cm.opening)) is cm.opening
    assert list(inspect.signature(cm.opening).parameters)[:2] == ["image", "footprint"]
    code = "import sys, colormorph as cm; cm.opening([[1]]); sys.exit('dask' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
