"""What an operator's arguments are for. Shared code goes by these roles, and never by a name."""

import enum
from collections.abc import Mapping
from typing import TypeAlias


class Role(enum.Enum):
    #: Of several, the first is a command's input, and an order learns from the last.
    IMAGE = enum.auto()
    #: An image whose values or colours name classes, and are no amounts.
    CLASSES = enum.auto()
    #: An image that is a mask or labels.
    OBJECTS = enum.auto()
    #: Like the image, but often 0 nearly everywhere, which says nothing about missing data.
    MARKER = enum.auto()
    #: One whole number for each pixel.
    LABELS = enum.auto()
    #: One truth for each pixel.
    MASK = enum.auto()
    #: The mask of the pixels that the result gives a value to, even if they are absent.
    HOLES = enum.auto()
    #: How far from a valid pixel the holes are given a value.
    HOLE_LIMIT = enum.auto()
    #: If true, each channel is an image of its own, with its own absent samples.
    PER_CHANNEL = enum.auto()
    #: In pixels, or in the units of the operator's `spacing`. A command takes them with a unit too.
    LENGTH = enum.auto()
    AREA = enum.auto()
    #: A footprint or a structure.
    WINDOW = enum.auto()
    #: Says how a residue is measured. The order may have a field of the same name.
    RESIDUE = enum.auto()
    #: Takes every keyword that the operator does not know: each is a measure, with its limits.
    RANGES = enum.auto()
    #: Asks for a further result, for which a command has no file.
    EXTRA_RESULT = enum.auto()


Roles: TypeAlias = Mapping[str, Role]

#: The roles of the arrays that an operator works on; of all that have their channels; and of those
#: with one value for each pixel.
INPUTS = (Role.IMAGE, Role.CLASSES, Role.OBJECTS)
IMAGES = (*INPUTS, Role.MARKER)
PLANES = (Role.LABELS, Role.MASK, Role.HOLES)
RESIDUE_ROLES = {"space": Role.RESIDUE, "metric": Role.RESIDUE}


def named(roles: Roles, *wanted: Role) -> list[str]:
    """The arguments that have one of these roles."""
    return [name for name, role in roles.items() if role in wanted]


def in_call(roles: Roles, arguments: Mapping[str, object]) -> Roles:
    """The roles in one call. If an optional image is left out, its labels take its place."""
    if any(arguments.get(name) is not None for name in named(roles, *IMAGES)):
        return roles
    return dict.fromkeys(named(roles, Role.LABELS), Role.OBJECTS) or roles
