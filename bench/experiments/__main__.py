"""Reproduce the papers' experiments, measure the jobs, and search for the best calls."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from . import (
    angulo,
    aptoula,
    counts,
    evans,
    inks,
    measuring,
    pines,
    repairing,
    search,
    texture,
    valle,
)
from .dataset import DataError
from .runner import Runner

EXPERIMENTS = {
    "applications": (angulo.applications, "Angulo, Figs. 4, 7 and 10: metrics, top-hats, noise"),
    "occo": (aptoula.occo, "Aptoula and Lefèvre, Table 2: denoising under five orders"),
    "pratt": (valle.pratt, "Valle and Valente, Tables 1 and 2: boundary detection"),
    "extrema": (evans.extrema, "Evans, Table 1: extrema and flat zones by scale"),
    "segmentation": (evans.segmentation, "Evans, Table 2: segmentation by sieves"),
    "stability": (evans.stability, "Evans, Table 3: segmentation under noise"),
    "sieve-options": (evans.sieve_options, "Evans, Figs. 8 to 10: metrics and merge colours"),
    "texture": (texture.texture, "Aptoula and Lefèvre, Table 3; Bouchet et al., Table 1"),
    "segmenting": (search.segmenting, "the jobs contours and regions, beside their peers"),
    "pines": (pines.pines, "the job profile on Indian Pines, beside its peers"),
    "marks": (repairing.marks, "the jobs find_marks and remove_marks, beside their peers"),
    "inks": (inks.inks, "the same on clean photographs, and on ink over print and tissue"),
    "impulses": (repairing.impulses, "the job remove_impulses, beside its peers"),
    "counts": (counts.counts, "the job remove_impulses on photon counts and spots"),
    "background": (repairing.background, "the job correct_background, beside its peers"),
    "measuring": (measuring.measuring, "the fill on heights, and the background on counts"),
    "best-impulse": (search.best_impulse, "the best filter for impulse noise"),
    "best-gaussian": (search.best_gaussian, "the best filter for Gaussian noise"),
    "best-boundaries": (search.best_boundaries, "the best boundary detector"),
    "best-regions": (search.best_regions, "the best segmenter"),
}
RESULTS = Path(__file__).resolve().parents[1] / "results"


def _arguments(argv: list[str] | None) -> argparse.Namespace:
    listing = "\n".join(f"  {name:18}{about}" for name, (_, about) in EXPERIMENTS.items())
    parser = argparse.ArgumentParser(
        prog="python -m bench.experiments",
        description=__doc__,
        epilog=f"experiments:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    add = parser.add_argument
    add("names", nargs="*", metavar="EXPERIMENT", help="which to run (default: all)")
    add("--data", type=Path, default=os.environ.get("COLORMORPH_DATA") or None, help="has bsds/")
    add("--outex", type=Path, help="the Outex_TC_00013 folder; texture runs only with it")
    add("--output", type=Path, default=RESULTS, help="for tables and plots (bench/results)")
    add("--workers", type=int, default=cores or 1, help="processes (default: one a core)")
    add("--images", type=int, help="use at most this many photographs of each split")
    add("--quick", action="store_true", help="check the code on parts of a few images")
    add("--fresh", action="store_true", help="measure again rather than resume")
    arguments = parser.parse_args(argv)
    if unknown := [name for name in arguments.names if name not in EXPERIMENTS]:
        parser.error(f"no experiment is called {unknown[0]}; choose from {', '.join(EXPERIMENTS)}")
    if "texture" in arguments.names and arguments.outex is None:
        parser.error("texture needs the Outex13 images: pass --outex with their folder")
    if not arguments.names:
        arguments.names = [name for name in EXPERIMENTS if name != "texture" or arguments.outex]
    if arguments.data is None:
        parser.error("pass --data or set COLORMORPH_DATA: the folder that holds bsds/")
    if arguments.workers < 1 or (arguments.images is not None and arguments.images < 1):
        parser.error("--workers and --images must be at least 1")
    return arguments


def _run(name: str, runner: Runner) -> None:
    runner.used.clear()
    report = EXPERIMENTS[name][0](runner)
    commits = ", ".join(sorted({record["commit"] for record in runner.used.values()}))
    seconds = sum(record["cpu"] for record in runner.used.values())
    report.say(
        f"{len(runner.used)} measurements at commit {commits}, in {seconds:.0f} CPU-seconds."
    )
    if runner.quick:
        report.say("**A quick run, on parts of a few images: its figures mean nothing.**")
    path = runner.output / f"{name}.md"
    text = report.write(path)
    print(f"Wrote {path}" if runner.quick else f"{text}\nWrote {path}\n", flush=True)


def main(argv: list[str] | None = None) -> int:
    arguments = _arguments(argv)
    try:
        with Runner(
            arguments.data,
            arguments.output / "quick" if arguments.quick else arguments.output,
            workers=arguments.workers,
            quick=arguments.quick,
            # A quick run is a check of the code, which saved results would bypass.
            fresh=arguments.fresh or arguments.quick,
            images=arguments.images,
            outex=arguments.outex,
        ) as runner:
            for name in arguments.names:
                _run(name, runner)
    except (DataError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped. Run the command again, without --fresh, to go on.", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
