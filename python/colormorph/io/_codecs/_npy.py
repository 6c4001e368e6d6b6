"""NumPy's own format."""

import math
from pathlib import Path
from typing import BinaryIO

import numpy as np

from colormorph.io._model._picture import Picture, RefusalError, Request


def read(path: Path, request: Request) -> Picture:
    with path.open("rb") as file:
        old = np.lib.format.read_magic(file) == (1, 0)
        header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        shape, _, dtype = header(file)
        if dtype.kind not in "biuf" or len(shape) < 2:
            raise RefusalError(f"an array of {dtype} with shape {shape} is not an image")
        channels = shape[-1] if len(shape) > 2 and shape[-1] <= 4 else None
        request.admit(math.prod(shape if channels is None else shape[:-1]))
        if file.tell() + math.prod(shape) * dtype.itemsize > path.stat().st_size:
            raise EOFError("it ends before its last pixel")
        file.seek(0)
        pixels = np.load(file, allow_pickle=False)
    if len(shape) - (channels is not None) == 2:
        request.pages(1)
    elif request.page is not None:
        pixels = pixels[request.pages(len(pixels))[0]].copy()
    return Picture(pixels, None)


def write(file: BinaryIO, picture: Picture) -> None:
    pixels = picture.pixels
    if picture.has_channels:
        pixels = np.moveaxis(pixels, -1, picture.metadata.channel_axis)
    np.save(file, pixels, allow_pickle=False)
