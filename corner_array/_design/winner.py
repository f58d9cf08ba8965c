"""The sweeps that record the winner: the run's, and the one that is printed to go on from."""

from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from .._input.goal.goal import Goal
from .._input.goal.keys import OF_THE_BUILT
from .._input.notation.display import display_unit
from .._input.sweep.reader import build, open_text
from .._input.sweep.sweep import Sweep
from .._numerics.arrays import RealArray
from .comparison import Entrant
from .models import model_of
from .rating import Rating, built_tolerance
from .scan import Scan, beside

DENSE, FEW = (11, 201), (3, 5)
"""The elevations and the phi0 of a periodic array's run, and of every other sweep."""

_ORDER = (
    *("name", "excitation", "cells", "rows", "profile", "psi", "d", "a", "base", "fence", "width"),
    *("height", "rods", "rod_spacing", "rod_radius", "rod_diameter", "b", "length", "radius"),
    *("diameter", "gap", "pitch", "slant", "taper", "row_taper", "feed"),
)


def winners_run(best: Entrant) -> Sweep:
    """Of the screen that was searched, at its sizes as they are meant."""
    goal, rating = best.goal, best.rating
    keys = _keys(goal, rating, FEW if goal.kind.finite else DENSE, model_of(goal).effort.check)
    kept = {key: text for key, text in keys.items() if goal.kind.finite or key not in OF_THE_BUILT}
    return build(open_text(_text(kept), "the winner's sweep"), goal.name)


def sweep_file(best: Entrant) -> str:
    """Of the screen as it is built, with its errors. Its worst cases are the table's."""
    goal, rating, tolerance = best.goal, best.rating, model_of(best.goal).effort.check
    if best.built:
        goal, rating, tolerance = (
            best.built.goal,
            best.built.rating,
            built_tolerance(best.built.goal),
        )
    keys = _keys(goal, rating, FEW, tolerance)
    for name in filter(keys.__contains__, ("b", "length") * (goal.build_error > 0)):
        keys[name] += f" ± {_length(goal, goal.build_error)}"
    if "match_phi0" not in goal.kind.takes:
        keys.pop("match_phi0", None)
    return _text(keys)


def _keys(goal: Goal, rating: Rating, counts: tuple[int, int], tolerance: float) -> dict[str, str]:
    """The scan includes the worst directions and the Wood angles."""
    spans = zip((goal.elevations, goal.angles), counts, strict=True)
    elevations, angles = (np.linspace(*span, count) for span, count in spans)
    scan = Scan(np.array([goal.band[0], goal.band[-1]]), np.array([goal.tilt]), angles, tolerance)
    cusps = beside(model_of(goal).lattice([rating.screen.grid]).wood_angles(scan), [0], goal.angles)
    places = [worst.place for worst in rating.worsts.values()]
    sizes = rating.screen.sizes | {n: x for n, x in goal.fixed.items() if n == "height"}
    keys = goal.written | {name: _length(goal, size) for name, size in sizes.items()}
    keys |= {"psi": _number(sizes["psi"])} if "psi" in sizes else {}
    keys["elevation0"] = _angles(elevations, [place.elevation for place in places])
    keys["phi0"] = _angles(angles, [place.phi0 for place in places], cusps)
    keys["tolerance"] = "" if tolerance == goal.kind.tolerances[1] else f"{tolerance:g}"
    return {key: text for key, text in keys.items() if text}


def _text(keys: dict[str, str]) -> str:
    order = [*filter(keys.__contains__, _ORDER), *(key for key in keys if key not in _ORDER)]
    return "".join(f"{key}: {keys[key]}\n" for key in order)


def _number(value: float, unit: float = 1) -> str:
    """With every digit, so that it is read back as the same double."""
    return f"{(Decimal(repr(float(value))) / Decimal(repr(unit))).normalize():f}"


def _length(goal: Goal, size: float) -> str:
    unit, symbol = display_unit(size or 1e-3, goal.length_units)
    return f"{_number(size, unit)} {symbol}" if goal.frequencies else _number(size)


def _angles(*parts: Iterable[float] | RealArray) -> str:
    """Grid angles lose their rounding errors. A Wood angle needs all its digits."""
    angles = {float(a) for part in parts for a in part}
    tidy = sorted({round(a, 9) + 0.0 if abs(a - round(a, 6)) < 1e-13 else a for a in angles})
    text = ", ".join(map(_number, tidy))
    return f"[{text}]" if len(tidy) > 1 else "" if text == "0" else text
