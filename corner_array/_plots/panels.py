"""What can be drawn as curves, and how."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .._solver.endless.floquet import wood_angles
from .._solver.numerics.arrays import Array, RealArray
from .._solver.units import BETA
from .curves import Curve, axis_scale, in_wavelengths

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C6D31")
"""Okabe and Ito's, which stay distinct for colour-blind readers, with brown for their yellow."""

MOST_WOOD_LINES = 12
"""More than these become ticks along the top."""


def decibels(power: Array) -> RealArray:
    return np.asarray(10 * np.log10(np.maximum(power, 1e-30)))


def below_peak(field: Array) -> RealArray:
    level = decibels(np.abs(field) ** 2)
    return np.asarray(level - np.fmax.reduce(level, axis=None))


def phase(values: Array) -> RealArray:
    """In degrees, without jumps, and within ±180 in the middle."""
    angles = np.angle(values, deg=True)
    known = np.isfinite(angles)
    if known.any():
        smooth = np.unwrap(angles[known], period=360)
        angles[known] = smooth - 360 * np.round(smooth[len(smooth) // 2] / 360)
    return np.asarray(angles)


@dataclass(frozen=True)
class Panel:
    result: str
    title: str
    convert: Callable[[Array], Array] = np.abs
    span: float | None = None
    """For decibels: the most that the axis shows below its top."""
    from_zero: bool = False


SCAN = Panel("scan_pattern", "scan pattern |f_c|", from_zero=True)
ELEMENT = Panel("element_pattern", "element pattern (dB below its peak)", below_peak, 40)
PATTERN = Panel("pattern", "pattern (dB below its peak)", below_peak, 60)
CURRENT = Panel("current", "current |j| (1/λ)", from_zero=True)
CURRENT_PHASE = Panel("current", "phase of j (°)", phase)
EFFICIENCY = Panel("efficiency", "efficiency (share of power)", from_zero=True)
AMPLITUDE = Panel("amplitude", "|amplitude|", from_zero=True)
RESISTANCE = Panel("impedance", "resistance (Ω/λ)", np.real)
REACTANCE = Panel("impedance", "reactance (Ω/λ)", np.imag)
REFLECTION = Panel("reflection", "reflection |Γ|", from_zero=True)
GAIN = Panel("gain", "realised gain per element (dB)", decibels, 20)
DIRECTIVITY = Panel("directivity", "directivity (dB)", decibels, 30)
ERROR = Panel("error", "log₁₀ of the estimated error", lambda error: decibels(error) / 10)


def caveats(
    panels: Sequence[Panel], runs: Iterable[xr.Dataset], drawn: Iterable[xr.Dataset]
) -> Iterator[str]:
    """For a title. `drawn` are the parts of the runs that the panels show."""
    if {GAIN, REFLECTION} & {*panels} and any(run.sizes.get("frequency", 1) > 1 for run in runs):
        yield "feed matched at each frequency"
    if any(data["status"].values.any() for data in drawn):
        yield "some cases have a status other than 0"


def draw_panel(axes: Axes, panel: Panel, curves: Sequence[Curve], along: str) -> None:
    factor, title = axis_scale(curves[0].data[along])
    polar = axes.name == "polar"
    for number, curve in enumerate(curves):
        if panel.result not in curve.data:
            continue
        x = curve.data[along].values / factor
        y = panel.convert(curve.data[panel.result].values)
        if polar and panel.span:
            x, y = np.radians(x), np.maximum(y, -40)
        axes.plot(
            x,
            y,
            color=COLOURS[number % len(COLOURS)],
            linestyle="none" if along == "order" else ("-", "--", "-.")[number // len(COLOURS) % 3],
            marker="o" if len(x) <= 16 or along in ("order", "cell") else None,
            markersize=4 if len(x) <= 32 else 2,
            label=curve.label,
        )
    if polar:
        return _finish_polar(axes, panel)
    if not any(np.isfinite(line.get_ydata()).any() for line in axes.lines):
        axes.text(0.5, 0.5, "no values here (NaN)", ha="center", transform=axes.transAxes)
    elif panel is GAIN:
        _draw_ideal_gain(axes, curves, along, factor)
    if along in ("phi0", "d", "frequency") and "cell" not in curves[0].data.coords:
        _mark_wood_anomalies(axes, curves, along, factor)
    axes.set(xlabel=title, ylabel=panel.title)
    axes.ticklabel_format(useOffset=False)
    if along in ("order", "cell", "Q"):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    elif along == "t":
        axes.locator_params("x", nbins=5)
    elif along in ("phi", "phi0"):
        axes.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 3, 5, 6, 10]))
    _set_range(axes, panel)
    return None


