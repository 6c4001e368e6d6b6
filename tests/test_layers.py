"""Includes point one way, and nothing internal is public."""

import re
from pathlib import Path

import pytest

import colormorph as cm

HEADERS = Path(__file__).resolve().parents[1] / "cpp/include/colormorph"
LEVELS = {"core": 0, "color": 1, "order": 2, "flat": 3, "area": 5}
FAMILY = 4


def test_headers_include_only_their_own_folder_and_lower_ones():
    headers = list(HEADERS.glob("*/*.hpp"))
    assert headers
    for header in headers:
        own = header.parent.name
        for folder in re.findall(
            r'#include "colormorph/(\w+)/', header.read_text(encoding="utf-8")
        ):
            assert folder == own or LEVELS.get(folder, FAMILY) < LEVELS.get(own, FAMILY), header


@pytest.mark.parametrize(
    "name", ["color", "footprints", "io", "metrics", "noise", "orders", "plot"]
)
def test_a_module_shows_only_its_public_names(name):
    module = getattr(cm, name)
    defined = {
        label
        for label, thing in vars(module).items()
        if not label.startswith("_") and getattr(thing, "__module__", None) == module.__name__
    }
    assert defined <= set(module.__all__)
