"""PNG: pixels through libpng, which keeps 16 bits and transparency; metadata from the chunks."""

import itertools
import struct
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, Literal

import imagecodecs
import numpy as np

from colormorph._arguments.array import Array
from colormorph.io._access._libraries import interruptibly, silenced
from colormorph.io._codecs import _animation
from colormorph.io._model import _samples
from colormorph.io._model._metadata import (
    Metadata,
    Resolution,
    tolerating,
    upright_xmp,
    warn_unreadable,
)
from colormorph.io._model._picture import Picture, Request, from_frames, upright

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_HEADER_END = len(_SIGNATURE) + 25
#: Other statements of a colour space than a profile, and texts. They are copied as they are.
_COPIED = (b"gAMA", b"cHRM", b"sRGB", b"cICP", b"tEXt", b"zTXt", b"iTXt")
#: Texts that may state the orientation, which reading has applied.
_STALE_TEXTS = (b"XML:com.adobe.xmp\0", b"Raw profile type", b"exif:")
_XMP = b"XML:com.adobe.xmp\0\0\0\0\0"  # A text that is not compressed, and in no language.
_METADATA = (*_COPIED, b"iCCP", b"pHYs", b"eXIf")
_PIXELS = (b"IHDR", b"PLTE", b"tRNS", b"IDAT")
_GREY, _INDEXED = 0, 3  # Colour types.
_DISPOSALS: tuple[Literal["keep", "clear", "restore"], ...] = ("keep", "clear", "restore")
_MAX_PROFILE_SIZE = 1 << 26
_LEVEL = 3  # Faster than zlib's default, for slightly larger files.

Chunks = list[tuple[bytes, memoryview]]


def read(path: Path, request: Request) -> Picture:
    with path.open("rb") as file:
        header = file.read(_HEADER_END)
    if len(header) < _HEADER_END or header[12:16] != b"IHDR":
        raise EOFError("its header is missing")
    width, height = struct.unpack_from(">II", header, 16)
    request.admit(width * height)

    data = path.read_bytes()
    chunks = list(_chunks(data))
    first = dict(reversed(chunks))
    count, plays = struct.unpack(">II", first[b"acTL"]) if b"acTL" in first else (1, 0)
    request.admit(width * height * count)
    pages = request.pages(count)
    bits, color_type = header[24:26]
    palette = None
    if request.raw and color_type == _INDEXED:
        colors = np.frombuffer(first[b"PLTE"], np.uint8).reshape(-1, 3)
        palette = _samples.as_palette(colors, bytes(first.get(b"tRNS", b"")))
        # libpng always applies a palette, so it is told that the indices are greys.
        chunks = [(name, body) for name, body in chunks if name not in (b"PLTE", b"tRNS")]
        chunks[0] = b"IHDR", memoryview(header[16:25] + bytes([_GREY]) + header[26:29])
        data = _assemble(chunks)
    if count > 1:
        frames = interruptibly(lambda: _composed(chunks, count, pages, palette))
    else:
        frames = interruptibly(lambda: _decode(data))[None]
    if request.raw and bits < 8:
        frames[..., 0] //= 255 // (2**bits - 1)
        palette = _samples.grey_palette(bits) if palette is None else palette
    metadata, orientation = _metadata(chunks, first)
    delays = [struct.unpack_from(">HH", body, 20) for name, body in chunks if name == b"fcTL"]
    durations = tuple(1000 * a / (b or 100) for a, b in delays[pages.start : pages.stop])
    metadata = replace(metadata, palette=palette, durations=durations, plays=plays)
    return upright(from_frames(frames, metadata), orientation)


