"""Commands whose result is a table of numbers, not a picture."""

import csv
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TextIO

from colormorph._cli import _batch, _frames
from colormorph._cli._operator import Operator
from colormorph._cli._options import FOLDERS, OVERWRITE, QUIET, WORKERS, Given, Option
from colormorph._cli._report import Advance, Report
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
            if job.target == _batch.STANDARD_OUTPUT:
                _write(sys.stdout, table)
                return
            with (
                _files.staged(job.target, overwrite=given.get("overwrite", False)) as temporary,
                temporary.open("w", newline="", encoding="utf-8") as file,
            ):
                _write(file, table)

        _batch.run(given, report, work, suffix=".csv", check_name=_check_name)


def _write(file: TextIO, table: Rows) -> None:
    csv.writer(file, lineterminator="\n").writerows(table)


def _check_name(path: Path) -> None:
    if path != _batch.STANDARD_OUTPUT and path.suffix.lower() != ".csv":
        raise ValueError(
            f"{path}: the result is a table; end the name in .csv, or give - to print it"
        )
