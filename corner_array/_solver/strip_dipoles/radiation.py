"""The far field of driven dipoles over a strip.

    F(e, phi) = cos e J0(beta rho cos e) sum of I^(sin e) exp(j beta z_r sin e) P_c(phi)

over the ports, where P_c is groove c's pattern at kappa = cos e. Angles are in degrees.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..numerics.arrays import ComplexArray, RealArray, spans, squared, turn
from ..periodic.floquet import cosine
from ..tube.lone import quarter_turns, round_tube, transforms
from ..units import BETA
from .network import Network

BLOCK = 1 << 19
"""Values held at a time."""


@dataclass(frozen=True)
class Radiation:
    network: Network
    moments: ComplexArray
    """(members, elevations, angles, cells, rows orders): mu for each scan, at any scale."""

    def waves(self, phi: RealArray) -> ComplexArray:
        """exp(j n phi), of shape (terms, angles)."""
        half = self.network.table.real.terms // 2
        return turn(np.outer(np.arange(-half, half + 1), np.radians(phi)))

    def _factors(self, sine: RealArray, lean: RealArray) -> ComplexArray:
        """From mu to a groove's line current: (members, elevations, rows orders)."""
        antenna, orders = self.network.antenna, self.network.orders
        count = int(orders[-1]) + 1
        shapes = transforms(BETA * antenna.length / 2 * sine, count)[..., orders]
        shapes *= (antenna.length * lean * round_tube(lean**2, antenna.radius))[..., None]
        rows = turn(BETA * sine[..., None] * antenna.z[:, None])
        factors = rows[..., None] * (shapes * quarter_turns(count)[orders])[:, :, None]
        return np.asarray(factors.reshape(*factors.shape[:2], -1))

    def _lines(self, sine: RealArray, lean: RealArray) -> ComplexArray:
        """Each groove's line current at these elevations: (members, elevations, scans, cells)."""
        members, *_, cells, terms = self.moments.shape
        flat = self.moments.reshape(members, -1, terms).swapaxes(1, 2)
        lines = self._factors(sine, lean) @ flat
        return np.asarray(lines.reshape(*lines.shape[:2], -1, cells))

    def _rings(self, sine: RealArray, lean: RealArray) -> Iterator[tuple[slice, ComplexArray]]:
        """F as Fourier series in phi, a span at a time: (members, elevations, scans, terms)."""
        antenna, curve = self.network.antenna, self.network.table.real
        members, elevations, angles, cells, terms = self.moments.shape
        each = members * ((elevations * angles + cells) * (curve.terms + cells) + terms)
        for span in spans(sine.shape[-1], BLOCK // each):
            lines = self._lines(sine[..., span], lean[..., span])
            yield span, lines @ curve.series(antenna.k * lean[..., span])

    def cone(self, elevation0: RealArray) -> ComplexArray:
        """F at each scan's own elevation, as a series: (members, elevations, angles, terms)."""
        lean, network = cosine(elevation0), self.network
        factors = self._factors(special.sindg(elevation0), lean)
        lines = (self.moments @ factors[:, :, None, :, None])[..., 0]
        return np.asarray(lines @ network.table.real.series(network.antenna.k * lean))

    def meridian(self, phi0: RealArray, elevations: RealArray) -> ComplexArray:
        """F at each scan's own phi0: (members, scan's elevations, angles, elevations)."""
        members, tilts, angles, cells, terms = self.moments.shape
        sine, lean, waves = special.sindg(elevations), cosine(elevations), self.waves(phi0)
        values = np.empty((members, tilts, angles, len(elevations)), complex)
        for span in spans(len(elevations), BLOCK // (members * (tilts * angles * cells + terms))):
            patterns = self.network.table.real.towards(self.network.antenna.k * lean[span], waves)
            lines = self._lines(sine[span], lean[span]).reshape(members, -1, tilts, angles, cells)
            values[..., span] = np.einsum("metac,meca->mtae", lines, patterns)
        return values

    def sphere(self, elevations: RealArray, phi: RealArray) -> ComplexArray:
        """F, of shape (members, scan's elevations, angles, elevations, phi)."""
        scans = self.moments.shape[:3]
        values = np.empty((*scans, len(elevations), len(phi)), complex)
        for part in spans(len(phi), 8 * BLOCK // self.network.table.real.terms):
            waves = self.waves(phi[part])
            for span, rings in self._rings(special.sindg(elevations), cosine(elevations)):
                field = (rings @ waves).swapaxes(1, 2)
                values[..., span, part] = field.reshape(*scans, *field.shape[2:])
        return values

    def mean_power(self) -> RealArray:
        """Of |F|^2 over the sphere: (members, elevations, angles)."""
        rule, total = self.network.visible, np.zeros(self.moments.shape[:3])
        signs = (1, -1) if self.network.antenna.rows > 1 else (1,)  # one row's F is even in e
        for sign in signs:
            for span, rings in self._rings(sign * rule.w, np.sqrt(rule.kappa2)):
                power = rule.weights[:, None, span] @ squared(rings).sum(axis=-1)
                total += power.reshape(total.shape) / len(signs)
        return total
