"""Guards around the libraries that code pixels: their age, their logs and their long calls."""

import contextlib
import importlib
import logging
import re
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import TypeVar

T = TypeVar("T")
#: An old library fails in ways that look like a damaged file, so its version is checked first.
_OLDEST = {"tifffile": (2026, 2, 24), "zarr": (3, 0, 8)}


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


@contextlib.contextmanager
def silenced(logger_name: str) -> Iterator[None]:
    """Drop what the calling thread logs, and no other: a file is judged by its structure."""
    thread = threading.get_ident()

    def passes(record: logging.LogRecord) -> bool:
        # A newer tifffile fills in for missing pixels and only logs that, on any of its threads.
        if str(record.msg).endswith("samples) padded"):
            raise EOFError("one of its strips or tiles is too short")
        return threading.get_ident() != thread

    logger = logging.getLogger(logger_name)
    logger.addFilter(passes)
    try:
        yield
    finally:
        logger.removeFilter(passes)


def interruptibly(work: Callable[[], T]) -> T:
    """Run one long call that ignores signals on a thread, which an interrupt leaves behind.

    So `work` must touch no file.
    """
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    while thread.is_alive():
        thread.join(0.1)  # On Windows, a wait without a time limit cannot be interrupted.
    return outcome.result()
