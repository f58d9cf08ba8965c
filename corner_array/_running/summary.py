"""What is said about a run when it ends."""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from .._input.notation.axis import bounds
from .._input.notation.display import counted, named_value
from .._input.sweep.limits import blocked
from .._input.sweep.sweep import DEFAULT_RADIUS, Sweep
from .._keys import SCAN_AXES
from .._model.floquet import grating_lobe_onset
from .._numerics.arrays import Array
from .._results.off_beam import off_beam, off_beam_note
from .._results.table import STATUS_MEANINGS
from .._solver.problems.problem import Status
from . import gap
from .chunks import Results


@contextmanager
def advisory(subject: str) -> Iterator[None]:
    """For a check that only advises. Its failure must not cost the run, or its exit status."""
    try:
        yield
    except Exception as error:
        print(f"warning: {subject} could not be checked: {error!r}", file=sys.stderr)


@dataclass
class Tally:
    """Counts over the finished chunks."""

    cases: int = 0
    worst_error: float = np.nan
    unmatched: int = 0
    """Solved cases whose gain or reflection is NaN, since no feed could be matched."""
    statuses: Counter[int] = field(default_factory=Counter)
    examples: dict[int, tuple[int, str]] = field(default_factory=dict)
    """For each status, the first chunk that has it and one such case."""
    off_beam: int = 0
    """Cases whose beam figures describe another lobe than the one asked for."""
    first_off_beam: tuple[int, str, str] | None = None
    """The first chunk that has one, what is said of one, and which it is."""
    gap_suspect: tuple[float, int, dict[str, float], str] | None = None
    """The case whose assumed gap seems to matter most: how much, -chunk, its values, and those in
    words."""

    def add(self, chunk: int, part: Sweep, results: Results) -> None:
        status = results["status"]
        self.cases += status.size
        self.worst_error = float(np.fmax.reduce(results["error"], None, initial=self.worst_error))
        fed = results.get("gain", results.get("reflection"))
        if fed is not None and "match_phi0" in part.kind.takes:
            lacking = _any_input(np.isnan(fed), status)
            self.unmatched += int(lacking[status < Status.WIRE_TOUCHES_METAL].sum())
        for code in np.unique(status[status != 0]).tolist() if status.any() else ():
            found = np.argwhere(status == code)
            self.statuses[code] += len(found)
            case = _case(part, found[0])
            self.examples[code] = min(self.examples.get(code, (chunk, case)), (chunk, case))
        with advisory("the beam's direction and the assumed gap"):
            self._advise(chunk, part, results)

    def _advise(self, chunk: int, part: Sweep, results: Results) -> None:
        if (astray := off_beam(results, part.axes)).any():
            index = np.argwhere(astray)[0].tolist()
            first = chunk, off_beam_note(results, part.axes, index), _case(part, index)
            self.off_beam += int(_any_input(astray, results["status"]).sum())
            self.first_off_beam = min(self.first_off_beam or first, first)
        if suspected := gap.suspect(part, results):
            score, at = suspected
            if not self.gap_suspect or (score, -chunk) > self.gap_suspect[:2]:
                self.gap_suspect = score, -chunk, gap.case_at(part, at), _case(part, at)

    def problems(self, sweep: Sweep) -> list[str]:
        """For each status, a line and under it the limits that stopped those cases."""
        unsolved = any(code >= Status.WIRE_TOUCHES_METAL for code in self.statuses)
        stopped, lines = blocked(sweep) if unsolved else [], []
        for code, count in sorted(self.statuses.items()):
            limits = [limit for limit in stopped if limit.status == code]
            lines.append(
                f"{counted(count)} with status {code} ({STATUS_MEANINGS[code]}), "
                f"such as {self.examples[code][1]}"
            )
            lines[-1] += "".join(f"\n  {limit}" for limit in limits)
            counts = [limit.cases for limit in limits]
            if code == Status.FAILED and all(counts) and (rest := count - sum(counts)) > 0:
                cause = "too many unknowns, or a singular matrix"
                lines[-1] += f"\n  {counted(rest)}: {cause}"
        return lines


def _any_input(flags: Array, status: Array) -> Array:
    return np.asarray(flags.reshape(*status.shape, -1).any(axis=-1))


def _case(part: Sweep, indices: Iterable[int]) -> str:
    """An index past the case axes is the input."""
    axes = part.axes | {"input": np.arange(part.inputs)}
    return ", ".join(
        named_value(name, axis[:][index], part.units(name))
        for (name, axis), index in zip(axes.items(), indices, strict=False)
    )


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
    if sweep.cells != 1:
        yield _lobe_line(sweep, "d", "phi0", " across the grooves" * ("pitch" in sweep.axes))
    if "pitch" in sweep.axes and not (sweep.cells and sweep.rows == 1):
        yield _lobe_line(sweep, "pitch", "elevation0", " along the grooves")
    if tally.first_off_beam:
        _, note, case = tally.first_off_beam
        where = f"in {counted(tally.off_beam)}, such as {case}: "
        yield where * (sweep.cases * sweep.inputs > 1) + note
    with advisory("the assumed gap"):
        if tally.gap_suspect and (gap_note := gap.measured_note(sweep, tally.gap_suspect[2])):
            yield f"at {tally.gap_suspect[3]}: " * (sweep.cases > 1) + gap_note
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


def _lobe_line(sweep: Sweep, spacing: str, angle: str, plane: str) -> str:
    latest, earliest = map(grating_lobe_onset, sweep.extremes(spacing))
    what = sweep.kind.lobes + plane
    if earliest is None:
        return f"no {what} at any scan angle"
    name = "period" if spacing == "d" else spacing
    where = "" if latest == earliest else f" for the longest {name} in wavelengths"
    # Scanning in the other plane can take these lobes out of sight.
    for other in set(SCAN_AXES) & sweep.axes.keys() - {angle}:
        where += f", when {other} = 0" * any(bounds(sweep.axes[other]))
    if earliest == 0:
        return f"{what} are there at every scan angle{where}"
    return f"{what} start at |{angle}| = {earliest:.4g}°{where}"
