"""Limits that depend on several keys.

A sweep is refused when none of its cases is possible. Where only some are impossible, the solver
gives those a status, and `blocked` tells which they are and why.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..._keys import ELEMENT_AXES, SCAN_AXES
from ..._numerics.arrays import Array
from ..._solver.finite2d.family import MOST_CELLS, MOST_DIPOLES
from ..._solver.problems.dipoles import MOST_PORTS
from ..._solver.problems.problem import LimitCheck, Problem, Status
from ..notation.axis import bounds, samples
from ..notation.display import counted, with_unit
from ..notation.entries import Entries
from .keys import DIAMETERS, radians_hint
from .problems import by_batch, problems
from .sweep import Sweep

MOST_SEARCHED = 300_000
MOST_PROBLEMS = 1000
"""Of the geometries that are tried, in about a tenth of a second. Larger grids are sampled."""

MOST_DIRECTIONS = 20_000_000
"""Of one case's full pattern, which must fit in memory a few times."""


@dataclass(frozen=True)
class Blocked:
    """The cases that one limit is the first to stop."""

    check: LimitCheck
    values: tuple[float, float]
    cases: int
    """0 if the grid was only sampled."""
    where: str

    @property
    def status(self) -> Status:
        return self.check.status

    @property
    def reason(self) -> str:
        values = " to ".join(dict.fromkeys(map(_figure, self.values)))
        return f"{self.check.what} is {values} {self.check.limit}"

    def __str__(self) -> str:
        count = counted(self.cases) if self.cases else "some cases"
        return f"{count}{self.where}: {self.reason}"


def _figure(value: float) -> str:
    return f"{value:,.0f}" if 1e4 <= value < 1e12 else f"{value:.4g}"


def _geometries(sweep: Sweep) -> Sweep:
    """With one scan angle, Q and feed, on which no limit depends."""
    single = (*SCAN_AXES, "Q", "feed")
    return replace(
        sweep, axes={n: samples(a, 1) if n in single else a for n, a in sweep.axes.items()}
    )


def _survey(sweep: Sweep) -> tuple[list[Blocked], bool]:
    """The limits that stop cases, and whether they may leave any."""
    whole = grid = _geometries(sweep)
    count = 1 << 18
    while grid.cases > MOST_SEARCHED or grid.problem_count > MOST_PROBLEMS:
        grid = whole.sampled(count := count * 2 // 3)
    shape = tuple(map(len, grid.axes.values()))
    first, values = np.full(shape, -1), np.zeros(shape)
    known: dict[tuple[str, str], tuple[int, LimitCheck]] = {}
    for index, problem in problems(grid):
        limit_checks = [
            (known.setdefault((one.what, one.limit), (len(known), one))[0], one)
            for one in problem.limit_checks()
        ]
        numbers, found = by_batch(grid, first, index), by_batch(grid, values, index)
        full = numbers.shape[: len(problem.shape) + 1]
        for number, check in reversed(limit_checks):
            violated = check.violated(problem.shape).reshape(full)
            numbers[violated] = number
            found[violated] = (
                check.spread(problem.shape)
                .reshape(full)[violated]
                .reshape(-1, *[1] * (found.ndim - len(full)))
            )
    each = sweep.cases // whole.cases if grid is whole else 0
    limits = [
        Blocked(
            check,
            (values[hit].min(), values[hit].max()),
            each * int(hit.sum()),
            _where(grid, hit),
        )
        for number, check in known.values()
        if (hit := first == number).any()
    ]
    # Between samples there may be a way past several limits, but not past a single one.
    hopeless = (first >= 0).all() and (grid is whole or len(limits) == 1)
    return limits, not hopeless


def _where(grid: Sweep, hit: Array) -> str:
    """The span of each axis that holds these cases, where that is not the whole axis."""
    parts = []
    for number, (name, axis) in enumerate(grid.axes.items()):
        along = np.moveaxis(hit, number, 0).reshape(len(axis), -1).any(axis=1)
        if not along.all():
            ends = [with_unit(end, grid.units(name)) for end in bounds(axis[:][along])]
            span = f"= {ends[0]}" if along.sum() == 1 else f"from {ends[0]} to {ends[1]}"
            parts.append(f"{name} {span}")
    return f" with {', '.join(parts)}" if parts else ""


def blocked(sweep: Sweep) -> list[Blocked]:
    return _survey(sweep)[0]


def check_limits(sweep: Sweep, entries: Entries) -> None:
    cells, rows, kind = sweep.cells, sweep.rows, sweep.kind
    most = MOST_PORTS if kind.finite3d else MOST_DIPOLES if "rows" in kind.takes else MOST_CELLS
    if cells and sweep.element_ports > most:
        pairs = " of crossed pairs" * bool(sweep.crossed)
        return entries.report(
            "rows" if rows > 1 else "cells",
            f"{counted(cells, 'cell')} of {counted(rows, 'row')}{pairs} make "
            f"{sweep.element_ports:,} ports, over the limit of {most}. Take fewer, or leave out "
            "both keys for the infinite array.",
        )
    directions = len(sweep.pattern_angles) * len(sweep.pattern_elevations)
    if "full_pattern" in sweep.save and directions > MOST_DIRECTIONS:
        entries.report(
            "save",
            f"the full pattern has {directions:,} directions, over the limit of "
            f'{MOST_DIRECTIONS:,}. Take fewer "pattern_angles" or "pattern_elevations".',
        )

    if not (easiest := easiest_problem(sweep)):
        return _refuse_if_hopeless(sweep, entries)
    if easiest.least_unknowns > easiest.most_unknowns:
        fix = "Lower Q or cells" if "Q" in sweep.axes else "Take fewer cells"
        entries.report(
            "cells",
            f"the screen needs {easiest.least_unknowns:,} unknowns or more, over the limit of "
            f"{easiest.most_unknowns:,}. {fix}{' or points' * bool(sweep.shape.profile)}.",
        )
    return None


def easiest_problem(sweep: Sweep) -> Problem | None:
    """Of those at the ends of the axes that have a possible case: the one of fewest unknowns."""
    corners = (problem for _, problem in problems(_geometries(sweep).sampled(2)))
    possible = [problem for problem in corners if (problem.screened() == Status.GOOD).any()]
    return min(possible, key=lambda problem: problem.least_unknowns, default=None)


def _refuse_if_hopeless(sweep: Sweep, entries: Entries) -> None:
    limits, hopeful = _survey(sweep)
    if hopeful or not all(limit.check.fatal for limit in limits):
        return
    for limit in limits:
        key, fix = limit.check.key, limit.check.fix
        if key == "psi" and "psi" in sweep.axes:
            fix = radians_hint(bounds(sweep.axes["psi"])[1]) or fix
        band, base = ", the frequency" * ("frequency" in sweep.axes), ", base" * sweep.has("base")
        if "a" in sweep.axes and key in ("d", "psi"):
            key, fix = "a", f"Check a, psi{base}{band} and {'their' if band else 'the'} units."
        elif "psi" not in sweep.axes and key in ("d", "psi"):
            key, fix = "profile", f"Check the points{band} and their units."
        places = (
            key,
            DIAMETERS.get(key, key),
            *["rods"] * (key == "height"),
            *ELEMENT_AXES,
            "wires",
        )
        place = next((name for name in places if name in entries), key)
        entries.report(place, f"{limit.reason}. {fix}")
