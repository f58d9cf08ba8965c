"""Many scan angles from a few solves.

The system depends on phi0 only through the detuning (e+, e-), whose sum is fixed. Every scan angle
therefore lies on one of two arcs from one Wood anomaly to the next,

    e+ = L sin^2(theta),  e- = L cos^2(theta),  0 <= theta <= pi/2,  L = (2d mod 1) or that less 1.

The square roots of the anomalies are sin(theta) and cos(theta), so the solution is analytic in
theta, ends included, and its Chebyshev series converges geometrically. theta -> pi/2 - theta is the
mirror image, which halves the solves. The series' last terms tell its error. Where it would take
too many nodes, the angles are solved one by one.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from ..numerics.arrays import Array, ComplexArray, RealArray
from .floquet import wrap

Solver = Callable[[RealArray], ComplexArray]
"""Detunings (angles, 2) -> (angles, heights, unknowns + 1): the current, then z."""

WORTHWHILE = 0.6
"""An arc is interpolated only while that takes less than this share of the solves it replaces."""

HIGHEST_DEGREE = 256


def solve_scan(
    solve: Solver, d: float, detuning: RealArray, accuracy: float
) -> tuple[ComplexArray, RealArray]:
    """`solve` at every detuning, as (heights, angles, unknowns + 1), and the error that it adds."""
    above, below = np.mod(detuning, 1), np.mod(-detuning, 1)
    length = 2 * d % 1
    on_first = above.sum(axis=1) < length + 0.5
    distance = np.where(on_first[:, None], above, below)
    position = np.arctan2(*np.sqrt(distance).T) * (4 / np.pi) - 1

    degree = 2 * math.ceil(2.4 - 0.85 * math.log10(accuracy))  # fitted to measured series
    arcs = [
        (arc_length, np.flatnonzero(members))
        for arc_length, members in ((length, on_first), (length - 1, ~on_first))
        if degree / 2 + 1 < WORTHWHILE * np.count_nonzero(members)
    ]
    parts: list[tuple[Array, ComplexArray, float]] = []
    pending = np.ones(len(detuning), bool)
    if arcs:
        nodes = np.concatenate([_half_arc(arc_length, degree) for arc_length, _ in arcs])
        for (arc_length, members), half in zip(
            arcs, np.split(solve(nodes), len(arcs)), strict=True
        ):
            if fit := _converge(solve, arc_length, half, len(members), accuracy):
                parts.append((members, _evaluate(fit[0], position[members]), fit[1]))
                pending[members] = False
    if pending.any():
        parts.append((np.flatnonzero(pending), _solve_each(solve, detuning[pending]), 0.0))

    heights, _, width = parts[0][1].shape
    values, error = np.empty((heights, len(detuning), width), complex), np.empty(len(detuning))
    for members, part, part_error in parts:
        values[:, members], error[members] = part, part_error
    return values, error


def _mirrored(values: ComplexArray) -> ComplexArray:
    return np.concatenate([values[..., -2::-1], values[..., -1:]], axis=-1)


def _solve_each(solve: Solver, detuning: RealArray) -> ComplexArray:
    """One solve for each distinct system, with phi0 and -phi0 counted as one."""
    flipped = detuning[:, 0] > detuning[:, 1]
    distinct, inverse = np.unique(np.sort(detuning, axis=1).view(complex), return_inverse=True)
    values = solve(distinct[:, None].view(float))[inverse.ravel()]
    values[flipped] = _mirrored(values[flipped])
    return values.swapaxes(0, 1)


@cache
def _chebyshev(degree: int) -> tuple[RealArray, RealArray]:
    """sin^2 and cos^2 of theta at the Chebyshev extreme points, and the map from values at
    those points to coefficients."""
    k = np.arange(degree + 1)
    angles = np.pi * k[::-1] / degree
    ends = np.where(k % degree == 0, 0.5, 1)
    share = np.sin((np.cos(angles) + 1) * np.pi / 4) ** 2
    transform = 2 / degree * np.outer(ends, ends) * np.cos(np.outer(k, angles))
    return np.stack([share, share[::-1]], axis=1), transform


def _half_arc(length: float, degree: int) -> RealArray:
    """The detunings of the nodes up to the arc's middle."""
    return wrap(length * _chebyshev(degree)[0][: degree // 2 + 1])


def _converge(
    solve: Solver, length: float, half: ComplexArray, angles: int, accuracy: float
) -> tuple[RealArray, float] | None:
    """Doubles the nodes until the series is accurate. Returns its coefficients and its error."""
    while True:
        degree = 2 * (len(half) - 1)
        values = np.concatenate([half, _mirrored(half[-2::-1])]).swapaxes(0, 1)
        series = _chebyshev(degree)[1] @ np.ascontiguousarray(values).view(float)
        # By Cauchy-Schwarz this bounds the last terms' effect on z and on any far field.
        tail = series[:, -max(2, degree // 8) :]
        error = float(np.sqrt((tail**2).sum(axis=2) * values.shape[2] / 2).sum(axis=1).max())
        if error <= accuracy:
            return series, error
        if degree + 1 > WORTHWHILE * angles or 2 * degree > HIGHEST_DEGREE:
            return None
        doubled = np.empty((degree + 1, *half.shape[1:]), complex)
        doubled[::2], doubled[1::2] = half, solve(_half_arc(length, 2 * degree)[1::2])
        half = doubled


def _evaluate(series: RealArray, position: RealArray) -> ComplexArray:
    angles = np.arccos(np.clip(position, -1, 1))
    return (np.cos(angles[:, None] * np.arange(series.shape[1])) @ series).view(complex)
