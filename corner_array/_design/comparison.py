"""The winner beside flat screens, as a table or as JSON."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .._solver.endless.floquet import wood_angles
from .._sweep.display import with_unit
from .._sweep.goal import Goal
from .._sweep.sweep import in_wavelengths
from .rating import Rating, Screen, rate
from .search import CHECK_TOLERANCE, Advance, best_screen, evaluations, fine_sampling

BINDING = 0.005
"""A limit binds when the screen is within this share of it."""


@dataclass(frozen=True)
class Comparison:
    goal: Goal
    best: Rating
    """The nearest miss, if it does not meet the goal."""
    flat: Rating | None
    half_wave: Rating

    def saving(self, rating: Rating) -> float:
        """How many times fewer elements than the half-wave screen give the same worst gain."""
        return float(10 ** ((rating.gain.value - self.half_wave.gain.value) / 10))


def _flat(goal: Goal) -> Goal:
    return replace(goal, spans=goal.spans | {"psi": (180.0, 180.0)})


def total_evaluations(goal: Goal) -> int:
    return evaluations(_flat(goal)) + evaluations(goal) * (goal != _flat(goal))


def compare(goal: Goal, advance: Advance) -> Comparison:
    flat = best_screen(_flat(goal), advance)
    best = flat if goal == _flat(goal) else best_screen(goal, advance)
    flat_is_better = not best.meets(goal) or flat.gain.value > best.gain.value
    if goal.spans["psi"][1] == 180 and flat.meets(goal) and flat_is_better:
        best = flat
    usual = Screen(180.0, goal.shortest_wavelength / 2, goal.shortest_wavelength / 4)
    half_wave = rate(usual, goal, fine_sampling(goal))
    return Comparison(goal, best, flat if flat.meets(goal) else None, half_wave)


def winner_sweep(comparison: Comparison) -> dict[str, object]:
    """The keys of the winner's scan. It includes the angles of its worst values and anomalies."""
    goal, screen = comparison.goal, comparison.best.screen
    angles = [*np.linspace(0, goal.sector, 201), *(w.phi0 for w in comparison.best.worsts)]
    for frequency in {goal.band[0], goal.band[-1]}:
        angles += [a for a in wood_angles(in_wavelengths(screen.d, frequency)) if a < goal.sector]
    # Grid angles are tidied. A Wood angle needs all its digits.
    tidy = {round(a, 9) if abs(a - round(a, 6)) < 1e-13 else a for a in map(float, angles)}
    unit = " m" if goal.frequencies else ""
    return {
        "name": goal.name,
        "psi": screen.psi,
        "d": f"{screen.d!r}{unit}",
        "b": f"{screen.b!r}{unit}",
        "frequency": [f"{frequency!r} Hz" for frequency in goal.frequencies] or None,
        "phi0": sorted(tidy),
        "tolerance": CHECK_TOLERANCE,
        "radius": goal.radius and f"{goal.radius!r}{unit}",
        "match_phi0": goal.match_phi0,
    }


def as_json(comparison: Comparison) -> dict[str, object]:
    def number(value: float) -> float | None:
        return value if math.isfinite(value) else None

    def described(rating: Rating) -> dict[str, float | None]:
        return {
            "psi": rating.screen.psi,
            "d": rating.screen.d,
            "b": rating.screen.b,
            "worst_gain_db": number(rating.gain.value),
            "worst_reflection": number(rating.reflection.value),
        }

    return {
        "best": described(comparison.best),
        "flat": comparison.flat and described(comparison.flat),
        "half_wave": described(comparison.half_wave),
        "saving": number(comparison.saving(comparison.best)),
    }


def _binding(rating: Rating, goal: Goal, *, searched: bool) -> str:
    excesses = rating.excesses(goal)
    if not searched:
        return ", ".join(f"fails {name}" for name, excess in excesses.items() if excess > 0) or "-"
    names = [name for name, excess in excesses.items() if excess > -BINDING]
    for name, (low, high) in goal.spans.items():
        value, near = getattr(rating.screen, name), 1e-3 * (high - low)
        ends = (("min", low), ("max", high))
        names += [f"{name} {end}" for end, at in ends if low < high and abs(value - at) <= near]
    clearance = rating.screen.groove.clearance(np.array(rating.screen.b))
    if goal.radius and clearance < goal.radius * (1 + BINDING):
        names.append("the wire meets the metal")
    return ", ".join(names) or "none"


