"""The regions of a picture."""

from __future__ import annotations

from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering
from colormorph._arguments.numbers import integer
from colormorph._operators.declaration import Result, operator
from colormorph._operators.tiles import WholeImage

MERGED_EVERYWHERE = WholeImage("a region can grow across the whole picture")


def take_picture(
    job: str, image: ArrayLike, count: int | None, common: Filtering
) -> tuple[Call, int | None]:
    """Check the arguments that `regions` and `contours` share."""
    call = Call(image, common)
    picture = call.image
    if picture.data.shape[0] > 1:
        raise ValueError(
            f"{job} needs a picture, but image is a volume of shape {picture.shape}; pass one "
            "slice at a time, or channel_axis if one of these axes holds the channels"
        )
    if picture.role is _core.ChannelRole.color_and_opacity:
        picture.require_range(job)
    else:
        picture.require_finite(job)
    return call, None if count is None else integer("count", count, 1)


@operator(
    "divide a picture into its regions",
    "--count 20",
    tiles=MERGED_EVERYWHERE,
    result=Result.LABELS,
)
def regions(image: ArrayLike, count: int | None = None, **common: Unpack[Filtering]) -> Array:
    """Divide a picture into regions, as a person would outline the things in it.

    The watershed of a colour gradient cuts the picture into small basins, which are then merged,
    weakest border first. A border is strong where the edge stands out from its surroundings, and
    where the histograms of colour and texture change across it (after Martin, Fowlkes and Malik
    2004, and Arbeláez, Maire, Fowlkes and Malik 2011). So grass or fur stays in one piece.

    Sizes are measured against the picture's own size, and contrasts against its own contrast.
    Colours are compared in Lab, and bands by their first three principal components. Signed or
    wide integers, and floats far outside 0 to 1, are always bands. A few outliers, such as hot
    pixels, do not count towards the contrast. The cost is close to linear in the pixels.

    Parameters
    ----------
    image : array_like
        A picture in grey, colour or bands. Grey and bands may have any range.
    count : int, optional
        Give exactly this many regions. By default the picture decides.

    Returns
    -------
    numpy.ndarray
        int32 labels from 1, in raster order, with no channel axis. Each region is 4-connected. Up
        to a `count` of 300, fewer regions are unions of more regions.

    Raises
    ------
    ValueError
        If `count` is above the number of valid pixels, or below the number of their islands.

    See Also
    --------
    contours : The borders of these regions.

    Examples
    --------
    >>> flag = np.full((60, 90, 3), 255, np.uint8)
    >>> flag[:, :30], flag[:, 60:] = (0, 85, 164), (239, 65, 53)
    >>> cm.regions(flag)[0, ::15].tolist()
    [1, 1, 2, 2, 3, 3]
    >>> int(cm.regions(flag, count=2).max())
    2
    """
    call, count = take_picture("regions", image, count, common)
    return call.apply(_core.regions, count, dtype=np.int32, scalar=True)
