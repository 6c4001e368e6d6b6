"""Within `io`, imports point one way."""

import re
from pathlib import Path

import colormorph as cm

#: From the bottom up. Parts on one line do not know each other.
LAYERS = ["_model", "_access _limits", "_codecs _tiff _zarr", "_formats", "_like", "__init__"]
HEIGHTS = {name: height for height, names in enumerate(LAYERS) for name in names.split()}


def test_each_part_imports_only_itself_and_lower_ones():
    package, edges = Path(cm.io.__file__).parent, set()
    for path in package.rglob("*.py"):
        own, text = path.relative_to(package).parts[0], path.read_text(encoding="utf-8")
        for folder, names in re.findall(r"from colormorph\.io(?:\.(\w+)| import (.*))", text):
            edges |= {(own.removesuffix(".py"), other) for other in (folder or names).split(", ")}
    assert {("_tiff", "_model"), ("_like", "_formats")} <= edges
    assert not [(a, b) for a, b in edges if a != b and HEIGHTS[a] <= HEIGHTS[b]]
