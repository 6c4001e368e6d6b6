"""Notices Dask arrays, without importing Dask."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Iterable
from typing import Any, ParamSpec, TypeVar

_P = ParamSpec("_P")
_R = TypeVar("_R")


class Backend:
    """The module that works on Dask arrays is built on the operators, so they cannot import it."""

    #: Gives that module. The package sets it.
    load: Callable[[], Any]


class NotInTilesError(ValueError):
    """A call that tiles cannot serve exactly, though the whole image in memory could."""


def is_lazy(value: object) -> bool:
    """Whether this is a Dask array. There is none unless the caller has imported Dask."""
    return isinstance(value, getattr(sys.modules.get("dask.array"), "Array", ()))


def any_lazy(values: Iterable[object]) -> bool:
    return "dask.array" in sys.modules and any(map(is_lazy, values))


def takes_dask(
    *images: str, scalar: bool = False
) -> Callable[[Callable[_P, _R]], Callable[_P, _R]]:
    """Let a function that takes each colour of its `images` by itself take Dask arrays too.

    With `scalar`, it gives one number for each colour.
    """

    def decorate(function: Callable[_P, _R]) -> Callable[_P, _R]:
        @functools.wraps(function)
        def dispatch(*args: _P.args, **kwargs: _P.kwargs) -> Any:
            if any_lazy((*args, *kwargs.values())):
                return Backend.load().apply_to_colors(dispatch, images, scalar, args, kwargs)
            return function(*args, **kwargs)

        return dispatch

    return decorate
