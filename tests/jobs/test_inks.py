"""What the marks' jobs leave alone, and ink that lets the picture through."""

import cv2
import numpy as np
import pytest
import skimage.data
from numpy.testing import assert_array_equal
from PIL import Image
from scipy import ndimage

import colormorph as cm
from bench.experiments.inks import printed_page, scanned, with_ink
from tests.jobs.pictures import as_levels, as_type, error, in_tiles

YELLOW = (255, 240, 90)
PENS = {
    "green": (40, 150, 110),
    "teal": (20, 130, 130),
    "blue": (50, 90, 200),
    "navy": (30, 40, 110),
    "red": (200, 50, 60),
    "yellow": YELLOW,
    "orange": (250, 150, 40),
    "purple": (110, 50, 160),
    "pink": (255, 130, 170),
}


def tissue():
    """Hematoxylin and eosin in varying amounts."""
    noise = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(200, 420, 2)), (2, 2, 0))
    amounts = np.maximum(0.4 + 0.15 * noise / noise.std(), 0)
    return np.rint(245 * np.exp(-amounts @ [[0.65, 0.7, 0.29], [0.07, 0.99, 0.11]])).astype("u1")


@pytest.mark.parametrize("word", ["dark", "bright"])
@pytest.mark.parametrize("width", [3, 7, 15])
def test_clean_photographs_have_few_marks(word, width):
    names = ("astronaut", "camera", "chelsea", "coffee", "grass")
    shares = [cm.find_marks(getattr(skimage.data, name)(), word, width).mean() for name in names]
    assert np.mean(shares) < 0.03


@pytest.mark.parametrize(("word", "level"), [("dark", 0), ("bright", 255)])
def test_dust_and_scratches_on_a_photograph_are_found(rng, word, level):
    photo = skimage.data.chelsea() // 2 + 64
    dirt = ndimage.binary_dilation(rng.random(photo.shape[:2]) < 0.0003)
    dirt[150, 20:400] = True
    photo[dirt] = level
    found = cm.find_marks(photo, word, 5)
    assert found[dirt].mean() > 0.98
    assert found[~ndimage.binary_dilation(dirt, iterations=2)].mean() < 0.01


@pytest.mark.parametrize("name", PENS)
def test_a_name_finds_its_pen_and_never_print(name):
    assert not cm.find_marks(scanned(printed_page()), name, 9).any()
    inked, stroke = with_ink(printed_page(), PENS[name], 6)
    found = cm.find_marks(inked, name, 12)
    assert found[ndimage.binary_erosion(stroke) & (printed_page()[..., 0] > 200)].mean() > 0.95
    assert not found[~ndimage.binary_dilation(stroke, iterations=5)].any()


@pytest.mark.parametrize(("name", "level"), [("black", 20), ("white", 250), ("gray", 128)])
def test_the_names_of_greys_find_them(name, level):
    image = np.full((30, 40, 3), (220, 90, 60), np.uint8)
    image[10:13] = level
    assert_array_equal(cm.find_marks(image, name, 5), image[..., 0] == level)


def test_green_handwriting_goes_and_black_and_red_stay(data):
    paper = np.asarray(Image.open(data / "paper/graph-paper.jpg").convert("RGB"))
    found = cm.find_marks(paper, "green", 9)
    assert not found[:560].any()
    assert found[560:][paper[560:, :, 0] < 120].mean() > 0.95


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
@pytest.mark.parametrize(("name", "thickness"), [("yellow", 16), ("red", 4), ("blue", 6)])
def test_unmixing_keeps_the_print_under_the_ink(name, thickness, dtype):
    inked, stroke = with_ink(printed_page(), PENS[name], thickness)
    image = as_type(inked, dtype)
    result = cm.remove_marks(image, name, thickness + 6, method="unmix")
    assert error(as_levels(result)[stroke], printed_page()[stroke]) < 6**2
    far = ~ndimage.binary_dilation(stroke, iterations=8)
    assert_array_equal(result[far], image[far])


def test_unmixing_keeps_the_tissue_that_a_fill_loses():
    inked, stroke = with_ink(tissue(), PENS["green"], 14)
    result = cm.remove_marks(inked, "green", 20, method="unmix")
    assert error(result[stroke], tissue()[stroke]) < error(
        cm.fill(inked, stroke)[stroke], tissue()[stroke]
    )
    assert np.corrcoef(result[stroke, 1], tissue()[stroke, 1])[0, 1] > 0.8


@pytest.mark.parametrize(("name", "thickness"), [("yellow", 16), ("pink", 16), ("red", 5)])
def test_print_in_a_jpeg_file_is_not_bleached(name, thickness):
    page = printed_page()
    inked, stroke = with_ink(page, PENS[name], thickness)
    result = cm.remove_marks(scanned(inked), name, thickness + 6, method="unmix").mean(-1)
    assert result[stroke & (page[..., 0] < 60)].mean() < 80
    assert result[stroke & (page[..., 0] > 240)].mean() > 220


def test_unmixing_of_bands_volumes_and_other_spaces(rng):
    cube = np.rint(rng.uniform(2900, 3000, (9, 30, 40, 1)) * [1, 0.9, 0.8, 1, 0.7]).astype("u2")
    inked = cube.copy()
    inked[3:6, 12:15] = np.rint(cube[3:6, 12:15] * [0.3, 0.9, 0.5, 1, 0.2])
    bands = {"channel_axis": -1, "input_space": "bands", "method": "unmix"}
    assert error(cm.remove_marks(inked, tuple(inked[4, 13, 0]), 5, **bands), cube) < 10**2
    image, _ = with_ink(printed_page(), YELLOW, 16)
    expected = cm.remove_marks(image, "yellow", 22, method="unmix")
    bgra = cv2.cvtColor(image, cv2.COLOR_RGB2BGRA)
    result = cm.remove_marks(bgra, "yellow", 22, method="unmix", input_space="bgra")
    assert_array_equal(result, cv2.cvtColor(expected, cv2.COLOR_RGB2BGRA))


@pytest.mark.usefixtures("dask_on_one_thread")
def test_unmixing_in_tiles_in_place_and_beside_absent_pixels(rng):
    image = np.tile(scanned(with_ink(printed_page(), PENS["red"], 4)[0])[40:140], (1, 2, 1))
    valid = np.ones(image.shape[:2], bool)
    valid[:, 200:230] = False
    keywords = {"method": "unmix", "valid": valid}
    expected = cm.remove_marks(image, "red", 8, **keywords)
    assert (expected != image).any()
    assert_array_equal(cm.remove_marks(in_tiles(image, 170), "red", 8, **keywords), expected)
    expected[~valid] = image[~valid] = rng.integers(0, 256, ((~valid).sum(), 3))
    assert_array_equal(cm.remove_marks(image, "red", 8, out=image, **keywords), expected)


@pytest.mark.parametrize("shape", [(0, 5), (1, 1), (200, 420)])
def test_unmixing_without_ink_changes_nothing(shape):
    page = printed_page()[: shape[0], : shape[1]]
    assert_array_equal(cm.remove_marks(page, "yellow", 10**9, method="unmix"), page)


@pytest.mark.parametrize(("channels", "color"), [(0, "red"), (..., "dark"), (..., "black")])
def test_unmixing_needs_a_colour(channels, color):
    with pytest.raises(ValueError, match="use the method 'copy' or 'smooth'"):
        cm.remove_marks(printed_page()[:, :, channels], color, 5, method="unmix")
