"""The roles and the docstring entries of parameters that several operators have."""

from colormorph._arguments.keywords import WindowFiltering, declared
from colormorph._arguments.roles import Role

SHARED_ROLES = {"footprint": Role.WINDOW, "structure": Role.WINDOW, "area": Role.AREA}
SHARED_ROLES |= dict.fromkeys(("distance", "length", "radius", "width"), Role.LENGTH)
PARAMETERS = {
    "image": """array_like
    A grey or multichannel signal, picture or volume, of any real dtype. A masked array, an
    ``xarray.DataArray`` or a Dask array gives one of the same kind. A Dask array is filtered in
    tiles, or is refused if that would not be exact.""",
    "footprint": """int or array_like, optional
    The window: the non-zero entries of an array whose origin is at ``shape // 2``, or the width of
    a square (a cube in a volume); by default 3.""",
    "structure": """array_like, optional
    Makes the operator non-flat: a value in the order's algebra for each entry of the footprint,
    whose default is then the structure's own shape. For grey images, and the orders ``Spherical``,
    ``Witte``, ``Marginal`` and ``Lexicographic``. The cost grows with the footprint's area, the
    result may hold new colours, and a residue is of floats.""",
    "order": """colormorph.orders.Order or str, optional
    What makes one colour greater than another; by default ``Luminance()``. A name such as
    ``"marginal"`` stands for that order with its defaults.""",
    "space": """{"rgb", "lsh", "hsl", "lab"}, optional
    Where distances are measured; by default in the order's own space.""",
    "metric": """{"l1", "l2", "linf"} or float, optional
    How distances are measured; by default as the order does, or else Euclidean. A number is a
    Minkowski exponent of at least 1.""",
    "residue": """{"distance", "vector"}
    ``"distance"`` gives float32 (float64 for float64) with no channel axis; for a grey image it
    keeps the dtype, made unsigned. ``"vector"`` gives the difference of each channel, in a signed
    type that cannot wrap.""",
    "labels": """array_like
    Integers that are not negative, or a mask. Each value but 0 is an object, connected or not.""",
    "spacing": """float or sequence of float, optional
    The size of a pixel: one number, or one for each axis of space. By default it is 1.""",
    "connectivity": """int, optional
    Which pixels touch: 1, 2 or 3 as in scikit-image, or 4, 8, 6, 18 or 26. By default all.""",
}
PARAMETERS |= {name: keyword.doc for name, (_, keyword) in declared(WindowFiltering).items()}
