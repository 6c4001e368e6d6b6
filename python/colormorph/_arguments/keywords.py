"""The common keywords, each declared once with its type, default and documentation.

An operator takes one of the groups below as `**common: Unpack[Group]` and hands it to `Call`.
`@operator` spells the group out in the signature and the docstring, turns `nodata` into
`valid`, and calls the operator once for each image of a batch.
"""

import functools
from typing import Annotated, Any, NamedTuple, TypeAlias, TypedDict, cast, get_type_hints

from numpy.typing import ArrayLike

from colormorph._arguments.array import Array
from colormorph._arguments.color import ColorLike
from colormorph._arguments.types import BatchAxis, ChannelAxis, InputSpace, Mode, NoData, Progress


class Keyword(NamedTuple):
    default: object
    #: The entry in a docstring, after "name : ".
    doc: str


class Layout(TypedDict, total=False):
    channel_axis: Annotated[
        ChannelAxis,
        Keyword(
            "auto",
            """int, str or None
    The axis of the channels, or None for grey. ``"auto"`` takes a last axis of up to 4; in a
    ``DataArray`` it takes the one named band, c, channel or wavelength. Any other name will do.""",
        ),
    ]
    input_space: Annotated[
        InputSpace,
        Keyword(
            "rgb",
            """{"rgb", "bgr", "rgba", "bgra", "bands", "lab", "lsh", "hsl"}
    What the channels hold. With ``"rgba"`` and ``"bgra"`` the last of two or four is opacity. With
    ``"bands"`` every channel is data, and the default order is their sum.""",
        ),
    ]


class Batched(TypedDict, total=False):
    batch_axis: Annotated[
        BatchAxis,
        Keyword(
            "auto",
            """int, str, tuple or None
    One axis or several, whose slices are images of their own. ``"auto"`` takes a ``DataArray``'s
    dimensions of time. A mask or labels may have these axes too, or serve every image.""",
        ),
    ]


class Absent(TypedDict, total=False):
    valid: Annotated[
        ArrayLike | None,
        Keyword(
            None,
            """array_like of bool, optional
    One value per pixel. Where it is false the pixel is absent, and counts as outside the image. A
    result of colours copies absent pixels, and any other result holds 0 there.""",
        ),
    ]
    nodata: Annotated[
        NoData,
        Keyword(
            None,
            """float or tuple of float, optional
    A pixel is absent if any of its channels holds this number, which may be NaN, or if it is this
    whole tuple. A marker image is not searched for it, unless it is NaN.""",
        ),
    ]


class Border(TypedDict, total=False):
    mode: Annotated[
        Mode,
        Keyword(
            "ignore",
            """{"ignore", "reflect", "mirror", "nearest", "wrap", "constant"}
    What a window finds beyond the outer border at each step: nothing, or the same as in SciPy.""",
        ),
    ]
    cval: Annotated[
        ColorLike,
        Keyword(
            0,
            """float or colour
    The pixel beyond the border with ``mode="constant"``.""",
        ),
    ]


class Output(TypedDict, total=False):
    out: Annotated[
        Array | None,
        Keyword(
            None,
            """numpy.ndarray, optional
    Receives the result, whose shape and dtype it must have. It may be the input.""",
        ),
    ]


class Running(TypedDict, total=False):
    workers: Annotated[
        int | None,
        Keyword(
            None,
            """int, optional
    The most threads to use; by default all the cores that the process may use.""",
        ),
    ]
    progress: Annotated[
        Progress | None,
        Keyword(
            None,
            """callable, optional
    Called now and then with the fraction done.""",
        ),
    ]


class Measuring(Layout, Batched, Absent, Running, total=False):
    """For an operator whose result is no image."""


class Filtering(Layout, Batched, Absent, Output, Running, total=False):
    """For an operator that gives a value at each pixel."""


class GreyFiltering(Batched, Absent, Output, Running, total=False):
    """For one whose input never has channels."""


class WindowMeasuring(Layout, Batched, Absent, Border, Running, total=False):
    """As `Measuring`, for an operator with a footprint."""


class WindowFiltering(Layout, Batched, Absent, Border, Output, Running, total=False):
    """As `Filtering`, for an operator with a footprint. It holds every common keyword."""


Common: TypeAlias = Measuring | Filtering | GreyFiltering | WindowMeasuring | WindowFiltering


@functools.cache
def declared(group: type) -> dict[str, tuple[Any, Keyword]]:
    """The type and the declaration of each keyword of a group."""
    hints = get_type_hints(group, include_extras=True)
    return {name: (hint.__origin__, hint.__metadata__[0]) for name, hint in hints.items()}


DEFAULTS = {name: keyword.default for name, (_, keyword) in declared(WindowFiltering).items()}


def with_defaults(common: Common) -> WindowFiltering:
    return cast(WindowFiltering, {**DEFAULTS, **common})
