"""Keeps a decoder's log messages from the user. A file is judged by its structure instead."""

import contextlib
import logging
import threading
from collections.abc import Iterator


@contextlib.contextmanager
def silenced(logger_name: str) -> Iterator[None]:
    """Drop what the calling thread logs. Other threads' records pass untouched."""
    thread = threading.get_ident()

    def passes(record: logging.LogRecord) -> bool:
        return threading.get_ident() != thread

    logger = logging.getLogger(logger_name)
    logger.addFilter(passes)
    try:
        yield
    finally:
        logger.removeFilter(passes)
