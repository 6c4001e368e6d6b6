"""An array together with what its file says about it."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from colormorph._arguments.array import Array
from colormorph.io._model._metadata import BEING_READ, Channel, Metadata, Resolution

MAX_PIXELS = 1_000_000_000
#: Tiles take no more memory as they grow in number, but the graph of their tasks does.
MAX_PIXELS_IN_TILES = 100_000_000_000


class RefusalError(ValueError):
    """A file or image that is turned down for a stated reason, unlike a decoder's own failure."""


class TooLargeError(RefusalError):
    """An image with more pixels than were allowed."""


@contextlib.contextmanager
def reading(path: Path, kind: str) -> Iterator[None]:
    """Turn whatever a decoder raises into an error that names the file and the cause."""
    before = BEING_READ.set(path)
    try:
        yield
    except RefusalError as error:
        refusal = TooLargeError if isinstance(error, TooLargeError) else ValueError
        raise refusal(f"{path}: {error}") from None
    except (MemoryError, ImportError):
        raise
    except Exception as error:  # Each codec has its own ideas of what to raise for a bad file.
        if isinstance(error, OSError) and error.errno is not None and error.filename:
            raise
        detail = " ".join(str(error).split()) or type(error).__name__
        raise ValueError(f"{path}: damaged or truncated {kind} file ({detail})") from error
    finally:
        BEING_READ.reset(before)


@dataclass(frozen=True)
class Picture:
    """Pixels with named axes: any that count frames, then "YX", then "C" if there are channels.

    `axes` is None for a bare array, whose file does not name them; `arrange` settles that.
    """

    pixels: Array
    axes: str | None
    metadata: Metadata = field(default_factory=Metadata)
    #: False at absent pixels. It has the axes of `pixels`, less that of the channels.
    valid: Array | None = None

    @property
    def has_channels(self) -> bool:
        return self.axes is not None and self.axes.endswith("C")

    @property
    def channels(self) -> int:
        return int(self.pixels.shape[-1]) if self.has_channels else 1

    @property
    def frame_shape(self) -> tuple[int, ...]:
        """The lengths of the axes that count frames."""
        return tuple(self.pixels.shape[: -2 - self.has_channels])

    @property
    def frame_axes(self) -> str:
        return (self.axes or "")[: len(self.frame_shape)]

    @property
    def size(self) -> tuple[int, int]:
        """Height and width."""
        height, width = self.pixels.shape[len(self.frame_shape) :][:2]
        return height, width

    @property
    def frames(self) -> Array:
        """The pixels with exactly one axis of frames and one of channels."""
        return self.pixels.reshape(math.prod(self.frame_shape), *self.size, self.channels)

    @property
    def durations(self) -> tuple[float, ...]:
        """Milliseconds for each frame: a tenth of a second where the input was no animation."""
        count, stated = math.prod(self.frame_shape), self.metadata.durations
        return stated if len(stated) == count else (100.0,) * count

    @property
    def channel_list(self) -> tuple[Channel, ...]:
        """One entry for each channel, which is blank if the file says nothing of it."""
        stated = self.metadata.channels
        return stated if len(stated) == self.channels else (Channel(),) * self.channels

    @property
    def is_rgb(self) -> bool:
        stated = self.metadata.rgb
        return self.channels >= 3 and (self.channels <= 4 if stated is None else stated)

    @property
    def has_alpha(self) -> bool:
        stated = self.metadata.alpha
        return self.channels > 1 and (self.channels in (2, 4) if stated is None else stated)

    @property
    def palette(self) -> Array | None:
        """The palette, if the pixels can be its indices."""
        indices = self.channels == 1 and self.pixels.dtype.name in ("uint8", "uint16")
        return self.metadata.palette if indices else None

    @property
    def profile(self) -> bytes | None:
        """The ICC profile, if it describes pixels of this kind."""
        profile = self.metadata.profile
        space = b"RGB " if self.channels >= 3 or self.palette is not None else b"GRAY"
        return profile if profile and profile[16:20] == space else None


