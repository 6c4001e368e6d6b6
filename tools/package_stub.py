"""Prints python/colormorph/__init__.pyi, from which editors and type checkers learn the operators.

In the source an operator takes `**common`, and its docstring leaves out the shared entries. Here
both are complete, as `@operator` completes them at run time.
"""

from __future__ import annotations

import ast
import inspect
import textwrap
from collections.abc import Iterator
from typing import Any

import colormorph as cm
from colormorph._arguments import keywords
from colormorph._arguments.roles import INPUTS, named
from colormorph._operators.declaration import OPERATORS, Declaration, Result

HEAD = """\
# Written by `python tools/package_stub.py > python/colormorph/__init__.pyi`.
\"\"\"{doc}\"\"\"

from typing import Protocol, TypeVar, overload
"""
CONTAINER = """
__all__ = {names}
__version__: str

class _Chunked(Protocol):
    def __dask_graph__(self) -> object: ...

# A Dask array or an xarray.DataArray, which gives a result of the same kind.
_Container = TypeVar("_Container", bound=_Chunked)
"""


def _tree(thing: Any) -> Any:
    return ast.parse(inspect.getsource(thing))


def _common_annotations() -> dict[str, str]:
    """The type of each common keyword, as it is written."""
    return {
        field.target.id: ast.unparse(field.annotation.slice.elts[0])
        for group in _tree(keywords).body
        if isinstance(group, ast.ClassDef) and group.keywords
        for field in group.body
        if isinstance(field, ast.AnnAssign)
    }


def _origin(module: Any, name: str) -> str:
    """The module that defines a name which `module` uses."""
    for node in ast.walk(_tree(module)):
        if isinstance(node, ast.ImportFrom) and name in (alias.name for alias in node.names):
            return node.module
    return module.__name__


class Stub:
    def __init__(self) -> None:
        self.common = _common_annotations()
        self.imports: dict[str, str] = {}

    def annotation(self, text: str, module: Any) -> str:
        """The text, once the names in it have been noted for import."""
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Name) and hasattr(module, node.id):
                origin = _origin(module, node.id)
                if self.imports.setdefault(node.id, origin) != origin:
                    raise ValueError(f"{node.id} is in two modules; rename one")
        return text

    def definition(self, function: Any, container: str | None = None) -> Iterator[str]:
        """`container` names an argument that is taken to be one, as the result then is."""
        module = inspect.getmodule(inspect.unwrap(function))
        signature = inspect.signature(function)
        own = inspect.signature(inspect.unwrap(function)).parameters
        yield f"def {function.__name__}("
        starred = False
        for name, parameter in signature.parameters.items():
            if parameter.kind is parameter.KEYWORD_ONLY and not starred:
                starred = True
                yield "    *,"
            source = (
                (parameter.annotation, module) if name in own else (self.common[name], keywords)
            )
            hint = "_Container" if name == container else self.annotation(*source)
            required = parameter.default is parameter.empty or name == container
            default = "" if required else f" = {parameter.default!r}"
            yield f"    {'**' * (parameter.kind is parameter.VAR_KEYWORD)}{name}: {hint}{default},"
        result = self.annotation(signature.return_annotation, module)
        yield f") -> {'_Container' if container else result}:"
        yield textwrap.indent(f'r"""{function.__doc__}\n"""', "    ")

    def operator(self, declared: Declaration) -> Iterator[str]:
        gives_image = inspect.signature(declared.function).return_annotation == "Array"
        if gives_image and declared.result is not Result.OTHER:
            yield "@overload"
            yield from self.definition(declared.function, named(declared.roles, *INPUTS)[-1])
            yield "@overload"
        yield from self.definition(declared.function)

    def text(self) -> str:
        body = [line for name in cm._catalog.FUNCTIONS for line in self.operator(OPERATORS[name])]
        modules = sorted(name for name in dir(cm) if inspect.ismodule(getattr(cm, name)))
        for name in sorted({*cm.__all__} - {*OPERATORS, *modules}):
            if inspect.isfunction(thing := getattr(cm, name)):
                body += [f"def {name}() -> str:", f'    r"""{thing.__doc__}"""']
            else:
                self.imports[name] = _origin(cm, name)
        lines = [f"from colormorph import {name} as {name}" for name in modules]
        lines += [f"from {origin} import {name}" for name, origin in sorted(self.imports.items())]
        names = textwrap.fill(repr(cm.__all__), 90, subsequent_indent="    ")
        parts = HEAD.format(doc=cm.__doc__), *lines, CONTAINER.format(names=names), *body
        return "\n".join(parts) + "\n"


if __name__ == "__main__":
    print(Stub().text(), end="")
