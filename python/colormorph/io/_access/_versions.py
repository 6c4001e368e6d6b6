"""An old library fails in ways that look like a damaged file, so its version is checked first."""

import importlib
import re

_OLDEST = {"tifffile": (2024, 8, 30), "zarr": (3, 0, 8)}


def require(name: str) -> None:
    """Raise an ImportError that says what to install, unless this library is recent enough."""
    try:
        version = importlib.import_module(name).__version__
    except ImportError:
        cure = "'colormorph[dask]'" if name == "zarr" else name
        raise ImportError(f"this file needs {name}: pip install {cure}") from None
    if tuple(map(int, re.findall(r"\d+", version)[:3])) < _OLDEST[name]:
        oldest = ".".join(map(str, _OLDEST[name]))
        raise ImportError(
            f"{name} {version} is too old; upgrade {name} to {oldest} or later with "
            f"pip install --upgrade {name}"
        )
