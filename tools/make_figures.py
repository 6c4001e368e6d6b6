"""Draws docs/figures: a small copy of what each example saves."""

from __future__ import annotations

import contextlib
import runpy
import tempfile
from pathlib import Path

import matplotlib
from PIL import Image

ROOT = Path(__file__).resolve().parents[1]


def _keep(path: Path) -> None:
    picture = Image.open(path).convert("RGB")
    picture.thumbnail((1000, 560))
    picture.save(ROOT / "docs/figures" / f"{path.stem}.jpg", quality=75, optimize=True)


def main() -> None:
    matplotlib.use("agg")
    (ROOT / "docs/figures").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for example in sorted((ROOT / "examples").glob("*.py")):
            runpy.run_path(str(example), run_name="__main__")
            _keep(Path(f"{example.stem}.png"))


if __name__ == "__main__":
    main()
