"""The options of a command, read from the signature and the docstring of its function."""

import dataclasses
import functools
import inspect
import re
import typing
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from colormorph import _core
from colormorph._arguments.color import Lab
from colormorph._arguments.keywords import DEFAULTS
from colormorph._arguments.roles import INPUTS, PLANES, Role, named
from colormorph._cli import _sizes, _values
from colormorph._cli._options import SPECIAL, Option
from colormorph._operators.declaration import Declaration

_PARSERS: dict[object, tuple[Callable[[str], Any], str]] = {
    int: (_values.integer, "N"),
    float: (_values.number, "X"),
}


def input_name(declared: Declaration) -> str:
    """The argument that takes the command's INPUT."""
    return named(declared.roles, *INPUTS, *PLANES)[0]


def file_arguments(declared: Declaration) -> dict[str, str]:
    """The other arguments that are images, by the names of their options."""
    names = [name for name in (*declared.images, *declared.planes) if name != input_name(declared)]
    return {"other" if len(named(declared.roles, Role.IMAGE)) > 1 else name: name for name in names}


def options_of(declared: Declaration) -> Iterator[Option]:
    """An option for each argument but the input, the order and the common keywords."""
    function = declared.function
    hints = typing.get_type_hints(function)
    files = {argument: option for option, argument in file_arguments(declared).items()}
    for name, parameter in inspect.signature(function).parameters.items():
        role = declared.roles.get(name)
        if (
            name in (input_name(declared), "order", "spacing", *DEFAULTS)
            or role is Role.EXTRA_RESULT
        ):
            continue
        required = parameter.default is parameter.empty
        if name in files:
            help = "an image file; with a folder as input, one file or a folder with the same names"
            yield Option(files[name], help, Path, "FILE", required=required)
        elif role is Role.RESIDUE:
            yield SPECIAL[f"residue_{name}"]
        elif role is Role.RANGES:
            yield from map(_range_option, _core.Property.__members__)
        else:
            option = SPECIAL.get(name) or _option(
                name, hints[name], _help(function, parameter), required=required
            )
            yield _with_unit(option, role) if role in (Role.LENGTH, Role.AREA) else option
            if parameter.default is True:
                yield Option(f"no_{name}", f"make {option.flag} false")


def _with_unit(option: Option, role: Role | None) -> Option:
    example = "30um2 or 2ha" if role is Role.AREA else "7um"
    help = f"{option.help.rstrip('.')}. A bare number counts pixels; or write {example}"
    return dataclasses.replace(option, help=help, parse=_sizes.or_size(option.convert))


def _range_option(name: str) -> Option:
    sized = name in _sizes.MEASURES
    help = "keep this range" + (", in pixels or with units" if sized else "")
    parse = _sizes.or_size(_values.number) if sized else _values.number
    return Option(name, help, _sizes.limits(parse), "LEAST..MOST")


def _option(name: str, hint: Any, help: str, *, required: bool) -> Option:
    """An option from a type: a colour, a bool, a number, a choice of words, or a union of these."""
    kinds = list(_leaves(hint))
    words = tuple(kind for kind in kinds if isinstance(kind, str))
    if Lab in kinds:
        return Option(name, help, functools.partial(_color_or, words), "COLOR", required=required)
    parse, metavar = next((_PARSERS[kind] for kind in kinds if kind in _PARSERS), (None, None))
    if _is_list(hint):
        parse, metavar = _values.integers if int in kinds else _values.numbers, "LIST"
    if parse is None and not words and bool not in kinds:
        raise TypeError(f"the command line cannot read {name}; give it an entry in SPECIAL")
    if parse is not None and words:
        return Option(name, help, _word_or(parse, words), "|".join([*words, "X"]), (), required)
    return Option(name, help, parse, metavar, words, required)


def _color_or(words: tuple[str, ...], text: str) -> Any:
    return text.lower() if text.lower() in words else _values.color(text)


def _word_or(parse: Callable[[str], Any], words: tuple[str, ...]) -> Callable[[str], Any]:
    def read(text: str) -> Any:
        try:
            return text.lower() if text.lower() in words else parse(text)
        except ValueError:
            raise ValueError(f"{text!r} is no number, nor one of {', '.join(words)}") from None

    return read


def _is_list(hint: Any) -> bool:
    return typing.get_origin(hint) is Sequence or any(map(_is_list, typing.get_args(hint)))


def _leaves(hint: Any) -> Iterator[Any]:
    for part in typing.get_args(hint) or [hint]:
        yield from _leaves(part) if typing.get_args(part) else [part]


def _help(function: Callable[..., Any], parameter: inspect.Parameter) -> str:
    entry = rf"^(?:\w+, )*{parameter.name}(?:, \w+)* : .*\n((?: +.*\n)*)"
    found = re.search(entry, function.__doc__ or "", re.M)
    text = re.sub(r'[`"]', "", " ".join(found[1].split())).replace("%", "%%") if found else ""
    silent = parameter.default is parameter.empty or parameter.default is None
    return (
        text if silent or parameter.default is False else f"{text} (default: {parameter.default})"
    )
