"""From a picture to a mask, or to the amounts of its stains."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.color import ColorLike, freeze_color, require_whole, take_color
from colormorph._arguments.image import CheckedImage
from colormorph._arguments.keywords import Filtering
from colormorph._arguments.numbers import member, one_of, real
from colormorph._operators.declaration import Result, operator
from colormorph._operators.tiles import Reach, WholeImage

Sought: TypeAlias = ColorLike | Literal["bright", "dark", "hematoxylin", "eosin", "dab"]

_STAIN_SETS = {"he": _core.he, "hed": _core.hed, "hdab": _core.hdab}


def _require_stained(image: CheckedImage, user: str) -> None:
    if image.channels not in (3, 4):
        raise ValueError(
            f"{user} needs the red, green and blue of a brightfield image, but {image.name} has "
            f"{image.channels} channel(s); pass the colour image"
        )
    image.require_color(user)


def take_sought(color: Sought | None, image: CheckedImage) -> _core.Foreground | _core.Color:
    """What `threshold` looks for, once the image is known to suit it."""
    word = "bright" if color is None else color.lower() if isinstance(color, str) else ""
    word = word.replace("haem", "hem")
    if word in ("bright", "dark"):
        return _core.Foreground[word]
    if word in _core.Foreground.__members__:
        _require_stained(image, f"the stain {word}")
        return _core.Foreground[word]
    reference = freeze_color("color", color)
    require_whole("color", reference)
    native = take_color(reference, image)
    if image.channels in (3, 4) and image.role is not _core.ChannelRole.bands:
        image.require_color("the distance to a colour")
    return native


@operator(
    "mark what is bright, dark, stained or near to a colour",
    "--color dark",
    tiles=WholeImage("its histogram is that of the whole image"),
    result=Result.MASK,
)
def threshold(
    image: ArrayLike,
    method: Literal["otsu", "triangle"] | float = "otsu",
    *,
    color: Sought | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Make a mask of the pixels that are bright, dark, stained or near to a colour.

    Each pixel gets one level, and the mask holds those above a threshold; for ``"dark"`` and for a
    colour it holds the others. The methods give scikit-image's thresholds. They split any image in
    two, even pure noise, and mark nothing only where all the levels are equal.

    Parameters
    ----------
    method : {"otsu", "triangle"} or float
        Otsu's (1979) suits things that cover a fair share of the image. The triangle (Zack, Rogers
        and Latt 1977) suits few or faint things on an even ground. A number is the threshold
        itself, in the units of the level.
    color : "bright", "dark", "hematoxylin", "eosin", "dab" or colour, optional
        For ``"bright"``, the default, and ``"dark"``, the level is the luminance, or the mean of
        bands. For a stain it is the optical density that unmixing all three gives. For a colour it
        is the distance in Lab, or in the image's own units for grey and for bands.

    Returns
    -------
    numpy.ndarray
        Boolean, with no channel axis.

    Examples
    --------
    >>> cm.threshold([[3, 4, 90, 5, 80]]).astype(int).tolist()
    [[0, 0, 1, 0, 1]]
    >>> cm.threshold([[3, 4, 90, 5, 80]], 4, color="dark").astype(int).tolist()
    [[1, 1, 0, 0, 0]]
    """
    rule = (
        member("method", method, _core.ThresholdMethod)
        if isinstance(method, str)
        else real("method", method)
    )
    call = Call(image, common)
    if isinstance(method, str):
        call.image.require_finite("the choice of a threshold")
    return call.apply(
        _core.threshold, rule, take_sought(color, call.image), dtype=bool, scalar=True
    )


@operator(
    "separate stains into one channel each",
    "--stains hed",
    tiles=Reach(lambda options, dtype: 0),
    result=Result.MEASURE,
    module="colormorph.color",
)
def unmix(
    image: ArrayLike,
    stains: Literal["he", "hed", "hdab"] | Sequence[ColorLike] = "he",
    **common: Unpack[Filtering],
) -> Array:
    """Separate the stains of a brightfield image (Ruifrok and Johnston 2001).

    White is the greatest value of an integer type, and 1 for floats. If the glass is darker, pass
    the image through ``correct_background(light=True)`` first, or every density reads too high. A
    channel that is 0 holds no measurement, and counts as a density of 6.

    Parameters
    ----------
    image : array_like
        A colour image in uint8, uint16, or floats from 0 to 1.
    stains : {"he", "hed", "hdab"} or sequence of colours
        Haematoxylin with eosin, with eosin and DAB, or with DAB. Or one to three colours, each
        picked where one stain alone lies on white.

    Returns
    -------
    numpy.ndarray
        float32, with one channel for each stain: its optical density, in powers of ten and at
        least 0. For ``"hed"`` this is six times what scikit-image's ``rgb2hed`` gives.

    Examples
    --------
    >>> blue_and_pink = np.array([[[57, 51, 131], [217, 26, 198]]], np.uint8)
    >>> cm.color.unmix(blue_and_pink).round(1).tolist()
    [[[1.0, 0.0], [0.0, 1.0]]]
    """
    call = Call(image, common)
    _require_stained(call.image, "unmix")
    if isinstance(stains, str):
        vectors = _STAIN_SETS[
            one_of("stains, if they are no list of colours,", stains, _STAIN_SETS)
        ]()
    else:
        colors = [freeze_color("each of stains", stain) for stain in stains]
        vectors = [_core.stain_of(take_color(c, call.image), call.image.view) for c in colors]
    return call.apply(_core.unmix, vectors, dtype=np.float32, channels=max(len(vectors), 1))
