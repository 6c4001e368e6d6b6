from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any, TypeAlias

from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]
_View: TypeAlias = _Array | tuple[_Array, Space]
_Context: TypeAlias = tuple[int, Callable[[float], object] | None]
_Reals: TypeAlias = Sequence[float]
_Triple: TypeAlias = Sequence[int]

isa: str

# basics.cpp

class Space(Enum):
    rgb = 0
    bgr = 1
    lab = 2
    lsh = 3
    hsl = 4

class Metric(Enum):
    l1 = 0
    l2 = 1
    linf = 2

class Connectivity(Enum):
    faces = 1
    edges = 2
    full = 3

class FootprintShape(Enum):
    square = 0
    disk = 1
    diamond = 2
    cube = 3
    ball = 4
    octahedron = 5

class Footprint:
    size: int
    low: _Triple
    high: _Triple
    def __init__(self, mask: _Array, /) -> None: ...
    def chords(self) -> list[list[int]]: ...

class Color:
    @staticmethod
    def pixel(channels: _Reals, /) -> Color: ...
    @staticmethod
    def rgb(r: float, g: float, b: float, /) -> Color: ...
    @staticmethod
    def lab(lightness: float, a: float, b: float, /) -> Color: ...
    @staticmethod
    def lsh(luminance: float, saturation: float, hue: float, /) -> Color: ...

class Measure:
    space: Space
    metric: Metric
    components: int
    def __init__(self, space: Space, metric: Metric, /) -> None: ...

def box(depth: int, height: int, width: int, /) -> Footprint: ...
def pair(z: int, y: int, x: int, /) -> Footprint: ...
def sized_footprint(shape: FootprintShape, radius: int, /) -> Footprint: ...
def line(length: int, angle: float, /) -> Footprint: ...
def convert(image: _View, out: _View, context: _Context, /) -> None: ...
def distance(a: _View, b: _View, out: _View, measure: Measure, context: _Context, /) -> None: ...

# orders.cpp

class Order: ...

class Importance(Enum):
    constant = 0
    exponential = 1
    histogram = 2
    double_sigmoid = 3

class Moments:
    def add(self, image: _View, context: _Context, /) -> None: ...
    def axes(self, context: _Context, /) -> list[float]: ...

def luminance_order() -> Order: ...
def lexicographic_order(space: Space, priority: list[int], hue: float, /) -> Order: ...
def distance_order(
    reference: Color, space: Space, metric: Metric, weights: _Reals, covariance: _Reals, /
) -> Order: ...
def marginal_order(space: Space, /) -> Order: ...
def alpha_modulus_order(
    alpha: _Reals, space: Space, priority: list[int], hue: float, /
) -> Order: ...
def quantized_order(
    alpha: _Reals,
    importance: Importance,
    space: Space,
    priority: list[int],
    hue: float,
    table: _Reals,
    /,
) -> Order: ...
def marker_order(marker: _View, space: Space, priority: list[int], hue: float, /) -> Order: ...
def bit_mixing_order() -> Order: ...
def principal_components_order(axes: _Reals, /) -> Order: ...
def supervised_order(wanted: list[Color], unwanted: list[Color], space: Space, /) -> Order: ...
def key_order(function: Callable[[_Array], _Array], /) -> Order: ...
def count_levels(
    image: _View,
    counts: _Reals,
    space: Space,
    priority: list[int],
    hue: float,
    context: _Context,
    /,
) -> list[float]: ...
def importance_of_counts(counts: _Reals, /) -> list[float]: ...
def rank(image: _View, order: Order, context: _Context, /) -> tuple[_Array, _Array]: ...
def restore(ranks: _View, palette: _View, out: _View, context: _Context, /) -> None: ...

# analysis.cpp

