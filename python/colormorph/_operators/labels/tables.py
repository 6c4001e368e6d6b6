"""Measures of objects, and the choice of objects by them."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Mapping, Sequence
from typing import TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Filtering, Measuring
from colormorph._arguments.labels import SpacingLike, require_labels, take_spacing
from colormorph._arguments.numbers import real
from colormorph._arguments.roles import Role
from colormorph._operators.declaration import Result, operator
from colormorph._operators.tiles import WholeImage
from colormorph.orders._argument import OrderLike, take_order

Limits: TypeAlias = tuple[float | None, float | None]

_LABELS_AND_IMAGE = {"labels": Role.LABELS, "image": Role.IMAGE}
_WHOLE_OBJECTS = WholeImage("an object may span any number of tiles")
_PROPERTIES = _core.Property.__members__


def _column(name: object) -> tuple[_core.Property, int | None]:
    """The measure that a name such as "area" or "centroid-0" stands for, and which column."""
    found = re.fullmatch(r"(\w+?)(?:[-_](\d{1,9}))?", name) if isinstance(name, str) else None
    if not found or found[1] not in _PROPERTIES:
        raise ValueError(f"there is no column {name!r}; choose from {', '.join(_PROPERTIES)}")
    return _PROPERTIES[found[1]], None if found[2] is None else int(found[2])


class _Objects:
    """The labels of a call, and the image that goes with them if there is one."""

    def __init__(
        self, labels: ArrayLike, image: ArrayLike | None, common: Filtering | Measuring
    ) -> None:
        self.call = Call(labels, common, "labels") if image is None else Call(image, common)
        self.image = None if image is None else self.call.image
        if self.image is not None:
            self.image.require_finite("a measurement")
            self.call.image = self.call.read_plane(labels, "labels")
        self.labels = require_labels(self.call.image)
        self.image_view = None if self.image is None else self.image.view

    def options(
        self, spacing: SpacingLike, properties: list[_core.Property] | None, order: OrderLike
    ) -> _core.MeasureOptions:
        native = take_order(order if self.image else None, self.image or self.labels, total=True)
        ndim = self.labels.ndim
        return _core.MeasureOptions(take_spacing(spacing, ndim), properties, native, ndim)

    def is_unlabelled_mask(self) -> bool:
        """Whether there is one label alone, and it comes in several pieces."""
        data = self.labels.data
        if np.count_nonzero(data) != np.count_nonzero(data == data.max(initial=1)):
            return False
        ground = np.zeros((1, 1, 1, 1), data.dtype)
        pieces = self.call.side_result().apply(
            _core.label, _core.Connectivity.full, ground, dtype=np.int32, scalar=True
        )
        return bool(pieces.max(initial=0) > 1)

    def entry(self, table: _core.Table, column: _core.Column) -> tuple[str, Array]:
        """A column's name and its values, as scikit-image gives them."""
        kind, values = column.property, column.values
        of_channels = kind.value >= _core.Property.intensity_mean.value
        numbered = kind.name in ("centroid", "bbox")
        if kind.name == "label":
            values = table.labels
            values = values.astype(np.int64) if values.max(initial=0) < 2**63 else values
        elif kind.name == "bbox":
            values = values.astype(np.int64)
        elif of_channels and self.image is not None:
            numbered = self.image.axis is not None
            values = values.astype(self.image.dtype) if kind.name == "color" else values
        return f"{kind.name}-{column.component}" if numbered else kind.name, values


