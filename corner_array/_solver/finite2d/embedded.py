"""The embedded response of each line current, to a tolerance. Lengths are in wavelengths."""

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
from .cost import SolveCost
from .family import MeshFamily
from .responses import for_all_wires, responses, unknowns
from .runs import Interior
from .system import BLOCK, MeshedReflector

KERNEL = Propagating(np.array([BETA]))

Mesh = tuple[int, int]
"""The order, and Q or 0."""

PATTERN_DECAY = 36
"""Of a pattern's Fourier series: rounding."""

SHORT, USUAL_SUM = 16, 0.5
"""With more than SHORT grooves, the beam's error is that of the usual order times the sum of the
weights over USUAL_SUM."""

TRIED_ANGLES = np.arange(-90.0, 91, 15)
TRIED_MARGIN = 1.5
"""One solution serves all scan angles, so its current is tried at these, with this margin."""


def family_of(groove: Groove, b: float, cells: int, share: float = 1) -> MeshFamily:
    return MeshFamily(groove, b, cells, KERNEL, share)


def least_unknowns(groove: Groove, cells: int) -> int:
    """With the wires at the easiest height, and at the lowest order that has an error estimate."""
    family = family_of(groove, groove.top + groove.extent, cells)
    return family.graded(accuracy.finer(accuracy.LOWEST_ORDER)).size


@dataclass(frozen=True)
class Embedded:
    """The array's response to a unit current on each wire in turn. Any scan is a sum of these."""

    reflector: MeshedReflector
    interior: Interior
    z: ComplexArray
    """(cells, cells), normalised and without the wires' own reactance."""
    harmonics: ComplexArray
    """(cells, 2 L + 1): each pattern as a Fourier series in phi, from -L to L."""

    @classmethod
    def solve(cls, reflector: MeshedReflector, b: float) -> "Embedded":
        (solved,) = responses(reflector, KERNEL, b, reflector.pattern_terms(BETA, b, PATTERN_DECAY))
        u, harmonics = (for_all_wires(v[0], reflector.cells) for v in (solved.u, solved.patterns))
        return cls(
            reflector, solved.interior, u.T + np.eye(reflector.cells, dtype=complex), harmonics
        )

    def current(self, currents: ComplexArray, t: RealArray) -> ComplexArray:
        """j, of shape (angles, cells, points), for the wires' currents (angles, cells)."""
        return self.reflector.current(unknowns(self.reflector, self.interior, currents.T)[0], t)


@dataclass(frozen=True)
class Drive:
    """How the wires are fed, and the t at which the surface current is held to the tolerance."""

    weights: tuple[complex, ...]
    points: tuple[float, ...] = ()

    def currents(self, reflector: MeshedReflector, phi0: RealArray) -> ComplexArray:
        """I_n = w_n exp(-j beta x_n sin phi0), of shape (angles, cells)."""
        lags = BETA * special.sindg(phi0)[:, None] * reflector.vertices
        return np.asarray(turn(-lags) * self.weights)

    def far_difference(self, fine: Embedded, coarse: Embedded) -> float:
        """The most that the patterns and impedances of two solutions differ, at any scan angle."""
        sizes = np.abs(self.weights)
        patterns = sum(
            sizes[span] @ np.abs(sampled(fine.harmonics[span] - coarse.harmonics[span]))
            for span in spans(len(sizes), BLOCK // 8 // fine.harmonics.shape[1])
        )
        z = np.abs(fine.z - coarse.z)
        active = (z @ sizes)[sizes > 0] / sizes[sizes > 0]
        return float(max(np.max(patterns), z.max(), active.max()))

    def current_difference(self, fine: Embedded, coarse: Embedded, phi0: RealArray) -> RealArray:
        if not self.points:
            return np.zeros(len(phi0))
        currents, t = self.currents(fine.reflector, phi0), np.array(self.points)
        return accuracy.current_gap(fine.current(currents, t), coarse.current(currents, t), (1, 2))

    def difference(self, fine: Embedded, coarse: Embedded) -> RealArray:
        current = TRIED_MARGIN * self.current_difference(fine, coarse, TRIED_ANGLES).max()
        return np.array(max(self.far_difference(fine, coarse), current))


def _first_order(family: MeshFamily, drive: Drive, tolerance: float) -> int:
    length = sum(map(abs, drive.weights)) / USUAL_SUM if family.cells > SHORT else 1
    return family.first_order(max(tolerance / max(length, 1), 1e-12))


def _usual(family: MeshFamily, drive: Drive, Q: int | None, tolerance: float) -> list[Mesh]:
    """The meshes that `solve_with_check` always solves. They usually meet the tolerance."""
    highest = min(family.highest_order, accuracy.HIGHEST_ORDER)
    if Q:
        order = min(family.first_order(accuracy.first_for_pulses(Q)), highest)
        return [(1, Q), (order, 0)] if order >= accuracy.LOWEST_ORDER else [(1, Q)]
    order = min(_first_order(family, drive, tolerance), highest - 2)
    if order < accuracy.LOWEST_ORDER:
        raise accuracy.TooManyUnknownsError
    return [(order, 0), (min(accuracy.finer(order), highest), 0)]


def usual_reflectors(
    family: MeshFamily, drive: Drive, Q: int | None, tolerance: float
) -> list[MeshedReflector]:
    return [_reflector(family, mesh) for mesh in _usual(family, drive, Q, tolerance)]


def solve_seconds(reflector: MeshedReflector, b: float) -> float:
    return SolveCost.of(reflector, b).seconds(1, 1, reflector.pattern_terms(BETA, b, PATTERN_DECAY))


def _reflector(family: MeshFamily, mesh: Mesh) -> MeshedReflector:
    order, Q = mesh
    return family.pulses(Q) if Q else family.graded(order)


_kept_family = lru_cache(maxsize=1)(family_of)


def _solved(groove: Groove, b: float, cells: int, mesh: Mesh) -> Embedded:
    return Embedded.solve(_reflector(_kept_family(groove, b, cells), mesh), b)


@lru_cache(maxsize=1)
def solve_with_check(
    groove: Groove, b: float, drive: Drive, Q: int | None, tolerance: float
) -> tuple[Embedded, Embedded | None]:
    """The solution, and another to measure it against. Kept, so all scan angles share it."""
    family = _kept_family(groove, b, len(drive.weights))

    steps = progress.attempts([1], 0.8)

    def together(meshes: list[Mesh]) -> list[Embedded]:
        seconds = [solve_seconds(_reflector(family, mesh), b) for mesh in meshes]
        with next(steps):
            calls = [(groove, b, family.cells, mesh) for mesh in meshes]
            return pieces.each(_solved, calls, seconds=seconds)

    usual = _usual(family, drive, Q, tolerance)
    ahead = dict(zip(usual, together(usual), strict=True))

    def solve(order: int, _: float = 0, Q: int = 0) -> Embedded:
        return ahead.pop((order, Q), None) or together([(order, Q)])[0]

    if Q is None:
        order = usual[0][0]
        return accuracy.refine(
            solve,
            drive.difference,
            order=order,
            highest=family.highest_order,
            tolerance=0.9 * tolerance,
        )
    solution = solve(1, Q=Q)
    try:
        return solution, accuracy.reference_for_pulses(
            solve,
            lambda reference: drive.difference(solution, reference) / sum(map(abs, drive.weights)),
            first_order=family.first_order,
            Q=Q,
            highest=family.highest_order,
        )
    except accuracy.TooManyUnknownsError:
        return solution, None
