"""Dipoles before a bounded screen as a network of ports.

Each symmetry class of the screen is solved for the dipoles' terms, which condenses it to their
impedance B = j eta k (mutual - sum of V^T Z^-1 V). Arrays lead with the members of a band.
"""

from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import product

import numpy as np
from scipy import linalg

from .. import pieces, progress
from ..accuracy import TooManyUnknownsError
from ..numerics.arrays import ComplexArray, RealArray
from ..numerics.band import across_band
from ..tube.loaded import Loaded
from ..tube.lone import Dipole, response
from ..tube.precision import HIGHEST_STEP, Precision
from ..units import BETA, ETA
from .antennas import MOST_CLASS, Antennas, largest_class
from .dipoles import Terms
from .radiation import Radiation
from .screen import SYMMETRIES, Screen, Symmetry

CHEAP_SIZE = 300
"""Up to this size a class is solved at every frequency, and only its fill is interpolated."""

BLOCK = 1 << 22
"""Entries of the matrices that are held at a time."""


def class_seconds(size: int, columns: int) -> float:
    """To fill and solve one class at one frequency, on the reference machine."""
    return 2e-3 + 4e-8 * size**2 + (size + 3 * columns) * size**2 / 2048**3


@dataclass(frozen=True)
class Network:
    """A `ports.network.Network`."""

    screen: Screen
    terms: Terms
    k: RealArray
    radius: float
    """Of the sphere that holds all the current, at the top of the band."""
    tubes: Loaded
    answers: dict[Symmetry, ComplexArray]
    """Z^-1 V of each class that is excited: (members, size, columns)."""

    @property
    def capped(self) -> bool:
        return self.terms.capped

    @property
    def admittance(self) -> ComplexArray:
        return self.tubes.admittance

    @property
    def centres(self) -> tuple[RealArray, RealArray]:
        x, z = (np.outer(self.k / BETA, centres) for centres in self.terms.dipoles.centres)
        return x, z

    @property
    def reach(self) -> float:
        return self.radius

    @property
    def unknowns(self) -> int:
        return sum(map(self.screen.size, SYMMETRIES))

    def currents(self, voltages: ComplexArray) -> ComplexArray:
        return self.tubes.currents(voltages)

    def driven(self, voltages: ComplexArray) -> tuple[ComplexArray, dict[Symmetry, ComplexArray]]:
        """The dipoles' moments and each class's unknowns, as (members, cases, any)."""
        flat = voltages.reshape(len(voltages), -1, voltages.shape[-1])
        moments, unknowns = flat @ self.tubes.moments.swapaxes(1, 2), {}
        for symmetry, answers in self.answers.items():
            fold = self.terms.folding(symmetry)
            gather = fold.sign[:, None] * (fold.column[:, None] == np.arange(answers.shape[2]))
            unknowns[symmetry] = -(moments @ gather) @ answers.swapaxes(1, 2)
        return moments, unknowns

    def far_field(self, voltages: ComplexArray) -> Radiation:
        cases = voltages.shape[1], voltages.shape[2]
        return Radiation(
            self.screen, self.terms, self.k, self.radius, cases, *self.driven(voltages)
        )


def _filled(
    screen: Screen, symmetry: Symmetry, arrays: tuple[Terms, ...], k: RealArray
) -> list[ComplexArray]:
    grids = screen.grids(symmetry)
    loads = np.concatenate([terms.loads(grids, symmetry, k) for terms in arrays], axis=2)
    return [screen.matrix(symmetry, k), loads]


def _solved(
    screen: Screen, symmetry: Symmetry, arrays: tuple[Terms, ...], k: RealArray, accuracy: float
) -> tuple[ComplexArray, ComplexArray]:
    """V and Z^-1 V, for the columns of all the arrays side by side."""
    matrices, loads = across_band(partial(_filled, screen, symmetry, arrays), k, accuracy)
    answers = np.empty_like(loads)
    for matrix, load, answer in zip(matrices, loads, answers, strict=True):
        # The matrix is symmetric, so its transpose is the same in LAPACK's order, with no copy.
        factors = linalg.lu_factor(matrix.T, overwrite_a=True, check_finite=False)
        answer[...] = linalg.lu_solve(factors, load, check_finite=False)
    return loads, answers


def _classes(
    screen: Screen, arrays: tuple[Terms, ...], k: RealArray, accuracy: float
) -> dict[Symmetry, list[ComplexArray]]:
    columns = {s: sum(terms.folding(s).columns for terms in arrays) for s in SYMMETRIES}
    sizes = {s: screen.size(s) for s in SYMMETRIES if columns[s] and screen.size(s)}

    def solved(some: RealArray, step: int) -> list[ComplexArray]:
        calls = list(product(sizes, np.split(some, range(step, len(some), step))))
        values = pieces.each(
            _solved,
            [(screen, symmetry, arrays, part, accuracy) for symmetry, part in calls],
            seconds=[class_seconds(sizes[s], columns[s]) * min(len(part), 9) for s, part in calls],
        )
        parts = len(calls) // len(sizes)
        return [
            np.concatenate(column)
            for start in range(0, len(calls), parts)
            for column in zip(*values[start : start + parts], strict=True)
        ]

    if (largest := max(sizes.values())) <= CHEAP_SIZE:
        values = solved(k, BLOCK // largest**2)
    else:
        values = across_band(partial(solved, step=1), k, accuracy)
    return {symmetry: values[2 * n : 2 * n + 2] for n, symmetry in enumerate(sizes)}


def _network(
    terms: Terms,
    k: RealArray,
    digits: int,
    classes: dict[Symmetry, list[ComplexArray]],
) -> tuple[Loaded, dict[Symmetry, ComplexArray]]:
    (reaction,) = across_band(lambda some: [terms.mutual(some)], k, band_accuracy(digits))
    for symmetry, (loads, answers) in classes.items():
        fold = terms.folding(symmetry)
        echo = (loads.swapaxes(1, 2) @ answers)[:, fold.column[:, None], fold.column]
        reaction -= echo * np.outer(fold.sign, fold.sign)
    dipoles = terms.dipoles
    sizes = np.outer(k / BETA, [dipoles.length, dipoles.radius, dipoles.feed_gap]).tolist()
    tubes = [response(Dipole(*size), digits, terms.count, dipoles.symmetric) for size in sizes]
    loaded = Loaded.of(tubes, terms.orders, 1j * ETA * k[:, None, None] * reaction)
    return loaded, {symmetry: answers for symmetry, (_, answers) in classes.items()}


def band_accuracy(digits: int) -> float:
    return 0.1 * 10.0**-digits


@lru_cache(maxsize=HIGHEST_STEP + 1)
def networks(antennas: Antennas, precision: Precision) -> list[Network]:
    """Kept at each step, so that one factorisation serves all scan angles."""
    screen, arrays, k = antennas.screen(precision), antennas.terms(precision), np.array(antennas.k)
    if largest_class(screen) > MOST_CLASS:
        raise TooManyUnknownsError
    with progress.portion(0, 0.95):
        classes = _classes(screen, arrays, k, band_accuracy(precision.digits))
    done, found = dict.fromkeys(classes, 0), []
    for terms in arrays:
        own = {}
        for symmetry, both in classes.items():
            start = done[symmetry]
            done[symmetry] += terms.folding(symmetry).columns
            if done[symmetry] > start:
                own[symmetry] = [part[..., start : done[symmetry]] for part in both]
        solved = _network(terms, k, precision.digits, own)
        found.append(Network(screen, terms, k, antennas.radius(terms.dipoles), *solved))
    return found
