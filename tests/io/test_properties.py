"""Round trips of random descriptions, and mutated files: a result or a clear error, every time."""

import io
import json
import math
import warnings
from pathlib import Path

import pytest
import tifffile
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from PIL import Image

from colormorph.io import _formats, read
from colormorph.io._limits import _features
from colormorph.io._model import _absent, _units
from colormorph.io._model._metadata import Channel, Metadata, Step
from colormorph.io._model._picture import Picture, Request
from tests.io.tools import CHANNEL, SPACE, apng, gif, noise, ome_zarr, png_chunk

SIZES = st.floats(1e-2, 1e3)
WORDS = st.text("aZ µ<&\"'写", min_size=1, max_size=6).map("x{}x".format)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@st.composite
def pictures(draw):
    frames = draw(st.sampled_from(["", "Z", "T", "TZ"]))
    count = draw(st.integers(1, 5))
    size = draw(st.integers(4, 40)), draw(st.integers(4, 40))
    dtype = draw(st.sampled_from(["u1", "u2", "i2", "f4"]))
    pixels = noise(*[2] * len(frames), *size, *[count] * (count > 1), dtype=dtype)
    unit = draw(st.sampled_from(["µm", "nm", "mm"]))
    steps = {a: Step(draw(SIZES), "s" if a == "T" else unit) for a in frames + "YX"}
    calibration = draw(st.sampled_from([{}, {"scale": 0.5, "offset": -3.0, "unit": "K"}]))
    channels = tuple(Channel(draw(WORDS), **calibration) for _ in range(count))
    dialect = draw(st.sampled_from([None, "ome", "imagej"]))
    metadata = Metadata(
        steps=steps if draw(st.booleans()) and dialect != "imagej" else {},
        channels=channels if draw(st.booleans()) else (),
        levels=draw(st.sampled_from([(), ({"Y": size[0] // 2, "X": -(-size[1] // 2)},)])),
        nodata=draw(st.sampled_from([None, 0, 7])),
        rgb=count >= 3 and draw(st.booleans()),
        alpha=False,
        dialect=dialect,
    )
    return Picture(pixels, frames + "YX" + "C" * (count > 1), metadata)


@pytest.mark.parametrize("name", ["a.tif", "a.ome.tif", "a.zarr", "a.ome.zarr"])
@given(picture=pictures())
@settings(max_examples=15)
def test_each_part_of_a_description_comes_back_or_is_named_in_the_warning(name, picture):
    notes = _formats.save(name, _absent.with_valid(picture), overwrite=True)
    found = _formats.load(name, Request())
    assert_array_equal(found.pixels, picture.pixels, strict=True)
    assert found.axes == picture.axes
    assert len(notes) <= 1
    lost = "".join(notes).partition(";")[0]

    def in_si(metadata, axes):
        steps = [step for axis in axes if (step := metadata.physical_steps.get(axis))]
        return [step.size * _units.find(step.unit).size for step in steps]

    before, after = picture.metadata, found.metadata
    if before.steps and "pixel size" not in lost:
        assert after.physical_resolution[:2] == pytest.approx(before.physical_resolution[:2])
    if before.steps and "spacing" not in lost:
        assert in_si(after, "TZ") == pytest.approx(in_si(before, "TZ"))
    if before.channels and "names" not in lost:
        assert [c.name for c in found.channel_list] == [c.name for c in before.channels]
    if "calibration" not in lost:
        assert found.channel_list[-1].calibration == picture.channel_list[-1].calibration
    if "pyramid" not in lost:
        assert [(lv["Y"], lv["X"]) for lv in after.levels] == [
            (lv["Y"], lv["X"]) for lv in before.levels
        ]
    assert after.nodata == before.nodata
    assert bool(lost) == bool(
        set(_features.present(_absent.marked(picture, holds_mask=True, holds_value=True)))
        - _formats.kind_of(Path(name), picture).keeps
    )


def survives(path, **keywords):
    """Reading gives an array or one clear line, and what it gives can be written anywhere."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        try:
            picture = _formats.load(path, Request(max_pixels=10**5, **keywords))
        except ValueError as error:
            message = str(error)
        else:
            assume(picture.axes)
            picture = _absent.with_valid(picture)
            for name in ("out.tif", "out.ome.tif", *["out.ome.zarr"] * path.endswith("zarr")):
                _formats.save(name, picture, overwrite=True)
                assert read(name, raw=True).size == picture.pixels.size
            return
    assert message.startswith(path)
    assert "\n" not in message


def mutated(draw, data):
    data = bytearray(data)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 2))] = draw(st.binary(max_size=2))
    return bytes(data)


def png_chunks(data):
    at = 8
    while at < len(data):
        size = int.from_bytes(data[at : at + 4])
        yield data[at + 4 : at + 8], data[at + 8 : at + 8 + size]
        at += size + 12


def palette_png():
    exif, buffer = Image.Exif(), io.BytesIO()
    exif.update({274: 6, 271: "Maker", 34665: {36867: "2020"}})
    options = {"exif": exif.tobytes(), "dpi": (9000, 9000), "icc_profile": bytes(16) + b"RGB "}
    Image.fromarray(noise(5, 6, 3)).quantize(4).save(buffer, "PNG", transparency=1, **options)
    return buffer.getvalue()


PNGS = [palette_png(), apng([(noise(4, 5, 4), 0, 0, 0, 0), (noise(2, 2, 4), 1, 1, 2, 1)])]


@given(st.data(), st.sampled_from(PNGS), st.booleans())
@settings(max_examples=100)
def test_mutated_png_chunks(data, source, raw):
    chunks = list(png_chunks(source))
    index = data.draw(st.integers(0, len(chunks) - 1))
    name, body = chunks[index]
    chunks[index : index + 1] = [(name, mutated(data.draw, body))] * data.draw(st.integers(0, 2))
    Path("a.png").write_bytes(source[:8] + b"".join(png_chunk(*chunk) for chunk in chunks))
    survives("a.png", raw=raw)


@given(st.data(), st.booleans())
@settings(max_examples=100)
def test_mutated_gif_blocks(data, raw):
    frames = [(noise(2, 3) % 3, 0, 0, 2, 1), (noise(1, 2) % 3, 1, 1, 3, 1)]
    source = gif((2, 3), [(9, 9, 9), (200, 0, 0)], frames)
    changed = mutated(data.draw, source[6:13] + source[397:])
    Path("a.gif").write_bytes(source[:6] + changed[:7] + source[13:397] + changed[7:])
    survives("a.gif", raw=raw)


ODD_TEXTS = [
    "",
    "0",
    "-1",
    "nan",
    "inf",
    "1e400",
    "1e-400",
    "99999999999",
    "a",
    "é",
    "\\uD800",
    "<",
]
TEXTS = {
    "imagej": "ImageJ=1.54\nimages=|2|\nchannels=|2|\nunit=|um|\nspacing=|2|\nxorigin=|3|\ncf=|0|"
    "\nc0=|1|\nc1=|2|\nvunit=|K|\nmin=|0|\nmax=|9|\nfinterval=|1|\nmode=|color|\n",
    "ome": '<OME><Image Name="|a|"><Pixels DimensionOrder="|XYCZT|" Type="uint8" SizeX="|6|" '
    'SizeY="5" SizeC="|2|" SizeZ="1" SizeT="|1|" PhysicalSizeX="|1|" PhysicalSizeXUnit="|nm|" '
    'PhysicalSizeY="|1|"><Channel Name="|a|" Color="|255|" Fluor="|b|"/><Channel/>'
    '<TiffData IFD="|0|" PlaneCount="2"/><Plane PositionX="|1|" PositionXUnit="|mm|"/></Pixels>'
    "</Image></OME>",
    "slide": "Aperio Image Library\n6x5|||AppMag = |20|||MPP = |0.5|",
    "gdal": '<GDALMetadata><Item name="|a|" sample="|0|" role="|scale|">|2|</Item>'
    '<Item name="|b|" domain="|c|">|d|</Item></GDALMetadata>',
    "nodata": "|7|",
}


@given(st.data(), st.sampled_from(sorted(TEXTS)))
@settings(max_examples=100)
def test_mutated_tiff_texts(data, kind):
    parts = TEXTS[kind].replace("|||", "|\1").split("|")
    for _ in range(data.draw(st.integers(1, 2))):
        value = data.draw(st.sampled_from(ODD_TEXTS))
        parts[2 * data.draw(st.integers(0, len(parts) // 2 - 1)) + 1] = value
    text = "".join(parts).replace("\1", "|").encode()
    tags = [({"gdal": 42112, "nodata": 42113}.get(kind, 270), "s", 0, text, True)]
    options = {"metadata": None, "resolution": (2, 2), "extratags": tags}
    tifffile.imwrite("a.tif", noise(*[2] * (kind in ("imagej", "ome")), 5, 6), **options)
    survives("a.tif")


def places(node):
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key
        if isinstance(value, dict | list):
            yield from places(value)


@given(st.data(), st.sampled_from([None, 0, -1, math.nan, 1e300, "", "x", "..", [], [1], {}, True]))
@settings(max_examples=40)
def test_mutated_ome_zarr_attributes(data, value):
    channel = {"label": "a", "color": "FF0000", "window": {"start": 0, "end": 9}}
    stated = {"scale": [1, 2, 2], "shift": [0, 1, 1], "omero": {"channels": [channel] * 2}}
    if not Path("whole").exists():
        ome_zarr("a.zarr", noise(2, 4, 4), [CHANNEL, *SPACE[1:]], levels=2, **stated)
        Path("a.zarr/.zattrs").rename("whole")
    attributes = json.loads(Path("whole").read_text())
    node, key = data.draw(st.sampled_from(list(places(attributes))))
    node[key] = value
    Path("a.zarr/.zattrs").write_text(json.dumps(attributes))
    survives("a.zarr")
