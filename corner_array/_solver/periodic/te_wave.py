"""A TE plane wave on the periodic screen: H_z = exp(-j k (x sine - y cosine)). In periods.

The screen's field is the double layer int f dG/dn' dl', with n = j t, and dH_z/dn = 0 on the metal.
As for TM, each grazing wave is one more unknown, so the system stays regular at a Wood anomaly.
"""

from dataclasses import dataclass

import numpy as np

from ..._numerics.arrays import ComplexArray, RealArray, turn
from .cell import Cell
from .floquet import SIDES
from .system import PeriodicScreen
from .transverse import TransverseBasis, add_ridge_terms, joined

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


def normal_waves(basis: TransverseBasis, across: RealArray, up: RealArray) -> ComplexArray:
    """Each density's integral with d/dn of exp(j (across x + up y)): (...) -> (..., densities)."""
    tangents = basis.tangents
    slopes = up[..., None] * tangents.real - across[..., None] * tangents.imag
    return np.asarray(1j * slopes * basis.cell.groove_waves(across, up))


def solve_te_wave(
    cell: Cell, detuning: RealArray, sine: RealArray, cosine: RealArray
) -> TransverseCurrent:
    """For detunings of shape (batch, angles, 2), and the angles' sines and cosines."""
    screen, basis = PeriodicScreen(cell), TransverseBasis(cell)
    size, shape, lattice = basis.size, detuning.shape[:2], screen.lattice
    unknowns, phases = np.empty((*shape, size + 2), complex), np.empty(shape, complex)
    # Of each function in the grazing waves: (batch, 1, sides, size + 1).
    waves = 1j * np.multiply.outer(cell.band.wavenumbers, SIDES)[..., None] * screen.grazing_moments
    along, normal = (
        (waves * part)[:, None] @ basis.currents
        for part in (basis.tangents.real, basis.tangents.imag)
    )
    for rows, columns in screen.load_tiles(shape):
        kernel, batch, here = cell.band[rows], np.arange(shape[0])[rows], detuning[rows, columns]
        k, (near, tails) = kernel.wavenumbers[:, None], lattice.weights(kernel, here)
        inverse, behind = lattice.grazing_inverse(kernel, here), near[..., 0]
        incident = normal_waves(basis, -k * sine[columns], k * cosine[columns]) @ basis.currents
        load = np.zeros((*behind.shape, size + 2, 1), complex)
        load[..., :size, 0] = -joined(incident, behind.conj())
        charges, border = (
            joined(part[rows].repeat(behind.shape[1], axis=1), behind[..., None])
            for part in (along, normal)
        )
        phases[rows, columns], solved = behind, unknowns[rows, columns]
        for tile in screen.matrix_tiles(behind.shape):
            potentials = screen.potentials(batch[tile[0]], near[tile], tails[tile])
            matrix = np.empty((*potentials.shape[:2], size + 2, size + 2), complex)
            inner = matrix[..., :size, :size]
            inner[:] = basis.matrix(
                potentials[..., basis.live, basis.live], k[tile[0]], behind[tile]
            )
            add_ridge_terms(inner, -1, charges[tile], k[tile[0], None], here[tile], inverse[tile])
            matrix[..., size:, :size] = border[tile]
            matrix[..., :size, size:] = border[tile].conj().swapaxes(2, 3)
            matrix[..., size:, size:] = -inverse[tile][..., None] * np.eye(2)
            regular, block = here[tile].all(axis=-1), solved[tile]
            block[regular] = np.linalg.solve(matrix[regular], load[tile][regular])[..., 0]
            for at in zip(*np.nonzero(~regular), strict=True):
                rules = _uniqueness(
                    basis,
                    k[tile[0]][at[0]].item(),
                    here[tile][at],
                    behind[tile][at],
                    border[tile][at],
                )
                right = np.append(load[tile][at], np.zeros(len(rules)))
                block[at] = np.linalg.lstsq(np.vstack([matrix[at], rules]), right)[0]
    parts = basis.split(unknowns[..., :size], phases)
    return TransverseCurrent(basis, parts, phases, unknowns[..., size:])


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
