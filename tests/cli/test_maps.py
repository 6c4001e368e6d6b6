"""GeoTIFF through the command line, as GDAL then sees it."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import colormorph as cm
from colormorph.io._access import _stored
from colormorph.io._zarr import _store
from tests.cli.tools import runner
from tests.dask.tools import local_cluster
from tests.io.tools import noise

rasterio = pytest.importorskip("rasterio")

PLACE = {"crs": "EPSG:2154", "transform": rasterio.Affine(10, 2, 650_000, 1, -10, 6_860_000)}
VALID = np.add.outer(np.arange(70), np.arange(90)) > 30
TILES = {"tiled": True, "blockxsize": 32, "blockysize": 32}
layouts = pytest.mark.parametrize("layout", [{}, TILES], ids=["in memory", "streamed"])


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(_stored, "TILE_PIXELS", 64 * 64)
    monkeypatch.setattr(_store, "CHUNK", 64)
    return runner(tmp_path, monkeypatch, capsys)


def create(bands, **options):
    count, height, width = bands.shape
    shape = {"count": count, "height": height, "width": width, "dtype": bands.dtype}
    file = rasterio.open("in.tif", "w", driver="GTiff", **shape, **PLACE, **options)
    file.write(bands)
    return file


def scene(layout):
    bands = np.where(VALID, noise(5, 70, 90, dtype="i2"), -999).astype("i2")
    with create(bands, nodata=-999, **layout) as file:
        file.descriptions = ["bleu", "vert", "rouge", "très proche <IR>", "R&D"]
        file.scales, file.offsets, file.units = [0.5] * 5, [-3, 0, 1, 2, 3], ["W/m²"] * 5
        file.update_tags(SENSOR="a & b")
        file.update_tags(2, WAVELENGTH="560", STATISTICS_MEAN="7")
        file.build_overviews([2, 4])
    return bands


@layouts
def test_a_scene_keeps_all_that_describes_it(run, layout):
    bands = scene(layout)
    assert run("opening in.tif out.tif").err == ""
    with rasterio.open("in.tif") as before, rasterio.open("out.tif") as after:
        for name in ("crs", "transform", "nodata", "descriptions", "scales", "offsets", "units"):
            assert getattr(after, name) == getattr(before, name), name
        assert after.colorinterp == before.colorinterp
        assert after.overviews(1) == [2, 4]
        assert after.tags()["SENSOR"] == "a & b"
        assert after.tags(2) == {"WAVELENGTH": "560"}
        expected = cm.opening(bands, channel_axis=0, input_space="bands", nodata=-999)
        assert_array_equal(after.read(), expected)
        assert_array_equal(after.read(out_shape=(5, 35, 45)), expected[:, ::2, ::2])


@layouts
@pytest.mark.parametrize("command", ["gradient", "regional-maxima", "flat-zones"])
def test_a_measure_keeps_its_place_and_gets_a_mask(run, layout, command):
    scene(layout)
    assert run(f"{command} in.tif out.tif").err == ""
    with rasterio.open("out.tif") as after:
        assert (after.crs, after.transform) == (PLACE["crs"], PLACE["transform"])
        assert (after.nodata, after.scales, after.offsets) == (None, (1,), (0,))
        assert_array_equal(after.read_masks(1) > 0, VALID)
        assert_array_equal(after.read_masks(1, out_shape=(35, 45)) > 0, VALID[::2, ::2])
    assert_array_equal(cm.io.read("out.tif", masked=True).mask, ~VALID)


def test_a_difference_keeps_the_scale_and_drops_the_offset(run):
    scene({})
    run("white-tophat in.tif out.tif --residue vector --order marginal")
    with rasterio.open("out.tif") as after:
        assert (after.scales, after.offsets) == ((0.5,) * 5, (0,) * 5)
        assert after.descriptions[0] == "bleu"


@layouts
def test_a_mask_is_believed_and_kept(run, layout):
    bands = noise(3, 70, 90)
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True), create(bands, **layout) as file:
        file.write_mask(VALID)
    run("dilation in.tif out.tif")
    with rasterio.open("out.tif") as after:
        assert_array_equal(after.read(), cm.dilation(bands, channel_axis=0, valid=VALID))
        assert_array_equal(after.dataset_mask() > 0, VALID)
    run("dilation in.tif all.tif --nodata none")
    with rasterio.open("all.tif") as after:
        assert_array_equal(after.read(), cm.dilation(bands, channel_axis=0))
        assert after.dataset_mask().all()


def test_on_a_cluster(run):
    scene(TILES)
    run("gradient in.tif here.tif")
    with local_cluster(processes=False) as cluster:
        run(f"gradient in.tif there.tif --scheduler {cluster.scheduler_address}")
    assert Path("there.tif").read_bytes() == Path("here.tif").read_bytes()


@layouts
@pytest.mark.parametrize("marked_by", ["nodata", "mask"])
def test_a_fill_closes_the_gaps_and_leaves_the_collar(run, layout, marked_by):
    bands = np.where(VALID, noise(3, 70, 90) | 1, 0).astype("u1")
    bands[1, 40:43, 50:53] = 0
    with create(bands, nodata=0 if marked_by == "nodata" else None, **layout) as file:
        if marked_by == "mask":
            file.write_mask(VALID)
    run("fill in.tif out.tif --max-distance 3 --per-channel")
    with rasterio.open("out.tif") as after:
        near = cm.dilation(VALID, np.hypot(*np.mgrid[-3:4, -3:4]) <= 3)
        assert_array_equal(after.read_masks() > 0, [near] * 3)
        assert_array_equal(after.read()[bands > 0], bands[bands > 0])
        assert after.read(2)[41, 51] > 0 if marked_by == "nodata" else after.nodata is None


def test_a_result_that_comes_to_hold_the_nodata_value_is_masked_instead(run):
    with create(np.where(VALID, noise(1, 70, 90), 0).astype("u1"), nodata=0):
        pass
    run("erosion in.tif out.tif --mode constant --cval 0")
    with rasterio.open("out.tif") as after:
        assert not after.read(1)[-1].any()
        assert_array_equal(after.read_masks(1) > 0, VALID)


def test_the_transparent_collar_of_a_map_stays_where_it_is(run, data):
    source = data / "files/geotiff/RGBA.uint16.tif"
    run(["dilation", source, "out.tif", "--footprint", 7])
    with rasterio.open(source) as before, rasterio.open("out.tif") as after:
        assert after.colorinterp == before.colorinterp
        assert_array_equal(after.dataset_mask() > 0, before.dataset_mask() > 0)


def test_classes_keep_their_palette_and_their_nodata(run):
    classes = np.where(VALID, noise(1, 70, 90) % 3 + 1, 0).astype("u1")
    with create(classes, nodata=0, photometric="palette") as file:
        file.write_colormap(1, {0: (9, 9, 9), 1: (200, 0, 0), 2: (0, 200, 0), 3: (9, 9, 200)})
    run("median in.tif raw.tif --raw")
    with rasterio.open("raw.tif") as after:
        assert (after.nodata, after.colormap(1)[2]) == (0, (0, 200, 0, 255))
        assert_array_equal(after.read(1), cm.median(classes[0], nodata=0))
    run("median in.tif colors.tif")
    with rasterio.open("colors.tif") as after:
        assert_array_equal(after.dataset_mask() > 0, VALID)


def test_a_sparse_file_has_nodata_in_the_tiles_that_it_leaves_out(run):
    bands = np.full((1, 70, 90), 7, "u1")
    bands[:, :32, :32] = 100
    with create(bands, nodata=7, sparse_ok=True, **TILES):
        pass
    run("erosion in.tif out.tif --footprint 1")
    assert_array_equal(cm.io.read("out.tif"), bands[0])


def test_one_warning_names_what_another_format_loses(run):
    with create(noise(3, 70, 90), nodata=0):
        Path("in.tif.aux.xml").write_text("<PAMDataset/>")
    lost, beside = run("erosion in.tif out.png").err.splitlines()
    assert lost.endswith("without the georeferencing and the no-data value; .tif keeps them")
    assert "in.tif.aux.xml" in beside


def test_python_reads_the_mask_and_writes_like_the_source(run):
    bands = scene({})
    image = cm.io.read("in.tif", masked=True)
    assert_array_equal(image.mask, np.moveaxis(bands, 0, -1) == -999)
    cm.io.write("opened.tif", cm.opening(image, channel_axis=-1), like="in.tif")
    cm.io.write("edges.tif", cm.gradient(image, channel_axis=-1), like="in.tif")
    cm.io.write("plain.tif", bands[0] > 99, like="in.tif")
    for name, nodata in (("opened.tif", -999), ("edges.tif", None), ("plain.tif", None)):
        with rasterio.open(name) as after:
            assert (after.crs, after.transform) == (PLACE["crs"], PLACE["transform"])
            assert after.nodata == nodata
            assert_array_equal(after.read_masks(1) > 0, VALID)
    with pytest.raises(ValueError, match="leave out `like`"):
        cm.io.write("cut.tif", image[1:], like="in.tif")


def test_a_cloud_optimised_file_keeps_its_overviews_and_its_mask(run, data):
    source = data / "files/geotiff/cogeo.tif"
    run(["erosion", source, "out.tif"])
    with rasterio.open(source) as before, rasterio.open("out.tif") as after:
        assert after.overviews(1) == before.overviews(1)
        assert after.mask_flag_enums == before.mask_flag_enums


def test_filled_gaps_are_valid(run):
    create(np.where(VALID, noise(2, 70, 90), 0).astype("u1"), nodata=0).close()
    run("fill in.tif out.tif")
    with rasterio.open("out.tif") as after:
        assert after.read_masks().all()
