"""What is declared once is what Dask, type checkers and the stub of the core see."""

import importlib
import inspect
import runpy
from pathlib import Path

import pytest

import colormorph as cm
from colormorph._dask._operators import GRAPHS
from colormorph._operators.declaration import OPERATORS
from colormorph._operators.tiles import Propagation, Survey

ROOT = Path(__file__).resolve().parents[1]


def test_the_stub_describes_the_built_module():
    stub = runpy.run_path(str(ROOT / "tools/core_stub.py"))["stub"]()
    written = (Path(cm.__file__).parent / "_core.pyi").read_text(encoding="utf-8")
    assert stub == written, "run tools/core_stub.py"


def test_the_stub_of_the_package_spells_out_every_operator():
    stub = runpy.run_path(str(ROOT / "tools/package_stub.py"))["Stub"]().text()
    written = (Path(cm.__file__).parent / "__init__.pyi").read_text(encoding="utf-8")
    assert stub == written, "run tools/package_stub.py"
    assert stub.count("workers : int") == stub.count("workers: int") > len(OPERATORS)
    assert "**common" not in "".join(stub.split('"""')[::2])


def test_dask_can_build_exactly_the_graphs_that_operators_ask_for():
    asking = {d.function for d in OPERATORS.values() if isinstance(d.tiles, Survey | Propagation)}
    assert asking == set(GRAPHS)


@pytest.mark.parametrize("name", OPERATORS)
def test_every_array_argument_is_cut_into_tiles_or_known_to_be_small(name):
    declared = OPERATORS[name]
    assert getattr(importlib.import_module(declared.function.__module__), name) is declared.function
    parameters = inspect.signature(declared.function).parameters.values()
    arrays = {p.name for p in parameters if str(p.annotation).startswith("ArrayLike")}
    assert arrays - {"structure"} == {*declared.images, *declared.planes}


def test_an_unknown_keyword_is_refused():
    with pytest.raises(TypeError, match=r"erosion\(\) got an unexpected keyword argument 'worker'"):
        cm.erosion([[1, 2]], worker=1)
    with pytest.raises(TypeError, match="'out'"):
        cm.rank([[1, 2]], out=None)


def test_a_keyword_that_is_given_by_position_is_named():
    with pytest.raises(TypeError, match=r"contours\(\) takes only image by position.*count=\.\.\."):
        cm.contours([[1, 2]], 5)
    with pytest.raises(TypeError, match=r"only image, footprint by position.*by name"):
        cm.opening([[1, 2]], 3, cm.orders.Marginal())
