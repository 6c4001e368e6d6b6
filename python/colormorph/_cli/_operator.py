"""A command that applies one of the library's operators to each file."""

import functools
import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

import colormorph as cm
from colormorph._arguments.array import Array
from colormorph._arguments.roles import Role, named
from colormorph._cli import (
    _batch,
    _footprints,
    _frames,
    _options,
    _orders,
    _pictures,
    _pixels,
    _signature,
    _sizes,
    _stream,
)
from colormorph._cli._command import Command
from colormorph._cli._options import Given, Option, UsageError
from colormorph._cli._report import Advance, Report
from colormorph._operators.declaration import Declaration, Result
from colormorph._operators.tiles import WholeImage
from colormorph.io import _formats
from colormorph.io._limits._capacity import obstacle
from colormorph.io._model import _absent
from colormorph.io._model._metadata import Metadata
from colormorph.io._model._picture import Picture

NOT_COLORS = (Result.MEASURE, Result.MASK, Result.LABELS)
_LARGEST_STRUCTURE = 2**24
#: An operator that has no use for one of these keywords does not get it.
_COMMON = ("channel_axis", "input_space", "valid", "workers", "progress")
#: Beside labels, these options describe the picture that is measured.
_OF_THE_IMAGE = ("channel", "channel_axis", "input_space", "nodata")
_SPACING = Option(
    "spacing",
    "a pixel's size, as in 0.5um or 2,0.5,0.5um; 1 counts pixels (default: as the file says)",
    _sizes.spacing,
    "SIZE",
)


