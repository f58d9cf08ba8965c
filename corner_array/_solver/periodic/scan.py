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
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..._numerics import chebyshev
from ..._numerics.arrays import Array, ComplexArray, RealArray, real_product
from .floquet import Scan, wrap

Solver = Callable[[Array, RealArray], ComplexArray]
"""Indices and their detunings -> (batch, angles, heights, unknowns + 1): the current, then u."""

WORTHWHILE = 0.6
"""An arc is interpolated only while that takes less than this share of the solves it replaces."""

HIGHEST_DEGREE = 256


@dataclass(frozen=True)
class Scanned:
    """A batch's solutions at all its angles, as sums of those at a few."""

    values: ComplexArray
    """(batch, heights, nodes, unknowns + 1)"""
    weights: RealArray | None
    """(batch, angles, nodes), or None if the nodes are the angles."""
    error: RealArray
    """(batch, angles): what the interpolation adds."""

    def spread(self, values: ComplexArray) -> ComplexArray:
        """From the nodes to the angles, for anything linear in `values`, with their first axes."""
        return values if self.weights is None else real_product(self.weights[:, None], values)


@dataclass(frozen=True)
class _Piece:
    """A Scanned for some wavenumbers, with weight 0 for the angles that it does not serve."""

    batch: Array
    values: ComplexArray
    """(batch, nodes, heights, unknowns + 1)"""
    weights: RealArray
    error: RealArray


def effect(change: ComplexArray) -> RealArray:
    """By Cauchy-Schwarz, the most that a change along the last axis does to u or a far field."""
    return np.asarray(np.sqrt((change.view(float) ** 2).sum(axis=-1) * change.shape[-1]))


def arcs(scan: Scan) -> tuple[Array, RealArray]:
    """Whether each angle lies on the first arc, and its theta, mapped to [-1, 1]."""
    above, below = np.mod(scan.detuning, 1), np.mod(-scan.detuning, 1)
    first = above[..., 0] + above[..., 1] < (2 * scan.d % 1)[:, None] + 0.5
    root = np.sqrt(np.where(first[..., None], above, below))
    return first, np.arctan2(root[..., 0], root[..., 1]) * (4 / np.pi) - 1


def solve_scan(solve: Solver, scan: Scan, accuracy: float) -> Scanned:
    detuning, batch = scan.detuning, np.arange(len(scan.d))
    degree = 2 * math.ceil(2.4 - 0.85 * math.log10(accuracy))  # fitted to measured series
    least = (degree / 2 + 1) / WORTHWHILE
    (first, position), length = arcs(scan), 2 * scan.d % 1
    if max(first.sum(axis=1).max(), (~first).sum(axis=1).max()) <= least:
        values = _solve_each(solve, batch, detuning)
        return Scanned(values.swapaxes(1, 2), None, np.zeros(first.shape))

    solved = []
    for lengths, on in ((length, first), (length - 1, ~first)):
        count = on.sum(axis=1)
        many, few = batch[count > least], batch[(count > 0) & (count <= least)]
        pieces = [_directly(solve, few, detuning, on)] if len(few) else []
        for some, nodal, error in _converge(solve, many, lengths, count, degree, accuracy):
            if nodal is None:
                pieces.append(_directly(solve, some, detuning, on))
                continue
            weights = chebyshev.lagrange(position[some], chebyshev.extremes(nodal.shape[1])[1])
            weights *= on[some, :, None]
            pieces.append(_Piece(some, nodal, weights, error[:, None] * on[some]))
        solved.append(pieces)
    return _joined(solved, first.shape)


