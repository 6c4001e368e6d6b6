"""Keeps a decoder's log messages from the user, and hands them to the reader instead."""

import contextlib
import logging
import threading
from collections.abc import Iterator


@contextlib.contextmanager
def captured(logger_name: str) -> Iterator[list[str]]:
    """Collect what the calling thread logs. Other threads' records pass untouched."""
    messages: list[str] = []
    thread = threading.get_ident()

    def divert(record: logging.LogRecord) -> bool:
        if threading.get_ident() != thread:
            return True
        messages.append(record.getMessage())
        return False

    logger = logging.getLogger(logger_name)
    logger.addFilter(divert)
    try:
        yield messages
    finally:
        logger.removeFilter(divert)
