"""Completes an operator's docstring, whose source describes only what is the operator's own."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterable

_SAME_SHAPE = "numpy.ndarray\n    Of the image's shape and dtype."


def _sections(doc: str | None) -> dict[str, str]:
    """The texts by their titles. The summary has an empty one."""
    parts = ["", *re.split(r"\n\n(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(doc or ""))]
    return dict(zip(parts[::2], parts[1::2], strict=True))


def entries_of(doc: str | None) -> dict[str, str]:
    """What a docstring says of each parameter, or of several such as "a, b"."""
    entries = re.split(r"\n(?=\S)", _sections(doc).get("Parameters", ""))
    return {name: text for name, _, text in (entry.partition(" : ") for entry in entries) if name}


def completed(doc: str | None, parameters: Iterable[str], shared: dict[str, str]) -> str:
    """A parameter without an entry gets the `shared` one. The result is by default an image."""
    known = [*entries_of(doc).items(), *reversed(shared.items())]
    entries = {}
    for name in parameters:
        head, text = next(entry for entry in known if name in entry[0].split(", "))
        entries[head] = f"{head} : {text}"
    own = _sections(doc)
    sections = {"Parameters": "", "Returns": _SAME_SHAPE} | own
    sections["Parameters"] = "\n".join(entries.values())
    titled = (f"{title}\n{'-' * len(title)}\n{text}" for title, text in sections.items() if title)
    return "\n\n".join([own[""], *titled])
