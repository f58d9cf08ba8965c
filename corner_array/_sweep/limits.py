"""Limits that depend on several keys.

A sweep is refused when none of its cases is possible. Where only some are impossible, the solver
gives those a status.
"""

import numpy as np

from .._solver.accuracy import LOWEST_ORDER, finer
from .._solver.geometry import Groove
from .._solver.problems.line_sheet import SheetFamily
from .._solver.problems.problem import LONGEST, MOST_UNKNOWNS, SHORTEST_PERIOD, SLACK
from .axis import bounds, samples
from .entries import Entries
from .keys import radians_hint
from .quantity import LIGHT_SPEED
from .sweep import DEFAULT_RADIUS, Sweep

SEARCHED = 1000
"""The most values of an axis that are tried in search of a possible case."""


def check_limits(sweep: Sweep, entries: Entries) -> None:
    axes, physical = sweep.axes, "frequency" in sweep.axes
    scale = samples(axes["frequency"], SEARCHED) / LIGHT_SPEED if physical else np.ones(1)
    periods = np.outer(scale, samples(axes["d"], SEARCHED))
    heights = np.broadcast_to(scale[:, None] * bounds(axes.get("b", np.zeros(1)))[0], periods.shape)
    psi = bounds(axes["psi"])[1]

    possible = (periods * SLACK >= SHORTEST_PERIOD) & (periods <= LONGEST * SLACK)
    if not possible.any():
        nearest = periods.flat[np.argmin(np.abs(np.log(np.maximum(periods, 1e-300))))]
        return entries.report(
            "d",
            f"d is {nearest:.4g} wavelengths, past the limit: {SHORTEST_PERIOD} ≤ d ≤ {LONGEST:g} "
            "wavelengths. Check the units of d and the frequency.",
        )
    faces = periods * Groove(psi, 1).face_length
    for key, name, lengths, fix in (
        (
            "psi",
            "the face's length a = d / (2 sin(psi/2))",
            faces,
            radians_hint(psi) or "Raise psi or lower d.",
        ),
        ("b", "b", heights, "Check the units of b and the frequency."),
    ):
        least = lengths[possible].min()
        possible &= lengths <= LONGEST * SLACK
        if not possible.any():
            return entries.report(
                key, f"{name} is {least:.4g} wavelengths, past the limit of {LONGEST:g}. {fix}"
            )

    cells = len(sweep.weights or ())
    if sweep.radius is not None and cells != 1 and 2 * sweep.radius >= bounds(axes["d"])[1]:
        entries.report("radius", "the wires would touch each other: radius < d/2. Lower it.")
    if cells:
        easiest = np.argmin(np.where(possible, periods, np.inf))
        groove = Groove(psi, float(periods.flat[easiest]))
        _check_unknowns(sweep, entries, groove, cells)
    return None


def _check_unknowns(sweep: Sweep, entries: Entries, groove: Groove, cells: int) -> None:
    if "Q" in sweep.axes:
        unknowns, fix = 2 * int(bounds(sweep.axes["Q"])[0]) * cells, "Lower Q or cells"
    else:
        clear = groove.depth + max(groove.face_length, DEFAULT_RADIUS)  # the easiest height
        unknowns = SheetFamily(groove, clear, cells).graded(finer(LOWEST_ORDER)).size
        fix = "Take fewer cells"
    if unknowns > MOST_UNKNOWNS:
        entries.report(
            "cells",
            f"{cells} cells need {unknowns:,} unknowns or more, over the limit of "
            f"{MOST_UNKNOWNS:,}. {fix}.",
        )
