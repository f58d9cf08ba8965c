"""A TE plane wave on the periodic screen: H_z = exp(-j k (x sine - y cosine)). In periods.

The screen's field is the double layer int f dG/dn' dl', with n = j t, and dH_z/dn = 0 on the metal.
As for TM, each grazing wave is one more unknown, so the system stays regular at a Wood anomaly.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ..._numerics import progress
from ..._numerics.arrays import Array, ComplexArray, RealArray, spans, turn
from .cell import Cell
from .floquet import SIDES
from .system import FILL_SHARE, PeriodicScreen
from .transverse import TransverseBasis, add_ridge_terms, joined, joined_both

Tile = tuple[slice, slice]

DENSE_SCAN = 50
"""Angles. About 30 span the weights of any scan."""

LARGEST_SHARED = 500
"""Unknowns, for which those 30 matrices take 120 MB."""

SUMMED_BYTES = 1 << 23
"""Of the matrices that are summed from them at a time."""

UNSCATTERED = 1e-10
"""Of k: a grazing wave whose normal derivative on the metal is below this passes unscattered."""


@dataclass(frozen=True)
class TransverseCurrent:
    """Arrays lead with the axes (batch, angles)."""

    basis: TransverseBasis
    parts: ComplexArray
    """The unknowns, as `TransverseBasis.split` gives them."""
    behind: ComplexArray
    """The Bloch phase of the groove before."""
    grazing: ComplexArray
    """The amplitude of each side's grazing wave."""
    sensitivity: RealArray
    """To rounding. It is large beside an anomaly whose grazing wave is hardly scattered."""


def normal_waves(basis: TransverseBasis, across: RealArray, up: RealArray) -> ComplexArray:
    """Each density's integral with d/dn of exp(j (across x + up y)): (...) -> (..., densities)."""
    tangents = basis.tangents
    slopes = up[..., None] * tangents.real - across[..., None] * tangents.imag
    return np.asarray(1j * slopes * basis.cell.groove_waves(across, up))


def solve_te_wave(
    cell: Cell, detuning: RealArray, sine: RealArray, cosine: RealArray
) -> TransverseCurrent:
    """For detunings of shape (batch, angles, 2), and the angles' sines and cosines."""
    system, shape = _TeSystem(cell), detuning.shape[:2]
    screen, basis, batch = system.screen, system.basis, np.arange(len(detuning))
    behind = screen.lattice.near_weights(cell.band, detuning)[..., 0]
    unknowns = np.zeros((*shape, basis.size + 2), complex)
    sensitivity = np.empty(shape)
    for (rows, columns), step in progress.equally(screen.load_tiles(shape)):
        k, here = cell.band.wavenumbers[rows, None], detuning[rows, columns]
        incident = normal_waves(basis, -k * sine[columns], k * cosine[columns]) @ basis.currents
        load, phases = unknowns[rows, columns], behind[rows, columns]
        load[..., :-2] = -joined(incident, phases.conj())
        sensitivity[rows, columns] = system.sensitivity(batch[rows], here, phases)
        with progress.portion(FILL_SHARE, 1), step:
            done = 0
            for tile, matrix in system.matrices(batch[rows], here):
                load[tile] = system.solve(
                    batch[rows][tile[0]], here[tile], phases[tile], matrix, load[tile]
                )
                progress.report((done := done + phases[tile].size) / phases.size)
    parts = basis.split(unknowns[..., :-2], behind)
    return TransverseCurrent(basis, parts, behind, unknowns[..., -2:], sensitivity)


