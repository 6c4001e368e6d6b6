"""Builds an order from `--order NAME` and the options that belong to it."""

import inspect
from collections.abc import Collection
from typing import Any

from colormorph._cli._options import ORDER_FIELDS, Given, UsageError
from colormorph._cli._report import EXPECTED
from colormorph.orders._argument import ORDERS, order_name

_FIELDS = {option.name: option for option in ORDER_FIELDS}
_RENAMED = {"marker": "order_marker"}  # --marker is the geodesic operators' second image.


def parameters(name: str) -> dict[str, inspect.Parameter]:
    """The arguments of an order, under the names of their options."""
    found = inspect.signature(ORDERS[name]).parameters
    named = {_RENAMED.get(field, field): parameter for field, parameter in found.items()}
    return {key: parameter for key, parameter in named.items() if key in _FIELDS}


def build(text: str, given: Given) -> tuple[Any, set[str]]:
    """The order written as "NAME" or "NAME FIELD=VALUE ...", and the options that it used."""
    name, *inline = text.split() or [""]
    try:
        name = order_name(name)
    except ValueError as error:
        raise UsageError(error) from None
    wanted = parameters(name)
    own = dict(_inline(name, item, wanted) for item in inline)
    settings = {key: given[key] for key in wanted if key in given} | own
    for key, parameter in wanted.items():
        if parameter.default is parameter.empty and key not in settings:
            raise UsageError(f"--order {name} needs {_FIELDS[key].flag} {_FIELDS[key].metavar}")
    try:
        order = ORDERS[name](**{wanted[k].name: v for k, v in settings.items()})
    except EXPECTED as error:
        raise UsageError(f"--order {name}: {error}") from None
    return order, set(settings) - set(own)


def refuse_unused(given: Given, used: Collection[str]) -> None:
    """An option that nothing reads would otherwise be ignored in silence."""
    for key, option in _FIELDS.items():
        if key in given and key not in used:
            owners = " or ".join(name for name in ORDERS if key in parameters(name))
            raise UsageError(f"{option.flag} goes with --order {owners}")


def summary() -> str:
    """Each order with its options, for the help."""
    lines = ["orders, and the options that each takes:"]
    for name in ORDERS:
        flags = [
            _FIELDS[key].flag if p.default is p.empty else f"[{_FIELDS[key].flag}]"
            for key, p in parameters(name).items()
        ]
        lines.append(f"  {name:22}{' '.join(flags)}".rstrip())
    return "\n".join(lines)


def _inline(order: str, item: str, wanted: Collection[str]) -> tuple[str, Any]:
    key, _, text = item.partition("=")
    key = key.replace("-", "_")
    key = _RENAMED.get(key, key)
    if key not in wanted:
        takes = ", ".join(wanted) or "nothing"
        raise UsageError(f"--order {order} has no {key!r}; it takes {takes}")
    option = _FIELDS[key]
    if option.parse is None:
        return key, text.lower() not in ("false", "no", "0")
    try:
        return key, [option.convert(text)] if option.repeated else option.convert(text)
    except EXPECTED as error:
        raise UsageError(f"--order {order}: {key}: {error}") from None
