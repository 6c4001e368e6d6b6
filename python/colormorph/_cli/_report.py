"""Everything that the user is told: errors, notes and progress, all on standard error."""

import contextlib
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

from colormorph.orders._argument import ORDERS

#: What bad input raises. Anything else is a fault of ours, and keeps its traceback.
EXPECTED = (ValueError, TypeError, OverflowError, OSError, MemoryError, ImportError)

# Around a word that is no part of a path, a flag or a call.
_STARTS, _ENDS = r"(?<![\w(/\\.-])", r"(?![\w(/\\]|\.\w)"

Advance = Callable[[float], None]


class Report:
    def __init__(self) -> None:
        self.quiet = False
        self.errors = 0
        #: The command's flags, by the keyword that each sets.
        self.flags: dict[str, str] = {}
        #: What would let this command work with less memory, if anything.
        self.memory_advice = ""
        self._told: set[str] = set()
        self._print: Callable[[str], None] = lambda line: print(line, file=sys.stderr)

    def say(self, text: str) -> None:
        """One line. A file's name cannot break it, or send codes to the terminal."""
        self._print(f"colormorph: {printable(text)}")

    def note(self, text: str, path: Path | None = None) -> None:
        """Say something once, however many files it is true of."""
        if not self.quiet and text not in self._told:
            self._told.add(text)
            self.say(f"warning: {path}: {text}" if path else f"warning: {text}")

    def error(self, error: BaseException, path: Path | None = None) -> None:
        self.errors += 1
        if isinstance(error, OSError) and error.filename:
            name, text = os.fsdecode(error.filename), error.strerror or "cannot be used"
            self.say(f"error: {name}: {self._respelled(text)}")
            return
        text = str(error) or type(error).__name__
        if isinstance(error, MemoryError):
            text = "; ".join(filter(None, ("not enough memory", self.memory_advice)))
        name, separator, cause = text.rpartition(": ") if path is None else ("", "", text)
        if path is not None:
            name, separator, cause = str(path), ": ", text.removeprefix(f"{path}: ")
        self.say(f"error: {name}{separator}{self._respelled(cause)}")

    @contextlib.contextmanager
    def about(self, path: Path) -> Iterator[None]:
        """Report what goes wrong with one file, and go on."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            try:
                yield
            except BrokenPipeError:
                raise
            except EXPECTED as error:
                self.error(error, path)
        for warning in caught:
            if issubclass(warning.category, UserWarning):
                self.note(self._respelled(str(warning.message).removeprefix(f"{path}: ")), path)

    @contextlib.contextmanager
    def progress(self, files: int) -> Iterator[Callable[[int, Path], Advance]]:
        """Yield a function to call as each file begins; its result takes the fraction done."""
        if self.quiet or not sys.stderr.isatty():
            yield lambda index, path: lambda fraction: None
            return
        from rich import console, progress

        screen = console.Console(stderr=True)
        columns = (
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.description}", markup=False),
        )
        with progress.Progress(
            *columns, console=screen, transient=True, redirect_stdout=False
        ) as bar:
            task = bar.add_task("", total=files)

            def begin(index: int, path: Path) -> Advance:
                count = f"{index + 1}/{files} " if files > 1 else ""
                bar.update(task, completed=index, description=count + printable(path.name))
                return lambda fraction: bar.update(task, completed=index + fraction)

            plain, self._print = self._print, lambda line: screen.out(line, highlight=False)
            try:
                yield begin
            finally:
                self._print = plain

    def _respelled(self, text: str) -> str:
        """The library's advice, such as `page=0` or `Luminance()`, as options of this command."""

        def setting(match: re.Match[str]) -> str:
            if match[1] not in self.flags:
                return match[0]
            return self.flags[match[1]] + (
                "" if match[2] == "True" else " " + match[2].strip("\"'")
            )

        def keyword(match: re.Match[str]) -> str:
            # A plain word is a keyword only where the advice is to leave it out.
            named = "_" in match[1] or "leave " in match.string[: match.start()].rpartition(";")[2]
            return self.flags.get(match[1], match[0]) if named or "`" in match[0] else match[0]

        text = re.sub(
            _STARTS + r"([a-z_]+)=(-?\d*\.\d+|-?\w+|\"[\w-]+\"|'[\w-]+')" + _ENDS, setting, text
        )
        text = re.sub(_STARTS + r"`?([a-z_]+)`?" + _ENDS, keyword, text)
        for name, kind in ORDERS.items():
            text = re.sub(rf"(the order )?\b{kind.__name__}\(\)", f"--order {name}", text)
        return re.sub(r"colormorph\.(\w+)\(image\)", r"colormorph \1", text)


def printable(text: str) -> str:
    return re.sub(r"[\0-\x1f\x7f-\x9f\ud800-\udfff]", lambda m: ascii(m[0])[1:-1], text)
