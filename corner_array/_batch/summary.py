"""What is said about a run when it ends."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from .._kinds.plane_wave import PLANE_WAVE
from .._results import STATUS_MEANINGS
from .._solver.endless.floquet import grating_lobe_onset
from .._solver.problems.problem import Status
from .._sweep.axis import bounds
from .._sweep.display import named_value
from .._sweep.sweep import DEFAULT_RADIUS, Sweep, in_wavelengths
from .chunks import Results


@dataclass
class Tally:
    """Counts over the finished chunks."""

    cases: int = 0
    worst_error: float = np.nan
    unmatched: int = 0
    """Solved cases whose gain or reflection is NaN."""
    statuses: Counter[int] = field(default_factory=Counter)
    examples: dict[int, tuple[int, str]] = field(default_factory=dict)
    """For each status, the first chunk that has it and one such case."""

    def add(self, chunk: int, part: Sweep, results: Results) -> None:
        status = results["status"]
        self.cases += status.size
        self.worst_error = float(np.fmax.reduce(results["error"], None, initial=self.worst_error))
        if (fed := results.get("gain", results.get("reflection"))) is not None:
            self.unmatched += int(np.isnan(fed[status < Status.WIRE_TOUCHES_METAL]).sum())
        for code in np.unique(status[status != 0]).tolist() if status.any() else ():
            found = np.argwhere(status == code)
            self.statuses[code] += len(found)
            case = ", ".join(
                named_value(name, axis[:][index], part.units(name))
                for (name, axis), index in zip(part.axes.items(), found[0], strict=True)
            )
            self.examples[code] = min(self.examples.get(code, (chunk, case)), (chunk, case))

    def problems(self) -> list[str]:
        return [
            f"{counted(count)} with status {code} ({STATUS_MEANINGS[code]}), "
            f"such as {self.examples[code][1]}"
            for code, count in sorted(self.statuses.items())
        ]


def counted(cases: int) -> str:
    return f"{cases:,} case{'s' * (cases != 1)}"


def duration(seconds: float) -> str:
    for length, unit in ((86400, "days"), (3600, "h"), (60, "min")):
        if seconds >= 2 * length:
            return f"{seconds / length:.1f} {unit}"
    return f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.0f} s"


def accuracy_line(sweep: Sweep, worst_error: float) -> str:
    scheme = "the paper's scheme" if "Q" in sweep.axes else f"tolerance {sweep.tolerance:g}"
    return (
        "nothing solved" if np.isnan(worst_error) else f"worst error {worst_error:.1e} ({scheme})"
    )


def remarks(sweep: Sweep, tally: Tally) -> Iterator[str]:
    """What helps to read the results."""
    if len(sweep.weights or ()) != 1:
        yield _grating_lobe_line(sweep)
    if tally.unmatched:
        yield (
            f"gain and reflection are NaN in {counted(tally.unmatched)}: the resistance at "
            f"match_phi0 = {sweep.match_phi0:g}° is too small for the error to resolve"
        )
    if len(sweep.axes.get("frequency", ())) > 1 and sweep.radius is None and "b" in sweep.axes:
        yield (
            f"the default wire is {DEFAULT_RADIUS:g} wavelengths at each frequency; "
            '"radius" gives a real one'
        )


def _grating_lobe_line(sweep: Sweep) -> str:
    frequencies = bounds(sweep.axes["frequency"]) if "frequency" in sweep.axes else (None, None)
    periods = map(in_wavelengths, bounds(sweep.axes["d"]), frequencies)
    latest, earliest = map(grating_lobe_onset, periods)
    what = "higher orders" if sweep.kind is PLANE_WAVE else "grating lobes"
    if earliest is None:
        return f"no {what} at any scan angle"
    where = "" if latest == earliest else " for the longest period in wavelengths"
    return f"{what} start at |phi0| = {earliest:.2f}°{where}"
