"""Units of length and time, which each format spells in its own way."""

from typing import NamedTuple


class Unit(NamedTuple):
    #: As OME-Zarr spells it, and as OME-XML does.
    name: str
    symbol: str
    #: In metres, or in seconds.
    size: float
    is_length: bool = True
    other_spellings: tuple[str, ...] = ()


_UNITS = (
    Unit("picometer", "pm", 1e-12),
    Unit("angstrom", "Å", 1e-10, True, ("\u212b", "a")),
    Unit("nanometer", "nm", 1e-9),
    Unit("micrometer", "µm", 1e-6, True, ("um", "\u03bcm", "micron", "microns")),
    Unit("millimeter", "mm", 1e-3),
    Unit("centimeter", "cm", 1e-2),
    Unit("decimeter", "dm", 1e-1),
    Unit("meter", "m", 1.0),
    Unit("kilometer", "km", 1e3),
    Unit("inch", "in", 0.0254, True, ("inches",)),
    Unit("foot", "ft", 0.3048, True, ("feet",)),
    Unit("US survey foot", "ftUS", 1200 / 3937, True, ("us survey foot",)),
    Unit("picosecond", "ps", 1e-12, False),
    Unit("nanosecond", "ns", 1e-9, False),
    Unit("microsecond", "µs", 1e-6, False, ("us", "\u03bcs", "usec")),
    Unit("millisecond", "ms", 1e-3, False, ("msec",)),
    Unit("second", "s", 1.0, False, ("sec",)),
    Unit("minute", "min", 60.0, False),
    Unit("hour", "h", 3600.0, False, ("hr",)),
    Unit("day", "d", 86400.0, False),
)


def find(text: str) -> Unit | None:
    """The unit that `text` spells, if it is a known one."""
    word = text.strip().lower().replace("metre", "meter")
    for unit in _UNITS:
        if text == unit.symbol or word in (unit.name, unit.name + "s", *unit.other_spellings):
            return unit
    return None
