"""Mathematical morphology for colour and multichannel images, with no false colours."""

import importlib as _importlib
import pathlib as _pathlib

from colormorph import _catalog, _core, color, footprints, orders
from colormorph._arguments import lazy as _lazy
from colormorph._operators.order.rank import Ranked
from colormorph._operators.sieve.scale_space import ScaleSpace

__version__ = "0.1.0"

__all__ = ["Ranked", "ScaleSpace", "color", "footprints", "get_cmake_dir", "get_include", "orders"]
__all__ = sorted([*__all__, *_catalog.FUNCTIONS])
# Editors cannot follow this line to the source, where a docstring lacks its shared entries. So
# they show what __init__.pyi says.
globals().update(_catalog.FUNCTIONS)

# These need more than NumPy, so they load when first used.
_LAZY = ("io", "metrics", "noise", "plot")


def __getattr__(name: str) -> object:
    if name in _LAZY:
        return _importlib.import_module(f"colormorph.{name}")
    raise AttributeError(f"module 'colormorph' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_LAZY, "__version__"])


def _dask_backend() -> object:
    from colormorph import _dask

    return _dask


_lazy.Backend.load = _dask_backend


def _installed(folder: str) -> str:
    # Beside the compiled module, which an editable install keeps apart from the Python files.
    return str(_pathlib.Path(_core.__file__).parent / folder)


def get_include() -> str:
    """The folder to put on a C++ compiler's include path, for ``<colormorph/colormorph.hpp>``."""
    return _installed("include")


def get_cmake_dir() -> str:
    """The folder to give CMake as ``colormorph_DIR``, for ``find_package(colormorph)``."""
    return _installed("cmake")
