"""The cost of elements before a finite reflector, fitted to benchmarks/estimates.py."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._model.constants import BETA
from ..._model.reflector import Rods
from ..cost import GEOMETRIES, SCANS, Cost, Interpolated, Stage
from ..elements.cost import element_cost
from ..finite3d.antennas import MOST_CLASS, Antennas, largest_class
from ..finite3d.array import ArrayTerms
from ..finite3d.dense import SMALL_CLASS
from ..finite3d.effort import (
    USUAL_POINTS,
    DenseEffort,
    RepeatedEffort,
    band_points,
    plane_points,
    potential_bytes,
)
from ..finite3d.half_turn import system_seconds
from ..finite3d.loads import KEPT_BYTES
from ..finite3d.refinement import step_chances
from ..finite3d.scattering import by_repetition, excess
from ..finite3d.screen import Screen
from ..kernels import BAND_RATIO
from ..ports.crossed import count_inputs
from ..wire.precision import Precision
from .finite3d_limits import Finite3dLimits

BLOCKS = (1 << 23, 1 << 25)
"""Entries of the networks' arrays, for the frequencies and the geometries that are solved together.
Between these they may take as much as 16 matrices, so that a large screen's band is not split."""

FENCE_ERROR, BAND_ERROR = 0.6, 0.8
"""The first precision's error over the tolerance, for each wavelength of a sheet's fences, and
for rods in a band. Both resonate."""

SCRATCH_BYTES = (15e6, 50e6)
"""The least and the most that the blocks of a fill take."""

RESONANT = 0.5
"""The share of a band's further frequencies that is solved for rods, which resonate in some."""


def _entries(size: int, terms: int) -> int:
    """Of one case's network, for a class of so many unknowns."""
    return terms * (2 * size + 3 * terms) + 20_000


def most_together(size: int, terms: int) -> int:
    return int(np.clip(16 * size**2, *BLOCKS)) // _entries(size, terms)


@dataclass(frozen=True)
class Finite3dCost(Finite3dLimits):
    @property
    def _is_band(self) -> bool:
        return len(self.d) > 1

    def step_chances(self, antennas: Antennas) -> list[float]:
        least = FENCE_ERROR * self.groove.fence * float(self.d.max())
        if isinstance(self.metal, Rods):
            least = BAND_ERROR * self._is_band
        return step_chances(antennas, self.tolerance, least)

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
        chances = self.step_chances(antennas)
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
            own.append(Stage(system_seconds(terms), each))
            stages += [replace(s, seconds=chance**2 * s.seconds, held=chance * s.held) for s in own]
            held += kept + 32 * terms.size * ports
            peak = max(peak, 16 * terms.size * (terms.size + 3 * ports))
            needed = held + max(wires.working, peak + float(np.clip(2 * peak, *SCRATCH_BYTES)))
            working = working ** (1 - chance) * needed**chance
        finest, _, repeated = [step for step in steps if step[1] > 1 / 3][-1]
        stages += [] if repeated else self._cached(*finest)
        solves = sum(chance for _, chance, _ in steps) / 2
        far = self.far_field_cost(antennas, *bases[1])
        stages += [replace(stage, seconds=solves * stage.seconds) for stage in far]
        return Cost((*stages, *self.full_pattern_cost), working, kept=True)

    def _cached(self, screen: Screen, terms: ArrayTerms) -> list[Stage]:
        """The memory that the dense solve keeps for the other classes, and for a band."""
        size, each = largest_class(screen), potential_bytes(screen, terms)
        band = Interpolated(("frequency",), min(USUAL_POINTS, max(KEPT_BYTES / each, 1)))
        each = min(each, KEPT_BYTES)
        others = Interpolated(GEOMETRIES, KEPT_BYTES / each / (band.solved if self._is_band else 1))
        return [
            Stage(0.0, (band, others), held=0.7 * each),
            Stage(0.0, (band,), held=20 * size**2 * (size <= SMALL_CLASS)),
        ]

    def far_field_cost(self, antennas: Antennas, screen: Screen, terms: ArrayTerms) -> list[Stage]:
        """For two precisions, with the results that come from it."""
        each, element, array = ("frequency", *GEOMETRIES), terms.element, terms.array
        directions = math.prod(2 * BETA * radius + 24 for radius in antennas.radii(array))
        upright = element.wires.is_dipole and not array.slant
        polarisations = 1 if upright and isinstance(self.metal, Rods) else 2
        sampled = directions * (0.5 if upright and array.rows == 1 else 1)
        axes = sampled * (2 * polarisations - 1)
        points = plane_points(screen)
        search = 3.6e-7 if any(name.startswith("peak_") for name in self.wanted) else 1.5e-7
        drive = search * directions * polarisations + 2.2e-9 * axes * points
        drive += 4e-9 * sampled * terms.size
        inputs = count_inputs(self.crossed)
        series = 16 * directions * polarisations * inputs
        together = Interpolated(each, most_together(largest_class(screen), terms.size))
        return [
            Stage(2e-3 + axes * (4e-9 * points + 7e-8 * len(element.spans)), each),
            Stage(inputs * (3e-4 + drive), (*each, *SCANS)),
            Stage(0.0, ("frequency", *SCANS), held=32 * directions),
            Stage(0.0, (together, *SCANS), held=2 * series),
        ]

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
        together = Interpolated(("frequency", *GEOMETRIES), most_together(size, terms.size))
        stages = [
            Stage(0.0, (together,), held=0.7 * effort.held + 24 * terms.size**2 + 2e5),
            Stage(effort.fills, (band,), in_pieces=True),
            Stage(effort.solves, (resonant,), in_pieces=True),
            Stage(effort.loads, (band, *GEOMETRIES), in_pieces=True),
        ]
        return stages, effort.working, effort.held