@operator(
    "make a table of the objects' sizes, shapes and intensities",
    "--image photo.png",
    tiles=_WHOLE_OBJECTS,
    result=Result.TABLE,
    roles=_LABELS_AND_IMAGE,
)
def measure(
    labels: ArrayLike,
    image: ArrayLike | None = None,
    *,
    spacing: SpacingLike = None,
    columns: Sequence[str] | None = None,
    order: OrderLike = None,
    **common: Unpack[Measuring],
) -> dict[str, Array]:
    """Make a table with one row for each label, in rising order.

    Names and values are those of ``skimage.measure.regionprops_table``. An absent pixel belongs to
    no object. The cost is linear in the pixels, however large the labels' numbers are.

    Parameters
    ----------
    image : array_like, optional
        The picture whose intensities are measured. It has the labels' shape, and may have an axis
        of any number of channels. `nodata` is sought in it, or without it in the labels.
    columns : sequence of str, optional
        By default label, area, centroid, bbox, equivalent_diameter_area, axis_major_length and
        axis_minor_length; for a picture also eccentricity, orientation and perimeter_crofton; and
        with an image intensity_mean, intensity_std, intensity_min, intensity_max and
        intensity_sum. On request there are solidity, for a picture, and color: the object's median
        under `order`, which is a colour that it really has. A name such as centroid-0 or
        intensity_mean-2 picks one axis or one channel.

    Returns
    -------
    dict of numpy.ndarray
        The columns, which ``pandas.DataFrame`` takes as they are. All lengths but the bounding
        box are in the units of `spacing`. In a batch, batch-0 and so on say which image each row
        is of.

    Examples
    --------
    >>> table = cm.measure([[1, 1, 0, 5]], [[10, 20, 0, 7]], columns=["area", "intensity_mean"])
    >>> {name: values.tolist() for name, values in table.items()}
    {'area': [2.0, 1.0], 'intensity_mean': [15.0, 7.0]}
    """
    names = [columns] if isinstance(columns, str) else columns
    wanted = None if names is None else [_column(name) for name in names]
    objects = _Objects(labels, image, common)
    properties = None if wanted is None else list(dict.fromkeys(kind for kind, _ in wanted))
    options = objects.options(spacing, properties, order)
    table = objects.call.run(_core.measure, objects.labels.view, objects.image_view, options)
    found = table.columns
    if wanted is not None:
        groups = [
            [c for c in found if c.property is kind and k in (None, c.component)]
            for kind, k in wanted
        ]
        for (kind, k), group in zip(wanted, groups, strict=True):
            if not group:
                raise ValueError(
                    f"{kind.name} has no column {k} here; leave the number out for all"
                )
        found = [column for group in groups for column in group]
    return dict(objects.entry(table, column) for column in found)


def _take_range(name: str, limits: object) -> _core.PropertyRange:
    kind, component = _column(name)
    if not isinstance(limits, list | tuple | np.ndarray) or len(limits) != 2:
        raise TypeError(f"{name} must be a pair (least, most), such as (30, None); got {limits!r}")
    least, most = (
        end if given is None or given == end else real(f"a limit of {name}", given)
        for given, end in zip(limits, (-math.inf, math.inf), strict=True)
    )
    if least > most:
        raise ValueError(f"the range of {name} must rise, as in ({most:g}, {least:g})")
    return _core.PropertyRange(kind, least, most, component)


@operator(
    "keep the objects whose measures lie in range",
    "--area 3..",
    tiles=_WHOLE_OBJECTS,
    result=Result.LABELS,
    roles=_LABELS_AND_IMAGE | {"ranges": Role.RANGES},
    like=measure,
)
def filter_labels(
    labels: ArrayLike,
    image: ArrayLike | None = None,
    *,
    border: bool = True,
    spacing: SpacingLike = None,
    ranges: Mapping[str, Limits] | None = None,
    **common: Unpack[Filtering],
) -> Array:
    """Keep the objects whose measures lie in range, with their labels, and make the others ground.

    A mask is one object, so `label` it first. Large objects are more likely to reach the border,
    so leaving those out lowers both the count and the mean size.

    Parameters
    ----------
    border : bool
        Whether to keep the objects that reach the border, or share a face with an absent pixel.
    ranges : tuple
        For any column of `measure`, the least and the greatest value to keep; either may be None,
        as in ``area=(30, None)``. A measure of several columns must be in range in all of them,
        unless one is picked, as in ``intensity_mean_2=(0, 80)``.

    Returns
    -------
    numpy.ndarray
        Of the labels' shape and dtype.

    Examples
    --------
    >>> cm.filter_labels([[1, 1, 0, 5, 8, 8, 8]], area=(2, None)).tolist()
    [[1, 1, 0, 0, 8, 8, 8]]
    """
    limits = [_take_range(*item) for item in (ranges or {}).items() if item[1] is not None]
    objects = _Objects(labels, image, common)
    options = objects.options(spacing, None, None)
    if objects.is_unlabelled_mask():
        warnings.warn(
            "the mask's several pieces have one label, so they stay or go together; to choose "
            "among them, run label or split_labels first",
            stacklevel=1,
        )
    return objects.call.apply(
        _core.filter_labels, limits, objects.image_view, bool(border), options
    )
