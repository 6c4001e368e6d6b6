import dataclasses
import pickle

import dask.array as da
import numpy as np
import pytest

import colormorph as cm
from colormorph.color import LSH, Lab
from colormorph.orders import (
    AlphaModulus,
    BitMixing,
    Distance,
    Key,
    Lexicographic,
    Luminance,
    Marginal,
    Marker,
    PrincipalComponents,
    Quantized,
    Supervised,
)
from tests.reference import flat as reference
from tests.reference.flat import assert_same, random_image

SPACES = ["rgb", "lsh", "hsl", "lab"]
COVARIANCE = [[4.1, 1.3, 0.2], [1.3, 3.7, -0.9], [0.2, -0.9, 2.3]]
COLOR_ORDERS = [
    Luminance(),
    *(Lexicographic(space) for space in SPACES),
    Lexicographic(priority="GBR"),
    Lexicographic(priority=[2]),
    Lexicographic("lsh", "SLH"),
    Lexicographic("lsh", "HLS", reference_hue=270),
    Lexicographic("hsl", "HS", reference_hue=10),
    Lexicographic("lab", "baL"),
    *(Distance("red", space, metric) for space in SPACES for metric in ("l1", "l2", "linf")),
    Distance((40, 200, 90)),
    Distance((40.5, 200, 90), metric="l1"),
    Distance((40, 200, 90), "lsh", "l1"),
    Distance("white", weights=(2, 1, 0)),
    Distance(LSH(255, 128, None), "lsh", weights=(1, 1, 0)),
    Distance(LSH(None, None, 10), "lsh", weights=(0, 0, 1)),
    Distance("blue", covariance=COVARIANCE),
    Distance("blue", "lab", covariance=COVARIANCE),
    Distance(LSH(90, 70, 33.3), "lsh", covariance=COVARIANCE),
    AlphaModulus(10),
    AlphaModulus(7, "hsl"),
    AlphaModulus((20, 30)),
    AlphaModulus(16, "rgb", "GRB"),
    *(Quantized(12, importance) for importance in ("constant", "exponential", "double-sigmoid")),
    Quantized((30, 9), lambda level: level / 255, "rgb"),
    BitMixing(),
    Supervised(["red", (10, 200, 30)], "white"),
    Supervised("red", ["white", "blue"], space="lab"),
]


def check_ranks(image, order):
    expected, palette = reference.ranks(image, order)
    ranked = cm.rank(image, order=order, channel_axis=-1)
    assert_same(ranked.ranks, expected.astype(np.uint32))
    assert_same(ranked.palette, palette)
    # Operators may use arithmetic keys in place of ranks. Neighbours in the palette test them most.
    row = np.stack([palette[:-1], palette[1:]])
    if len(palette) > 1 and not isinstance(order, Marker):
        assert_same(cm.supremum(row, row[::-1], order=order, channel_axis=-1)[0], palette[1:])


@pytest.mark.parametrize("order", COLOR_ORDERS, ids=lambda order: repr(order)[:70])
def test_order_equals_its_definition(order, rng):
    close = rng.integers(100, 106, (12, 20, 3)).astype(np.uint8)
    regular = (rng.integers(0, 6, (12, 20, 3)) * 51).astype(np.uint8)
    check_ranks(np.vstack([random_image(rng, (10, 20, 3)), close, regular]), order)
    check_ranks(random_image(rng, (10, 20, 4), levels=3), order)


@pytest.mark.parametrize("dtype", ["uint16", "float32", "float64"])
@pytest.mark.parametrize(
    "order",
    [
        Luminance(),
        Lexicographic(priority="BGR"),
        Lexicographic("lsh"),
        Distance("red"),
        Distance("red", "lab"),
        AlphaModulus(10),
        Quantized(10, space="rgb"),
    ],
    ids=repr,
)
def test_other_depths(order, dtype, rng):
    check_ranks(random_image(rng, (10, 20, 3), dtype), order)
    if dtype == "uint16":
        check_ranks(rng.integers(30000, 30004, (10, 20, 3)).astype(dtype), order)


