"""Makers of small files, which follow each format's specification and use none of our code."""

import struct
import zlib

import numpy as np
import tifffile
import zarr

SPACE = [{"name": name, "type": "space", "unit": "nanometer"} for name in "zyx"]
CHANNEL = {"name": "c", "type": "channel"}


def noise(*shape, dtype="uint8"):
    return np.random.default_rng(sum(shape)).integers(1, 250, shape).astype(dtype)


def ome_zarr(path, array, axes, version="0.4", levels=1, scale=None, shift=None, **stated):
    """An image whose levels halve the last two axes."""
    group = zarr.open_group(path, mode="w", zarr_format=3 if version == "0.5" else 2)
    layout = {"chunk_key_encoding": {"name": "v2", "separator": "." if version == "0.1" else "/"}}
    if version == "0.5":
        layout = {"dimension_names": [axis["name"] for axis in axes]}
    datasets = []
    for level in range(levels):
        data = array[..., :: 2**level, :: 2**level]
        layout |= {"shape": data.shape, "dtype": data.dtype, "chunks": (*data.shape[:-2], 32, 32)}
        group.create_array(f"s{level}", **layout)[...] = data
        datasets.append({"path": f"s{level}"})
        if scale:
            sizes = [*scale[:-2], *(size * 2**level for size in scale[-2:])]
            transforms = [{"type": "scale", "scale": sizes}]
            transforms += [{"type": "translation", "translation": shift}] if shift else []
            datasets[-1]["coordinateTransformations"] = transforms
    scales = {"datasets": datasets} | ({"axes": axes} if axes else {})
    if version == "0.5":
        group.attrs["ome"] = {"version": version, "multiscales": [scales], **stated}
    else:
        group.attrs.update({"multiscales": [scales | {"version": version}], **stated})


def ome_pixels(path):
    return tifffile.xml2dict(tifffile.tiffcomment(path))["OME"]["Image"]["Pixels"]


def png_chunk(name, body):
    return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))


def apng(frames, still=None):
    """An animation of (pixels, y, x, disposal, blend), whose first frame fills the canvas."""

    def packed(pixels):
        big_endian = pixels.astype(pixels.dtype.newbyteorder(">"))
        return zlib.compress(b"".join(b"\0" + row.tobytes() for row in big_endian))

    first = frames[0][0]
    height, width, channels = first.shape
    color_type = {1: 0, 2: 4, 3: 2, 4: 6}[channels]
    header = struct.pack(">2I5B", width, height, 8 * first.itemsize, color_type, 0, 0, 0)
    data = b"\x89PNG\r\n\x1a\n" + png_chunk(b"IHDR", header)
    data += png_chunk(b"acTL", struct.pack(">2I", len(frames), 0))
    data += b"" if still is None else png_chunk(b"IDAT", packed(still))
    numbers = iter(range(99))
    for index, (pixels, y, x, disposal, blend) in enumerate(frames):
        control = next(numbers), *pixels.shape[1::-1], x, y, 1, 10, disposal, blend
        data += png_chunk(b"fcTL", struct.pack(">5I2H2B", *control))
        if index or still is not None:
            data += png_chunk(b"fdAT", struct.pack(">I", next(numbers)) + packed(pixels))
        else:
            data += png_chunk(b"IDAT", packed(pixels))
    return data + png_chunk(b"IEND", b"")


def gif(size, colors, frames):
    """An animation of (indices, y, x, disposal, transparent), with up to 128 colours."""
    data = b"GIF89a" + struct.pack("<HHBBB", size[1], size[0], 0xF6, 0, 0)
    data += np.array(colors, np.uint8).tobytes().ljust(384, b"\0")
    for indices, y, x, disposal, transparent in frames:
        flags = disposal << 2 | (transparent is not None)
        data += b"!\xf9\x04" + struct.pack("<BHBB", flags, 5, transparent or 0, 0)
        data += b"," + struct.pack("<4HB", x, y, *indices.shape[::-1], 0) + b"\x07"
        # A code to clear the table before each pixel keeps every code one byte long.
        data += b"".join(bytes([2, 128, index]) for index in indices.ravel()) + b"\x01\x81\0"
    return data + b";"
