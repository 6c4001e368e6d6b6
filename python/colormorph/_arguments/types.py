"""The types of the arguments that many functions share."""

from collections.abc import Callable, Sequence
from typing import Literal, TypeAlias, get_args

BatchAxis: TypeAlias = int | str | Sequence[int | str] | None
ChannelAxis: TypeAlias = int | str | None
InputSpace: TypeAlias = Literal["rgb", "bgr", "lab", "lsh", "hsl", "bands", "rgba", "bgra"]
Mode: TypeAlias = Literal["ignore", "reflect", "mirror", "nearest", "wrap", "constant"]
NoData: TypeAlias = float | Sequence[float] | None
Space: TypeAlias = Literal["rgb", "lsh", "hsl", "lab"]
Metric: TypeAlias = Literal["l1", "l2", "linf"]
VectorMetric: TypeAlias = Literal["l1", "l2", "luminance", "angle", "combined", "combined-white"]
Progress: TypeAlias = Callable[[float], object]

INPUT_SPACES: tuple[str, ...] = get_args(InputSpace)
#: What a file or a DataArray of bands passes as `input_space`. It is not for users: unlike
#: "bands", it lets an order that asks for a colour read the first three channels as RGB.
BANDS_OR_RGB = "bands-or-rgb"
SPACES: tuple[str, ...] = get_args(Space)
METRICS: tuple[str, ...] = get_args(Metric)
