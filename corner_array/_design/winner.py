"""The sweep that records the winner."""

import numpy as np

from .._goal.goal import Goal
from .._solver.numerics.arrays import RealArray
from .models import model_of
from .rating import Rating
from .scan import Scan, beside

ANGLES = {False: (11, 201), True: (3, 5)}
"""The elevations and the phi0 of an infinite array, and of a finite one, whose cases are large."""


def winner_sweep(goal: Goal, rating: Rating) -> dict[str, object]:
    """The keys of its scan, which includes its worst directions and its Wood angles."""
    model, unit = model_of(goal), " m" if goal.frequencies else ""
    sectors = zip((goal.elevation_sector, goal.sector), ANGLES[goal.kind.finite], strict=True)
    elevations, angles = (np.linspace(0, *pair) for pair in sectors)
    scan = Scan(np.array([goal.band[0], goal.band[-1]]), np.zeros(1), angles, model.effort.check)
    cusps = beside(model.lattice([rating.screen.grid]).wood_angles(scan), [0], goal.sector)
    _, worst_elevations, worst_angles = np.array([w.place for w in rating.worsts.values()]).T

    lengths = rating.screen.sizes | {"radius": goal.radius, "gap": goal.gap}
    optional = {
        "elevation0": _tidy(elevations, worst_elevations),
        "feed": goal.feed or "matched",
        "match_phi0": None if goal.feed else goal.match_phi0,
    }
    return {
        "name": goal.name,
        "excitation": goal.kind.excitation,
        "cells": 1 if goal.kind.finite else None,
        **{name: f"{size!r}{unit}" for name, size in lengths.items() if size is not None},
        "psi": rating.screen.sizes["psi"],
        "frequency": [f"{frequency!r} Hz" for frequency in goal.frequencies] or None,
        "phi0": _tidy(angles, worst_angles, cusps),
        "tolerance": scan.tolerance,
        **{name: value for name, value in optional.items() if name in goal.kind.takes},
    }


def _tidy(*parts: RealArray) -> list[float]:
    """Grid angles lose their rounding errors. A Wood angle needs all its digits."""
    angles = np.concatenate(parts).tolist()
    return sorted({round(a, 9) if abs(a - round(a, 6)) < 1e-13 else a for a in angles})
