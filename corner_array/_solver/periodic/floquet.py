"""Scan angles and their Floquet orders, in a form that keeps its digits at Wood anomalies."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..._numerics.arrays import Array, ComplexArray, RealArray

SIDES = np.array([1.0, -1.0])
"""sigma, for the wires to the right and to the left. Side sigma's grazing order has s = -sigma."""

ROUNDING = 4e-16
"""An order that misses grazing by less than this, relative to the terms that cancel, grazes."""


def wrap(cycles: Array) -> RealArray:
    """To [-1/2, 1/2]."""
    return np.asarray(cycles - np.round(cycles))


def direction_cosines(shortfall: RealArray) -> ComplexArray:
    """gamma = sqrt(1 - s^2) from 1 - |s|, on the branch where evanescent orders decay."""
    return np.asarray(np.sqrt(shortfall * (2 - shortfall) + 0j).conj())


@dataclass(frozen=True)
class Scan:
    """The phasings of a screen, for a batch of wavenumbers."""

    d: RealArray
    """(batch,): the period in wavelengths."""
    sine: RealArray
    """(batch, angles): s_0, the sine of the scan angle. For a dipole's harmonic it may exceed 1."""
    detuning: RealArray
    """(batch, angles, 2): d (1 + sigma s_0), wrapped. It is 0 at a Wood anomaly.

    This is all that the system knows of the scan angle.
    """

    @classmethod
    def at_angles(cls, d: RealArray, phi0: RealArray) -> "Scan":
        """Past 45 degrees the detuning is taken from 1 - |sin phi0|, which keeps the digits that
        the sine itself rounds away near 90."""
        sine = special.sindg(phi0)[:, None] * SIDES
        rest = 2 * special.sindg(45 - np.abs(phi0[:, None]) / 2) ** 2
        steep = np.abs(phi0[:, None]) > 45
        whole = np.multiply.outer(d, np.where(steep, 1 + np.sign(sine), 1))
        part = np.multiply.outer(d, np.where(steep, -np.sign(sine) * rest, sine))
        return cls(d, np.broadcast_to(sine[:, 0], whole.shape[:2]), _detuning(whole, part))

    @classmethod
    def at_phases(cls, d: RealArray, cycles: RealArray) -> "Scan":
        """For a lag of `cycles` from groove to groove, of shape (batch, angles)."""
        return cls(d, cycles / d[:, None], _detuning(d[:, None, None], cycles[..., None] * SIDES))

    def __getitem__(self, batch: slice | Array) -> "Scan":
        return Scan(self.d[batch], self.sine[batch], self.detuning[batch])

    def orders(self, k: Array) -> tuple[RealArray, ComplexArray]:
        """s_k and gamma_k, each of shape (batch, angles, orders)."""
        d = self.d[:, None, None]
        sine = self.sine[..., None] + k / d
        nearer = np.where(sine < 0, self.detuning[..., :1], self.detuning[..., 1:])
        steps = np.round(d * (1 - np.abs(sine)) - nearer)
        return sine, direction_cosines((nearer + steps) / d)


def _detuning(whole: RealArray, part: RealArray) -> RealArray:
    fraction = wrap(whole)
    detuning = wrap(fraction + part)
    noise = ROUNDING * (np.abs(part) + np.where(fraction == 0, 0, whole))
    return np.where(np.abs(detuning) <= noise, 0.0, detuning)


def cosine(degrees: RealArray) -> RealArray:
    """For angles within 90 degrees of zero, with all its digits near the ends."""
    return np.asarray(np.abs(special.sindg(90 - np.abs(degrees))))
