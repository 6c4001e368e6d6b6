"""Older versions and rarer parts of each format, raw samples, and damage."""

import io
import json
import logging
import struct
import tomllib
import warnings
import zlib
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
import tifffile
import zarr
from numpy.testing import assert_array_equal
from PIL import Image

from colormorph.io import _formats, read, write
from colormorph.io._access import _libraries
from colormorph.io._model._picture import Request
from tests.io.tools import CHANNEL, SPACE, apng, gif, noise, ome_zarr, png_chunk

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture(autouse=True)
def _in_a_folder_with_no_logging(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    logging.disable(logging.CRITICAL)
    yield
    logging.disable(logging.NOTSET)


def read_bytes(data, **keywords):
    with open("file", "wb") as file:
        file.write(data)
    return read("file", **keywords)


@pytest.mark.parametrize("version", ["0.1", "0.2", "0.3"])
def test_early_ome_zarr(tmp_path, version):
    image = noise(2, 3, 1, 40, 50)
    ome_zarr("a.zarr", image, list("tczyx") if version == "0.3" else None, version)
    header = tmp_path / "a.zarr/s0/.zarray"
    stated = json.loads(header.read_text())
    del stated["dimension_separator"]  # Zarr did not yet have this key.
    header.write_text(json.dumps(stated))
    assert_array_equal(read("a.zarr"), np.moveaxis(image, 1, -1))


def test_ome_zarr_axes_go_by_their_type():
    image = noise(2, 5, 6, 7)
    names = {"when": "time", "stain": "channel", "row": "space", "column": "space"}
    ome_zarr("a.zarr", image, [{"name": n, "type": t} for n, t in names.items()], "0.5")
    assert_array_equal(read("a.zarr"), np.moveaxis(image, 1, -1))
    assert_array_equal(read("a.zarr", page=1), np.moveaxis(image[1], 0, -1))


def test_a_root_of_bioformats2raw_with_several_images():
    root = zarr.open_group("a.zarr", zarr_format=2, attributes={"bioformats2raw.layout": 3})
    root.create_group("OME", attributes={"series": ["first", "second"]})
    for name, side in (("first", 5), ("second", 6)):
        ome_zarr(f"a.zarr/{name}", noise(2, side, side), [CHANNEL, *SPACE[1:]])
    with pytest.raises(ValueError, match=r"2 images.*series=0"):
        read("a.zarr")
    assert read("a.zarr", series=1).shape == (6, 6, 2)


@pytest.mark.parametrize("imagej", [False, True])
def test_a_stack_with_one_directory(tmp_path, imagej):
    stack = noise(5, 7, 9, dtype="u2")
    tifffile.imwrite("a.tif", stack, imagej=imagej, truncate=True, byteorder=">")
    assert_array_equal([read("a.tif", page=page) for page in range(5)], stack)
    with pytest.raises(ValueError, match="no page 5"):
        read("a.tif", page=5)
    with pytest.raises(ValueError, match="truncated"):
        read_bytes((tmp_path / "a.tif").read_bytes()[:-200])


@pytest.mark.parametrize("compression", [None, "zlib"])
@pytest.mark.parametrize("kind", [{"metadata": None}, {}, {"ome": True}, {"imagej": True}])
def test_a_cut_stack_is_refused_or_whole_whatever_the_logging(kind, compression):
    stack, buffer = noise(5, 6, 7), io.BytesIO()
    tifffile.imwrite(buffer, stack, compression=compression, **kind)
    whole, refused = buffer.getvalue(), 0
    for size in range(8, len(whole), 23):
        try:
            with warnings.catch_warnings(action="ignore"):
                found = read_bytes(whole[:size])
        except ValueError:
            refused += 1
        else:
            assert_array_equal(found, stack)
    assert refused > 10


def test_a_set_of_ome_files_that_lacks_one():
    planes = "".join(
        f'<TiffData FirstZ="{z}" PlaneCount="1"><UUID FileName="{z}.tif">urn:{z}</UUID></TiffData>'
        for z in (0, 1)
    )
    sizes = 'SizeX="7" SizeY="6" SizeZ="2" SizeC="1" SizeT="1" DimensionOrder="XYZCT" Type="uint8"'
    stack = noise(2, 6, 7)

    def save(z):
        text = f'<OME UUID="urn:{z}"><Image><Pixels {sizes}>{planes}</Pixels></Image></OME>'
        tifffile.imwrite(f"{z}.tif", stack[z], description=text, metadata=None)

    save(0)
    with pytest.raises(ValueError, match="1 of its 2 pages are missing"):
        read("0.tif")
    save(1)
    assert_array_equal(read("0.tif"), stack)


def test_pages_in_a_circle_are_refused():
    buffer = io.BytesIO()
    tifffile.imwrite(buffer, noise(120, 2, 5), metadata=None)
    data = bytearray(buffer.getvalue())
    with tifffile.TiffFile(io.BytesIO(data)) as file:
        struct.pack_into("<I", data, file.pages.next_page_offset, file.pages[110].offset)
    with pytest.raises(ValueError, match="circle"):
        read_bytes(data)


def with_chunk(name, body):
    data = imagecodecs.png_encode(noise(6, 7))
    return data[:33] + png_chunk(name, body) + data[33:]


def tiff_with(**options):
    buffer = io.BytesIO()
    tifffile.imwrite(buffer, noise(6, 7), metadata=None, **options)
    return buffer.getvalue()


BAD_METADATA = {
    "ICC profile": with_chunk(b"iCCP", b"name\0\0no zlib"),
    "resolution": with_chunk(b"pHYs", b"short"),
    "EXIF data": with_chunk(b"eXIf", b"II*\0\xff\xff\0\0"),
    "tEXt chunk": with_chunk(b"tEXt", b"a\0b").replace(b"a\0b", b"a\0c"),
    "OME metadata": tiff_with(description='<?xml version="1.0"?><OME><Image></OME>'),
    "description": tiff_with(description='{"shape": [6, 7}'),
    "ImageJ calibration": tiff_with(description="ImageJ=1.5\nunit=um\nspacing=wide\n"),
    "ImageJ metadata": tiff_with(description="ImageJ=1.5\nchannels=many\n"),
    "GDAL metadata": tiff_with(extratags=[(42112, "s", 0, "<GDALMetadata><Item>")]),
    "no-data value": tiff_with(extratags=[(42113, "s", 0, "nothing")]),
}


@pytest.mark.parametrize("what", BAD_METADATA)
def test_good_pixels_beside_bad_metadata_are_read_with_a_warning(what):
    with pytest.warns(UserWarning, match=f"file: its {what} cannot be read"):
        assert_array_equal(read_bytes(BAD_METADATA[what]), noise(6, 7))


@pytest.mark.parametrize("dtype", ["u1", "u2"])
def test_png_frames_are_disposed_of_and_blended(dtype):
    top = np.iinfo(dtype).max

    def patch(*color, side=2):
        return np.full((side, side, 4), np.rint(np.multiply(color, top)), dtype)

    frames = [
        (patch(0, 0, 1, 1, side=4), 0, 0, 0, 0),
        (patch(1, 0, 0, 0.2), 0, 0, 2, 1),  # Blended, and then taken back.
        (patch(0, 1, 0, 0.2), 2, 2, 1, 0),  # Put in place of the blue, and then cleared.
        (patch(1, 0, 0, 0.6), 1, 1, 0, 1),
    ]
    found = read_bytes(apng(frames, still=patch(1, 1, 1, 1, side=4))) / top
    blue = [0, 0, 1, 1]
    assert found[:, 0, 0].round(2).tolist() == [blue, [0.2, 0, 0.8, 1], blue, blue]
    assert found[:, 3, 3].round(2).tolist() == [blue, blue, [0, 1, 0, 0.2], [0, 0, 0, 0]]
    assert found[3, [1, 2], [1, 2]].round(2).tolist() == [[0.6, 0, 0.4, 1], [1, 0, 0, 0.6]]
    assert_array_equal(read("file", page=3) / top, found[3])


def test_gif_frames_are_disposed_of():
    colors = [(9, 9, 9), (200, 0, 0), (0, 200, 0), (1, 2, 3)]
    ground, dot = np.ones((2, 4), int), np.array([[2, 3]])
    frames = [(ground, 0, 0, 1, None), (dot, 0, 0, 3, 3), (dot, 0, 2, 2, 3), (dot, 1, 0, 1, 3)]
    found = read_bytes(gif((2, 4), colors, frames))
    names = {(200, 0, 0, 255): "r", (0, 200, 0, 255): "g"}
    seen = ["".join(names.get(tuple(p), ".") for p in f.reshape(-1, 4).tolist()) for f in found]
    assert seen == ["rrrrrrrr", "grrrrrrr", "rrgrrrrr", "rr..grrr"]
    assert not found[3, 0, 2:, 3].any()


def test_an_interlaced_gif():
    Image.fromarray(noise(40, 30)).save("a.gif", interlace=True)
    assert_array_equal(read("a.gif"), np.asarray(Image.open("a.gif").convert("RGB")))


def test_a_twelve_bit_jpeg_stands_upright():
    exif = Image.Exif()
    exif[274] = 8
    segment = exif.tobytes()
    data = imagecodecs.jpeg8_encode(noise(8, 16, dtype="u2") * 16, 100, bitspersample=12)
    stored = read_bytes(data, raw=True)
    assert 3000 < stored.max() < 4096
    marked = data[:2] + b"\xff\xe1" + (len(segment) + 2).to_bytes(2) + segment + data[2:]
    assert_array_equal(read_bytes(marked, raw=True), np.rot90(stored))


@pytest.mark.parametrize("source", ["png", "gif", "bmp", "tif"])
@pytest.mark.parametrize("target", ["png", "gif", "bmp", "tif"])
def test_raw_indices_get_their_palette_back(source, target):
    indices = noise(9, 11) % 3
    image = Image.fromarray(indices)
    image.putpalette([250, 0, 9, 0, 0, 0, 7, 99, 7])
    image.save(f"a.{source}", optimize=False)
    assert_array_equal(read(f"a.{source}", raw=True), indices, strict=True)
    write(f"b.{target}", indices[::-1], like=f"a.{source}")
    with Image.open(f"b.{target}") as after:
        assert_array_equal(after, indices[::-1])
        assert_array_equal(after.convert("RGB"), np.asarray(image.convert("RGB"))[::-1])


def test_raw_samples_of_public_pngs_equal_pillows(data):
    for name in ("basn3p01", "basn3p02", "basn3p04", "basn3p08", "tbbn3p08", "basn0g01"):
        with Image.open(data / f"files/png/{name}.png") as image:
            raw = read(image.filename, raw=True)
            assert_array_equal(raw, np.asarray(image) != 0 if image.mode == "1" else image)
            if image.mode == "P":
                write("b.png", raw, like=image.filename)
                assert_array_equal(read("b.png"), read(image.filename))


def test_raw_leaves_white_as_zero():
    tifffile.imwrite("a.tif", noise(5, 6), photometric="miniswhite")
    assert_array_equal(read("a.tif", raw=True), noise(5, 6))


@pytest.mark.parametrize("source", ["jpg", "png", "webp", "tif"])
@pytest.mark.parametrize("target", ["png", "webp", "tif"])
def test_exif_is_carried_over_without_the_orientation(source, target):
    exif = Image.Exif()
    exif.update({271: "Maker", 274: 6, 34665: {36867: "2020:01:02 03:04:05", 40962: 7}})
    exif[34853] = {1: "N", 2: (48.0, 51.0, 30.0)}
    Image.fromarray(noise(6, 7, 3)).save(f"a.{source}", exif=exif.tobytes())
    image = read(f"a.{source}")
    write(f"b.{target}", image, like=f"a.{source}")
    assert_array_equal(read(f"b.{target}"), image)
    with Image.open(f"b.{target}") as after:
        found = after.getexif()
        assert (found[271], found.get(274)) == ("Maker", None)
        assert found.get_ifd(34665) == {36867: "2020:01:02 03:04:05"}
        assert found.get_ifd(34853)[2] == (48, 51, 30)


@pytest.mark.parametrize("target", ["png", "webp", "tif"])
def test_xmp_is_carried_over_without_the_orientation(target):
    xmp = b'<x:xmpmeta><rdf:Description xmp:Rating="5" tiff:Orientation="6"/></x:xmpmeta>'
    Image.fromarray(noise(6, 7, 3)).save("a.webp", xmp=xmp)
    write(f"b.{target}", read("a.webp"), like="a.webp")
    write("c.webp", read(f"b.{target}"), like=f"b.{target}")
    with Image.open("c.webp") as after:
        assert (after.size, after.info["xmp"]) == ((6, 7), xmp.replace(b'"6"', b'"1"'))


def test_jpeg_keeps_xmp():
    xmp = b'<x:xmpmeta><rdf:Description xmp:Rating="5"/></x:xmpmeta>'
    Image.fromarray(noise(6, 7, 3)).save("a.webp", xmp=xmp)
    with pytest.warns(UserWarning, match="lossy"):
        write("b.jpg", read("a.webp"), like="a.webp")
    write("c.png", read("b.jpg"), like="b.jpg")
    assert xmp in Path("c.png").read_bytes()


@pytest.mark.parametrize(("tile", "lazily"), [(None, False), ((16, 16), False), ((16, 16), True)])
def test_a_short_strip_or_tile_is_refused_and_not_filled_in(tile, lazily):
    logging.disable(logging.NOTSET)  # A newer tifffile says so only in its log.
    tifffile.imwrite("a.tif", noise(32, 32), compression="zlib", tile=tile, rowsperstrip=16)
    with tifffile.TiffFile("a.tif") as file:
        offset = file.pages.first.dataoffsets[0]
    with open("a.tif", "r+b") as file:
        file.seek(offset)
        file.write(zlib.compress(bytes(101)))
    with pytest.raises(ValueError, match="damaged"):
        np.asarray(_formats.load("a.tif", Request(lazily=lazily)).pixels)


def test_bands_keep_their_remark_in_tiff_and_become_opacity_only_with_a_warning():
    options = {"description": "plate 4", "metadata": None, "extrasamples": ["unspecified"]}
    tifffile.imwrite("a.tif", noise(5, 6, 4), **options)
    write("b.tif", read("a.tif"), like="a.tif")
    assert tifffile.tiffcomment("b.tif") == "plate 4"
    with pytest.warns(UserWarning, match="for opacity"):
        write("b.png", read("a.tif"), like="a.tif")


def test_a_masked_array_keeps_its_mask():
    image = np.ma.masked_less(noise(9, 11, dtype="f4"), 99)
    for name in ("a.tif", "a.zarr", "a.ome.tif"):
        write(name, image)
        found = read(name, masked=True)
        assert_array_equal(found.mask, image.mask)
        assert_array_equal(found.compressed(), image.compressed())


@pytest.mark.parametrize(("library", "name"), [(tifffile, "a.tif"), (zarr, "a.zarr")])
def test_an_old_library_is_named(monkeypatch, library, name):
    write(name, noise(5, 6))
    monkeypatch.setattr(library, "__version__", "2.18.3")
    for attempt in (lambda: read(name), lambda: write(name, noise(5, 6))):
        with pytest.raises(ImportError, match=f"upgrade {library.__name__}"):
            attempt()


def test_the_oldest_libraries_are_those_that_the_package_asks_for():
    text = (Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8")
    project = tomllib.loads(text)["project"]
    stated = project["dependencies"] + project["optional-dependencies"]["dask"]
    for name, version in _libraries._OLDEST.items():
        assert f"{name}>={'.'.join(map(str, version))}" in stated


@pytest.mark.parametrize("microns", [0.2527, 0.0123456789, 7.1])
def test_a_tiff_states_its_pixel_size_to_nine_digits(microns):
    stated = {"axes": "YX", "PhysicalSizeX": microns, "PhysicalSizeY": microns}
    tifffile.imwrite("a.ome.tif", noise(5, 6), metadata=stated)
    write("b.tif", noise(5, 6), like="a.ome.tif")
    with tifffile.TiffFile("b.tif") as file:
        assert file.pages.first.resolution[0] == pytest.approx(1e4 / microns, rel=1e-9)