covariance: Callable[[_View, list[int], _Reals, Morphology, _Context], list[float]]
granulometry: Callable[[_View, list[int], Morphology, FootprintShape, _Context], list[float]]
decision_shares: Callable[[_View, Footprint, Order, _Context], list[tuple[str, float]]]
priority_map: Callable[[_View, _View, Footprint, Order, _Context], None]

# nonflat.cpp

class Structure:
    def __init__(self, values: _Array, /) -> None: ...

def witte_order() -> Order: ...
def spherical_order(reference: Color, /) -> Order: ...
def witte_nonflat(structure: Structure, /) -> Morphology: ...
def spherical_nonflat(structure: Structure, reference: Color, /) -> Morphology: ...
def marginal_nonflat(structure: Structure, space: Space, /) -> Morphology: ...
def lexicographic_nonflat(
    structure: Structure, space: Space, priority: list[int], hue: float, /
) -> Morphology: ...
def to_spherical(image: _View, out: _View, reference: Color, context: _Context, /) -> None: ...
def from_spherical(image: _View, out: _View, reference: Color, context: _Context, /) -> None: ...
def boundaries(gradient: _View, out: _View, low: float, high: float, c: _Context, /) -> None: ...

# connected.cpp

class ReconstructionMethod(Enum):
    dilation = 0
    erosion = 1

class AreaAlgorithm(Enum):
    union_find = 0
    pixel_queue = 1

class Attribute(Enum):
    area = 0
    diameter = 1
    inertia = 2
    contrast = 3
    volume = 4
    power = 5

_Geodesic: TypeAlias = Callable[[_View, _View, _View, int, Order, Connectivity, _Context], None]
_Rebuilt: TypeAlias = Callable[[_View, _View, Footprint, Order, Connectivity, _Context], None]
_Extrema: TypeAlias = Callable[[_View, _View, Order, Connectivity, _Context], None]
_ByArea: TypeAlias = Callable[
    [_View, _View, int, Order, AreaAlgorithm, Connectivity, _Context], None
]
_ByAttribute: TypeAlias = Callable[
    [_View, _View, Attribute, float, Order, Connectivity, _Context], None
]

geodesic_dilation: _Geodesic
geodesic_erosion: _Geodesic
opening_by_reconstruction: _Rebuilt
closing_by_reconstruction: _Rebuilt
regional_maxima: _Extrema
regional_minima: _Extrema
area_opening: _ByArea
area_closing: _ByArea
attribute_opening: _ByAttribute
attribute_closing: _ByAttribute
reconstruction: Callable[
    [_View, _View, _View, Order, ReconstructionMethod, Connectivity, _Context], None
]
leveling: Callable[[_View, _View, _View, Order, float, Connectivity, _Context], None]
swamping: Callable[[_View, _View, _View, Order, Connectivity, _Context], None]
flat_zones: Callable[[_View, _View, Connectivity, _Context], int]
area_sieve: Callable[[_View, _View, int, Order, First, Connectivity, _Context], None]

marker_levels: Callable[[_View, Space, list[int], float, _Context], _Array]
marker_slope: float
marker_width: int

def leveled_marker_order(space: Space, priority: list[int], hue: float, /) -> Order: ...

# flat.cpp

until_stable: int

class Morphology:
    def __init__(self, order: Order, /) -> None: ...
    def measure(self, image: _View, /) -> Measure: ...

class ResidueKind(Enum):
    distance = 0
    vector = 1
    magnitude = 2

class Residue:
    def __init__(self, kind: ResidueKind, measure: Measure | None, /) -> None: ...

class GradientKind(Enum):
    symmetric = 0
    internal = 1
    external = 2

class First(Enum):
    opening = 0
    closing = 1

class Primitives(Enum):
    erosion_dilation = 0
    opening_closing = 1

_Flat: TypeAlias = Callable[[_View, _View, Footprint, Morphology, _Context], None]
_Pairwise: TypeAlias = Callable[[_View, _View, _View, Order, _Context], None]
_Tophat: TypeAlias = Callable[[_View, _View, Footprint, Morphology, Residue, _Context], None]

