"""What the search may try for each task. A call is Python source, and is reported as it ran."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any


class Family:
    """A call with named gaps, and the options for each gap. The search starts from the first."""

    def __init__(self, name: str, template: str, *, peer: bool = False, **gaps: Sequence[Any]):
        self.name, self.template, self.peer, self.gaps = name, template, peer, gaps


def _orders(*names: str) -> list[str]:
    return [f"cm.orders.{name}" for name in names]


TOTAL_ORDERS = _orders(
    "Luminance()",
    "Lexicographic()",
    "Lexicographic('lab')",
    "Lexicographic('lsh')",
    "Distance('white')",
    "Distance('black')",
    "Distance('white', space='lab')",
    "AlphaModulus(10)",
    "Quantized(10)",
    "BitMixing()",
    "PrincipalComponents()",
)
ORDERS = TOTAL_ORDERS + _orders("Fuzzy()", "AlphaTrimmed(0.45)")
CROSS, DISK = "cm.footprints.diamond(1)", "cm.footprints.disk(2)"
FOOTPRINTS = (3, CROSS, DISK, 5)
MARGINAL = "order=cm.orders.Marginal()"
SIEVES = ("vamocs", "vams", "ccs")
AREAS = (4, 2, 3, 6, 10, 20, 50)


def _area_filter(order: str) -> str:
    options = f"{{area}}, {order}, connectivity={{connectivity}}"
    return f"cm.area_closing(cm.area_opening(image, {options}), {options})"


DENOISERS = [
    Family(
        "Median", "cm.median(image, {size}, order={order})", size=FOOTPRINTS, order=TOTAL_ORDERS
    ),
    Family("OCCO", "cm.occo(image, {size}, order={order})", size=(CROSS, 2, 3, DISK), order=ORDERS),
    Family(
        "Vector median",
        "cm.vector_median(image, {size}, metric={metric!r})",
        size=FOOTPRINTS,
        metric=("l2", "l1"),
    ),
    Family(
        "Area filter",
        _area_filter("order={order}"),
        area=AREAS,
        connectivity=(4, 8),
        order=TOTAL_ORDERS,
    ),
    Family(
        "Sieve",
        "cm.sieve(image, {area}, method={method!r}, merge_metric={metric!r}, "
        "merge_color={color!r}, connectivity={connectivity})",
        method=SIEVES,
        area=(3, 2, 6, 12),
        metric=("l2", "l1"),
        color=("neighbor", "mean"),
        connectivity=(8, 4),
    ),
    Family("Marginal OCCO", f"cm.occo(image, {{size}}, {MARGINAL})", size=(CROSS, 2, 3, DISK)),
    Family("Marginal area filter", _area_filter(MARGINAL), area=AREAS, connectivity=(4, 8)),
    Family("OpenCV median", "cv2.medianBlur(image, {size})", peer=True, size=(3, 5, 7)),
    Family(
        "OpenCV opening-closing",
        "peers.open_close(image, {size}, average={average})",
        peer=True,
        size=(CROSS, "cm.footprints.square(3)", DISK),
        average=(False, True),
    ),
]
BILATERAL = Family(
    "OpenCV bilateral",
    "cv2.bilateralFilter(image, {size}, {color}, {space})",
    peer=True,
    color=(150, 100, 200, 300),
    size=(7, 5, 9),
    space=(2, 1.5, 3),
)

DETECTORS = [
    Family(
        "Gradient",
        "smooth = {smooth}; edges = cm.gradient(smooth, {size}, order={order}); "
        "cm.boundaries(edges, low={high} * {ratio}, high={high})",
        high=(0.5, 0.3, 0.4, 0.6, 0.7),
        smooth=(
            "cm.median(image, cm.footprints.disk(3))",
            "image",
            "cm.median(image, cm.footprints.disk(5))",
            "cm.vector_median(image, 5)",
            "cm.alternating_sequential_filter(image, 2, shape='disk')",
            "cm.occo(image, cm.footprints.disk(3)) / 255",
            "cm.sieve(image, 200)",
        ),
        order=_orders(
            "Luminance()",
            "Lexicographic('lab')",
            "Distance('white', space='lab')",
            "Marginal()",
            "Marginal('lab')",
        ),
        size=(3, CROSS, DISK),
        ratio=(0.5, 0.3, 0.7),
    ),
    Family(
        "OpenCV Canny",
        "peers.canny({source}, {sigma}, {high}, {ratio})",
        peer=True,
        high=(0.4, 0.2, 0.3, 0.5, 0.6),
        source=("image", "rgb2lab(image)"),
        sigma=(2, 1, 3, 4),
        ratio=(0.5, 0.3, 0.7),
    ),
]

REGIONS = (40, 10, 20, 80, 160)
SEGMENTERS = [
    Family(
        "Sieve",
        "scales = cm.scale_space(image, method={method!r}, space={space!r}, "
        "merge_color={color!r}, connectivity={connectivity}); scales.labels(regions={regions})",
        connectivity=(4, 8),
        color=("neighbor", "mean"),
        space=("rgb", "lab"),
        method=SIEVES,
        regions=REGIONS,
    ),
    Family(
        "Felzenszwalb",
        "felzenszwalb(image, {scale}, {sigma}, {size})",
        peer=True,
        scale=(300, 100, 200, 500),
        size=(500, 150, 1500),
        sigma=(0.8, 0.5, 1.5),
    ),
    Family(
        "Higra area watershed",
        "tree = peers.AreaWatershed({source}, {sigma}); tree.labels({regions})",
        peer=True,
        source=("image", "rgb2lab(image)"),
        sigma=(0, 1, 2),
        regions=REGIONS,
    ),
]
