"""The command line filters Zarr arrays and tiled TIFF tile by tile."""

import errno
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
import tifffile
import zarr

import colormorph as cm
from colormorph.io._access import _stored
from colormorph.io._zarr import _store
from tests.cli.tools import PHOTO, SECOND, SEEDS, runner
from tests.dask.tools import local_cluster

STACK = np.stack([PHOTO, SECOND, PHOTO // 2])


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Tiles are small here, so that every picture has several."""
    monkeypatch.setattr(_stored, "TILE_PIXELS", 32 * 32)
    monkeypatch.setattr(_store, "CHUNK", 32)
    yield runner(tmp_path, monkeypatch, capsys)
    assert not list(tmp_path.rglob(".colormorph-*"))


@pytest.fixture
def tiles(monkeypatch):
    """The height and width of each array that the core has eroded."""
    seen, erosion = [], cm._core.erosion
    monkeypatch.setattr(cm._core, "erosion", lambda *a: seen.append(a[1].shape[1:3]) or erosion(*a))
    return seen


def in_tiles(seen):
    return len(seen) > 2 and max(h * w for h, w in seen) < PHOTO[..., 0].size


def store(name, array, chunks=None, **options):
    chunks = chunks or tuple(min(n, 16) for n in array.shape)
    zarr.create_array(name, shape=array.shape, dtype=array.dtype, chunks=chunks, **options)[:] = (
        array
    )


def stored(name):
    return zarr.open_array(name, mode="r")[:]


@pytest.mark.parametrize("version", [2, 3])
def test_zarr_keeps_its_chunks_attributes_and_version(run, tiles, version):
    store("in.zarr", PHOTO, (16, 10, 1), attributes={"stain": "DAB"}, zarr_format=version)
    run("erosion in.zarr out.zarr --footprint disk:2")
    assert in_tiles(tiles)
    out = zarr.open_array("out.zarr")
    assert np.array_equal(out[:], cm.erosion(PHOTO, cm.footprints.disk(2)))
    assert (out.chunks, dict(out.attrs)) == ((16, 10, 3), {"stain": "DAB"})
    assert out.metadata.zarr_format == version


def test_ome_zarr_names_its_axes(run):
    group = zarr.open_group("ome.zarr", mode="w")
    axes = [{"name": name} for name in "tczyx"]
    group.attrs["ome"] = {"multiscales": [{"axes": axes, "datasets": [{"path": "0"}]}]}
    store("ome.zarr/0", np.moveaxis(STACK, -1, 0)[None], (1, 1, 2, 32, 32))
    run("erosion ome.zarr pages.zarr")
    assert np.array_equal(
        stored("pages.zarr")[0], np.moveaxis([cm.erosion(page) for page in STACK], -1, 0)
    )
    run("gradient ome.zarr volume.zarr --volume")
    assert np.array_equal(stored("volume.zarr")[0], cm.gradient(STACK))
    assert zarr.open_array("volume.zarr").metadata.dimension_names == tuple("tzyx")


def test_a_bare_array_takes_channel_axis_and_page(run):
    store("first.zarr", np.moveaxis(PHOTO, -1, 0))
    assert "--channel-axis 0" in run("erosion first.zarr out.zarr", 1).err
    run("erosion first.zarr out.zarr --channel-axis 0")
    assert np.array_equal(stored("out.zarr"), np.moveaxis(cm.erosion(PHOTO), -1, 0))
    store("stack.zarr", STACK, (1, 16, 16, 3), shards=(1, 32, 32, 3))
    run("erosion stack.zarr page.zarr --page 1")
    assert np.array_equal(stored("page.zarr"), cm.erosion(SECOND))


PALETTE = (np.arange(768).reshape(3, 256) * 77 % 256 * 257).astype(np.uint16)
TIFFS = {
    "rgb": (PHOTO, {"compression": "zlib", "resolution": (300, 200)}),
    "jpeg": (PHOTO, {"compression": "jpeg"}),
    "planar": (np.moveaxis(PHOTO, -1, 0), {"photometric": "rgb", "planarconfig": "separate"}),
    "palette": (PHOTO[..., 0], {"colormap": PALETTE}),
    "white is zero": (PHOTO[..., 0].astype(">u2"), {"photometric": "miniswhite", "bigtiff": True}),
    "turned": (PHOTO, {"extratags": [(274, "H", 1, 6)]}),
    "bands": (
        np.dstack([PHOTO, SECOND]) / np.float32(255),
        {"photometric": "minisblack", "planarconfig": "contig"},
    ),
    "pages": (STACK, {"photometric": "rgb", "metadata": None}),
    "ome": (
        np.moveaxis(STACK[:2], -1, 1),
        {"ome": True, "photometric": "minisblack", "metadata": {"axes": "ZCYX"}},
    ),
}


@pytest.mark.parametrize("kind", TIFFS)
def test_tiled_tiff_gives_what_the_whole_file_does(run, tiles, kind):
    pixels, options = TIFFS[kind]
    tifffile.imwrite("in.tif", pixels, tile=(16, 16), **options)
    run("erosion in.tif out.tif")
    assert in_tiles(tiles)
    run("erosion in.tif whole.npy")
    assert np.array_equal(cm.io.read("out.tif"), np.load("whole.npy"))
    with tifffile.TiffFile("out.tif") as out, tifffile.TiffFile("in.tif") as source:
        assert out.pages[0].is_tiled
        assert out.is_ome == source.is_ome
        assert out.pages[0].resolution == source.pages[0].resolution


def test_a_pyramid_gives_its_full_resolution(run, tiles):
    with tifffile.TiffWriter("in.tif", ome=True) as writer:
        writer.write(PHOTO, tile=(16, 16), subifds=1)
        writer.write(PHOTO[::2, ::2], tile=(16, 16), subfiletype=1)
    run("erosion in.tif out.zarr")
    assert in_tiles(tiles)
    assert np.array_equal(stored("out.zarr"), cm.erosion(PHOTO))


def test_between_zarr_and_other_formats(run):
    run("erosion photo.png a.zarr")
    run("dilation a.zarr b.png")
    assert np.array_equal(cm.io.read("b.png"), cm.opening(PHOTO))
    run("regional-maxima a.zarr c.tif")
    assert np.array_equal(cm.io.read("c.tif"), cm.regional_maxima(cm.erosion(PHOTO)) * 255)
    run("gradient c.tif d.zarr")
    assert np.array_equal(cm.io.read("d.zarr"), cm.gradient(cm.io.read("c.tif")))


def test_second_images_and_folders(run):
    os.mkdir("slides")
    store("slides/one.zarr", PHOTO)
    store("second.zarr", SECOND)
    store("seeds.zarr", np.dstack([SEEDS] * 3))
    run("leveling slides out --marker second.zarr")
    assert np.array_equal(stored("out/one.zarr"), cm.leveling(SECOND, PHOTO))
    for seeds in ("seeds.png", "seeds.zarr"):
        run(f"swamping slides/one.zarr swamped.zarr/ --seeds {seeds} --overwrite")
        assert np.array_equal(stored("swamped.zarr"), cm.swamping(PHOTO, SEEDS))


def test_what_tiles_cannot_do_is_done_in_memory_if_it_fits(run, monkeypatch):
    store("in.zarr", PHOTO)
    run("flat-zones in.zarr out.zarr")
    assert np.array_equal(stored("out.zarr"), cm.flat_zones(PHOTO))
    monkeypatch.setattr("colormorph._cli._pictures.MAX_PIXELS", 100)
    run("erosion in.zarr streamed.zarr")
    message = run("flat-zones in.zarr large.zarr", 1).err
    assert "cannot be exact in tiles" in message
    assert "--max-pixels" in message
    assert "--max-pixels" in run("erosion in.zarr large.zarr --max-pixels 100", 1).err


def test_only_overwrite_replaces_and_only_an_array(run):
    store("in.zarr", PHOTO)
    assert "--overwrite" in run("erosion in.zarr in.zarr", 1).err
    run("erosion in.zarr in.zarr --overwrite")
    assert np.array_equal(stored("in.zarr"), cm.erosion(PHOTO))
    zarr.open_group("group.zarr", mode="w")
    os.mkdir("plain.zarr")
    for name in ("group.zarr", "plain.zarr"):
        Path(name, "notes").touch()
        assert "not replaced" in run(f"erosion in.zarr {name} --overwrite", 1).err
        assert Path(name, "notes").exists()


@pytest.mark.parametrize("target", ["old.zarr", "old.tif"])
@pytest.mark.parametrize(
    ("fault", "status"), [(KeyboardInterrupt(), 130), (OSError(errno.ENOSPC, "disk full"), 1)]
)
def test_a_failure_in_mid_run_harms_nothing(run, monkeypatch, target, fault, status):
    store("in.zarr", PHOTO)
    cm.io.write(target, SECOND)
    write, calls = _store._write_tile, []

    def failing(tile, folder, name, block_info=None):
        calls.append(tile)
        if len(calls) == 3:
            raise fault
        return write(tile, folder, name, block_info)

    monkeypatch.setattr(_store, "_write_tile", failing)
    assert run(f"erosion in.zarr {target} --overwrite --workers 1", status).err.count("\n") == 1
    assert np.array_equal(cm.io.read(target), SECOND)


def test_bad_input_gets_one_line(run):
    store("chunk.zarr", PHOTO)
    shutil.copytree("chunk.zarr", "header.zarr")
    Path("chunk.zarr/c/1/1/0").write_bytes(b"torn")
    Path("header.zarr/zarr.json").write_text("{")
    zarr.open_group("group.zarr", mode="w").create_group("inside")
    os.mkdir("empty.zarr")
    zarr.create_array("huge.zarr", shape=(10**7, 10**7), dtype="u1", chunks=(512, 512))
    zarr.create_array("lump.zarr", shape=(10**5, 10**5), dtype="u1", chunks=(10**5, 10**5))
    tifffile.imwrite("cut.tif", PHOTO, tile=(16, 16))
    os.truncate("cut.tif", 3000)
    causes = {
        "chunk.zarr": "damaged",
        "header.zarr": "damaged",
        "group.zarr": "inside",
        "empty.zarr": "not a Zarr array",
        "huge.zarr": "--max-pixels",
        "lump.zarr": "too large",
        "cut.tif": "truncated",
    }
    for name, cause in causes.items():
        message = run(f"erosion {name} out.zarr --workers 1", 1).err
        assert cause in message
        assert message.count("\n") == 1
        assert not os.path.exists("out.zarr")


def test_scheduler_joins_a_cluster(run):
    store("in.zarr", PHOTO)
    tifffile.imwrite("in.tif", PHOTO, tile=(16, 16))
    with local_cluster(processes=False) as cluster:
        flag = f"--scheduler {cluster.scheduler_address}"
        for source, target in (("in.zarr", "a.tif"), ("in.tif", "b.zarr"), ("photo.png", "c.png")):
            before = cluster.scheduler.n_tasks
            run(f"opening {source} {target} {flag}")
            assert cluster.scheduler.n_tasks > before
            assert np.array_equal(cm.io.read(target), cm.opening(PHOTO))
        assert "in tiles" in run(f"flat-zones in.zarr d.zarr {flag}", 1).err
    assert "no address" in run("opening in.zarr d.zarr --scheduler ''", 2).err


def test_a_worker_that_cannot_see_the_output_says_so(tmp_path):
    with pytest.raises(ValueError, match="same paths"):
        _store._write_tile(PHOTO, tmp_path / "elsewhere", "0")
