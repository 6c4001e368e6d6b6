"""What the operators ask of an order."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, ClassVar, Literal, Self

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments import lazy
from colormorph._arguments.containers import unwrap
from colormorph._arguments.footprint import FootprintLike
from colormorph._arguments.image import CheckedImage
from colormorph._arguments.roles import Role
from colormorph._arguments.structure import Element
from colormorph._arguments.types import ChannelAxis, InputSpace, NoData


class Order:
    """The type of every order, for annotations and ``isinstance``.

    To make an order of your own, use `Key`; this class is not for subclassing.
    """

    _kind: ClassVar[Literal["total", "marginal", "window"]] = "total"

    def _native(self, image: CheckedImage) -> _core.Order:
        """Check that the order can rank this image, and give the core's form of it."""
        raise TypeError(
            f"this operator needs colours that keep their order everywhere, and {self._name} "
            "ranks them only within a window; use a total order such as Luminance()"
        )

    def _morphology(self, image: CheckedImage) -> _core.Morphology:
        """The core's form for flat erosions and dilations."""
        return _core.Morphology(self._native(image))

    def _nonflat(
        self, image: CheckedImage, footprint: FootprintLike, structure: ArrayLike
    ) -> Element:
        """The core's footprint and order for erosions and dilations by a structuring function."""
        raise TypeError(
            f"{self._name} has no algebra in which to apply a structure to colours; use "
            "Spherical, Witte, Marginal or Lexicographic, or leave structure out"
        )

    @property
    def _name(self) -> str:
        return type(self).__name__

    def _set(self, **checked: Any) -> None:
        """Store the checked forms of a frozen order's arguments."""
        for field, value in checked.items():
            object.__setattr__(self, field, value)


class LearningOrder(Order):
    """An order that can depend on the image."""

    def fit(
        self,
        image: ArrayLike,
        *,
        channel_axis: ChannelAxis = "auto",
        input_space: InputSpace = "rgb",
        valid: ArrayLike | None = None,
        nodata: NoData = None,
        workers: int | None = None,
    ) -> Self:
        """This order with what it learns from `image` frozen, for other images or tiles.

        Without it, each call learns from its own input, and laws that span several calls, such as
        the idempotence of an opening, need not hold. A Dask array is computed strip by strip.
        Absent pixels teach nothing.
        """
        given: dict[str, Any] = {
            "image": image,
            "channel_axis": channel_axis,
            "valid": valid,
            "nodata": nodata,
        }
        given |= {} if input_space == "rgb" else {"input_space": input_space}
        unwrap(given, {"image": Role.IMAGE})
        if lazy.any_lazy(given.values()):
            return self._learn(lazy.Backend.load().strips(**given), workers)
        return self._learn([CheckedImage(**given)], workers)

    def _learn(self, strips: Iterable[CheckedImage], workers: int | None) -> Self:
        """Fit to an image given as strips of whole rows, in order; any cut gives the same."""
        return self
