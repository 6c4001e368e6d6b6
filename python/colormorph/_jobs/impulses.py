"""Repairs impulse noise."""

from __future__ import annotations

from typing import Unpack

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering
from colormorph._operators.declaration import Result, operator
from colormorph._operators.tiles import Survey


@operator("repair salt and pepper, hot pixels and stray colours", tiles=Survey())
def remove_impulses(image: ArrayLike, **common: Unpack[Filtering]) -> Array:
    """Find impulses and repair those alone.

    It repairs salt and pepper in single channels, hot and dead pixels, and pixels of a random
    colour. Each sample is compared with what its neighbours predict, and with the noise at its
    level in its channel. That noise is estimated from the image, as read noise plus shot noise. A
    spot that its neighbours share is signal, so photon counts, stars, lines and text stay.

    Each slice of a volume is filtered by itself, with its own noise. The cost is linear in the
    samples. `find_impulses` shows what would change.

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
    return call.apply(_core.remove_impulses)


@operator("find salt and pepper, hot pixels and stray colours", tiles=Survey(), result=Result.MASK)
def find_impulses(image: ArrayLike, **common: Unpack[Filtering]) -> Array:
    """Find the samples that `remove_impulses` changes.

    Use it to count a sensor's hot pixels, or to leave them out of a measurement instead of
    interpolating them.

    Returns
    -------
    numpy.ndarray
        Boolean, of the image's full shape: each channel has its own map.

    Examples
    --------
    >>> image = np.full((5, 5, 3), (90, 120, 60), np.uint8)
    >>> image[2, 3, 0] = 255
    >>> np.argwhere(cm.find_impulses(image)).tolist()
    [[2, 3, 0]]
    """
    call = Call(image, common)
    call.image.require_finite("find_impulses")
    return call.apply(_core.find_impulses, dtype=bool)