def write(file: BinaryIO, picture: Picture) -> None:
    frames = np.ascontiguousarray(picture.frames)
    stills = interruptibly(lambda: [imagecodecs.png_encode(f, level=_LEVEL) for f in frames])
    data = stills[0] if len(stills) == 1 else _animate(stills, picture)
    header = bytearray(data[16:29])
    palette = picture.palette if frames.dtype == np.uint8 else None
    if palette is not None:
        header[9] = _INDEXED
    file.write(_SIGNATURE + _chunk(b"IHDR", bytes(header)))
    file.writelines(_metadata_chunks(picture))
    if palette is not None:
        table = _samples.byte_palette(palette, int(frames.max()))
        file.write(_chunk(b"PLTE", table[:, :3].tobytes()))
        if opacities := table[:, 3].tobytes().rstrip(b"\xff"):
            file.write(_chunk(b"tRNS", opacities))
    file.write(memoryview(data)[_HEADER_END:])


def _decode(data: bytes) -> Array:
    with silenced("imagecodecs"):  # libpng warns about every interlaced file.
        return np.atleast_3d(imagecodecs.png_decode(data))


def _assemble(chunks: Chunks) -> bytes:
    """A still PNG of those chunks that its pixels depend on."""
    needed = (_chunk(name, body) for name, body in chunks if name in _PIXELS)
    return b"".join([_SIGNATURE, *needed, _chunk(b"IEND", b"")])


def _composed(chunks: Chunks, count: int, pages: range, palette: Array | None) -> Array:
    """These frames of an animation. A still for older viewers may stand before its first."""
    header = bytes(chunks[0][1])
    width, height = struct.unpack_from(">II", header)
    shared = [(name, body) for name, body in chunks if name in (b"PLTE", b"tRNS")]
    parts: list[tuple[memoryview, Chunks]] = []
    for name, body in chunks:
        if name == b"fcTL":
            parts.append((body, []))
        elif name in (b"IDAT", b"fdAT") and parts:
            parts[-1][1].append((b"IDAT", body if name == b"IDAT" else body[4:]))
    if len(parts) != count:
        raise EOFError(f"it has {len(parts)} of its {count} frames")

    def patch(control: memoryview, data: Chunks) -> _animation.Patch:
        across, down, left, top, disposal, blends = struct.unpack(">4x4I4xBB", control)
        if left + across > width or top + down > height:
            raise ValueError("a frame lies outside the picture")
        own = memoryview(bytes(control[4:12]) + header[8:])
        pixels = _animation.with_alpha(_decode(_assemble([(b"IHDR", own), *shared, *data])))
        if palette is not None and blends:  # Indices cannot be mixed, only left out.
            indices = pixels[..., 0] // (255 // (2 ** header[8] - 1))
            pixels[..., 1] = 255 * (_samples.padded_palette(palette, 256)[indices, 3] > 0)
        return _animation.Patch(pixels, top, left, bool(blends), _DISPOSALS[disposal])

    frames = _animation.frames(itertools.starmap(patch, parts), (height, width))
    stack = np.stack(list(itertools.islice(frames, pages.start, pages.stop)))
    if palette is not None:
        return stack[..., :1]
    has_alpha = header[9] & 4 or any(name == b"tRNS" for name, _ in shared)
    return stack if has_alpha else _animation.without_needless_alpha(stack)


def _chunks(data: bytes | bytearray) -> Iterator[tuple[bytes, memoryview]]:
    view, start = memoryview(data), len(_SIGNATURE)
    animated = False
    while start + 12 <= len(data):
        size, name = struct.unpack_from(">I4s", data, start)
        end = start + 8 + size
        if end + 4 > len(data):
            break
        if name == b"IEND":
            return
        animated |= name == b"acTL"
        # libpng checks a still's pixels, but would skip a damaged tRNS in silence.
        checked = name != b"IDAT" or animated
        if not checked or zlib.crc32(view[start + 4 : end]).to_bytes(4) == data[end : end + 4]:
            yield name, view[start + 8 : end]
        elif name in _METADATA:
            warn_unreadable(f"{name.decode()} chunk")
        elif name in (*_PIXELS, b"acTL", b"fcTL", b"fdAT"):
            raise ValueError(f"the checksum of its {name.decode()} chunk is wrong")
        start = end + 4
    raise EOFError("it ends too early")


