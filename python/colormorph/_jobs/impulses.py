"""Repairs impulse noise."""

from __future__ import annotations

from typing import Unpack

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering
from colormorph._operators.declaration import operator
from colormorph._operators.tiles import Survey


@operator("repair salt and pepper, hot pixels and stray colours", tiles=Survey())
def remove_impulses(image: ArrayLike, **common: Unpack[Filtering]) -> Array:
    """Find impulses and repair those alone.

    It repairs salt and pepper in single channels, hot and dead pixels, and pixels of a random
    colour. Each pixel is compared with what its neighbours predict, and the threshold follows the
    local texture. Where a part of the picture shows no such noise, only an isolated pixel that lies
    far from all its neighbours is changed, so lines and text stay.

    Thresholds are relative to the range from 0 to 255 for uint8, and to the range of the image's
    own values for other types. Each slice of a volume is filtered by itself. The cost is linear in
    the samples.

    Returns
    -------
    numpy.ndarray
        Of the image's shape and dtype. A repaired pixel is interpolated, so its colour may be new.

    Examples
    --------
    >>> image = np.full((5, 5, 3), (90, 120, 60), np.uint8)
    >>> image[2, 2, 0] = 255
    >>> cm.remove_impulses(image)[2, 2].tolist()
    [90, 120, 60]
    """
    call = Call(image, common)
    call.image.require_finite("remove_impulses")
    low, high = call.side_result().run(_core.working_range, call.image.view)
    return call.apply(_core.remove_impulses, low, high)
