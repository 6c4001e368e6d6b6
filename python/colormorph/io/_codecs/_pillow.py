"""JPEG, BMP and WebP, through Pillow.

Each format's class is called directly, because `Image.open` applies a process-wide size limit
of its own in place of the caller's.
"""

import io
import math
import struct
import warnings
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from PIL import BmpImagePlugin, Image, JpegImagePlugin, WebPImagePlugin

from colormorph._arguments.array import Array
from colormorph.io._access._libraries import interruptibly
from colormorph.io._model import _exif, _samples
from colormorph.io._model._metadata import Metadata, Resolution, iptc_left_out, upright_xmp
from colormorph.io._model._picture import Picture, Request, from_frames, upright

_LONGEST_JPEG_SEGMENT = 65_500
_JPEG_FRAME_MARKERS = frozenset(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}

#: The number of the Photoshop resource in which a JPEG holds its IPTC data.
_IPTC_RESOURCE = 0x0404


def read_jpeg(path: Path, request: Request) -> Picture:
    (bits, height, width, channels), segments = _jpeg_header(path)
    request.admit(height * width)
    if bits == 8:
        return _read(JpegImagePlugin.JpegImageFile, path, request)
    import imagecodecs  # Pillow stops at 8 bits.

    request.pages(1)
    data = path.read_bytes()
    if data.rfind(b"\xff\xd9") < data.rfind(b"\xff\xda"):  # libjpeg would fill the rest with grey.
        raise EOFError("it ends too early")
    samples = imagecodecs.jpeg8_decode(data).reshape(1, height, width, channels)
    exif, tags = _exif.read(next((s for s in segments if s.startswith(b"Exif\0\0")), None))
    profile = b"".join(s[14:] for s in sorted(segments) if s.startswith(b"ICC_PROFILE\0"))
    samples = samples if request.raw else _samples.fill_range(samples, bits)
    picture = from_frames(samples, Metadata(exif=exif, profile=profile or None))
    return upright(picture, tags.get(_exif.ORIENTATION))


def read_bmp(path: Path, request: Request) -> Picture:
    return _read(BmpImagePlugin.BmpImageFile, path, request)


def read_webp(path: Path, request: Request) -> Picture:
    with path.open("rb") as file:
        header = file.read(30)
    if header[12:16] == b"VP8X":  # The decoder takes memory for this canvas when it is made.
        width, height = (int.from_bytes(header[i : i + 3], "little") + 1 for i in (24, 27))
        request.admit(width * height)
    picture = _read(WebPImagePlugin.WebPImageFile, path, request)
    # An animation declares alpha merely to leave the unchanged pixels of a frame out.
    animated = header[12:16] == b"VP8X" and header[20] & 2
    if animated and (picture.pixels[..., 3:] == 255).all():
        return from_frames(picture.frames[..., :3], picture.metadata)
    return picture


def write_jpeg(file: BinaryIO, picture: Picture) -> None:
    options = _options(picture)
    for key in ("exif", "xmp"):
        if len(options.get(key, b"")) > _LONGEST_JPEG_SEGMENT:
            del options[key]
            warnings.warn(
                f"the {key.upper()} data is too long for JPEG; .png keeps it", stacklevel=2
            )
    _image(picture.frames[0]).save(file, "JPEG", quality=95, subsampling=0, **options)


def write_bmp(file: BinaryIO, picture: Picture) -> None:
    image = _image(picture.frames[0])
    if picture.palette is not None:
        image.putpalette(_samples.byte_palette(picture.palette)[:, :3].tobytes())
    image.save(file, "BMP", **_options(picture))


def write_webp(file: BinaryIO, picture: Picture) -> None:
    first, *rest = (_image(frame) for frame in picture.frames)
    options = _options(picture)
    if rest:
        options |= {"save_all": True, "append_images": rest}
        options["duration"] = [round(duration) for duration in picture.durations]
        options["loop"] = min(picture.metadata.plays, 0xFFFF)
    encoded = io.BytesIO()
    interruptibly(lambda: first.save(encoded, "WEBP", lossless=True, exact=True, **options))
    file.write(encoded.getbuffer())


