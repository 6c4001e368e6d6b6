"""Commands that give a mask, labels or classes. The output's suffix may ask for their measures."""

import functools
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import colormorph as cm
from colormorph._arguments.array import Array
from colormorph._cli import _batch, _csv, _frames, _geojson, _options, _pixels, _sizes
from colormorph._cli._operator import Operator
from colormorph._cli._options import Given, Option, UsageError
from colormorph._cli._report import Advance, Report
from colormorph._operators.declaration import Result
from colormorph.io._access import _files
from colormorph.io._model._picture import Picture
from colormorph.io._model._scale import Scale, map_matrix

_OPTIONS = (_options.IMAGE, _options.COLUMNS)


@dataclass(frozen=True)
class _Table:
    columns: list[str]
    rows: list[dict[str, Any]]
    #: The name of the map's coordinate system.
    system: str | None = None


@dataclass(frozen=True)
class Objects(Operator):
    @property
    def has_sizes(self) -> bool:
        return True

    def groups(self) -> dict[str, Sequence[Option]]:
        more = [option for option in _OPTIONS if option.name not in self.option_names]
        return super().groups() | ({"for a table": more} if more else {})

    def epilog(self) -> str:
        picture = "" if self.result is Result.TABLE else "an image, "
        return (
            f"OUTPUT is {picture}a .csv table of the objects, - to print that, or .geojson with "
            f"their\noutlines. A folder of inputs may go into one .csv.\n\n{super().epilog()}"
        )

    def run(self, given: Given, report: Report) -> None:
        target = _files.local(given["output"])
        named_as = Path(f"name.{given['format'].lstrip('.')}") if "format" in given else target
        if self.result is not Result.TABLE and not _is_table(named_as):
            for option in _OPTIONS:
                if option.name in given and option.name not in self.option_names:
                    raise UsageError(f"{option.flag} goes with an output that is .csv or .geojson")
            return super().run(given, report)
        given = {**self.defaults(given), **given}
        measure = functools.partial(self._table, self.keywords(given), given)
        overwrite = given.get("overwrite", False)
        if _csv.is_csv(target) and (sources := _batch.sources_for_one_output(given, report)):
            return _write_one_table(sources, target, measure, given, report)

        def work(job: _batch.Job, advance: Advance) -> None:
            table = measure(job, advance)
            with _csv.opened(job.target, overwrite=overwrite) as file:
                if _csv.is_csv(job.target):
                    _csv.write_records(file, table.columns, table.rows)
                else:
                    _geojson.write(file, table.rows, table.system)

        _batch.run(given, report, work, suffix=".csv", check_name=_check_name)

    def _table(self, keywords: Given, given: Given, job: _batch.Job, advance: Advance) -> _Table:
        volume, outlines = given.get("volume", False), not _csv.is_csv(job.target)
        if volume and outlines:
            raise ValueError("outlines need pictures; write .csv, or leave out --volume")
        source, seconds, call = self.prepare(job, keywords, given)
        labels = source
        if self.result is not Result.TABLE:
            labels = _frames.apply(call, source, seconds, volume, lambda done: advance(done / 2))
        image = seconds.get("image")
        if image is None and "image" in given:
            image = _pixels.intensities(job, source, given)
        elif image is None and not self.reads_classes:
            image = source
        pictures = [source] if image is None else [source, image]
        scale = _sizes.scale_for(pictures, given)
        placed = max(pictures, key=lambda picture: bool(picture.metadata.georeference))
        matrix = map_matrix(placed.metadata)
        arrays = {} if image is None else {"image": image}
        valid = _pixels.valid_in_all(pictures, given)
        arrays |= {} if valid is None else {"valid": Picture(valid, source.frame_axes + "YX")}
        options = {"order": keywords.get("order")} if self.result is Result.TABLE else {}
        options |= {"workers": given.get("workers"), "spacing": scale.sizes}
        options |= {} if image is None else {"input_space": _pixels.input_space(image, given)}
        measure = functools.partial(self._columns, given, options, scale, matrix, outlines)
        pages = [part for _, part in _frames.results(measure, labels, arrays, volume, advance)]
        texts = {"unit": scale.unit.name} if scale.unit else {}
        if "channel" in given and image is not None:
            texts["channel"] = image.channel_list[0].name or given["channel"]
        page = ["page"] if len(pages) > 1 else []
        rows = [
            dict.fromkeys(page, k) | dict(zip(columns, values, strict=True)) | texts
            for k, columns in enumerate(pages)
            for values in zip(*columns.values(), strict=True)
        ]
        path = job.source if placed is source else _pixels.second_path("image", job, given)
        system = _geojson.system_name(placed.metadata, path) if outlines else None
        return _Table([*page, *pages[0], *texts] if pages else [], rows, system)

    def _columns(
        self,
        given: Given,
        options: Given,
        scale: Scale,
        matrix: Array | None,
        outlines: bool,
        result: Array,
        *,
        channel_axis: int | None,
        progress: Advance,
        image: Array | None = None,
        valid: Array | None = None,
    ) -> dict[str, list[Any]]:
        """The table of a page or volume. A mask's objects or a map's patches are numbered first."""
        shared: Given = {"channel_axis": channel_axis, "valid": valid}
        labels, classes = result, {}
        if self.result is Result.MASK:
            labels = cm.label(result, **shared)
        elif self.result is Result.COLORS:
            labels = cm.label(
                result, connectivity=given.get("connectivity", 1), background=None, **shared
            )
            classes = cm.measure(labels, result, columns=["color"], **shared)
        elif channel_axis is not None and result.shape[-1] == 1:
            labels = result[..., 0]
        elif channel_axis is not None:
            raise ValueError("it has several channels, and labels have one; run label on it first")
        wanted = ["label", *given["columns"]] if "columns" in given else None
        table = cm.measure(labels, image, columns=wanted, valid=valid, progress=progress, **options)
        table |= {name.replace("color", "class"): values for name, values in classes.items()}
        if len(table["label"]) == 1 and cm.label(labels, valid=valid, channel_axis=None).max() > 1:
            warnings.warn(
                "its several pieces have one label, and so one row; to count them, run label or "
                "split-labels first",
                stacklevel=1,
            )
        if matrix is not None and labels.ndim == 2 and {"centroid-0", "centroid-1"} <= table.keys():
            centers = [table[f"centroid-{k}"] / scale.sizes[k] + 0.5 for k in (1, 0)]
            table["x"], table["y"] = matrix[:, :2] @ np.array(centers) + matrix[:, 2:]
        listed: dict[str, list[Any]] = {name: values.tolist() for name, values in table.items()}
        if outlines:
            listed["geometry"] = _geojson.geometries(labels, valid, matrix)
        return listed


