"""A periodic array of elements over the periodic screen, solved to a tolerance."""

import math
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache, partial

import numpy as np
from scipy import special

from ..._model.constants import BETA
from ..._model.network import FeedNetwork
from ..._numerics import progress
from ..._numerics.arrays import Array, RealArray, equal_rows
from ..accuracy import TooManyUnknownsError
from ..cost import NOTHING, Cost
from ..periodic.floquet import cosine
from ..periodic_dipoles.array import ColumnHarmonics, DipoleField, Reactions
from ..periodic_dipoles.dipole import DipoleInColumn
from ..periodic_dipoles.harmonics import Lines, ScreenResponse
from ..periodic_elements.array import PeriodicElements
from ..wire.precision import HIGHEST_STEP, Precision
from .dipoles import LONGEST_PITCH, converge
from .periodic_cost import PeriodicCosts, wire_array_cost
from .periodic_geometries import PeriodicGeometries
from .periodic_results import ArrayField, ArraySolution, Request
from .problem import ResultBlock, Status

Fields = list[tuple[tuple[Array, ...], ArrayField]]
"""Each with its indices, as in a `ResultBlock`."""


@dataclass(frozen=True)
class _FieldSolve:
    key: Hashable
    """All that the fields depend on."""
    solve: Callable[[Precision], Fields] = field(compare=False)


@lru_cache(maxsize=HIGHEST_STEP + 1)
def solved_fields(task: _FieldSolve, precision: Precision) -> Fields:
    """They are kept, so that another feed or network does not solve the array again."""
    return task.solve(precision)


@dataclass(frozen=True)
class PeriodicDipoles(PeriodicGeometries):
    feed: float | None
    """In ohms. None for a matched one."""
    match_phi0: float
    orders: Array
    orders_z: Array
    crossed: str | None
    network: FeedNetwork
    frequency: RealArray | None

    @cached_property
    def scan(self) -> tuple[RealArray, RealArray]:
        """elevation0 and phi0, each followed by the matched one if the feed needs it."""
        if self.feed is not None:
            return self.elevation0, self.phi0
        return np.append(self.elevation0, 0), np.append(self.phi0, self.match_phi0)

    @cached_property
    def _request(self) -> Request:
        directions = len(self.elevation0), len(self.phi0)
        feed = self.feed, self.crossed, self.network
        return Request(*feed, directions, self.orders_z, self.wanted, self.tolerance)

    def responses(self, possible: Array) -> Iterator[ResultBlock]:
        """Dipoles along the grooves share their work. Other geometries converge or fail alone."""
        parts = [None] if self.along_grooves else np.argwhere(possible).tolist()
        for done, geometry in enumerate(parts):
            solve = (
                partial(self.solve, possible)
                if geometry is None
                else partial(self.solve_one, tuple(geometry))
            )
            solutions = []
            with (
                progress.portion(done / len(parts), (done + 1) / len(parts)),
                suppress(TooManyUnknownsError, np.linalg.LinAlgError),
            ):
                solutions = converge(solve, self.tolerance)
            yield from ((solution.indices, solution.result) for solution in solutions)

    def solve(self, possible: Array, precision: Precision) -> list[ArraySolution]:
        """For dipoles along the grooves."""
        possible = np.asarray(possible.reshape(*self.shape[:4], -1).any(axis=-1))
        sizes = self.d, self.b, self.radius, self.length, self.gap, self.pitch, possible
        key = self.groove, self.shape, *(part.tobytes() for part in sizes)
        return self._fed(key, partial(self._dipole_fields, possible), precision)

    def solve_one(self, geometry: tuple[int, ...], precision: Precision) -> list[ArraySolution]:
        """For any element at any slant."""
        cell, indices = self.unit_cell(geometry), tuple(np.array(geometry)[:, None])

        def fields(precision: Precision) -> Fields:
            steps = progress.portions([1, 1 + len(self.elevation0)])
            with next(steps):
                array = PeriodicElements(cell, *self.scan, precision)
            with next(steps):
                return [(indices, array.solve(self.orders))]

        return self._fed((geometry, cell), fields, precision)

    def _fed(
        self, key: Hashable, solve: Callable[[Precision], Fields], precision: Precision
    ) -> list[ArraySolution]:
        task = _FieldSolve((key, *(part.tobytes() for part in (*self.scan, self.orders))), solve)
        frequency = self.frequency
        return [
            ArraySolution(
                self._request, indices, None if frequency is None else frequency[indices[0]], one
            )
            for indices, one in solved_fields(task, precision)
        ]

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
                kept = kappa2 > least[:, None, None]
                some = kept.any(axis=(0, 1))
                kappa2, kept = np.where(kept.any(axis=0), kappa2, 0)[:, some], kept[..., some]
                lengths = np.flatnonzero(usable[:, index])
                yield ColumnHarmonics(
                    rows, index, lengths, q[some], sine + q[some] / pitch, kappa2, kept
                )

    def _dipole_fields(self, possible: Array, precision: Precision) -> Fields:
        batch, heights, b = self.solvable_heights(possible)
        d, radius, (elevations, phi0) = self.d[batch], self.radius[batch], self.scan
        path = self.path(d[:, None] * self.groove.clearance(b), batch)
        cutoff = np.array(list(map(precision.cutoff, path.min(axis=1), radius)))
        columns, lean = list(self._columns(possible, batch, cutoff)), cosine(elevations)

        wanted = [
            np.column_stack([column.rows[row], column.kappa2[e, q], lean[e]])
            for column in columns
            for row, e, q in [np.nonzero(column.kept)]
        ]
        distinct, inverse = np.unique(np.concatenate(wanted), axis=0, return_inverse=True)
        row = distinct[:, 0].astype(int)
        lines = Lines(self.groove, d[row], distinct[:, 1], distinct[:, 2], b[row], path[row], phi0)
        screen = ScreenResponse(lines, precision)
        fields: Fields = []
        slants = [()] if self.slant is None else [(np.array([n]),) for n in range(len(self.slant))]
        powers = cache(partial(screen.powers, self.orders))

        parts = np.split(inverse.ravel(), np.cumsum([len(part) for part in wanted])[:-1])
        for column, part in zip(columns, parts, strict=True):
            line = np.zeros(column.kept.shape, int)
            line[column.kept] = part
            reactions = Reactions(column, line, screen, powers)
            first, nearest = batch[column.rows[0]], float(path[column.rows].min())
            pitch, harmonics = float(self.pitch[first, column.pitch]), (column.w, column.kappa2)
            for length in column.lengths:
                dipole = self.dipole(first, length)
                moments = precision.moments(dipole.length, nearest, pitch - dipole.length)
                sine = special.sindg(elevations)
                element = DipoleInColumn.of(dipole, pitch, sine, harmonics, moments, precision)
                indices = batch[column.rows], heights, *np.array([[length], [column.pitch]])
                field = DipoleField(d[column.rows] * pitch, dipole, element, reactions)
                fields += [((*indices, *slant), field) for slant in slants]
        return fields

    def cost(self, entry: int) -> Cost:
        if not self.along_grooves:
            possible = np.argwhere(self.screened()[entry] == Status.GOOD).tolist()
            if not possible:
                return NOTHING
            cell = self.unit_cell((entry, *possible[len(possible) // 2]))
            return wire_array_cost(cell, self.tolerance, len(self.orders), self.scan[0])
        costs = PeriodicCosts(self.groove.scaled(self.d[entry]), self.tolerance)
        pitch = min(self.pitch[entry].max(), LONGEST_PITCH)
        return costs.array_cost(self.b[entry], pitch, self.reach(entry), len(self.orders))
