import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image
from scipy import ndimage

import colormorph as cm
from tests.jobs.pictures import BLUE, GREEN, RED, as_type, cat, error, in_tiles, marked


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
@pytest.mark.parametrize(("ink", "name"), [(RED, "red"), (GREEN, "#28c846"), (BLUE, "blue")])
def test_marks_are_found_with_their_rims_and_nothing_else(ink, name, dtype):
    dirty, cover = marked(cat(), ink)
    found = cm.find_marks(as_type(dirty, dtype), name, 7)
    assert found.dtype == bool
    assert found[cover > 0.4].all()
    assert not found[ndimage.distance_transform_edt(cover == 0) > 2].any()


@pytest.mark.parametrize("method", ["copy", "smooth"])
def test_removal_is_a_fill_of_the_marks(method):
    dirty, cover = marked(cat(), GREEN)
    result = cm.remove_marks(dirty, GREEN, 7, method=method)
    assert_array_equal(result, cm.fill(dirty, cm.find_marks(dirty, GREEN, 7), method=method))
    assert error(result, cat()) < 1.1 * error(cm.fill(dirty, cover > 0, method=method), cat())
    assert (cm.metrics.false_color_fraction(dirty, result) == 0) == (method == "copy")


@pytest.mark.usefixtures("dask_on_one_thread")
def test_the_colour_that_a_jpeg_file_spreads_goes_too(tmp_path):
    grey = cat()[..., [1, 1, 1]]
    dirty, cover = marked(grey, BLUE)
    Image.fromarray(dirty).save(tmp_path / "a.jpg", quality=92)
    dirty = np.asarray(Image.open(tmp_path / "a.jpg"))
    result = cm.remove_marks(dirty, BLUE, 7)
    assert (result[..., 2].astype(int) - result[..., 0])[cover > 0.5].mean() < 5
    wide = np.tile(dirty[:90], (1, 3, 1))
    assert_array_equal(cm.find_marks(in_tiles(wide, 90), BLUE, 7), cm.find_marks(wide, BLUE, 7))


def test_a_wide_stroke_is_not_filled_with_its_own_tint():
    distance = np.abs(np.arange(200) - 100)[None, :, None]
    cover = np.interp(distance, [0, 12, 14, 18, 19], [1, 1, 0.15, 0.1, 0])
    dirty = np.rint(240 + cover * (np.array(RED) - 240)).astype(np.uint8).repeat(60, 0)
    found, result = cm.find_marks(dirty, RED, 42), cm.remove_marks(dirty, RED, 42)
    assert (cm.fill(dirty, found)[found] != 240).any()
    assert (result[found] == 240).all()
    assert_array_equal(result[~found], dirty[~found])


def test_thick_things_keep_their_corners_and_other_colours_stay():
    image = np.full((70, 90, 3), 190, np.uint8)
    image[10:40, 10:40] = image[55:58, 5:85] = RED
    image[20:23, 50:80] = BLUE
    expected = np.zeros((70, 90), bool)
    expected[55:58, 5:85] = True
    assert_array_equal(cm.find_marks(image, RED, 9), expected)


@pytest.mark.parametrize("width", [1, 2, 5, 8])
def test_width_is_the_greatest_thickness(width):
    image = np.full((60, 40), 200, np.uint8)
    image[10 : 10 + width] = image[35 : 37 + width] = 20
    assert np.flatnonzero(cm.find_marks(image, "dark", width).any(1)).tolist() == list(
        range(10, 10 + width)
    )


@pytest.mark.parametrize(("word", "level"), [("dark", 100), ("bright", 200)])
@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(16), np.float64(1e-5)])
def test_dark_and_bright_marks_in_any_units(rng, word, level, scale):
    ground = np.rint(np.linspace(140, 160, 210) + rng.normal(0, 1.5, (160, 210))).astype(np.uint8)
    dirty, cover = marked(ground, level)
    found = cm.find_marks(dirty * scale, word, 7)
    assert found[cover > 0.4].all()
    assert not found[ndimage.distance_transform_edt(cover == 0) > 5].any()


def test_bands_volumes_and_other_spaces():
    cube = np.full((12, 20, 20, 6), 500, np.int16)
    cube[5:7, 8:10, 2:18] = ink = (900, 100, 500, 900, -40, 0)
    cube[2, 3, 3] = (100, 900, 500, 100, 900, 900)
    found = cm.find_marks(cube, ink, 3, channel_axis=-1, input_space="bands")
    assert_array_equal(found, (cube == ink).all(-1))
    dirty, _ = marked(cat(), BLUE)
    expected = cm.find_marks(dirty, "blue", 7)
    assert_array_equal(cm.find_marks(dirty[..., ::-1], "blue", 7, input_space="bgr"), expected)
    lab = cm.color.convert(dirty, "rgb", "lab")
    assert (cm.find_marks(lab, "blue", 7, input_space="lab") != expected).sum() < 5


