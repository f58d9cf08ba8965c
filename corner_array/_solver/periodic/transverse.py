"""The basis for the current across the grooves, J_t, on the panels of a `Cell`.

J_t is a continuous polynomial on each panel, and obeys Kirchhoff's law where faces meet. Its
divergence lies in the cell's own basis, and its density along the face is projected on that basis.
So the matrix S of the TM problem (the potential of each density at the matching points) also gives
the mixed-potential EFIE of the TE problem,

    Z_mn = int int (k^2 f_m f_n t.t' - f_m' f_n') G dl dl'.

On both halves of a groove, the tangent t points away from the middle. The last function carries
the current over the right ridge. Its part in the next groove is kept at the left ridge, as one more
column of every matrix here, and `joined` adds the two with the Bloch phase. The right fence carries
the fence's whole current, and the left one none.
"""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
from scipy.linalg import block_diag

from ..._numerics.arrays import Array, ComplexArray, RealArray, real_product, turn
from ..._numerics.quadrature import gauss, legendre, projection
from ..basis.face import Face
from ..basis.mesh import Mesh
from ..basis.sampling import along_faces, sampled_current
from .cell import Cell
from .floquet import SIDES


def _shapes(x: RealArray, order: int) -> RealArray:
    """On a panel: the hats of its start and its end, then the integrals of P_1, P_2 and so on."""
    k = np.arange(1, order).reshape(-1, *[1] * x.ndim)
    values = legendre(x, order + 1)
    bubbles = (values[2:] / np.sqrt(2 * k + 3) - values[:-2] / np.sqrt(2 * k - 1)) / np.sqrt(
        2 * k + 1
    )
    return np.concatenate([[(1 - x) / 2, (1 + x) / 2], bubbles])


@cache
def _slopes(order: int) -> RealArray:
    """The shapes' derivatives as Legendre series: (order, shapes)."""
    slopes = np.eye(order, order + 1, 1)
    slopes[0, :2] = -(0.5**0.5), 0.5**0.5
    return slopes


@lru_cache(maxsize=64)
def _densities(mesh: Mesh, terms: int) -> RealArray:
    """The shapes times dl/dx on a face of unit length, as Legendre series: (panels, terms, shapes).

    dl/dx has a fractional power at the face's ends, so the rule crowds towards a panel's.
    """
    x, weights = gauss(2 * (mesh.order + terms) + 40)
    for _ in range(2):
        x, weights = np.sin(np.pi / 2 * x), weights * np.pi / 2 * np.cos(np.pi / 2 * x)
    middle, half = (span[:, None] for span in mesh.spans)
    lengths = mesh.grading.slope(np.clip(middle + half * x, 1e-30, 1)) * half * weights
    return np.asarray((legendre(x, terms) * lengths[:, None]) @ _shapes(x, mesh.order).T)


def _sampling(face: Face, along: RealArray) -> RealArray:
    """Each shape of a face at 0 <= along <= 1: (panels shapes, points)."""
    mesh = face.mesh
    panel, v = mesh.locate(along)
    middle, half = (span[panel] for span in mesh.spans)
    matrix = np.zeros((mesh.panels, mesh.order + 1, len(along)))
    matrix[panel, :, np.arange(len(along))] = _shapes((v - middle) / half, mesh.order).T
    return matrix.reshape(mesh.size + mesh.panels, len(along))


def joined(values: ComplexArray, behind: Array, axis: int = -1) -> ComplexArray:
    """Adds the two parts of the last function along this axis, in place.

    `behind` is the Bloch phase of the groove before, or its conjugate for a test function. It
    broadcasts against the other axes.
    """
    values = values.swapaxes(axis, -1)
    values[..., -2] += behind * values[..., -1]
    return values[..., :-1].swapaxes(axis, -1)


def joined_both(matrix: ComplexArray, behind: Array) -> ComplexArray:
    """`joined` for the columns and the rows of matrices, with a phase for each."""
    return joined(joined(matrix, behind[..., None]), behind[..., None].conj(), -2)


def add_ridge_terms(
    matrix: ComplexArray,
    charges: ComplexArray,
    k: RealArray | float,
    detuning: RealArray,
    inverse: ComplexArray,
) -> None:
    """Adds the bounded part of the grazing waves' reaction, in place.

    In the wave exp(-j k sigma x), a function's charge is what its current along the wave implies,
    which `charges` holds (..., sides, functions). The two cancel in the EFIE. But the wave is only
    periodic at the anomaly itself, so the last function, on the ridge, has a further charge.
    """
    extra = -turn(-k * SIDES / 2) * np.expm1(2j * np.pi * SIDES * detuning)
    inverse = np.where(inverse == 0, 1, inverse)
    matrix[..., -1, :] -= ((extra.conj() / inverse)[..., None] * charges).sum(axis=-2)
    matrix[..., -1] -= ((extra / inverse)[..., None] * charges.conj()).sum(axis=-2)
    matrix[..., -1, -1] -= (extra * extra.conj() / inverse).sum(axis=-1)