def _lobe(rating: Rating) -> str:
    return f"{10 * math.log10(rating.lobe.value):.1f} dB" if rating.lobe.value > 0 else "none"


def _column(comparison: Comparison, rating: Rating, goal: Goal | None) -> dict[str, str]:
    screen, units, gain = rating.screen, comparison.goal.length_units, rating.gain
    band = f", {with_unit(gain.frequency, 'Hz')}" if gain.frequency else ""
    return {
        "groove angle psi": with_unit(screen.psi, "degree"),
        "period d": with_unit(screen.d, units),
        "wire height b": with_unit(screen.b, units),
        "depth": with_unit(screen.depth, units, 4),
        "worst gain": f"{gain.value:.3f} dB",
        "  at": f"{gain.phi0:.2f}°{band}",
        "worst reflection": f"{rating.reflection.value:.3f}",
        "worst grating lobe": _lobe(rating),
        "matched resistance": f"{rating.resistance.value:.0f} Ω/λ",
        "elements needed": f"{100 / comparison.saving(rating):.1f}%",
        "limits that bind": _binding(rating, goal or comparison.goal, searched=goal is not None),
    }


def as_text(comparison: Comparison) -> str:
    goal, best, flat = comparison.goal, comparison.best, comparison.flat
    first = _column(comparison, best, goal)
    columns = {
        "": {name: name for name in first},
        "best": first,
        "best flat": _column(comparison, flat, _flat(goal)) if flat else dict.fromkeys(first, "-"),
        "half-wave flat": _column(comparison, comparison.half_wave, None),
    }
    cells = [[title, *column.values()] for title, column in columns.items()]
    widths = [max(map(len, column)) for column in cells]
    lines = ["   ".join(map(str.ljust, row, widths)).rstrip() for row in zip(*cells, strict=True)]
    saving = comparison.saving(best)
    lines += [
        "",
        f"For the same worst gain over ±{goal.sector:g}°, the half-wave screen needs "
        f"{saving:.2f} times as many elements as the best one.",
    ]
    if flat:
        lines.append(
            f"Of that, a factor {comparison.saving(flat):.2f} comes from period and height alone "
            f"(the best flat screen), and {saving / comparison.saving(flat):.2f} from the fold "
            f"({best.gain.value - flat.gain.value:+.2f} dB)."
        )
    else:
        lines.append("No flat screen in these ranges meets the limits.")
    if len(goal.frequencies) > 1:
        lines.append("The feed is matched at each frequency: a network's bandwidth is left out.")
    return "\n".join(lines)


def why_impossible(comparison: Comparison) -> str:
    goal, nearest = comparison.goal, comparison.best
    screen, units = nearest.screen, goal.length_units
    if math.isnan(nearest.gain.value):
        return (
            "No screen in these ranges can be fed: the wire touches the metal or radiates nothing. "
            "Widen the range of b."
        )
    values = {
        "max_reflection": f"its reflection is {nearest.reflection.value:.3g}",
        "max_grating_lobe": f"its grating lobe is {_lobe(nearest)}",
        "min_resistance": f"its resistance is {nearest.resistance.value:.4g} Ω/λ",
        "max_depth": f"its depth is {with_unit(screen.depth, units, 4)}",
    }
    passed = [name for name, excess in nearest.excesses(goal).items() if excess > 0]
    return "\n".join(
        [
            f"No screen meets the limits. The nearest has psi = {screen.psi:g}°, "
            f"d = {with_unit(screen.d, units)}, b = {with_unit(screen.b, units)}.",
            *(f"{name} binds: {values[name]}." for name in passed),
            "Relax that limit, narrow the sector or widen the ranges.",
        ]
    )
