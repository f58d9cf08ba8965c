"""The chunks of a sweep, and the solving of one.

The cut depends on the sweep alone. So the numbers are the same for any number of workers, on a
cluster, and after any interruption.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cache
from itertools import islice

import numpy as np

from .._input.sweep.problems import by_batch, problems
from .._input.sweep.sweep import Box, Sweep
from .._keys import ELEMENT_AXES, SCREEN_AXES
from .._numerics import progress
from .._numerics.arrays import Array, RealArray
from .._solver.cost import NOTHING, Cost
from .._solver.problems.outcome import solve_into
from .._solver.problems.problem import Status

Results = dict[str, Array]

USUAL_SECONDS = 0.2
"""Cheap screens are gathered into chunks this long, beside which handing one over is free."""

MOST_SECONDS = 4.0
"""Of a chunk's work outside pieces, which a kill can lose, unless its cases share a long set-up."""

MOST_ADDED_SECONDS = 15.0
"""After such a set-up, that work may take as long again, up to this."""

WASTE = 1.1
"""A chunk is no longer than it takes to come within this factor of the least cost for a case."""

MOST_BYTES = 24 << 20
"""Of a chunk's results."""

WORKING_BYTES = 128 << 20
"""Of the solver's arrays, as its costs put them."""

RESULT_COPIES = 3
"""Of a chunk's results that exist at once: the solver's, the chunk's, and the last chunk's."""

BYTES_A_SECOND = 6e8
"""At which results are handed over and written."""

COSTED = 27
"""The problems that stand for a sweep in its estimate: three values on each of three axes."""

MOST_ANGLES = 1024
MOST_HEIGHTS = 32

SHARING = (
    *("feed", "phi0", *reversed(ELEMENT_AXES), "elevation0", "b", "pitch", "slant", "frequency"),
    *("height", "d", "a", "Q", *reversed(SCREEN_AXES)),
)
"""The axes in the order that a chunk takes them in: those that share the most work come first."""


@dataclass(frozen=True)
class Plan:
    sweep: Sweep
    extents: dict[str, int]
    """A chunk's length along each axis."""
    seconds: float
    """An estimate of the whole, on one core."""
    memory: float
    """An estimate of the bytes that the largest chunk takes while it is solved."""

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


def sampled_costs(sweep: Sweep) -> list[Cost]:
    costs = []
    for _, problem in problems(sweep.sampled(3).thinned(COSTED)):
        possible = (problem.screened() == Status.GOOD).reshape(len(problem.d), -1).any(axis=1)
        costs += [problem.cost(m) if good else NOTHING for m, good in enumerate(possible)]
    return costs


def _inner(sweep: Sweep, extents: dict[str, int]) -> dict[str, int]:
    """A block's lengths within one screen's problems, as costs name them."""
    lengths: dict[str, int] = {}
    for axis, extent in extents.items():
        if axis == "feed" or axis not in sweep.outer_axes:
            name = "d" if axis == "a" else "length" if axis in ELEMENT_AXES else axis
            lengths[name] = lengths.get(name, 1) * extent
    return lengths


