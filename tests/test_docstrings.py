"""Every public name has a docstring, and the examples in them run."""

import doctest
import inspect

import numpy as np
import pytest
from skimage import data

import colormorph as cm

MODULES = [cm, cm.color, cm.footprints, cm.orders, cm.io, cm.metrics, cm.noise, cm.plot]
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in MODULES
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
}


@pytest.mark.parametrize("name", PUBLIC)
def test_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    thing = PUBLIC[name]
    assert thing.__doc__
    assert "{image" not in thing.__doc__
    names = {"np": np, "cm": cm, "photo": data.astronaut()[::8, ::8]}
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    for test in doctest.DocTestFinder().find(thing, name, module=False, globs=names):
        runner.run(test)
    assert runner.failures == 0
