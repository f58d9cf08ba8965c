"""The results of a finite array, with a generator at each port.

Arrays lead with the axes (members, elevation0, phi0). The matrices have only the first.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import special

from ..beam import BEAM_FIGURES, OVERSAMPLING, Beam, sampled
from ..numerics.arrays import Array, ComplexArray, RealArray, spans, squared, turn
from ..periodic.floquet import cosine
from ..strip_dipoles.network import Network
from ..strip_dipoles.radiation import BLOCK, Radiation
from ..tube.lone import passive
from ..tube.precision import current_share
from ..units import BETA, ETA

FAINTEST_CUT = 1e-3
"""Of the pattern's root mean square. A cut through a null is judged against this, not its peak."""

BEST_MATCH = 0.5
"""The same for a scattering matrix, whose largest entry may be as small as one likes."""

CAPPED_MARGIN = 3
"""Under the cap a step adds 15% to the terms. Their error may fall as slowly as their square."""


@dataclass(frozen=True)
class Drive:
    feed: float
    weights: ComplexArray
    """(cells, rows)"""
    elevation0: RealArray
    phi0: RealArray
    pattern_elevations: RealArray
    pattern_angles: RealArray
    wanted: tuple[str, ...]
    tolerance: float


def _peak(values: Array) -> RealArray:
    """The largest size in each scan. NaN is passed over."""
    return np.asarray(np.sqrt(np.fmax.reduce(squared(values).reshape(*values.shape[:3], -1), -1)))


