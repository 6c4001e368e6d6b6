"""The outlines of the things in a picture."""

from __future__ import annotations

from typing import Unpack

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.keywords import Filtering
from colormorph._jobs.regions import MERGED_EVERYWHERE, take_picture
from colormorph._operators.declaration import Result, operator


@operator("outline the things in a picture", tiles=MERGED_EVERYWHERE, result=Result.MASK)
def contours(image: ArrayLike, *, count: int | None = None, **common: Unpack[Filtering]) -> Array:
    """Find the outlines of the things in a picture, and leave out the edges within textures.

    The contours are the borders of `regions`, so each is closed or ends at the edge of the picture.
    A pixel is marked if its right or lower neighbour lies in another region. The edge of the
    picture, or of its valid pixels, is no contour.

    Parameters
    ----------
    image : array_like
        A picture in grey, colour or bands. Grey and bands may have any range.
    count : int, optional
        Outline this many regions; more give finer detail. By default the picture decides.

    Returns
    -------
    numpy.ndarray
        Boolean, with no channel axis. Contours are one pixel wide and 8-connected.

    See Also
    --------
    boundaries : Thins a gradient of your own choice, and also keeps lines that are not closed.

    Examples
    --------
    >>> halves = np.zeros((40, 60, 3), np.uint8)
    >>> halves[:, :30], halves[:, 30:] = (200, 0, 0), (0, 110, 0)
    >>> np.flatnonzero(cm.contours(halves)[0]).tolist()
    [29]
    """
    call, count = take_picture("contours", image, count, common)
    return call.apply(_core.contours, count, dtype=bool, scalar=True)
