"""What an operator that fills holes needs: gaps by channel, and the mask that is left after it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from colormorph._arguments import labelled
from colormorph._arguments.array import as_numbers, from_pillow
from colormorph._arguments.axes import find_channel_axis
from colormorph._arguments.batch import Batch
from colormorph._arguments.roles import IMAGES, Role, Roles, named
from colormorph._arguments.types import BANDS_OR_RGB


def wants_channels(arguments: Mapping[str, Any], roles: Roles) -> bool:
    """Whether the call asks that each channel be taken by itself."""
    return any(arguments.get(name) for name in named(roles, Role.PER_CHANNEL))


def batch_of_channels(arguments: dict[str, Any], roles: Roles) -> Batch | None:
    """The channels as a batch of grey images. A grey image gives None, and its NaN become gaps."""
    name, flag = named(roles, *IMAGES)[-1], named(roles, Role.PER_CHANNEL)[0]
    image, given = arguments[name], arguments.get("channel_axis", "auto")
    if not hasattr(image, "ndim"):
        image = from_pillow(image) if hasattr(image, "getbands") else as_numbers(image, name)
    told = labelled.keywords_of(image, given) if labelled.is_labelled(image) else {}
    axis = find_channel_axis(image.shape, told.get("channel_axis", given), name)
    if arguments.get("input_space", "rgb") not in ("rgb", "bgr", "bands", BANDS_OR_RGB):
        raise ValueError(
            f"{flag} takes channels that mean something by themselves, and those of "
            f'{arguments["input_space"]!r} do not; pass input_space="bands" to take them so'
        )
    if np.ndim(arguments.get("nodata", 0)):
        raise ValueError(f"with {flag}, nodata marks samples and not colours; give one number")
    if axis is not None:
        grey = {name: image, "channel_axis": None, "input_space": "bands"}
        return Batch(arguments | grey, roles, (axis,))
    if image.dtype.kind == "f" and arguments.get("nodata") is None and told.get("nodata") is None:
        arguments["nodata"] = np.nan
    return None


def still_absent(
    function: Callable[..., Any], arguments: Mapping[str, Any], roles: Roles, axis: int | None
) -> Any:
    """The absent pixels that a call with these plain arguments gives no value to.

    The mask is filled just as the image is: a pixel that is reached takes a valid one's False.
    """
    name, holes = named(roles, *IMAGES)[-1], named(roles, Role.HOLES)[0]
    valid, where = arguments["valid"], arguments.get(holes)
    limits = {key: arguments.get(key) for key in named(roles, Role.HOLE_LIMIT, Role.PER_CHANNEL)}
    if where is None and all(limit is None or limit is False for limit in limits.values()):
        return np.zeros_like(valid)
    absent = ~valid
    if axis is not None and arguments.get("input_space") in ("rgba", "bgra"):
        valid = valid & (np.moveaxis(arguments[name], axis, 0)[-1] != 0)
    given = {name: absent, holes: absent if where is None else where, "valid": valid}
    return function(**given, **limits, channel_axis=None, workers=arguments.get("workers"))