class _TeSystem:
    """`batch` holds indices of the cell's wavenumbers. Other arrays lead with (batch, angles)."""

    def __init__(self, cell: Cell) -> None:
        self.screen = PeriodicScreen(cell)
        self.basis = TransverseBasis(cell)
        self.kernel = cell.band
        slopes = 1j * np.multiply.outer(cell.band.wavenumbers, SIDES)[..., None]
        waves, tangents = slopes * self.screen.grazing_moments, self.basis.tangents
        self._grazing = (
            np.array([waves * tangents.real, waves * tangents.imag]) @ self.basis.currents
        )
        """Each function's charge in the grazing waves, and its double layer."""

    def _waves(self, batch: Array, behind: ComplexArray) -> ComplexArray:
        """`_grazing` at each angle: (2, batch, angles, sides, size)."""
        return joined(
            self._grazing[:, batch, None].repeat(behind.shape[1], axis=2), behind[..., None]
        )

    def sensitivity(self, batch: Array, detuning: RealArray, behind: ComplexArray) -> RealArray:
        """A grazing wave is held in check by its order's cosine, and by the screen's scattering."""
        k = self.kernel.wavenumbers[batch, None, None]
        border = self._waves(batch, behind)[1]
        cosines = np.where(detuning == 0, 1, np.sqrt(4 * np.pi * np.abs(detuning) / k))
        checks = border @ border.conj().swapaxes(2, 3) + cosines[..., None] * np.eye(2)
        return np.asarray(1 / np.linalg.eigvalsh(checks)[..., 0])

    def _filled(self, batch: Array, near: ComplexArray, tails: ComplexArray) -> ComplexArray:
        live = self.basis.live
        potentials = self.screen.potentials(batch, near, tails)[..., live, live]
        return self.basis.matrix(potentials, self.kernel.wavenumbers[batch, None])

    def matrices(self, batch: Array, detuning: RealArray) -> Iterator[tuple[Tile, ComplexArray]]:
        """`TransverseBasis.matrix`, block by block.

        It is linear in the lattice's weights. So in a dense scan it is a sum of those at a few
        angles, whose weights span all the others'. The solution is not interpolated.
        """
        near, tails = self.screen.lattice.weights(self.kernel[batch], detuning)
        count = detuning.shape[1]
        if count < DENSE_SCAN or self.basis.size > LARGEST_SHARED:
            for tile in self.screen.matrix_tiles(detuning.shape):
                yield tile, self._filled(batch[tile[0]], near[tile], tails[tile])
            return
        for row in spans(len(batch), 1):
            weights = np.concatenate([near[row], tails[row, :, ::2]], axis=-1)[0]
            few, shares = _spanning_rows(weights, math.exp(-self.screen.cell.decay))
            known = np.empty((len(few), self.basis.size + 1, self.basis.size + 1), complex)
            for _, some in self.screen.matrix_tiles((1, len(few))):
                known[some] = self._filled(batch[row], near[row, few[some]], tails[row, few[some]])
            for angles in spans(count, min(DENSE_SCAN, SUMMED_BYTES // known[0].nbytes)):
                yield (row, angles), np.tensordot(shares[angles], known, 1)[None]

    def solve(
        self,
        batch: Array,
        detuning: RealArray,
        behind: ComplexArray,
        regular: ComplexArray,
        load: ComplexArray,
    ) -> ComplexArray:
        """Given the `regular` part of the matrix. The last two unknowns are the grazing waves."""
        k, size = self.kernel.wavenumbers[batch], self.basis.size
        inverse = self.screen.lattice.grazing_inverse(self.kernel[batch], detuning)
        charges, border = self._waves(batch, behind)
        matrix = np.empty((*load.shape, size + 2), complex)
        matrix[..., :size, :size] = joined_both(regular, behind)
        add_ridge_terms(matrix[..., :size, :size], charges, k[:, None, None], detuning, inverse)
        matrix[..., size:, :size] = border
        matrix[..., :size, size:] = border.conj().swapaxes(2, 3)
        matrix[..., size:, size:] = -inverse[..., None] * np.eye(2)
        load = load.copy()
        # At an anomaly itself, the solution by least squares takes the place of the system.
        for at in zip(*np.nonzero(~detuning.all(axis=-1)), strict=True):
            rules = _uniqueness(self.basis, k[at[0]], detuning[at], behind[at], border[at])
            right = np.append(load[at], np.zeros(len(rules)))
            load[at] = np.linalg.lstsq(np.vstack([matrix[at], rules]), right)[0]
            matrix[at] = np.eye(size + 2)
        return np.asarray(np.linalg.solve(matrix, load[..., None])[..., 0], complex)


def _spanning_rows(table: ComplexArray, accuracy: float) -> tuple[Array, ComplexArray]:
    """A few rows, and their shares in every row, to this accuracy in each column."""
    scaled = table / np.maximum(np.abs(table).max(axis=0), 1e-300)
    triangle, order = linalg.qr(scaled.T, mode="r", pivoting=True)
    rank = np.count_nonzero(np.abs(np.diag(triangle)) > accuracy)
    shares = linalg.solve_triangular(triangle[:rank, :rank], triangle[:rank])
    return order[:rank], shares.T[np.argsort(order)]


def _uniqueness(
    basis: TransverseBasis,
    k: float,
    detuning: RealArray,
    behind: ComplexArray,
    border: ComplexArray,
) -> ComplexArray:
    """Further equations, with 0 on the right, that make the solution unique at a Wood anomaly.

    A grazing TE wave can meet the boundary condition by itself, as on a flat screen. So the field
    below the screen is told to have none. Above, such a wave has no amplitude in the limit from
    the frequencies nearby.
    """
    cell, tangents, grazes = basis.cell, basis.tangents, np.flatnonzero(detuning == 0)
    nodes, sigma = cell.groove_nodes, SIDES[grazes, None]
    wave = turn(-k * sigma * nodes.real)
    slope = tangents.real * cell.groove_integrate(wave)
    slope += 1j * k * sigma * tangents.imag * cell.groove_integrate(wave * nodes.imag)
    # An order's amplitude above the screen is the grazing unknown plus this, and below, less this.
    odd = joined(2j * slope @ basis.currents, behind)
    above, below = (np.hstack([sign * odd, np.eye(2)[grazes]]) for sign in (1, -1))
    mixtures, sizes, _ = np.linalg.svd(border[grazes], full_matrices=False)
    return np.vstack([below, mixtures[:, sizes < UNSCATTERED * k].conj().T @ above])
