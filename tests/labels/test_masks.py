"""`threshold` and `color.unmix`."""

import dask.array as da
import numpy as np
import pytest
import skimage.color
import skimage.data
import skimage.filters
from numpy.testing import assert_allclose, assert_array_equal

import colormorph as cm

COINS = skimage.data.coins()
SLIDE = skimage.data.immunohistochemistry()[::4, ::4]
GREYS = {
    "uint8": COINS,
    "mirrored": 255 - COINS,
    "uint16": COINS.astype("u2") ** 2,
    "int16": COINS.astype("i2") * 3 - 400,
    "float32": np.sqrt(COINS, dtype="f4"),
    "float64": np.random.default_rng(0).gamma(2, size=(90, 80)),
    "volume": COINS.reshape(3, 101, -1),
}


@pytest.mark.parametrize("method", ["otsu", "triangle"])
@pytest.mark.parametrize("name", GREYS)
def test_the_mask_is_scikit_images(name, method):
    image = GREYS[name]
    expected = image > getattr(skimage.filters, f"threshold_{method}")(image)
    assert_array_equal(cm.threshold(image, method, channel_axis=None), expected, strict=True)
    assert_array_equal(cm.threshold(image, method, color="dark", channel_axis=None), ~expected)


def test_absent_pixels_have_no_say():
    framed = np.pad(COINS.astype("i4"), 50, constant_values=-9999)
    assert_array_equal(
        cm.threshold(framed, color="dark", nodata=-9999), np.pad(~cm.threshold(COINS), 50)
    )


@pytest.mark.parametrize("color", [None, "dark", "red", "hematoxylin"])
def test_a_blank_picture_holds_nothing(color):
    assert not cm.threshold(np.full((4, 4, 3), 90, np.uint8), color=color).any()


def test_a_number_is_in_the_units_of_the_level():
    assert_array_equal(cm.threshold(COINS, 100), COINS > 100)
    assert cm.threshold(np.float32([[0.1, 0.2]]), 0.1).tolist() == [[False, True]]
    assert_array_equal(
        cm.threshold(SLIDE, 0.3, color="dab"), cm.color.unmix(SLIDE, "hed")[..., 2] > 0.3
    )
    distance = cm.color.distance(SLIDE, (150, 100, 60), space="lab")
    assert_array_equal(cm.threshold(SLIDE, 15, color=(150, 100, 60)), distance <= 15)
    assert_array_equal(cm.threshold(SLIDE, 150.1, input_space="bands"), SLIDE.mean(axis=-1) > 150.1)
    assert_array_equal(cm.threshold(SLIDE[..., ::-1], input_space="bgr"), cm.threshold(SLIDE))


def test_a_stain_is_thresholded_as_in_scikit_image():
    density = skimage.color.rgb2hed(SLIDE)[..., 0]
    expected = density > skimage.filters.threshold_otsu(density)
    assert (cm.threshold(SLIDE, color="hematoxylin") != expected).mean() < 1e-3


@pytest.mark.parametrize(
    "image", [SLIDE, SLIDE.astype("u2") * 257, SLIDE / 255, np.zeros((2, 2, 3), "u1")]
)
def test_densities_are_scikit_images_in_powers_of_ten(image):
    assert_allclose(cm.color.unmix(image, "hed"), 6 * skimage.color.rgb2hed(image), atol=1e-5)
    expected = 6 * skimage.color.separate_stains(image, skimage.color.hdx_from_rgb)[..., :2]
    assert_allclose(cm.color.unmix(image, "hdab"), expected, atol=1e-5)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_known_amounts_of_picked_stains_come_back(rng, count):
    colors = np.array([[0.2, 0.3, 0.8], [0.9, 0.2, 0.6], [0.7, 0.6, 0.1]])[:count]
    vectors = -np.log10(colors) / np.linalg.norm(np.log10(colors), axis=1, keepdims=True)
    amounts = rng.random((9, 300, count))
    found = cm.color.unmix(10 ** -(amounts @ vectors), colors)
    assert_allclose(found, amounts, atol=1e-5)
    assert found.dtype == np.float32


def test_unmix_takes_any_layout():
    expected = cm.color.unmix(SLIDE)
    assert_array_equal(cm.color.unmix(SLIDE[..., ::-1], input_space="bgr"), expected)
    assert_array_equal(cm.color.unmix(da.from_array(SLIDE, 50)), expected)
    out = np.empty((2, 128, 128), np.float32)
    cm.color.unmix(SLIDE.transpose(2, 0, 1), channel_axis=0, out=out)
    assert_array_equal(out.transpose(1, 2, 0), expected)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cm.threshold(COINS, "yen"), "one of 'otsu', 'triangle'"),
        (lambda: cm.threshold(COINS, color="eosin"), "red, green and blue"),
        (lambda: cm.threshold(COINS, color="brite"), "no colour"),
        (lambda: cm.threshold([[0, np.inf]]), "infinity"),
        (lambda: cm.color.unmix(SLIDE * 1.0), "known range"),
        (lambda: cm.color.unmix(SLIDE, "pas"), "one of 'he'"),
        (lambda: cm.color.unmix(SLIDE, []), "one to three"),
        (lambda: cm.color.unmix(SLIDE, ["red", "red"]), "cannot be told apart"),
        (lambda: cm.color.unmix(SLIDE, ["white"]), "white is no stain"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
