"""Writes TIFF through tifffile, as OME-TIFF or an ImageJ hyperstack if the input was one."""

from typing import Any, BinaryIO

import numpy as np
import tifffile

from colormorph.io._picture import Picture

_CLASSIC_LIMIT = 2**32 - 2**28  # Leaves room for tags, and for noise that deflate expands.
_OME_TYPES = ("uint8", "int8", "uint16", "int16", "uint32", "int32", "float32", "float64")
_IMAGEJ_TYPES = ("uint8", "uint16", "int16", "float32")


def write(file: BinaryIO, picture: Picture) -> None:
    metadata, pixels = picture.metadata, picture.pixels
    rgb = picture.channels >= 3 and (
        picture.channels <= 4 if metadata.rgb is None else metadata.rgb
    )
    options: dict[str, Any] = {"photometric": "rgb" if rgb else "minisblack"}
    dialect, frame_axes = _dialect(picture, rgb)
    description: dict[str, Any] = dict(metadata.calibration) if dialect else {}

    if not picture.has_channels:
        description["axes"] = frame_axes + "YX"
    elif picture.channels == 1 or (dialect and not rgb):
        pixels = np.moveaxis(pixels, -1, -3)
        description["axes"] = frame_axes + "CYX"
        if len(metadata.channel_names) == picture.channels:
            description["Channel"] = {"Name": list(metadata.channel_names)}
    else:
        description["axes"] = frame_axes + "YXS"
        extras = ["unspecified"] * (picture.channels - (3 if rgb else 1))
        if extras and (picture.channels in (2, 4) if metadata.alpha is None else metadata.alpha):
            extras[-1] = "unassalpha"
        options |= {"planarconfig": "contig", "extrasamples": extras}

    if resolution := metadata.resolution:
        options["resolution"] = (resolution.x, resolution.y)
        options["resolutionunit"] = resolution.unit or "none"
    if dialect != "imagej":  # ImageJ maps its stacks into memory, and so wants them plain.
        options |= {"compression": "zlib", "compressionargs": {"level": 1}}
        options["predictor"] = pixels.dtype.kind in "iu" and pixels.itemsize <= 4
    # Given a description, tifffile takes the pages of a stack one pixel wide for rows.
    narrow = not dialect and not picture.has_channels and picture.size[1] == 1
    options["metadata"] = None if narrow else description
    with tifffile.TiffWriter(
        file,
        bigtiff=pixels.nbytes > _CLASSIC_LIMIT and dialect != "imagej",
        ome=dialect == "ome",
        imagej=dialect == "imagej",
    ) as writer:
        writer.write(pixels, iccprofile=picture.profile, **options)


def _dialect(picture: Picture, rgb: bool) -> tuple[str | None, str]:
    """The input's dialect if that can describe the picture, and the frame axes in its terms."""
    dialect, axes, dtype = picture.metadata.dialect, picture.frame_axes, picture.pixels.dtype.name
    named = axes if set(axes) <= set("TZ") else "TZ"[-len(axes) :]
    if len(axes) <= 2:
        if dialect == "ome" and dtype in _OME_TYPES:
            return dialect, named
        plain_rgb = dtype == "uint8" and picture.channels == 3
        if dialect == "imagej" and named != "ZT" and (plain_rgb if rgb else dtype in _IMAGEJ_TYPES):
            return dialect, named
    return None, axes
