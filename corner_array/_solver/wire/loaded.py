"""Equal elements among other metal, solved for 1 V at each port in turn with the others shorted.

With R an isolated element's admittance, the terms' amplitudes are mu = R (V, v), for voltages V at
the ports and v on the terms. Everything else gives v = -B mu. Arrays lead with a batch.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._numerics.arrays import Array, ComplexArray, spans
from ..._numerics.symmetric import solve_symmetric, symmetric_root
from .isolated import Response

IN_PLACE = 2000
"""From this size on, a matrix is factorised without the copy that NumPy would make."""

MANY_ELEMENTS = 16
"""With fewer, the root of R would cost more than the symmetric system saves."""


def balanced(
    isolated: ComplexArray, coupling: ComplexArray, ports: int = 1, symmetric: bool = False
) -> ComplexArray:
    """mu and v, of shape (2, batch, all terms, driven port), for B as a square matrix.

    `isolated` is R, of shape (batch, ports + terms, ports + terms), with an element's ports first.
    If B is `symmetric`, its memory may be used for the solve.
    """
    batch, size, terms = len(isolated), coupling.shape[-1], isolated.shape[1] - ports
    from_ports, from_terms = isolated[:, ports:, :ports], isolated[:, ports:, ports:]
    right = -(coupling.reshape(batch, -1, terms) @ from_ports).reshape(batch, size, -1)
    worthwhile = symmetric and size >= max(IN_PLACE, MANY_ELEMENTS * terms)
    reactions = (_by_symmetry if worthwhile else _by_lu)(from_terms, coupling, right)
    moments = from_terms[:, None] @ reactions.reshape(batch, size // terms, terms, -1)
    each = np.arange(size // terms)
    moments.reshape(*moments.shape[:3], -1, ports)[:, each, :, each] += from_ports
    return np.array([moments.reshape(reactions.shape), reactions])


def _by_symmetry(own: ComplexArray, coupling: ComplexArray, right: ComplexArray) -> ComplexArray:
    """With R = L L^T, the system for L^T v is symmetric. So it takes half the work, in place."""
    root, (batch, terms, _) = symmetric_root(own), own.shape
    across, by_element = root.swapaxes(1, 2), (batch, -1, terms, right.shape[-1])
    for rows in spans(coupling.shape[1], terms):
        some = coupling[:, rows].reshape(batch, -1, terms) @ root
        coupling[:, rows] = across @ some.reshape(batch, terms, -1)
    np.einsum("bii->bi", coupling)[...] += 1
    scaled = (across[:, None] @ right.reshape(by_element)).reshape(right.shape)
    solved = solve_symmetric(coupling, scaled).reshape(by_element)
    return np.asarray(np.linalg.inv(across)[:, None] @ solved).reshape(right.shape)


def _by_lu(own: ComplexArray, coupling: ComplexArray, right: ComplexArray) -> ComplexArray:
    by_element = coupling.reshape(len(own), -1, own.shape[1])
    matrix: ComplexArray = (by_element @ own).reshape(coupling.shape)
    np.einsum("bii->bi", matrix)[...] += 1
    if matrix.shape[-1] < IN_PLACE:
        return np.asarray(np.linalg.solve(matrix, right), complex)
    from scipy.linalg import lu_factor, lu_solve  # slow to import

    factors = (lu_factor(one.T, overwrite_a=True, check_finite=False) for one in matrix)
    both = zip(factors, right, strict=True)
    return np.array([lu_solve(lu, some, trans=1, check_finite=False) for lu, some in both])


def port_admittance(isolated: ComplexArray, reactions: ComplexArray, ports: int) -> ComplexArray:
    """Between all the elements' ports, given the v of `balanced`: (batch, ports, driven port)."""
    batch, total = len(isolated), reactions.shape[2]
    each = np.arange(total // ports)
    found = isolated[:, None, :ports, ports:] @ reactions.reshape(batch, len(each), -1, total)
    found.reshape(batch, len(each), ports, -1, ports)[:, each, :, each] += isolated[
        :, :ports, :ports
    ]
    return np.asarray(found.reshape(batch, total, total))


@dataclass(frozen=True)
class Loaded:
    """Plain dipoles."""

    dipoles: list[Response]
    orders: Array
    admittance: ComplexArray
    """(batch, ports, driven port)"""
    moments: ComplexArray
    reactions: ComplexArray
    """mu and v, both (batch, ports orders, driven port)."""

    @classmethod
    def of(
        cls,
        dipoles: list[Response],
        orders: Array,
        coupling: ComplexArray,
        solve: Callable[[ComplexArray, ComplexArray], ComplexArray] = balanced,
    ) -> "Loaded":
        """`coupling` is B, in whatever form `solve` takes it."""
        kept = np.append(0, 1 + orders)
        isolated = np.array([one.admittance[np.ix_(kept, kept)] for one in dipoles])
        moments, reactions = solve(isolated, coupling)
        return cls(dipoles, orders, port_admittance(isolated, reactions, 1), moments, reactions)

    def currents(self, voltages: ComplexArray) -> ComplexArray:
        """I along each dipole for volts of shape (batch, cases, ports), along a last axis."""
        reactions = (voltages @ self.reactions.swapaxes(1, 2)).reshape(*voltages.shape, -1)
        applied = np.concatenate([voltages[..., None], reactions], axis=-1)
        shapes = np.array([one.current[np.append(0, 1 + self.orders)] for one in self.dipoles])
        return np.asarray(applied @ shapes[:, None])
