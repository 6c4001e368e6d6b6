"""A sieve run once to the end, from which every scale can be read."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NoReturn, TypeVarTuple, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from colormorph import _core
from colormorph._arguments.array import Array, core_dtype
from colormorph._arguments.call import Call
from colormorph._arguments.context import Context, run
from colormorph._arguments.image import CheckedImage
from colormorph._arguments.keywords import Measuring
from colormorph._arguments.numbers import integer
from colormorph._arguments.types import Space, VectorMetric
from colormorph._operators.declaration import Queries, Result, operator
from colormorph._operators.sieve.options import (
    MERGES_EVERYWHERE,
    SEQUENTIAL,
    Extrema,
    MergeColor,
    Method,
    Normalize,
    is_sequential,
    take_sieve_options,
)
from colormorph._operators.sieve.sieve import sieve
from colormorph.orders._argument import OrderLike, take_order

_State = TypeVarTuple("_State")


class ScaleSpace(Queries):
    """Every state of a sieve, from the input to a single zone. `scale_space` makes one.

    It keeps its own copy of the colours, and each query takes time linear in the pixels. A state
    is named by ``area``, for the result of `sieve` with that area, or by ``regions``, for the
    moment when a merge first leaves at most that many zones. It cannot be pickled.

    Absent pixels are in no zone: `image` copies them, and other maps hold 0 there. Islands of valid
    pixels never merge, so asking for fewer regions than there are islands gives one for each.

    Examples
    --------
    >>> scales = cm.scale_space(photo)
    >>> np.array_equal(scales.image(50), cm.sieve(photo, 50))
    True
    """

    __module__ = "colormorph"

    def __init__(
        self, native: _core.ScaleSpace, checked: CheckedImage, workers: int | None
    ) -> None:
        if not isinstance(native, _core.ScaleSpace):
            raise TypeError("make a ScaleSpace with colormorph.scale_space(image)")
        self._native = native
        self._workers = workers
        self._shape = checked.shape
        self._axis = checked.axis
        self._channels = checked.channels
        self._dtype = checked.dtype

    def __repr__(self) -> str:
        return (
            f"<ScaleSpace of {' × '.join(map(str, self._shape))} pixels in {self.zones(1)} zones>"
        )

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "a ScaleSpace cannot be pickled or copied; keep the arrays that its queries give, such "
            "as labels(), boundary_strength() or tree()"
        )

    def _state(self, area: int | None, regions: int | None = None) -> _core.SieveState:
        if (area is None) == (regions is None):
            raise TypeError("name the state by either area= or regions=")
        if area is None:
            return self._native.at_regions(integer("regions", regions, 1))
        return self._native.at_area(integer("area", area, 1))

    def _fill(
        self,
        query: Callable[[*_State, Array, Context], None],
        *state: *_State,
        dtype: DTypeLike,
        channels: int = 1,
    ) -> Array:
        """The result of a query, with a last axis of channels."""
        data = np.empty((*self._shape, channels), dtype)
        run(query, *state, data[(None,) * (4 - data.ndim)], workers=self._workers)
        return data

    def _count(self, count: Callable[[int], int], area: int | Iterable[int]) -> int | Array:
        if isinstance(area, Iterable) and getattr(area, "ndim", 1) != 0:
            return np.array([count(each) for each in area], np.int64)
        return count(integer("area", area))

    @property
    def areas(self) -> Array:
        """Each area that gives another image than the area before it, starting with 1."""
        return np.array(self._native.areas(), np.int64)

    def image(self, area: int | None = None, *, regions: int | None = None) -> Array:
        """The simplified image, of the input's shape and dtype.

        Examples
        --------
        >>> cm.scale_space([[0, 1, 9, 4, 4]]).image(2)
        array([[1, 1, 9, 4, 4]])
        """
        state = self._state(area, regions)
        dtype = core_dtype(self._dtype)
        data = self._fill(self._native.image, state, dtype=dtype, channels=self._channels)
        array = data[..., 0] if self._axis is None else np.moveaxis(data, -1, self._axis)
        return self._wrap(array.astype(self._dtype, copy=False), True)

    def labels(self, area: int | None = None, *, regions: int | None = None) -> Array:
        """The zones as int32 with no channel axis, numbered from 1 in raster order.

        Examples
        --------
        >>> cm.scale_space([[0, 1, 9, 4, 4]]).labels(regions=3)
        array([[1, 1, 2, 3, 3]], dtype=int32)
        """
        labels = self._fill(self._native.labels, self._state(area, regions), dtype=np.int32)
        return self._wrap(labels[..., 0], False)

    def boundary_strength(self) -> Array:
        """The strength of each border, as int32: the greatest area at which it still stands.

        A border is drawn on the pixel before it along each axis, so ``strength >= area``
        outlines ``labels(area)`` with lines one pixel wide.

        Examples
        --------
        >>> cm.scale_space([[0, 1, 9, 4, 4]]).boundary_strength()
        array([[1, 2, 2, 0, 0]], dtype=int32)
        """
        return self._wrap(self._fill(self._native.boundary_strength, dtype=np.int32)[..., 0], False)

    @overload
    def zones(self, area: int) -> int: ...
    @overload
    def zones(self, area: Iterable[int]) -> Array: ...
    def zones(self, area: int | Iterable[int]) -> int | Array:
        """The number of flat zones at an area, or at each of several (Evans 2010, Table 1).

        Examples
        --------
        >>> cm.scale_space([[0, 1, 9, 4, 4]]).zones([1, 2, 3])
        array([4, 3, 1])
        """
        return self._count(lambda each: self._native.zones(self._state(each)), area)

    @overload
    def extrema(self, area: int) -> int: ...
    @overload
    def extrema(self, area: Iterable[int]) -> Array: ...
    def extrema(self, area: int | Iterable[int]) -> int | Array:
        """The number of extreme zones at an area, or at each of several. Each takes a pass.

        Examples
        --------
        >>> cm.scale_space([[0, 1, 9, 4, 4]]).extrema(1)
        3
        """
        native, workers = self._native, self._workers
        return self._count(lambda a: run(native.extrema, self._state(a), workers=workers), area)

    def tree(self) -> tuple[Array, Array]:
        """The merge tree, as ``higra.Tree(parents)`` and its algorithms take it.

        Returns
        -------
        parents : numpy.ndarray
            int64. The nodes are the pixels in raster order, then the flat zones of several
            pixels, then the merges in turn. The root is last, and its own parent. With absent
            pixels, it is an extra node of infinite altitude that joins them and the islands.
        altitudes : numpy.ndarray
            float64: the scale of each merge, and 0 for the other nodes. The highest nodes below
            an area are the zones at that area.

        Examples
        --------
        >>> cm.scale_space([[0, 1, 9, 4, 4]]).tree()
        (array([6, 6, 7, 5, 5, 8, 7, 8, 8]), array([0., 0., 0., 0., 0., 0., 1., 2., 2.]))
        """
        return run(self._native.tree, workers=self._workers).arrays()


@operator(
    "map how long each boundary survives sieving",
    "--method vams",
    tiles=MERGES_EVERYWHERE,
    result=Result.QUERIES,
    like=sieve,
)
def scale_space(
    image: ArrayLike,
    *,
    method: Method = "vamocs",
    extrema: Extrema | None = None,
    normalize: Normalize | None = None,
    metric: VectorMetric | float | None = None,
    merge_metric: VectorMetric | float | None = None,
    merge_color: MergeColor | None = None,
    space: Space | None = None,
    order: OrderLike = None,
    connectivity: int | None = None,
    **common: Unpack[Measuring],
) -> ScaleSpace:
    """Sieve an image down to one zone, and keep every merge as a hierarchy of segmentations.

    This is the scale-space of Evans (2010, sections 3, 4.1 and 5.2). Pixels outside the image take
    no part. The time is close to linear in the pixels, and the merging runs on one thread.

    Parameters
    ----------
    method : {"vamocs", "vams", "ccs", "aoc", "aco"}
        As in `sieve`. For the last two, `order` must be total.

    Returns
    -------
    ScaleSpace
        Gives images, labels, boundaries, counts and the tree.

    Examples
    --------
    >>> labels = cm.scale_space(photo).labels(regions=12)
    >>> bool(labels.max() <= 12)
    True
    """
    call = Call(image, common)
    if is_sequential(
        method,
        order,
        extrema=extrema,
        normalize=normalize,
        metric=metric,
        merge_metric=merge_metric,
        merge_color=merge_color,
        space=space,
    ):
        steps = (take_order(order, call.image, total=True), SEQUENTIAL[method])
        native = call.run(
            _core.area_scale_space, call.image.view, *steps, call.image.connectivity(connectivity)
        )
    else:
        choices = (extrema, normalize, metric, space, connectivity, merge_metric, merge_color)
        options = take_sieve_options(call.image, method, *choices)
        native = call.run(_core.scale_space, call.image.view, options)
    return ScaleSpace(native, call.image, call.keywords["workers"])
