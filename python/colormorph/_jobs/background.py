"""Finds uneven lighting, and takes it away."""

from __future__ import annotations

from typing import Unpack

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering
from colormorph._arguments.numbers import real
from colormorph._operators.declaration import operator
from colormorph._operators.tiles import Survey


def require_moderate(call: Call) -> None:
    """Refuse values that the estimate cannot sum."""
    call.image.require_finite("the estimate of a background")
    if call.image.dtype.kind == "f":
        _core.require_summable(call.image._span)


def _background(call: Call, radius: float, *, light: bool, correct: bool) -> Array:
    require_moderate(call)
    radius = real("radius", radius, 1)
    return call.apply(_core.background, call.image.ndim, radius, bool(light), correct)


@operator(
    "find the uneven lighting under small things",
    "--radius 50 --light",
    tiles=Survey(),
)
def estimate_background(
    image: ArrayLike, radius: float, *, light: bool = False, **common: Unpack[Filtering]
) -> Array:
    """Give the mean level of the ground between the things that are smaller than `radius`.

    Each channel has a ground of its own. It is a polynomial of the second degree, which follows
    vignetting even under a wide specimen, plus the local mean of what that leaves between the
    things, which an opening finds. The cost is linear in the pixels, and does not grow with the
    radius.

    Parameters
    ----------
    radius : float
        In pixels; more than half the thickness of the thickest thing to keep. A thing that holds a
        disk of this radius counts as ground.
    light : bool
        The ground is brighter than the things on it, as in brightfield slides and on paper.

    Examples
    --------
    >>> image = np.full((40, 40), 30, np.uint8)
    >>> image[18:22, 18:22] = 200
    >>> np.unique(cm.estimate_background(image, 5)).tolist()
    [30]
    """
    return _background(Call(image, common), radius, light=light, correct=False)


@operator("even out the lighting", "--radius 50 --light", tiles=Survey(), like=estimate_background)
def correct_background(
    image: ArrayLike, radius: float, *, light: bool = False, **common: Unpack[Filtering]
) -> Array:
    """Take away the ground that `estimate_background` finds.

    A dark ground is subtracted, and becomes black. A light one is divided out and becomes white,
    which keeps the colours of stains and inks. White is the greatest value of an integer type, and
    1 for floats. Integers are clipped to their range, and floats are not. So an unsigned result
    loses the noise below the ground; to sum over the ground, pass floats or signed integers.

    Examples
    --------
    >>> page = np.full((40, 40), 150, np.uint8)
    >>> page[18:22, 18:22] = 30
    >>> np.unique(cm.correct_background(page, 5, light=True)).tolist()
    [51, 255]
    """
    return _background(Call(image, common), radius, light=light, correct=True)
