"""Commands whose result is a table of numbers, not a picture."""

import contextlib
import csv
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TextIO

from colormorph._cli import _batch, _frames
from colormorph._cli._operator import Operator
from colormorph._cli._options import FOLDERS, OVERWRITE, QUIET, WORKERS, Given, Option
from colormorph._cli._report import Advance, Report, printable
from colormorph.io._access import _files

Rows = Iterable[Sequence[Any]]


@dataclass(frozen=True)
class Table(Operator):
    """Writes CSV, with a first column that counts the pages if there are several."""

    columns: tuple[str, ...] = ()
    #: Makes rows of the function's result and keywords.
    rows: Callable[[Any, Mapping[str, Any]], Rows] = field(default=lambda result, keywords: result)

    def groups(self) -> dict[str, Sequence[Option]]:
        return super().groups() | {"output": (OVERWRITE, FOLDERS[1]), "running": (WORKERS, QUIET)}

    def epilog(self) -> str:
        output = f"OUTPUT is a .csv file, or - to print it. Its columns: {', '.join(self.columns)}."
        return f"{output}\n\n{super().epilog()}"

    def run(self, given: Given, report: Report) -> None:
        keywords = self.keywords(given)

        def work(job: _batch.Job, advance: Advance) -> None:
            picture, seconds, call = self.prepare(job, keywords, given)
            pages = list(_frames.results(call, picture, seconds, "volume" in given, advance))
            table: list[Sequence[Any]] = [("page", *self.columns)]
            for page, (_, result) in enumerate(pages):
                table += [(page, *row) for row in self.rows(result, keywords)]
            if len(pages) == 1:
                table = [row[1:] for row in table]
            with opened(job.target, overwrite=given.get("overwrite", False)) as file:
                csv.writer(file, lineterminator="\n").writerows(table)

        _batch.run(given, report, work, suffix=".csv", check_name=_check_name)


@contextlib.contextmanager
def opened(target: Path, *, overwrite: bool) -> Iterator[TextIO]:
    """A text file that takes the target's place once it is whole, or standard output."""
    if target == _batch.STANDARD_OUTPUT:
        yield sys.stdout
        return
    with (
        _files.staged(target, overwrite=overwrite) as temporary,
        temporary.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file,
    ):
        yield file


def write_records(file: TextIO, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    """A row that lacks a column leaves it empty."""
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(row.get(name, "")) for name in columns] for row in rows)


def _cell(value: Any) -> Any:
    """A spreadsheet takes text that starts so for a formula, unless a quote comes first."""
    if not isinstance(value, str):
        return value
    return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + printable(value)


def is_csv(path: Path) -> bool:
    return path == _batch.STANDARD_OUTPUT or path.suffix.lower() == ".csv"


def _check_name(path: Path) -> None:
    if not is_csv(path):
        raise ValueError(
            f"{path}: the result is a table; end the name in .csv, or give - to print it"
        )
