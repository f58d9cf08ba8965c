"""Elements before a finite reflector of real height, solved to a tolerance."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ..._model.constants import BETA
from ..._model.reflector import Rods, Sheet
from ..._numerics import progress
from ..._numerics.arrays import Array, equal_rows, spans
from ..accuracy import TooManyUnknownsError
from ..cost import GEOMETRIES, PRODUCT_SECONDS, SCANS, Cost, Interpolated, Stage
from ..elements.cost import element_cost
from ..finite3d.antennas import MOST_CLASS, Antennas, largest_class
from ..finite3d.array import ArrayTerms
from ..finite3d.clearance import least_spacing
from ..finite3d.currents import Patch, patches
from ..finite3d.effort import USUAL_POINTS, DenseEffort, RepeatedEffort, band_points
from ..finite3d.half_turn import system_seconds
from ..finite3d.network import Network, networks
from ..finite3d.scattering import FEWEST_GROOVES, MOST_GROOVE, by_repetition, excess
from ..finite3d.screen import Screen
from ..kernels import Propagating
from ..ports.results import ArrayDrive, Ports
from ..wire.precision import Precision
from .dipoles import LEAST_CLEARANCE, converge
from .finite3d_geometries import Geometry
from .finite3d_limits import Finite3dLimits
from .finite_dipoles import response
from .problem import LimitCheck, ResultBlock

BLOCKS = (1 << 23, 1 << 25)
"""Entries of the networks' arrays, for the frequencies and the geometries that are solved together.
Between these they may take as much as 16 matrices, so that a large screen's band is not split."""

STEP_SHARES = (0, 0.25, 0.95, 0.98, 0.99, 1)
"""Of the progress, where each step starts. The second takes three times as long as the first."""

RESONANT = 0.5
"""The share of a band's further frequencies that is solved for rods, which resonate in some."""

ROOMY = 0.16
"""In wavelengths. Elements with more clearance share a basis, and nearer ones within a factor 2."""