@dataclass(frozen=True)
class Operator(Command):
    declared: Declaration
    result: Result
    #: Takes the image and keywords. By default it is the declared operator itself.
    function: Callable[..., Any] | None = None
    #: Options besides those for the declared operator's arguments.
    more_options: tuple[Option, ...] = ()
    #: Options that hold unless the user gives them.
    defaults: Callable[[Given], Mapping[str, Any]] = field(default=lambda given: {})
    #: For the help of a command that takes an order though its operator does not.
    default_order: str | None = None

    @functools.cached_property
    def options(self) -> tuple[Option, ...]:
        border = _options.BORDER if self.takes("mode") else ()
        return (*self.more_options, *_signature.options_of(self.declared), *border)

    def takes(self, keyword: str) -> bool:
        return keyword in inspect.signature(self.declared.function).parameters

    @property
    def ordered(self) -> bool:
        return self.takes("order") or self.default_order is not None

    @property
    def has_sizes(self) -> bool:
        """Whether the size of a pixel may matter."""
        return self.takes("spacing") or bool(named(self.declared.roles, Role.LENGTH, Role.AREA))

    @property
    def reads_classes(self) -> bool:
        """Whether the input is a mask, labels or classes, for which a palette is only a display."""
        return self.declared.roles[_signature.input_name(self.declared)] is not Role.IMAGE

    def groups(self) -> dict[str, Sequence[Option]]:
        groups: dict[str, Sequence[Option]] = {"options": self.options}
        if self.ordered:
            fields = [o for o in _options.ORDER_FIELDS if o.name not in self.option_names]
            help = f"one of the orders listed below (default: {self.default_order or 'luminance'})"
            groups["order"] = (Option("order", help, str, "NAME"), *fields)
        absent = _options.ABSENT if self.takes("valid") else ()
        spacing = (_SPACING,) if self.has_sizes else ()
        groups["input"] = (_options.VOLUME, *_options.READING, *absent, *spacing)
        groups["output"] = (_options.OVERWRITE, *_options.FOLDERS)
        groups["running"] = (_options.WORKERS, _options.SCHEDULER, _options.QUIET)
        return groups

    def epilog(self) -> str:
        return _orders.summary() if self.ordered else ""

    @property
    def option_names(self) -> set[str]:
        return {option.name for option in self.options}

    def run(self, given: Given, report: Report) -> None:
        given = {**self.defaults(given), **given, "many_bands": self.declared.many_bands}
        keywords = self.keywords(given)

        if not isinstance(self.declared.tiles, WholeImage):
            report.memory_advice = (
                "a Zarr array or a tiled TIFF is filtered tile by tile, into .zarr or .tif"
            )

        def work(job: _batch.Job, advance: Advance, given: Given) -> None:
            picture, seconds, call = self.prepare(job, keywords, given)
            if "lazily" in given:
                result = _stream.apply(call, picture, seconds, job, given)
            else:
                result = _frames.apply(call, picture, seconds, given.get("volume", False), advance)
            self.store(job, picture, _pixels.without_mask(result), given, report)

        with _stream.cluster(given):
            each = functools.partial(_stream.run, work, given)
            _batch.run(given, report, each, exact=self.kind(given) in NOT_COLORS)

    def kind(self, given: Given) -> Result:
        return Result.LABELS if given.get("labels") else self.result

    def prepare(
        self, job: _batch.Job, keywords: Mapping[str, Any], given: Given
    ) -> tuple[Picture, dict[str, Picture], Callable[..., Any]]:
        """A job's picture, the images that go with it by keyword, and the call for one page."""
        own = given | {"raw": True} if self.reads_classes else given
        if self.reads_classes and "image" in given:
            own = {key: value for key, value in own.items() if key not in _OF_THE_IMAGE}
        picture = _pixels.with_absent(_pictures.load(job.source, own), job, own)
        seconds = self.second_images(job, picture, given)
        for argument, second in seconds.items():
            nodata = second.metadata.nodata
            # A marker may well be dark all over, so a number does not make its pixels absent.
            believed = self.declared.roles[argument] is Role.IMAGE or nodata != nodata
            believed = believed and given.get("nodata", 0) is not None
            if believed and (valid := _absent.with_valid(second).valid) is not None:
                picture = _pixels.narrowed(picture, valid)
        if named(self.declared.roles, Role.HOLES):  # The result's mask says what is still absent.
            picture = _pixels.with_mask(picture)
        elif picture.valid is not None:
            seconds["valid"] = Picture(picture.valid, picture.frame_axes + "YX")
        image = seconds.get("image", picture)
        keywords = {**keywords, "input_space": _pixels.input_space(image, given)}
        if self.has_sizes:
            keywords = _sizes.resolved(keywords, self.declared, [picture, image], given)
        return picture, seconds, functools.partial(self.call, keywords)

    def keywords(self, given: Given) -> dict[str, Any]:
        """The function's keywords that are the same for every file."""
        keywords = {key: given[key] for key in self.option_names if key in given}
        for name in _signature.file_arguments(self.declared):
            keywords.pop(name, None)
        for key in [key for key in keywords if key.startswith("no_")]:
            keywords[key.removeprefix("no_")] = not keywords.pop(key)
        used: set[str] = set()
        if "order" in given:
            keywords["order"], used = _orders.build(given["order"], given)
        for key in used:
            keywords.pop(key, None)
        for key in named(self.declared.roles, Role.RESIDUE):
            if f"residue_{key}" in keywords:
                keywords[key] = keywords.pop(f"residue_{key}")
            elif key in given and key not in used:
                keywords[key] = given[key]  # The order has no use for it, so the residue has.
                used.add(key)
        _orders.refuse_unused(given, used | self.option_names)
        if "cval" in given and given.get("mode") != "constant":
            raise UsageError("--cval goes with --mode constant")
        if getattr(keywords.get("footprint"), "ndim", 2) == 3 and not given.get("volume"):
            raise UsageError("a three-dimensional footprint needs --volume")
        return keywords | {key: given[key] for key in ("input_space", "workers") if key in given}

    def call(self, keywords: Mapping[str, Any], image: Array, /, **more: Any) -> Any:
        """Apply the function to one picture or volume; `more` holds `channel_axis` at least."""
        function = self.function or self.declared.function
        keywords = {**keywords, **more}
        lengths = image.shape[: image.ndim - (keywords["channel_axis"] is not None)]
        if "image" in more and self.reads_classes:  # The labels tell where its channels are.
            keywords["channel_axis"] = "auto"
        if isinstance(shape := keywords.get("footprint"), _footprints.Shape):
            keywords["footprint"] = _built(shape, lengths, keywords)
        if np.isscalar(keywords.get("structure")):
            keywords["structure"] = _around_center(keywords, len(lengths))
        if self.function:
            return function(image, **_accepted(function, keywords))
        return function(
            **{_signature.input_name(self.declared): image}, **_accepted(function, keywords)
        )

    def second_images(self, job: _batch.Job, picture: Picture, given: Given) -> dict[str, Picture]:
        seconds = {}
        for name, argument in _signature.file_arguments(self.declared).items():
            if name in given and self.reads_classes and argument not in self.declared.planes:
                seconds[argument] = _pixels.intensities(job, picture, given)
            elif name in given:
                plane = argument in self.declared.planes
                seconds[argument] = _pixels.second(name, job, picture, given, plane=plane)
        return seconds

    def store(
        self, job: _batch.Job, source: Picture, result: Picture, given: Given, report: Report
    ) -> None:
        target, kind = job.target, self.kind(given)
        result = _pictures.channels_last(
            replace(result, metadata=self.still_true(source, result, given))
        )
        pixels, capacity = result.pixels, _formats.for_writing(target).capacity
        if not result.metadata.georeference:
            result = _without_what_options_said(result, target, given)
        if kind is Result.AVERAGE and capacity.dtypes and source.pixels.dtype.kind in "iu":
            result = replace(result, pixels=np.rint(pixels).astype(source.pixels.dtype))
            report.note("the averages are rounded to whole levels; .tif is exact", target)
        unfit = ""
        if kind is Result.LABELS and capacity.dtypes:
            least, most = int(pixels.min(initial=0)), int(pixels.max(initial=0))
            if least < 0 or most > 65535:
                unfit = "negative labels" if least < 0 else f"labels up to {most:,}"
            else:
                result = replace(result, pixels=pixels.astype(np.min_scalar_type(most)))
        if job.fallback and (unfit or obstacle(capacity, result)):
            target = _batch.fall_back(job, given, report)
        elif unfit:
            raise ValueError(f"{target}: {unfit} need TIFF (.tif) or NumPy (.npy)")
        _pictures.save(target, result, given, report)

    def still_true(self, source: Picture, result: Picture, given: Given) -> Metadata:
        """As much of the source's description as is true of this operator's result."""
        metadata, kind = source.metadata, self.kind(given)
        if metadata.alpha is None and given.get("input_space") in ("bands", "rgba", "bgra"):
            alpha = given["input_space"] != "bands"
            metadata = replace(metadata, alpha=alpha, rgb=alpha or source.channels == 3)
        if given.get("outlines"):  # A drawing in 8-bit RGB.
            return replace(metadata.for_measure(), rgb=True)
        if kind not in NOT_COLORS:
            return metadata
        if self.reads_classes and result.pixels.dtype == source.pixels.dtype:
            return metadata  # The numbers are the input's, so its palette still shows them.
        if self.takes("residue") and result.channels == source.channels:
            return metadata.for_difference()
        if kind is Result.MASK and result.channels == source.channels == 3:  # One for each channel.
            return replace(metadata.for_measure(), rgb=metadata.rgb)
        return metadata.for_measure()


