"""`show --measured`: a built antenna's resonance and band beside the run's, and how far to trim."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import xarray as xr
from scipy.interpolate import make_smoothing_spline

from .._errors import InputError
from .._input.notation.display import with_unit
from .._numerics.arrays import ComplexArray, RealArray
from .band import Band, band_of
from .band_table import span_text
from .derived import vswr
from .figure_table import FigureRow, FigureTable
from .measured import Measurement
from .selection import axis_bounds
from .trim import REACH, connector_of, find_trim

MOST_POINTS = 600
"""A denser measurement is averaged down to this many before it is smoothed."""

MEASURED_AGREEMENT = 0.01
"""In Γ: about what a calibrated analyser resolves."""


def _smoothed(measured: Measurement, low: float, high: float) -> Measurement:
    """Noise would cross the VSWR limit and the zero of the reactance many times. Generalised
    cross-validation chooses how much to smooth, and leaves a clean trace as it is."""
    near = (low / REACH <= measured.frequency) & (measured.frequency <= high * REACH)
    if near.sum() < 5:
        raise InputError(
            f"--measured: needs at least 5 frequencies near the run's band, and the file has "
            f"{near.sum()}. Measure with a narrower span."
        )
    starts = np.arange(0, near.sum(), -(-near.sum() // MOST_POINTS))
    counts = np.diff(starts, append=near.sum())
    frequency = np.add.reduceat(measured.frequency[near], starts) / counts
    reflection = np.add.reduceat(measured.reflection[near], starts) / counts
    # SciPy seeks the smoothing between fixed bounds, which suit a span of about 30.
    x = 30 * (frequency - frequency[0]) / np.ptp(frequency)
    real, imag = (make_smoothing_spline(x, part)(x) for part in (reflection.real, reflection.imag))
    return replace(measured, frequency=frequency, reflection=real + 1j * imag)


def compare(
    run: xr.Dataset, measured: Measurement, limit: float, note: Callable[[str], None]
) -> tuple[FigureTable, dict[str, str]]:
    """The table, and the lines that go with it."""
    connector = connector_of(run)

    def solve(frequency: RealArray) -> ComplexArray | None:
        more = connector.solved(frequency=frequency)
        return None if more is None else more.T

    ours = band_of(run["frequency"].values, connector.stored()[:, None], limit, solve=solve)
    smooth = _smoothed(measured, *axis_bounds(run["frequency"]))
    theirs = band_of(
        smooth.frequency, smooth.reflection[:, None], limit, agreement=MEASURED_AGREEMENT
    )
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

    def row(name: str, label: str, units: str, read: Callable[[Band], RealArray]) -> FigureRow:
        return FigureRow(name, label, units, (read(ours).item(), read(theirs).item()))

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
    trim = find_trim(connector, smooth, ours, theirs, note)
    if isinstance(trim, str):
        about["trim"] = f"unknown: {trim}"
    else:
        about["trim"] = trim.advice
        rows.append(
            FigureRow(trim.key, "as modelled, and as it acts", trim.units, (trim.size, trim.acting))
        )
    return FigureTable(("run", "measured"), tuple(rows)), about
