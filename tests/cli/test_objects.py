"""From a file to a table: the label commands, units, channels, CSV and GeoJSON."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
import rasterio.features
import shapely.geometry
import tifffile
from hypothesis import given, settings
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import colormorph as cm
from colormorph._cli._geojson import geometries
from colormorph.io import read, write
from tests.cli.tools import LABELS, PHOTO, runner
from tests.labels.maps import maps_with_gaps, present

PALETTE = {k: (k * 40, 255 - k * 50, k * 7, 255) for k in range(5)}
CLASSES = (PHOTO[..., 0] // 64 + 1).astype(np.uint8)
NORTH_UP = rasterio.Affine(30, 0, 500_000, 0, -30, 4_000_000)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    return runner(tmp_path, monkeypatch, capsys)


def write_map(path, classes=CLASSES, crs="EPSG:32612", transform=NORTH_UP, **more):
    height, width = classes.shape
    with rasterio.open(
        path, "w", "GTiff", width, height, 1, crs, transform, classes.dtype, **more
    ) as file:
        file.write(classes, 1)
        file.write_colormap(1, PALETTE)


def write_micrograph(path, pixels, names=("DAPI", "=cmd", "GFP"), axes="CYX"):
    sizes = {"PhysicalSizeX": 0.5, "PhysicalSizeY": 0.5, "PhysicalSizeZ": 2.0}
    metadata = {"axes": axes, **sizes, "Channel": {"Name": list(names)}}
    tifffile.imwrite(path, pixels, ome=True, photometric="minisblack", metadata=metadata)


def features(path):
    collection = json.loads(Path(path).read_text(encoding="utf-8"))
    shapes = [shapely.geometry.shape(feature["geometry"]) for feature in collection["features"]]
    assert all(shape.is_valid for shape in shapes)
    return collection, shapes, pd.DataFrame(f["properties"] for f in collection["features"])


CASES = {
    "threshold photo.png --method triangle --color dark": lambda: cm.threshold(
        PHOTO, "triangle", color="dark"
    ),
    "threshold photo.png --method 90 --channel blue": lambda: PHOTO[..., 2] > 90,
    "unmix photo.png --stains navy/200,30,90": lambda: cm.color.unmix(
        PHOTO, ["navy", (200, 30, 90)]
    ),
    "label labels.png --background none --connectivity 4": lambda: cm.label(
        LABELS, background=None, connectivity=1
    ),
    "distance-transform labels.png --spacing 2,1": lambda: cm.distance_transform(
        LABELS, spacing=(2, 1)
    ),
    "expand-labels labels.png --distance -1": lambda: cm.expand_labels(LABELS, -1),
    "expand-labels labels.png --distance 1.5um --spacing 0.5um": lambda: cm.expand_labels(
        LABELS, 3
    ),
    "expand-labels labels.png --distance 3 --spacing 0.5um": lambda: cm.expand_labels(LABELS, 3),
    "split-labels labels.png --spacing 0.1um": lambda: cm.split_labels(LABELS),
    "area-opening photo.png --area 2.5um2 --spacing 500nm": lambda: cm.area_opening(PHOTO, 10),
    "filter-labels labels.png --area 1um2.. --spacing 0.5um --no-border": lambda: cm.filter_labels(
        LABELS, area=(4, None), border=False
    ),
    "filter-labels labels.png --image photo.png --channel 1 --intensity-mean ..170": lambda: (
        cm.filter_labels(LABELS, PHOTO[..., 1], intensity_mean=(None, 170))
    ),
}


@pytest.mark.parametrize("line", CASES)
def test_a_command_does_what_its_function_does(run, line):
    command, source, *options = line.split()
    assert run([command, source, "out.tif", *options]).err == ""
    expected = CASES[line]()
    assert_array_equal(read("out.tif"), expected * 255 if expected.dtype == bool else expected)


def test_the_table_is_that_of_measure(run):
    printed = run("measure labels.png - --image photo.png").out
    pd.testing.assert_frame_equal(
        pd.read_csv(io.StringIO(printed)), pd.DataFrame(cm.measure(LABELS, PHOTO))
    )
    run("threshold photo.png out.csv --columns area,intensity_max-1")
    expected = cm.measure(
        cm.label(cm.threshold(PHOTO)), PHOTO, columns=["label", "area", "intensity_max-1"]
    )
    pd.testing.assert_frame_equal(pd.read_csv("out.csv"), pd.DataFrame(expected))


def test_no_objects_give_the_columns_alone(run):
    write("empty.png", 0 * LABELS)
    run("measure empty.png out.csv")
    assert list(pd.read_csv("out.csv")) == list(cm.measure(LABELS))
    run("measure empty.png out.geojson")
    assert features("out.geojson")[1] == []


def test_a_mask_of_many_things_is_not_counted_as_one_in_silence(run):
    write("mask.png", LABELS > 0)
    assert "run label or split-labels first" in run("measure mask.png out.csv").err


def test_a_micrograph_is_measured_in_its_units_and_names_stay_text(run):
    write_micrograph("cells.ome.tif", PHOTO.transpose(2, 0, 1))
    run("threshold cells.ome.tif mask.tif --channel dapi")
    run("label mask.tif labels.tif")
    run("measure labels.tif out.csv --image cells.ome.tif --channel 1")
    table = pd.read_csv("out.csv")
    expected = cm.measure(cm.label(cm.threshold(PHOTO[..., 0])), PHOTO[..., 1], spacing=0.5)
    pd.testing.assert_frame_equal(table[list(expected)], pd.DataFrame(expected))
    assert set(zip(table["unit"], table["channel"], strict=True)) == {("micrometer", "'=cmd")}
    run("measure labels.tif out.geojson")
    _, shapes, properties = features("out.geojson")
    assert [shape.area / 4 for shape in shapes] == properties["area"].tolist()
    assert (
        "which are 0 (DAPI), 1 (=cmd), 2 (GFP)"
        in run("threshold cells.ome.tif x.tif --channel 3", 1).err
    )


def test_a_stack_is_measured_as_pages_or_as_a_volume(run):
    stack = np.stack([LABELS, LABELS[::-1], LABELS])
    write_micrograph("stack.ome.tif", stack, ["labels"], "ZYX")
    run("label stack.ome.tif pages.csv")
    assert set(pd.read_csv("pages.csv")["page"]) == {0, 1, 2}
    run("measure stack.ome.tif volume.csv --volume")
    assert_allclose(pd.read_csv("volume.csv")["area"], np.bincount(stack.ravel())[1:] * 0.5)
    assert "outlines need pictures" in run("measure stack.ome.tif out.geojson --volume", 1).err


def test_a_folder_goes_into_one_table_or_into_none(run):
    for folder in "found", "pictures":
        Path(folder).mkdir()
    for name in "=a", "b":
        write(f"found/{name}.tif", LABELS)
        write(f"pictures/{name}.png", PHOTO)
    run("measure found all.csv --image pictures")
    table = pd.read_csv("all.csv")
    assert table.groupby("file")["intensity_mean-2"].count().to_dict() == dict.fromkeys(
        ["'=a.tif", "b.tif"], LABELS.max()
    )
    run("measure found each --format geojson")
    assert len(features("each/b.geojson")[1]) == LABELS.max()
    Path("found/c.png").write_bytes(b"broken")
    assert "is not written" in run("measure found some.csv", 1).err
    assert not Path("some.csv").exists()


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("merge-small --area 0.9ha", cm.merge_small(CLASSES, 10)),
        ("majority --footprint 5", cm.majority(CLASSES, 5)),
    ],
)
def test_a_class_map_keeps_its_palette_and_its_place(run, line, expected):
    write_map("map.tif")
    assert run(f"{line} map.tif out.tif").err == ""
    with rasterio.open("out.tif") as file:
        assert_array_equal(file.read(), expected[None], strict=True)
        assert (file.crs, file.transform) == ("EPSG:32612", NORTH_UP)
        assert PALETTE.items() <= file.colormap(1).items()


def test_labels_in_a_png_are_its_indices(run):
    picture = Image.fromarray(LABELS)
    picture.putpalette(np.random.default_rng(0).integers(0, 256, 768, np.uint8).tobytes())
    picture.save("painted.png")
    run("expand-labels painted.png out.png --distance 2")
    with Image.open("out.png") as grown:
        assert_array_equal(grown, cm.expand_labels(LABELS, 2))
        assert grown.getpalette() == picture.getpalette()


@pytest.mark.parametrize(
    ("crs", "transform", "more"),
    [
        ("EPSG:32612", NORTH_UP, {}),
        ("EPSG:2227", rasterio.Affine(28.2, -10.3, 500_000, -10.3, -28.2, 4_000_000), {}),
        ("+proj=aea +lat_1=29 +lat_2=45 +ellps=GRS80 +units=m", NORTH_UP, {}),
        ("EPSG:32612", NORTH_UP, {"AREA_OR_POINT": "Point"}),
    ],
)
def test_outlines_lie_on_the_map(run, crs, transform, more):
    write_map("map.tif", crs=crs, transform=transform, nodata=4)
    with rasterio.open("map.tif", "r+") as file:
        file.update_tags(**more)
    run("merge-small map.tif out.geojson --area 1")
    collection, shapes, table = features("out.geojson")
    with rasterio.open("map.tif") as file:
        assert rasterio.CRS.from_user_input(collection["crs"]["properties"]["name"]) == file.crs
        drawn = rasterio.features.rasterize(
            zip(shapes, table["class"], strict=True), CLASSES.shape, 4, transform=file.transform
        )
    assert_array_equal(drawn, CLASSES)
    assert_allclose([shape.area for shape in shapes], table["area"])
    assert_allclose(
        [shape.centroid.coords[0] for shape in shapes], table[["x", "y"]], atol=1e-3, rtol=0
    )
    assert all(shape.exterior.is_ccw for shape in shapes)


@settings(max_examples=200)
@given(maps_with_gaps(ndims=[2]))
def test_every_outline_is_valid_and_holds_exactly_its_pixels(drawn):
    labels, valid = drawn
    seen = labels * present(labels, valid)
    y, x = np.indices(labels.shape) + 0.5
    for value, geometry in zip(
        np.unique(seen[seen > 0]), geometries(labels, valid, None), strict=True
    ):
        shape = shapely.geometry.shape(geometry)
        assert shape.is_valid
        assert shape.area == (seen == value).sum()
        assert_array_equal(shapely.contains_xy(shape, x, y), seen == value)


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        (
            "expand-labels labels.png out.tif --distance 7um",
            1,
            "does not state the size of its pixels",
        ),
        ("merge-small degrees.tif out.tif --area 2ha", 1, "does not state the size of its pixels"),
        ("merge-small map.tif out.tif --area 30m", 1, "must be an area"),
        ("expand-labels map.tif out.tif --distance 2ha", 1, "must be a length"),
        ("expand-labels map.tif out.tif --distance 2parsec", 2, "'parsec' is no unit"),
        ("filter-labels labels.png out.tif --area 30", 2, "LEAST..MOST"),
        ("measure labels.png out.csv --columns size", 1, "no column 'size'"),
        ("measure labels.png out.png", 2, "end the name in .csv or .geojson"),
        ("measure photo.png out.csv", 1, "run label on it first"),
        ("measure floats.tif out.csv", 1, "must hold integers"),
        ("measure labels.png out.csv --image floats.tif", 1, "has shape (4, 4)"),
        ("measure labels.png out.csv --spacing 1,2,3", 1, "each of the 2 axes"),
        ("label labels.png out.tif --image photo.png", 2, "goes with an output that is .csv"),
    ],
)
def test_bad_input_is_explained(run, line, status, message):
    write_map("map.tif")
    write_map("degrees.tif", crs="EPSG:4326", transform=rasterio.Affine(0.1, 0, 5, 0, -0.1, 50))
    write("floats.tif", np.ones((4, 4)))
    assert message in run(line, status).err
    assert not any(Path().glob("out.*"))


def test_nuclei_go_from_a_file_to_a_table(run, data):
    path = sorted((data / "nuclei/fluorescent").glob("*-labels.png"))[0]
    picture = str(path).replace("-labels", "")
    run(["threshold", picture, "mask.png"])
    run("split-labels mask.png found.tif")
    run(["measure", "found.tif", "out.geojson", "--image", picture])
    _, shapes, table = features("out.geojson")
    assert [shape.area for shape in shapes] == np.bincount(read("found.tif").ravel())[1:].tolist()
    assert table["intensity_sum"].sum() == read(picture)[read("mask.png") > 0].sum()
    scores = pd.read_csv(io.StringIO(run(["object-scores", path, "-", "--found", "found.tif"]).out))
    assert scores["f"].item() == pytest.approx(
        cm.metrics.object_scores(read(path), read("found.tif")).f
    )
