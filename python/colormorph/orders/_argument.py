"""Reads the argument `order`, with the footprint and the measure that go with it."""

from __future__ import annotations

import inspect
import re
from typing import TypeAlias

from numpy.typing import ArrayLike

from colormorph import _core, orders
from colormorph._arguments.footprint import FootprintLike, take_footprint
from colormorph._arguments.image import CheckedImage
from colormorph._arguments.measure import plain_measure
from colormorph._arguments.numbers import one_of
from colormorph._arguments.types import SPACES
from colormorph.orders import Luminance, Order

#: An order, or the name of one that needs no argument. None stands for the default.
OrderLike: TypeAlias = Order | str | None

_DEFAULT_ORDER = Luminance()
#: The classes by their names in lower case: "alpha-modulus" for `AlphaModulus`.
ORDERS: dict[str, type[Order]] = {
    re.sub(r"(?<=.)([A-Z])", r"-\1", name).lower(): getattr(orders, name)
    for name in orders.__all__
    if name != "Order"
}


def order_name(text: str) -> str:
    """The key of `ORDERS` that a text spells, in any case and with any joints between its words."""
    for name in ORDERS:
        if re.sub("[-_]", "", text.lower()) == name.replace("-", ""):
            return name
    raise ValueError(f"there is no order {text!r}; choose from {', '.join(ORDERS)}")


def check_order(order: object) -> Order:
    """The order that an argument names."""
    if order is None:
        return _DEFAULT_ORDER
    if isinstance(order, str):
        kind = ORDERS[order_name(order)]
        needed = [k for k, p in inspect.signature(kind).parameters.items() if p.default is p.empty]
        if needed:
            raise ValueError(
                f"the order {order!r} needs its {' and '.join(needed)}; pass "
                f"colormorph.orders.{kind.__name__}({', '.join(needed)})"
            )
        return kind()
    if not isinstance(order, Order):
        raise TypeError(
            "order must be made from colormorph.orders, such as Luminance() or Distance('red'), or "
            f"be a name such as 'luminance'; got {order!r}"
        )
    if order._kind == "total" and type(order)._native is Order._native:
        raise TypeError(
            f"{order._name} does not say how colours compare, and a subclass of Order cannot; for "
            "an order of your own, pass a function to colormorph.orders.Key"
        )
    return order


def take_order(order: OrderLike, *images: CheckedImage, total: bool = False) -> _core.Order:
    """A total or marginal order as the core's, for images that it will rank together.

    The last image is the one that a marker or a learning order goes by.
    """
    checked = check_order(order)
    if total and checked._kind == "marginal":
        raise TypeError(
            "this needs a total order, such as Luminance() or Lexicographic(), and Marginal "
            "orders each channel by itself"
        )
    for image in images[:-1]:
        image.require_alike(images[-1])
        image.companion = images[-1]
        checked._native(image)
    return checked._native(images[-1])


def take_connected(
    order: OrderLike, connectivity: int | None, *images: CheckedImage
) -> tuple[_core.Order, _core.Connectivity]:
    """The order and the neighbours of a connected operator."""
    return take_order(order, *images), images[-1].connectivity(connectivity)


def take_element(
    image: CheckedImage,
    footprint: FootprintLike,
    order: OrderLike,
    structure: ArrayLike | None = None,
) -> tuple[_core.Footprint, _core.Morphology]:
    """The footprint and the order of an operator that is built from erosions and dilations."""
    checked = check_order(order)
    if structure is not None:
        return checked._nonflat(image, footprint, structure)
    return take_footprint(footprint, image.ndim), checked._morphology(image)


def take_measure(
    image: CheckedImage, order: _core.Morphology, space: str | None, metric: str | float | None
) -> _core.Measure:
    """How distances are measured: as the order does, unless `space` or `metric` say otherwise."""
    measure = order.measure(image.view)
    space = measure.space.name if space is None else one_of("space", space, SPACES)
    image.require_space(space, "a distance")
    if space == measure.space.name and metric is None:
        return measure
    own = measure.exponent if measure.metric is _core.Metric.minkowski else measure.metric.name
    changed = plain_measure(space, own if metric is None else metric)
    if space == measure.space.name:
        changed.components = measure.components
    return changed