def _without_what_options_said(result: Picture, target: Path, given: Given) -> Picture:
    """Except on a map, pixels that only the user called absent are marked by a value at most."""
    metadata = replace(result.metadata, masked=False)
    if "nodata" in given and "nodata" not in _formats.kind_of(target, result).keeps:
        return replace(result, metadata=replace(metadata, nodata=None), valid=None)
    return replace(result, metadata=metadata, valid=None) if "valid" in given else result


def _accepted(function: Callable[..., Any], keywords: Mapping[str, Any]) -> dict[str, Any]:
    """`keywords`, less those common ones that have no meaning for `function`."""
    parameters = inspect.signature(function).parameters
    if any(p.kind is p.VAR_KEYWORD for p in parameters.values()):
        return dict(keywords)
    return {key: v for key, v in keywords.items() if key in parameters or key not in _COMMON}


def _built(shape: _footprints.Shape, lengths: Sequence[int], keywords: Mapping[str, Any]) -> Array:
    """The footprint, less the part of a very large one that cannot touch the image."""
    # That part counts under a border mode, in an array of heights, and towards a rank.
    mode, structure = keywords.get("mode", "ignore"), keywords.get("structure", 0)
    if mode != "ignore" or np.ndim(structure) or "rank" in keywords:
        return shape.build()
    least = 256 if shape.ndim == 2 else 64
    return shape.within([max(length, least) for length in lengths]).build()


def _around_center(keywords: Mapping[str, Any], dimensions: int) -> Array:
    """Valle and Valente's element: one value all round, and the algebra's identity within."""
    footprint = keywords.get("footprint", 3)
    shape = (footprint,) * dimensions if isinstance(footprint, int) else footprint.shape
    if math.prod(shape) > _LARGEST_STRUCTURE:
        raise ValueError(f"a footprint of shape {shape} is too large for --structure")
    identities = {cm.orders.Spherical: 1, cm.orders.Witte: 100}
    structure = np.full(shape, float(keywords["structure"]))
    structure[tuple(n // 2 for n in shape)] = identities.get(type(keywords.get("order")), 0)
    return structure
