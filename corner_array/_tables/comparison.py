"""`show --measured`: a built antenna's resonance and band beside the run's, and how far to trim."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy.interpolate import CubicSpline, make_smoothing_spline

from .._errors import InputError
from .._input.notation.display import with_unit
from .._keys import SCAN_AXES
from .._numerics.arrays import ComplexArray, RealArray
from .._runfile.dataset import sweep_of
from .band import Band, band_of
from .band_rows import span_text
from .derived import vswr
from .measured import Measurement
from .selection import axis_bounds, require_one_value
from .sheet import Row, Sheet
from .solving import ExtraSolver

REACH = 1.25
"""The measurement is searched this factor beyond the run's band. No trim moves a match further."""

MOST_POINTS = 600
"""A denser measurement is averaged down to this many before it is smoothed."""

MEASURED_AGREEMENT = 0.01
"""In Γ: about what a calibrated analyser resolves."""

SAME_SHIFT = 0.02
"""The resonance and the best match of one antenna move together to about this share."""

SIZES = ("length", "side", "scale")
"""The keys that set an element's size. A sweep has one of them, or `wires` at a scale of 1."""


@dataclass(frozen=True)
class _Connector:
    """S11 of the run's one selected case, as an analyser reads it."""

    run: xr.Dataset
    source: str
    """`scattering` if there are other connectors, which an analyser leaves terminated."""
    solver: ExtraSolver

    def stored(self) -> ComplexArray:
        return self._reflection(self.run)[0]

    def solved(self, **changed: RealArray) -> ComplexArray | None:
        """(sizes of the element, frequencies), or None if it would take too long."""
        more = self.solver.solve(self.run, changed, [self.source])
        return None if more is None else self._reflection(more)

    def _reflection(self, run: xr.Dataset) -> ComplexArray:
        values = run[self.source].transpose(..., "frequency").values
        return np.asarray(values.reshape(-1, run.sizes["frequency"]))


def _connector(run: xr.Dataset) -> _Connector:
    sweep = sweep_of(run)
    source = "scattering" if sweep.connectors > 1 else "reflection"
    if source not in run:
        raise InputError(f'--measured: needs {source}. Solve again with {source} in "save".')
    if run.sizes["frequency"] < 2:
        raise InputError("--measured: needs a run of at least two frequencies. Solve a range.")
    if source == "scattering":
        if run.sizes.get("input") == 1 and sweep.connectors == 2 == run.sizes["port"]:
            run = run.isel(port=run["input"].values)
        run = run.isel(source=np.isin(run["source"].values, run["port"].values))
        if not run.sizes["source"]:
            raise InputError("--measured: port and source must be the same. Give --at port=...")
        run = run.isel({a: [0] for a in SCAN_AXES if a in run.dims and a not in run[source].dims})
    axes = [str(axis) for axis in run[source].dims if axis not in ("frequency", "source")]
    require_one_value(run, axes, "--measured: is of one connector of one antenna")
    return _Connector(run, source, ExtraSolver(sweep))