def _set_range(axes: Axes, panel: Panel) -> None:
    low, high = axes.dataLim.intervaly
    if np.isfinite(high) and panel.from_zero:
        axes.set_ylim(0, 1.06 * high or 1)
    elif panel.span and high - low > panel.span:
        axes.set_ylim(high - panel.span, high + 0.05 * panel.span)


def _finish_polar(axes: Axes, panel: Panel) -> None:
    axes.set(theta_zero_location="N", theta_direction=-1, ylim=(-40, 0), rlabel_position=157)
    axes.set_yticks([-30, -20, -10, 0])
    ticks = range(0, 360, 30)
    axes.set_xticks(np.radians(ticks), [f"{180 - (180 - tick) % 360}°" for tick in ticks])
    axes.set_xlabel(f"{panel.title} against φ")


def _by_period(
    curves: Sequence[Curve], along: str
) -> list[tuple[str, RealArray, RealArray, RealArray]]:
    """A colour, x, d in wavelengths and phi0 for each curve, or for one in grey if all agree."""
    rows = []
    for number, curve in enumerate(curves):
        data = curve.data
        x, d, phi0 = np.broadcast_arrays(
            data[along].values, in_wavelengths(data, "d").values, data["phi0"].values
        )
        rows.append((COLOURS[number % len(COLOURS)], x, d, phi0))
    same = all(np.array_equal(row[1:], rows[0][1:]) for row in rows)
    return [("0.35", *rows[0][1:])] if same else rows


def _draw_ideal_gain(axes: Axes, curves: Sequence[Curve], along: str, factor: float) -> None:
    for colour, x, d, phi0 in _by_period(curves, along):
        ideal = decibels(BETA * d * np.cos(np.radians(phi0)))
        axes.plot(
            x / factor, ideal, "--", color=colour, lw=0.9, marker="_" if len(x) == 1 else None
        )
    axes.plot([], [], "--", color="0.35", lw=0.9, label="ideal βd cos φ₀")


def _mark_wood_anomalies(axes: Axes, curves: Sequence[Curve], along: str, factor: float) -> None:
    marks: list[tuple[float, str]] = []
    for colour, x, d, phi0 in _by_period([c for c in curves if "cell" not in c.data.coords], along):
        places: Array
        if along == "phi0":
            places = np.outer(wood_angles(d[0]), [1, -1]).ravel()
        else:  # d in wavelengths is proportional to x, and an order grazes where d (1 ± sin) = k
            reach = 1 + np.array([1, -1]) * np.sin(np.radians(min(abs(phi0[0]), 89.999)))
            places = np.outer(np.arange(1, 41), x[0] / d[0] / reach).ravel()
        marks += [(at, colour) for at in np.unique(places) if x.min() <= at <= x.max()]
    height = 1 if len(marks) <= MOST_WOOD_LINES else 0.06
    for place, colour in marks:
        axes.axvline(place / factor, 1 - height, 1, color=colour, linestyle=":", linewidth=1.1)
    if marks:
        axes.plot([], [], ":", color="0.35", linewidth=1.1, label="Wood anomaly")
