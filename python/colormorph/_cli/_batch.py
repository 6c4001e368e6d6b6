"""Pairs each input file with its output, and works through the pairs."""

import contextlib
import functools
import itertools
import os
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from colormorph._cli._options import Given, UsageError
from colormorph._cli._report import Advance, Report
from colormorph.io import _formats
from colormorph.io._access import _files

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
    exact: bool = False,
) -> None:
    """Call `work` for each file. Names in an output folder end in `suffix`, if it is given.

    `exact` says that a lossy format would spoil the results.
    """
    jobs = _plan(given, report, suffix, check_name)
    same = _comparable_names(jobs[0].target.parent)
    jobs = _with_fallbacks(jobs, same) if suffix is None and "format" not in given else jobs
    inputs = {same(job.source) for job in jobs}
    taken: dict[str, Path] = {}
    with report.progress(len(jobs)) as begin:
        for index, job in enumerate(jobs):
            with report.about(job.source):
                if job.relative is not None:
                    job.target.parent.mkdir(parents=True, exist_ok=True)
                named = _formats.by_suffix(job.target)
                if job.fallback and exact and named and named.capacity.lossy:
                    job = replace(job, target=fall_back(job, given, report), fallback=None)
                name = same(job.target)
                if name in inputs and name != same(job.source):
                    raise ValueError(f"its output, {job.target}, is another of the inputs")
                if (other := taken.setdefault(name, job.source)) != job.source:
                    raise ValueError(f"{other} too gives {job.target}; rename one of the two")
                if job.target != STANDARD_OUTPUT:
                    _check_target(job, given, report, same)
                work(job, begin(index, job.source))
    if report.errors and len(jobs) > 1:
        report.say(f"{report.errors} of {len(jobs)} files failed")


def sources_for_one_output(given: Given, report: Report) -> list[Job]:
    """A job for each image of the input, if that is a folder and the output is not."""
    source, target = _files.local(given["input"]), _files.local(given["output"])
    if not source.is_dir() or _files.is_zarr(source) or target.is_dir() or "format" in given:
        return []
    paths = list(_images(source, target, given.get("recursive", False), report))
    if not paths:
        raise ValueError(f"{source}: the folder holds no images")
    return [Job(path, target, path.relative_to(source)) for path in paths]


def fall_back(job: Job, given: Given, report: Report) -> Path:
    """The TIFF that takes the place of a job's target. The user has not named it."""
    assert job.fallback
    report.note("results that the input's format cannot hold are written as TIFF")
    if job.fallback.exists():
        if job.fallback.parent.samefile(job.source.parent):  # So it may well be an original.
            raise ValueError(
                f"its result needs TIFF, and {job.fallback} exists; to replace that file, give its "
                "name as the output, or add --format tif"
            )
        if "overwrite" in given:
            report.note("existing files with the names of those TIFFs are replaced", job.fallback)
    return job.fallback


def _check_target(job: Job, given: Given, report: Report, same: Callable[[Path], str]) -> None:
    _files.check_target(job.target, overwrite=given.get("overwrite", False))
    name = same(job.target)
    read = [job.source, *(value for value in given.values() if isinstance(value, Path))]
    if any(same(path).startswith(name + os.sep) for path in read):
        raise ValueError(f"its output, {job.target}, holds an input; give another name")
    is_read = {name, same(job.target.parent)} & set(map(same, read))
    if job.relative is not None and is_read and job.target.exists():
        report.note("inputs are replaced by their results", job.target)


def _comparable_names(folder: Path) -> Callable[[Path], str]:
    """A function that gives equal texts for two paths of one file, which need not exist yet."""

    @functools.cache
    def ignores_case() -> bool:
        """As the usual file systems of Windows and macOS do."""
        import tempfile

        existing = next(path for path in (folder, *folder.absolute().parents) if path.is_dir())
        with (
            contextlib.suppress(OSError),
            tempfile.NamedTemporaryFile(prefix=".colormorph-", dir=existing) as probe,
        ):
            return os.path.exists(existing / os.path.basename(probe.name).upper())
        return False

    spellings: dict[str, str] = {}

    def same(path: Path) -> str:
        real = os.path.realpath(path)
        first = spellings.setdefault(unicodedata.normalize("NFC", real).casefold(), real)
        return first if first == real or ignores_case() else real

    return same


def _with_fallbacks(jobs: list[Job], same: Callable[[Path], str]) -> list[Job]:
    """Set a TIFF's name aside for each job in a folder, which no input or other output has."""
    taken = {same(path) for job in jobs for path in (job.source, job.target)}
    stems = Counter(same(job.source.with_suffix("")) for job in jobs if job.relative)
    planned = []
    for job in jobs:
        named = _formats.by_suffix(job.target)
        if job.relative and named and named.capacity.dtypes:
            alone = stems[same(job.source.with_suffix(""))] == 1
            stem = job.target.stem if alone else job.target.name
            names = (f"{stem}{f'-{n}' if n > 1 else ''}.tif" for n in itertools.count(1))
            fallback = next(p for p in map(job.target.with_name, names) if same(p) not in taken)
            taken.add(same(fallback))
            job = replace(job, fallback=fallback)
        planned.append(job)
    return planned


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
    jobs = []
    for source in sources:
        relative = source.relative_to(root or source.parent)
        jobs.append(
            Job(source, folder / relative.with_name(_output_name(source, suffix)), relative)
        )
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
        elif path.resolve().parent != folder.resolve() or path.is_symlink():  # Or a junction.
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
    stem = source.stem if named else source.name
    if suffix.lower().startswith(".ome.") and stem.lower().endswith(".ome"):
        stem = stem[: -len(".ome")]
    return stem + suffix
