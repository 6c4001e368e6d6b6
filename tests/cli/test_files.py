"""Files, folders, pages and failures, as the command line meets them."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageCms

import colormorph as cm
from colormorph.io import read, write
from tests.cli.tools import PHOTO, SECOND, runner

PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
posix = pytest.mark.skipif(os.name != "posix", reason="POSIX signals, limits and terminals")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    return runner(tmp_path, monkeypatch, capsys)


def names(folder):
    return sorted(p.relative_to(folder).as_posix() for p in Path(folder).rglob("*") if p.is_file())


def python(code, *arguments, **options):
    command = [sys.executable, "-c", code, *arguments]
    return subprocess.run(command, text=True, timeout=120, **({"capture_output": True} | options))


def test_every_public_file_survives_a_one_pixel_erosion(run, data):
    paths = sorted(path for path in (data / "files").rglob("*") if path.is_file())
    assert len(paths) >= 27
    for path in paths:
        page = 1 if "multi_size" in path.name else None
        expected = read(path, page=page)
        for target in ["out.tif"] + (["out.png"] if expected.dtype.kind == "u" else []):
            choice = ["--page", page] if page else []
            told = run(["erosion", path, target, "--footprint", 1, "--overwrite", *choice])
            has_more = path.parent.name == "slides" or (
                path.parent.name == "geotiff" and target == "out.png"
            )
            has_more |= path.name == "shapes_uncompressed.tif"  # It has a date in IPTC.
            assert bool(told.err) == has_more, (path.name, told.err)
            found = read(target)
            if expected.shape[2:] in ((2,), (4,)):  # What a transparent pixel hides is no data.
                found, expected = (image * (image[..., -1:] > 0) for image in (found, expected))
            assert_array_equal(found, expected, strict=True, err_msg=path.name)


@pytest.mark.parametrize("source", ["a.png", "a.tif", "a.jpg"])
@pytest.mark.parametrize("target", ["b.png", "b.tif", "b.jpg"])
def test_profile_and_resolution_are_carried_over(run, source, target):
    Image.fromarray(PHOTO).save(source, icc_profile=PROFILE, dpi=(300, 150))
    run(f"opening {source} {target}")
    with Image.open(target) as image:
        assert image.info["icc_profile"] == PROFILE
        assert_allclose(np.array(image.info["dpi"], float), (300, 150), atol=0.02)


def test_a_residue_keeps_the_resolution_but_not_the_profile(run):
    Image.fromarray(PHOTO).save("a.png", icc_profile=PROFILE, dpi=(254, 254))
    run("gradient a.png b.tif --residue vector")
    with tifffile.TiffFile("b.tif") as file:
        assert file.pages.first.iccprofile is None
        assert file.pages.first.get_resolution("inch") == (254, 254)


def test_a_profile_that_cannot_be_kept_is_mentioned(run):
    Image.fromarray(PHOTO).save("a.png", icc_profile=PROFILE)
    assert "without the ICC profile" in run("opening a.png b.bmp").err


@pytest.mark.parametrize("dialect", ["ome", "imagej"])
def test_a_microscope_stack_keeps_its_axes_and_calibration(run, rng, dialect):
    stack = rng.integers(0, 4096, (2, 4, 5, 9, 8), dtype=np.uint16)
    stated = {"spacing": 2.5, "unit": "um"}
    if dialect == "ome":
        stated = {"PhysicalSizeZ": 2.5, "Channel": {"Name": list("abcde")}}
    options = {"metadata": {"axes": "TZCYX", **stated}, "resolution": (4, 4), dialect: True}
    tifffile.imwrite("a.tif", stack, **options)

    run("erosion a.tif pages.tif")
    run("erosion a.tif volumes.tif --volume --footprint ball:1")
    pages = [[cm.erosion(page, channel_axis=0) for page in time] for time in stack]
    volumes = [cm.erosion(time, cm.footprints.ball(1), channel_axis=1) for time in stack]
    for name, expected in (("pages.tif", pages), ("volumes.tif", volumes)):
        with tifffile.TiffFile(name) as file:
            assert (file.series[0].kind, file.series[0].axes) == (dialect, "TZCYX")
            assert_array_equal(file.asarray(), expected)
            assert file.pages.first.resolution == (4, 4)
            if dialect == "ome":
                assert 'PhysicalSizeZ="2.5"' in file.ome_metadata
                assert 'Name="e"' in file.ome_metadata
            else:
                assert stated.items() <= file.imagej_metadata.items()


def test_three_grey_pages_are_not_taken_for_channels(run, rng):
    stack = rng.integers(0, 256, (3, 8, 3), dtype=np.uint8)
    tifffile.imwrite("a.tif", stack, photometric="minisblack", metadata=None)
    run("gradient a.tif b.tif")
    assert_array_equal(read("b.tif"), [cm.gradient(page) for page in stack])
    run("gradient a.tif c.tif --volume")
    assert_array_equal(read("c.tif"), cm.gradient(stack, channel_axis=None))


@pytest.mark.parametrize("kind", ["gif", "webp", "png"])
def test_an_animation_keeps_its_timing(run, kind):
    frames = [frame // 64 * 64 for frame in (PHOTO, SECOND)]
    first, second = map(Image.fromarray, frames)
    first.save("a.gif", save_all=True, append_images=[second], duration=[40, 250], loop=0)
    run(f"dilation a.gif b.{kind}")
    assert_array_equal(read(f"b.{kind}"), [cm.dilation(frame) for frame in frames])
    with Image.open(f"b.{kind}") as image:
        image.seek(1)
        image.load()
        assert (image.info["duration"], image.info["loop"]) == (250, 0)


def test_a_bare_array_is_asked_about_and_keeps_its_layout(run):
    planes = np.moveaxis(PHOTO, -1, 0)
    np.save("a.npy", planes)
    assert "--channel-axis 0" in run("erosion a.npy b.npy", 1).err
    run("erosion a.npy b.npy --channel-axis 0")
    assert_array_equal(np.load("b.npy"), cm.erosion(planes, channel_axis=0))
    run("erosion a.npy c.npy --channel-axis none")
    assert_array_equal(np.load("c.npy"), [cm.erosion(plane) for plane in planes])


def test_residues_are_exact_in_tiff_and_scaled_in_png(run):
    expected = cm.white_tophat(PHOTO, 5, residue="vector")
    assert run("white-tophat photo.png a.tif --footprint 5 --residue vector").err == ""
    assert_array_equal(read("a.tif"), expected, strict=True)
    told = run("white-tophat photo.png a.png --footprint 5 --residue vector").err
    step = float(told.partition("(stored - 32768) * ")[2].partition(";")[0])
    assert_array_equal((read("a.png") - 32768.0) * step, expected)


def test_averages_are_rounded_for_png(run):
    assert "rounded" in run("occo photo.png a.png").err
    assert_array_equal(read("a.png"), np.rint(cm.occo(PHOTO)).astype(np.uint8), strict=True)


def test_labels_are_never_scaled(run):
    write("a.tif", np.arange(70_000, dtype=np.int32).reshape(200, -1))
    assert "need TIFF" in run("rank a.tif b.png", 1).err


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("missing.png b.png", 1, "missing.png: No such file"),
        ("empty.png b.png", 1, "empty.png: the file is empty"),
        ("cut.png b.png", 1, "cut.png: damaged or truncated PNG"),
        ("text.png b.png", 1, "text.png: not an image"),
        ("sizes.tif b.png", 1, "choose one, as in --page 0"),
        ("photo.png b.png --page 1", 1, "there is no page 1"),
        ("photo.png b.png --max-pixels 100", 1, "--max-pixels 2120"),
        ("photo.png b.png --volume", 1, "single picture"),
        ("photo.png b.png --channel-axis 3", 1, "--channel-axis 3 is no axis"),
        ("photo.png second.png", 1, "second.png: the file exists; replace it with --overwrite"),
        ("photo.png nowhere/b.png", 1, "nowhere: no such folder"),
        ("deep.png b.jpg", 1, "JPEG cannot hold 16 bits; write PNG"),
        ("photo.png b.doc", 2, "does not say which format"),
        ("photo.png b.png --format tif", 2, "--format is for an output folder"),
        (". b.png", 2, "the output must be one too"),
    ],
)
def test_a_failure_is_one_line_and_writes_nothing(run, line, status, message):
    Path("empty.png").touch()
    Path("text.png").write_text("text")
    Path("cut.png").write_bytes(Path("photo.png").read_bytes()[:999])
    write("deep.png", PHOTO * np.uint16(257))
    tifffile.imwrite("sizes.tif", PHOTO)
    tifffile.imwrite("sizes.tif", PHOTO[1:], append=True)
    before = {name: Path(name).read_bytes() for name in names(".")}
    (told,) = run(f"erosion {line}", status).err.splitlines()
    assert message in told
    assert {name: Path(name).read_bytes() for name in names(".")} == before


def test_overwrite_may_replace_the_input(run):
    run("erosion photo.png photo.png --overwrite")
    assert_array_equal(read("photo.png"), cm.erosion(PHOTO))


@pytest.fixture
def folder(run):
    Path("in/sub").mkdir(parents=True)
    for name in ("a.png", "b.jpg", "c.JPG", "写真 1.TIF", "sub/d.png"):
        Image.fromarray(PHOTO).save(f"in/{name}")
    Path("in/notes.txt").write_text("text")
    Path("in/.hidden.png").write_text("text")
    return Path("in")


def test_a_folder_gives_a_folder(run, folder):
    shutil.copy("photo.png", "in/bare")
    told = run("erosion in out").err
    assert names("out") == ["a.png", "b.jpg", "bare.png", "c.JPG", "写真 1.TIF"]
    assert_array_equal(read("out/写真 1.TIF"), cm.erosion(PHOTO))
    assert told.count("adds colours") == 1
    assert "notes.txt" in told
    assert "--recursive" in told


def test_format_and_subfolders(run, folder):
    for _ in range(2):  # The second run must not take the first one's output for input.
        assert run("erosion in in/out --recursive --format npy --overwrite -q").err == ""
    assert names("in/out") == ["a.npy", "b.npy", "c.npy", "sub/d.npy", "写真 1.npy"]


def test_a_bad_file_is_reported_and_the_rest_go_on(run, folder):
    Path("in/[bold]a0.png").write_text("text")
    lines = run("erosion in out -q", 1).err.splitlines()
    assert len(lines) == 2
    assert "[bold]a0.png: not an image" in lines[0]
    assert lines[1].endswith("1 of 5 files failed")
    assert len(names("out")) == 4


def test_two_inputs_never_share_an_output(run, folder):
    write("in/a.tif", SECOND)
    assert "too gives" in run("erosion in out --format png --overwrite", 1).err
    assert_array_equal(read("out/a.png"), cm.erosion(PHOTO))


def test_an_output_never_replaces_another_input(run, folder):
    write("in/a.tif", SECOND)
    assert "another of the inputs" in run("erosion in in --format tif --overwrite", 1).err
    assert_array_equal(read("in/a.tif"), cm.erosion(SECOND))


def test_a_folder_falls_back_to_tiff(run, folder):
    assert "written as TIFF" in run("gradient in out").err
    assert_array_equal(read("out/b.tif"), cm.gradient(read("in/b.jpg")))
    run("regional-maxima in masks")
    assert names("masks") == ["a.png", "b.tif", "c.tif", "写真 1.TIF"]


def test_second_images_may_come_from_a_folder(run):
    for name, images in {"in": (PHOTO, SECOND), "others": (SECOND, 255 - PHOTO)}.items():
        Path(name).mkdir()
        write(f"{name}/a.png", images[0])
        write(f"{name}/b.png", images[1])
    run("infimum in out --other others")
    assert_array_equal(read("out/b.png"), cm.infimum(SECOND, 255 - PHOTO))


def test_a_file_may_go_into_a_folder(run):
    run("erosion photo.png new/")
    assert names("new") == ["photo.png"]


def test_names_cannot_steer_the_terminal(run):
    told = run(["erosion", "a\n\x1b[2Jpage=1.png", "b.png"], 1).err
    assert r"a\n\x1b[2Jpage=1.png" in told


@posix
def test_a_terminal_gets_a_progress_bar_with_plain_names(run):
    import pty

    Path("in").mkdir()
    shutil.copy("photo.png", "in/[red]a.png")
    Path("in/[blue]0.png").touch()
    master, terminal = pty.openpty()
    process = subprocess.Popen(
        [sys.executable, "-m", "colormorph", "erosion", "in", "out"],
        stderr=terminal,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "100"},
    )
    os.close(terminal)
    shown = b""
    try:
        while chunk := os.read(master, 4096):
            shown += chunk
    except OSError:  # How Linux reports the end of a terminal's output.
        pass
    os.close(master)
    assert process.wait() == 1
    assert b"100%" in shown
    assert b"2/2 [red]a.png" in shown
    assert b"[blue]0.png: the file is empty" in shown


@posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_while_writing_harms_nothing(run, number):
    code = f"""if True:
        import os, signal, sys
        from colormorph._cli import main
        signal.signal(signal.SIGINT, signal.default_int_handler)
        os.fsync = lambda file: signal.raise_signal({int(number)})
        sys.exit(main())"""
    done = python(code, "erosion", "photo.png", "second.png", "--overwrite")
    assert done.returncode == 128 + number
    assert "Traceback" not in done.stderr
    assert names(".") == ["labels.png", "photo.png", "second.png", "seeds.png"]
    assert_array_equal(read("second.png"), SECOND)


@posix
def test_a_disk_that_fills_at_the_last_byte_harms_nothing(run):
    tifffile.imwrite("a.tif", PHOTO // 64, imagej=True)
    targets = [
        f"b.{kind}" for kind in ("png", "tif", "ome.tif", "jpg", "bmp", "webp", "gif", "npy")
    ]
    for target in targets:
        run(f"erosion a.tif {target}")
    before = {name: Path(name).read_bytes() for name in names(".")}
    code = """if True:
        import os, resource, sys
        from colormorph._cli import main
        sys.dont_write_bytecode = True
        most = resource.getrlimit(resource.RLIMIT_FSIZE)[1]
        for name in sys.argv[1:]:
            resource.setrlimit(resource.RLIMIT_FSIZE, (os.path.getsize(name) - 1, most))
            print(main(["erosion", "a.tif", name, "--overwrite"]))"""
    done = python(code, *targets)
    assert done.stdout.split() == ["1"] * len(targets)
    assert len(done.stderr.splitlines()) == len(targets)
    assert {name: Path(name).read_bytes() for name in names(".")} == before


def test_help_loads_no_codec():
    code = """if True:
        import sys
        from colormorph._cli import main
        main(["opening", "--help"])
        heavy = {"PIL", "tifffile", "imagecodecs", "rich", "scipy", "matplotlib", "dask", "zarr"}
        sys.exit(" ".join(heavy & set(sys.modules)) or 0)"""
    done = python(code)
    assert (done.returncode, done.stderr) == (0, "")
