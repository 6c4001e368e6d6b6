"""Every option, declared once. Its name is the keyword of the library that it sets.

An option that is not given is not passed on, so each default lives in the library alone.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args

import colormorph as cm
from colormorph._arguments.types import INPUT_SPACES, Mode
from colormorph._cli import _footprints
from colormorph._cli import _values as values

#: The options that the user gave, by name, with `input` and `output`.
Given = dict[str, Any]


class UsageError(Exception):
    """The command is wrong, whatever the files hold."""


@dataclass(frozen=True)
class Option:
    """With neither `parse` nor `choices`, an option is a switch."""

    name: str
    help: str
    parse: Callable[[str], Any] | None = None
    metavar: str | None = None
    choices: tuple[str, ...] = ()
    required: bool = False
    repeated: bool = False
    short: str | None = None

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def convert(self, text: str) -> Any:
        if self.choices and text.lower() not in self.choices:
            raise ValueError(f"{text!r} is not one of {', '.join(self.choices)}")
        return self.parse(text) if self.parse else text.lower()


def _choice(name: str, help: str, *choices: str, required: bool = False) -> Option:
    return Option(name, help, choices=choices, required=required)


# Files.
OVERWRITE = Option("overwrite", "replace an existing output")
QUIET = Option("quiet", "print errors only", short="-q")
FOLDERS = (
    Option("format", "suffix of the files in an output folder, such as png", str, "SUFFIX"),
    Option("recursive", "include the subfolders of an input folder"),
)
VOLUME = Option("volume", "take the pages or frames as one volume, not one by one")
READING = (
    Option("page", "read only this page or frame, counted from 0", values.integer, "N"),
    Option("channel", "take only this channel, by its name or counted from 0", str, "NAME|N"),
    Option("series", "read this image of a file that holds several", values.integer, "N"),
    Option(
        "channel_axis",
        "where the channels are, whatever the file says: an axis, or none for grey pages",
        values.or_none(values.integer, "none"),
        "AXIS",
    ),
    _choice("input_space", "what the channels hold (default: as the file says)", *INPUT_SPACES),
    Option("raw", "take the stored samples, with no palette, stretch or inversion"),
    Option("max_pixels", "refuse larger files (default: 1e9; 1e11 in tiles)", values.count, "N"),
)
ABSENT = (
    Option(
        "nodata",
        "leave out pixels with this value in any channel, or this whole colour such as 0,0,0; "
        "none leaves out nothing (default: the file's value or mask)",
        values.nodata,
        "VALUE|none",
    ),
    Option("valid", "leave out pixels that are 0 in this file, or in alpha", Path, "FILE|alpha"),
)
WORKERS = Option("workers", "threads to use (default: all cores)", values.count, "N")
SCHEDULER = Option("scheduler", "filter in tiles on this Dask cluster", values.address, "ADDRESS")

# Tables.
IMAGE = Option(
    "image",
    "the picture whose intensities are measured; with a folder as input, one file or a folder "
    "with the same names",
    Path,
    "FILE",
)
COLUMNS = Option(
    "columns",
    "measures beside the label, as in area,solidity,intensity_mean (default: all but solidity and "
    "color)",
    lambda text: [name.strip() for name in text.split(",")],
    "LIST",
)

# Operators.
FOOTPRINT = Option(
    "footprint",
    f"a width (default: 3); {_footprints.SHAPES}; rows such as 0,1,0/1,1,1/0,1,0; "
    "or a file whose non-zero pixels are the shape",
    _footprints.parse,
    "SHAPE",
)
STRUCTURE = Option(
    "structure",
    "make the element non-flat: the value around a neutral centre (1.2 with spherical, "
    "-5 with marginal or lexicographic, 95 with witte), rows of values, or a .npy file",
    values.structure,
    "VALUES",
)
BORDER = (
    _choice("mode", "what a window finds beyond the border (default: ignore)", *get_args(Mode)),
    Option("cval", "the number or colour for --mode constant", values.number_or_color, "COLOR"),
)
#: The arguments of operators whose types do not say how they are typed on a command line.
SPECIAL = {
    option.name: option
    for option in (
        FOOTPRINT,
        STRUCTURE,
        COLUMNS,
        Option(
            "background",
            "the value or colour that is no object, or none (default: 0)",
            values.nodata,
            "VALUE|none",
        ),
        Option(
            "stains",
            "he (the default), hed, hdab, or colours such as 60,50,130/220,30,200",
            values.stains,
            "STAINS",
        ),
        Option(
            "residue_space", "space of the distances (default: the order's)", str.lower, "SPACE"
        ),
        Option("residue_metric", "their metric (default: the order's)", str.lower, "METRIC"),
        Option(
            "iterations",
            "a number (default: 1), or stable to go on until nothing changes",
            values.or_none(values.integer, "stable", "none"),
            "N",
        ),
        Option("area", "the fewest pixels that survive", values.count, "N", required=True),
        Option("lags", "as in 1,2,4 or 1..49:2 (the default)", values.integers, "LIST"),
        Option("angles", "in degrees (default: 0,45,90,135)", values.numbers, "LIST"),
        Option("radii", "as in 1,2,4 or 1..10", values.integers, "LIST", required=True),
    )
}

# Orders. Each is the field of that name in the classes of `colormorph.orders`.
ORDER_FIELDS = (
    Option("space", "rgb, lsh, hsl or lab", str.lower, "SPACE"),
    Option(
        "reference",
        "a CSS name, #rrggbb, channel values such as 200,30,30, lab:L,a,b or lsh:L,S,H",
        values.color,
        "COLOR",
    ),
    Option("metric", "l1, l2 or linf", str.lower, "METRIC"),
    Option("weights", "one for each component, as in 1,1,0", values.numbers, "LIST"),
    Option("covariance", "rows such as 4,0,0/0,1,0/0,0,1, or a .npy file", values.matrix, "ROWS"),
    Option("priority", "letters such as GRB or SLH, or channel numbers", values.priority, "LIST"),
    Option("reference_hue", "the greatest hue", values.number, "DEGREES"),
    Option("alpha", "a number, or one for each component", values.number_or_numbers, "X"),
    Option(
        "importance",
        "constant, exponential, histogram, double-sigmoid, or a .npy file of 256 values",
        values.importance,
        "NAME",
    ),
    Option("order_marker", "a grey image", lambda text: cm.io.read(text), "FILE"),
    Option("foreground", "a colour to favour; repeatable", values.color, "COLOR", repeated=True),
    Option("background", "a colour to shun; repeatable", values.color, "COLOR", repeated=True),
    Option("exponent", "the exponent s of the preferences", values.number, "X"),
    Option(
        "owa",
        "weights of the ordered average, as in 0.5,0.3,0.2; or geometric",
        lambda text: "geometric" if text.lower() == "geometric" else values.numbers(text),
        "LIST",
    ),
    Option("aggregate", "mean, minimum, maximum or median", str.lower, "NAME"),
    Option("eliminate", "erode by removing the best again and again"),
    Option("function", "maps (N, C) colours to keys", values.function, "MODULE:NAME"),
)
