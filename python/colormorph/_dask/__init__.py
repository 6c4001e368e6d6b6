"""Runs the operators on Dask arrays, with the same result, byte for byte, as on NumPy arrays.

The image is cut into *tiles*. A task writes the *core* of its tile, and also reads a *halo* around
it. That is as wide as the operator's *reach*: how far from a pixel its result can depend on the
input. A *seam* is where two cores meet.

Nothing here is imported until an operator meets a Dask array. A call then takes these steps.

1. `_operators.apply` binds the arguments, and reads the operator's declaration.
2. `_call.LazyCall` gives all the images the same chunks, and checks the call on one pixel.
3. `_orders.fit_order` lets an order that depends on the whole image learn from all of it.
4. `_local` (bounded reach) or `_geodesic` (unbounded) builds the graph on a `_grid.Grid`, whose
   tasks call the ordinary operator on one tile with its halo. Where the reach has no bound,
   `_seams.converge` repeats that until neighbouring tiles agree.

`_connected` and `_jobs` take step 4 too, for the operators in their `GRAPHS`. `_color` serves the
functions of `colormorph.color`, which need no halo.
"""

from colormorph._dask._color import apply_to_colors
from colormorph._dask._inputs import strips
from colormorph._dask._operators import apply

__all__ = ["apply", "apply_to_colors", "strips"]
