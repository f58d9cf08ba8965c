"""One harmonic exp(-j beta w z) of an array of wire elements, with the currents on the screen.

Galerkin's method on the mixed-potential EFIE gives, between any two currents,

    Z = (eta / 4 beta pitch) int int (beta^2 J.J' - div J div' J') G,

where G is the periodic Green's function of line currents at the wavenumber beta kappa, with
kappa^2 = 1 - w^2. The screen's J_z and J_t are solved together. Apart, as TM and TE problems,
they would each grow as 1 / kappa^2 and cancel. Lengths in the plane are in periods.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._model.constants import BETA, ETA
from ..._numerics.arrays import Array, ComplexArray, RealArray, real_product, spans, turn
from ..elements.terms import Samples
from ..kernels import Kernel
from ..periodic.floquet import SIDES
from ..periodic.system import PeriodicScreen, lattice_for
from ..periodic.transverse import TransverseBasis, add_ridge_terms, joined, joined_both

SIGNS = np.array([1.0, 1.0, 1.0, -1.0])
"""Of beta J_x, beta J_y, beta J_z and div J in a reaction."""

BLOCK = 1 << 16
"""Entries of the matrices that are filled at a time, within a core's cache."""

KERNEL_BLOCK = 1 << 20


@dataclass(frozen=True)
class RingSources:
    """The element's terms as point sources, on rings round its wires."""

    positions: ComplexArray
    """x + j y, in periods from the groove's middle."""
    z: RealArray
    """In wavelengths."""
    strengths: RealArray
    """(4, terms, points), as for SIGNS."""
    beside: int
    """So many columns on each side, and the element's own, are left out of the free-space field."""

    @classmethod
    def of(cls, samples: Samples, ring: int, b: float, d: float, beside: int) -> "RingSources":
        """With `ring` points round each of the samples."""
        ways = samples.directions
        aside = np.cross(ways, np.eye(3)[np.abs(ways).argmin(axis=1)])
        aside /= np.linalg.norm(aside, axis=1, keepdims=True)
        turns = turn(2 * np.pi * np.arange(ring) / ring)[:, None, None] * (ring > 1)
        offsets = samples.radii[:, None] * (turns.real * aside + turns.imag * np.cross(ways, aside))
        x, y, z = (samples.points + offsets).reshape(-1, 3).T
        strengths = np.array([*(BETA * ways.T[:, None] * samples.currents), samples.charges])
        plane = np.asarray((x + 1j * (y + b)) / d, complex)
        return cls(plane, z, np.tile(strengths / ring, ring), beside)

    def harmonic(self, w: float, k: float, beta: float) -> ComplexArray:
        """The strengths of one harmonic, whose grazing waves have the wavenumber k in the plane.

        The rings conserve charge only to within the quadrature, and at a bend to (beta radius)^2.
        At a Wood anomaly the least mismatch would have an unbounded field. So the charges are made
        exactly what the currents imply, as seen by the grazing waves and by y times those.
        """
        strengths = self.strengths * turn(BETA * w * self.z)
        x, y = self.positions.real, self.positions.imag - self.positions.imag.mean()
        even, odd, zero = np.cos(k * x), x * np.sinc(k * x / np.pi), 0 * x
        tests = np.array([even, odd, y * even, y * odd])
        along = np.array([-k * k * odd, even, -k * k * y * odd, y * even])
        up = np.array([zero, zero, even, odd])
        mismatch = (strengths[3] + 1j * w * strengths[2]) @ tests.T
        mismatch += (strengths[0] @ along.T + strengths[1] @ up.T) / beta
        strengths[3] -= mismatch @ np.linalg.pinv(tests.T, 1e-8)
        return np.asarray(strengths)

    @property
    def overhang(self) -> int:
        """As `Lattice.overhang`. It also keeps the columns beside among the near images."""
        needed = math.ceil(2 * np.abs(self.positions.real).max() - 1)
        return max(needed, math.ceil(self.beside / 2) if self.beside > 1 else 0)


