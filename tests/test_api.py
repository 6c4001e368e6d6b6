"""The public names: nothing internal is among them, and the same idea is spelled the same."""

import copy
import inspect
import pickle
import re
import typing

import numpy as np
import pytest

import colormorph as cm

MODULES = [cm.color, cm.footprints, cm.io, cm.metrics, cm.noise, cm.orders, cm.plot]
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (cm, *MODULES)
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
}
FUNCTIONS = {name: thing for name, thing in PUBLIC.items() if inspect.isfunction(thing)}
COMMON = {
    "order": None,
    "connectivity": None,
    "channel_axis": "auto",
    "input_space": "rgb",
    "batch_axis": "auto",
    "out": None,
    "workers": None,
    "progress": None,
}


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_a_module_shows_only_its_public_names(module):
    defined = {
        label
        for label, thing in vars(module).items()
        if not label.startswith("_") and getattr(thing, "__module__", None) == module.__name__
    }
    assert defined <= set(module.__all__)
    assert {label for label in dir(module) if not label.startswith("_")} == set(module.__all__)


def test_pickles_name_no_private_module():
    for name, thing in PUBLIC.items():
        assert f"{thing.__module__}.{thing.__name__}" == name
    order = cm.orders.Distance(cm.color.Lab(50, 0, 0), "lab")
    assert b"._" not in pickle.dumps(order)
    assert pickle.loads(pickle.dumps(order)) == order
    image = np.arange(24, dtype=np.uint8).reshape(3, 2, 4)
    ranked = pickle.loads(pickle.dumps(cm.rank(image, channel_axis=0)))
    assert np.array_equal(ranked.restore(ranked.ranks), image)


def test_tools_can_read_the_types_of_public_classes():
    hints = {
        name: typing.get_type_hints(thing)
        for name, thing in PUBLIC.items()
        if inspect.isclass(thing)
    }
    assert hints["colormorph.orders.Fuzzy"]["eliminate"] is bool
    assert set(hints["colormorph.Ranked"]) >= {"ranks", "palette"}


@pytest.mark.parametrize("keep", [pickle.dumps, copy.deepcopy])
def test_a_scale_space_says_what_to_keep_instead_of_itself(keep):
    with pytest.raises(TypeError, match=r"cannot be pickled.*tree\(\)"):
        keep(cm.scale_space([[0, 1]]))


def test_common_keywords_keep_their_sequence_and_defaults():
    for name, function in FUNCTIONS.items():
        parameters = inspect.signature(function).parameters
        common = [key for key in parameters if key in COMMON]
        assert common == [key for key in COMMON if key in parameters], name
        # Lists of colours, and files, take any number of channels without being told.
        last = {"channel_axis": -1} if re.search(r"\.(color|io)\.", name) else {}
        last = {} if name == "colormorph.color.unmix" else last  # It takes an image.
        if name in ("colormorph.fill_holes", "colormorph.merge_small"):  # As in SciPy and in GDAL.
            last = {"connectivity": 1}
        for key in common:
            assert parameters[key].kind is inspect.Parameter.KEYWORD_ONLY, (name, key)
            assert parameters[key].default == (COMMON | last)[key], (name, key)


def test_docstrings_list_the_parameters_in_their_sequence():
    for name, function in FUNCTIONS.items():
        section = re.search(r"Parameters\n-+\n(.*?)\n\n", inspect.getdoc(function), re.S)
        if section:
            heads = re.findall(r"^(\w[\w, ]*) : ", section[1], re.M)
            parameters = inspect.signature(function).parameters.values()
            named = [p.name for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
            named += ["ranges"] * (name == "colormorph.filter_labels")
            assert ", ".join(heads) == ", ".join(named), name
