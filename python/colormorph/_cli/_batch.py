"""Pairs each input file with its output, and works through the pairs."""

import contextlib
import os
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from colormorph._cli._options import Given, UsageError
from colormorph._cli._report import Advance, Report
from colormorph.io import _files, _formats

STANDARD_OUTPUT = Path("-")


@dataclass(frozen=True)
class Job:
    source: Path
    target: Path
    #: The source's path within the input folder, where the output is a folder.
    relative: Path | None = None
    #: Where a result goes that the target cannot hold, unless the user chose the format.
    fallback: Path | None = None


def run(
    given: Given,
    report: Report,
    work: Callable[[Job, Advance], None],
    *,
    suffix: str | None = None,
    check_name: Callable[[Path], object] = _formats.for_writing,
) -> None:
    """Call `work` for each file. Names in an output folder end in `suffix`, if it is given."""
    jobs = _plan(given, report, suffix, check_name)
    sources = {os.path.realpath(job.source) for job in jobs}
    taken: dict[Path, Path] = {}
    with report.progress(len(jobs)) as begin:
        for index, job in enumerate(jobs):
            with report.about(job.source):
                real = os.path.realpath(job.target)
                if real in sources and real != os.path.realpath(job.source):
                    raise ValueError(f"its output, {job.target}, is another of the inputs")
                if (other := taken.setdefault(job.target, job.source)) != job.source:
                    raise ValueError(f"{other} too gives {job.target}; rename one of the two")
                if job.relative is not None:
                    job.target.parent.mkdir(parents=True, exist_ok=True)
                if job.target != STANDARD_OUTPUT:
                    _files.check_target(job.target, overwrite=given.get("overwrite", False))
                work(job, begin(index, job.source))
    if report.errors and len(jobs) > 1:
        report.say(f"{report.errors} of {len(jobs)} files failed")


def _plan(
    given: Given, report: Report, suffix: str | None, check_name: Callable[[Path], object]
) -> list[Job]:
    source, target = _files.local(given["input"]), _files.local(given["output"])
    source.stat()
    if "format" in given:
        suffix = "." + given["format"].lstrip(".")
        _as_usage(check_name, Path(f"--format {suffix}"))

    if not source.is_dir() or _files.is_zarr(source):
        folder = given["output"].endswith(("/", os.sep)) or target.is_dir()
        if folder and _formats.by_suffix(target) is not _formats.ZARR:
            return _into_folder([source], None, target, suffix)
        if "format" in given:
            raise UsageError("--format is for an output folder; a file's suffix is its format")
        _as_usage(check_name, target)
        return [Job(source, target)]

    if _formats.by_suffix(source) is _formats.ZARR:
        raise ValueError(f"{source}: not a Zarr array: the folder has no zarr.json or .zarray")
    if (not target.is_dir() or _files.is_zarr(target)) and (
        target.exists() or _formats.by_suffix(target) or str(target) == "-"
    ):
        raise UsageError(f"{source} is a folder, so the output must be one too, not {target}")
    sources = list(_images(source, target, given.get("recursive", False), report))
    if not sources:
        raise ValueError(f"{source}: the folder holds no images")
    return _into_folder(sources, source, target, suffix)


def _into_folder(
    sources: list[Path], root: Path | None, folder: Path, suffix: str | None
) -> list[Job]:
    folder.mkdir(parents=True, exist_ok=True)
    stems = Counter(source.with_suffix("") for source in sources)
    jobs = []
    for source in sources:
        relative = source.relative_to(root or source.parent)
        target = folder / relative.with_name(_output_name(source, suffix))
        stem = target.stem if stems[source.with_suffix("")] == 1 else target.name
        fallback = None if suffix else target.with_name(f"{stem}.tif")
        jobs.append(Job(source, target, relative, fallback))
    return jobs


def _as_usage(check: Callable[[Path], object], path: Path) -> None:
    try:
        check(path)
    except ValueError as error:
        raise UsageError(error) from None


def _images(folder: Path, target: Path, recursive: bool, report: Report) -> Iterator[Path]:
    """The files that are images by name or by content, in order of name."""
    for path in sorted(folder.iterdir()):
        if path.name.startswith(".") or os.path.realpath(path) == os.path.realpath(target):
            continue
        if not path.is_dir() or _files.is_zarr(path):
            if _formats.by_suffix(path) or _format_of(path):
                yield path
            else:
                report.note("files that are not images are left out", path)
        elif not recursive:
            report.note("subfolders are left out without --recursive", path)
        elif path.is_symlink():
            report.note("links to folders are not followed", path)
        else:
            with report.about(path):
                yield from list(_images(path, target, recursive, report))


def _format_of(path: Path) -> _formats.Format | None:
    with contextlib.suppress(OSError):  # Reading the file reports this.
        return _formats.by_content(path)
    return None


def _output_name(source: Path, suffix: str | None) -> str:
    """The source's name, with a suffix that is true to the format that will be written."""
    named = _formats.by_suffix(source)
    if suffix is None:
        actual = _format_of(source)
        if actual is None or actual is named:
            return source.name
        suffix = actual.suffixes[0]
    return (source.stem if named else source.name) + suffix
