"""Dipoles before a bounded screen, solved to a tolerance."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..._model.constants import BETA
from ..._model.reflector import Rods
from ..._numerics import progress
from ..._numerics.arrays import Array, equal_rows, spans
from ..accuracy import TooManyUnknownsError
from ..cost import GEOMETRIES, PRODUCT_SECONDS, SCANS, Cost, Interpolated, Stage
from ..finite3d.antennas import MOST_CLASS, Antennas, largest_class
from ..finite3d.currents import Patch, patches
from ..finite3d.effort import USUAL_POINTS, fill_seconds, load_seconds, solve_seconds
from ..finite3d.network import Network, networks
from ..finite3d.screen import SYMMETRIES
from ..kernels import Propagating
from ..ports.results import Ports
from ..wire.precision import Precision
from .dipoles import LEAST_CLEARANCE, converge
from .finite3d_geometries import Finite3dGeometries, Geometry
from .finite_dipoles import response
from .problem import ResultBlock

BLOCKS = (1 << 23, 1 << 25)
"""Entries of the networks' arrays, for the members and the geometries that are solved together.
Between these they may take as much as 16 matrices, so that a dear screen's band stays whole."""

STEP_SHARES = (0, 0.25, 0.95, 0.98, 0.99, 1)
"""Of the progress, where each step starts. The second takes three times as long as the first."""

RINGING = 0.5
"""The share of a band's further frequencies that is solved for rods, which resonate in some."""

ROOMY = 0.16
"""In wavelengths. Dipoles with more clearance share a basis, and nearer ones within a factor 2."""


@dataclass(frozen=True)
class Finite3dDipoles(Finite3dGeometries):
    def batches(self, possible: Array) -> Iterator[tuple[Array, list[Geometry]]]:
        """Members of like frequency, with the geometries that share a basis at all of them."""
        geometries = list(np.ndindex(self.shape[1:]))
        for band in Propagating(BETA * self.d).bands():
            usable = possible[band].reshape(len(band), -1).T
            free = np.maximum(self.d[band].max() * self.free_room.ravel(), LEAST_CLEARANCE)
            tier = np.minimum(np.floor(np.log2(free / ROOMY)), 0)
            for alike in equal_rows(np.column_stack([usable, tier])):
                if len(batch := band[usable[alike[0]]]):
                    size, terms = self._extent(batch, [geometries[n] for n in alike])
                    block = int(np.clip(16 * size**2, *BLOCKS))
                    most = block // (terms * (2 * size + 3 * terms) + 20_000)
                    most *= 2 * size <= MOST_CLASS or len(alike) == 1
                    for part in spans(len(batch), max(most, 1)):
                        for some in spans(len(alike), most // len(batch[part])):
                            yield batch[part], [geometries[n] for n in alike[some]]

    def _extent(self, batch: Array, geometries: list[Geometry]) -> tuple[int, int]:
        """The largest class, and the most terms of all dipoles, at the step that usually does."""
        antennas, precision = self.antennas(batch, geometries), Precision.of(self.tolerance, 1)
        terms = max(terms.size for terms in antennas.terms(precision))
        return largest_class(antennas.screen(precision)), terms

    def solve(self, antennas: Antennas, precision: Precision) -> list[Ports]:
        return [Ports(network, self.drive) for network in networks(antennas, precision)]

    def responses(self, possible: Array) -> Iterator[ResultBlock]:
        batches = list(self.batches(possible))
        shares = [len(batch) * len(geometries) for batch, geometries in batches]
        for (batch, geometries), step in zip(batches, progress.portions(shares), strict=True):
            try:
                with step:
                    solve = partial(self.solve, self.antennas(batch, geometries))
                    solved = converge(solve, self.tolerance, STEP_SHARES)
            except TooManyUnknownsError:
                continue
            for geometry, ports in zip(geometries, solved, strict=True):
                yield response(ports, batch, geometry)

    def metal_currents(self) -> list[Patch]:
        """Of the first case, for generators of the weights in volts. Lengths are in wavelengths."""
        antennas = self.antennas(np.array([0]), [(0,) * len(self.shape[1:])])
        network: Network = networks(antennas, Precision.of(self.tolerance, 0))[0]
        voltages = Ports(network, self.drive).feeds.voltages[:, :1, :1]
        unknowns = network.driven(voltages)[1]
        return patches(network.screen, {symmetry: x[0, 0] for symmetry, x in unknowns.items()})

    def cost(self, entry: int) -> Cost:
        """Of a geometry among the nearer to the metal, since those take most of the time."""
        possible = self.screened()[entry] == 0
        rising = np.argwhere(possible)[np.argsort(self.free_room[possible], kind="stable")]
        geometry = tuple(rising[len(rising) // 4].tolist())
        antennas = self.antennas(np.array([entry]), [geometry])
        fills = solves = loads = ports = 0.0
        for step in range(2):
            precision = Precision.of(self.tolerance, step)
            screen, (terms,) = antennas.screen(precision), antennas.terms(precision)
            ports += (terms.size / 2048) ** 3
            for symmetry in SYMMETRIES:
                if terms.folding(symmetry).columns:
                    fills += fill_seconds(screen, symmetry)
                    solves += solve_seconds(screen, symmetry)
                    loads += load_seconds(screen, symmetry, terms)
        band = Interpolated(("frequency",), USUAL_POINTS, 0.01)
        ringing = replace(band, further=RINGING) if isinstance(self.metal, Rods) else band
        directions = (2 * BETA * antennas.radius(terms.dipoles) + 24) ** 2
        points = largest_class(screen) / 10
        far = directions * points * 0.6 * PRODUCT_SECONDS
        return Cost(
            (
                Stage(0.01),
                self.wire_cost,
                Stage(fills, (band,), in_pieces=True),
                Stage(solves, (ringing,), in_pieces=True),
                Stage(loads, (band, *GEOMETRIES), in_pieces=True),
                Stage(0.02, GEOMETRIES),
                Stage(1e-3 + ports + 80 * far, ("frequency", *GEOMETRIES)),
                Stage(5e-4 + 5 * far + 3e-7 * directions, ("frequency", *GEOMETRIES, *SCANS)),
                Stage(0.0, ("frequency", *SCANS), held=16 * 8 * directions),
            ),
            kept=True,
        )