def test_tolerance_decides_how_faint_a_mark_may_be():
    image = np.full((40, 60, 3), 240, np.uint8)
    image[5:8, 5:55], image[25:28, 5:55] = RED, (236, 150, 152)
    rows = [cm.find_marks(image, RED, 5, tolerance=t).any(1).sum() for t in (None, 30, 150)]
    assert rows == [3, 3, 6]


@pytest.mark.parametrize(
    ("ink", "name"), [((40, 50, 120), "blue"), ((170, 60, 70), "red"), ((70, 130, 80), "green")]
)
def test_a_name_finds_a_dull_ink_on_paper(rng, ink, name):
    dirty, cover = marked(rng.normal(235, 1.5, (160, 210, 3)), ink)
    dirty[140:143, 20:120] = 30
    found = cm.find_marks(dirty, name, 7)
    assert found[cover > 0.4].all()
    assert not found[140:].any()
    assert_array_equal(cm.find_marks(in_tiles(dirty, 110), name, 7), found)


@pytest.mark.parametrize("color", ["magenta", "lime", "blue", "cyan", "red"])
def test_a_colour_that_is_nowhere_changes_nothing(color):
    assert_array_equal(cm.remove_marks(cat(), color, 9), cat())


@pytest.mark.parametrize("color", [RED, "blue", "dark", "bright"])
@pytest.mark.parametrize("shape", [(0, 5), (1, 1), (9, 30)])
def test_one_colour_is_no_mark(color, shape):
    image = np.full((*shape, 3), RED, np.uint8)
    assert not cm.find_marks(image, color, 10**9).any()
    assert_array_equal(cm.remove_marks(image, color, 3), image)


def test_absent_and_transparent_pixels_are_neither_marks_nor_sources(rng):
    dirty, _ = marked(cat(), GREEN)
    valid = np.ones(dirty.shape[:2], bool)
    valid[:, 100:] = False
    expected = cm.remove_marks(dirty[:, :100], GREEN, 7)
    dirty[~valid] = rng.choice([GREEN, RED], (~valid).sum())
    rgba = np.dstack([dirty, valid * np.uint8(255)])
    for result in (
        cm.remove_marks(dirty, GREEN, 7, valid=valid),
        cm.remove_marks(rgba, GREEN, 7, input_space="rgba")[..., :3],
    ):
        assert_array_equal(result[:, :100], expected)
        assert_array_equal(result[:, 100:], dirty[:, 100:])


@pytest.mark.usefixtures("dask_on_one_thread")
@pytest.mark.parametrize(
    ("color", "ink", "dtype", "keywords"),
    [("green", GREEN, np.float32, {"method": "smooth"}), ("dark", 0, np.uint8, {"nodata": 90})],
)
def test_tiles_equal_memory(color, ink, dtype, keywords):
    image = as_type(np.tile(marked(cat(), ink)[0][10:80], (1, 4, 1)), dtype)
    tiles = in_tiles(image, 75)
    assert_array_equal(cm.find_marks(tiles, color, 5), cm.find_marks(image, color, 5))
    expected = cm.remove_marks(image, color, 5, **keywords)
    assert (expected != image).any()
    assert_array_equal(cm.remove_marks(tiles, color, 5, **keywords), expected)


def test_out_may_be_the_input_and_progress_never_falls():
    dirty, _ = marked(cat(), GREEN)
    expected, told = cm.remove_marks(dirty, GREEN, 7, workers=1), []
    assert cm.remove_marks(dirty, GREEN, 7, out=dirty, progress=told.append) is dirty
    assert_array_equal(dirty, expected)
    assert told == sorted(told)
    assert told[-1] == 1


@pytest.mark.parametrize(
    ("arguments", "keywords", "message"),
    [
        (("darkish", 3), {}, "is no colour"),
        (("red", 0), {}, "width must be at least 1"),
        (("red", 3), {"tolerance": -1}, "tolerance must be at least 0"),
        (("red", 3), {"tolerance": 30}, "divide it by 255"),
        ((RED, 3), {}, "divide it by 255"),
        (("red", 3), {"method": "telea"}, "'copy', 'smooth'"),
        (("red", 3), {"input_space": "bands"}, "needs colours"),
    ],
)
def test_bad_arguments_name_the_cure(arguments, keywords, message):
    with pytest.raises(ValueError, match=message):
        cm.remove_marks(cat() / 255, *arguments, **keywords)


def test_pen_strokes_on_a_slide(data):
    slide = np.asarray(Image.open(data / "pen/pen_red.png").convert("RGB"))
    truth = np.asarray(Image.open(data / "pen/pen_red_mask.png").convert("L")) > 0
    found = cm.find_marks(slide, (208, 71, 100), 40)
    assert (found & truth).sum() / (found | truth).sum() >= 0.7
