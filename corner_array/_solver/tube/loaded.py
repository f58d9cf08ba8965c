"""Equal dipoles among other metal, solved for 1 V at each port in turn with the others shorted.

With R a lone dipole's admittance, and B the impedance between the dipoles' Legendre terms through
everything else, (1 + R B) mu = R V. Arrays lead with the members of a band.
"""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array, ComplexArray
from .lone import Response


@dataclass(frozen=True)
class Loaded:
    tubes: list[Response]
    orders: Array
    admittance: ComplexArray
    """(members, ports, driven port)"""
    moments: ComplexArray
    """(members, ports orders, driven port): mu, as `Response` defines it."""
    echoes: ComplexArray
    """The same for the voltages that everything else puts on each term."""

    @classmethod
    def of(cls, tubes: list[Response], orders: Array, coupling: ComplexArray) -> "Loaded":
        """`coupling` is B, of shape (members, ports orders, ports orders)."""
        members, size = len(tubes), coupling.shape[-1]
        ports, kept = size // len(orders), np.append(0, 1 + orders)
        coupling = coupling.reshape(members, ports, len(orders), size)
        lone = np.array([tube.admittance for tube in tubes])[:, None, kept[:, None], kept]
        matrix = (lone[..., 1:, 1:] @ coupling).reshape(members, size, size)
        matrix.reshape(members, -1)[:, :: size + 1] += 1
        source = (lone[..., 1:, :1] * np.eye(ports)[:, None]).reshape(members, size, ports)
        moments = np.asarray(np.linalg.solve(matrix, source), complex)
        echoes = -coupling @ moments[:, None]
        admittance = lone[..., 0, :1] * np.eye(ports) + (lone[..., :1, 1:] @ echoes)[:, :, 0]
        return cls(tubes, orders, admittance, moments, echoes.reshape(moments.shape))

    def currents(self, voltages: ComplexArray) -> ComplexArray:
        """I along each dipole for volts of shape (members, cases, ports), along a last axis."""
        echoes = (voltages @ self.echoes.swapaxes(1, 2)).reshape(*voltages.shape, -1)
        applied = np.concatenate([voltages[..., None], echoes], axis=-1)
        shapes = np.array([tube.current[np.append(0, 1 + self.orders)] for tube in self.tubes])
        return np.asarray(applied @ shapes[:, None])
