"""How well found objects agree with true ones."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Unpack

from numpy.typing import ArrayLike

from colormorph import _core
from colormorph._arguments.call import Call
from colormorph._arguments.keywords import Measuring
from colormorph._arguments.labels import require_labels
from colormorph._arguments.numbers import real
from colormorph._arguments.roles import Role
from colormorph._operators.declaration import Result, operator
from colormorph._operators.tiles import WholeImage
from colormorph._public import publish


@dataclass(frozen=True)
class ObjectScores:
    """What `object_scores` gives. Each score is 1 if there are no objects on either side.

    Attributes
    ----------
    precision, recall : float
        The matched objects' share of those that were found, and of the true ones.
    f : float
        The harmonic mean of those two.
    mean_iou : float
        The mean intersection over union of the matched pairs.
    """

    precision: float
    recall: float
    f: float
    mean_iou: float


publish("colormorph.metrics", ObjectScores)


@operator(
    "score found objects against true ones",
    "--found found.png",
    tiles=WholeImage("an object may span any number of tiles"),
    result=Result.OTHER,
    roles={"truth": Role.OBJECTS, "found": Role.LABELS},
    module="colormorph.metrics",
)
def object_scores(
    truth: ArrayLike, found: ArrayLike, *, iou: float = 0.5, **common: Unpack[Measuring]
) -> ObjectScores:
    """Match found objects with true ones, one to one and as many as possible, and score them.

    Parameters
    ----------
    truth, found : array_like
        Labels of one shape, in a picture or a volume. Their numbers need not agree.
    iou : float
        The least intersection over union of a pair.

    Returns
    -------
    ObjectScores
        With `precision`, `recall`, `f` and `mean_iou`. An absent pixel belongs to no object.

    Examples
    --------
    >>> cm.metrics.object_scores([[1, 1, 1, 1, 0, 2]], [[7, 7, 7, 0, 3, 0]])
    ObjectScores(precision=0.5, recall=0.5, f=0.5, mean_iou=0.75)
    """
    call = Call(truth, common, "truth")
    true, other = require_labels(call.image), require_labels(call.read_plane(found, "found"))
    scores = call.run(_core.object_scores, true.view, other.view, real("iou", iou, 0, 1))
    return ObjectScores(scores.precision, scores.recall, scores.f, scores.mean_iou)