erosion: _Flat
dilation: _Flat
opening: _Flat
closing: _Flat
occo: _Flat
rank_filter: Callable[[_View, _View, Footprint, int, Order, _Context], None]
median: Callable[[_View, _View, Footprint, Order, _Context], None]
supremum: _Pairwise
infimum: _Pairwise
white_tophat: _Tophat
black_tophat: _Tophat
gradient: Callable[[_View, _View, Footprint, Morphology, GradientKind, Residue, _Context], None]
alternating_sequential_filter: Callable[
    [_View, _View, int, Morphology, FootprintShape, First, _Context], None
]
center: Callable[[_View, _View, Footprint, Morphology, int, _Context], None]
toggle_contrast: Callable[
    [_View, _View, Footprint, Morphology, Primitives, int, Measure, _Context], None
]

class Aggregate(Enum):
    mean = 0
    minimum = 1
    maximum = 2
    median = 3

class Fuzzy:
    def __init__(
        self, alpha: float, exponent: float, owa: _Reals, aggregate: Aggregate, eliminate: bool, /
    ) -> None: ...
    def morphology(self) -> Morphology: ...
    def preferences(self, colors: _View, context: _Context, /) -> list[float]: ...
    def scores(self, colors: _View, context: _Context, /) -> list[float]: ...
    def ranking(self, colors: _View, context: _Context, /) -> list[int]: ...

class VectorMetric(Enum):
    l1 = 0
    l2 = 1
    luminance = 2
    angle = 3
    combined = 4
    combined_white = 5

alpha_trimmed_morphology: Callable[[_Reals, Space, Sequence[int], float], Morphology]
alpha_lexicographic_morphology: Callable[[_Reals, Space, Sequence[int], float], Morphology]
vector_median: Callable[[_View, _View, Footprint, VectorMetric, _Context], None]
vector_outlier: Callable[[_View, _View, Footprint, VectorMetric, _Context], None]

# sieve.cpp

class SieveMethod(Enum):
    vamocs = 0
    vams = 1
    ccs = 2

class SieveExtrema(Enum):
    maxima = 0
    minima = 1
    both = 2

class SieveNormalize(Enum):
    area = 0
    perimeter = 1

class MergeColor(Enum):
    neighbor = 0
    largest = 1
    mean = 2
    median = 3
    mean_guided = 4
    median_guided = 5

class SieveOptions:
    def __init__(
        self,
        method: SieveMethod,
        extrema: SieveExtrema | None,
        normalize: SieveNormalize | None,
        metric: VectorMetric,
        merge_metric: VectorMetric,
        merge_color: MergeColor,
        space: Space,
        connectivity: Connectivity,
        half_precision: bool,
        /,
    ) -> None: ...

class SieveState: ...

class MergeTree:
    def arrays(self) -> tuple[_Array, _Array]: ...

class ScaleSpace:
    def at_area(self, area: int, /) -> SieveState: ...
    def at_regions(self, regions: int, /) -> SieveState: ...
    def image(self, state: SieveState, out: _View, context: _Context, /) -> None: ...
    def labels(self, state: SieveState, out: _View, context: _Context, /) -> None: ...
    def boundary_strength(self, out: _View, context: _Context, /) -> None: ...
    def zones(self, state: SieveState, /) -> int: ...
    def extrema(self, state: SieveState, context: _Context, /) -> int: ...
    def areas(self) -> list[int]: ...
    def tree(self, context: _Context, /) -> MergeTree: ...

sieve: Callable[[_View, _View, int, SieveOptions, _Context], None]
sieve_extrema: Callable[[_View, _View, SieveOptions, _Context], None]
sieve_scores: Callable[[_View, _View, SieveOptions, _Context], None]
scale_space: Callable[[_View, SieveOptions, _Context], ScaleSpace]