def arrange(pixels: Array, channel_axis: int | None, metadata: Metadata | None = None) -> Picture:
    """Name the axes of a bare array, and move its channels last."""
    needed = 2 if channel_axis is None else 3
    if pixels.ndim < needed:
        what = "rows and columns" if channel_axis is None else "rows, columns and channels"
        raise RefusalError(f"an array of shape {pixels.shape} does not have {what}")
    metadata = metadata or Metadata()
    frame_axes = "Q" * (pixels.ndim - needed)
    if channel_axis is None:
        return Picture(pixels, frame_axes + "YX", metadata)
    if not -pixels.ndim <= channel_axis < pixels.ndim:
        raise RefusalError(f"channel_axis={channel_axis} is no axis of the shape {pixels.shape}")
    from_end = channel_axis % pixels.ndim - pixels.ndim
    return Picture(
        np.moveaxis(pixels, channel_axis, -1),
        frame_axes + "YXC",
        replace(metadata, channel_axis=from_end, stored_channel_axis=from_end),
    )


def from_frames(frames: Array, metadata: Metadata) -> Picture:
    """A picture from a (frames, H, W, C) array, less the first and last axes if they are 1."""
    axes, metadata = "TYXC", replace(metadata, alpha=frames.shape[-1] in (2, 4))
    if frames.shape[-1] == 1:
        frames, axes = frames[..., 0], axes[:-1]
    if len(frames) == 1:
        frames, axes = frames[0], axes[1:]
    return Picture(frames, axes, metadata)


def upright(picture: Picture, orientation: object) -> Picture:
    """Apply an EXIF or TIFF orientation, 1 to 8. Any other value means that there is none."""
    if orientation not in range(2, 9):
        return picture
    row, metadata = len(picture.frame_shape), picture.metadata
    transposed = orientation in (5, 6, 7, 8)

    def turned(array: Array) -> Array:
        if transposed:
            array = array.swapaxes(row, row + 1)
        if orientation in (3, 4, 7, 8):
            array = np.flip(array, row)
        return np.flip(array, row + 1) if orientation in (2, 3, 6, 7) else array

    if transposed:
        old, other = metadata.resolution, {"X": "Y", "Y": "X"}
        metadata = replace(
            metadata,
            resolution=old and Resolution(old.y, old.x, old.unit),
            steps={other.get(axis, axis): step for axis, step in metadata.steps.items()},
            levels=tuple({other.get(a, a): n for a, n in lv.items()} for lv in metadata.levels),
        )
    valid = None if picture.valid is None else turned(picture.valid)
    return Picture(turned(picture.pixels), picture.axes, metadata, valid)


def time_and_depth(picture: Picture) -> str | None:
    """The axes of the frames as T and Z, the only ones that microscopy's formats have."""
    axes = picture.frame_axes
    if len(axes) > 2:
        return None
    if set(axes) <= set("TZ") and len(set(axes)) == len(axes):
        return axes
    return "ZT" if len(axes) == 2 and (axes[0] == "Z" or axes[1] == "T") else "TZ"[-len(axes) :]


@dataclass(frozen=True)
class Request:
    """Which part of a file to read, and how large it may be."""

    page: int | None = None
    series: int | None = None
    max_pixels: int | None = MAX_PIXELS
    #: Whether to give the pixels as a Dask array. Only for a file that `is_tiled`.
    lazily: bool = False
    #: Whether to give the stored samples, with no palette, stretch or inversion.
    raw: bool = False

    def admit(self, pixels: int, channels: int = 1) -> None:
        """Refuse an oversized header. Beyond four channels, every four count as a pixel."""
        count = pixels * max(4, channels) // 4
        if self.max_pixels is not None and count > self.max_pixels:
            bands = f" of {channels} channels" if channels > 4 else ""
            raise TooLargeError(
                f"the header claims {pixels:,} pixels{bands}, over the limit of "
                f"{self.max_pixels:,}; if that is right, allow it with max_pixels={count}"
            )

    def pages(self, count: int) -> range:
        """The pages to read out of `count`."""
        return _choose("page", self.page, count)

    def images(self, count: int) -> range:
        """The series to read out of `count`."""
        return _choose("series", self.series, count)


def _choose(name: str, index: int | None, count: int) -> range:
    if index is None:
        return range(count)
    if not 0 <= index < count:
        have = f"{name}=0 only" if count == 1 else f"{name}=0 to {count - 1}"
        raise RefusalError(f"there is no {name} {index}; the file has {have}")
    return range(index, index + 1)
