"""Where the screens of a region are tried, and what the search is told of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import compress, groupby
from typing import Any

import numpy as np

from .._numerics.arrays import Array, RealArray
from .climb import Summit, Trials, climb
from .crew import Doer, in_turn
from .models import Measures, Model, model_of
from .region import Region
from .scan import Scan, beside
from .screen import Grid, depths
from .stencil import Shares, Stencil

MOST_VALUES = 40
"""Of one size, in a survey."""

NEAR_WOOD = (0, 0.03, 0.3)
"""Degrees past a Wood angle that a climb tries. The check tries more."""


@dataclass(frozen=True)
class Ground:
    region: Region
    scan: Scan
    margins: tuple[float, ...]
    """The share by which to keep inside each limit."""

    @classmethod
    def rough(cls, region: Region) -> "Ground":
        """At the ends of the band and of the errors. The check adds any spot that is worse."""
        goal, effort = region.goal, model_of(region.goal).effort
        scan = Scan.even(goal, effort.rough_degrees, effort.rough)
        names = ("frequencies", "b_errors", "length_errors")
        ends: dict[str, Any] = {name: np.unique(getattr(scan, name)[[0, -1]]) for name in names}
        return cls(region, replace(scan, **ends), (0.0,) * len(goal.limits))

    @cached_property
    def counts(self) -> Array:
        """Of the survey's values of each size. To fit its budget, the finest give way first."""
        goal, extents = self.region.goal, self.region.extents()
        effort = model_of(goal).effort
        steps = np.minimum(extents / [effort.steps[name] for name in goal.spans], MOST_VALUES)
        counts = np.where(extents > 1e-12, np.maximum(np.ceil(steps), 2) + 1, 1).astype(int)
        for some, most in ((self.region.dear, effort.shapes), (counts > 0, effort.screens)):
            while counts[some].prod() > most and (spare := some & (counts > 2)).any():
                counts[np.where(spare, steps / np.maximum(counts - 1, 1), np.inf).argmin()] -= 1
        return counts

    @property
    def shares(self) -> list[RealArray]:
        """The survey's values. Two alone stand in the middles of the halves."""
        return [np.array([0.25, 0.75]) if n == 2 else np.linspace(0, 1, n) for n in self.counts]

    @property
    def spacing(self) -> RealArray:
        """Of the survey, and 0 for a size that is fixed."""
        return np.where(self.counts > 1, 1 / np.maximum(self.counts - 1, 2), 0)

    def climb(
        self,
        start: RealArray,
        reach: RealArray,
        penalty: float,
        enough: float,
        do: Doer,
        rivals: Sequence[Summit] = (),
    ) -> Summit:
        stencil = Stencil(self.region.dear, model_of(self.region.goal).effort.lean)
        return climb(partial(self.trials, do=do), start, reach, stencil, penalty, enough, rivals)

    def trials(
        self, shares: list[Shares], offsets: Sequence[float] = NEAR_WOOD, do: Doer = in_turn
    ) -> Trials:
        """Wood angles move with the screen, so together they count as one more direction."""
        goal, grids = self.region.goal, [self.region.grid(some) for some in shares]
        model, fixed = model_of(goal), len(self.scan.angles)
        cusps = beside(model.lattice(grids).wood_angles(self.scan), offsets, goal.angles)
        scan = replace(self.scan, angles=np.append(self.scan.angles, cusps))
        # Grids of one shape stay together, since the solver keeps its last screens.
        dear = list(compress(goal.spans, self.region.dear))
        alike = groupby(grids, lambda grid: [grid[name].item() for name in dear])
        tasks = [partial(_measured, model, list(some), scan) for _, some in alike]
        found: list[Measures] = [measures for part in do(tasks) for measures in part]

        def gathered(name: str) -> RealArray:
            if name == "depth":
                return np.concatenate([depths(goal, grid) for grid in grids])[:, None]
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
        return Trials(-by_direction(-gathered("gain")), excesses, blind)


def _measured(model: Model, grids: list[Grid], scan: Scan) -> list[Measures]:
    return [model.measures(grid, scan) for grid in grids]


@dataclass(frozen=True)
class Peak:
    ground: Ground
    summit: Summit

    def is_beside(self, other: "Peak") -> bool:
        distance = np.abs(self.summit.point - other.summit.point).max()
        return self.ground.region.bounds == other.ground.region.bounds and bool(distance < 0.03)


def distinct(peaks: list[Peak]) -> list[Peak]:
    """The best first."""
    kept: list[Peak] = []
    for peak in sorted(peaks, key=lambda peak: -peak.summit.merit):
        if peak.summit.merit > -np.inf and not any(map(peak.is_beside, kept)):
            kept.append(peak)
    return kept
