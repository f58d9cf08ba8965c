"""A strip's answer to each of its line currents, to a tolerance. In wavelengths."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from ..._model.constants import BETA
from ..._model.groove import Groove
from ..._numerics import progress
from ..._numerics.arrays import ComplexArray, RealArray, spans, turn
from .. import accuracy, pieces
from ..beam import sampled
from ..kernels import Propagating
from .effort import Effort
from .family import StripFamily
from .responses import for_all_wires, responses, unknowns
from .runs import Interior
from .system import BLOCK, Strip

KERNEL = Propagating(np.array([BETA]))

Mesh = tuple[int, int]
"""The order, and Q or 0."""

PATTERN_DECAY = 36
"""Of a pattern's Fourier series: rounding."""

SHORT, USUAL_SUM = 16, 0.5
"""The beam of more grooves than the first errs by the sum of their weights over the second, times
what the usual order gives."""

USUAL_SHARE = 0.85
"""Of the progress shown, for the two solves that usually do. Checks and results take the rest."""

TRIED_ANGLES = np.arange(-90.0, 91, 15)
TRIED_MARGIN = 1.5
"""One solution serves all scan angles, so its current is tried at these, with this margin."""


def family_of(groove: Groove, b: float, cells: int, share: float = 1) -> StripFamily:
    return StripFamily(groove, b, cells, KERNEL, share)


def least_unknowns(groove: Groove, cells: int) -> int:
    """With the wires at the easiest height, and at the lowest order that has an error estimate."""
    family = family_of(groove, groove.top + groove.extent, cells)
    return family.graded(accuracy.finer(accuracy.LOWEST_ORDER)).size


@dataclass(frozen=True)
class Embedded:
    """The array's response to a unit current on each wire in turn. Any scan is a sum of these."""

    strip: Strip
    interior: Interior
    z: ComplexArray
    """(cells, cells), normalised and without the wires' own reactance."""
    harmonics: ComplexArray
    """(cells, 2 L + 1): each pattern as a Fourier series in phi, from -L to L."""

    @classmethod
    def solve(cls, strip: Strip, b: float) -> "Embedded":
        (solved,) = responses(strip, KERNEL, b, strip.pattern_terms(BETA, b, PATTERN_DECAY))
        u, harmonics = (for_all_wires(v[0], strip.cells) for v in (solved.u, solved.patterns))
        return cls(strip, solved.interior, u.T + np.eye(strip.cells, dtype=complex), harmonics)

    def current(self, currents: ComplexArray, t: RealArray) -> ComplexArray:
        """j, of shape (angles, cells, points), for the wires' currents (angles, cells)."""
        return self.strip.current(unknowns(self.strip, self.interior, currents.T)[0], t)


@dataclass(frozen=True)
class Drive:
    """How the wires are fed, and the t at which the surface current is held to the tolerance."""

    weights: tuple[complex, ...]
    points: tuple[float, ...] = ()

    def currents(self, strip: Strip, phi0: RealArray) -> ComplexArray:
        """I_n = w_n exp(-j beta x_n sin phi0), of shape (angles, cells)."""
        lags = BETA * special.sindg(phi0)[:, None] * strip.vertices
        return np.asarray(turn(-lags) * self.weights)

    def far_gap(self, fine: Embedded, coarse: Embedded) -> float:
        """The most that the patterns and impedances of two solutions differ, at any scan angle."""
        sizes = np.abs(self.weights)
        patterns = sum(
            sizes[span] @ np.abs(sampled(fine.harmonics[span] - coarse.harmonics[span]))
            for span in spans(len(sizes), BLOCK // 8 // fine.harmonics.shape[1])
        )
        z = np.abs(fine.z - coarse.z)
        active = (z @ sizes)[sizes > 0] / sizes[sizes > 0]
        return float(max(np.max(patterns), z.max(), active.max()))

    def current_gap(self, fine: Embedded, coarse: Embedded, phi0: RealArray) -> RealArray:
        if not self.points:
            return np.zeros(len(phi0))
        currents, t = self.currents(fine.strip, phi0), np.array(self.points)
        return accuracy.current_gap(fine.current(currents, t), coarse.current(currents, t), (1, 2))

    def gap(self, fine: Embedded, coarse: Embedded) -> RealArray:
        current = TRIED_MARGIN * self.current_gap(fine, coarse, TRIED_ANGLES).max()
        return np.array(max(self.far_gap(fine, coarse), current))


def _first_order(family: StripFamily, drive: Drive, tolerance: float) -> int:
    length = sum(map(abs, drive.weights)) / USUAL_SUM if family.cells > SHORT else 1
    return family.first_order(max(tolerance / max(length, 1), 1e-12))


def _usual(family: StripFamily, drive: Drive, Q: int | None, tolerance: float) -> list[Mesh]:
    """Those that `solve_with_check` always solves. They usually do."""
    highest = min(family.highest_order, accuracy.HIGHEST_ORDER)
    if Q:
        order = min(family.first_order(accuracy.first_for_pulses(Q)), highest)
        return [(1, Q), (order, 0)] if order >= accuracy.LOWEST_ORDER else [(1, Q)]
    order = min(_first_order(family, drive, tolerance), highest - 2)
    if order < accuracy.LOWEST_ORDER:
        raise accuracy.TooManyUnknownsError
    return [(order, 0), (min(accuracy.finer(order), highest), 0)]


def usual_strips(family: StripFamily, drive: Drive, Q: int | None, tolerance: float) -> list[Strip]:
    return [_strip(family, mesh) for mesh in _usual(family, drive, Q, tolerance)]


def solve_seconds(strip: Strip, b: float) -> float:
    return Effort.of(strip, b).seconds(1, 1, strip.pattern_terms(BETA, b, PATTERN_DECAY))


def _strip(family: StripFamily, mesh: Mesh) -> Strip:
    order, Q = mesh
    return family.pulses(Q) if Q else family.graded(order)


_kept_family = lru_cache(maxsize=1)(family_of)


def _solved(groove: Groove, b: float, cells: int, mesh: Mesh) -> Embedded:
    return Embedded.solve(_strip(_kept_family(groove, b, cells), mesh), b)


@lru_cache(maxsize=1)
def solve_with_check(
    groove: Groove, b: float, drive: Drive, Q: int | None, tolerance: float
) -> tuple[Embedded, Embedded | None]:
    """The solution, and another to measure it against. Kept, so all scan angles share it."""
    family = _kept_family(groove, b, len(drive.weights))

    def together(meshes: list[Mesh], share: float) -> list[Embedded]:
        seconds = [solve_seconds(_strip(family, mesh), b) for mesh in meshes]
        with progress.portion(share, USUAL_SHARE):
            calls = [(groove, b, family.cells, mesh) for mesh in meshes]
            return pieces.each(_solved, calls, seconds=seconds)

    usual = _usual(family, drive, Q, tolerance)
    ahead = dict(zip(usual, together(usual, 0), strict=True))

    def solve(order: int, _: float = 0, Q: int = 0) -> Embedded:
        return ahead.pop((order, Q), None) or together([(order, Q)], USUAL_SHARE)[0]

    if Q is None:
        order = usual[0][0]
        return accuracy.refine(
            solve, drive.gap, order=order, highest=family.highest_order, tolerance=0.9 * tolerance
        )
    solution = solve(1, Q=Q)
    try:
        return solution, accuracy.reference_for_pulses(
            solve,
            lambda reference: drive.gap(solution, reference) / sum(map(abs, drive.weights)),
            first_order=family.first_order,
            Q=Q,
            highest=family.highest_order,
        )
    except accuracy.TooManyUnknownsError:
        return solution, None