def _chunk(name: bytes, body: bytes | memoryview) -> bytes:
    content = name + body
    return len(body).to_bytes(4) + content + zlib.crc32(content).to_bytes(4)


def _metadata(chunks: Chunks, first: dict[bytes, memoryview]) -> tuple[Metadata, object]:
    """The description, and the orientation."""
    profile = resolution = orientation = None
    exif = b""
    if b"iCCP" in first:
        with tolerating("ICC profile"):
            packed = bytes(first[b"iCCP"]).partition(b"\0")[2][1:]
            profile = zlib.decompressobj().decompress(packed, _MAX_PROFILE_SIZE)
    if b"pHYs" in first:
        with tolerating("resolution"):
            x, y, per_metre = struct.unpack(">IIB", first[b"pHYs"])
            if x and y and per_metre:
                resolution = Resolution(x / 100, y / 100, "centimeter")
            elif x and y:
                resolution = Resolution(x, y, None)
    if b"eXIf" in first:
        from colormorph.io._model import _exif

        exif, tags = _exif.read(bytes(first[b"eXIf"]))
        orientation = tags.get(_exif.ORIENTATION)
    copied = b"".join(
        _chunk(name, body)
        for name, body in chunks
        if name in _COPIED and not bytes(body[:20]).startswith(_STALE_TEXTS)
    )
    texts = (bytes(body) for name, body in chunks if name == b"iTXt")
    xmp, _ = upright_xmp(next((t[len(_XMP) :] for t in texts if t.startswith(_XMP)), b""))
    native = {"png": {"chunks": copied}}
    metadata = Metadata(
        profile=profile, resolution=resolution, exif=exif, xmp=xmp, native_values=native
    )
    return metadata, orientation


def _metadata_chunks(picture: Picture) -> Iterator[bytes]:
    metadata = picture.metadata
    yield metadata.native_values.get("png", {}).get("chunks", b"")
    if metadata.exif:
        yield _chunk(b"eXIf", metadata.exif)
    if metadata.xmp:
        yield _chunk(b"iTXt", _XMP + metadata.xmp)
    if picture.profile:
        yield _chunk(b"iCCP", b"ICC profile\0\0" + zlib.compress(picture.profile))
    if resolution := metadata.physical_resolution:
        dpi = resolution.dpi
        x, y = (dpi[0] / 0.0254, dpi[1] / 0.0254) if dpi else (resolution.x, resolution.y)
        if all(1 <= value < 2**31 for value in (x, y)) and (dpi or x != y):
            scale = 1 if dpi or (x % 1 == y % 1 == 0) else 1e6 / max(x, y)
            body = struct.pack(">II?", round(x * scale), round(y * scale), dpi is not None)
            yield _chunk(b"pHYs", body)
    if metadata.comment:
        yield _chunk(b"tEXt", b"Comment\0" + metadata.comment.encode("latin-1", "replace"))


def _animate(stills: list[bytes | bytearray], picture: Picture) -> bytes:
    """Join whole frames into an animated PNG, each with its own duration."""
    height, width = picture.size
    parts = [
        bytes(stills[0][:_HEADER_END]),
        _chunk(b"acTL", struct.pack(">II", len(stills), picture.metadata.plays)),
    ]
    sequence = 0
    for index, (still, duration) in enumerate(zip(stills, picture.durations, strict=True)):
        delay = min(round(duration), 0xFFFF)
        control = struct.pack(">5I2H2B", sequence, width, height, 0, 0, delay, 1000, 0, 0)
        body = b"".join(body for name, body in _chunks(still) if name == b"IDAT")
        parts.append(_chunk(b"fcTL", control))
        if index == 0:
            parts.append(_chunk(b"IDAT", body))
        else:
            parts.append(_chunk(b"fdAT", (sequence + 1).to_bytes(4) + body))
        sequence += 2 if index else 1
    return b"".join([*parts, _chunk(b"IEND", b"")])