class Harmonic:
    """The unknowns are the element's terms, J_z, J_t, and each grazing wave's polarisations."""

    def __init__(
        self,
        basis: TransverseBasis,
        kernel: Kernel,
        sources: RingSources,
        w: float,
        d: float,
        pitch: float,
    ) -> None:
        """`kernel` has one wavenumber, beta |kappa| d. `d` and `pitch` are in wavelengths."""
        self.basis, self.kernel, self.w, self.beta = basis, kernel, w, BETA * d
        self.positions = sources.positions
        self.strengths = sources.harmonic(w, kernel.oscillation, self.beta)
        self.terms = self.strengths.shape[1]
        self._ohms = kernel.scale * ETA / (4 * BETA * pitch)
        cell, y = replace(basis.cell, band=kernel), self.positions.imag
        lattice = lattice_for(kernel, cell.groove, float(y.max()), cell.decay)
        self.lattice = lattice = replace(lattice, overhang=sources.overhang)
        self.screen = PeriodicScreen(cell, lattice)

        self._terms = self._lattice_terms(cell.groove_targets.positions[basis.live], sources.beside)

    def _lattice_terms(self, targets: ComplexArray, beside: int) -> ComplexArray:
        """The matrix's element block, its columns below that, and its rows beside it, transposed.

        They are linear in the lattice's weights: (images and nodes, 3 blocks' rows, terms).
        """
        kernel, lattice, terms = self.kernel, self.lattice, self.terms
        shifts, flat = lattice.shifts, self.strengths.reshape(4 * terms, -1)
        element = np.zeros((len(shifts), terms, terms), complex)
        sent, returned = np.empty((2, len(shifts), len(targets), 4 * terms), complex)
        for image, shift in enumerate(shifts):
            values = kernel(np.abs(targets[:, None] - self.positions - shift))[0]
            sent[image], returned[shifts == -shift] = values @ flat.T, values.conj() @ flat.T
            if abs(shift) > beside:
                element[image] = self._between(shift)
        # By reciprocity, the screen's field on the element is found as the element's on the screen.
        sent, returned = (self._tested(*np.split(part, 4, axis=-1)) for part in (sent, returned))
        near = np.concatenate([element, sent, returned.conj()], axis=1)
        if not lattice.rank:
            return near

        def tested(waves: ComplexArray) -> ComplexArray:
            return self._tested(*np.multiply.outer(np.eye(4), waves.T)).transpose(2, 0, 1)

        def by_node(left: ComplexArray, right: ComplexArray) -> ComplexArray:
            """Sums over a node's two waves, and the four potentials: each is (rank, 4, any)."""
            left, right = (part.reshape(lattice.rank // 2, 8, -1) for part in (left, right))
            return left.swapaxes(1, 2) @ right

        onward, back = (lattice.waves(kernel, sign * self.positions)[0] for sign in (1, -1))
        source, test = (
            part.reshape(-1, 4, terms) for part in (back @ flat.T, onward @ flat.conj().T)
        )
        far = (
            by_node(test * SIGNS[:, None], source),
            by_node(tested(lattice.waves(kernel, targets)[0]), source),
            by_node(tested(lattice.waves(kernel, -targets)[0].conj()).conj(), test),
        )
        return np.concatenate([near, np.concatenate(far, axis=1)])

    def _between(self, shift: float) -> ComplexArray:
        """The reaction with one other column."""
        total, count = np.zeros((self.terms, self.terms), complex), len(self.positions)
        for rows in spans(count, KERNEL_BLOCK // count):
            values = self.kernel(np.abs(self.positions[rows, None] - self.positions - shift))[0]
            for sign, part in zip(SIGNS, self.strengths, strict=True):
                if part.any():
                    total += sign * part[:, rows].conj() @ (values @ part.T)
        return total

    def _tested(self, x: Array, y: Array, z: Array, scalar: Array) -> ComplexArray:
        """Four potentials (..., matching points, any), tested with J_z and `split` J_t."""
        basis, (currents, charges) = self.basis, self.basis.weighted
        tangents = basis.tangents[basis.live, None] * self.beta
        axial = real_product(basis.tests, self.beta * (z - 1j * self.w * scalar))
        across = real_product(currents, tangents.real * x + tangents.imag * y)
        across -= real_product(charges, scalar)
        return np.concatenate([axial, across], axis=-2)

    @cached_property
    def _grazing(self) -> ComplexArray:
        """Each current's part in the grazing waves, as (3, sides, functions): the charge that it
        implies, then its two polarisations. The ridge function is still in two parts."""
        basis, kappa = self.basis, self.kernel.highest / self.beta
        waves = self.beta * self.screen.grazing_moments[0]
        axial, tangents = waves[:, basis.live], basis.tangents
        screen = np.zeros((3, 2, 2 * basis.size + 1), complex)
        screen[2, :, : basis.size] = axial
        screen[:2, :, basis.size :] = (
            np.array([waves * tangents.real, waves * tangents.imag]) @ basis.currents
        )
        element = self.strengths[:3] @ self.lattice.grazing_waves(self.kernel, -self.positions)[0]
        x, y, z = np.concatenate([element.swapaxes(1, 2), screen], axis=-1)
        across = kappa * SIDES[:, None]
        return np.array([1j * (across * x - self.w * z), y, self.w * x + across * z])

    def _matrix(self, detuning: RealArray) -> ComplexArray:
        basis, terms, beta = self.basis, self.terms, self.beta
        weights = self.lattice.weights(self.kernel, detuning[None])
        near, tails = (part[0] for part in weights)
        behind, middle, end = near[:, 0], terms + basis.size, terms + 2 * basis.size
        size = end + 2 * len(self.lattice.sides)
        matrix = np.zeros((len(detuning), size, size), complex)
        element, axial, across = slice(terms), slice(terms, middle), slice(middle, end)

        blocks = np.tensordot(np.hstack([near, tails[:, ::2]]), self._terms, 1)
        own, sent, returned = np.split(blocks, [terms, end + 1], axis=1)
        matrix[:, element, element] = own
        matrix[:, terms:end, element] = joined(sent, behind.conj()[:, None], -2)
        matrix[:, element, terms:end] = joined(returned.swapaxes(1, 2), behind[:, None])

        potentials = self.screen.potentials(np.arange(1), *weights)[0, :, basis.live, basis.live]
        tested, charges = real_product(basis.tests, potentials), basis.charges[basis.live].T
        square = self.kernel.highest**2 * (1 if self.kernel.oscillation else -1)
        matrix[:, axial, axial] = square * tested
        matrix[:, across, across] = joined_both(basis.matrix(potentials, beta), behind)
        tested *= 1j * beta * self.w
        matrix[:, across, axial] = joined(real_product(charges, tested), behind.conj()[:, None], -2)
        sent = joined(real_product(charges, tested.swapaxes(1, 2)), behind[:, None], -2)
        matrix[:, axial, across] = -sent.swapaxes(1, 2)

        if size > end:
            inverse = self.lattice.grazing_inverse(self.kernel, detuning[None])[0]
            parts = joined(self._grazing[None].repeat(len(behind), axis=0), behind[:, None, None])
            inner, border = matrix[:, :end, :end], parts[:, 1:].reshape(-1, 4, end)
            add_ridge_terms(inner, parts[:, 0], self.kernel.highest, detuning, inverse)
            matrix[:, end:, :end] = border
            matrix[:, :end, end:] = border.conj().swapaxes(1, 2)
            matrix[:, end:, end:] = -np.tile(inverse, 2)[..., None] * np.eye(4)
        return matrix

    def solve(self, detuning: RealArray) -> list[Array]:
        """For detunings of shape (angles, 2): the impedance between the element's terms, and the
        screen's J_z and `split` J_t for each term. Both are (angles, rows, terms)."""
        terms, count = self.terms, 2 * self.basis.size
        impedance = np.empty((len(detuning), terms, terms), complex)
        currents = np.empty((len(detuning), count + 1, terms), complex)
        for part in spans(len(detuning), BLOCK // (terms + count) ** 2):
            matrix = self._matrix(detuning[part])
            solved = np.linalg.solve(matrix[:, terms:, terms:], -matrix[:, terms:, :terms])
            impedance[part] = matrix[:, :terms, :terms] + matrix[:, :terms, terms:] @ solved
            currents[part, :count] = solved[:, :count]
        behind = self.lattice.near_weights(self.kernel, detuning[None])[0, :, :1]
        currents[:, -1] = behind * currents[:, -2]
        return [self._ohms * impedance, currents]

    def far_field(
        self, sine: RealArray, cosine: RealArray, element: ComplexArray, screen: ComplexArray
    ) -> ComplexArray:
        """int J exp(j k . r) over a cell, in ampere wavelengths: (angles, directions, 3, ports).

        The directions in the plane are (angles, directions). The amplitudes of the element's terms
        and the screen's currents are (angles, functions, ports).
        """
        basis, k = self.basis, self.kernel.highest
        phases = turn(
            k * (sine[..., None] * self.positions.real + cosine[..., None] * self.positions.imag)
        )
        moments = (
            phases.reshape(-1, len(self.positions))
            @ self.strengths[:3].reshape(-1, len(self.positions)).T
        )
        total = moments.reshape(*sine.shape, 3, self.terms) @ element[:, None]
        waves = self.beta * self.screen.cell.groove_waves(k * sine, k * cosine)
        across, tangents = real_product(basis.currents, screen[:, basis.size :]), basis.tangents
        total[:, :, 0] += (waves * tangents.real) @ across
        total[:, :, 1] += (waves * tangents.imag) @ across
        total[:, :, 2] += waves[..., basis.live] @ screen[:, : basis.size]
        return np.asarray(total / BETA)
