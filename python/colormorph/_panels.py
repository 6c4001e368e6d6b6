"""The labelled panels of a figure, whether Pillow or Matplotlib then lays them out."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

import colormorph as cm
from colormorph._arguments.array import Array
from colormorph._arguments.numbers import one_of
from colormorph._arguments.types import BANDS_OR_RGB, INPUT_SPACES
from colormorph.orders._argument import OrderLike, check_order

RGB = NDArray[np.uint8]
#: Orders, or titles mapped to orders.
Orders = Iterable[OrderLike] | Mapping[str, OrderLike]

_BACKDROP = 0.8  # The grey that shows through transparent pixels.


@dataclass(frozen=True)
class Panel:
    pixels: RGB
    title: str = ""
    caption: str = ""


@dataclass(frozen=True)
class Display:
    """How an image, and those filtered from it, are shown as 8-bit RGB. Channels are last."""

    low: float
    high: float
    channels: bool
    alpha: bool = False
    space: str = "rgb"

    @classmethod
    def of(
        cls, image: Array, channels: bool, space: str = "rgb", alpha: bool | None = None
    ) -> "Display":
        """Show 8 bits and floats within 0 to 1 as they are, and stretch other data."""
        if space == BANDS_OR_RGB or one_of("input_space", space, INPUT_SPACES) == "bands":
            space, alpha = "rgb", False
        elif space in ("rgba", "bgra"):
            space = space[:3]
        low, high = 0.0, 255.0 if image.dtype == np.uint8 else 1.0
        if image.dtype != np.uint8 and space in ("rgb", "bgr"):
            finite = image[np.isfinite(image)]
            low, high = float(finite.min(initial=0)), float(finite.max(initial=1))
        if alpha is None:
            alpha = channels and image.shape[-1] in (2, 4)
        return cls(low, high, channels, alpha, space)

    def __call__(self, image: Array) -> RGB:
        image = image if self.channels else image[..., None]
        color, opacity = (image[..., :-1], image[..., -1:]) if self.alpha else (image, None)
        if self.space in ("lab", "lsh", "hsl"):
            source: Any = self.space
            shown = cm.color.convert(color[..., :3], source, "rgb")
        else:
            # Two bands are magenta and green; of many, the first three are shown.
            bands = {1: [0, 0, 0], 2: [0, 1, 0]}.get(color.shape[-1], [0, 1, 2])
            color = color[..., bands[:: -1 if self.space == "bgr" else 1]].astype(np.float32)
            shown = (color - self.low) / (self.high - self.low)
        if opacity is not None:
            shown = _BACKDROP + (shown - _BACKDROP) * (opacity.astype(np.float32) / self.high)
        return np.asarray(np.rint(np.nan_to_num(shown).clip(0, 1) * 255), np.uint8)


def grid(count: int) -> tuple[int, int]:
    """Rows and columns for `count` panels."""
    columns = count if count <= 3 else math.ceil(math.sqrt(count))
    return math.ceil(count / columns), columns


def has_colors(image: Array) -> bool:
    """Whether a picture is RGB of a known range, so that named colours and Lab apply."""
    if image.ndim != 3 or image.shape[-1] not in (3, 4):
        return False
    if image.dtype.kind == "f":
        return bool(image.min() >= 0 and image.max() <= 1)
    return image.dtype.name in ("uint8", "uint16")


def usual_orders(image: Array) -> list[Any]:
    """The orders to compare where none are named: those that suit this image's channels."""
    orders = cm.orders
    chosen: list[Any] = [orders.Marginal(), orders.Luminance(), orders.Lexicographic()]
    if has_colors(image):
        return [
            *chosen,
            orders.Lexicographic(space="lsh", priority="SLH"),
            orders.Distance("red", space="lab"),
        ]
    return [*chosen, orders.PrincipalComponents()]