@pytest.mark.parametrize("channels", [1, 2, 3, 4, 7])
@pytest.mark.parametrize("dtype", ["?", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4"])
def test_any_dtype_and_channels(dtype, channels, rng):
    image = random_image(rng, (9, 21, channels), dtype, levels=4)
    if np.dtype(dtype).kind in "iu":
        image ^= rng.integers(0, 2, image.shape).astype(dtype)  # A double would lose this bit.
        check_ranks(image, BitMixing())
    check_ranks(image, Luminance())
    check_ranks(image, Lexicographic(priority=range(channels)[::-1]))


@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize(
    "order", [Distance("red"), Distance("red", "lab"), AlphaModulus(9)], ids=repr
)
def test_colour_orders_read_few_channels_as_grey_and_alpha(order, channels, rng):
    check_ranks(random_image(rng, (9, 21, channels), levels=12), order)


@pytest.mark.parametrize("channels", [1, 2, 4, 7])
def test_a_reference_with_every_channel_counts_them_all(channels, rng):
    image = random_image(rng, (9, 21, channels))
    check_ranks(image, Distance(image[3, 4]))


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
@pytest.mark.parametrize("levels", [None, 40])
def test_large_images_rank_as_lexsort_does(dtype, levels, rng):
    image = random_image(rng, (300, 500, 3), dtype, levels)
    palette = np.unique(image.reshape(-1, 3), axis=0)
    far = ((palette - image[0, 0].astype(float)) ** 2) @ np.ones(3)
    expected = palette[np.lexsort((palette[:, 2], palette[:, 0], palette[:, 1], -far))]
    ranked = cm.rank(image, order=Distance(image[0, 0]))
    if dtype != "float32" or levels is None:
        assert_same(ranked.palette, expected)
    assert len(ranked.palette) == len(expected)
    assert_same(ranked.restore(ranked.ranks), image)


@pytest.mark.parametrize("order", [o for o in COLOR_ORDERS if "(40" not in repr(o)][:-2], ids=str)
def test_bgr_is_rgb_reversed(order, rng):
    if isinstance(getattr(order, "priority", None), tuple):
        order = dataclasses.replace(order, priority="B")
    image = random_image(rng, (8, 30, 3), levels=7)
    flipped = cm.opening(image[..., ::-1], order=order, input_space="bgr")
    assert_same(flipped[..., ::-1], cm.opening(image, order=order))


@pytest.mark.parametrize("space", ["lab", "lsh"])
@pytest.mark.parametrize(
    "order", [Luminance(), Lexicographic("lab"), Distance("red", "lab"), Distance("blue")], ids=repr
)
def test_an_image_in_another_space_orders_the_same_colours(order, space, rng):
    image = rng.random((8, 30, 3))
    converted = cm.color.convert(image, "rgb", space)
    ranks = cm.rank(converted, order=order, input_space=space).ranks
    assert_same(ranks, cm.rank(image, order=order).ranks)


@pytest.mark.parametrize(
    ("distance", "cascade"),
    [
        (Distance((255, None, None), weights=(1, 0, 0)), Lexicographic()),
        (Distance(LSH(255, None, None), "lsh", weights=(1, 0, 0)), Lexicographic("lsh")),
        (Distance(Lab(100, None, None), "lab", weights=(1, 0, 0)), Lexicographic("lab")),
    ],
)
def test_weights_give_the_cascade(distance, cascade, rng):
    """Angulo (2007), section 3.2."""
    image = random_image(rng, (60, 60, 3), levels=20)
    assert_same(cm.rank(image, order=distance).ranks, cm.rank(image, order=cascade).ranks)


def test_marker_orders_pairs(rng):
    image = random_image(rng, (9, 21, 3), levels=3)
    for space in ("lsh", "rgb"):
        order = Marker(rng.integers(-2, 2, (9, 21)), space)
        check_ranks(image, order)
        expected = reference.on_ranks(
            image, order, lambda f: reference.chain(f, "ed", np.ones((3, 3)))
        )
        assert_same(cm.opening(image, order=order), expected)


def test_principal_components_equal_numpy(rng):
    image = rng.normal(size=(20, 30, 6)) @ rng.normal(size=(6, 6)) + 1e4
    axes = np.linalg.eigh(np.cov(image.reshape(-1, 6).T))[1].T[::-1]
    axes = axes * np.sign(axes.sum(axis=1, keepdims=True))
    fitted = PrincipalComponents().fit(image, channel_axis=-1)
    np.testing.assert_allclose(fitted.axes, axes, atol=1e-9)
    expected = (image @ axes[0]).ravel().argsort().argsort().reshape(20, 30)
    for order in (fitted, PrincipalComponents()):
        np.testing.assert_array_equal(cm.rank(image, order=order, channel_axis=-1).ranks, expected)
    with pytest.raises(ValueError, match="number of channels"):
        cm.erosion(image[..., :3], order=fitted)


@pytest.mark.parametrize("scale", [1e-120, 1, 1e120])
@pytest.mark.parametrize("kind", ["mixed", "few pixels", "equal variances", "dead bands", "flat"])
def test_principal_axes_of_many_bands_make_the_covariance_diagonal(rng, kind, scale):
    bands = 50
    mixed = rng.normal(size=(300, bands)) @ rng.normal(size=(bands, bands))
    turn = np.linalg.qr(rng.normal(size=(bands, bands)))[0]
    pixels = {
        "mixed": mixed,
        "few pixels": mixed[:6],
        "equal variances": np.vstack([turn, -turn]),
        "dead bands": mixed * (np.arange(bands) % 3 == 0),
        "flat": np.ones((4, bands)),
    }[kind]
    axes = np.array(PrincipalComponents().fit(pixels[None] * scale, channel_axis=-1).axes)
    covariance = np.cov(pixels.T)
    variances = np.linalg.eigvalsh(covariance)[::-1]
    np.testing.assert_allclose(axes @ axes.T, np.eye(bands), atol=1e-13)
    np.testing.assert_allclose(
        axes @ covariance @ axes.T, np.diag(variances), atol=1e-12 * variances[0]
    )
    assert (axes.sum(axis=1) > -1e-13).all()


def test_histogram_importance_is_learnt(rng):
    image = rng.normal(120, 20, (30, 30, 3)).clip(0, 255).astype(np.uint8)
    counts = np.bincount(np.rint(image.mean(axis=2)).astype(int).ravel(), minlength=256)
    fitted = Quantized(10, "histogram").fit(image)
    assert fitted == Quantized(10, counts / counts.max())
    check_ranks(image, fitted)
    assert_same(
        cm.rank(image, order=Quantized(10, "histogram")).ranks, cm.rank(image, order=fitted).ranks
    )


def test_key_sees_each_colour_once_and_ties_go_to_the_channels(rng):
    image = random_image(rng, (9, 21, 3), np.float16, levels=4)
    seen = []

    def function(colors):
        seen.append(colors)
        return np.stack([2**60 + (colors[:, 2] > 0.5), -(colors[:, 1] * 1000).astype(int)], axis=1)

    palette = cm.rank(image, order=Key(function)).palette
    (colors,) = seen
    assert_same(colors, np.unique(image.reshape(-1, 3), axis=0))
    assert_same(palette, colors[np.lexsort(function(colors).T[::-1])])


@pytest.mark.parametrize(
    ("function", "error", "message"),
    [
        (lambda colors: 1 / 0, ZeroDivisionError, "division"),
        (lambda colors: colors[1:, 0], ValueError, "must give shape"),
        (lambda colors: colors[:, :, None], ValueError, "must give shape"),
        (lambda colors: None, TypeError, "Key function"),
        (lambda colors: colors[:, 0] * np.nan, ValueError, "NaN for the colour"),
    ],
)
def test_a_bad_key_function_is_reported(function, error, message, rng):
    with pytest.raises(error, match=message):
        cm.erosion(random_image(rng, (5, 5, 3)), order=Key(function))


def test_the_two_zeros_tie_but_keep_their_bits():
    image = np.array([[[0.0, 1, 0], [-0.0, 2, 0], [-0.0, 1, 0], [0.0, 3, 0]]])
    ranked = cm.rank(image, order=Lexicographic())
    assert ranked.ranks.tolist() == [[1, 2, 0, 3]]
    assert ranked.restore(ranked.ranks).tobytes() == image.tobytes()


def test_orders_are_frozen_hashable_and_picklable():
    extra = [
        Marginal(),
        Marker(np.eye(3)),
        Marker(),
        PrincipalComponents(axes=np.eye(2)),
        Key(np.sum),
    ]
    for order in COLOR_ORDERS + extra:
        copy = pickle.loads(pickle.dumps(order))
        assert copy == order
        assert hash(copy) == hash(order)
        with pytest.raises(dataclasses.FrozenInstanceError):
            order.space = "lab"
    assert Marker(np.eye(3)) != Marker(np.ones((3, 3)))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Lexicographic("xyz"), "space must be one of"),
        (lambda: Lexicographic(priority="RRG"), "at most once"),
        (lambda: Lexicographic("lsh", "RGB"), "letters of 'LSH'"),
        (lambda: Distance("no such colour"), "is no colour"),
        (lambda: Distance((1, np.nan, 0)), "finite"),
        (lambda: Distance("red", weights=(1, 1)), "3 numbers"),
        (lambda: Distance("red", weights=(0, 0, 0)), "not all 0"),
        (lambda: Distance("red", metric="l1", weights=(1, 1, 1)), "metric='l2'"),
        (lambda: Distance("red", covariance=np.ones((3, 3))), "positive definite"),
        (lambda: Distance(LSH(255, None, 0), "lsh"), "weight is 0"),
        (lambda: Distance(LSH(255, 0, None), "lab", weights=(1, 1, 0)), "own space"),
        (lambda: AlphaModulus(0), "positive"),
        (lambda: Quantized(5, "sigmoid"), "importance must be one of"),
        (lambda: Quantized(5, np.full(256, 2)), "from 0 to 1"),
        (lambda: Supervised([], "red"), "at least one"),
    ],
)
def test_orders_check_their_arguments_when_made(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize(
    ("image", "order", "message"),
    [
        (np.full((2, 2, 3), 0.5), Distance((255, 0, 0)), "divide it by 255"),
        (np.zeros((2, 2, 3), np.uint8), Distance((300, 0, 0)), "from 0 to 255"),
        (np.zeros((2, 2, 3), np.uint8), Distance((1, 2)), "one value for each"),
        (np.full((2, 2, 3), 200.0), Distance("red"), "scale it"),
        (np.zeros((2, 2, 3), np.int16), Lexicographic("lab"), "known range"),
        (np.zeros((2, 2, 7), np.uint8), Lexicographic("lab"), "at most four channels"),
        (np.zeros((2, 2, 3), np.uint8), Lexicographic(priority=[3]), "lacks"),
        (np.zeros((2, 2, 3), np.uint8), Marker(np.zeros((3, 3))), r"shape \(2, 2\)"),
        (np.full((2, 2, 3), 1e200), Distance((0, 0, 0)), "overflow"),
    ],
)
def test_an_order_refuses_an_image_it_cannot_read(image, order, message):
    with pytest.raises(ValueError, match=message):
        cm.erosion(image, order=order, channel_axis=-1)


def test_ranks_restore_after_any_grey_tool(rng):
    image = random_image(rng, (3, 8, 9))
    ranked = cm.rank(image, channel_axis=0)
    eroded = cm.erosion(ranked.ranks.astype(np.float32))
    assert_same(ranked.restore(eroded), cm.erosion(image, channel_axis=0))
    for bad, message in [(eroded + 999, "must lie from 0"), (eroded / 7, "whole numbers")]:
        with pytest.raises(ValueError, match=message):
            ranked.restore(bad)
    with pytest.raises(TypeError, match="total order"):
        cm.rank(image, order=Marginal(), channel_axis=0)


def test_a_priority_is_the_same_in_either_case():
    assert cm.orders.Lexicographic(priority="grb") == cm.orders.Lexicographic(priority="GRB")


@pytest.mark.parametrize(
    ("name", "order"),
    [
        ("luminance", cm.orders.Luminance()),
        ("Marginal", cm.orders.Marginal()),
        ("bit-mixing", cm.orders.BitMixing()),
        ("principal_components", cm.orders.PrincipalComponents()),
        ("fuzzy", cm.orders.Fuzzy()),
    ],
)
def test_a_name_stands_for_an_order_with_its_defaults(rng, name, order):
    image = rng.integers(0, 256, (12, 14, 3), np.uint8)
    expected = cm.opening(image, order=order)
    np.testing.assert_array_equal(cm.opening(image, order=name), expected)
    np.testing.assert_array_equal(cm.opening(da.from_array(image, (6, 7, 3)), order=name), expected)


def test_what_is_no_order_is_refused_with_the_cure():
    class Mine(cm.orders.Order):
        pass

    with pytest.raises(ValueError, match=r"no order 'luma'; choose from .*luminance"):
        cm.erosion([[1]], order="luma")
    with pytest.raises(ValueError, match=r"needs its reference; pass .*Distance\(reference\)"):
        cm.erosion([[1]], order="distance")
    for order in Mine(), cm.orders.Order():
        with pytest.raises(TypeError, match=r"does not say how colours compare.*Key"):
            cm.erosion([[1]], order=order)