@dataclass(frozen=True)
class TransverseBasis:
    """Matrices have a row for each of the groove's densities, and `size` + 1 columns."""

    cell: Cell

    @property
    def size(self) -> int:
        return 2 * self.cell.size - self.cell.fence_size

    @property
    def live(self) -> slice:
        """The groove's densities and matching points, less those of the left fence."""
        return slice(self.cell.fence_size, None)

    @property
    def _order(self) -> int:
        return self.cell.faces[0].mesh.order

    @cached_property
    def _assembly(self) -> RealArray:
        """Each shape's part in each function: (left and right, panels, shapes, size + 1)."""
        order = self._order
        panels, floor = self.cell.size // order, (self.cell.size - self.cell.fence_size) // order
        functions = [[(0, 0, 0, -1), (1, 0, 0, 1)]]
        for side, count in enumerate((floor, panels)):
            functions += [[(side, p - 1, 1, 1), (side, p, 0, 1)] for p in range(1, count)]
            functions += [[(side, p, n, 1)] for p in range(count) for n in range(2, order + 1)]
        functions += [[(1, floor - 1, 1, 1)], [(0, floor - 1, 1, -1)]]
        assembly = np.zeros((2, panels, order + 1, len(functions)))
        for column, parts in enumerate(functions):
            for side, panel, shape, sign in parts:
                assembly[side, panel, shape, column] = sign
        return assembly

    def _over_groove(self, local: RealArray) -> RealArray:
        left, right = (local @ self._assembly).reshape(2, -1, self.size + 1)
        return np.concatenate([left[::-1], right])

    @cached_property
    def charges(self) -> RealArray:
        """df/dl"""
        return self._over_groove(_slopes(self._order))

    def densities(self, terms: int) -> RealArray:
        """f, in the basis of a cell with the same panels and so many terms on each."""
        parts = [face.length * _densities(face.mesh, terms) for face in self.cell.faces]
        return self._over_groove(np.concatenate(parts))

    @cached_property
    def currents(self) -> RealArray:
        """f, in the cell's own basis."""
        return self.densities(self._order)

    @cached_property
    def tangents(self) -> ComplexArray:
        """t_x + j t_y of each density."""
        right = np.concatenate([np.full(face.size, face.tangent) for face in self.cell.faces])
        return np.concatenate([-right.conj()[::-1], right])

    @cached_property
    def tests(self) -> RealArray:
        """From a potential at the live matching points to its integral with each live density."""
        panel = projection(self._order, self._order).T
        right = block_diag(*[panel] * (self.cell.size // self._order))
        return np.asarray(block_diag(right[::-1, ::-1], right)[self.live, self.live])

    @cached_property
    def _sources(self) -> RealArray:
        return np.array([self.currents[self.live].T, self.charges[self.live].T])

    @cached_property
    def weighted(self) -> RealArray:
        """From a potential at the live matching points to its integrals with f, and with df/dl."""
        return self._sources @ self.tests

    @cached_property
    def _alignment(self) -> RealArray:
        """t.t'"""
        tangents = self.tangents[self.live]
        return np.asarray((tangents[:, None] * tangents.conj()).real.copy())

    def matrix(self, potentials: ComplexArray, k: RealArray | float) -> ComplexArray:
        """Z before `joined_both`, from S between the live points and densities."""
        vector = real_product(self.weighted[0], potentials * self._alignment).swapaxes(-1, -2)
        scalar = real_product(self.weighted[1], potentials).swapaxes(-1, -2)
        matrix = real_product(self._sources[0], vector)
        matrix *= np.square(k)[..., None, None]
        matrix -= real_product(self._sources[1], scalar)
        return matrix.swapaxes(-1, -2)

    def split(self, unknowns: ComplexArray, behind: Array) -> ComplexArray:
        """With the last function's second part: (..., size) -> (..., size + 1)."""
        return np.concatenate([unknowns, behind[..., None] * unknowns[..., -1:]], axis=-1)

    def current(self, parts: ComplexArray, behind: Array, t: RealArray) -> ComplexArray:
        """f towards rising t, from `split` unknowns: (..., size + 1) -> (..., points)."""
        left, right = self._assembly.reshape(2, -1, self.size + 1)
        on_left, on_right = (along_faces(self.cell.faces, s, _sampling) for s in (-t, t))
        fence = (t < -1) & (self.cell.fence_size > 0)
        sampling = right.T @ on_right - left.T @ on_left - right.T @ on_left * fence
        return sampled_current(parts, sampling) * np.where(fence, behind[..., None], 1)
