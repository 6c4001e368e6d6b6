"""The one description of an image, which every format reads into and writes from."""

import contextlib
import math
import re
import warnings
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from colormorph._arguments.array import Array
from colormorph.io._model import _units

#: The name of the file that is being read, for warnings.
BEING_READ: ContextVar[object] = ContextVar("BEING_READ", default="a file")
RGB_NAMES = ("red", "green", "blue")
#: A resolution finer than this, in metres per pixel, was measured and is no hint for a printer.
_MICROSCOPIC = 1e-5


class Resolution(NamedTuple):
    """Pixels per unit along a row and down a column; with no unit, only their ratio counts."""

    x: float
    y: float
    unit: Literal["inch", "centimeter"] | None

    @property
    def dpi(self) -> tuple[float, float] | None:
        if self.unit is None:
            return None
        factor = 1 if self.unit == "inch" else 2.54
        return self.x * factor, self.y * factor


class Step(NamedTuple):
    """The distance or the time from one pixel to the next along an axis."""

    size: float
    #: As the file spells it. It is empty if the file names none.
    unit: str = ""
    #: The position of the first pixel, in the same unit.
    origin: float = 0.0

    @property
    def meters(self) -> float | None:
        unit = _units.find(self.unit)
        return self.size * unit.size if unit and unit.is_length else None


class Channel(NamedTuple):
    name: str = ""
    #: GDAL's colour interpretation, in lower case, such as "blue" or "nir".
    role: str = ""
    #: What a viewer shows: the 8-bit colour of the brightest value, or a whole (3, 256) table,
    #: and the values at the two ends.
    color: tuple[int, ...] | None = None
    table: Array | None = None
    window: tuple[float, float] | None = None
    #: The measured quantity is `sample * scale + offset`, in `unit`.
    scale: float = 1.0
    offset: float = 0.0
    unit: str = ""
    #: Further statements, such as a wavelength.
    notes: Mapping[str, str] = {}

    @property
    def calibration(self) -> tuple[float, float, str]:
        return self.scale, self.offset, self.unit


UNCALIBRATED = Channel().calibration


@dataclass(frozen=True, eq=False, repr=False)
class Metadata:
    """What a file says about its pixels."""

    # Where the pixels are. This stays true of every result.
    resolution: Resolution | None = None
    #: By the letter of the axis: X, Y, Z or T.
    steps: Mapping[str, Step] = field(default_factory=dict)
    #: The origin and the projection, as the values of GeoTIFF's tags by their codes.
    georeference: Mapping[int, Any] = field(default_factory=dict)
    #: The reduced levels of a pyramid, each as its lengths by the letter of the axis.
    levels: tuple[Mapping[str, int], ...] = ()
    #: Milliseconds for each frame of an animation, and how often it plays (0 is for ever).
    durations: tuple[float, ...] = ()
    plays: int = 0
    #: ImageJ's label for each page of the file, where those are more than the channels' names.
    page_labels: tuple[str, ...] = ()
    exif: bytes = b""
    xmp: bytes = b""
    #: The user's own statements: Zarr's attributes, or GDAL's items.
    attributes: Mapping[str, Any] = field(default_factory=dict)

    # What the values mean. `for_measure` drops this.
    #: Whether the channels begin with R, G, B and end with alpha; None if the file does not say.
    rgb: bool | None = None
    alpha: bool | None = None
    #: Empty, or one for each channel.
    channels: tuple[Channel, ...] = ()
    nodata: float | tuple[float, ...] | None = None
    profile: bytes | None = None
    #: For samples that were read raw: their (N, 4) table of 16-bit RGBA, or that white is zero.
    palette: Array | None = None
    inverted: bool = False
    comment: str = ""

    # How the file was laid out.
    dialect: Literal["ome", "imagej"] | None = None
    tiled: bool = False
    #: Whether it has a mask beside its pixels.
    masked: bool = False
    #: Where the file has its channels, and where a bare array that is written gets them.
    stored_channel_axis: int = -1
    channel_axis: int = -1
    #: Whether the file does not name its axes, and its shape suggests channels that are last.
    doubtful: bool = False
    #: What only the same format can use, by its name: of the image, and of its values.
    native: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    native_values: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    #: Parts of the file that no output gets, in words for a warning.
    left_out: tuple[str, ...] = ()

    def for_measure(self) -> "Metadata":
        """What stays true of a result that measures or labels the picture instead of showing it."""
        return replace(
            self,
            rgb=False,
            alpha=False,
            channels=(),
            nodata=None,
            profile=None,
            palette=None,
            inverted=False,
            comment="",
            native_values={},
        )

    def for_difference(self) -> "Metadata":
        """What stays true of a difference in each channel: its scale does, and its offset not."""
        channels = tuple(
            c._replace(scale=abs(c.scale), offset=0.0, window=None) for c in self.channels
        )
        return replace(self.for_measure(), rgb=self.rgb, alpha=self.alpha, channels=channels)

    @property
    def physical_steps(self) -> Mapping[str, Step]:
        """`steps`, with a pixel size from the resolution if that is a microscope's."""
        dpi = self.resolution.dpi if self.resolution else None
        if "X" in self.steps or not dpi or 0.0254 / min(dpi) > _MICROSCOPIC:
            return self.steps
        sizes = {axis: Step(25_400 / value, "µm") for axis, value in zip("XY", dpi, strict=True)}
        return {**self.steps, **sizes}

    @property
    def physical_resolution(self) -> Resolution | None:
        """The pixel size as a resolution, or else the stated resolution."""
        x, y = (self.steps[axis].meters if axis in self.steps else None for axis in "XY")
        return Resolution(0.01 / x, 0.01 / y, "centimeter") if x and y else self.resolution


def finite(value: Any) -> float:
    """A number that a file states. Anything else raises."""
    if not math.isfinite(number := float(value)):
        raise ValueError(f"{value} is not finite")
    return number


def positive(value: Any) -> float:
    if not 1e-30 < (number := float(value)) < 1e30:
        raise ValueError(f"{value} is no size")
    return number


def ends_with_alpha(channels: tuple[Channel, ...]) -> bool:
    """For formats that have only a channel's name to say so."""
    return len(channels) in (2, 4) and channels[-1].name.lower() == "alpha"


def iptc_left_out(data: object) -> tuple[str, ...]:
    """For `left_out`. Editors also write a block that holds only its version and character set."""
    says_something = re.search(rb"\x1c\x02[^\0]", data) if isinstance(data, bytes) else None
    unknown = data is not None and not isinstance(data, bytes)
    return ("the IPTC data, such as a caption or a date",) if says_something or unknown else ()


def upright_xmp(xmp: object) -> tuple[bytes, int | None]:
    """XMP data as it is true of the picture once that is upright, and the orientation it had."""
    data = xmp.encode() if isinstance(xmp, str) else xmp if isinstance(xmp, bytes) else b""
    found = re.search(rb"tiff:Orientation(?:=['\"]|>)(\d)", data)
    if not found:
        return data, None
    return data[: found.start(1)] + b"1" + data[found.end(1) :], int(found[1])


@contextlib.contextmanager
def tolerating(what: str) -> Iterator[None]:
    """Leave a block that reads metadata with a warning if it fails: the pixels may be good."""
    try:
        yield
    except (MemoryError, ImportError):
        raise
    except Exception:  # A file can hold any type where another belongs.
        warn_unreadable(what)


def warn_unreadable(what: str) -> None:
    warnings.warn(f"{BEING_READ.get()}: its {what} cannot be read, and is left out", stacklevel=2)
