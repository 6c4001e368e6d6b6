"""Slides, OME-TIFF, OME-Zarr, ImageJ and Zarr, as the readers of their users then see them."""

import json
from pathlib import Path

import numpy as np
import pytest
import tifffile
import zarr
from numpy.testing import assert_allclose, assert_array_equal

import colormorph as cm
from colormorph.io import _formats, read
from colormorph.io._access import _stored
from colormorph.io._model._picture import Request
from colormorph.io._zarr import _store
from tests.cli.tools import runner
from tests.dask.tools import local_cluster
from tests.io.tools import CHANNEL, SPACE, noise, ome_pixels, ome_zarr

STAINS = noise(2, 3, 60, 70, dtype="u2")  # C, Z, Y, X.
WINDOW = {"min": 0, "max": 4095, "start": 10, "end": 300}
OMERO = {
    "channels": [
        {"label": "DAPI", "color": "0000FF", "window": WINDOW},
        {"label": "α-tubulin", "color": "00FF80", "window": WINDOW},
    ]
}
GREEN = np.outer([0, 1, 0], np.arange(256)).astype("u1")
FIRE = np.stack([np.arange(256), np.arange(256) ** 2 // 256, 255 - np.arange(256)]).astype("u1")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(_stored, "TILE_PIXELS", 64 * 64)
    monkeypatch.setattr(_store, "CHUNK", 64)
    return runner(tmp_path, monkeypatch, capsys)


def stains(version="0.4"):
    sizes = {"scale": [1, 900, 110, 120], "shift": [0, 0, 5000, -700]}
    ome_zarr("in.ome.zarr", STAINS, [CHANNEL, *SPACE], version, 3, **sizes, omero=OMERO)


def as_ome_zarr_reads(path):
    reader = pytest.importorskip("ome_zarr.reader")
    return next(reader.Reader(pytest.importorskip("ome_zarr.io").parse_url(path))())


# The sieve needs the whole image, and so is done in memory.
@pytest.mark.parametrize("command", ["opening", "sieve --area 3", "gradient", "regional-maxima"])
def test_a_slide_keeps_its_scale_and_its_levels(run, command):
    openslide = pytest.importorskip("openslide")
    pixels = noise(130, 203, 3)
    with tifffile.TiffWriter("in.svs") as file:
        text = "Aperio Image Library v12\r\n203x130 (32x32) |AppMag = 40|MPP = 0,2527|Top = 1"
        options = {"description": text, "metadata": None, "compression": "zlib"}
        file.write(pixels, tile=(32, 32), **options)
        file.write(pixels[::8, ::8], **options)
        file.write(pixels[:128:4, :200:4], tile=(32, 32), **options)
    assert run(f"{command} in.svs out.tif").err == ""
    with openslide.OpenSlide("out.tif") as slide:
        assert slide.level_dimensions == ((203, 130), (50, 32))
        assert float(slide.properties["openslide.mpp-y"]) == pytest.approx(0.2527)
        if command == "opening":
            level = np.asarray(slide.read_region((0, 0), 1, (50, 32)))[..., :3]
            assert_array_equal(level, cm.opening(pixels)[:128:4, :200:4])


@pytest.mark.parametrize("command", ["erosion", "sieve --area 3"])
def test_ome_tiff_keeps_its_channels_position_and_pyramid(run, command):
    stack = np.moveaxis(STAINS, 0, 1)
    channels = {"Name": ["a<b", "é"], "Color": [65535, -16776961], "EmissionWavelength": [461, 610]}
    stated = {"axes": "ZCYX", "Name": "well 7", "Channel": channels}
    stated |= {f"PhysicalSize{axis}": 0.5 for axis in "XYZ"}
    stated["Plane"] = {"PositionX": [2.0] * 6, "PositionXUnit": ["mm"] * 6}
    with tifffile.TiffWriter("in.tif", ome=True) as file:
        file.write(stack, tile=(32, 32), subifds=1, metadata=stated)
        file.write(stack[..., ::2, ::2], tile=(32, 32), subfiletype=1)
    assert run(f"{command} in.tif out.tif").err == ""
    before, after = ome_pixels("in.tif"), ome_pixels("out.tif")
    assert after["Channel"] == before["Channel"]
    assert (after["PhysicalSizeZ"], after["Plane"][0]["PositionX"]) == (0.5, pytest.approx(2000))
    with tifffile.TiffFile("out.tif") as file:
        (series,) = file.series
        assert (series.name, series.axes) == ("well 7", "ZCYX")
        assert_array_equal(series.levels[1].asarray(), series.asarray()[..., ::2, ::2])


@pytest.mark.parametrize("version", ["0.4", "0.5"])
@pytest.mark.parametrize("command", ["erosion", "sieve --area 3"])
def test_ome_zarr_comes_back_whole(run, version, command):
    stains(version)
    assert run(f"{command} in.ome.zarr out.ome.zarr").err == ""
    before, after = as_ome_zarr_reads("in.ome.zarr"), as_ome_zarr_reads("out.ome.zarr")
    for key in (
        "axes",
        "coordinateTransformations",
        "channel_names",
        "colormap",
        "contrast_limits",
    ):
        assert after.metadata[key] == before.metadata[key], key
    assert_array_equal(after.data[2], after.data[0][..., ::4, ::4])
    models = pytest.importorskip(f"ome_zarr_models.v{version.replace('.', '')}")
    models.Image.from_zarr(zarr.open_group("out.ome.zarr", mode="r"))
    if command == "erosion":
        pages = [cm.erosion(STAINS[:, z], channel_axis=0, input_space="bands") for z in range(3)]
        assert_array_equal(after.data[0], np.stack(pages, axis=1))


def test_a_pyramid_is_written_on_a_cluster(run):
    stains()
    with local_cluster(processes=False) as cluster:
        for target in ("out.ome.zarr", "out.ome.tif"):
            run(f"erosion in.ome.zarr {target} --scheduler {cluster.scheduler_address}")
    after = as_ome_zarr_reads("out.ome.zarr")
    assert after.metadata["channel_names"] == ["DAPI", "α-tubulin"]
    level = tifffile.imread("out.ome.tif", level=2)
    assert_array_equal(level.swapaxes(0, 1), after.data[2])


def test_a_measure_of_ome_zarr_keeps_the_scale_alone(run):
    stains()
    run("gradient in.ome.zarr out.ome.zarr --volume")
    after = as_ome_zarr_reads("out.ome.zarr")
    assert [axis["name"] for axis in after.metadata["axes"]] == list("zyx")
    assert after.metadata["coordinateTransformations"][1][0]["scale"] == [900, 220, 240]
    assert "omero" not in zarr.open_group("out.ome.zarr").attrs


def test_calibration_crosses_formats(run):
    stains()
    assert run("erosion in.ome.zarr a.tif").err == ""
    assert run("erosion a.tif b.ome.zarr").err == ""
    pixels = ome_pixels("a.tif")
    assert (pixels["PhysicalSizeX"], pixels["PhysicalSizeXUnit"]) == (120, "nm")
    before, after = as_ome_zarr_reads("in.ome.zarr"), as_ome_zarr_reads("b.ome.zarr")
    for key in ("axes", "coordinateTransformations", "channel_names", "colormap"):
        assert after.metadata[key] == before.metadata[key], key
    (told,) = run("erosion in.ome.zarr plain.zarr").err.splitlines()
    assert "without the pixel size" in told
    assert told.endswith(".tif keeps them")
    assert isinstance(zarr.open("plain.zarr"), zarr.Array)


@pytest.mark.parametrize("middle", ["a.zarr", "a.ome.zarr", "a.ome.tif", "a.tif"])
@pytest.mark.parametrize("channels", [2, 4])
def test_alpha_is_still_alpha_after_another_format(run, middle, channels):
    cm.io.write("in.png", noise(9, 9, channels))
    run(f"erosion in.png {middle} --footprint 1")
    run(f"dilation {middle} out.png")
    assert_array_equal(read("out.png"), cm.dilation(read("in.png"), input_space="rgba"))


def test_only_an_image_without_other_members_is_replaced(run):
    stains()
    run("erosion in.ome.zarr in.ome.zarr --overwrite")
    assert "holds an input" in run("erosion in.ome.zarr/1 in.ome.zarr --overwrite", 1).err
    zarr.open_group("in.ome.zarr").create_group("labels")
    assert "not replaced" in run("erosion in.ome.zarr in.ome.zarr --overwrite", 1).err
    assert "the label images" in run("erosion in.ome.zarr out.ome.zarr").err


def imagej(unit=r"\u00B5m", **more):
    """`unit` is as the file spells it. It is put in afterwards, since tifffile may escape it."""
    blank = "?" * len(unit)
    stated = {"axes": "TCYX", "unit": blank, "finterval": 0.2, "tunit": "min", "xorigin": 8}
    stated |= {"LUTs": [GREEN, FIRE], "Ranges": (1, 99, 5, 200), "Info": "Größe", "mode": "color"}
    stated |= {"cf": 0, "c0": -40.0, "c1": 0.25, "vunit": "K", **more}
    tifffile.imwrite(
        "in.tif", STAINS.swapaxes(0, 1), imagej=True, resolution=(5, 2), metadata=stated
    )
    file = Path("in.tif")
    file.write_bytes(file.read_bytes().replace(f"unit={blank}".encode(), f"unit={unit}".encode()))


def imagej_metadata(path):
    with tifffile.TiffFile(path) as file:
        return file.imagej_metadata | {"resolution": file.pages.first.resolution}


@pytest.mark.parametrize("labels", [["x", "y"] * 3, list("abcdef")])
def test_imagej_keeps_its_calibration_tables_and_labels(run, labels):
    imagej(Labels=labels)
    assert run("median in.tif out.tif").err == ""
    after = imagej_metadata("out.tif")
    for key, value in imagej_metadata("in.tif").items():
        assert_array_equal(after[key], value, err_msg=key)


@pytest.mark.parametrize(
    ("stored", "meant"),
    [(r"\u00B5m", "µm"), (r"a\u005Cu0041", r"a\u0041"), (r"\uD835\uDF07m", "\U0001d707m")],
)
def test_imagej_texts_are_escaped_once(run, stored, meant):
    imagej(stored)
    assert _formats.load("in.tif", Request()).metadata.steps["X"].unit == meant
    run("median in.tif out.tif")
    assert f"unit={stored}" in tifffile.tiffcomment("out.tif").splitlines()


def test_imagej_shows_channels_one_by_one_unless_the_input_says_otherwise(run):
    imagej(hyperstack=False)  # So that no mode is stated.
    assert "mode" not in imagej_metadata("in.tif")
    run("median in.tif out.tif")
    assert imagej_metadata("out.tif")["mode"] == "grayscale"


def test_imagej_drops_what_is_not_true_of_a_result(run):
    imagej()
    run("gradient in.tif edges.tif")
    after = imagej_metadata("edges.tif")
    assert not {"LUTs", "Ranges", "cf", "min"} & set(after)
    assert (after["resolution"], after["finterval"]) == ((5, 2), 0.2)
    assert r"unit=\u00B5m" in tifffile.tiffcomment("edges.tif").splitlines()
    run("flat-zones in.tif labels.tif")  # ImageJ has no 32-bit integers.
    pixels = ome_pixels("labels.tif")
    assert (pixels["PhysicalSizeY"], pixels["TimeIncrementUnit"]) == (0.5, "min")


@pytest.mark.parametrize("dtype", ["u1", "u2"])
def test_the_table_of_a_single_imagej_channel_is_for_display(run, dtype):
    counts, table = noise(9, 11, dtype=dtype), FIRE.astype("u2") << 8
    tifffile.imwrite("in.tif", counts, imagej=True, colormap=table)
    run("erosion in.tif out.tif")
    with tifffile.TiffFile("out.tif") as file:
        assert_array_equal(file.asarray(), cm.erosion(counts))
        assert_array_equal(file.pages.first.colormap, table)
    assert "without the channel colours and the display tables" in run("erosion in.tif o.png").err


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("dtype", ["i2", "f4"])
def test_xarray_unpacks_a_result_as_it_did_the_input(run, version, dtype):
    xarray = pytest.importorskip("xarray")
    heat = noise(40, 50) / 4 + 250
    heat[:9, :20] = np.nan
    stated = {"units": "K", "history": "made up", "valid_min": 0}
    packing = {"dtype": dtype, "scale_factor": 0.25, "add_offset": 250.0, "_FillValue": -77}
    dataset = xarray.Dataset({"heat": (("lat", "lon"), heat, stated)})
    dataset.to_zarr("set", zarr_format=version, encoding={"heat": packing}, consolidated=False)
    assert run("erosion set/heat set/low.zarr").err == ""
    run("gradient set/heat set/edges.zarr")
    after = xarray.open_zarr("set", consolidated=False)
    assert after["low.zarr"].attrs == stated
    assert_allclose(after["low.zarr"], cm.erosion(heat, nodata=np.nan))
    assert after["edges.zarr"].attrs == {"units": "K", "history": "made up"}
    assert_allclose(after["edges.zarr"][10:], cm.gradient(heat, nodata=np.nan)[10:])


def test_zero_as_the_fill_value_is_data(run):
    image = noise(9, 9) % 2
    names = {"_ARRAY_DIMENSIONS": ["y", "x"]}
    zarr.create_array("in.zarr", data=image, zarr_format=2, fill_value=0, attributes=names)
    run("erosion in.zarr out.zarr")
    assert_array_equal(read("out.zarr"), cm.erosion(image))
    assert json.loads(Path("out.zarr/.zarray").read_text())["fill_value"] == 0


def test_channel_axis_overrides_the_file(run):
    stack = STAINS[0]
    stated = {"axes": "ZYX", "unit": "nm"}
    tifffile.imwrite("z.tif", stack, imagej=True, resolution=(2, 2), metadata=stated)
    run("erosion z.tif c.tif --channel-axis 0")
    with tifffile.TiffFile("c.tif") as file:
        assert (file.series[0].axes, file.imagej_metadata["unit"]) == ("CYX", "nm")
        assert_array_equal(file.asarray(), cm.erosion(stack, channel_axis=0))
    run("dilation c.tif each.tif --channel-axis none")
    assert_array_equal(read("each.tif"), cm.dilation(read("c.tif"), order=cm.orders.Marginal()))
    for axis in (0, -1):  # As the file stores them, and as they are read.
        run(f"dilation c.tif same.tif --channel-axis {axis} --overwrite")
        assert_array_equal(read("same.tif"), cm.dilation(read("c.tif")))


def test_bands_that_were_stored_as_pages_get_a_warning_that_names_the_option(run):
    cube = noise(30, 30, 9)
    tifffile.imwrite("in.tif", cube)
    assert "--channel-axis -1" in run("erosion in.tif pages.tif").err
    assert run("erosion in.tif out.tif --channel-axis -1").err == ""
    assert_array_equal(read("out.tif"), cm.erosion(cube, channel_axis=-1, input_space="bands"))


def test_a_streamed_result_that_comes_to_hold_the_fill_value_is_not_hidden(run):
    image = noise(70, 80)
    image[30:40, 30:40] = 0
    zarr.create_array("in.zarr", data=image, attributes={"_FillValue": 0})
    assert "mask of absent pixels" in run("erosion in.zarr out.zarr --mode constant").err
    assert not read("out.zarr", masked=True).mask.any()


def test_what_is_not_copied_is_named(run):
    pixels, caption = noise(8, 8, 3), b"\x1c\x02\x78\x00\x03cat"
    tifffile.imwrite("a.ome.tif", pixels, metadata={"CommentAnnotation": "day 3"})
    tifffile.imwrite("b.tif", pixels, extratags=[(33723, "B", len(caption), caption, True)])
    cm.io.write("plain.tif", pixels)
    run("erosion plain.tif plain.jpg")
    jpeg = Path("plain.jpg").read_bytes()
    block = b"Photoshop 3.0\08BIM\x04\x04\0\0" + len(caption).to_bytes(4) + caption
    Path("c.jpg").write_bytes(
        jpeg[:2] + b"\xff\xed" + (len(block) + 2).to_bytes(2) + block + jpeg[2:]
    )
    for name, words in ("a.ome.tif", "the annotations"), ("b.tif", "IPTC"), ("c.jpg", "IPTC"):
        assert words in run(f"erosion {name} out.tif --overwrite").err
    assert "not copied" not in run("erosion plain.jpg out.tif --overwrite").err


def test_profile_takes_the_last_axis_of_a_bare_array_for_its_bands(run):
    np.save("cube.npy", noise(9, 8, 20))
    run("profile cube.npy features.npy")
    assert_array_equal(np.load("features.npy"), cm.profile(np.load("cube.npy")))
