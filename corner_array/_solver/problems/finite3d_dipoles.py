"""Elements before a finite reflector of real height, solved to a tolerance."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..._model.constants import BETA
from ..._model.reflector import Sheet
from ..._numerics import progress
from ..._numerics.arrays import Array, equal_rows, spans
from ..accuracy import TooManyUnknownsError
from ..cost import Cost
from ..finite3d.antennas import MOST_CLASS, Antennas, largest_class
from ..finite3d.array import ArrayTerms
from ..finite3d.clearance import least_spacing
from ..finite3d.currents import Patch, patches
from ..finite3d.network import Network, network_seconds, networks
from ..finite3d.scattering import FEWEST_GROOVES, MOST_GROOVE, by_repetition, excess
from ..finite3d.screen import Screen
from ..kernels import Propagating
from ..ports.results import ArrayDrive, Ports
from ..wire.precision import Precision
from .dipoles import LEAST_CLEARANCE, converge
from .finite3d_cost import Finite3dCost, most_together
from .finite3d_geometries import Geometry
from .finite_dipoles import response
from .problem import LimitCheck, ResultBlock

STEP_GROWTH = 3
"""Each precision takes about this many times as long as the last."""

MANY_SCANS = 10
"""From so many directions on, their far fields count in the progress."""

ROOMY = 0.16
"""In wavelengths. Elements with more clearance share a basis, and nearer ones within a factor 2."""


@dataclass(frozen=True)
class Finite3dDipoles(Finite3dCost):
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
        return most_together(size, terms)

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
        if len(self.elevation0) * len(self.phi0) < MANY_SCANS:
            return [Ports(network, drive) for network in networks(antennas, precision)]
        stages = self.far_field_cost(
            antennas, antennas.screen(precision), antennas.terms(precision)[0]
        )
        lengths = {"frequency": len(antennas.k), "b": len(antennas.arrays)}
        lengths["phi0"] = len(self.elevation0) * len(self.phi0)
        far = sum(Cost(tuple(stages)).seconds(lengths)) / 3  # the results take the rest
        steps = progress.portions([sum(network_seconds(antennas, precision)), far])
        with next(steps):
            solved = [Ports(network, drive) for network in networks(antennas, precision)]
        with next(steps):
            for ports, step in progress.equally(solved):
                with step:
                    ports.result("power_balance")  # tabulates the far field
        return solved

    def responses(self, possible: Array) -> Iterator[ResultBlock]:
        batches = list(self.batches(possible))
        shares = [len(batch) * len(geometries) for batch, geometries in batches]
        for (batch, geometries), step in zip(batches, progress.portions(shares), strict=True):
            try:
                with step:
                    antennas = self.antennas(batch, geometries)
                    solve = partial(self.solve, antennas, self.drive_at(batch))
                    chances = self.step_chances(antennas)
                    usual = [chance**2 * STEP_GROWTH**n for n, chance in enumerate(chances)]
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
