"""Many wavenumbers from a few solves.

In a band or a sweep of d, the wire's height and the detunings change smoothly with the wavenumber.
So does the solution, up to the next Wood anomaly. It is then a polynomial through a few of the
wavenumbers. Its last Chebyshev term tells its error, with an allowance where a deep groove
resonates. Wavenumbers that this does not serve are solved one by one.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ..._numerics import chebyshev, progress
from ..._numerics.arrays import Array, ComplexArray, RealArray, real_product
from ..resonances import sharpness
from .cell import Cell
from .floquet import wrap
from .scan import WORTHWHILE, effect
from .system import FILL_SHARE, PeriodicArray

FEWEST = 8
"""A shorter run of wavenumbers is solved."""

REACH = 3
"""The usual path of a wave from the wire and back, in heights of the groove or of the wire."""


@dataclass(frozen=True)
class _Run:
    """Some rows of a request, and the few of them that are solved."""

    rows: Array
    x: RealArray
    """Their wavenumbers, mapped to [-1, 1]."""
    few: Array
    """Indices into both."""

    def interpolated(self, values: Array) -> tuple[Array, Array]:
        """From the few to all the rows, and the last term."""
        terms = chebvander(self.x, len(self.few) - 1)
        transform, flat = np.linalg.inv(terms[self.few]), values.reshape(len(values), -1)
        spread = real_product(np.vstack([terms @ transform, transform[-1]]), flat)
        spread = spread.reshape(len(spread), *values.shape[1:])
        return spread[:-1], spread[-1]


class AcrossWavenumbers:
    """A `scan.Solver` for wires at the heights b, of shape (batch, heights)."""

    def __init__(self, cell: Cell, b: RealArray, accuracy: float) -> None:
        self.cell, self.b, self.accuracy = cell, b, accuracy
        self.error = np.zeros(len(b))
        """What the interpolation has added, for each wavenumber."""
        self._array: PeriodicArray | None = None
        self._places = np.full(len(b), -1)
        self._steps = progress.attempts([1], 0.5)

    def __call__(self, batch: Array, detuning: RealArray) -> ComplexArray:
        runs = list(self._runs(batch, detuning, np.arange(len(batch))))
        if self._array is None:
            self._set_up(batch, runs)
        if not runs:
            return self._solve(batch, detuning)
        values = np.empty((*detuning.shape[:2], self.b.shape[1], 2 * self.cell.size + 1), complex)
        wanted, known = np.ones(len(batch), bool), np.zeros(len(batch), bool)
        while True:
            for run in runs:
                wanted[run.rows] = False
                wanted[run.rows[run.few]] = True
            if (new := wanted & ~known).any():
                values[new], known[new] = self._solve(batch[new], detuning[new]), True
            missed = [run for run in runs if not self._spread(run, batch, values)]
            if not missed:
                return values
            for run in missed:
                wanted[run.rows] = True
            longer = (self._run(run.rows, run.x, math.ceil(1.4 * len(run.few))) for run in missed)
            runs = [run for run in longer if run]

    def _spread(self, run: _Run, batch: Array, values: ComplexArray) -> bool:
        """Fills in a run's rows, if its series has converged."""
        spread, last = run.interpolated(values[run.rows[run.few]])
        k = self.cell.band.wavenumbers[batch[run.rows]]
        error = 2 * float(effect(last).max()) * sharpness(self.cell.groove, k[0], k[-1])
        if good := error <= self.accuracy:
            values[run.rows] = spread
            self.error[batch[run.rows]] = np.maximum(self.error[batch[run.rows]], error)
        return good

    @staticmethod
    def _run(rows: Array, x: RealArray, count: int) -> _Run | None:
        if count > WORTHWHILE * len(np.unique(x)):
            return None
        return _Run(rows, x, chebyshev.leja(x, count))

    def _runs(self, batch: Array, detuning: RealArray, rows: Array) -> Iterator[_Run]:
        """Halves the rows, which rise in wavenumber, until they are clear of anomalies."""
        k = self.cell.band.wavenumbers[batch[rows]]
        if len(rows) < FEWEST or not k[-1] > k[0]:
            return
        x, b = (2 * k - k[0] - k[-1]) / (k[-1] - k[0]), self.b[batch[rows]]
        path = detuning[rows].reshape(len(rows), -1)
        path = path[0] + np.cumsum(wrap(np.diff(path, axis=0, prepend=path[:1])), axis=0)
        middle, half = (path[-1] + path[0]) / 2, (path[-1] - path[0]) / 2
        # The nearest anomaly, or k = 0, in half-lengths of the run. One may be followed exactly.
        nearest = np.abs(wrap(middle[half != 0]) / half[half != 0])
        nearest = nearest.min(initial=(k[-1] + k[0]) / (k[-1] - k[0]))
        if nearest > 1.05 and np.abs(path - middle - np.outer(x, half)).max() < 1e-13:
            phase = (k[-1] - k[0]) / 2 * REACH * max(b.max(), self.cell.groove.extent)
            radius = nearest + math.sqrt(nearest**2 - 1)
            count = 1 + chebyshev.points_for_wave(phase, -math.log(self.accuracy), radius)
            run = self._run(rows, x, count)
            if (
                run
                and k[-1] * np.abs(run.interpolated(b[run.few])[0] - b).max() < self.accuracy / 8
            ):
                yield run
                return
        for part in np.array_split(rows, 2):
            yield from self._runs(batch, detuning, part)

    def _set_up(self, batch: Array, runs: list[_Run]) -> None:
        """For just the few, if runs hold the whole batch. Later requests then want the same few."""
        held = np.arange(len(self.b))
        if sum(len(run.rows) for run in runs) == len(held):
            held = np.sort(batch[np.concatenate([run.rows[run.few] for run in runs])])
        cell = replace(self.cell, band=self.cell.band[held])
        self._array, self._places[held] = PeriodicArray(cell, self.b[held]), range(len(held))

    def _solve(self, batch: Array, detuning: RealArray) -> ComplexArray:
        if (self._places[batch] < 0).any():
            self._set_up(batch, [])
        assert self._array is not None
        kept = np.append(np.arange(2 * self.cell.size), -1)
        with progress.portion(FILL_SHARE, 1), next(self._steps):
            return self._array.solve(self._places[batch], detuning)[..., kept]