def block_seconds(sweep: Sweep, costs: list[Cost], extents: dict[str, int]) -> RealArray:
    """For a block of these lengths, at each cost: the seconds outside pieces, and in them."""
    sizes = _inner(sweep, extents)
    seconds: RealArray = np.array([cost.chosen(sizes).seconds(sizes) for cost in costs])
    return seconds * (math.prod(extents.values()) // math.prod(sizes.values()))


def _deciding(sweep: Sweep, costs: list[Cost]) -> list[Cost]:
    """Those that take the most time or memory, for one case or for all. They decide the cut."""
    ends = [{}, _inner(sweep, {name: len(axis) for name, axis in sweep.axes.items()})]
    figures = [[x for end in ends for x in (sum(c.seconds(end)), c.growing(end))] for c in costs]
    return [costs[index] for index in np.unique(np.argmax(figures, axis=0))]


def _extent(sweep: Sweep, costs: list[Cost], extents: dict[str, int], name: str) -> int:
    """A chunk's length along one more axis, which cuts that axis into equal parts."""
    length = len(sweep.axes[name])
    cases = MOST_BYTES * sweep.cases / sweep.bytes / math.prod(extents.values())
    most = min(length, cases, {"phi0": MOST_ANGLES, "b": MOST_HEIGHTS}.get(name, length))

    @cache
    def split(extent: int) -> list[float]:
        times = block_seconds(sweep, costs, extents | {name: extent})
        return list(times[times.sum(axis=1).argmax()])

    def seconds(extent: int) -> float:
        return sum(split(extent))

    def too_long(extent: int) -> bool:
        sizes = _inner(sweep, extents | {name: extent})
        memory = max(cost.growing(sizes) for cost in costs)
        outside, inside = split(extent)
        allowed = min(first + max(first, inside), alone + MOST_ADDED_SECONDS)
        return memory > WORKING_BYTES or outside > max(MOST_SECONDS, allowed)

    first, alone = split(1)[0], block_seconds(sweep, costs, dict.fromkeys(extents, 1))[:, 0].max()
    longest = 1 + bisect_left(range(2, int(most) + 1), True, key=too_long)
    least = WASTE * seconds(longest) / longest
    extent = 1 + bisect_left(
        range(1, longest), True, key=lambda e: USUAL_SECONDS <= seconds(e) <= least * e
    )
    return -(-length // max(length // extent, -(-length // longest)))


def plan(sweep: Sweep) -> Plan:
    costs, extents = sampled_costs(sweep), dict.fromkeys(sweep.axes, 1)
    lengths = {name: len(axis) for name, axis in sweep.axes.items()}
    deciding = _deciding(sweep, costs)
    for name in dict.fromkeys(SHARING):
        if lengths.get(name, 1) > 1:
            extents[name] = _extent(sweep, deciding, extents, name)
    chunks = sweep.cases / math.prod(extents.values())
    whole, each = (block_seconds(sweep, costs, sizes).sum(axis=1) for sizes in (lengths, extents))
    times = np.where([cost.kept for cost in costs], whole, chunks * each)
    seconds = float(np.mean(times)) + sweep.bytes / BYTES_A_SECOND
    sizes = _inner(sweep, extents)
    memory = max(one.working + one.held(sizes) for one in (cost.chosen(sizes) for cost in costs))
    return Plan(sweep, extents, seconds, memory + RESULT_COPIES * sweep.bytes / chunks)


def allocate(sweep: Sweep) -> Results:
    shapes = sweep.shapes()
    return {result.name: np.empty(shapes[result.name], result.dtype) for result in sweep.results}


def solve_part(part: Sweep) -> Results:
    # Freeing one large block makes glibc keep freed memory. Otherwise it hands the solver's arrays
    # back to the system after each screen, and faulting them in again takes a sixth of the time.
    np.empty(MOST_BYTES, np.uint8)
    results, remaining = allocate(part), problems(part)
    feeds = len(part.axes["feed"]) if "feed" in part.axes else 1  # the innermost outer axis
    count = part.problem_count // feeds
    for number in range(count):
        tasks = []
        filled: list[tuple[Array, Array]] = []
        for index, problem in islice(remaining, feeds):
            views = {name: by_batch(part, values, index) for name, values in results.items()}
            flat = {name: view.reshape(-1, *view.shape[2:]) for name, view in views.items()}
            tasks.append((flat, problem))
            filled += zip(views.values(), flat.values(), strict=True)
        with progress.portion(number / count, (number + 1) / count):
            solve_into(tasks)
        for view, values in filled:
            if not np.may_share_memory(view, values):
                view[...] = values.reshape(view.shape)
    return results


def solve_in_memory(sweep: Sweep, cut: Plan | None = None) -> Results:
    if sweep.cases == 1:
        return solve_part(sweep.part(dict.fromkeys(sweep.axes, slice(0, 1))))
    results, cut = allocate(sweep), cut or plan(sweep)
    axes = {result.name: sweep.dimensions(result) for result in sweep.results}
    for chunk in range(len(cut)):
        box = cut.box(chunk)
        for name, values in solve_part(sweep.part(box)).items():
            results[name][tuple(box[axis] for axis in axes[name] if axis in box)] = values
    return results