@dataclass(frozen=True)
class Finite3dDipoles(Finite3dLimits):
    def batches(self, possible: Array) -> Iterator[tuple[Array, list[Geometry]]]:
        """Frequencies of one band, with the geometries that share a basis at all of them."""
        geometries = list(np.ndindex(self.shape[1:]))
        for band in Propagating(BETA * self.d).bands():
            usable = possible[band].reshape(len(band), -1).T
            free = np.maximum(self.d[band].max() * self.free_room.ravel(), LEAST_CLEARANCE)
            tier = np.minimum(np.floor(np.log2(free / ROOMY)), 0)
            for alike in equal_rows(np.column_stack([usable, tier])):
                if len(batch := band[usable[alike[0]]]):
                    most = self._together(batch, [geometries[n] for n in alike])
                    for part in spans(len(batch), max(most, 1)):
                        for some in spans(len(alike), most // len(batch[part])):
                            yield batch[part], [geometries[n] for n in alike[some]]

    def _usual(
        self, batch: Array, geometries: list[Geometry]
    ) -> tuple[Screen, tuple[ArrayTerms, ...]]:
        """The bases at the step that usually does."""
        antennas, precision = self.antennas(batch, geometries), Precision.of(self.tolerance, 1)
        return antennas.screen(precision), antennas.terms(precision)

    def _together(self, batch: Array, geometries: list[Geometry]) -> int:
        """How many of these cases may share one solve."""
        if len(batch) == 1 == len(geometries):
            return 1
        screen, arrays = self._usual(batch, geometries)
        size, terms = largest_class(screen), max(terms.size for terms in arrays)
        k = BETA * self.d[batch] / self.d[batch].max()
        if size > MOST_CLASS / (1 + (len(geometries) > 1)) or by_repetition(screen, arrays, k):
            return 1
        return int(np.clip(16 * size**2, *BLOCKS)) // (terms * (2 * size + 3 * terms) + 20_000)

    def limit_checks(self) -> list[LimitCheck]:
        return [*super().limit_checks(), *self._size_limit]

    @cached_property
    def _size_limit(self) -> list[LimitCheck]:
        """The unknowns are counted only where a rough bound from above does not rule it out."""
        possible, shares = self._left(super().limit_checks()), np.zeros(self.shape)
        if not possible.any():
            return []
        metal, d = self.metal, self.d.max()
        gap = np.maximum(d * self.free_room - self.radius.max(), LEAST_CLEARANCE / 5)
        density = d * (6 + 1.5 / gap)
        if isinstance(metal, Sheet):
            across = 12 * len(metal.faces) + np.abs(np.diff(metal.faces)).sum() * density
        else:
            across = len(metal.positions) * (1 + math.sqrt(metal.height / least_spacing(metal)) / 5)
        risky = across * (16 + metal.height * density) > MOST_CLASS

        def share(geometry: Geometry, entry: int) -> float:
            screen, (terms,) = self._usual(np.array([entry]), [geometry])
            return excess(screen, terms)

        for geometry in map(tuple, np.argwhere(risky & possible.any(axis=0)).tolist()):
            batch = np.flatnonzero(np.moveaxis(possible, 0, -1)[geometry])
            rising = batch[np.argsort(self.d[batch])].tolist()
            if (most := share(geometry, rising[-1])) > 1:
                over = bisect_right(rising, 1.0, key=partial(share, geometry))
                shares[(rising[over:], *geometry)] = most
        limit = (
            f"times the limit, which is {4 * MOST_CLASS:,} in all, or {2 * MOST_GROOVE:,} a groove "
            f"from {FEWEST_GROOVES} grooves on"
        )
        fix = (
            "Lower the height, take fewer faces or rods, move the elements away from the metal, "
            "or raise the tolerance."
        )
        return [LimitCheck("height", "the number of unknowns", shares, 0, 1, limit, fix)]

    def solve(self, antennas: Antennas, drive: ArrayDrive, precision: Precision) -> list[Ports]:
        return [Ports(network, drive) for network in networks(antennas, precision)]

    def responses(self, possible: Array) -> Iterator[ResultBlock]:
        batches = list(self.batches(possible))
        shares = [len(batch) * len(geometries) for batch, geometries in batches]
        for (batch, geometries), step in zip(batches, progress.portions(shares), strict=True):
            try:
                with step:
                    solve = partial(
                        self.solve, self.antennas(batch, geometries), self.drive_at(batch)
                    )
                    solved = converge(solve, self.tolerance, STEP_SHARES)
            except TooManyUnknownsError:
                continue
            for geometry, ports in zip(geometries, solved, strict=True):
                yield response(ports, batch, geometry)

    def metal_currents(self, driven: int = 0) -> list[Patch]:
        """Of the first case, for generators of the weights in volts at one input. Lengths are in
        wavelengths."""
        antennas = self.antennas(np.array([0]), [(0,) * len(self.shape[1:])])
        network: Network = networks(antennas, Precision.of(self.tolerance, 0))[0]
        voltages = Ports(network, self.drive_at(np.array([0]))).feeds.voltages[
            :, driven : driven + 1, :1
        ]
        unknowns = network.driven(voltages)[1]
        found = {symmetry: values[0, 0] for symmetry, values in unknowns.items()}
        return (patches(network.screen, found) if found else []) + network.merged_rods(voltages)

    def cost(self, entry: int) -> Cost:
        """Of a geometry among the nearer to the metal, since those take most of the time."""
        possible = self.screened()[entry] == 0
        rising = np.argwhere(possible)[np.argsort(self.free_room[possible], kind="stable")]
        geometry = tuple(rising[len(rising) // 4].tolist())
        antennas = self.antennas(np.array([entry]), [geometry])
        precisions = [Precision.of(self.tolerance, step) for step in range(2)]
        bases = [(antennas.screen(one), antennas.terms(one)[0]) for one in precisions]
        wires, each = (
            element_cost([terms.element for _, terms in bases]),
            ("frequency", *GEOMETRIES),
        )
        stages, working, held = [Stage(0.01), *wires.stages, Stage(0.02, GEOMETRIES)], 0.0, 0.0
        for screen, terms in bases:
            own, peak, kept = self._screen_cost(screen, terms)
            ports = self.port_weights.size * terms.element.wires.ports
            mutual = 5e-7 * (terms.array.count - 1) * terms.element.size**2
            stages += [*own, Stage(mutual + system_seconds(terms), each)]
            held += kept + 32 * terms.size * ports
            working = held + max(peak, wires.working, 16 * terms.size * (terms.size + 3 * ports))
        directions = math.prod(2 * BETA * radius + 24 for radius in antennas.radii(terms.array))
        far = directions * largest_class(screen) / 10 * 0.6 * PRODUCT_SECONDS
        stages += [
            Stage(1e-3 + 80 * far + 1.5e-7 * len(terms.element.spans) * directions, each),
            Stage(5e-4 + 5 * far + 3e-7 * directions, (*each, *SCANS)),
            Stage(0.0, ("frequency", *SCANS), held=16 * 8 * directions),
        ]
        return Cost(tuple(stages), working, kept=True)

    def _screen_cost(self, screen: Screen, terms: ArrayTerms) -> tuple[list[Stage], float, float]:
        """The stages of one step, the bytes that they work in, and those of their solution."""
        k = BETA * self.d / self.d.max()
        if by_repetition(screen, (terms,) * math.prod(self.shape[1:]), k):
            efforts = RepeatedEffort.of_parities(screen, terms).values()
            stage = Stage(
                sum(e.seconds for e in efforts), ("frequency", *GEOMETRIES), in_pieces=True
            )
            return [stage], max(e.working for e in efforts), sum(e.held for e in efforts)
        effort = DenseEffort.of(screen, terms)
        points = max(band_points(k, self.cells * terms.array.d), USUAL_POINTS)
        band = Interpolated(("frequency",), points, 0.01)
        resonant = replace(band, further=RESONANT) if isinstance(self.metal, Rods) else band
        stages = [
            Stage(effort.fills, (band,), in_pieces=True),
            Stage(effort.solves, (resonant,), in_pieces=True),
            Stage(effort.loads, (band, *GEOMETRIES), in_pieces=True),
        ]
        return stages, effort.working, effort.held
