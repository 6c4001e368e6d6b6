"""Calls any operator from its declaration, for the tests that hold for all of them."""

import inspect

import numpy as np

import colormorph as cm
from colormorph._operators.declaration import OPERATORS

#: A value for each argument that some operator cannot do without.
NEEDED = {
    "area": 4,
    "attribute": "diameter",
    "color": "bright",
    "footprint": 3,
    "length": 3,
    "radii": [1],
    "radius": 1,
    "rank": 1,
    "threshold": 3,
    "width": 2,
}
#: Those that take no volume, and those that take no signal.
PICTURES_ONLY = {"path_opening", "path_closing", "contours", "regions"}
NO_SIGNALS = {*PICTURES_ONLY, "find_impulses", "remove_impulses"}


def parameters(name):
    return inspect.signature(getattr(cm, name)).parameters


def taking(*keywords):
    """The operators that have all these parameters."""
    return [name for name in OPERATORS if set(keywords) <= parameters(name).keys()]


def arguments_for(name, image, other=None, plane=None):
    """All that an operator needs: `other` is its marker, and `plane` its seeds or mask."""
    declared = OPERATORS[name]
    given = NEEDED | dict.fromkeys(declared.images, image if other is None else other)
    given |= dict.fromkeys(declared.planes, plane) | {declared.images[-1]: image}
    return {
        key: given[key]
        for key, p in parameters(name).items()
        if p.default is p.empty or key == "where"
    }


def call(name, image, other=None, plane=None, **keywords):
    """Any operator as a function that gives an array."""
    result = getattr(cm, name)(**arguments_for(name, image, other, plane) | keywords)
    if isinstance(result, cm.ScaleSpace):
        return result.image(4)
    if isinstance(result, cm.Ranked):
        return result.ranks
    return np.array(list(result.values())) if isinstance(result, dict) else result
