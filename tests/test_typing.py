"""A type checker refuses a user's wrong calls, and accepts the manual's."""

import re

import pytest

from tests.test_docs import PAGES, snippets

api = pytest.importorskip("mypy.api")

SCRIPT = """\
from typing import assert_type

import numpy as np
import xarray as xr

import colormorph as cm

a = np.zeros((4, 4, 3), np.uint8)
cm.opening(a, 3, order="luminance", mode="wrap", workers=2).astype(float)
assert_type(cm.opening(xr.DataArray(a)), xr.DataArray)
cm.opening(a, footprnt=3)  # wrong
cm.remove_marks(a)  # wrong
cm.opening(a, mode="around")  # wrong
cm.contours(a, 5)  # wrong
cm.openning(a)  # wrong
"""


def test_mypy_refuses_wrong_calls_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scripts = {"user.py": SCRIPT}
    scripts |= {f"{p.stem.replace('-', '_')}_page.py": "".join(snippets(p)) for p in PAGES}
    for name, text in scripts.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    told = api.run([*scripts, "--ignore-missing-imports", "--allow-redefinition"])[0]
    wrong = {f"user.py:{n}" for n, line in enumerate(SCRIPT.splitlines(), 1) if "# wrong" in line}
    assert set(re.findall(r"^(\S+): error", told, re.M)) == wrong, told
