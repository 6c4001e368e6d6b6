"""Names that could cost a file, values that are typed in several senses, and signals."""

import os
import signal
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from PIL import Image

import colormorph as cm
from colormorph._cli import _batch, _footprints, _options, _values
from colormorph._cli._report import EXPECTED
from colormorph.io import read, write
from tests.cli.tools import PHOTO, SECOND, runner


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    return runner(tmp_path, monkeypatch, capsys)


def test_a_tiff_beside_the_input_is_not_replaced_in_its_stead(run):
    Image.fromarray(PHOTO).save("scan.bmp")
    Image.fromarray(PHOTO).save("scan.jpg")
    write("scan.tif", SECOND)
    for source in ("scan.bmp", "scan.jpg"):
        assert "scan.tif exists" in run(f"gradient {source} ./ --overwrite", 1).err
    assert_array_equal(read("scan.tif"), SECOND)
    run("gradient scan.bmp ./ --overwrite --format tif")
    assert_array_equal(read("scan.tif"), cm.gradient(PHOTO))


def test_every_input_gets_an_output_of_its_own_and_replacing_is_announced(run):
    os.mkdir("in")
    for name in ("x.bmp", "x.tif", "x.bmp.tif", "x.webp", "y.jpg"):
        Image.fromarray(PHOTO).save(f"in/{name}")
    assert "replaced" not in run("gradient in out").err
    expected = {"x.bmp-2.tif", "x.tif", "x.bmp.tif", "x.webp.tif", "y.tif"}
    assert set(os.listdir("out")) == expected
    assert "are replaced" in run("gradient in out --overwrite").err
    assert set(os.listdir("out")) == expected
    assert "inputs are replaced" in run("erosion in in --overwrite").err


def test_names_that_differ_in_case_alone_are_one_where_the_file_system_says_so(run, monkeypatch):
    os.mkdir("in")
    write("in/a.png", PHOTO)
    write("in/A.tif", SECOND)
    exists = os.path.exists
    with monkeypatch.context() as patch:
        patch.setattr(_batch.os.path, "exists", lambda p: ".COLORMORPH-" in str(p) or exists(p))
        assert "too gives" in run("erosion in out --format npy --overwrite", 1).err
    if not exists("PHOTO.PNG"):
        run("erosion in both --format npy")
        assert sorted(os.listdir("both")) == ["A.npy", "a.npy"]


@pytest.mark.skipif(not Path("/proc/self/fd").is_dir(), reason="lists the open files")
def test_a_streamed_input_is_closed_when_it_is_replaced(run, monkeypatch):
    import tifffile

    def replace_as_on_windows(source, target, replace=os.replace):
        open_files = [os.path.realpath(link) for link in Path("/proc/self/fd").iterdir()]
        assert not {str(source), str(target)} & set(open_files)
        replace(source, target)

    tifffile.imwrite("a.tif", PHOTO, tile=(16, 16))
    monkeypatch.setattr(os, "replace", replace_as_on_windows)
    run("erosion a.tif a.tif --overwrite")
    assert_array_equal(read("a.tif"), cm.erosion(PHOTO))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--footprint 3,9", "write rectangle:HEIGHT,WIDTH"),
        ("--footprint 1x9", "write rectangle:HEIGHT,WIDTH"),
        ("--footprint disk:2,5", "write disk:RADIUS"),
        ("--structure 1,2 --order marginal", "write one number as 1.2"),
        ("--order alpha-trimmed --alpha 0,45", "write one number as 0.45"),
        ("--order lexicographic --reference-hue 22,5", "decimal point"),
        ("--order distance --reference 808080", "write '#808080'"),
        ("--radii 9..2", "must rise, as in 2..9"),
        ("--radii 2-9", "as 1..9"),
        ("--radii 1,000", "no list"),
        ("--radii 1..999999999999", "must end at"),
        ("--footprint line:9999999,45", "between 1 and"),
    ],
)
def test_a_value_with_two_senses_gets_a_message(run, options, message):
    line = "granulometry photo.png -" if "radii" in options else "erosion photo.png out.png"
    assert message in run(f"{line} {options}", 2).err


