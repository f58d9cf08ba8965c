"""An periodic array of dipoles over the periodic screen, solved to a tolerance."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np
from scipy import special

from ..._model.constants import BETA
from ..._numerics.arrays import Array, RealArray, equal_rows
from ..cost import Cost
from ..periodic.floquet import cosine
from ..periodic_dipoles.element import Element
from ..periodic_dipoles.harmonics import Lines, ScreenResponse
from ..periodic_dipoles.results import ArraySolution, ColumnHarmonics, Reactions, Request
from ..wire.precision import Precision
from .dipoles import LONGEST_PITCH, DipoleProblem, converge
from .periodic_cost import PeriodicCosts
from .problem import ResultBlock


@dataclass(frozen=True)
class PeriodicDipoles(DipoleProblem):
    pitch: RealArray
    feed: float | None
    """In ohms. None for a matched one."""
    match_phi0: float
    orders: Array
    orders_z: Array

    @cached_property
    def scan(self) -> tuple[RealArray, RealArray]:
        """elevation0 and phi0, each followed by the matched one if the feed needs it."""
        if self.feed is not None:
            return self.elevation0, self.phi0
        return np.append(self.elevation0, 0), np.append(self.phi0, self.match_phi0)

    @cached_property
    def _request(self) -> Request:
        directions = len(self.elevation0), len(self.phi0)
        return Request(self.feed, directions, self.orders_z, self.wanted, self.tolerance)

    def responses(self, possible: Array) -> Iterator[ResultBlock]:
        for solution in converge(partial(self.solve, possible), self.tolerance):
            yield solution.indices, solution.result

    def _columns(
        self, possible: Array, batch: Array, cutoff: RealArray
    ) -> Iterator[ColumnHarmonics]:
        sine, lean = special.sindg(self.scan[0])[:, None], cosine(self.scan[0])[:, None]
        sizes = np.column_stack([self.radius, self.length, self.gap, self.pitch])[batch]
        for rows in equal_rows(sizes):
            usable = np.asarray(possible[batch[rows]].any(axis=(0, 1)))
            least = -((cutoff[rows] / BETA) ** 2)
            for index in np.flatnonzero(usable.any(axis=0)).tolist():
                pitch = self.pitch[batch[rows[0]], index]
                most = math.floor(pitch * (1 + math.sqrt(1 - least.min())))
                q = np.arange(-most, most + 1)
                kappa2 = lean**2 - q / pitch * (2 * sine + q / pitch)
                felt = kappa2 > least[:, None, None]
                some = felt.any(axis=(0, 1))
                kappa2, felt = np.where(felt.any(axis=0), kappa2, 0)[:, some], felt[..., some]
                lengths = np.flatnonzero(usable[:, index])
                yield ColumnHarmonics(
                    rows, index, lengths, q[some], sine + q[some] / pitch, kappa2, felt
                )

    def solve(self, possible: Array, precision: Precision) -> list[ArraySolution]:
        batch, heights, b = self.solvable_heights(possible)
        d, radius, (elevations, phi0) = self.d[batch], self.radius[batch], self.scan
        path = self.path(d[:, None] * self.groove.clearance(b), batch)
        cutoff = np.array(list(map(precision.cutoff, path.min(axis=1), radius)))
        columns, lean = list(self._columns(possible, batch, cutoff)), cosine(elevations)

        wanted = [
            np.column_stack([column.rows[row], column.kappa2[e, q], lean[e]])
            for column in columns
            for row, e, q in [np.nonzero(column.felt)]
        ]
        distinct, inverse = np.unique(np.concatenate(wanted), axis=0, return_inverse=True)
        row = distinct[:, 0].astype(int)
        lines = Lines(self.groove, d[row], distinct[:, 1], distinct[:, 2], b[row], path[row], phi0)
        screen, solutions = ScreenResponse(lines, precision), []
        powers = cache(partial(screen.powers, self.orders))

        parts = np.split(inverse.ravel(), np.cumsum([len(part) for part in wanted])[:-1])
        for column, part in zip(columns, parts, strict=True):
            line = np.zeros(column.felt.shape, int)
            line[column.felt] = part
            reactions = Reactions(column, line, screen, powers)
            first, nearest = batch[column.rows[0]], float(path[column.rows].min())
            pitch, harmonics = float(self.pitch[first, column.pitch]), (column.w, column.kappa2)
            for length in column.lengths:
                dipole = self.dipole(first, length)
                moments = precision.moments(dipole.length, nearest, pitch - dipole.length)
                sine = special.sindg(elevations)
                element = Element.of(dipole, pitch, sine, harmonics, moments, precision)
                indices = batch[column.rows], heights, *np.array([[length], [column.pitch]])
                solutions.append(
                    ArraySolution(
                        self._request, indices, d[column.rows] * pitch, dipole, element, reactions
                    )
                )
        return solutions

    def cost(self, entry: int) -> Cost:
        costs = PeriodicCosts(self.groove.scaled(self.d[entry]), self.tolerance)
        pitch = min(self.pitch[entry].max(), LONGEST_PITCH)
        return costs.array_cost(self.b[entry], pitch, self.reach(entry), len(self.orders))
