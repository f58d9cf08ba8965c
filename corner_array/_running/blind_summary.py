"""What a run's summary says of blind angles.

Every stored scan is looked through. Where surface waves can make notches that fall between the
samples, as many scans are also searched as a part of the run's time allows.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from .._input.notation.display import named_value
from .._input.sweep.sweep import Sweep
from .._numerics.arrays import Array
from . import blindness
from .chunks import Plan, plan
from .estimate import GOLDEN
from .summary import advisory

BLOCK, MOST_VALUES = 1 << 17, 1 << 21
"""A run is read in blocks of about the first. A scan of more angles than the second is not read."""

SEARCH_SECONDS, SEARCH_SHARE, USUAL_SOLVES = 3.0, 0.25, 3
"""The searches of each plane may take the first, or that share of the run if it is more."""

MOST_NAMED = 4


@dataclass
class BlindScans:
    """Of one plane. Scans are numbered in C order over the other case axes."""

    sweep: Sweep
    along: str
    blind: set[int] = field(default_factory=set)
    degrees: set[float] = field(default_factory=set)
    example: tuple[int, float] | None = None
    """A scan, and its angle."""
    one_polarisation: bool = False

    @property
    def _others(self) -> dict[str, int]:
        return {name: len(axis) for name, axis in self.sweep.axes.items() if name != self.along}

    def _index(self, scan: int) -> dict[str, int]:
        places = np.unravel_index(scan, list(self._others.values()))
        return dict(zip(self._others, map(int, places), strict=True))

    def _add(self, scans: Array, angles: Array, digits: int) -> None:
        if len(scans):
            self.example = self.example or (int(scans[0]), round(abs(float(angles[0])), digits))
            self.blind.update(scans.tolist())
            self.degrees.update(np.abs(angles).round(digits).tolist())

    def read(self, name: str, read: Callable[[str, int, int], Array]) -> None:
        """`read` gives a stored result's values from a start, and so many."""
        sweep, angles = self.sweep, self.sweep.axes[self.along][:]
        shape, at = sweep.shapes()[name], list(sweep.axes).index(self.along)
        total, plane = math.prod(shape), math.prod(shape[at:])
        inner, step = total // sweep.cases, plane * max(1, BLOCK // plane)
        for start in range(0, total if plane <= MOST_VALUES else 0, step):
            values = read(name, start, min(step, total - start))
            scans = values.reshape(-1, len(angles), plane // len(angles)).swapaxes(1, 2)
            cuts, found = blindness.blind_angles(name, scans, angles)
            self._add((start // len(angles) + cuts) // inner, found, 0)

    def lines(self, run: Plan) -> Iterator[str]:
        total, searched = math.prod(self._others.values()), 0
        if blindness.has_surface_waves(self.sweep):
            with advisory("blindness between the samples"):
                searched = self._search(run)
        if self.example:
            yield self._line(total, *self.example)
        if 0 < searched < total:
            yield (
                f"{searched:,} of {total:,} scans in {self.along} were searched between their "
                "samples for the narrow blind angles of surface waves"
            )

    def to_search(self, run: Plan) -> tuple[Sequence[int], float]:
        """Some scans, and the seconds for each. The middle one comes first: a principal plane."""
        counts = [*self._others.values()]
        total, middle = (
            math.prod(counts),
            int(np.ravel_multi_index([n // 2 for n in counts], counts)),
        )
        scan = blindness.one_scan(self.sweep, self._index(middle))
        trial = blindness.trial_scan(scan, self.along, blindness.first_angles(scan, self.along))
        each = USUAL_SOLVES * plan(trial).seconds
        count = max(1, int(max(SEARCH_SECONDS, SEARCH_SHARE * run.seconds) / each))
        spread = (int(middle + n * GOLDEN * total) % total for n in range(count))
        return range(total) if count >= total else [*dict.fromkeys(spread)], each

    def _search(self, run: Plan) -> int:
        """Returns how many scans were searched."""
        numbers, total = self.to_search(run)[0], math.prod(self._others.values())
        for number in numbers:
            scan = blindness.one_scan(self.sweep, self._index(number))
            for blind in blindness.search_scan(scan, self.along):
                angle = blind.case[self.along]
                if total == 1:  # it is known better now
                    self.degrees.discard(round(abs(angle)))
                self._add(np.array([number]), np.array([angle]), int(total == 1))
                self.one_polarisation |= blind.one_polarisation
        return len(numbers)

    def _line(self, total: int, scan: int, angle: float) -> str:
        sweep, axis, degrees = self.sweep, self.along, sorted(self.degrees)
        where = f"near |{axis}| = {', '.join(f'{one:g}°' for one in degrees)}"
        if len(degrees) > MOST_NAMED:
            where = f"at angles from |{axis}| = {degrees[0]:g}° to {degrees[-1]:g}°"
        if total > 1:
            case = ", ".join(
                named_value(name, sweep.axes[name][at : at + 1][0], sweep.units(name))
                for name, at in self._index(scan).items()
                if len(sweep.axes[name]) > 1
            )
            where += f" in {len(self.blind):,} of {total:,} scans, such as {angle:g}° for {case}"
        how = ", at least in one polarisation," * self.one_polarisation
        return f"the array is blind{how} {where}"


def search_seconds(run: Plan) -> float:
    planes = blindness.scanned_axes(run.sweep) if blindness.has_surface_waves(run.sweep) else []
    searches = (BlindScans(run.sweep, along).to_search(run) for along in planes)
    return sum(len(scans) * seconds for scans, seconds in searches)


def stored_scans(sweep: Sweep, read: Callable[[str, int, int], Array]) -> list[BlindScans]:
    planes = [BlindScans(sweep, along) for along in blindness.scanned_axes(sweep)]
    for plane in planes:
        if name := blindness.telling_result(sweep.save):
            with advisory("blindness"):
                plane.read(name, read)
    return planes
