"""What every command offers to the parser."""

import abc
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from colormorph._cli._options import Given, Option
from colormorph._cli._report import Report


@dataclass(frozen=True)
class Command(abc.ABC):
    name: str
    summary: str
    #: The arguments of a use that runs as written.
    example: str

    usage: ClassVar[str] = "INPUT OUTPUT"

    @abc.abstractmethod
    def groups(self) -> dict[str, Sequence[Option]]:
        """The options, under the headings of the help."""

    @abc.abstractmethod
    def run(self, given: Given, report: Report) -> None: ...

    def epilog(self) -> str:
        return ""

    def specialized(self, argv: Sequence[str]) -> "Command":
        """The command, for one whose further options depend on its arguments."""
        return self
