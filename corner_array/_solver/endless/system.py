"""The endless screen's system of equations, filled and solved for batches of scan angles."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..basis.face import Face
from ..numerics.arrays import Array, ComplexArray, RealArray
from ..units import BETA
from .coupling import Body, Coupling
from .floquet import Scan
from .lattice import Lattice, grazing_inverse, grazing_waves

BATCH_BYTES = 1 << 25
"""The matrices solved at a time. A few copies of this are the solver's working memory."""


def _both_faces(right: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
    """Splits a coupling for phi0 and -phi0 into the left face's columns and the right face's."""
    angles = len(right) // 2
    return right[angles:, :, ::-1], right[:angles]


class PeriodicScreen:
    """int j G dl = -U at the matching points, bordered by one unknown for each grazing wave.

    Those two obey grazing_inverse * w = (the sources' projection on the wave), which stays
    regular at a Wood anomaly.
    """

    def __init__(self, face: Face, height: float = 0) -> None:
        """The lattice reaches up to `height` too, if that takes no more images."""
        self.face = face
        self.size = 2 * face.size
        d, depth, decay = face.groove.d, face.groove.depth, face.mesh.decay
        low, high = Lattice(d, depth, decay), Lattice(d, max(depth, height), decay)
        self.lattice = high if high.images == low.images else low
        self.body = Body.groove(self.lattice, face)
        self._coupling = Coupling(self.lattice, self.body, self.body)
        self._column = grazing_waves(face.groove_targets.positions)
        self._row = face.plane_waves(np.array([-1.0, 1.0]), np.zeros(2))

    def in_batches(
        self, solve: Callable[[slice], ComplexArray], angles: int, columns: int, terms: int
    ) -> ComplexArray:
        """Joins solve(span) over spans of angles that fit the working memory."""
        step = max(1, BATCH_BYTES // (16 * (self.size * (self.size + 3 * columns) + 3 * terms)))
        parts = [solve(slice(start, start + step)) for start in range(0, angles, step)]
        return np.concatenate(parts) if len(parts) > 1 else parts[0]

    def solve(self, detuning: RealArray, weights: ComplexArray, load: Array) -> ComplexArray:
        """Solves for loads of shape (angles, size + 2, excitations), grazing equations last.

        `weights` are the lattice's for phi0, then for -phi0. The result has the shape
        (angles, excitations, size + 2).
        """
        size, half = self.size, self.face.size
        left, right = _both_faces(self._coupling(weights))
        matrix = np.empty((len(detuning), size + 2, size + 2), complex)
        matrix[:, :size, :half] = left[:, ::-1]
        matrix[:, :size, half:size] = right
        matrix[:, :size, size:] = self._column
        matrix[:, size:, :size] = self._row
        matrix[:, size:, size:] = -grazing_inverse(self.lattice.d, detuning)[..., None] * np.eye(2)
        return np.asarray(np.linalg.solve(matrix, load), complex).swapaxes(1, 2)

    def plane_wave(self, scan: Scan) -> ComplexArray:
        """The unknowns under U = exp(-j beta (x sin phi0 - y cos phi0)), shaped as by `solve`."""
        x, y = (part(self.face.groove_targets.positions)[:, None] for part in (np.real, np.imag))

        def batch(span: slice) -> ComplexArray:
            part = scan[span]
            incident = np.exp(-1j * BETA * (x * part.sine - y * part.cosine))
            load = np.concatenate([-incident.T, np.zeros((len(part.phi0), 2))], axis=1)
            detuning = part.detuning
            return self.solve(detuning, self.lattice.paired_weights(detuning), load[..., None])

        return self.in_batches(batch, len(scan.phi0), 1, self.lattice.terms)


class PeriodicArray:
    """A screen with a row of line currents, at each of the heights b in turn."""

    def __init__(self, face: Face, b: RealArray) -> None:
        self.screen, self.b = PeriodicScreen(face, float(b.max())), b
        self.lattice, groove = self.screen.lattice, self.screen.body
        if b.max() > self.lattice.height:
            self.lattice = replace(self.lattice, height=float(b.max()))
            groove = Body.groove(self.lattice, face)
        wires = Body.wires(self.lattice, 1j * b)
        self._to_metal = Coupling(self.lattice, groove, wires)
        self._to_wire = Coupling(self.lattice, wires, groove)
        self._own_row = self.lattice.own_row()

    def solve(self, detuning: RealArray) -> ComplexArray:
        """Shape (angles, heights, size + 3): the current, the two grazing waves, then 1 + u."""
        return self.screen.in_batches(
            lambda span: self._solve(detuning[span]), len(detuning), len(self.b), self.lattice.terms
        )

    def _solve(self, detuning: RealArray) -> ComplexArray:
        screen, angles = self.screen, len(detuning)
        weights = self.lattice.paired_weights(detuning)
        shared = self.lattice is screen.lattice
        load = np.full((angles, screen.size + 2, len(self.b)), -1, complex)
        load[:, : screen.size] = -self._to_metal(weights[:angles])
        unknowns = screen.solve(
            detuning, weights if shared else screen.lattice.paired_weights(detuning), load
        )
        at_wire: Array = np.concatenate(
            [*_both_faces(self._to_wire(weights)), np.ones((angles, len(self.b), 2))], axis=-1
        )
        z = (at_wire * unknowns).sum(axis=-1)
        z += 1 + (weights[:angles] @ self._own_row)[:, None]
        return np.concatenate([unknowns, z[..., None]], axis=-1)
