"""Elements before a finite reflector of real height, solved to a tolerance."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy import special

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
from ..kernels import BAND_RATIO, Propagating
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

STEP_GROWTH = 3
"""Each precision takes about this many times as long as the last."""

SHORTED_OHMS = (25, 6)
"""A dipole's resistance at which a third precision starts to be needed, and nearly always is."""

HELD_SHARE = 0.7
"""Of the networks' entries that are alive at once."""

SCRATCH_BYTES = (25e6, 60e6)
"""The least and the most that the blocks of a fill take."""

RESONANT = 0.5
"""The share of a band's further frequencies that is solved for rods, which resonate in some."""

ROOMY = 0.16
"""In wavelengths. Elements with more clearance share a basis, and nearer ones within a factor 2."""


def _entries(size: int, terms: int) -> int:
    """Of one case's network, for a class of so many unknowns."""
    return terms * (2 * size + 3 * terms) + 20_000


def _most_together(size: int, terms: int) -> int:
    return int(np.clip(16 * size**2, *BLOCKS)) // _entries(size, terms)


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
        return _most_together(size, terms)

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
                    chances = self._step_chances(int(batch[0]), geometries[0])
                    usual = [chance * STEP_GROWTH**n for n, chance in enumerate(chances)]
                    solved = converge(solve, self.tolerance, usual)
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

    def _step_chances(self, entry: int, geometry: Geometry) -> list[float]:
        """How likely each precision is to be solved.

        Two do, unless the metal nearly shorts the element: errors then count against a small field.
        In a wedge of angle pi / nu, its resistance is about 292 nu J_nu(beta b)^2 ohms.
        A larger sheet converges more slowly, and may need a fourth.
        """
        b, d = self.b[entry, geometry[0]], self.d[entry]
        if not isinstance(self.metal, Sheet) or not 0 < b < 0.4:
            return [1.0, 1.0]
        room = float(d * self.groove.clearance(np.array(b / d)))
        nu = math.pi / 2 / math.asin(np.clip(room / b, 0.01, 1))
        ohms = 292 * nu * special.jv(nu, BETA * b) ** 2
        third = float(np.interp(-math.log(ohms + 1e-9), -np.log(SHORTED_OHMS), (0, 0.8)))
        width = d * np.abs(np.diff(self.metal.faces)).sum() / self.cells
        fourth = third * float(np.interp(width, (4, 8), (0, 0.8)))
        return [1.0, 1.0, *(chance for chance in (third, fourth) if chance > 0)]

    def cost(self, entry: int) -> Cost:
        """Of a geometry among the nearer to the metal, since those take most of the time."""
        good = self.screened() == 0
        # A band is solved on the basis of its highest frequency, so that is the one to count.
        band = good.reshape(len(good), -1).any(axis=1) & (self.d <= BAND_RATIO * self.d[entry])
        entry = int(np.argmax(self.d * band))
        possible = good[entry]
        rising = np.argwhere(possible)[np.argsort(self.free_room[possible], kind="stable")]
        geometry = tuple(rising[len(rising) // 4].tolist())
        antennas = self.antennas(np.array([entry]), [geometry])
        chances = self._step_chances(entry, geometry)
        precisions = [Precision.of(self.tolerance, step) for step in range(len(chances))]
        bases = [(antennas.screen(one), antennas.terms(one)[0]) for one in precisions]
        bases[2:] = [basis for basis in bases[2:] if excess(*basis) <= 1]
        repeated = [by_repetition(screen, (terms,), np.array([BETA])) for screen, terms in bases]
        cost = self._cost(antennas, list(zip(bases, chances, repeated, strict=False)))
        if any(repeated) and largest_class(bases[-1][0]) <= MOST_CLASS:  # a band may share it
            dense = [(basis, chance, False) for basis, chance in zip(bases, chances, strict=False)]
            return replace(cost, instead=self._cost(antennas, dense))
        return cost

    def _cost(
        self, antennas: Antennas, steps: list[tuple[tuple[Screen, ArrayTerms], float, bool]]
    ) -> Cost:
        """Each step has its bases, its chance, and whether the grooves' repetition is used."""
        bases = [basis for basis, _, _ in steps]
        wires = element_cost([terms.element for _, terms in bases[:2]])
        each, working, held = ("frequency", *GEOMETRIES), 0.0, 0.0
        stages = [Stage(0.01), *wires.stages, Stage(0.02, GEOMETRIES)]
        for (screen, terms), chance, repeated in steps:
            own, peak, kept = self._screen_cost(screen, terms, repeated=repeated)
            ports = self.port_weights.size * terms.element.wires.ports
            mutual = 5e-7 * (terms.array.count - 1) * terms.element.size**2
            own.append(Stage(mutual + system_seconds(terms), each))
            stages += [replace(s, seconds=chance * s.seconds, held=chance * s.held) for s in own]
            held += kept + 32 * terms.size * ports
            peak = max(peak, wires.working, 16 * terms.size * (terms.size + 3 * ports))
            needed = held + peak + float(np.clip(3 * peak, *SCRATCH_BYTES))
            working += min(1, 2 * chance) * (needed - working)  # too much is the safer guess
        screen, terms = bases[1]
        directions = math.prod(2 * BETA * radius + 24 for radius in antennas.radii(terms.array))
        far = directions * largest_class(screen) / 10 * 0.6 * PRODUCT_SECONDS
        stages += [
            Stage(1e-3 + 80 * far + 1.5e-7 * len(terms.element.spans) * directions, each),
            Stage(5e-4 + 5 * far + 3e-7 * directions, (*each, *SCANS)),
            Stage(0.0, ("frequency", *SCANS), held=16 * 8 * directions),
        ]
        return Cost(tuple(stages), working, kept=True)

    def _screen_cost(
        self, screen: Screen, terms: ArrayTerms, *, repeated: bool
    ) -> tuple[list[Stage], float, float]:
        """The stages of one step, the bytes that they work in, and those of their solution."""
        k = BETA * self.d / self.d.max()
        if repeated:
            efforts = RepeatedEffort.of_parities(screen, terms).values()
            stage = Stage(
                sum(e.seconds for e in efforts), ("frequency", *GEOMETRIES), in_pieces=True
            )
            return [stage], max(e.working for e in efforts), sum(e.held for e in efforts)
        effort = DenseEffort.of(screen, terms)
        points = max(band_points(k, self.cells * terms.array.d), USUAL_POINTS)
        band = Interpolated(("frequency",), points, 0.01)
        resonant = replace(band, further=RESONANT) if isinstance(self.metal, Rods) else band
        size = largest_class(screen)
        together = Interpolated(("frequency", *GEOMETRIES), _most_together(size, terms.size))
        stages = [
            Stage(0.0, (together,), held=HELD_SHARE * 16 * _entries(size, terms.size)),
            Stage(effort.fills, (band,), in_pieces=True),
            Stage(effort.solves, (resonant,), in_pieces=True),
            Stage(effort.loads, (band, *GEOMETRIES), in_pieces=True),
        ]
        return stages, effort.working, effort.held
