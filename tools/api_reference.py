"""Prints docs/api.md, from the docstrings of the installed package."""

from __future__ import annotations

import inspect
import re
import textwrap
from collections.abc import Iterator
from types import ModuleType
from typing import Any

import colormorph as cm
from colormorph._operators.declaration import OPERATORS
from colormorph._operators.docstrings import entries_of
from colormorph._operators.parameters import PARAMETERS
from colormorph._operators.tiles import Propagation, Survey, WholeImage

MODULES = [cm, cm.orders, cm.footprints, cm.color, cm.metrics, cm.noise, cm.io, cm.plot]
SIEVE_PARAMETERS = {
    name: entries_of(cm.sieve.__doc__)[name]
    for name in ("extrema", "normalize", "metric", "merge_metric", "merge_color", "space")
}


def _signature(name: str, thing: Any) -> str:
    signature = inspect.signature(thing)
    shown = [
        parameter.replace(annotation=parameter.empty)
        for parameter in signature.parameters.values()
        if parameter.name != "self"
    ]
    call = f"{name}{signature.replace(parameters=shown, return_annotation=signature.empty)}"
    return textwrap.fill(call, 96, subsequent_indent="    ")


def _entries(text: str) -> Iterator[str]:
    for entry in re.split(r"\n(?=\S)", text.strip()):
        head, _, body = entry.partition("\n")
        name, _, kind = head.partition(" : ")
        described = " ".join(body.split())
        yield (
            f"- `{name}`" + (f" ({kind})" if kind else "") + (f": {described}" if described else "")
        )


def _markdown(doc: str) -> Iterator[str]:
    for name, text in (*PARAMETERS.items(), *SIEVE_PARAMETERS.items()):
        doc = doc.replace(f"{name} : {text}\n", "")
    summary, *sections = re.split(r"\n(\w[\w ]*)\n-{3,}\n", doc.replace("``", "`"))
    yield summary.strip()
    for title, text in zip(sections[::2], sections[1::2], strict=True):
        if title == "Examples":
            yield f"```pycon\n{text.strip()}\n```"
        elif title in ("Notes", "References"):
            yield text.strip()
        elif text.strip():
            yield f"{title}:\n\n" + "\n".join(_entries(text))


def _describe(name: str, thing: Any, level: str) -> Iterator[str]:
    yield f"{level} `{name}`"
    made_by_users = not inspect.isclass(thing) or name.startswith(("orders.", "color."))
    if callable(thing) and made_by_users and thing is not cm.orders.Order:
        yield f"```text\n{_signature(name, thing)}\n```"
    yield from _markdown(inspect.getdoc(thing) or "")
    if inspect.isclass(thing):
        for label, member in inspect.getmembers(thing):
            own = inspect.isfunction(member) or inspect.isdatadescriptor(member)
            if own and not label.startswith("_") and member.__doc__:
                yield from _describe(f"{thing.__name__}.{label}", member, "####")


def _module(module: ModuleType) -> Iterator[str]:
    yield f"## `{module.__name__}`"
    prefix = f"{module.__name__}.".removeprefix("colormorph.")
    for name in module.__all__:
        if not inspect.ismodule(getattr(module, name)):
            yield from _describe(prefix + name, getattr(module, name), "###")


def _shared(entries: dict[str, str]) -> str:
    text = "\n".join(f"{name} : {entry}" for name, entry in entries.items())
    return "\n".join(_entries(text.replace("``", "`")))


def _operators() -> str:
    """One row for each operator, from its declaration."""
    rows = ["| Operator | Purpose | Result | On a Dask array |", "|---|---|---|---|"]
    for name, declared in OPERATORS.items():
        tiles = "in one pass over the tiles"
        if isinstance(declared.tiles, Propagation):
            tiles = "in several passes over the tiles"
        elif isinstance(declared.tiles, Survey):
            tiles = "in one pass, after a survey of all the tiles"
        elif isinstance(declared.tiles, WholeImage):
            tiles = f"refused, because {declared.tiles.reason}"
        rows.append(
            f"| [`{name}`](#{name}) | {declared.help} | {declared.result.value} | {tiles} |"
        )
    return "\n".join(rows)


def page() -> str:
    parts = [
        "# API reference",
        "Built from the docstrings by `python tools/api_reference.py > docs/api.md`. In the "
        "examples, `cm` is colormorph, `np` is NumPy and `photo` is an RGB picture.",
        "## Operators",
        _operators(),
        "## Common parameters",
        _shared(PARAMETERS),
        "The sieves have these, with a `metric` and a `space` of their own:",
        _shared(SIEVE_PARAMETERS),
    ]
    return "\n\n".join(parts + [part for module in MODULES for part in _module(module)]) + "\n"


if __name__ == "__main__":
    print(page(), end="")
