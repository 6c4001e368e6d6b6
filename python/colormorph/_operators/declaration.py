"""`@operator`: what an operator says about itself, for Dask, the command line and the manual."""

from __future__ import annotations

import enum
import functools
import inspect
import sys
from collections.abc import Callable
from typing import Any, NamedTuple, ParamSpec, TypeVar

from colormorph._arguments import holes, keywords, lazy
from colormorph._arguments.batch import Batch, find_batch_axes
from colormorph._arguments.containers import Wrap, all_plain, unwrap
from colormorph._arguments.roles import IMAGES, PLANES, Role, Roles, in_call, named
from colormorph._operators.docstrings import completed, entries_of
from colormorph._operators.parameters import PARAMETERS, SHARED_ROLES
from colormorph._operators.tiles import Tiles, WholeImage


class Result(enum.Enum):
    """What an operator's values mean, which decides how they may be shown and stored."""

    COLORS = "colours"
    AVERAGE = "averages"  # Floats in the input's units.
    MEASURE = "a measure"
    MASK = "a mask"
    LABELS = "labels"
    TABLE = "a table"
    QUERIES = "an object to query"
    RANKS = "ranks and a palette"
    OTHER = "no image"


NO_IMAGE = (Result.TABLE, Result.QUERIES, Result.RANKS, Result.OTHER)


class Queries:
    """A result whose methods give images, in the kind of container that the input came in."""

    _wrap: Wrap = staticmethod(lambda result, _colors: result)


class Declaration(NamedTuple):
    function: Callable[..., Any]
    #: The package in which it is written.
    family: str
    help: str
    example: str
    tiles: Tiles
    result: Result
    roles: Roles
    many_bands: bool

    @property
    def images(self) -> list[str]:
        return named(self.roles, *IMAGES)

    @property
    def planes(self) -> list[str]:
        return named(self.roles, *PLANES)

    @property
    def heading(self) -> str:
        """The family's name for readers: the first line of its package's docstring."""
        return (sys.modules[self.family].__doc__ or "").partition("\n")[0].rstrip(".")


#: The roles that have a say in which axes an image has.
_SHAPING = (Role.CLASSES, Role.OBJECTS, Role.LABELS, Role.PER_CHANNEL)

#: Every operator, by name.
OPERATORS: dict[str, Declaration] = {}


_P = ParamSpec("_P")
_R = TypeVar("_R")


def operator(
    help: str,
    example: str = "",
    *,
    tiles: Tiles,
    result: Result = Result.COLORS,
    roles: Roles | None = None,
    many_bands: bool = False,
    like: Callable[..., Any] | None = None,
    module: str = "colormorph",
) -> Callable[[Callable[_P, _R]], Callable[_P, _R]]:
    """Declare a public operator.

    `help` is its line in the list of commands, and `example` holds options for the command's
    help. The first argument is the image, unless `roles` says otherwise. With `many_bands`,
    ``channel_axis="auto"`` takes a last axis of any length. A parameter that the docstring leaves
    out is described as in the operator that this one is `like`, or else as in `PARAMETERS`.
    `module` is where users find it.
    """

    def decorate(function: Callable[_P, _R]) -> Callable[_P, _R]:
        name = function.__name__
        ranges = named(roles or {}, Role.RANGES)
        signature = _spelled_out(function, ranges)
        known = signature.parameters.keys()
        positional = [key for key, p in signature.parameters.items() if p.kind < p.KEYWORD_ONLY]

        usual = {key: role for key, role in SHARED_ROLES.items() if key in known}
        every = {positional[0]: Role.IMAGE, **usual, **(roles or {})}
        never_plain = many_bands or bool(named(every, *_SHAPING))

        @functools.wraps(function)
        def call(*args: _P.args, **kwargs: _P.kwargs) -> Any:
            if not kwargs.keys() <= known and not ranges:
                unknown = min(kwargs.keys() - known)
                raise TypeError(f"{name}() got an unexpected keyword argument {unknown!r}")
            if len(args) > len(positional):
                raise TypeError(
                    f"{name}() takes only {', '.join(positional)} by position; pass the others by "
                    f"name, as in {list(known)[len(positional)]}=..."
                )
            try:
                plain = kwargs.get("nodata") is None and all_plain((*args, *kwargs.values()))
                if plain and not never_plain and kwargs.get("batch_axis") is None:
                    return function(*args, **kwargs)
                return _call_unwrapped(OPERATORS[name], signature.bind(*args, **kwargs).arguments)
            except MemoryError as error:
                if isinstance(tiles, WholeImage) or "Dask" in str(error):
                    raise
                raise MemoryError(f"{error}; pass a Dask array to work in tiles") from None

        call.__signature__ = signature  # type: ignore[attr-defined]
        shared = PARAMETERS | entries_of(like and like.__doc__)
        call.__doc__ = completed(function.__doc__, known, shared)
        call.__module__ = module
        family = function.__module__.rpartition(".")[0]
        OPERATORS[name] = Declaration(call, family, help, example, tiles, result, every, many_bands)
        return call

    return decorate


def _call_unwrapped(declared: Declaration, arguments: dict[str, Any]) -> Any:
    """Call an operator whose arguments hold a batch, a no-data value or a container."""
    colors = declared.result in (Result.COLORS, Result.AVERAGE)
    if declared.result is Result.RANKS:  # They hold for one image and for many alike.
        arguments.setdefault("batch_axis", None)
    roles, each = in_call(declared.roles, arguments), functools.partial(_call_unwrapped, declared)
    if axes := find_batch_axes(arguments, roles):
        batch = Batch(arguments, roles, axes)
        if declared.result is Result.TABLE:
            return batch.tables(each)
        return (
            batch.others(each) if declared.result in NO_IMAGE else batch.images(each, colors=colors)
        )
    arguments.pop("batch_axis", None)
    if holes.wants_channels(arguments, roles) and (
        channels := holes.batch_of_channels(arguments, roles)
    ):
        return channels.images(each, colors=colors)
    body = inspect.unwrap(declared.function)
    grey = "channel_axis" not in inspect.signature(declared.function).parameters
    wrap = unwrap(arguments, roles, declared.function, grey=grey, many_bands=declared.many_bands)
    if lazy.any_lazy(arguments.values()):
        result = lazy.Backend.load().apply(declared, arguments)
    else:
        result = body(**arguments)
    if declared.result is Result.QUERIES:
        result._wrap = wrap
    if declared.result in NO_IMAGE:
        return result
    if isinstance(result, tuple):
        return tuple(wrap(part, colors) for part in result)
    return wrap(result, colors) if arguments.get("out") is None else result


def _spelled_out(function: Callable[..., Any], ranges: list[str]) -> inspect.Signature:
    """The signature, with each common keyword in place of `**common`, and `**ranges` last."""
    signature = inspect.signature(function)
    *own, common = signature.parameters.values()
    group = getattr(keywords, common.annotation.removeprefix("Unpack[")[:-1])
    for name, (hint, keyword) in keywords.declared(group).items():
        own.append(
            common.replace(
                name=name, kind=common.KEYWORD_ONLY, default=keyword.default, annotation=hint
            )
        )
    for name in ranges:
        own.remove(signature.parameters[name])
        own.append(common.replace(name=name, annotation="Limits | None"))
    return signature.replace(parameters=own)
