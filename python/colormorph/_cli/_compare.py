"""`colormorph compare`: one operator under several orders, on one sheet."""

import argparse
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import colormorph as cm
from colormorph import _panels
from colormorph._arguments.array import Array
from colormorph._cli import _batch, _options, _orders, _pictures, _pixels, _values
from colormorph._cli._command import Command
from colormorph._cli._operator import NOT_COLORS, Operator
from colormorph._cli._options import Given, Option, UsageError
from colormorph._cli._report import Advance, Report
from colormorph.io._model._metadata import Metadata
from colormorph.io._model._picture import Picture

CROP = Option("crop", "use only this part of the picture", _values.box, "X,Y,W,H")
_ORDERS = Option(
    "order",
    'one of the orders; repeatable, and with options of its own as in "distance reference=red '
    'space=lab" (default: marginal and up to four vector orders)',
    str,
    "ORDER",
    repeated=True,
)
_OPERATOR = Option(
    "operator", "the command to compare, whose options follow (default: opening)", str, "COMMAND"
)


@dataclass(frozen=True)
class Compare(Command):
    #: The operators to choose from; the first is the chosen one.
    operators: tuple[Operator, ...] = ()
    argv: tuple[str, ...] = ()

    def specialized(self, argv: Sequence[str]) -> "Compare":
        scout = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
        scout.add_argument(_OPERATOR.flag, nargs="?")
        name = (scout.parse_known_args(argv)[0].operator or "opening").lower().replace("_", "-")
        chosen = tuple(operator for operator in self.operators if operator.name == name)
        if not chosen:
            names = ", ".join(operator.name for operator in self.operators)
            raise UsageError(f"--operator: {name!r} cannot be compared; choose from {names}")
        return replace(self, operators=chosen, argv=tuple(argv))

    def groups(self) -> dict[str, Sequence[Option]]:
        groups = self.operators[0].groups()
        return groups | {
            "options": (_OPERATOR, CROP, *groups["options"]),
            "order": (_ORDERS, *groups["order"][1:]),
            "input": (*_options.READING, *_options.ABSENT),
        }

    def epilog(self) -> str:
        return _orders.summary()

    def run(self, given: Given, report: Report) -> None:
        operator = self.operators[0]
        built = [_orders.build(text, given) for text in given.get("order", ())]
        used = {key for _, keys in built for key in keys}
        shared = operator.keywords({k: v for k, v in given.items() if k not in {"order", *used}})
        orders = [order for order, _ in built] or None

        def work(job: _batch.Job, advance: Advance) -> None:
            picture, seconds, call = operator.prepare(job, shared, given)
            image = single_picture(picture, given)
            keywords: dict[str, Any] = {key: single_picture(p, given) for key, p in seconds.items()}
            heading = [operator.name, *self._words(operator)]
            if _options.FOOTPRINT in operator.options and not {"footprint", "structure"} & {*given}:
                radius = visible_radius(image)
                keywords["footprint"] = cm.footprints.disk(radius)
                heading.append(f"--footprint disk:{radius}")

            def apply(order: Any) -> Any:
                axis = -1 if picture.has_channels else None
                return call(image, **keywords, order=order, channel_axis=axis)

            measures = operator.result in NOT_COLORS
            display = _panels.Display.of(
                image, image.ndim == 3, _pixels.input_space(picture, given)
            )
            panels = _panels.comparison(image, display, apply, orders, measures=measures)
            columns = _panels.grid(len(panels))[1]
            save_sheet(job.target, " ".join(heading), panels, columns, picture, given, report)

        _batch.run(given, report, work, suffix=".png")

    def _words(self, operator: Operator) -> list[str]:
        """The operator's own options, as the user typed them."""
        flags = {option.flag for option in operator.options}
        return [
            shlex.quote(word)
            for before, word in zip(("", *self.argv), self.argv, strict=False)
            if before in flags or word.partition("=")[0] in flags
        ]


def single_picture(picture: Picture, given: Given) -> Array:
    """The pixels for a sheet, cut to --crop."""
    if len(picture.frames) != 1:
        raise ValueError(
            "a sheet shows one picture, and this has several; choose one with --page 0"
        )
    image: Array = picture.pixels[(0,) * len(picture.frame_shape)][given.get("crop", ...)]
    if not image.size:
        height, width = picture.size
        raise ValueError(f"there is nothing to show of this {width} x {height} picture; see --crop")
    return image


def visible_radius(image: Array) -> int:
    """The radius of a disk whose effect can be seen once the picture fits a panel."""
    return max(2, round(int(max(image.shape[:2])) / 150))


def save_sheet(
    path: Path,
    heading: str,
    panels: Sequence[_panels.Panel],
    columns: int,
    source: Picture,
    given: Given,
    report: Report,
) -> None:
    from colormorph._cli import _sheet  # Pillow would slow the start of every other command.

    sheet = _sheet.draw(heading, panels, columns)
    _pictures.save(path, Picture(sheet, "YXC", Metadata(profile=source.profile)), given, report)
