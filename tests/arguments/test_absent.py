"""An absent pixel is a pixel outside the image, for every operator and every kind of order."""

import dask.array as da
import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import colormorph as cm
from colormorph import orders
from colormorph._operators.declaration import OPERATORS, Result
from colormorph._operators.tiles import WholeImage
from tests import calls

pytestmark = pytest.mark.usefixtures("dask_on_one_thread")

seeds = st.integers(0, 2**32).map(np.random.default_rng)
TILED = [name for name, d in OPERATORS.items() if not isinstance(d.tiles, WholeImage)]
TOTAL = [
    None,
    orders.Distance("red", "lab"),
    orders.Quantized(40, "histogram"),
    orders.PrincipalComponents(),
    orders.Marker(),
    orders.Key(lambda colors: -np.abs(colors - np.median(colors, axis=0)).sum(axis=1)),
]
WINDOW = [orders.Fuzzy(), orders.AlphaTrimmed(0.5), orders.AlphaLexicographic(30)]
NEED_A_TOTAL_ORDER = {"rank", "decision_shares", "priority_map", "scale_space"}
TAKE_ANY_LATTICE = {n for n, d in OPERATORS.items() if d.family.endswith("morphology")}
assert "opening" in TAKE_ANY_LATTICE
TAKE_ANY_LATTICE = TAKE_ANY_LATTICE - {"supremum", "infimum"} | {"covariance", "granulometry"}
SUMS = {"covariance", "granulometry", "decision_shares", "measure", "object_scores"}


def choices(name):
    """Keywords that between them take each kind of order through the operator."""
    has = calls.parameters(name)
    if name == "measure":  # Positions are those in the whole image.
        return [{"columns": ["label", "area", "axis_major_length"]}]
    if "order" not in has:
        return [{}]
    found = [{"order": order} for order in TOTAL]
    if name not in NEED_A_TOTAL_ORDER | {"sieve_extrema"}:
        found += [{"order": orders.Marginal()}]
    if name in TAKE_ANY_LATTICE:
        found += [{"order": order} for order in WINDOW]
    if "structure" in has:
        found += [{"order": orders.Spherical("white"), "structure": [[1.2, 1, 1.2], [2, 1, 1.1]]}]
    if OPERATORS[name].family.endswith("sieve"):
        found = [{}, {"method": "ccs"}, *({"method": "aoc", **each} for each in found)]
    return found


class Case:
    """A small picture or volume with flat zones, a second one, and a mask of seeds."""

    def __init__(self, name, rng):
        self.name, self.rng = name, rng
        volume = rng.random() < 0.3 and name not in calls.PICTURES_ONLY
        self.shape = (4, 7, 8) if volume else (11, 13)
        palette = rng.integers(0, 256, (9, 3), np.uint8)
        palette = palette / 255 if rng.random() < 0.4 else palette
        palette = palette if "channel_axis" in calls.parameters(name) else palette[:, 0]
        palette = np.arange(9, dtype=np.uint8) // 3 if name in calls.ON_LABELS else palette
        self.image, self.other = palette[rng.integers(0, 9, (2, *self.shape))]
        self.plane = rng.random(self.shape) < 0.1
        self.keywords = dict(rng.choice(choices(name)))
        if "structure" in self.keywords and volume:
            self.keywords["structure"] = [self.keywords["structure"]]

    def spoilt(self, image, valid):
        image = image.copy()
        noise = self.rng.integers(0, 256, image[~valid].shape)
        image[~valid] = noise if image.dtype == np.uint8 else np.where(noise < 99, np.nan, -noise)
        return image

    def run(self, change=lambda array: array, **keywords):
        arrays = change(self.image), change(self.other), change(self.plane)
        if self.name == "fill":  # It would give a colour to the absent pixels that it is told to.
            keywords["where"] = arrays[2] & keywords.get("valid", True)
        return calls.call(self.name, *arrays, **self.keywords | keywords)

    def spoil(self, valid):
        self.image, self.other = self.spoilt(self.image, valid), self.spoilt(self.other, valid)

    def check_absent(self, result, valid):
        colors = OPERATORS[self.name].result in (Result.COLORS, Result.AVERAGE)
        expected = self.image[~valid] if colors or self.name == "scale_space" else 0
        assert_array_equal(result[~valid], expected)


