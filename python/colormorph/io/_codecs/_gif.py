"""GIF. Pillow codes the indices of each frame; the blocks around them are read here."""

import io
import itertools
import struct
from pathlib import Path
from typing import BinaryIO, Literal, NamedTuple

import numpy as np
from PIL import Image

from colormorph._arguments.array import Array
from colormorph.io._codecs import _animation
from colormorph.io._model import _samples
from colormorph.io._model._metadata import Metadata
from colormorph.io._model._picture import Picture, RefusalError, Request, from_frames

_DISPOSALS: dict[int, Literal["keep", "clear", "restore"]] = {2: "clear", 3: "restore"}
_GREYS = np.repeat(np.arange(256, dtype=np.uint8), 3).tobytes()


class _Frame(NamedTuple):
    left: int
    top: int
    width: int
    height: int
    interlaced: bool
    palette: bytes
    #: The size of the codes, and the blocks that hold them.
    data: bytes
    disposal: int
    duration: float
    transparent: int | None


def read(path: Path, request: Request) -> Picture:
    data = path.read_bytes()
    width, height, flags, background = struct.unpack_from("<HHBB", data, 6)
    request.admit(width * height)
    try:
        frames, plays = _parse(data)
    except (IndexError, struct.error):
        raise EOFError("it ends too early") from None
    if not frames:
        raise EOFError("it has no frame")
    # Viewers enlarge a screen that is too small for its first frame.
    first, pages = frames[0], request.pages(len(frames))
    size = max(height, first.top + first.height), max(width, first.left + first.width)
    request.admit(max(size[0] * size[1], *(f.width * f.height for f in frames)) * len(pages))

    any_transparent = any(frame.transparent is not None for frame in frames)
    palette = None
    if request.raw:
        if len({(frame.palette, frame.transparent) for frame in frames}) > 1:
            raise RefusalError("its frames have different palettes; leave out `raw`")
        palette = _table(first)[: len(first.palette) // 3].astype(np.uint16) * np.uint16(257)
        ground = np.array([background if first.transparent is None else first.transparent, 255])
    elif any_transparent:  # As in browsers, the background colour is then not used.
        ground = _table(first)[first.transparent or 0] * np.array([1, 1, 1, 0])
    else:
        ground = _table(first._replace(palette=_palette(data, 13, flags) or first.palette))
        ground = ground[background]
    shown = _animation.frames((_patch(frame, request.raw) for frame in frames), size, ground)
    stack = np.stack(list(itertools.islice(shown, pages.start, pages.stop)))
    if request.raw:
        stack = stack[..., :1]
    else:
        if all(_GREYS.startswith(frame.palette) for frame in frames):
            stack = stack[..., [0, 3]]
        if first.transparent is None:
            stack = _animation.without_needless_alpha(stack)
    durations = tuple(frames[page].duration for page in pages)
    return from_frames(stack, Metadata(palette=palette, durations=durations, plays=plays))


def _palette(data: bytes, at: int, flags: int) -> bytes:
    return data[at : at + (6 << (flags & 7))] if flags & 0x80 else b""


def _end_of_blocks(data: bytes, at: int) -> int:
    while data[at]:
        at += data[at] + 1
    return at + 1


def _parse(data: bytes) -> tuple[list[_Frame], int]:
    """The frames, and how often they play."""
    shared = _palette(data, 13, data[10])
    at, plays = 13 + len(shared), 1
    frames: list[_Frame] = []
    no_control: tuple[int, float, int | None] = (0, 100, None)
    control = no_control
    while data[at] != ord(";"):
        if data[at] == ord("!"):
            if data[at + 1] == 0xF9 and data[at + 2] >= 4:
                flags, delay, index = struct.unpack_from("<BHB", data, at + 3)
                control = flags >> 2 & 7, delay * 10, index if flags & 1 else None
            elif data[at + 1 : at + 16] == b"\xff\x0bNETSCAPE2.0\x03\x01":
                repeats = int.from_bytes(data[at + 16 : at + 18], "little")
                plays = repeats and repeats + 1
            at = _end_of_blocks(data, at + 2)
        elif data[at] == ord(","):
            left, top, width, height, flags = struct.unpack_from("<4HB", data, at + 1)
            own = _palette(data, at + 10, flags)
            start = at + 10 + len(own)
            at = _end_of_blocks(data, start + 1)
            box, palette = (left, top, width, height), own or shared or _GREYS
            frames.append(_Frame(*box, bool(flags & 0x40), palette, data[start:at], *control))
            control = no_control
        else:
            at += 1
    return frames, plays


def _table(frame: _Frame) -> Array:
    """The (256, 4) colours of a frame's indices."""
    colors = np.frombuffer(frame.palette, np.uint8).reshape(-1, 3)
    table = _samples.byte_palette(_samples.as_palette(colors))
    if frame.transparent is not None:
        table[frame.transparent, 3] = 0
    return table


def _patch(frame: _Frame, raw: bool) -> _animation.Patch:
    size = frame.width, frame.height
    indices = Image.frombytes("P", size, frame.data[1:], "gif", frame.data[0], frame.interlaced, -1)
    table = _table(frame)
    if raw:
        table = np.stack([np.arange(256, dtype=np.uint8), table[:, 3]], axis=-1)
    pixels, disposal = table.take(np.asarray(indices), 0), _DISPOSALS.get(frame.disposal, "keep")
    return _animation.Patch(pixels, frame.top, frame.left, frame.transparent is not None, disposal)


def write(file: BinaryIO, picture: Picture) -> None:
    """Every frame is written whole, with its own palette."""
    height, width = picture.size
    frames, plays = picture.frames, picture.metadata.plays
    indexed = [_indexed(frame, picture.palette) for frame in frames]
    clears = any(transparent is not None for _, _, transparent in indexed)
    flags, shared = _palette_block(indexed[0][1])
    file.write(b"GIF89a" + struct.pack("<HHBBB", width, height, flags | 0x70, 0, 0) + shared)
    if len(frames) > 1 and plays != 1:  # GIF counts the repeats.
        repeats = min(max(plays - 1, 0), 0xFFFF)
        file.write(b"!\xff\x0bNETSCAPE2.0" + struct.pack("<BBHB", 3, 1, repeats, 0))
    for (indices, colors, transparent), duration in zip(indexed, picture.durations, strict=True):
        if transparent is None and clears and len(colors) < 256:
            transparent = len(colors)  # Unused, but some readers look at the first frame alone.
            colors = np.concatenate([colors, colors[:1]])
        if len(frames) > 1 or clears:
            control = (2 if clears else 1) << 2 | (transparent is not None)
            delay = min(round(duration / 10), 0xFFFF)
            file.write(b"!\xf9\x04" + struct.pack("<BHBB", control, delay, transparent or 0, 0))
        flags, own = _palette_block(colors)
        flags, own = (0, b"") if own == shared else (flags, own)
        file.write(b"," + struct.pack("<4HB", 0, 0, width, height, flags) + own)
        file.write(_encoded(indices))
    file.write(b";")


def _palette_block(colors: Array) -> tuple[int, bytes]:
    bits = max((len(colors) - 1).bit_length(), 1)
    return 0x80 | bits - 1, colors.tobytes().ljust(3 << bits, b"\0")


def _encoded(indices: Array) -> bytes:
    buffer = io.BytesIO()
    Image.fromarray(indices).save(buffer, "GIF", optimize=False, interlace=False)
    return _parse(buffer.getvalue())[0][0].data


def _indexed(frame: Array, palette: Array | None) -> tuple[Array, Array, int | None]:
    """The indices, their (N, 3) colours and the transparent one, for at most 256 colours."""
    if frame.shape[-1] == 1:
        indices = np.ascontiguousarray(frame[..., 0])
        if palette is None:
            return indices, np.frombuffer(_GREYS, np.uint8).reshape(-1, 3), None
        table = _samples.byte_palette(palette, int(indices.max()))
    else:
        rgba = np.array(Image.fromarray(np.ascontiguousarray(frame)).convert("RGBA"))
        hidden = rgba[..., 3] == 0
        if hidden.any():
            rgba[hidden] = rgba[hidden][0]
        colors, inverse = np.unique(rgba.view("<u4"), return_inverse=True)
        indices = inverse.astype(np.uint8).reshape(frame.shape[:2])
        table = colors.view(np.uint8).reshape(-1, 4)
    transparent = np.flatnonzero(table[:, 3] == 0)
    return indices, table[:, :3], int(transparent[0]) if len(transparent) else None