def test_a_value_with_one_sense_is_read_rightly():
    for text in ("7,7", "7x7", "7 × 7"):
        assert_array_equal(_footprints.parse(text).build(), np.ones((7, 7)))
    assert _footprints.parse("1,1").shape == (1, 2)
    assert _values.structure("1,2/").shape == (1, 2)
    for text in ("008000", "FF0000", "00e500", "f80", "0x1e90ff"):
        assert _values.color(text) == "#" + text.lower().removeprefix("0x")
    assert [_values.color(text) for text in ("200", "4000", "red")] == [(200,), (4000,), "red"]


@pytest.mark.parametrize(
    "shape",
    ["square:30000", "disk:16000", "diamond:9999999", "ellipse:9e3,8e3", "rectangle:2,999998"],
)
def test_a_footprint_far_larger_than_the_image_takes_no_memory(run, shape):
    tracemalloc.start()
    try:
        run(f"erosion photo.png out.png --footprint {shape}")
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()
    footprint = np.ones((2, 200) if "rectangle" in shape else (200, 200))
    assert_array_equal(read("out.png"), cm.erosion(PHOTO, footprint))


OPTIONS = [
    *_options.SPECIAL.values(),
    *_options.READING,
    *_options.ABSENT,
    *_options.BORDER,
    *(option for option in _options.ORDER_FIELDS if option.name != "function"),
]
PIECES = [*"0123,,./;:-+ex# ", "..", "nan", "inf", "9" * 12, "9" * 400, "²", "\0", "none", "lab:"]
PIECES += [f"{shape.partition(':')[0]}:" for shape in _footprints.SHAPES.split(", ")]


@given(st.lists(st.sampled_from(PIECES), max_size=6).map("".join))
@settings(max_examples=300)
def test_any_text_gives_a_value_or_one_clear_line(text):
    messages = []
    for option in OPTIONS:
        try:
            option.convert(text)
        except EXPECTED as error:
            messages.append(str(error))
    assert all(message and "\n" not in message for message in messages)


@pytest.mark.parametrize(("command", "advised"), [("erosion", True), ("flat-zones", False)])
def test_tiles_are_advised_only_where_they_serve(run, monkeypatch, command, advised):
    def exhausted(*arguments, **keywords):
        raise MemoryError

    monkeypatch.setattr(cm._core, command.replace("-", "_"), exhausted)
    told = run(f"{command} photo.png out.tif", 1).err
    assert "not enough memory" in told
    assert ("tile by tile" in told) == advised


@pytest.mark.skipif(os.name != "posix", reason="POSIX signals")
@pytest.mark.parametrize(
    ("name", "source"), [("SIGINT", "photo.png"), ("SIGTERM", "a.zarr"), ("SIGHUP", "photo.png")]
)
def test_a_signal_during_a_zarr_write_leaves_no_litter_and_no_noise(run, name, source):
    write("a.zarr", PHOTO)
    before = sorted(os.listdir())
    code = f"""if True:
        import asyncio, itertools, os, signal, sys, zarr
        from colormorph._cli import main
        from colormorph.io._zarr import _store
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.signal(signal.SIGHUP, signal.SIG_DFL)
        store, count = zarr.storage.LocalStore.set, itertools.count()

        async def slowly(self, key, value):
            if key.startswith("c/"):
                if next(count) == 0:
                    os.kill(os.getpid(), signal.{name})
                await asyncio.sleep(0.1)
            await store(self, key, value)

        zarr.storage.LocalStore.set, _store.CHUNK = slowly, 16
        sys.exit(main())"""
    command = [sys.executable, "-c", code, "erosion", source, "out.ome.zarr"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 128 + getattr(signal, name)
    assert done.stderr == ("colormorph: interrupted\n" if name == "SIGINT" else "")
    assert sorted(os.listdir()) == before
