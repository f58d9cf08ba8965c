"""Equal dipoles among other metal, solved for 1 V at each port in turn with the others shorted.

With R a lone dipole's admittance, and B the impedance between the dipoles' Legendre terms through
everything else, (1 + R B) mu = R V. Arrays lead with the members of a band.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._numerics.arrays import Array, ComplexArray
from .isolated import Response


def balanced(lone: ComplexArray, coupling: ComplexArray) -> ComplexArray:
    """mu and the echoes, (2, members, ports orders, driven port), for B as a square matrix.

    `lone` is (members, 1 + orders, 1 + orders), with the port first.
    """
    batch, size, orders = len(lone), coupling.shape[-1], lone.shape[1] - 1
    matrix = lone[:, None, 1:, 1:] @ coupling.reshape(batch, -1, orders, size)
    matrix.reshape(batch, -1)[:, :: size + 1] += 1
    source = lone[:, None, 1:, :1] * np.eye(size // orders)[:, None]
    moments = np.linalg.solve(matrix.reshape(-1, size, size), source.reshape(batch, size, -1))
    return np.array([moments, -(coupling.reshape(-1, size, size) @ moments)])


@dataclass(frozen=True)
class Loaded:
    tubes: list[Response]
    orders: Array
    admittance: ComplexArray
    """(members, ports, driven port)"""
    moments: ComplexArray
    """(members, ports orders, driven port): mu, as `Response` defines it."""
    reactions: ComplexArray
    """The same for the voltages that everything else puts on each term."""

    @classmethod
    def of(
        cls,
        tubes: list[Response],
        orders: Array,
        coupling: ComplexArray,
        solve: Callable[[ComplexArray, ComplexArray], ComplexArray] = balanced,
    ) -> "Loaded":
        """`coupling` is B, in whatever form `solve` takes it."""
        kept = np.append(0, 1 + orders)
        lone = np.array([tube.admittance[np.ix_(kept, kept)] for tube in tubes])
        moments, reactions = solve(lone, coupling)
        ports = reactions.shape[2]
        returned = lone[:, None, :1, 1:] @ reactions.reshape(len(tubes), ports, -1, ports)
        admittance = lone[:, :1, :1] * np.eye(ports) + returned[:, :, 0]
        return cls(tubes, orders, admittance, moments, reactions)

    def currents(self, voltages: ComplexArray) -> ComplexArray:
        """I along each dipole for volts of shape (members, cases, ports), along a last axis."""
        reactions = (voltages @ self.reactions.swapaxes(1, 2)).reshape(*voltages.shape, -1)
        applied = np.concatenate([voltages[..., None], reactions], axis=-1)
        shapes = np.array([tube.current[np.append(0, 1 + self.orders)] for tube in self.tubes])
        return np.asarray(applied @ shapes[:, None])