@dataclass
class Ports:
    network: Network
    drive: Drive
    error: RealArray = field(init=False)

    def result(self, name: str) -> Array:
        if name in BEAM_FIGURES:
            return self._figure(getattr(self._beam, name), self._round_cut)
        return np.asarray(getattr(self, name))

    def compare(self, coarse: "Ports", floor: float) -> None:
        def moved(name: str, least: RealArray | float = 0) -> RealArray:
            fine, other = getattr(self, name), getattr(coarse, name)
            if name in ("impedance_matrix", "scattering"):
                fine, other = fine[:, None, None], other[:, None, None]
            return _peak(fine - other) / np.maximum(_peak(fine), least)

        faint = FAINTEST_CUT * np.sqrt(self._radiated)
        errors = [
            moved("impedance_matrix"),
            moved("scattering", BEST_MATCH),
            _peak(np.abs(self.impedance - coarse.impedance) / np.abs(self.impedance)),
            moved("_round_cut", faint),
            moved("_upright_cut", faint),
            moved("_radiated") / 2,
        ]
        if "wire_current" in self.drive.wanted:
            errors.append(moved("wire_current") * current_share(self.drive.tolerance))
        if "full_pattern" in self.drive.wanted:
            errors.append(moved("full_pattern", np.maximum(_peak(self._round_cut), faint)))
        margin = CAPPED_MARGIN if self.network.capped else 1
        self.error = margin * np.max(np.broadcast_arrays(*errors), axis=0) + floor

    @property
    def unknowns(self) -> Array:
        return np.full(self.error.shape, self.network.table.unknowns)

    @cached_property
    def _admittance(self) -> ComplexArray:
        values = self.network.admittance
        return passive(values) if self.network.antenna.ports == 1 else values

    @cached_property
    def impedance_matrix(self) -> ComplexArray:
        return np.asarray(np.linalg.inv(self._admittance))

    @cached_property
    def _divider(self) -> ComplexArray:
        """From the generators' EMFs to the ports' voltages."""
        loaded = np.eye(self.network.antenna.ports) + self.drive.feed * self._admittance
        return np.asarray(np.linalg.inv(loaded), complex)

    @cached_property
    def scattering(self) -> ComplexArray:
        return np.asarray(2 * self._divider - np.eye(self.network.antenna.ports))

    @cached_property
    def _emf(self) -> ComplexArray:
        antenna, drive = self.network.antenna, self.drive
        x = antenna.k * (np.arange(antenna.screen.cells) - (antenna.screen.cells - 1) / 2)
        across = np.outer(cosine(drive.elevation0), special.sindg(drive.phi0))
        lag = (across[..., None] * x[:, None, None])[..., None]
        lag = (
            lag
            + (BETA * special.sindg(drive.elevation0)[:, None] * antenna.z[:, None])[
                :, :, None, None
            ]
        )
        return np.asarray((drive.weights * turn(-lag)).reshape(*lag.shape[:3], -1))

    @staticmethod
    def _through(matrices: ComplexArray, values: ComplexArray) -> ComplexArray:
        flat = values.reshape(len(values), -1, values.shape[-1]) @ matrices.swapaxes(1, 2)
        return np.asarray(flat.reshape(*values.shape[:3], -1))

    @cached_property
    def _voltages(self) -> ComplexArray:
        return self._through(self._divider, self._emf)

    @cached_property
    def _currents(self) -> ComplexArray:
        return self._through(self._admittance, self._voltages)

    def _driven(self, top: ComplexArray, bottom: ComplexArray) -> ComplexArray:
        """A ratio, or NaN at a port whose weight is 0."""
        blank = np.full(top.shape, complex(np.nan, np.nan))
        return np.asarray(np.divide(top, bottom, out=blank, where=self._emf != 0))

    @cached_property
    def impedance(self) -> ComplexArray:
        return self._driven(self._voltages, self._currents)

    @property
    def reflection(self) -> ComplexArray:
        return self._driven(self._voltages - self.drive.feed * self._currents, self._emf)

    @cached_property
    def wire_current(self) -> ComplexArray:
        voltages = self._voltages.reshape(len(self._voltages), -1, self._voltages.shape[-1])
        return self.network.currents(voltages).reshape(*self._voltages.shape, -1)

    @property
    def _available(self) -> float:
        """The generators' power."""
        return float(squared(self.drive.weights).sum() / (4 * self.drive.feed))

    @cached_property
    def _radiation(self) -> Radiation:
        moments = self._through(self.network.moments, self._voltages)
        moments *= math.sqrt(np.pi * ETA / self._available)
        cells = self.network.antenna.screen.cells
        return Radiation(self.network, moments.reshape(*moments.shape[:3], cells, -1))

    @cached_property
    def _radiated(self) -> RealArray:
        """The share of the available power. Unlike the power fed, it keeps its digits if small."""
        return self._radiation.mean_power()

    @property
    def power_balance(self) -> RealArray:
        apparent = self._voltages * self._currents.conj()
        lost = apparent.real.sum(axis=-1) - self._radiated * self._available
        return np.asarray(np.abs(lost) / np.abs(apparent).sum(axis=-1))

    @cached_property
    def _cone(self) -> ComplexArray:
        return self._radiation.cone(self.drive.elevation0)

    @cached_property
    def _round_cut(self) -> ComplexArray:
        return sampled(self._cone)

    @cached_property
    def _upright_cut(self) -> ComplexArray:
        """At equal steps from pole to pole, where it is 0 and so closes on itself."""
        antenna = self.network.antenna
        size = np.hypot(antenna.k * antenna.screen.diameter, BETA * antenna.height).max()
        count = math.ceil(OVERSAMPLING * (size / 4 + 3))
        return self._radiation.meridian(self.drive.phi0, np.arange(count) * (180 / count) - 90)

    @property
    def pattern(self) -> ComplexArray:
        phi, flat = self.drive.pattern_angles, self._cone.reshape(-1, self._cone.shape[-1])
        parts = [
            flat @ self._radiation.waves(phi[s]) for s in spans(len(phi), BLOCK // flat.shape[1])
        ]
        return np.concatenate(parts, axis=1).reshape(*self._cone.shape[:3], -1)

    @property
    def elevation_pattern(self) -> ComplexArray:
        return self._radiation.meridian(self.drive.phi0, self.drive.pattern_elevations)

    @cached_property
    def full_pattern(self) -> ComplexArray:
        return self._radiation.sphere(self.drive.pattern_elevations, self.drive.pattern_angles)

    @cached_property
    def gain(self) -> RealArray:
        return squared((self._cone * self._radiation.waves(self.drive.phi0).T).sum(axis=-1))

    @property
    def directivity(self) -> RealArray:
        return np.where(self.error < 0.3, self.gain / self._radiated, np.nan)

    @cached_property
    def _beam(self) -> Beam:
        steered = np.broadcast_to(self.drive.phi0, self.error.shape).ravel()
        return Beam.of_series(self._cone.reshape(len(steered), -1), steered)

    def _figure(self, values: RealArray, cut: ComplexArray) -> RealArray:
        """NaN where the cut cannot be told from none."""
        peak = _peak(cut)
        noise = self.error * np.maximum(peak, FAINTEST_CUT * np.sqrt(self._radiated))
        return np.where(peak > 3 * noise, values.reshape(peak.shape), np.nan)

    @property
    def elevation_beamwidth(self) -> RealArray:
        steered = np.broadcast_to(self.drive.elevation0[:, None], self.error.shape).ravel()
        beam = Beam(self._upright_cut.reshape(len(steered), -1), -90, 180, steered)
        return self._figure(beam.beamwidth, self._upright_cut)
