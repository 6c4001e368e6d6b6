"""Calls any operator from its declaration, for the tests that hold for all of them."""

import dataclasses
import inspect

import numpy as np

import colormorph as cm
from colormorph._arguments.roles import Role, named
from colormorph._operators.declaration import OPERATORS

#: A value for each argument that some operator cannot do without.
NEEDED = {
    "area": 4,
    "attribute": "diameter",
    "color": "bright",
    "distance": 2,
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
#: Those that take labels, which have no channels.
ON_LABELS = {n for n, d in OPERATORS.items() if named(d.roles, Role.OBJECTS) or "labels" in d.roles}


def parameters(name):
    return inspect.signature(OPERATORS[name].function).parameters


def taking(*keywords):
    """The operators on images that have all these parameters."""
    return [n for n in OPERATORS if set(keywords) <= parameters(n).keys() and n not in ON_LABELS]


def arguments_for(name, image, other=None, plane=None):
    """All that an operator needs: `other` is its marker, and `plane` its seeds or mask."""
    declared = OPERATORS[name]
    given = NEEDED | dict.fromkeys(declared.images, image if other is None else other)
    given |= dict.fromkeys(declared.planes, plane) | {declared.images[-1]: image}
    if name in ON_LABELS:
        given |= {"labels": image, "found": other}
    return {
        key: given[key]
        for key, p in parameters(name).items()
        if (p.default is p.empty and p.kind is not p.VAR_KEYWORD) or key == "where"
    }


def call(name, image, other=None, plane=None, **keywords):
    """Any operator as a function that gives an array."""
    result = OPERATORS[name].function(**arguments_for(name, image, other, plane) | keywords)
    if isinstance(result, cm.ScaleSpace):
        return result.image(4)
    if isinstance(result, cm.Ranked):
        return result.ranks
    if isinstance(result, cm.metrics.ObjectScores):
        return np.array(dataclasses.astuple(result))
    return np.array(list(result.values())) if isinstance(result, dict) else result
