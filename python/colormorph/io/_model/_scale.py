"""How large a picture's pixels are, and where they lie on a map."""

import math
from typing import NamedTuple

import numpy as np

from colormorph._arguments.array import Array
from colormorph.io._model import _units
from colormorph.io._model._metadata import Metadata

# GeoTIFF's tags and keys (OGC 19-008).
_PIXEL_SCALE, _TIE_POINTS, _MATRIX, _KEYS = 33550, 33922, 34264, 34735
_MODEL, _RASTER, _GEOGRAPHIC_SYSTEM, _PROJECTED_SYSTEM, _LINEAR_UNIT = 1024, 1025, 2048, 3072, 3076
_PROJECTED, _PIXEL_IS_POINT, _USER_DEFINED = 1, 2, 32767
_MAP_UNITS = {9001: "meter", 9002: "foot", 9003: "ftUS", 9036: "kilometer"}
#: A file may leave out the unit of a system that has a code. These are WGS 84's UTM zones.
_IN_METERS = range(32601, 32762)


class Scale(NamedTuple):
    """A pixel's size along each axis of space, from the outermost."""

    sizes: tuple[float, ...]
    #: None if the sizes have no unit that is known.
    unit: _units.Unit | None = None


def _keys(metadata: Metadata) -> dict[int, int]:
    """The keys whose values stand in the directory itself."""
    words = metadata.georeference.get(_KEYS, ())
    entries = (words[at : at + 4] for at in range(4, len(words) - 3, 4))
    return {key: value for key, place, _, value in entries if place == 0}


def map_matrix(metadata: Metadata) -> Array | None:
    """From (column, row, 1), with 0 at the first pixel's outer corner, to a map's x and y."""
    tags = metadata.georeference
    if len(tags.get(_MATRIX, ())) == 16:
        matrix = np.reshape(tags[_MATRIX], (4, 4))[:2, [0, 1, 3]]
    elif len(tags.get(_PIXEL_SCALE, ())) >= 2 and len(tags.get(_TIE_POINTS, ())) >= 6:
        (wide, tall, *_), (column, row, _, x, y, *_) = tags[_PIXEL_SCALE], tags[_TIE_POINTS]
        matrix = np.array([[wide, 0, x - column * wide], [0, -tall, y + row * tall]])
    else:
        return None
    if _keys(metadata).get(_RASTER) == _PIXEL_IS_POINT:
        matrix[:, 2] -= matrix[:, :2].sum(axis=1) / 2
    return matrix if np.isfinite(matrix).all() and np.linalg.det(matrix[:, :2]) != 0 else None


def epsg_code(metadata: Metadata) -> int | None:
    """The code of the map's coordinate system, unless the file defines one of its own."""
    keys = _keys(metadata)
    code = keys.get(_PROJECTED_SYSTEM if keys.get(_MODEL) == _PROJECTED else _GEOGRAPHIC_SYSTEM)
    return code if code and code < _USER_DEFINED else None


def scale_of(metadata: Metadata, axes: str) -> Scale | None:
    """The size along these axes, in the unit of X, if the file states all of them as lengths."""
    matrix, keys = map_matrix(metadata), _keys(metadata)
    if matrix is not None:
        if keys.get(_MODEL) != _PROJECTED or axes != "YX":  # A degree is no length.
            return None
        usual = 9001 if keys.get(_PROJECTED_SYSTEM, 0) in _IN_METERS else 0
        unit = _units.find(_MAP_UNITS.get(keys.get(_LINEAR_UNIT, usual), ""))
        return Scale((math.hypot(*matrix[:, 1]), math.hypot(*matrix[:, 0])), unit) if unit else None
    steps = [metadata.physical_steps.get(axis) for axis in axes]
    meters = [step.meters for step in steps if step and step.meters]
    if len(meters) < len(axes) or not steps[-1]:
        return None
    return Scale(
        tuple(steps[-1].size * (m / meters[-1]) for m in meters), _units.find(steps[-1].unit)
    )
