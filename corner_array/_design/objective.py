"""The objective: solves candidates, and returns their scores and their limits' excesses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress, groupby

import numpy as np

from .._numerics.arrays import RealArray
from .candidate import Grid, geometry
from .grating_lobes import wood_angles
from .local_search import CubeGrid, Optimum, Stencil, Trials, maximise
from .measures import Measures, measure
from .region import Region
from .scan import Conditions, across_bands, effort_for
from .worker_pool import Runner, run_serially

NEAR_WOOD = (0, 0.03, 0.3)
"""Degrees past a Wood angle that a local search tries. The check tries more."""

BAND_STEP = 0.15
"""The share between the frequencies that a search starts with."""


@dataclass(frozen=True)
class Objective:
    region: Region
    scan: Conditions
    margins: tuple[float, ...]
    """The share by which to keep inside each limit."""

    @classmethod
    def rough(cls, region: Region) -> "Objective":
        """Under few conditions, the extreme ones among them. The check adds any that is worse."""
        goal, effort = region.goal, effort_for(region.goal)
        scan = Conditions.even(goal, effort.rough_degrees, effort.rough)
        b, length = (np.unique(errors[[0, -1]]) for errors in (scan.b_errors, scan.length_errors))
        frequencies = across_bands(goal, BAND_STEP)
        scan = replace(scan, frequencies=frequencies, b_errors=b, length_errors=length)
        return cls(region, scan, (0.0,) * len(goal.limits))

    def maximise(
        self,
        start: RealArray,
        reach: RealArray,
        penalty: float,
        enough: float,
        run: Runner,
        known: Sequence[Optimum] = (),
    ) -> Optimum:
        def trials(grids: list[CubeGrid]) -> Trials:
            return self.trials([self.region.grid(grid) for grid in grids], run)

        stencil = Stencil(self.region.expensive, effort_for(self.region.goal).sparse)
        return maximise(trials, start, reach, stencil, penalty, enough, known)

    def trials(
        self, grids: list[Grid], run: Runner = run_serially, offsets: Sequence[float] = NEAR_WOOD
    ) -> Trials:
        """Wood angles move with the candidate, so together they count as one more direction."""
        goal, scan, fixed = self.region.goal, self.scan, len(self.scan.angles)
        cusps = wood_angles(goal, grids, scan, offsets)
        scan = replace(scan, angles=np.append(scan.angles, cusps))
        # Grids of one reflector go to one worker, since the solver keeps its last reflectors.
        expensive = list(compress(goal.spans, self.region.expensive))
        alike = groupby(grids, lambda grid: [grid[name].item() for name in expensive])
        tasks = [[partial(measure, goal, grid, scan) for grid in some] for _, some in alike]
        parts = run([partial(run_serially, some) for some in tasks])
        found: list[Measures] = [measures for part in parts for measures in part]

        def gathered(name: str) -> RealArray:
            if name in ("depth", "area"):
                return np.concatenate([geometry(goal, grid, name) for grid in grids])[:, None]
            return np.concatenate([measures[name] for measures in found])

        def by_direction(badness: RealArray) -> RealArray:
            if len(cusps):
                # The sector's edge is among them, so that a Wood angle can enter without a jump.
                moving = badness[..., min(fixed, badness.shape[-1]) - 1 :].max(-1, keepdims=True)
                badness = np.concatenate([badness[..., :fixed], moving], axis=-1)
            return badness.reshape(len(badness), -1)

        excesses = []
        for limit, margin in zip(goal.limits, self.margins, strict=True):
            excess = limit.excess(gathered(limit.measure)) + margin
            if limit.measure == "reflection":  # |Γ| has a kink at 0, and its square has none
                excess += excess**2 / 2
            excesses.append(by_direction(excess))
        blind = np.asarray("blind" in found[0] and by_direction(gathered("blind")).any(axis=1))
        return Trials(-by_direction(-goal.score(gathered)), excesses, blind)
