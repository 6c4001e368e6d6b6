import _thread
import errno
import os
import re
import signal
import threading
import warnings

import cv2
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from colormorph.io import read, write
from colormorph.io._codecs import _png
from tests.reference import png as png_reference

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SHAPES = [(1, 1), (3, 4), (5, 3, 2), (3, 4, 3), (4, 3, 4), (3, 4, 7), (3, 5, 4, 3), (2, 3, 4, 5, 2)]


@pytest.fixture
def rgb(rng):
    return rng.integers(0, 256, (12, 20, 3), dtype=np.uint8)


@pytest.mark.parametrize("kind", ["tif", "ome.tif", "npy"])
@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "u4", "i8", "u8", "f2", "f4", "f8"])
def test_tiff_and_npy_hold_everything(tmp_path, rng, kind, dtype):
    for shape in SHAPES:
        image = rng.integers(0, 256, (*shape, int(dtype[1])), np.uint8).view(dtype)[..., 0]
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*OME cannot describe")
            write(tmp_path / f"a.{kind}", image)
        assert_array_equal(read(tmp_path / f"a.{kind}"), image, strict=True)


@pytest.mark.parametrize("dtype", ["u1", "u2", ">u2"])
@pytest.mark.parametrize("shape", [(5, 3), (5, 3, 2), (5, 4, 3), (5, 3, 4)])
def test_png_is_exact(tmp_path, rng, dtype, shape):
    image = rng.integers(0, np.iinfo(dtype).max, shape).astype(dtype)[::-1]
    write(tmp_path / "a.PNG", image)
    assert_array_equal(png_reference.decode((tmp_path / "a.PNG").read_bytes()), image)


@pytest.mark.parametrize(("kind", "channels"), [("bmp", 3), ("gif", 3), ("webp", 3), ("webp", 4)])
def test_other_lossless_formats_are_exact(tmp_path, rng, kind, channels):
    if kind == "gif":
        pytest.importorskip("cv2", minversion="4.12")  # The first to read GIF; it needs NumPy 2.
    image = rng.integers(0, 256, (16, 16, channels), dtype=np.uint8)
    image[:2, :, 3:] = 0  # The colour under a transparent pixel is data too.
    write(tmp_path / f"a.{kind}", image)
    found = cv2.imread(str(tmp_path / f"a.{kind}"), cv2.IMREAD_UNCHANGED)
    assert_array_equal(found[..., [2, 1, 0, 3][:channels]], image)


@pytest.mark.parametrize("kind", ["png", "gif", "webp", "tif"])
@pytest.mark.parametrize("alpha", [False, True])
def test_animations_are_exact(tmp_path, rng, kind, alpha):
    frames = rng.integers(0, 256, (4, 9, 11, 3 + alpha), dtype=np.uint8)
    frames[2, :4] = frames[1, :4]
    if alpha:
        frames[..., 3] = 255
        frames[rng.random(frames.shape[:3]) < 0.3] = 0
    write(tmp_path / f"a.{kind}", frames)
    found = read(tmp_path / f"a.{kind}")
    if alpha:
        found[found[..., 3] == 0] = 0
    assert_array_equal(found, frames)
    with Image.open(tmp_path / f"a.{kind}") as image:
        assert image.n_frames == 4


@pytest.mark.parametrize("shape", [(3, 4, 3), (3, 5, 6), (2, 1, 1)])
@pytest.mark.parametrize("kind", ["png", "tif"])
def test_a_grey_stack_is_written_as_pages(tmp_path, rng, kind, shape):
    stack = rng.integers(0, 65536, shape, dtype=np.uint16)
    write(tmp_path / f"a.{kind}", stack, channel_axis=None)
    assert_array_equal(read(tmp_path / f"a.{kind}"), stack)
    with Image.open(tmp_path / f"a.{kind}") as image:
        assert (image.n_frames, image.height, image.width) == shape


def test_channels_first(tmp_path, rgb):
    write(tmp_path / "a.png", np.moveaxis(rgb, -1, 0), channel_axis=0)
    assert_array_equal(read(tmp_path / "a.png"), rgb)


def test_ome_is_written_when_the_name_says_so(tmp_path, rgb):
    write(tmp_path / "a.ome.tif", rgb[..., :2])
    with tifffile.TiffFile(tmp_path / "a.ome.tif") as file:
        assert (file.is_ome, file.series[0].axes) == (True, "CYX")


@pytest.mark.parametrize("kind", ["png", "tif", "bmp", "gif"])
def test_a_mask_is_black_and_white(tmp_path, rgb, kind):
    write(tmp_path / f"a.{kind}", rgb[..., 0] > 99)
    assert_array_equal(read(tmp_path / f"a.{kind}"), 255 * (rgb[..., 0] > 99))


