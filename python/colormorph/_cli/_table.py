"""Every command. Each declared operator has one; this file adds what only the command needs."""

import dataclasses
from typing import Any

from colormorph._arguments.roles import Role
from colormorph._cli import _recipes, _signature, _values
from colormorph._cli._command import Command
from colormorph._cli._compare import Compare
from colormorph._cli._csv import Table
from colormorph._cli._demo import Demo
from colormorph._cli._objects import Objects
from colormorph._cli._operator import Operator
from colormorph._cli._options import FOOTPRINT, STRUCTURE, Option
from colormorph._operators.declaration import NO_IMAGE, OPERATORS, Declaration, Result

#: What a command sets differently from its operator's declaration.
_CHANGES: dict[str, dict[str, Any]] = {
    "rank_filter": {"defaults": lambda given: {"footprint": 3}},  # The function has no default.
    "boundaries": {"example_input": "gradient.tif"},
    "rank": {"result": Result.LABELS, "function": _recipes.ranks},
    "scale_space": {"result": Result.MEASURE, "function": _recipes.boundary_strength},
    "sieve_extrema": {
        "function": _recipes.sieve_extrema,
        "more_options": (Option("scores", "write each zone's score instead"),),
    },
    "decision_shares": {
        "columns": ("component", "share"),
        "rows": lambda shares, _: shares.items(),
    },
    "object_scores": {
        "columns": ("precision", "recall", "f", "mean_iou"),
        "rows": lambda scores, _: [dataclasses.astuple(scores)],
    },
    "covariance": {
        "columns": ("channel", "angle", "lag", "value"),
        "rows": _recipes.covariance_rows,
    },
    "granulometry": {"columns": ("channel", "radius", "value"), "rows": _recipes.granulometry_rows},
}


def _command(name: str, declared: Declaration) -> Operator:
    fields: dict[str, Any] = {"result": declared.result} | _CHANGES.get(name, {})
    result, role = fields["result"], declared.roles[_signature.input_name(declared)]
    gives_objects = result in (Result.MASK, Result.LABELS, Result.TABLE) or role is Role.CLASSES
    kind = Table if "columns" in fields else Objects if gives_objects else Operator
    source = fields.pop("example_input", "photo.png" if role is Role.IMAGE else "labels.png")
    target = "out.png" if result in (Result.COLORS, Result.MASK) else "out.tif"
    target = "out.csv" if kind is Table or result is Result.TABLE else target
    example = f"{source} {target} {declared.example}".strip()
    return kind(name.replace("_", "-"), declared.help, example, declared, **fields)


#: Commands that are a few calls of the library. Each has the options of the operator it names.
_RECIPES = (
    Operator(
        "edges",
        "find contours, by default in spherical Lab",
        "photo.png out.png --high 0.3",
        OPERATORS["boundaries"],
        Result.MASK,
        _recipes.edges,
        (
            FOOTPRINT,
            STRUCTURE,
            Option("flat", "use a flat element, not one of 1.2 around its centre"),
            Option("kind", "which gradient", choices=("symmetric", "internal", "external")),
        ),
        _recipes.edges_defaults,
        default_order="spherical with --reference white and --structure 1.2",
    ),
    Operator(
        "segment",
        "sieve down to a number of regions",
        "photo.png out.png --regions 70 --outlines",
        OPERATORS["scale_space"],
        Result.COLORS,
        _recipes.segment,
        (
            Option("regions", "stop at this many regions or fewer", _values.count, "N"),
            Option("area", "or stop at this scale", _values.count, "N"),
            Option("labels", "write each region's number, not its colour"),
            Option("outlines", "write the regions' outlines over the original"),
            Option(
                "outline_color", "a name or #rrggbb (default: yellow)", _values.css_color, "COLOR"
            ),
        ),
        _recipes.segment_defaults,
    ),
)
_OPERATORS = (*(_command(*item) for item in OPERATORS.items()), *_RECIPES)
_COMPARABLE = tuple(
    operator
    for operator in _OPERATORS
    if operator.ordered and operator.result not in NO_IMAGE and operator.function is None
)

FAMILIES: dict[str, list[Command]] = {
    "see what it does": [
        Demo(
            "demo", "show the jobs, and what per-channel filters do", "photo.png --output sheet.png"
        ),
        Compare(
            "compare",
            "show one operator under several orders",
            'photo.png sheet.png --order marginal --order "distance reference=red"',
            _COMPARABLE,
        ),
    ]
}
for _operator in _OPERATORS:
    FAMILIES.setdefault(_operator.declared.heading.lower(), []).append(_operator)
COMMANDS = {command.name: command for commands in FAMILIES.values() for command in commands}
