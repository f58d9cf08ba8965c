"""How the basis crowds towards each corner of a groove.

Into a wedge of air of angle alpha the current goes as r^(nu - 1), with nu = 180 / alpha in degrees.
The widest wedge that the field reaches sets the grading of all the faces that meet there.
"""

from enum import Enum, auto
from itertools import pairwise

import numpy as np

from ..._model.groove import Groove
from .mesh import Grading

Crowding = tuple[float, float]
"""With r as v to the first power, the density j dr/dv goes as v to the second."""

STRAIGHT: Crowding = (1, 0)
"""There is no corner, and crowding the points would only amplify rounding."""

FREE_EDGE: Crowding = (2, 0)

GENTLE = 160
"""In degrees. From here up, the milder crowding was measured to converge the faster."""


class Place(Enum):
    """Of half a groove. The periodic screen is lit from above only, and a strip from both sides."""

    PERIODIC = auto()
    INSIDE_STRIP = auto()
    END_OF_STRIP = auto()


def _wedge(alpha: float) -> Crowding:
    """2/nu makes the density vanish linearly, and 3/nu as a square. Below 1.5, that is slower."""
    alpha = round(alpha, 11)  # so that grooves of one shape share their quadrature
    return (alpha / 90, 1) if alpha >= GENTLE else (max(1.5, alpha / 60), 2)


def _bend(turn: float, place: Place) -> Crowding:
    """Between two faces, where the line turns upwards by this angle."""
    if abs(turn) < 1e-11:
        return STRAIGHT
    return _wedge(180 - turn if place is Place.PERIODIC else 180 + abs(turn))


def _ridge(slope: float, place: Place, *, fence: bool) -> Crowding:
    if place is Place.END_OF_STRIP:
        return _bend(90 - slope, place) if fence else FREE_EDGE
    if not fence:
        return _bend(-2 * slope, place)
    return _wedge(max(90 + slope, 0 if place is Place.PERIODIC else 180 - 2 * slope))


def gradings(groove: Groove, place: Place) -> list[Grading]:
    """One for each of the groove's faces."""
    slopes = np.angle(np.diff(groove.corners), deg=True).tolist()
    ends = [_bend(after - before, place) for before, after in pairwise([-slopes[0], *slopes])]
    ends.append(_ridge(slopes[-1], place, fence=groove.fence > 0))
    if groove.fence:
        ends.append(FREE_EDGE)
    return [Grading(q, p, start, end) for (q, start), (p, end) in pairwise(ends)]
