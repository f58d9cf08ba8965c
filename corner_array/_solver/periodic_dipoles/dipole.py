"""One dipole of a periodic array: its currents, given the screen's response to its harmonics.

With phi_k = j^k psi_k(beta w L / 2), the impedance between Legendre terms from everything else is

    B_kl = column_kl + sum over w of conj(phi_k) load(w) phi_l,
    load = (pi eta / 2) (L^2 / pitch) kappa^2 J0^2 u.

The column does not depend on the screen or on phi0, so it is eliminated first.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._model.constants import BETA, OHMS
from ..._numerics.arrays import ComplexArray, RealArray, solve_small, tiles
from ..wire.column import Column
from ..wire.isolated import Dipole, Response, quarter_turns, response, round_wire, transforms
from ..wire.precision import Precision

BLOCK = 1 << 15
"""Entries of the small systems that are held at a time, within a core's cache."""

FEW = 9
"""Up to this many harmonics, `solve_small` is the faster."""


def _eliminated(back: ComplexArray, load: ComplexArray, source: ComplexArray) -> ComplexArray:
    """Solves (1 + back load) x = source. A pivot vanishes only at an exact lossless resonance."""
    count = load.shape[-1]
    augmented = np.empty((count, count + 1, *load.shape[:2]), complex)
    columns = np.ascontiguousarray(load.transpose(2, 0, 1))
    np.multiply(back.transpose(1, 2, 0)[..., None], columns, out=augmented[:, :count])
    augmented[:, count] = source.swapaxes(0, 1)
    augmented.reshape(count * (count + 1), -1)[:: count + 2] += 1
    return solve_small(augmented).transpose(1, 2, 0)


@dataclass(frozen=True)
class DipoleInColumn:
    """A dipole in its column. Arrays lead with the elevations."""

    isolated: Response
    effective: ComplexArray
    """(elevations, 1 + moments, 1 + moments): from applied voltages to the isolated dipole's."""
    phi: ComplexArray
    """(elevations, harmonics, moments)"""
    ohms: RealArray
    """(elevations, harmonics): the load for u = 1."""

    @classmethod
    def of(
        cls,
        dipole: Dipole,
        pitch: float,
        sine: RealArray,
        harmonics: tuple[RealArray, RealArray],
        moments: int,
        precision: Precision,
    ) -> "DipoleInColumn":
        """`harmonics` are w and kappa^2 for each elevation's `sine`."""
        isolated, (w, kappa2) = response(dipole, precision.digits, moments), harmonics
        column = Column.of(dipole, pitch, moments, precision.decay).infinite(sine)
        inner = np.eye(moments) + column @ isolated.admittance[1:, 1:]
        effective = np.tile(np.eye(1 + moments, dtype=complex), (len(sine), 1, 1))
        effective[:, 1:] -= np.linalg.solve(inner, column @ isolated.admittance[1:])
        phi = quarter_turns(moments) * transforms(BETA * dipole.length / 2 * w, moments)
        ohms = OHMS * dipole.length**2 / pitch * kappa2 * round_wire(kappa2, dipole.radius) ** 2
        return cls(isolated, effective, phi, ohms)

    @cached_property
    def _admittance(self) -> ComplexArray:
        return self.isolated.admittance @ self.effective

    @cached_property
    def _tests(self) -> ComplexArray:
        return self.phi.conj().swapaxes(1, 2)

    def spectrum(self, load: ComplexArray) -> ComplexArray:
        """The current's transform over L for 1 V at the port. Both have the shape (elevations,
        cases, harmonics). It is solved for among the harmonics or the moments, if those are fewer.
        """
        (count, moments), admittance = self.phi.shape[1:], self._admittance
        source, back = admittance[:, 1:, :1], admittance[:, 1:, 1:] @ self._tests
        size, values = min(count, moments), np.empty_like(load)
        if count <= moments:
            source, back = self.phi @ source, self.phi @ back
        for rows, span in tiles(load.shape, BLOCK // (size * count)):
            if count <= min(moments, FEW):
                values[rows, span] = _eliminated(back[rows], load[rows, span], source[rows])
                continue
            matrix = back[rows, None] * load[rows, span, None]
            if count > moments:
                matrix = matrix @ self.phi[rows, None]
            matrix.reshape(*matrix.shape[:2], -1)[..., :: size + 1] += 1
            solved = np.linalg.solve(matrix, source[rows, None])[..., 0]
            values[rows, span] = (
                solved if count <= moments else solved @ self.phi[rows].swapaxes(1, 2)
            )
        return values

    def port_current(self, scattered: ComplexArray) -> ComplexArray:
        """For 1 V at the port, given the load times the spectrum: (elevations, cases)."""
        return self._driven(self._admittance[:, :1].swapaxes(1, 2), scattered)[..., 0]

    def current(self, scattered: ComplexArray) -> ComplexArray:
        """The same along the dipole."""
        return self._driven(self.effective.swapaxes(1, 2) @ self.isolated.current, scattered)

    def _driven(self, currents: ComplexArray, scattered: ComplexArray) -> ComplexArray:
        return np.asarray(currents[:, :1] - scattered @ (self.phi.conj() @ currents[:, 1:]))
