"""Contours from a gradient."""

from __future__ import annotations

from typing import Unpack

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array, as_numbers
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering, GreyFiltering
from colormorph._arguments.numbers import real
from colormorph._operators.declaration import Result, operator
from colormorph._operators.tiles import WholeImage


@operator(
    "thin a gradient to one-pixel contours",
    "--high 0.3",
    tiles=WholeImage("contours are scaled by, and followed through, the whole image"),
    result=Result.MASK,
)
def boundaries(
    gradient: ArrayLike,
    *,
    low: float = 0.01,
    high: float = 0.2,
    **common: Unpack[GreyFiltering],
) -> Array:
    """Turn a gradient into contours that are one pixel wide.

    Divides the gradient by its greatest value, keeps the pixels that are highest across the edge,
    and applies hysteresis (Valle and Valente 2016, section 6, after Canny 1986). The cost is linear
    in the pixels. A pixel is not compared with those outside the image.

    Parameters
    ----------
    gradient : array_like
        One strength for each pixel, none negative, such as `gradient` gives. A volume is traced
        slice by slice, on one scale.
    low, high : float
        Fractions of the greatest strength. A contour is kept where it reaches `low`, if it reaches
        `high` somewhere.

    Returns
    -------
    numpy.ndarray
        Boolean, of the gradient's shape. Contours are 8-connected.

    Examples
    --------
    >>> step = np.zeros((2, 6, 3), np.uint8)
    >>> step[:, 3:] = (255, 0, 0)
    >>> cm.boundaries(cm.gradient(step)).astype(int).tolist()
    [[0, 0, 1, 0, 0, 0], [0, 0, 1, 0, 0, 0]]
    """
    strength = as_numbers(gradient, "gradient")
    if strength.ndim not in (2, 3) or (strength.ndim == 3 and 0 < strength.shape[-1] <= 4):
        raise ValueError(
            f"gradient has shape {strength.shape}, but needs one strength for each pixel and no "
            "channel axis; pass the result of colormorph.gradient(image)"
        )
    low, high = real("low", low, 0, 1), real("high", high, 0, 1)
    if low > high:
        raise ValueError(f"low must be at most high; got low={low:g} and high={high:g}")
    keywords: Filtering = {"channel_axis": None, "input_space": "rgb", **common}
    return Call(strength, keywords, "gradient").apply(_core.boundaries, low, high, dtype=bool)