@pytest.mark.parametrize(
    ("name", "shape", "dtype", "message"),
    [
        ("a.jpg", (4, 4, 3), "u2", "JPEG cannot hold 16 bits; write PNG"),
        ("a.jpg", (4, 4, 4), "u1", "JPEG cannot hold an alpha channel; write PNG"),
        ("a.jpg", (4, 4), "f4", "JPEG cannot hold float32"),
        ("a.jpg", (2, 4, 4, 3), "u1", "JPEG cannot hold 2 pages; write PNG"),
        ("a.png", (4, 4, 7), "u1", "PNG cannot hold 7 channels; write TIFF"),
        ("a.png", (2, 2, 4, 4, 3), "u1", "PNG cannot hold 2 x 2 pages; write TIFF"),
        ("a.png", (0, 4), "u1", "write NumPy"),
        ("a.bmp", (4, 4, 2), "u1", "BMP cannot hold an alpha channel"),
        ("a.webp", (1, 20000, 3), "u1", "16,383 pixels a side; write PNG"),
        ("a.gif", (20, 20, 3), "u1", "GIF cannot hold 400 colours; write PNG"),
        ("a.gif", (4, 4, 4), "u1", "GIF cannot hold partial transparency"),
        ("a.xyz", (4, 4), "u1", "does not say which format"),
        ("a.tif", (4,), "u1", "does not have rows"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(tmp_path, rng, name, shape, dtype, message):
    with pytest.raises(ValueError, match=message):
        write(tmp_path / name, rng.integers(0, 256, shape).astype(dtype))
    assert not list(tmp_path.iterdir())


def test_nan_is_not_scaled(tmp_path):
    with pytest.raises(ValueError, match="PNG cannot hold NaN or infinity; write TIFF"):
        write(tmp_path / "a.png", np.array([[0, np.nan]]))


def test_palette_indices_and_masks_are_not_written_as_pixels(tmp_path, rgb):
    indexed = Image.fromarray(rgb).quantize(4)
    write(tmp_path / "a.png", indexed)
    assert_array_equal(read(tmp_path / "a.png"), indexed.convert("RGB"))
    with pytest.raises(ValueError, match="filled"):
        write(tmp_path / "a.png", np.ma.masked_less(rgb, 99))


def test_jpeg_warns_once(tmp_path):
    with pytest.warns(UserWarning, match="adds colours") as caught:
        write(tmp_path / "a.jpeg", np.full((8, 8, 3), (200, 30, 90), np.uint8))
    assert len(caught) == 1
    assert_allclose(read(tmp_path / "a.jpeg")[0, 0], (200, 30, 90), atol=2)


@pytest.mark.parametrize(
    ("values", "dtype", "tolerance"),
    [
        ([0, 0.25, 1], "f2", 1e-5),
        ([0, 17.5, 441.67], "f4", 0.004),
        ([-0.5, 0, 0.1], "f8", 1e-5),
        ([-255, -1, 0, 254], "i2", 0),
        ([-65535, 3, 9], "i4", 1.01),
        ([0, 5, 100_000], "u4", 0.8),
    ],
)
def test_the_stated_scaling_gives_the_values_back(tmp_path, values, dtype, tolerance):
    image = np.array([values], dtype)
    with pytest.warns(UserWarning, match="scaled to 16 bits") as caught:
        write(tmp_path / "a.png", image)
    rule = re.search(r"value = (.*);", str(caught[0].message))[1]
    restored = eval(rule, {"stored": read(tmp_path / "a.png").astype(float)})
    assert_allclose(restored, image, atol=tolerance, rtol=0)
    with Image.open(tmp_path / "a.png") as file:
        assert rule in file.info["Comment"]


def test_small_wide_integers_are_stored_as_they_are(tmp_path):
    with pytest.warns(UserWarning, match="unscaled in 16 bits"):
        write(tmp_path / "a.png", [[0, 300]])
    assert read(tmp_path / "a.png").tolist() == [[0, 300]]


def test_what_changes_shape_is_announced(tmp_path, rgb):
    with pytest.warns(UserWarning, match="grey image as RGB"):
        write(tmp_path / "a.webp", rgb[..., 0])
    with pytest.warns(UserWarning, match="joins equal frames"):
        write(tmp_path / "a.webp", np.stack([rgb, rgb]))
    with pytest.warns(UserWarning, match="OME cannot describe int64.*plain TIFF"):
        write(tmp_path / "a.ome.tif", rgb.astype(np.int64))


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space"), KeyboardInterrupt()])
def test_a_failed_write_harms_nothing(tmp_path, rgb, monkeypatch, failure):
    def write_half(file, picture):
        file.write(b"half")
        raise failure

    (tmp_path / "old.png").write_bytes(b"old")
    monkeypatch.setattr(_png, "write", write_half)
    for name in ("old.png", "new.png"):
        with pytest.raises(type(failure)):
            write(tmp_path / name, rgb)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"old.png": b"old"}


def test_an_interrupt_does_not_wait_for_the_encoder(tmp_path, rgb, monkeypatch):
    released, finished = threading.Event(), threading.Event()

    def encode_slowly(*arguments, **options):
        _thread.interrupt_main()
        released.wait(60)
        finished.set()

    monkeypatch.setattr(_png.imagecodecs, "png_encode", encode_slowly)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            write(tmp_path / "a.png", rgb)
        assert not finished.is_set()
    finally:
        released.set()
        signal.signal(signal.SIGINT, previous)
    assert not list(tmp_path.iterdir())


def test_a_file_that_appears_meanwhile_is_kept(tmp_path, rgb, monkeypatch):
    monkeypatch.setattr(_png, "write", lambda *_: (tmp_path / "a.png").write_bytes(b"theirs"))
    with pytest.raises(FileExistsError, match="overwrite"):
        write(tmp_path / "a.png", rgb, overwrite=False)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"theirs"]


@pytest.mark.skipif(os.name != "posix", reason="POSIX permissions and links")
def test_replacing_keeps_permissions_and_links(tmp_path, rgb):
    (tmp_path / "real.png").touch(0o640)
    (tmp_path / "link.png").symlink_to("real.png")
    write(tmp_path / "link.png", rgb)
    assert (tmp_path / "link.png").is_symlink()
    assert (tmp_path / "real.png").stat().st_mode & 0o777 == 0o640
    assert_array_equal(read(tmp_path / "real.png"), rgb)


def test_the_channel_axis_is_an_integer_or_none(tmp_path, rgb):
    with pytest.raises(TypeError, match="channel_axis must be"):
        write(tmp_path / "a.tif", rgb, channel_axis="auto")