def _read(opener: type[Image.Image], path: Path, request: Request) -> Picture:
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Remarks on metadata that is of no use here.
        image: Any = opener(file)  # type: ignore[call-arg]
        pages = request.pages(getattr(image, "n_frames", 1))
        request.admit(image.width * image.height * len(pages))
        info, frames, durations, palette = dict(image.info), [], [], None
        if request.raw and image.mode in ("P", "1"):
            colors = np.reshape(image.getpalette() or [0, 0, 0, 255, 255, 255], (-1, 3))
            palette = _samples.as_palette(colors)
        for page in pages:
            image.seek(page)
            frames.append(_decode(image) if palette is None else _indices(image))
            durations.append(image.info.get("duration", 100))
    exif, tags = _exif.read(info.get("exif"))
    xmp, xmp_orientation = upright_xmp(info.get("xmp"))
    metadata = Metadata(
        profile=info.get("icc_profile"),
        palette=palette,
        exif=exif,
        xmp=xmp,
        resolution=_resolution(info, _exif.X_RESOLUTION in tags),
        durations=tuple(durations),
        plays=info.get("loop", 1),
        left_out=iptc_left_out(info.get("photoshop", {}).get(_IPTC_RESOURCE)),
    )
    orientation = tags.get(_exif.ORIENTATION) or xmp_orientation
    return upright(from_frames(np.stack(frames), metadata), orientation)


def _indices(image: Image.Image) -> Array:
    indices = np.atleast_3d(np.asarray(image))
    return (indices.view(np.uint8) != 0).view(np.uint8) if image.mode == "1" else indices


def _decode(image: Image.Image) -> Array:
    """The current frame as (H, W, C)."""
    if image.mode == "CMYK":
        return _samples.cmyk_to_rgb(np.asarray(image), image.info.get("icc_profile"))
    mode = "L" if image.mode in ("1", "L", "LA") else "RGB"
    if image.has_transparency_data:
        mode += "A"
    return np.atleast_3d(np.asarray(image if image.mode == mode else image.convert(mode)))


def _resolution(info: dict[str, Any], in_exif: bool) -> Resolution | None:
    stated = info.get("jfif_unit") in (1, 2) or in_exif or "exif" not in info
    x, y = map(float, info.get("dpi", (0, 0)))  # Pillow assumes 72 for EXIF that names none.
    return Resolution(x, y, "inch") if stated and x > 0 and y > 0 and math.isfinite(x + y) else None


def _jpeg_header(path: Path) -> tuple[tuple[int, ...], list[bytes]]:
    """Bits, height, width and channels, and the segments that may hold EXIF or a profile."""
    segments: list[bytes] = []
    with path.open("rb") as file:
        file.seek(2)
        while byte := file.read(1):
            if byte != b"\xff":
                continue
            marker = int.from_bytes(file.read(1))
            if marker == 0xFF:  # Padding.
                file.seek(-1, 1)
            elif marker in _JPEG_FRAME_MARKERS:
                return struct.unpack(">2xBHHB", file.read(8)), segments
            elif marker in (0xE1, 0xE2):
                segments.append(file.read(max(int.from_bytes(file.read(2)) - 2, 0)))
            elif marker >= 0xC0 and not 0xD0 <= marker <= 0xD9:
                file.seek(max(int.from_bytes(file.read(2)) - 2, 0), 1)
    raise EOFError("it ends before its first pixel")


def _image(frame: Array) -> Image.Image:
    return Image.fromarray(np.ascontiguousarray(frame[..., 0] if frame.shape[-1] == 1 else frame))


def _options(picture: Picture) -> dict[str, Any]:
    options: dict[str, Any] = {}
    if picture.profile:
        options["icc_profile"] = picture.profile
    if picture.metadata.exif:
        options["exif"] = b"Exif\0\0" + picture.metadata.exif
    if picture.metadata.xmp:
        options["xmp"] = picture.metadata.xmp
    resolution = picture.metadata.physical_resolution
    if resolution and resolution.dpi and max(resolution.dpi) < 0xFFFF:
        options["dpi"] = resolution.dpi
    return options
