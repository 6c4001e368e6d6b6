"""Lengths and areas that carry a unit, such as 7um or 2ha. A bare number counts pixels."""

import inspect
import math
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from colormorph._arguments.roles import Role, named
from colormorph._cli import _frames, _values
from colormorph._cli._options import Given
from colormorph._operators.declaration import Declaration
from colormorph.io._model import _units
from colormorph.io._model._picture import Picture
from colormorph.io._model._scale import Scale, scale_of

_AREAS_IN_SQUARE_METERS = {"ha": 1e4, "acre": 4046.8564224}
#: The measures that are sizes. In a volume an area is a volume.
MEASURES = {"area": Role.AREA} | dict.fromkeys(
    (
        "centroid",
        "equivalent_diameter_area",
        "axis_major_length",
        "axis_minor_length",
        "perimeter_crofton",
    ),
    Role.LENGTH,
)


class Size(NamedTuple):
    text: str
    #: In metres, to this power.
    value: float
    power: int


def or_size(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """`parse`, unless the number is followed by a unit."""

    def read(text: str) -> Any:
        found = re.fullmatch(r"([-+]?[\d.]+(?:e[-+]?\d+)?) ?([^\W\d²³]+)\^?([23²³]?)", text.strip())
        if not found or found[2] == "px":
            return parse(found[1] if found else text)
        number, power = _values.number(found[1]), int(found[3].translate({178: "2", 179: "3"}) or 1)
        if found[2] in _AREAS_IN_SQUARE_METERS and power == 1:
            return Size(text, number * _AREAS_IN_SQUARE_METERS[found[2]], 2)
        return Size(text, number * _length_unit(found[2]).size ** power, power)

    return read


def _length_unit(text: str) -> _units.Unit:
    if not (unit := _units.find(text)) or not unit.is_length:
        raise ValueError(
            f"{text!r} is no unit; write lengths as 7um or 30m, and areas as 9um2 or 2ha"
        )
    return unit


def limits(parse: Callable[[str], Any]) -> Callable[[str], tuple[Any, ...]]:
    """Reads a range such as 30..200, of which either end may be left out."""

    def read(text: str) -> tuple[Any, ...]:
        if text.count("..") != 1 or "..." in text:
            raise ValueError(
                f"{text!r} is no range; write LEAST..MOST, as in 30..200, 30.. or ..200"
            )
        return tuple(parse(end) if end else None for end in text.split(".."))

    return read


def spacing(text: str) -> Scale:
    """One size, or one for each axis; a unit may follow the last."""
    found = re.fullmatch(r"(.*[\d.]) ?([^\W\d]*)", text.strip())
    sizes = _values.number_or_numbers(found[1] if found else text)
    scale = Scale(sizes if isinstance(sizes, tuple) else (sizes,))
    if not all(0 < size < math.inf for size in scale.sizes):
        raise ValueError("a pixel's size must be positive")
    return scale._replace(unit=_length_unit(found[2])) if found and found[2] else scale


def scale_for(pictures: Sequence[Picture], given: Given) -> Scale:
    """What `--spacing` says, or else the first of the pictures that knows it, or else 1."""
    volume = given.get("volume", False)
    axes = pictures[0].frame_axes[_frames.depth_axis(pictures[0])] + "YX" if volume else "YX"
    if stated := given.get("spacing"):
        if len(stated.sizes) not in (1, len(axes)):
            raise ValueError(f"--spacing needs one size, or one for each of the {len(axes)} axes")
        return Scale(stated.sizes * (len(axes) // len(stated.sizes)), stated.unit)
    for picture in pictures:
        if scale := scale_of(picture.metadata, axes):
            return scale
    if volume and any(scale_of(picture.metadata, "YX") for picture in pictures):
        warnings.warn(
            "the file does not say how deep its voxels are, so they count as cubes of size 1; "
            "else give --spacing",
            stacklevel=1,
        )
    return Scale((1,) * len(axes))


def _converted(name: str, value: Any, role: Role, scale: Scale, *, spaced: bool) -> Any:
    """A size in the units of the scale if `spaced`, and otherwise in pixels."""
    # The longer side, so that a length of 1 reaches the next pixel in a row and in a column.
    pixel = math.prod(scale.sizes) if role is Role.AREA else max(scale.sizes[-2:])
    if not isinstance(value, Size):
        return value * pixel if spaced and scale.unit and value is not None else value
    said = f"--{name.replace('_', '-')} {value.text}"
    power = len(scale.sizes) if role is Role.AREA else 1
    if value.power != power:
        kind = ("a length, such as 7um", "an area, such as 30um2 or 2ha", "a volume, such as 90um3")
        raise ValueError(f"{said} must be {kind[power - 1]}")
    if scale.unit is None:
        raise ValueError(
            f"{said} has a unit, but the file does not state the size of its pixels as a length; "
            "give a number of pixels, or say their size, as in --spacing 0.5um"
        )
    # Twelve digits undo the rounding of the conversion, so that 1.5um is 3 pixels of 0.5um.
    return float(f"{value.value / scale.unit.size**power / (1 if spaced else pixel):.12g}")


def resolved(
    keywords: Mapping[str, Any], declared: Declaration, pictures: Sequence[Picture], given: Given
) -> dict[str, Any]:
    """The keywords with plain numbers, and with the `spacing` of an operator that takes one."""
    parameters = inspect.signature(declared.function).parameters
    plain, spaced = dict(keywords), "spacing" in parameters
    if not spaced and not any(isinstance(value, Size) for value in plain.values()):
        return plain
    scale = scale_for(pictures, given)
    for name in named(declared.roles, Role.LENGTH, Role.AREA):
        value = plain.get(name, parameters[name].default)
        if value is not parameters[name].empty:
            size = _converted(name, value, declared.roles[name], scale, spaced=spaced)
            plain[name] = math.ceil(size) if parameters[name].annotation == "int" else size
    for name in MEASURES.keys() & plain.keys() if named(declared.roles, Role.RANGES) else ():
        ends = (_converted(name, end, MEASURES[name], scale, spaced=True) for end in plain[name])
        plain[name] = tuple(ends)
    return plain | ({"spacing": scale.sizes} if spaced else {})
