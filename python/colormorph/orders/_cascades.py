"""Orders that compare the components of a colour in turn."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.array import Array, as_numbers
from colormorph._arguments.context import run
from colormorph._arguments.footprint import FootprintLike
from colormorph._arguments.image import CheckedImage
from colormorph._arguments.lazy import is_lazy
from colormorph._arguments.numbers import integer, member, one_of, real, reals
from colormorph._arguments.structure import Element, take_structure
from colormorph._arguments.types import SPACES, Space
from colormorph.orders._base import LearningOrder, Order

Priority: TypeAlias = str | Sequence[int] | None

_LETTERS = {"rgb": "RGB", "lsh": "LSH", "hsl": "LSH", "lab": "LAB"}
_LEVELS = 256
# The default order has no arguments, so the core's forms of it are made once.
_LUMINANCE = _core.luminance_order()
_LUMINANCE_MORPHOLOGY = _core.Morphology(_LUMINANCE)


def _take_terms(
    image: CheckedImage, footprint: FootprintLike, structure: ArrayLike, space: str, user: str
) -> tuple[_core.Footprint, _core.Structure]:
    """A structure whose values are added to the components of `space`."""
    image.require_space(space, f"{user} with a structure")
    return take_structure(image, footprint, structure, image.channels if space == "rgb" else 3)


def _require_convertible(image: CheckedImage, space: str, user: str) -> None:
    """Channels that are only compared as they are may hold anything, even infinity."""
    if not image.holds(space):
        image.require_space(space, user)


class _Cascade(Order):
    """The arguments `space`, `priority` and `reference_hue`."""

    space: Space
    priority: Priority
    reference_hue: float

    def __post_init__(self) -> None:
        letters = _LETTERS[one_of("space", self.space, SPACES)]
        self._set(reference_hue=real("reference_hue", self.reference_hue))
        if self.priority is None:
            return
        items: Sequence[object]
        if isinstance(self.priority, str):
            items = self.priority.upper()
            known = set(items) <= set(letters)
        else:
            items = tuple(integer("priority", i, 0) for i in np.ravel(self.priority).tolist())
            known = self.space == "rgb" or set(items) <= {0, 1, 2}
        if not known or not 0 < len(set(items)) == len(items):
            raise ValueError(
                f"priority in {self.space} must be letters of {letters!r} or channel indices, each "
                f"at most once; got {self.priority!r}"
            )
        self._set(priority=items)

    def _axes(self, image: CheckedImage) -> tuple[_core.Space, list[int], float]:
        _require_convertible(image, self.space, self._name)
        indices: list[int] = []
        if isinstance(self.priority, str):
            if self.space != "rgb" or image.channels >= 3:
                indices = [_LETTERS[self.space].index(c) for c in self.priority.upper()]
        elif self.priority is not None:
            if self.space == "rgb" and max(self.priority) >= image.channels:
                raise ValueError(
                    f"priority {self.priority} names a channel that {image.name} lacks: it has "
                    f"{image.channels}, counted from 0"
                )
            swap = self.space == "rgb" and image.space == "bgr"
            indices = [2 - i if swap and i < 3 else i for i in self.priority]
        return _core.Space[self.space], indices, self.reference_hue


@dataclass(frozen=True)
class Luminance(Order):
    """The default order: brighter is greater.

    Compares 77 R + 150 G + 29 B, then G, R, B and alpha. With one or two channels it compares the
    first, which is the usual order of a grey image; with more than four, or with
    ``input_space="bands"``, their sum. With ``input_space="rgba"`` it compares the luminance times
    the opacity, and then the opacity, so a wholly transparent pixel is the least.

    Examples
    --------
    >>> row = np.array([[[255, 0, 0], [0, 255, 0], [0, 0, 255]]], np.uint8)
    >>> cm.rank(row, order=cm.orders.Luminance()).ranks.tolist()
    [[1, 2, 0]]
    """

    def _native(self, image: CheckedImage) -> _core.Order:
        if image.channels > 2 or (image.channels == 2 and image.role is not None):
            image.require_finite(self._name)
        return _LUMINANCE

    def _morphology(self, image: CheckedImage) -> _core.Morphology:
        self._native(image)
        return _LUMINANCE_MORPHOLOGY

    def _nonflat(
        self, image: CheckedImage, footprint: FootprintLike, structure: ArrayLike
    ) -> Element:
        if image.channels > 2 or (image.channels == 2 and image.input_space == "bands"):
            return super()._nonflat(image, footprint, structure)
        image.require_finite("a structure")
        # Nothing is added to alpha, which only breaks ties.
        window, values = take_structure(image, footprint, structure, 1, image.channels - 1)
        return window, _core.lexicographic_nonflat(values, _core.Space.rgb, [], 0)


@dataclass(frozen=True)
class Lexicographic(_Cascade):
    """Compares one component, and the next only on a tie (Aptoula and Lefèvre 2008, eq. 3).

    Parameters
    ----------
    space : {"rgb", "lsh", "hsl", "lab"}
        ``"rgb"`` takes the channels as they are, however many.
    priority : str or sequence of int, optional
        The components from first to last, as letters (``"GRB"``, ``"SLH"``) or as indices, which
        in ``"rgb"`` are those of the array. By default R, G, B; L, S, H; or L, a, b. The raw
        channels settle what these leave open.
    reference_hue : float
        The greatest hue, in degrees. Hues are compared by their angle to it.

    Examples
    --------
    >>> row = np.array([[[9, 0, 0], [0, 9, 0]]], np.uint8)
    >>> cm.rank(row, order=cm.orders.Lexicographic(priority="GRB")).ranks.tolist()
    [[0, 1]]
    """

    space: Space = "rgb"
    priority: Priority = None
    reference_hue: float = 0

    def _native(self, image: CheckedImage) -> _core.Order:
        return _core.lexicographic_order(*self._axes(image))

    def _nonflat(
        self, image: CheckedImage, footprint: FootprintLike, structure: ArrayLike
    ) -> Element:
        window, values = _take_terms(image, footprint, structure, self.space, self._name)
        return window, _core.lexicographic_nonflat(values, *self._axes(image))


@dataclass(frozen=True)
class Marginal(Order):
    """Each component by itself, as grey-level tools do it. This makes new colours.

    Parameters
    ----------
    space : {"rgb", "lsh", "hsl", "lab"}
        Outside the image's own space, the result is converted back and clipped. Hue counts as a
        plain number from 0 to 360.

    Examples
    --------
    >>> row = np.array([[[255, 0, 0], [0, 255, 0]]], np.uint8)
    >>> cm.dilation(row, order=cm.orders.Marginal())[0, 0].tolist()
    [255, 255, 0]
    """

    _kind: ClassVar[Literal["marginal"]] = "marginal"

    space: Space = "rgb"

    def __post_init__(self) -> None:
        one_of("space", self.space, SPACES)

    def _native(self, image: CheckedImage) -> _core.Order:
        _require_convertible(image, self.space, self._name)
        return _core.marginal_order(_core.Space[self.space])

    def _nonflat(
        self, image: CheckedImage, footprint: FootprintLike, structure: ArrayLike
    ) -> Element:
        window, values = _take_terms(image, footprint, structure, self.space, self._name)
        return window, _core.marginal_nonflat(values, _core.Space[self.space])


def _freeze_alpha(alpha: object) -> float | tuple[float, ...]:
    values = reals("alpha", alpha)
    if min(values) <= 0:
        raise ValueError(f"alpha is a number of levels, and must be positive; got {alpha!r}")
    return values if np.ndim(alpha) else values[0]  # type: ignore[arg-type]


@dataclass(frozen=True)
class AlphaModulus(_Cascade):
    """A cascade whose first component is coarsened, so that the others get a say.

    Compares ⌈v₁ / α⌉, then v₂ to vₙ, then v₁ (Aptoula and Lefèvre 2008, eq. 5).

    Parameters
    ----------
    alpha : float or tuple of float
        The width of a group, in levels of 0 to 255 whatever the dtype. A tuple coarsens further
        components too.
    space, priority, reference_hue
        As in `Lexicographic`.

    Examples
    --------
    >>> row = np.array([[[109, 109, 109], [130, 90, 90]]], np.uint8)
    >>> cm.rank(row, order=cm.orders.AlphaModulus(10)).ranks.tolist()  # Saturation decides.
    [[0, 1]]
    """

    alpha: float | tuple[float, ...]
    space: Space = "lsh"
    priority: Priority = None
    reference_hue: float = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(alpha=_freeze_alpha(self.alpha))

    def _native(self, image: CheckedImage) -> _core.Order:
        image.require_range(self._name)
        return _core.alpha_modulus_order(reals("alpha", self.alpha), *self._axes(image))


@dataclass(frozen=True)
class Quantized(_Cascade, LearningOrder):
    """A cascade whose first component is coarsened most where the next one matters most.

    Compares the group of v₁, then v₂ to vₙ, then v₁. On the levels 0 to 255, a group that starts
    at level i holds max(1, ⌈α f(i)⌉) of them (Aptoula and Lefèvre 2008, algorithm 1).

    Parameters
    ----------
    alpha : float or tuple of float
        The widest group, in levels. A tuple coarsens further components too.
    importance : str, callable or array_like
        f, from 0 to 1: ``"constant"``; ``"exponential"``, which rises towards white;
        ``"double-sigmoid"``, which peaks at mid-grey; ``"histogram"``, which is learnt from the
        image (see `fit`); a function of the level; or 256 values, or 256 for each alpha.
    space, priority, reference_hue
        As in `Lexicographic`.

    Examples
    --------
    >>> order = cm.orders.Quantized(10, importance="histogram").fit(photo)
    >>> len(order.importance)
    256
    """

    alpha: float | tuple[float, ...]
    importance: str | Callable[[int], float] | ArrayLike = "double-sigmoid"
    space: Space = "lsh"
    priority: Priority = None
    reference_hue: float = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(alpha=_freeze_alpha(self.alpha))
        f = self.importance
        if isinstance(f, str):
            member("importance", f, _core.Importance)
            return
        table = as_numbers([f(i) for i in range(_LEVELS)] if callable(f) else f, "importance")
        sizes = (_LEVELS, _LEVELS * np.size(self.alpha))
        if table.size not in sizes or not ((table >= 0) & (table <= 1)).all():
            raise ValueError("importance must give a value from 0 to 1 for each level, 0 to 255")
        self._set(importance=tuple(table.astype(float).ravel().tolist()))

    def _native(self, image: CheckedImage) -> _core.Order:
        image.require_range(self._name)
        named = isinstance(self.importance, str)
        importance = member(
            "importance", self.importance if named else "constant", _core.Importance
        )
        table = () if named else reals("importance", self.importance)
        return _core.quantized_order(
            reals("alpha", self.alpha), importance, *self._axes(image), table
        )

    def _learn(self, strips: Iterable[CheckedImage], workers: int | None) -> Self:
        if self.importance != "histogram":
            return self
        counts = [0.0] * (_LEVELS * np.size(self.alpha))
        for strip in strips:
            strip.require_range(self._name)
            counts = run(
                _core.count_levels, strip.view, counts, *self._axes(strip), workers=workers
            )
        return dataclasses.replace(self, importance=_core.importance_of_counts(counts))


@dataclass(frozen=True, eq=False)
class Marker(_Cascade):
    """A cascade whose first component is replaced by a smooth marker image.

    Compares the marker at the pixel, then v₂ to vₙ, then v₁ (Aptoula and Lefèvre 2008, eq. 9), so
    that luminance decides across edges and saturation within flat regions. It orders pairs of
    marker and colour, and a pixel keeps its marker through a composite: its lattice laws hold
    within one call, or on ``rank(image).ranks``.

    Parameters
    ----------
    marker : array_like, optional
        One value for each pixel of the image. By default v₁, leveled with slope 3 by its 7 × 7
        opening-closing, as in the paper.
    space, priority, reference_hue
        As in `Lexicographic`.

    Examples
    --------
    >>> row = np.array([[[200, 200, 200], [50, 0, 0]]], np.uint8)
    >>> cm.rank(row, order=cm.orders.Marker([[7, 7]])).ranks.tolist()  # Saturation decides.
    [[0, 1]]
    """

    marker: ArrayLike | None = None
    space: Space = "lsh"
    priority: Priority = None
    reference_hue: float = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.marker is not None and not is_lazy(self.marker):
            # NaN is refused later, once it is known which pixels are absent.
            marker: Array = as_numbers(self.marker, "marker").copy()
            marker.flags.writeable = False
            self._set(marker=marker)

    def _identity(self) -> tuple[Any, ...]:
        content: Any = self.marker
        if is_lazy(content):
            content = content.name
        elif content is not None:
            content = content.shape, content.dtype.str, content.tobytes()
        return content, self.space, self.priority, self.reference_hue

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Marker) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _native(self, image: CheckedImage) -> _core.Order:
        if self.marker is None:
            image.require_range(self._name)
            return _core.leveled_marker_order(*self._axes(image))
        marker = image.plane(self.marker, "the order's marker")
        return _core.marker_order(marker.data, *self._axes(image))


@dataclass(frozen=True)
class BitMixing(Order):
    """Compares the channels' bits, interleaved from the top (Chanussot and Lambert 1998).

    No channel rules over the others. For integer images only.

    Examples
    --------
    >>> row = np.array([[[127, 0, 0], [0, 0, 128]]], np.uint8)
    >>> cm.rank(row, order=cm.orders.BitMixing()).ranks.tolist()
    [[0, 1]]
    """

    def _native(self, image: CheckedImage) -> _core.Order:
        if image.dtype.kind == "f":
            raise TypeError(
                f"BitMixing needs an integer image, but {image.name} is {image.dtype}; "
                "convert it to uint8 or uint16"
            )
        return _core.bit_mixing_order()
