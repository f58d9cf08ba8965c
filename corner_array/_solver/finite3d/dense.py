"""The dense solve of a finite reflector: one matrix for each symmetry class."""

from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from ..._numerics import progress
from ..._numerics.arrays import ComplexArray, RealArray, spans
from ..._numerics.band import Function, interpolant
from ..._numerics.symmetric import solve_symmetric
from .. import pieces
from .array import ArrayTerms
from .effort import USUAL_POINTS, fill_seconds, load_seconds, solve_seconds
from .screen import SYMMETRIES, Screen, Symmetry, folded, subtract_unfolded

SMALL_CLASS = 500
"""Up to this size a class's matrices for a whole band are held at once, as one piece of work."""

BRIEF_BAND = 1.3e8
"""Frequencies times the cube of the size. Under this, solving all is as quick as interpolating."""

FILL_SHARE = 0.35
"""Of the time for a larger class, which is a piece of work at each frequency."""


@dataclass(frozen=True)
class DenseScattering:
    """A `scattering.Scattering`."""

    terms: ArrayTerms
    reactions: dict[Symmetry, ComplexArray]
    """V^T Z^-1 V of each class that is excited: (k, columns, columns)."""
    responses: dict[Symmetry, ComplexArray]
    """Z^-1 V: (k, size, columns)."""

    def subtract_from(self, reaction: ComplexArray) -> None:
        for symmetry, values in self.reactions.items():
            fold = self.terms.folding(symmetry)
            subtract_unfolded(reaction, values, fold.column, fold.sign)

    def unknowns(self, moments: ComplexArray) -> dict[Symmetry, ComplexArray]:
        found: dict[Symmetry, ComplexArray] = {}
        for symmetry, responses in self.responses.items():
            fold = self.terms.folding(symmetry)
            amplitudes = folded(moments, fold.column, fold.sign, fold.columns)
            found[symmetry] = -amplitudes @ responses.swapaxes(1, 2)
        return found


def scatter(
    screen: Screen, arrays: tuple[ArrayTerms, ...], k: RealArray, accuracy: float
) -> list[DenseScattering]:
    classes = solve_classes(screen, arrays, k, accuracy)
    found = [DenseScattering(terms, {}, {}) for terms in arrays]
    for symmetry, (loads, responses) in classes.items():
        stop = 0
        for one in found:
            own = slice(stop, stop := stop + one.terms.folding(symmetry).columns)
            if own.stop > own.start:
                one.responses[symmetry] = responses[..., own]
                one.reactions[symmetry] = loads[..., own].swapaxes(1, 2) @ responses[..., own]
    return found


def _filled(
    screen: Screen, symmetry: Symmetry, arrays: tuple[ArrayTerms, ...], k: RealArray
) -> list[ComplexArray]:
    grids = screen.grids(symmetry)
    loads = np.concatenate([terms.loads(grids, symmetry, k) for terms in arrays], axis=2)
    return [screen.matrix(symmetry, k), loads]


def _eliminated(fill: Function, size: int, k: RealArray) -> list[ComplexArray]:
    """V and Z^-1 V."""
    found = []
    for some in spans(len(k), (SMALL_CLASS / size) ** 2):
        matrices, loads = fill(k[some])
        with progress.portion(*((FILL_SHARE, 1) if size > SMALL_CLASS else (0, 0))):
            found.append((loads, solve_symmetric(matrices, loads)))
    return [np.concatenate(part) for part in zip(*found, strict=True)]


def _solved(
    screen: Screen,
    symmetry: Symmetry,
    arrays: tuple[ArrayTerms, ...],
    k: RealArray,
    accuracy: float,
) -> list[ComplexArray]:
    """For the columns of all the arrays side by side.

    The fill has no resonances, so a band needs it at fewer frequencies than the solution.
    """
    fill = interpolant(partial(_filled, screen, symmetry, arrays), k, accuracy)
    size = screen.size(symmetry)
    solve = partial(_eliminated, fill, size)
    return (solve if len(k) * size**3 < BRIEF_BAND else interpolant(solve, k, accuracy))(k)


def solve_classes(
    screen: Screen, arrays: tuple[ArrayTerms, ...], k: RealArray, accuracy: float
) -> dict[Symmetry, list[ComplexArray]]:
    columns = {s: sum(terms.folding(s).columns for terms in arrays) for s in SYMMETRIES}
    sizes = {s: screen.size(s) for s in SYMMETRIES if columns[s] and screen.size(s)}
    seconds = {
        s: fill_seconds(screen, s)
        + solve_seconds(screen, s)
        + sum(load_seconds(screen, s, terms) for terms in arrays)
        for s in sizes
    }
    done = 0

    def solved(bands: list[RealArray]) -> list[ComplexArray]:
        nonlocal done
        calls, count = list(product(sizes, bands)), sum(map(len, bands))
        with progress.portion(_share(done, len(k)), _share(done := done + count, len(k))):
            values = pieces.each(
                _solved,
                [(screen, symmetry, arrays, band, accuracy) for symmetry, band in calls],
                seconds=[seconds[s] * min(len(band), USUAL_POINTS) for s, band in calls],
            )
        return [
            np.concatenate(part)
            for start in range(0, len(calls), len(bands))
            for part in zip(*values[start : start + len(bands)], strict=True)
        ]

    if max(sizes.values()) <= SMALL_CLASS:
        values = solved([k])
    else:
        values = interpolant(lambda some: solved(list(some[:, None])), k, accuracy)(k)
    return {symmetry: values[2 * n : 2 * n + 2] for n, symmetry in enumerate(sizes)}


def _share(done: int, batch: int) -> float:
    """Of a band's work, when so many frequencies are solved. How many it takes is not known."""
    return done / min(batch, max(USUAL_POINTS, done + 2))
