"""Turns the text of an option into its value. Each function raises ValueError with the cure."""

import importlib
import math
import re
from collections.abc import Callable
from typing import Any, cast

import numpy as np

import colormorph as cm
from colormorph._arguments.array import Array

_LONGEST_RANGE = 99_999


def number(text: str) -> int | float:
    try:
        value = int(text) if re.fullmatch(r"\s*[-+]?\d+\s*", text) else float(text)
    except ValueError:
        value = math.nan
    if value != value:
        hint = "; a number has a decimal point and no comma" if re.search(r"\d,\d", text) else ""
        hint = hint or ("; a range is written as 1..9" if re.fullmatch(r"\d+[-:]\d+", text) else "")
        raise ValueError(f"{text!r} is not a number{hint}")
    return value


def integer(text: str) -> int:
    value = number(text)
    if abs(value) >= 2**63 or value != int(value):
        raise ValueError(f"{text!r} is not a whole number below 2^63")
    return int(value)


def count(text: str) -> int:
    if (value := integer(text)) < 1:
        raise ValueError(f"must be at least 1, not {value}")
    return value


def or_none(parse: Callable[[str], Any], *words: str) -> Callable[[str], Any]:
    """`parse`, except that any of `words` is None."""
    return lambda text: None if text.lower() in words else parse(text)


def numbers(text: str) -> tuple[int | float, ...]:
    return tuple(map(number, _parts(text)))


def _parts(text: str) -> list[str]:
    if re.search(r",0\d", text) and text.count(",") == 1:  # As in 1,000 or 0,05.
        raise ValueError(f"{text!r} is no list; a number has a decimal point and no comma")
    return text.split(",")


def _refuse_decimal_comma(text: str, otherwise: str) -> None:
    if re.fullmatch(r"[-+]?\d+,\d+", text):
        number = text.replace(",", ".")
        raise ValueError(f"write one number as {number}, or {otherwise}")


def number_or_numbers(text: str) -> int | float | tuple[int | float, ...]:
    if text.startswith("0,"):
        _refuse_decimal_comma(text, f"two as 0.0{text[1:]}")
    return numbers(text) if "," in text else number(text)


def nodata(text: str) -> int | float | tuple[int | float, ...] | None:
    """A number, nan, one number for each channel, or none."""
    if text.lower() == "none":
        return None
    values = tuple(math.nan if part.lower() == "nan" else number(part) for part in _parts(text))
    return values if len(values) > 1 else values[0]


def integers(text: str) -> tuple[int, ...]:
    """A list such as 1,2,5, or a range such as 1..9 or 1..49:2 that includes its end."""
    if match := re.fullmatch(r"(\d+)\.\.(\d+)(?::([1-9]\d*))?", text):
        first, last = int(match[1]), int(match[2])
        if last < first:
            raise ValueError(f"a range must rise, as in {last}..{first}")
        if last > _LONGEST_RANGE:
            raise ValueError(f"a range must end at {_LONGEST_RANGE:,} or before")
        return tuple(range(first, last + 1, int(match[3] or 1)))
    return tuple(map(integer, _parts(text)))


def matrix(text: str) -> Array:
    """Rows such as 1,0/0,1, or a file."""
    if not re.fullmatch(r"[-+\d.,/;e ]+", text):
        return cm.io.read(text)
    rows = [numbers(row) for row in re.split("[/;]", text.rstrip("/;"))]
    if len(set(map(len, rows))) > 1:
        raise ValueError(f"the rows of {text!r} differ in length")
    return np.array(rows)


def drawn(pixels: Array) -> Array:
    """The pixels of a colour picture that are neither black nor transparent."""
    if pixels.shape[-1] in (2, 4):
        return cast(Array, pixels[..., :-1].any(axis=-1) & (pixels[..., -1] != 0))
    return cast(Array, pixels.any(axis=-1))


def address(text: str) -> str:
    if not re.fullmatch(r"(\w+://)?[^\s/]+:\d{1,5}", text):
        raise ValueError(f"{text!r} is no address such as tcp://HOST:8786")
    return text


def structure(text: str) -> int | float | Array:
    _refuse_decimal_comma(text, f"a row of two as {text}/")
    return number(text) if re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", text) else matrix(text)


def color(text: str) -> Any:
    """A CSS colour, channel values, or lab:L,a,b or lsh:L,S,H where a part may be `none`."""
    space, _, parts = text.lower().partition(":")
    if space in ("lab", "lsh"):
        values = [or_none(number, "none", "")(part.strip()) for part in parts.split(",")]
        if len(values) != 3:
            raise ValueError(f"{space}: takes three numbers, as in {space}:50,20,30")
        return (cm.color.Lab if space == "lab" else cm.color.LSH)(*values)
    if re.fullmatch(r"[1-9]\d{5}", text):
        raise ValueError(f"write '#{text}' for a colour, or {text}.0 for a number")
    text = _with_hash(text)
    return numbers(text) if re.fullmatch(r"[-+\d.][-+\d.,e ]*", text) else text


def _with_hash(text: str) -> str:
    """Hexadecimal digits with the # that a shell would have taken for a comment."""
    digits = re.fullmatch(r"(?:0x)?([0-9a-f]{3}|[0-9a-f]{6}|[0-9a-f]{8})", text.lower())
    is_number = re.fullmatch(r"[1-9]\d*|\de\d|0\d\d", text.lower())
    return f"#{digits[1]}" if digits and not is_number else text


def number_or_color(text: str) -> Any:
    found = color(text)
    return found[0] if type(found) is tuple and len(found) == 1 else found


def stains(text: str) -> Any:
    return (
        text.lower()
        if text.lower() in ("he", "hed", "hdab")
        else [color(part) for part in text.split("/")]
    )


def priority(text: str) -> str | tuple[int, ...]:
    return text if text.isalpha() else integers(text)


def importance(text: str) -> str | Array:
    return np.load(text, allow_pickle=False) if text.lower().endswith(".npy") else text


def function(text: str) -> Any:
    module, _, name = text.partition(":")
    if not (name.isidentifier() and all(map(str.isidentifier, module.split(".")))):
        raise ValueError("write MODULE:FUNCTION, with a module that Python can import")
    found = getattr(importlib.import_module(module), name, None)
    if not callable(found):
        raise ValueError(f"{module} has no function {name}")
    return found


def box(text: str) -> tuple[slice, slice]:
    values = integers(text)
    if len(values) != 4 or min(values[:2]) < 0 or min(values[2:]) < 1:
        raise ValueError("write X,Y,WIDTH,HEIGHT in pixels, as in 100,50,400,300")
    x, y, width, height = values
    return slice(y, y + height), slice(x, x + width)


def css_color(text: str) -> str:
    from PIL import ImageColor

    text = f"#{text}" if re.fullmatch(r"[0-9a-fA-F]{3}|[0-9a-fA-F]{6}", text) else text
    ImageColor.getrgb(text)
    return text
