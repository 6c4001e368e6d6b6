"""What an operator's arguments are for. Shared code goes by these roles, and never by a name."""

import enum
from collections.abc import Mapping
from typing import TypeAlias


class Role(enum.Enum):
    #: Of several, the first is a command's input, and an order learns from the last.
    IMAGE = enum.auto()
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
    #: A footprint or a structure.
    WINDOW = enum.auto()
    #: Says how a residue is measured. The order may have a field of the same name.
    RESIDUE = enum.auto()
    #: Asks for a further result, for which a command has no file.
    EXTRA_RESULT = enum.auto()


Roles: TypeAlias = Mapping[str, Role]

#: The roles of arrays that have the image's channels, and of those with one value for each pixel.
IMAGES = (Role.IMAGE, Role.MARKER)
PLANES = (Role.LABELS, Role.MASK, Role.HOLES)
RESIDUE_ROLES = {"space": Role.RESIDUE, "metric": Role.RESIDUE}


def named(roles: Roles, *wanted: Role) -> list[str]:
    """The arguments that have one of these roles."""
    return [name for name, role in roles.items() if role in wanted]
