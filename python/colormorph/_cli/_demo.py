"""`colormorph demo`: the jobs on a photograph, and what goes wrong channel by channel."""

import itertools
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

import colormorph as cm
from colormorph import _panels
from colormorph._arguments.array import Array
from colormorph._cli import _compare, _options, _pictures, _pixels, _values
from colormorph._cli._command import Command
from colormorph._cli._options import Given, Option
from colormorph._cli._report import Report, printable
from colormorph._panels import Panel
from colormorph.io import _formats
from colormorph.io._access import _files
from colormorph.io._model._picture import Picture

_OUTPUT = Option(
    "output",
    "the sheet (default: colormorph-demo.png, or the next free name)",
    str,
    "FILE",
    short="-o",
)
_RADIUS = Option("radius", "of the disk (default: to suit the picture)", _values.count, "N")
_ZOOM = 4
_COLUMNS = 4


@dataclass(frozen=True)
class Demo(Command):
    usage: ClassVar[str] = "[PHOTO]"

    def groups(self) -> dict[str, Sequence[Option]]:
        return {
            "options": (_RADIUS, _compare.CROP),
            "input": _options.READING,
            "output": (_OUTPUT, _options.OVERWRITE),
            "running": (_options.WORKERS, _options.QUIET),
        }

    def run(self, given: Given, report: Report) -> None:
        target = _files.local(given["output"]) if "output" in given else _free_name(given)
        _formats.for_writing(target)
        _files.check_target(target, overwrite=given.get("overwrite", False))
        if "photo" in given:
            picture = _pictures.load(_files.local(given["photo"]), given)
        else:
            picture = Picture(_test_picture(), "YXC")
            given = {"radius": 7, **given}
        image = _compare.single_picture(picture, given)
        radius = given.get("radius", _compare.visible_radius(image))
        options: Given = {key: given[key] for key in ("input_space", "workers") if key in given}
        options["channel_axis"] = -1 if picture.has_channels else None
        results = {
            title: cm.opening(image, cm.footprints.disk(radius), order=order, **options)
            for title, order in _orders(image).items()
        }

        display = _panels.Display.of(image, image.ndim == 3, _pixels.input_space(picture, given))
        whole = [Panel(display(image), "Original")]
        whole += [Panel(display(r), t, _panels.false_share(image, r)) for t, r in results.items()]
        false = [_is_false(image, result) for result in (image, *results.values())]
        marked = [
            Panel(_mark(panel.pixels, mask), "False colours, in black")
            for panel, mask in zip(whole, false, strict=True)
        ]
        disagreement = np.abs(whole[1].pixels.astype(np.int16) - whole[2].pixels).max(axis=-1)
        part = _heaviest_part(disagreement * false[1])
        enlarged = [Panel(panel.pixels[part], "A detail") for panel in whole]
        heading = (
            "Above, the jobs with their default settings. Below, an opening by a disk of radius "
            f"{radius}; a false colour is one that is nowhere in the original."
        )
        from colormorph._cli import _demo_jobs  # Pillow would slow the start of other commands.

        jobs = _demo_jobs.panels(
            whole[0].pixels if "photo" in given else None, given.get("workers")
        )
        blank = [Panel(np.full_like(whole[0].pixels, 255))] * (_COLUMNS - len(whole))
        panels = [*jobs, *whole, *blank, *enlarged, *blank, *marked, *blank]
        _compare.save_sheet(target, heading, panels, _COLUMNS, picture, given, report)
        if not report.quiet:
            for panel in [*(job for job in jobs if job.caption), *whole[1:]]:
                print(f"{panel.title + ':':42}{panel.caption}")
            print(f"Wrote {printable(str(target))}")


def _orders(image: Array) -> dict[str, Any]:
    orders: dict[str, Any] = {
        "Channel by channel": cm.orders.Marginal(),
        "As vectors, by luminance": cm.orders.Luminance(),
    }
    if _panels.has_colors(image):
        orders["As vectors, by nearness to red"] = cm.orders.Distance("red", space="lab")
    return orders


def _free_name(given: Given) -> Path:
    names = (f"colormorph-demo{f'-{n}' if n > 1 else ''}.png" for n in itertools.count(1))
    return Path(next(name for name in names if "overwrite" in given or not os.path.lexists(name)))


def _is_false(image: Array, result: Array) -> Array:
    """Where `result` has a colour that `image` lacks."""
    both = np.atleast_3d(np.concatenate([image, result]))
    ranked = cm.rank(both, order=cm.orders.Lexicographic(), channel_axis=-1)
    known = np.zeros(len(ranked.palette), bool)
    known[ranked.ranks[: len(image)]] = True
    return np.asarray(~known[ranked.ranks[len(image) :]])


def _heaviest_part(weights: Array) -> tuple[slice, slice]:
    """The window, `_ZOOM` times smaller than `weights`, with the greatest sum."""
    height, width = (max(1, n // _ZOOM) for n in weights.shape)
    windows = [
        (slice(y, y + height), slice(x, x + width))
        for y in range(0, weights.shape[0] - height + 1, max(1, height // 4))
        for x in range(0, weights.shape[1] - width + 1, max(1, width // 4))
    ]
    return max(windows, key=lambda window: int(weights[window].sum()))


def _mark(shown: _panels.RGB, mask: Array) -> _panels.RGB:
    """Black where `mask` is set, and elsewhere the picture, faded."""
    return np.where(mask[..., None], np.uint8(0), np.uint8(192) + shown // 4)


def _test_picture() -> Array:
    """Six flat colours, in stripes and specks finer than the disk, and in broader shapes."""
    red, green, blue, yellow, cyan, purple = np.array(
        [
            (226, 44, 52),
            (40, 176, 84),
            (44, 92, 220),
            (250, 208, 48),
            (64, 208, 228),
            (168, 60, 196),
        ],
        np.uint8,
    )
    y, x = np.mgrid[:360, :480]
    image = np.empty((*y.shape, 3), np.uint8)
    image[:] = green
    image[x + y // 3 > 300] = blue
    wave = y - 290 - 14 * np.sin(x / 30)
    image[wave > 0] = purple
    image[(wave > 0) & (wave % 18 < 6)] = yellow
    angle, distance = np.arctan2(y - 105, x - 365), np.hypot(y - 105, x - 365)
    image[(distance < 36) | ((distance < 92) & (np.sin(14 * angle) > 0.45))] = yellow
    angle, distance = np.arctan2(y - 120, x - 110), np.hypot(y - 120, x - 110)
    image[(distance < 95) & (distance % 20 < 8)] = red
    image[distance < 34] = red
    specks = np.random.default_rng(2007).integers((8, 8, 2), (270, 472, 6), (70, 3))
    for index, (row, column, radius) in enumerate(specks):
        image[np.hypot(y - row, x - column) <= radius] = (red, cyan)[index % 2]
    return image
