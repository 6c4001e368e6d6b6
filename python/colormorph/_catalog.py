"""Every operator, in the sequence of the manual. Importing its module declares it."""

import colormorph._jobs.background  # noqa: I001
import colormorph._jobs.contours
import colormorph._jobs.fill
import colormorph._jobs.impulses
import colormorph._jobs.marks
import colormorph._jobs.regions
import colormorph._operators.labels.masks
import colormorph._operators.labels.classes
import colormorph._operators.labels.shapes
import colormorph._operators.labels.tables
import colormorph._operators.labels.scores
import colormorph._operators.morphology.basic
import colormorph._operators.morphology.filters
import colormorph._operators.morphology.residues
import colormorph._operators.rank.rank_filters
import colormorph._operators.geodesic.border
import colormorph._operators.geodesic.extrema
import colormorph._operators.geodesic.reconstruction
import colormorph._operators.geodesic.watershed
import colormorph._operators.area.filters
import colormorph._operators.area.paths
import colormorph._operators.sieve.scale_space
import colormorph._operators.sieve.sieve
import colormorph._operators.window.vector_median
import colormorph._operators.nonflat.boundaries
import colormorph._operators.order.rank
import colormorph._operators.analysis.measurements
import colormorph._jobs.profile  # noqa: F401
from colormorph._operators.declaration import OPERATORS

FUNCTIONS = {n: d.function for n, d in OPERATORS.items() if d.function.__module__ == "colormorph"}
