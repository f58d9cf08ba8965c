"""The chunks of a sweep, and the solving of one.

The cut depends on the sweep alone. So the numbers are the same for any number of workers, on a
cluster, and after any interruption.
"""

import math
from dataclasses import dataclass

import numpy as np

from .._solver.numerics.arrays import Array
from .._solver.problems.cost import Cost, estimate
from .._solver.problems.outcome import solve_into
from .._sweep.sweep import Box, Sweep

Results = dict[str, Array]

USUAL_SECONDS = 0.08
"""Cheap screens are gathered into chunks this long, beside which handing one over is free."""

MOST_SECONDS = 2.0
"""One screen's angles and heights are cut at this length, which is what a kill can lose."""

MOST_BYTES = 12 << 20
"""Of a chunk's results."""

WORKING_BYTES = 24 << 20
"""Of the solver's arrays for one screen: room for twenty heights of a usual scan."""

MOST_ANGLES = 1024
MOST_HEIGHTS = 32


@dataclass(frozen=True)
class Plan:
    sweep: Sweep
    extents: dict[str, int]
    """A chunk's length along each axis."""
    seconds: float
    """An estimate of the whole, on one core."""

    @property
    def _counts(self) -> dict[str, int]:
        return {name: -(-len(axis) // self.extents[name]) for name, axis in self.sweep.axes.items()}

    def __len__(self) -> int:
        return math.prod(self._counts.values())

    def box(self, chunk: int) -> Box:
        box = {}
        for name, count in reversed(self._counts.items()):
            chunk, index = divmod(chunk, count)
            box[name] = slice(index * self.extents[name], (index + 1) * self.extents[name])
        return box

    def part(self, chunk: int) -> Sweep:
        return self.sweep.part(self.box(chunk))


def plan(sweep: Sweep) -> Plan:
    costs = [estimate(problem) for _, problem in sweep.sampled(4).problems()]
    lengths = {name: len(axis) for name, axis in sweep.axes.items()}
    case_bytes = sweep.bytes / sweep.cases

    def even(name: str, most: float) -> int:
        """The extent, up to `most`, that cuts an axis into equal parts."""
        length = lengths.get(name, 1)
        return -(-length // -(-length // max(1, int(min(most, length)))))

    def spare(cost: Cost) -> float:
        return max(MOST_SECONDS, cost.setup)

    cases = min(MOST_BYTES / case_bytes, *(WORKING_BYTES / cost.memory for cost in costs))
    angles = even("phi0", min(MOST_ANGLES, cases, *(spare(c) / (c.solve + c.case) for c in costs)))
    affordable = (spare(c) / (c.total(2, angles) - c.total(1, angles)) for c in costs)
    # A finite screen is factorised for each height, and only the last factorisation is kept.
    heights = 1 if sweep.weights else even("b", min(MOST_HEIGHTS, cases / angles, *affordable))

    times = [cost.total(heights, angles) for cost in costs]
    screens = min(USUAL_SECONDS / max(times), MOST_BYTES / (case_bytes * heights * angles))
    extents = {"phi0": angles, "b": heights}
    for name in reversed([name for name in lengths if name not in extents]):
        extents[name] = even(name, screens)
        screens /= extents[name]

    if sweep.weights:
        angles = lengths["phi0"]
    mean = float(np.mean([cost.total(heights, angles) for cost in costs]))
    return Plan(sweep, extents, mean * sweep.cases / (heights * angles) + sweep.bytes / 6e8)


def allocate(sweep: Sweep) -> Results:
    shapes = sweep.shapes()
    return {result.name: np.empty(shapes[result.name], result.dtype) for result in sweep.results}


def solve_part(part: Sweep) -> Results:
    # Freeing one large block makes glibc keep freed memory. Otherwise it hands the solver's arrays
    # back to the system after each screen, and faulting them in again takes a sixth of the time.
    np.empty(WORKING_BYTES, np.uint8)
    results = allocate(part)
    for index, problem in part.problems():
        if problem.b is None:
            index = (*index, np.newaxis)  # type: ignore[arg-type]
        solve_into({name: values[index] for name, values in results.items()}, problem)
    return results


def solve_in_memory(sweep: Sweep) -> Results:
    results, cut = allocate(sweep), plan(sweep)
    axes = {result.name: sweep.dimensions(result) for result in sweep.results}
    for chunk in range(len(cut)):
        box = cut.box(chunk)
        for name, values in solve_part(sweep.part(box)).items():
            results[name][tuple(box[axis] for axis in axes[name] if axis in box)] = values
    return results
