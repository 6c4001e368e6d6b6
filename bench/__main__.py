"""Prints Markdown tables of speed against peers, and of peak memory: `python -m bench`."""

from __future__ import annotations

import argparse
import importlib
import os
import pkgutil
import platform
import re
from importlib.metadata import version
from pathlib import Path

import cv2
import diplib

from bench import suites
from bench.harness import THREADS, Data, Row
from colormorph import _core


def _line(row: Row, budget: float) -> str:
    figure = row.measure(budget)
    target = ""
    if row.target is not None:
        target = row.show(row.target) + (" **missed**" if figure.value > row.target else "")
    return (
        f"| {row.name} | {row.against} | {figure.ours} | {figure.peer} | {figure.text} | {target} |"
    )


def main() -> None:
    names = [module.name for module in pkgutil.iter_modules(suites.__path__)]
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(names)}; by default all")
    parser.add_argument("--data", type=Path, default=os.environ.get("COLORMORPH_DATA"))
    parser.add_argument("--only", default="", help="measure the rows that match this pattern")
    parser.add_argument("--budget", type=float, default=1.5, help="seconds to spend on a fast row")
    options = parser.parse_args()
    if options.data is None or not options.data.is_dir():
        parser.error("pass --data, or set COLORMORPH_DATA; docs/benchmarks.md says what goes there")
    if not set(options.suites) <= set(names):
        parser.error(f"the suites are {', '.join(names)}")

    cv2.setNumThreads(THREADS)
    diplib.SetNumberOfThreads(THREADS)
    peers = ", ".join(f"{p} {version(p)}" for p in ("numpy", "diplib", "higra", "scikit-image"))
    print(
        f"{platform.machine()}, {_core.isa}, {THREADS} threads; OpenCV {cv2.__version__}, {peers}"
    )
    data = Data(options.data)
    for name in options.suites or names:
        print(f"\n### {name}\n\n| Case | Against | Ours | Theirs | Figure | Target |")
        print("|---|---|--:|--:|--:|--:|")
        for row in importlib.import_module(f"bench.suites.{name}").rows(data):
            if re.search(options.only, row.name):
                print(_line(row, options.budget), flush=True)


if __name__ == "__main__":
    main()
