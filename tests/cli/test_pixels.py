"""What the command line takes a file's pixels for: bands, opacity, no-data, labels and borders."""

from pathlib import Path

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_array_equal

import colormorph as cm
from colormorph._cli import _pixels
from colormorph._cli._batch import Job
from colormorph.io import read, write
from colormorph.io._access import _stored
from colormorph.io._model._picture import Picture
from tests.cli.tools import PHOTO, SECOND, runner
from tests.io.tools import noise

FOUR = np.dstack([PHOTO, SECOND[..., 0] // 128 * 255])
VALID = SECOND[..., 1] > 40
HOLES = np.where(VALID[..., None], np.maximum(PHOTO, 1), 0).astype(np.uint8)


@pytest.fixture(params=[None, (16, 16)], ids=["in memory", "streamed"])
def filtered(request, tmp_path, monkeypatch, capsys):
    """A function that saves an array as TIFF, runs a line on it, and reads the result."""
    monkeypatch.setattr(_stored, "TILE_PIXELS", 32 * 32)
    run = runner(tmp_path, monkeypatch, capsys)
    write("valid.png", VALID)

    def apply(line, image, **options):
        tifffile.imwrite("in.tif", image, tile=request.param, **options)
        name, _, rest = line.partition(" ")
        assert run(f"{name} in.tif out.tif --overwrite {rest}").err == ""
        return read("out.tif")

    return apply


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    return runner(tmp_path, monkeypatch, capsys)


def test_a_file_says_whether_its_fourth_channel_is_opacity_or_data(filtered):
    results = {s: cm.opening(FOUR, input_space=s) for s in ("rgb", "rgba", "bands")}
    assert len({result.tobytes() for result in results.values()}) == 3
    assert_array_equal(filtered("opening", FOUR, extrasamples=["unassalpha"]), results["rgba"])
    assert_array_equal(filtered("opening", FOUR, extrasamples=["unspecified"]), results["bands"])
    assert_array_equal(filtered("opening --input-space rgb", FOUR), results["rgb"])


def test_bands_still_take_an_order_that_asks_for_a_colour(filtered):
    line = "erosion --order distance --reference red --space lab"
    expected = cm.erosion(FOUR, order=cm.orders.Distance("red", "lab"))
    assert_array_equal(filtered(line, FOUR, extrasamples=["unspecified"]), expected)


@pytest.mark.parametrize("option", ["--nodata 0", "--nodata 0,0,0", "--valid valid.png"])
def test_options_name_the_absent_pixels(filtered, option):
    expected = cm.erosion(HOLES, valid=VALID)
    assert not np.array_equal(expected, cm.erosion(HOLES))
    assert_array_equal(filtered(f"erosion {option}", HOLES), expected)


def test_nan_and_negative_numbers_as_nodata(filtered):
    for text in ("nan", "-3.4e38"):
        heights = np.where(VALID, PHOTO[..., 0], float(text)).astype(np.float32)
        expected = cm.closing(heights, valid=VALID)
        assert_array_equal(filtered(f"closing --nodata {text}", heights), expected)


def test_alpha_as_the_mask(filtered):
    expected = cm.dilation(FOUR, input_space="rgba", valid=FOUR[..., 3] > 0)
    assert_array_equal(filtered("dilation --valid alpha", FOUR), expected)


@pytest.mark.parametrize(
    ("options", "keywords"),
    [
        ("--mode wrap", {"mode": "wrap"}),
        ("--mode constant --cval 9", {"mode": "constant", "cval": 9}),
        ("--mode constant --cval navy", {"mode": "constant", "cval": "navy"}),
    ],
)
def test_border_modes(filtered, options, keywords):
    expected = cm.erosion(PHOTO, 5, **keywords)
    assert not np.array_equal(expected, cm.erosion(PHOTO, 5))
    assert_array_equal(filtered(f"erosion --footprint 5 {options}", PHOTO), expected)


def test_an_ellipsoid(run):
    stack = noise(5, 12, 13)
    write("a.tif", stack, channel_axis=None)
    run("erosion a.tif b.tif --volume --footprint ellipse:1,3,2.5")
    footprint = cm.footprints.ellipse((1, 3, 2.5))
    assert_array_equal(read("b.tif"), cm.erosion(stack, footprint, channel_axis=None))


def test_the_gradient_of_a_sprite_is_as_visible_as_the_sprite(run):
    write("a.png", FOUR)
    run("white-tophat a.png b.png --residue vector")
    assert_array_equal(read("b.png")[..., 3] > 0, FOUR[..., 3] > 0)


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("erosion --nodata 300", 1, "no value of the image's dtype"),
        ("erosion --nodata 0,0", 1, "has 2 values"),
        ("erosion --valid alpha", 1, "needs an alpha channel"),
        ("erosion --valid small.png", 1, "--valid small.png has shape (3, 3)"),
        ("erosion --cval 3", 2, "--cval goes with --mode constant"),
        ("area-opening --area 3 --mode wrap", 2, "unrecognized arguments: --mode"),
        ("erosion --input-space bands --order distance --reference red", 1, "--input-space bands"),
    ],
)
def test_what_cannot_be_meant_is_refused(run, line, status, message):
    write("small.png", noise(3, 3))
    name, _, options = line.partition(" ")
    assert message in run(f"{name} photo.png out.png {options}", status).err


def test_a_plane_keeps_its_labels_and_a_painted_mask_is_boolean(run):
    def as_plane(image):
        write("plane.tif", image)
        job, picture = Job(Path("a"), Path("b")), Picture(np.zeros((1, 4)), "YX")
        given = {"markers": Path("plane.tif")}
        return _pixels.second("markers", job, picture, given, plane=True).pixels[0].tolist()

    assert as_plane(np.array([[0, 70_000, -1, 3]], np.int32)) == [0, 70_000, -1, 3]
    assert as_plane(np.array([[0, 2, 2, 5]], np.float32)) == [0, 2, 2, 5]
    assert as_plane(np.array([[0, 255, 0, 255]], np.uint8)) == [False, True, False, True]
    red, blue = (200, 0, 0), (0, 0, 200)
    assert as_plane(np.array([[red, (0, 0, 0), blue, red]], np.uint8)) == [2, 0, 1, 2]
