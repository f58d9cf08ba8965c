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

AXIAL_CROWDING = 1.5
"""The least power for J_z. A lower one converges more slowly."""

GENTLE = 160
"""In degrees. From here up, the milder crowding was measured to converge the faster."""


class Place(Enum):
    """Of half a groove. A finite reflector is lit from both sides, a periodic one from above."""

    PERIODIC = auto()
    INNER = auto()
    OUTERMOST = auto()


def transverse_crowding(tolerance: float) -> float:
    """The least power for J_t. It does not vanish in a corner, so the error of its basis falls
    only as the order to -4 times this. Measured: 2 is the quicker down to 1e-6."""
    return 2 if tolerance >= 1e-6 else 3


def _wedge(alpha: float, least: float) -> Crowding:
    """2/nu makes the density vanish linearly, and 3/nu as a square."""
    alpha = round(alpha, 11)  # so that grooves of one shape share their quadrature
    return (alpha / 90, 1) if alpha >= GENTLE and least < 3 else (max(least, alpha / 60), 2)


def _bend(turn: float, place: Place, least: float) -> Crowding:
    """Between two faces, where the line turns upwards by this angle."""
    if abs(turn) < 1e-11:
        return STRAIGHT
    return _wedge(180 - turn if place is Place.PERIODIC else 180 + abs(turn), least)


def _ridge(slope: float, place: Place, least: float, *, fence: bool) -> Crowding:
    if place is Place.OUTERMOST:
        return _bend(90 - slope, place, least) if fence else FREE_EDGE
    if not fence:
        return _bend(-2 * slope, place, least)
    return _wedge(max(90 + slope, 0 if place is Place.PERIODIC else 180 - 2 * slope), least)


def gradings(groove: Groove, place: Place, least: float = AXIAL_CROWDING) -> list[Grading]:
    """One for each of the groove's faces, crowding at least by this power."""
    slopes = np.angle(np.diff(groove.corners), deg=True).tolist()
    ends = [
        _bend(after - before, place, least) for before, after in pairwise([-slopes[0], *slopes])
    ]
    ends.append(_ridge(slopes[-1], place, least, fence=groove.fence > 0))
    if groove.fence:
        ends.append(FREE_EDGE)
    return [Grading(q, p, start, end) for (q, start), (p, end) in pairwise(ends)]