def _smoothed(measured: Measurement, low: float, high: float) -> tuple[RealArray, ComplexArray]:
    """Noise would cross the VSWR limit and the zero of the reactance many times. Generalised
    cross-validation chooses how much to smooth, and leaves a clean trace as it is."""
    near = (low / REACH <= measured.frequency) & (measured.frequency <= high * REACH)
    if near.sum() < 5:
        raise InputError(
            f"--measured: the file has {near.sum()} frequencies near the run's band, and at "
            "least 5 are needed. Measure with a narrower span."
        )
    starts = np.arange(0, near.sum(), -(-near.sum() // MOST_POINTS))
    counts = np.diff(starts, append=near.sum())
    frequency = np.add.reduceat(measured.frequency[near], starts) / counts
    reflection = np.add.reduceat(measured.reflection[near], starts) / counts
    # SciPy seeks the smoothing between fixed bounds, which suit a span of about 30.
    x = 30 * (frequency - frequency[0]) / np.ptp(frequency)
    real, imag = (make_smoothing_spline(x, part)(x) for part in (reflection.real, reflection.imag))
    return frequency, real + 1j * imag


def compare(
    run: xr.Dataset, measured: Measurement, limit: float, note: Callable[[str], None]
) -> tuple[Sheet, dict[str, str]]:
    """The table, and the lines that go with it."""
    connector = _connector(run)

    def solve(frequency: RealArray) -> ComplexArray | None:
        more = connector.solved(frequency=frequency)
        return None if more is None else more.T

    ours = band_of(run["frequency"].values, connector.stored()[:, None], limit, solve=solve)
    frequency, reflection = _smoothed(measured, *axis_bounds(run["frequency"]))
    theirs = band_of(frequency, reflection[:, None], limit, agreement=MEASURED_AGREEMENT)
    for whose, band in (("run", ours), ("measurement", theirs)):
        if band.coarse or band.coarse_resonance:
            step = with_unit(band.step.item(), "Hz")
            note(f"The {whose}'s frequencies are too far apart. Take a step of {step} or less.")
        elif not band.kept:
            note(f"The {whose} keeps VSWR {limit:g} nowhere, so it has no band.")
        elif np.isnan([band.low.frequency, band.high.frequency]).any():
            note(f"The {whose}'s band runs past its frequencies, so that edge is NaN.")
        for other in band.others.item():
            note(f"The {whose} has a further band: {span_text(*other)}.")

    def row(name: str, label: str, units: str, read: Callable[[Band], RealArray]) -> Row:
        return Row(name, label, units, (read(ours).item(), read(theirs).item()))

    rows = [
        row("resonance", "zero of the reactance", "Hz", lambda b: b.resonance.frequency),
        row("best_match", "least |S11|", "Hz", lambda b: b.best_match.frequency),
        row("vswr", "at the best match", "1", lambda b: vswr(b.least_reflection)),
        row("band_low", f"VSWR is at most {limit:g} from here", "Hz", lambda b: b.low.frequency),
        row("band_high", "to here", "Hz", lambda b: b.high.frequency),
    ]
    about = {"measured": f"{measured.label}; S11 against {measured.feed:g} Ω"}
    if connector.source == "scattering":
        about["measured"] += f", at port {connector.run['port'].item()} with the others terminated"
    about["trim"], size = _trim(connector, ours, theirs, note)
    return Sheet(("run", "measured"), (*rows, *size)), about


def _trim(
    connector: _Connector, ours: Band, theirs: Band, note: Callable[[str], None]
) -> tuple[str, list[Row]]:
    """The built antenna acts as the model would with another size of element. That size is found
    by solving, since a reflector or a network can take it far from the rule f ∝ 1 / length."""
    resonances = ours.resonance.frequency.item(), theirs.resonance.frequency.item()
    matches = ours.best_match.frequency.item(), theirs.best_match.frequency.item()
    shift, match_shift = (math.log(found / wanted) for wanted, found in (resonances, matches))
    apart = abs(shift - match_shift) > SAME_SHIFT + abs(match_shift) / 4
    if apart:
        note(
            "The resonance and the best match have not moved together. A cable turns the "
            "reactance, so check --cable and --velocity. The trim goes by the best match."
        )
    by_match = apart or math.isnan(shift)
    (wanted, found), mark = (matches, "best match") if by_match else (resonances, "resonance")
    if not 1 / REACH < found / wanted < REACH:
        return "unknown: the run and the measurement show no resonance or best match in common", []

    run, sweep = connector.run, connector.solver.sweep
    key = next((name for name in SIZES if name in sweep.axes), "scale")
    size, units = (run[key].item(), run[key].units) if key in sweep.axes else (1.0, "1")
    acting = _acting_size(connector, key, size, wanted, found, by_match=by_match)
    if isinstance(acting, str):
        return f"unknown: {acting}", []
    move = f"to move the {mark} from {with_unit(found, 'Hz', 5)} to {with_unit(wanted, 'Hz', 5)}"
    change, verb = abs(acting - size), "shorten" if acting > size else "lengthen"
    share = f"{100 * change / size:.2f}%"
    if change < sweep.tolerance * size:
        advice = f"none: the {mark} is where the run has it"
    elif key == "scale":
        advice = f"{verb} every wire by {100 * change / acting:.2f}%, {move}"
    else:
        has_ends = sweep.element_shape.name != "biquad"
        each = f", or {with_unit(change / 2, units, 3)} at each end" * has_ends
        advice = (
            f"{verb} the element's {key} by {with_unit(change, units, 3)} ({share}){each}, {move}"
        )
    return advice, [Row(key, "as built, and as it acts", units, (size, acting))]


def _acting_size(
    connector: _Connector, key: str, size: float, wanted: float, found: float, *, by_match: bool
) -> float | str:
    """The size at which the model has its resonance or best match at `found`, or else why not."""
    rule = math.log(wanted / found)
    # A tenth of the rule's change to four times it, and 1% more on both sides.
    ends = sorted((0.1 * rule, float(np.clip(4 * rule, -0.3, 0.3))))
    sizes = size * np.exp(np.linspace(ends[0] - 0.01, ends[1] + 0.01, 9))
    frequency = found * (np.array([0.999, 1.001]) if by_match else np.ones(1))
    reflection = connector.solved(**{key: sizes, "frequency": frequency})
    if reflection is None:
        return f"it would take too long here. Run a sweep of {key}, and compare with that"
    solved = ~np.isnan(reflection).any(axis=1)
    if solved.sum() < 4:
        return f"the model cannot be solved there with another {key}"
    dense = np.linspace(sizes[solved][0], sizes[solved][-1], 400)
    values = CubicSpline(sizes[solved], reflection[solved])(dense)
    measure = np.diff(np.abs(values) ** 2)[:, 0] if by_match else values[:, 0].imag
    roots = CubicSpline(dense, measure).roots(extrapolate=False)
    if not len(roots):
        return f"no small change of {key} moves the model that far. Check the other sizes"
    return float(roots[np.abs(np.log(roots / size) - rule).argmin()])
