"""Each command does what the library's function does."""

import csv
import inspect
import io
import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import colormorph as cm
from colormorph import orders
from colormorph._cli._table import COMMANDS
from colormorph.footprints import diamond, disk, line, pair, rectangle
from colormorph.io import read, write
from tests.cli.tools import PHOTO, SECOND, SEEDS, runner

GREY = PHOTO[..., 1]
WHITE = orders.Spherical("white")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    return runner(tmp_path, monkeypatch, capsys)


def ring(center, around, width=3):
    structure = np.full((width, width), around, float)
    structure[width // 2, width // 2] = center
    return structure


def by_blue(colors):
    return colors[:, 2]


def test_every_operator_has_a_command_and_every_keyword_an_option():
    functions = {n for n in cm.__all__ if inspect.isfunction(getattr(cm, n))}
    operators = functions - {"get_include", "get_cmake_dir"}
    assert len(operators) >= 39
    elsewhere = {"image", "gradient", "a", "b", "mask", "out", "progress", "return_scores"}
    elsewhere |= {"labels", "classes", "ranges"}  # The input, and an option for each measure.
    elsewhere.add("batch_axis")  # A file says which of its axes count pages.
    for name in operators:
        groups = COMMANDS[name.replace("_", "-")].groups().values()
        options = {option.name for group in groups for option in group}
        assert set(inspect.signature(getattr(cm, name)).parameters) - elsewhere <= options, name


@pytest.mark.parametrize("name", COMMANDS)
def test_the_example_in_the_help_runs(run, name):
    write("gradient.tif", cm.gradient(PHOTO))
    write("mask.png", SEEDS)
    write("found.png", cm.split_labels(read("labels.png")).astype(np.uint8))
    (example,) = re.findall(r"example:\n  colormorph (.*)", run(f"{name} --help").out)
    before = set(Path().glob("*.png"))
    told = run(example)
    assert told.err == ""
    if name == "demo":
        (sheet,) = set(Path().glob("*.png")) - before
        assert np.ptp(read(sheet)) == 255
        return
    target = Path(example.split()[2])
    if target.suffix == ".csv":
        header, *rows = csv.reader(target.read_text(encoding="utf-8").splitlines())
        assert {len(row) for row in rows} == {len(header)}
        values = [row[-1] for row in rows] if len(rows) > 1 else rows[0]
        assert len(set(map(float, values))) > 1
        return
    result = read(target)
    assert name == "compare" or result.shape[:2] == PHOTO.shape[:2]
    assert len(np.unique(result)) > 1
    assert not np.array_equal(result, PHOTO), "the example does nothing"


CASES = {
    "erosion": lambda: cm.erosion(PHOTO),
    "erosion --footprint 4 --workers 1": lambda: cm.erosion(PHOTO, 4),
    "erosion --input-space bgr": lambda: cm.erosion(PHOTO, input_space="bgr"),
    "dilation --footprint rectangle:2x5": lambda: cm.dilation(PHOTO, rectangle((2, 5))),
    "dilation --footprint line:7,30": lambda: cm.dilation(PHOTO, line(7, 30)),
    "dilation --footprint pair:1,-2": lambda: cm.dilation(PHOTO, pair((1, -2))),
    "dilation --footprint 1,1,0/0,1,0": lambda: cm.dilation(PHOTO, [[1, 1, 0], [0, 1, 0]]),
    "opening --footprint diamond:2": lambda: cm.opening(PHOTO, diamond(2)),
    "closing --footprint seeds.png": lambda: cm.closing(PHOTO, SEEDS),
    "erosion --order spherical --reference white --structure 1.2": lambda: cm.erosion(
        PHOTO, structure=ring(1, 1.2), order=WHITE
    ),
    "opening --order witte --structure 95 --footprint disk:2": lambda: cm.opening(
        PHOTO, disk(2), structure=ring(100, 95, 5), order=orders.Witte()
    ),
    "dilation --order marginal --space lab --structure -5": lambda: cm.dilation(
        PHOTO, structure=ring(0, -5), order=orders.Marginal("lab")
    ),
    "dilation --order marginal --structure=-9,0,-3": lambda: cm.dilation(
        PHOTO, structure=[[-9, 0, -3]], order=orders.Marginal()
    ),
    "supremum --other second.png": lambda: cm.supremum(PHOTO, SECOND),
    "infimum --other second.png": lambda: cm.infimum(PHOTO, SECOND),
    "gradient --kind external --space lab --metric l1": lambda: cm.gradient(
        PHOTO, kind="external", space="lab", metric="l1"
    ),
    "white-tophat --order lexicographic --space lsh --residue-space lab": lambda: cm.white_tophat(
        PHOTO, order=orders.Lexicographic("lsh"), space="lab"
    ),
    "black-tophat --residue vector": lambda: cm.black_tophat(PHOTO, residue="vector"),
    "edges": lambda: cm.boundaries(cm.gradient(PHOTO, structure=ring(1, 1.2), order=WHITE)),
    "edges --flat --low 0.1 --high 0.5": lambda: cm.boundaries(
        cm.gradient(PHOTO, order=WHITE), low=0.1, high=0.5
    ),
    "edges --reference red --structure 2": lambda: cm.boundaries(
        cm.gradient(PHOTO, structure=ring(1, 2), order=orders.Spherical("red"))
    ),
    "edges --order luminance": lambda: cm.boundaries(cm.gradient(PHOTO)),
    "median --footprint 5": lambda: cm.median(PHOTO, 5),
    "rank-filter --rank -2": lambda: cm.rank_filter(PHOTO, 3, -2),
    "vector-median --metric angle": lambda: cm.vector_median(PHOTO, metric="angle"),
    "vector-outlier": lambda: cm.vector_outlier(PHOTO),
    "alternating-sequential-filter --radius 2 --shape disk --first closing": lambda: (
        cm.alternating_sequential_filter(PHOTO, 2, shape="disk", first="closing")
    ),
    "occo": lambda: cm.occo(PHOTO),
    "center --iterations stable": lambda: cm.center(PHOTO, iterations=None),
    "toggle-contrast --primitives opening-closing --iterations 2": lambda: cm.toggle_contrast(
        PHOTO, primitives="opening-closing", iterations=2
    ),
    "opening-by-reconstruction --footprint 7": lambda: cm.opening_by_reconstruction(PHOTO, 7),
    "closing-by-reconstruction --connectivity 4": lambda: cm.closing_by_reconstruction(
        PHOTO, connectivity=4
    ),
    "reconstruction --marker second.png --method erosion": lambda: cm.reconstruction(
        SECOND, PHOTO, method="erosion"
    ),
    "geodesic-dilation --marker second.png --steps 2": lambda: cm.geodesic_dilation(
        SECOND, PHOTO, 2
    ),
    "geodesic-erosion --marker second.png": lambda: cm.geodesic_erosion(SECOND, PHOTO),
    "leveling --marker second.png": lambda: cm.leveling(SECOND, PHOTO),
    "swamping --seeds seeds.png": lambda: cm.swamping(PHOTO, SEEDS),
    "regional-maxima": lambda: cm.regional_maxima(PHOTO),
    "regional-minima --order marginal": lambda: cm.regional_minima(PHOTO, order=orders.Marginal()),
    "area-opening --area 20 --algorithm pixel-queue": lambda: cm.area_opening(PHOTO, 20),
    "area-closing --area 20": lambda: cm.area_closing(PHOTO, 20),
    "attribute-opening --attribute diameter --threshold 6": lambda: cm.attribute_opening(
        PHOTO, "diameter", 6
    ),
    "attribute-closing --attribute inertia --threshold 30.5": lambda: cm.attribute_closing(
        PHOTO, "inertia", 30.5
    ),
    "sieve --area 9 --extrema minima --normalize area --metric l1 --space lab": lambda: cm.sieve(
        PHOTO, 9, extrema="minima", normalize="area", metric="l1", space="lab"
    ),
    "sieve --area 9 --method ccs --merge-metric angle --merge-color mean": lambda: cm.sieve(
        PHOTO, 9, method="ccs", merge_metric="angle", merge_color="mean"
    ),
    "sieve --area 9 --method aco --order lexicographic --space lsh": lambda: cm.sieve(
        PHOTO, 9, method="aco", order=orders.Lexicographic("lsh")
    ),
    "segment --regions 12": lambda: cm.scale_space(PHOTO).image(regions=12),
    "segment --area 30 --method vams": lambda: cm.sieve(PHOTO, 30, method="vams"),
    "segment --regions 12 --labels": lambda: cm.scale_space(PHOTO).labels(regions=12),
    "scale-space": lambda: cm.scale_space(PHOTO).boundary_strength(),
    "sieve-extrema --method vams": lambda: cm.sieve_extrema(PHOTO, method="vams"),
    "sieve-extrema --scores": lambda: cm.sieve_extrema(PHOTO, return_scores=True)[1],
    "flat-zones --connectivity 1": lambda: cm.flat_zones(PHOTO, connectivity=1),
    "rank --order witte": lambda: cm.rank(PHOTO, order=orders.Witte()).ranks,
    "priority-map --footprint 5": lambda: cm.priority_map(PHOTO, 5),
}


@pytest.mark.parametrize("arguments", CASES)
def test_a_command_equals_its_function(run, arguments):
    name, _, options = arguments.partition(" ")
    run(f"{name} photo.png out.npy {options}")
    assert_array_equal(np.load("out.npy"), CASES[arguments](), strict=True)


ORDERS = {
    "luminance": orders.Luminance(),
    "lexicographic --priority 2,0,1": orders.Lexicographic(priority=(2, 0, 1)),
    "Lexicographic --space lsh --priority HSL --reference-hue 200": orders.Lexicographic(
        "lsh", "HSL", 200
    ),
    "distance --reference '#3050a0' --space lab --metric l1": orders.Distance(
        "#3050a0", "lab", "l1"
    ),
    "distance --reference 200,30,30 --covariance 9,1,0/1,2,0/0,0,1": orders.Distance(
        (200, 30, 30), covariance=[[9, 1, 0], [1, 2, 0], [0, 0, 1]]
    ),
    "distance --reference lsh:255,128,none --space lsh --weights 1,1,0": orders.Distance(
        cm.color.LSH(255, 128, None), "lsh", weights=(1, 1, 0)
    ),
    "'distance reference=blue space=lab'": orders.Distance("blue", "lab"),
    "alpha-modulus --alpha 40,20": orders.AlphaModulus((40, 20)),
    "quantized --alpha 30 --importance histogram": orders.Quantized(30, "histogram"),
    "marker --order-marker grey.png": orders.Marker(GREY[::-1]),
    "witte": orders.Witte(),
    "spherical --reference lab:50,-20,30": orders.Spherical(cm.color.Lab(50, -20, 30)),
    "bit-mixing": orders.BitMixing(),
    "principal-components": orders.PrincipalComponents(),
    "supervised --foreground red --foreground 0,0,90 --background white": orders.Supervised(
        ["red", (0, 0, 90)], ["white"]
    ),
    f"key --function {__name__}:by_blue": orders.Key(by_blue),
    "marginal": orders.Marginal(),
    "fuzzy --alpha 0.4 --exponent 2 --owa 0.5,0.3,0.2 --aggregate median --eliminate": orders.Fuzzy(
        0.4, 2, (0.5, 0.3, 0.2), "median", True
    ),
    "alpha-trimmed --alpha 0.5": orders.AlphaTrimmed(0.5),
    "alpha-lexicographic --alpha 20": orders.AlphaLexicographic(20),
}


def test_every_order_is_tried():
    tried = {type(order).__name__ for order in ORDERS.values()}
    assert tried == set(orders.__all__) - {"Order"}


@pytest.mark.parametrize("arguments", ORDERS)
def test_an_order_equals_its_class(run, arguments):
    write("grey.png", GREY[::-1])
    run(f"erosion photo.png out.png --order {arguments}")
    assert_array_equal(read("out.png"), cm.erosion(PHOTO, order=ORDERS[arguments]))


def test_edges_of_a_grey_picture_lie_on_its_step(run):
    step = np.full((12, 12), 60, np.uint8)
    step[:, 6:] = 200
    write("grey.png", step)
    run("edges grey.png out.png")
    assert np.flatnonzero(read("out.png").any(axis=0)).tolist() in ([5], [6])


def test_outlines_lie_between_regions_and_leave_the_rest(run):
    run("segment photo.png out.png --regions 5 --outlines --outline-color magenta")
    space = cm.scale_space(PHOTO)
    labels = space.labels(regions=5)
    drawn = (read("out.png") == (255, 0, 255)).all(axis=-1)
    padded = np.pad(labels, (0, 1), "edge")
    assert_array_equal(drawn, (labels != padded[1:, :-1]) | (labels != padded[:-1, 1:]))
    assert_array_equal(read("out.png")[~drawn], PHOTO[~drawn])


def test_labels_go_to_png_as_they_are(run):
    assert run("segment photo.png out.png --regions 300 --labels").err == ""
    assert_array_equal(read("out.png"), cm.scale_space(PHOTO).labels(regions=300))


def test_tables(run):
    def table(arguments):
        return list(csv.reader(io.StringIO(run(arguments).out)))

    header, *rows = table("covariance photo.png - --lags 1..5:2 --angles 0,90")
    assert header == ["channel", "angle", "lag", "value"]
    assert rows[10] == ["1", "90", "3", str(cm.covariance(PHOTO, (1, 3, 5), (0, 90))[1, 1, 1])]
    _, *rows = table("covariance photo.png -")
    assert rows[-2] == ["2", "135", "47", str(cm.covariance(PHOTO)[2, 3, 23])]
    _, *rows = table("decision-shares photo.png - --order lexicographic")
    shares = cm.decision_shares(PHOTO, order=orders.Lexicographic())
    assert {name: float(share) for name, share in rows} == shares

    write("two.tif", np.stack([PHOTO, SECOND // 2]))
    run("granulometry two.tif out.csv --radii 1,3")
    header, *rows = csv.reader(Path("out.csv").read_text().splitlines())
    assert header == ["page", "channel", "radius", "value"]
    assert rows[-1] == ["1", "2", "3", str(cm.granulometry(SECOND // 2, (1, 3))[2, 1])]


def holds(sheet, picture):
    """Whether a sheet shows `picture`, enlarged by a whole factor."""
    zoom = 640 // max(picture.shape[:2])
    large = picture.repeat(zoom, axis=0).repeat(zoom, axis=1)
    height, width = large.shape[:2]
    corners = np.argwhere((sheet[:-height, :-width] == large[0, 0]).all(axis=-1))
    return any(np.array_equal(sheet[y : y + height, x : x + width], large) for y, x in corners)


def test_compare_shows_each_order(run):
    run(
        "compare photo.png sheet.png --operator closing --footprint 5 --crop 3,2,40,30 "
        "--order marginal --order distance --reference blue"
    )
    sheet, part = read("sheet.png"), PHOTO[2:32, 3:43]
    assert holds(sheet, part)
    assert holds(sheet, cm.closing(part, 5, order=orders.Marginal()))
    assert holds(sheet, cm.closing(part, 5, order=orders.Distance("blue")))
    assert not holds(sheet, cm.closing(part, 5))


@pytest.mark.parametrize(
    "arguments",
    [
        "gradient",
        "area-opening --area 9",
        "sieve --area 9 --method aoc",
        "swamping --seeds seeds.png",
    ],
)
def test_compare_takes_other_operators(run, arguments):
    run(f"compare photo.png sheet.png --operator {arguments}")
    assert holds(read("sheet.png"), PHOTO)


@pytest.mark.parametrize(
    ("shape", "dtype"),
    [((1, 1), "u1"), ((9, 30), "i2"), ((9, 30, 2), "u2"), ((9, 30, 4), "f4"), ((9, 30, 7), "u2")],
)
def test_sheets_take_any_picture(run, rng, shape, dtype):
    write("a.tif", rng.integers(0, 4000, shape).astype(dtype))
    run("demo a.tif -o demo.png --crop 0,0,30,1")
    run("compare a.tif compare.png --crop 0,0,30,1")
    for name in ("demo.png", "compare.png"):
        assert (read(name).dtype, read(name).shape[2]) == (np.uint8, 3)


def test_demo_reports_the_true_share_and_never_overwrites(run):
    told = run("demo photo.png --radius 2").out
    marginal = cm.opening(PHOTO, disk(2), order=orders.Marginal())
    assert f"{cm.metrics.false_color_fraction(PHOTO, marginal):.1%} false colours" in told
    assert holds(read("colormorph-demo.png"), marginal)
    told = run("demo").out
    assert "Wrote colormorph-demo-2.png" in told
    assert float(re.search(r"([\d.]+)% false", told)[1]) > 10
    assert told.count("no false colours") == 2


def test_version_and_overview(run):
    assert run("--version").out == f"colormorph {cm.__version__}\n"
    assert all(f"\n  {name} " in run("--help").out for name in COMMANDS)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("openning", 2, "did you mean opening?"),
        ("opening --footprnt 3", 2, "unrecognized arguments"),
        ("opening --footprint disc:3", 2, "the shapes are square:WIDTH"),
        ("opening --footprint disk", 2, "write disk:RADIUS"),
        ("opening --footprint disk:x", 2, "not a number"),
        ("opening --footprint disk:-1", 2, "--footprint: "),
        ("opening --footprint 0", 2, "at least 1"),
        ("opening --footprint 1,1/1", 2, "differ in length"),
        ("opening --footprint ball:1", 2, "needs --volume"),
        ("opening --order brightness", 2, "choose from"),
        ("opening --order distance", 2, "needs --reference"),
        ("opening --order distance --reference reddish", 2, "reddish"),
        ("opening --reference red", 2, "goes with --order distance or spherical"),
        ("opening --order witte --space lab", 2, "--space goes with"),
        ("opening --order 'witte alpha=3'", 2, "has no 'alpha'"),
        ("opening --order key --function nowhere:f", 2, "nowhere"),
        ("opening --structure 1.2", 1, "structure"),
        ("opening --structure 1 --footprint 100000", 1, "too large"),
        ("area-opening", 2, "required: --area"),
        ("area-opening --area 9 --order fuzzy", 1, "Fuzzy"),
        ("sieve --area 9 --method best", 2, "not one of vamocs"),
        ("segment", 2, "--regions N or --area N"),
        ("segment --area 3 --labels --outlines", 2, "not both"),
        ("leveling --marker missing.png", 1, "missing.png: No such file"),
        ("leveling --marker small.png", 1, "small.png has shape (2, 53, 3)"),
        ("leveling --marker seeds.png", 1, "seeds.png has shape (40, 53), but the input"),
        ("area-opening --area 0", 2, "--area: must be at least 1"),
        (
            "sieve --area 9 --method aoc --merge-color mean",
            1,
            "by --order; leave out --merge-color",
        ),
        ("sieve --area 9 --order witte", 1, "--method vamocs needs no order, unlike"),
        ("median --order fuzzy", 1, "such as --order luminance"),
        ("edges --low 0.5 --high 0.1", 1, "--low 0.5 and --high 0.1"),
        ("opening --order lexicographic --reference-hue inf", 2, "--reference-hue must be"),
        ("opening --order distance --reference red --metric l1 --weights 1,1,1", 2, "--metric l2"),
        ("boundaries", 1, "the result of colormorph gradient"),
        ("compare --operator demo", 2, "cannot be compared"),
        ("compare --crop 99,99,5,5", 1, "53 x 40 picture"),
        ("compare --order marginal --alpha 3", 2, "--alpha goes with"),
        ("covariance", 2, "end the name in .csv"),
    ],
)
def test_a_mistake_is_one_line_that_names_the_cure(run, arguments, status, message):
    write("small.png", PHOTO[:2])
    name, _, options = arguments.partition(" ")
    (told,) = run(f"{name} photo.png out.png {options}", status).err.splitlines()
    assert message in told
    assert not re.search(r"\w=|\(\)|`|[a-z]_[a-z]", told), "Python's spelling"
    assert not Path("out.png").exists()


def test_a_file_keeps_a_name_that_looks_like_a_keyword(run):
    Path("max_pixels").mkdir()
    for name in ("input_space.png", "max_pixels/page=1.png"):
        write(name, PHOTO[:2])
        assert f"--marker {name} has" in run(f"leveling photo.png out.png --marker {name}", 1).err


def test_lack_of_memory_points_to_files_not_to_dask_arrays(run, monkeypatch):
    def fail(*arguments):
        raise MemoryError("pass it as a Dask array")

    monkeypatch.setattr(cm._core, "erosion", fail)
    assert "a Zarr array or a tiled TIFF" in run("erosion photo.png out.png", 1).err