def name_of(order: Any) -> str:
    """The order as it is written in Python, with only the arguments that were chosen."""
    parts = []
    for field in dataclasses.fields(order):
        value = getattr(order, field.name)
        if field.repr and field.init and not np.array_equal(value, field.default):  # type: ignore[arg-type]
            text = getattr(value, "__name__", None) or " ".join(str(value).split())
            parts.append(f"{field.name}={text if len(text) <= 24 else '...'}")
    return type(order).__name__ + (f"({', '.join(parts)})" if parts else "")


def titled(orders: Orders) -> list[tuple[str, cm.orders.Order]]:
    """Each order with the title of its panel."""
    if isinstance(orders, Mapping):
        pairs = [(str(title), check_order(order)) for title, order in orders.items()]
    elif isinstance(orders, Iterable) and not isinstance(orders, str):
        pairs = [(name_of(order), order) for order in map(check_order, orders)]
    else:
        raise TypeError(
            f"orders must be a list of orders, or titles mapped to them; got {orders!r}"
        )
    if not pairs:
        raise ValueError("there is nothing to show; give at least one order")
    return pairs


def comparison(
    image: Array,
    display: Display,
    operator: Callable[[Any], Array],
    orders: Orders | None,
    *,
    measures: bool = False,
) -> list[Panel]:
    """The image, then `operator(order)` for each order with its share of false colours.

    `measures` says that the results are differences or labels even if they look like the image.
    """
    if orders is None:
        results = _under_usual_orders(image, operator)
    else:
        results = [(title, operator(order)) for title, order in titled(orders)]
    results = [(title, np.asarray(result)) for title, result in results]
    if any(result.shape[:2] != image.shape[:2] or result.ndim > 3 for _, result in results):
        raise ValueError("the operator must return one picture of the input's height and width")

    panels = [Panel(display(image), "Original")]
    signed = image.dtype.kind == "u" and any(result.dtype.kind == "i" for _, result in results)
    if measures or signed or any(result.shape != image.shape for _, result in results):
        return panels + _measure_panels(results)
    return panels + [Panel(display(r), title, false_share(image, r)) for title, r in results]


def false_share(image: Array, result: Array) -> str:
    axis = -1 if image.ndim == 3 else None
    share = cm.metrics.false_color_fraction(image, result, channel_axis=axis)
    if share == 0:
        return "no false colours"
    return f"{share:.1%} false colours" if share >= 0.001 else "under 0.1% false colours"


def outlined(shown: RGB, labels: Array, color: str) -> RGB:
    """Draw Boolean contours, or the borders between labels, on the last two axes."""
    from PIL import ImageColor

    if not isinstance(color, str):
        raise TypeError(f"color must be a CSS name or hex string; got {color!r}")
    if labels.shape != shown.shape[:-1]:
        raise ValueError(
            f"the labels have shape {labels.shape}, not the image's {shown.shape[:-1]}"
        )
    lines = labels
    if labels.dtype != np.bool_:
        lines = np.zeros(labels.shape, bool)
        lines[..., :-1, :] |= labels[..., :-1, :] != labels[..., 1:, :]
        lines[..., :-1] |= labels[..., :-1] != labels[..., 1:]
    return np.where(lines[..., None], np.array(ImageColor.getcolor(color, "RGB"), np.uint8), shown)


def _under_usual_orders(image: Array, operator: Callable[[Any], Array]) -> list[tuple[str, Array]]:
    results, refusals = [], []
    for order in usual_orders(image):
        try:
            results.append((name_of(order), operator(order)))
        except TypeError as refusal:  # How an operator says that it cannot serve an order.
            refusals.append(refusal)
    if not results:
        raise refusals[-1]
    return results


def _measure_panels(results: list[tuple[str, Array]]) -> list[Panel]:
    """Each on its own scale, since the orders measure in different units."""
    panels = []
    for title, result in results:
        least, most = float(result.min()), float(result.max())
        high = max(-least, most) or 1.0
        low = -high if least < 0 else 0.0
        shown = Display(low, high, channels=result.ndim == 3)(result)
        panels.append(Panel(shown, title, f"black is {low:.4g}, white is {high:.4g}"))
    return panels
