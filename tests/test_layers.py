"""Includes and imports point one way, from folder to folder."""

import ast
import graphlib
import re
from pathlib import Path

import colormorph as cm

ROOT = Path(__file__).resolve().parents[1]
HEADERS = ROOT / "cpp/include/colormorph"
PACKAGE = Path(cm.__file__).parent

#: From the bottom up. Folders on one line do not know each other.
CPP_LAYERS = [
    "core",
    "color separable",
    "order",
    "lattice",
    "flat",
    "morphology rank",
    "connected window nonflat analysis",
    "geodesic area",
    "sieve labels",
    "jobs",
]

PYTHON_LAYERS = [
    "_core _public",
    "_arguments",
    "footprints",
    "orders noise",
    "_operators",
    "_jobs color metrics",
    "io _dask _catalog",
    "__init__",
    "_panels",
    "plot _cli",
    "__main__",
]


def layer(layers, folder):
    (found,) = [i for i, names in enumerate(layers) if folder in names.split()]
    return found


def test_headers_include_only_their_own_folder_and_lower_ones():
    headers = list(HEADERS.glob("*/*.hpp"))
    assert headers
    for header in headers:
        own, text = header.parent.name, header.read_text(encoding="utf-8")
        for folder in re.findall(r'#include "colormorph/(\w+)/', text):
            if folder != own:
                assert layer(CPP_LAYERS, folder) < layer(CPP_LAYERS, own), (header, folder)


def imports(path):
    """The package's modules that a file imports, anywhere in it."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                top, *parts = (prefix + alias.name).split(".")
                if top == "colormorph":
                    file = PACKAGE.joinpath(*parts)
                    is_module = file.is_dir() or any(file.parent.glob(f"{file.name}.py*"))
                    yield ".".join(parts if is_module else parts[:-1]) or "__init__"


def test_modules_import_only_downwards_and_in_no_cycle():
    graph = {}
    for path in PACKAGE.rglob("*.py"):
        module = ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__")
        graph[module] = set(imports(path))
        own = module.split(".")[0]
        for folder in {other.split(".")[0] for other in graph[module]} - {own}:
            assert layer(PYTHON_LAYERS, folder) < layer(PYTHON_LAYERS, own), (module, folder)
    assert {"_arguments.call", "_core", "orders._argument"} <= graph["_operators.morphology.basic"]
    graphlib.TopologicalSorter(graph).prepare()


def test_no_module_reaches_another_through_a_string():
    """But the package loads its heavy public modules by name, and a user may name a function."""
    for path in PACKAGE.rglob("*.py"):
        name, text = path.relative_to(PACKAGE).as_posix(), path.read_text(encoding="utf-8")
        assert not re.search(r"""["']colormorph\._""", text), name
        if name.startswith(("_arguments", "_operators", "_jobs", "_dask", "orders", "color.py")):
            assert not re.search("import_module|__import__", text), name


def test_a_family_has_one_name_in_cpp_the_bindings_python_and_the_tests():
    families = [path.parent.name for path in PACKAGE.glob("_operators/*/__init__.py")]
    assert "morphology" in families
    for name in families:
        assert (HEADERS / name).is_dir(), name
        assert (ROOT / f"cpp/bindings/{name}.cpp").is_file(), name
        assert (ROOT / "tests" / name).is_dir(), name