def _is_table(path: Path) -> bool:
    return _csv.is_csv(path) or path.suffix.lower() == ".geojson"


def _check_name(path: Path) -> None:
    if not _is_table(path):
        raise ValueError(
            f"{path}: the result is a table; end the name in .csv or .geojson, or give - to "
            "print it"
        )


def _write_one_table(
    sources: Sequence[_batch.Job], target: Path, measure: Any, given: Given, report: Report
) -> None:
    """The rows of all the files of a folder, each with its file's name."""
    overwrite = given.get("overwrite", False)
    if target != _batch.STANDARD_OUTPUT:
        _files.check_target(target, overwrite=overwrite)
    columns, rows = {"file": None}, []
    with report.progress(len(sources)) as begin:
        for index, job in enumerate(sources):
            with report.about(job.source):
                table = measure(job, begin(index, job.source))
                columns |= dict.fromkeys(table.columns)
                rows += [
                    {"file": (job.relative or job.source).as_posix(), **row} for row in table.rows
                ]
    if report.errors:  # A table that lacks some files would look whole.
        raise ValueError(
            f"{report.errors} of {len(sources)} files failed, so {target} is not written"
        )
    with _csv.opened(target, overwrite=overwrite) as file:
        _csv.write_records(file, list(columns), rows)