def _joined(both: list[list[_Piece]], shape: tuple[int, ...]) -> Scanned:
    """Each arc gets a span of the nodes, padded for wavenumbers that need fewer."""
    widths = [max((piece.values.shape[1] for piece in arc), default=0) for arc in both]
    heights, unknowns = (both[0] or both[1])[0].values.shape[2:]
    values = np.zeros((shape[0], heights, sum(widths), unknowns), complex)
    weights, error = np.zeros((*shape, sum(widths))), np.zeros(shape)
    for arc, start in zip(both, (0, widths[0]), strict=True):
        for piece in arc:
            nodes = slice(start, start + piece.values.shape[1])
            values[piece.batch, :, nodes] = piece.values.swapaxes(1, 2)
            weights[piece.batch, :, nodes] = piece.weights
            error[piece.batch] += piece.error
    return Scanned(values, weights, error)


def _mirrored(values: ComplexArray) -> ComplexArray:
    return np.concatenate([values[..., -2::-1], values[..., -1:]], axis=-1)


def _solve_each(solve: Solver, batch: Array, detuning: RealArray) -> ComplexArray:
    """One solve for each angle, with phi0 and -phi0 counted as one."""
    flipped, ordered = detuning[..., 0] > detuning[..., 1], np.sort(detuning, axis=-1)
    seen: dict[bytes, int] = {}
    twins = [seen.setdefault(angle.tobytes(), i) for i, angle in enumerate(ordered.swapaxes(0, 1))]
    distinct, inverse = np.unique(twins, return_inverse=True)
    values = solve(batch, ordered[:, distinct])[:, inverse]
    values[flipped] = _mirrored(values[flipped])
    return values


def _directly(solve: Solver, batch: Array, detuning: RealArray, wanted: Array) -> _Piece:
    """Solves these wavenumbers at their `wanted` angles. Those with fewer take others too."""
    wanted = wanted[batch]
    angles = np.argsort(~wanted, axis=1, kind="stable")[:, : wanted.sum(axis=1).max()]
    values = _solve_each(solve, batch, detuning[batch[:, None], angles])
    weights = (np.arange(wanted.shape[1])[:, None] == angles[:, None]) & wanted[..., None]
    return _Piece(batch, values, weights.astype(float), np.zeros(wanted.shape))


def _half_arc(lengths: RealArray, degree: int) -> RealArray:
    """The detunings of the nodes up to the arc's middle: (batch, nodes, 2)."""
    share = np.sin((chebyshev.extremes(degree + 1)[0] + 1) * np.pi / 4) ** 2
    return wrap(lengths[:, None, None] * np.stack([share, share[::-1]], axis=1)[: degree // 2 + 1])


def _converge(
    solve: Solver, batch: Array, lengths: RealArray, angles: Array, degree: int, accuracy: float
) -> Iterator[tuple[Array, ComplexArray | None, RealArray]]:
    """Doubles the nodes until each wavenumber's series is accurate, or no longer worthwhile.

    Yields wavenumbers, their values at the nodes (None where it gave up), and their errors.
    """
    if not len(batch):
        return
    half = solve(batch, _half_arc(lengths[batch], degree))
    while True:
        values = np.concatenate([half, _mirrored(half[:, -2::-1])], axis=1)
        last = chebyshev.extremes(degree + 1)[1][-max(2, degree // 8) :]
        tail = real_product(last, values.reshape(len(batch), degree + 1, -1))
        error = effect(tail.reshape(*tail.shape[:2], *half.shape[2:])).sum(axis=1).max(axis=1)
        good = error <= accuracy
        again = ~good & (degree + 1 <= WORTHWHILE * angles[batch]) & (2 * degree <= HIGHEST_DEGREE)
        if good.any():
            yield batch[good], values[good], error[good]
        if (lost := ~good & ~again).any():
            yield batch[lost], None, error[lost]
        if not again.any():
            return
        batch, known, degree = batch[again], half[again], 2 * degree
        half = np.empty((len(batch), degree // 2 + 1, *half.shape[2:]), complex)
        half[:, ::2] = known
        half[:, 1::2] = solve(batch, _half_arc(lengths[batch], degree)[:, 1::2])