@pytest.mark.parametrize("name", OPERATORS)
@settings(max_examples=20, phases=[Phase.generate])
@given(rng=seeds)
def test_changing_absent_pixels_changes_no_valid_result(name, rng):
    case = Case(name, rng)
    valid = rng.random(case.shape) < rng.choice([0.4, 0.85])
    before = case.run(valid=valid)
    case.spoil(valid)
    after = case.run(valid=valid)
    if name in SUMS:
        assert_array_equal(after, before)
    else:
        assert_array_equal(after[valid], before[valid])
        case.check_absent(after, valid)


@pytest.mark.parametrize("name", OPERATORS)
@settings(max_examples=20, phases=[Phase.generate])
@given(rng=seeds)
def test_a_rectangle_of_valid_pixels_equals_the_crop(name, rng):
    case = Case(name, rng)
    box = tuple(slice(rng.integers(0, n // 3 + 1), n - rng.integers(0, 2)) for n in case.shape)
    valid = np.zeros(case.shape, bool)
    valid[box] = True
    expected = case.run(lambda array: array[box])
    case.spoil(valid)
    if name in SUMS:
        assert_allclose(case.run(valid=valid), expected, rtol=1e-12)
    else:
        assert_array_equal(case.run(valid=valid)[box], expected)


@pytest.mark.parametrize("name", TILED)
@settings(max_examples=6, phases=[Phase.generate])
@given(rng=seeds)
def test_dask_equals_memory(name, rng):
    case = Case(name, rng)
    valid = rng.random(case.shape) < rng.choice([0.5, 0.9])
    case.spoil(valid)
    if "mode" in calls.parameters(name):
        case.keywords["mode"] = str(rng.choice(["ignore", "reflect", "wrap", "constant"]))
        marked = isinstance(case.keywords.get("order"), orders.Marker)
        if marked and name.endswith("reconstruction") and case.keywords["mode"] == "constant":
            with pytest.raises(ValueError, match="cval has none"):
                case.run(da.from_array, valid=valid)
            return
    lazy = case.run(lambda array: da.from_array(array, 6), valid=da.from_array(valid, 5))
    assert_array_equal(lazy.compute(), case.run(valid=valid))


@pytest.mark.parametrize("name", [name for name in TILED if name in calls.taking("order")])
@pytest.mark.parametrize(
    "order", [None, orders.Marker(), TOTAL[-1]], ids=["default", "marker", "key"]
)
def test_tiles_agree_on_the_colors_that_transparent_pixels_hide(name, order, rng):
    sprite, other = rng.integers(1, 256, (2, 12, 12, 4), np.uint8)
    sprite[::3, ::2, 3] = other[::2, 1::3, 3] = 0
    arrays = sprite, other, rng.random((12, 12)) < 0.1
    keywords = {"order": order, "input_space": "rgba", "valid": rng.random((12, 12)) < 0.9}
    lazy = calls.call(name, *(da.from_array(array, 6) for array in arrays), **keywords)
    assert_array_equal(lazy, calls.call(name, *arrays, **keywords))


@pytest.mark.parametrize("name", OPERATORS)
@pytest.mark.parametrize("count", [0, 1])
def test_hardly_any_valid_pixel(name, count, rng):
    for keywords in choices(name):
        case = Case(name, rng)
        case.keywords = keywords if len(case.shape) == 2 else {}
        valid = np.zeros(case.shape, bool)
        valid.flat[17 : 17 + count] = True
        case.spoil(valid)
        result = case.run(valid=valid)
        if name in SUMS:
            assert np.isfinite(result).all()
        else:
            case.check_absent(result, valid)
            assert np.isfinite(result[valid]).all()


@pytest.mark.parametrize("mode", ["ignore", "mirror", "nearest", "wrap"])
@pytest.mark.parametrize("name", ["opening", "gradient", "closing_by_reconstruction"])
def test_tiles_agree_on_windows_that_absent_pixels_leave_empty(name, mode, rng):
    image, valid = rng.integers(0, 256, (30, 31, 3), np.uint8), rng.random((30, 31)) < 0.6
    keywords = {"footprint": [[1, 0, 0], [0, 0, 0], [0, 0, 1]], "valid": valid, "mode": mode}
    lazy = getattr(cm, name)(da.from_array(image, 12), **keywords)
    assert_array_equal(lazy.compute(), getattr(cm, name)(image, **keywords))


@pytest.mark.parametrize("wrap", [np.asarray, lambda array: da.from_array(array, 2)])
def test_a_number_counts_in_any_channel_and_a_tuple_in_all(wrap):
    row = np.array([[[9, 9, 9], [0, 5, 5], [7, 7, 7], [0, 0, 0], [8, 8, 8]]], np.uint8)
    assert_array_equal(cm.erosion(wrap(row), nodata=0), row)
    assert np.asarray(cm.erosion(wrap(row), nodata=(0, 0, 0)))[0, :, 1].tolist() == [5, 5, 5, 0, 8]
    heights = np.array([[3, np.nan, 1, 2, 0]], np.float16)
    both = cm.erosion(wrap(heights), nodata=np.nan, valid=[[1, 1, 1, 255, 0]])
    assert_array_equal(both, [[3, np.nan, 1, 1, 0]])


def test_the_zeros_of_a_marker_are_not_missing_data():
    assert cm.reconstruction([[5, 0, 0, 0]], [[5, 7, 0, 9]], nodata=0).tolist() == [[5, 5, 0, 0]]


def test_absent_pixels_teach_no_order(rng):
    image = rng.random((8, 9, 3))
    expected = orders.PrincipalComponents().fit(image[:5]).axes
    image[5:, :, 1] = np.nan
    for given_as in (image, da.from_array(image, 4)):
        assert_allclose(orders.PrincipalComponents().fit(given_as, nodata=np.nan).axes, expected)
    assert_allclose(orders.PrincipalComponents().fit(np.ma.masked_invalid(image)).axes, expected)


@pytest.mark.parametrize("wrap", [np.asarray, da.from_array])
@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"valid": np.ones((4, 5, 3), bool)}, ValueError, r"one value for each pixel.*\(4, 5\)"),
        ({"valid": np.ones((5, 4), bool), "nodata": 0}, ValueError, "one value for each pixel"),
        ({"valid": np.ones((4, 5))}, TypeError, "must be Boolean"),
        ({"nodata": -9999}, ValueError, "no value of the image's dtype, uint8"),
        ({"nodata": 0.5}, ValueError, "no value of the image's dtype"),
        ({"nodata": np.nan}, ValueError, "no value of the image's dtype"),
        ({"nodata": (0, 0)}, ValueError, "has 3 channel"),
        ({"nodata": "black"}, TypeError, "must be a number"),
        ({"mode": "edge"}, ValueError, "mode must be one of"),
        ({"mode": "constant", "cval": 256}, ValueError, "cval=256 is no value"),
        ({"input_space": "rgba"}, ValueError, "two or four channels"),
        ({"input_space": "bands", "order": orders.Witte()}, ValueError, "needs colours"),
        ({"input_space": "bands", "order": orders.Distance("red")}, ValueError, "needs colours"),
    ],
)
def test_bad_arguments_are_named(wrap, keywords, error, message):
    with pytest.raises(error, match=message):
        cm.erosion(wrap(np.zeros((4, 5, 3), np.uint8)), **keywords)
