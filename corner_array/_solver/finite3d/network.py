"""Dipoles before a bounded screen as a network of ports.

Each symmetry class of the screen is solved for the dipoles' terms, which condenses it to their
impedance B = j eta k (mutual - sum of V^T Z^-1 V). Arrays lead with the members of a band.
"""

from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import product

import numpy as np

from ..._model.constants import BETA, ETA
from ..._numerics import progress
from ..._numerics.arrays import ComplexArray, RealArray, spans
from ..._numerics.band import Function, interpolant
from ..._numerics.symmetric import solve_symmetric
from .. import pieces
from ..accuracy import TooManyUnknownsError
from ..wire.isolated import Dipole, band_responses
from ..wire.loaded import Loaded
from ..wire.precision import HIGHEST_STEP, Precision
from .antennas import MOST_CLASS, Antennas, largest_class
from .dipoles import Terms
from .effort import USUAL_POINTS, fill_seconds, load_seconds, solve_seconds
from .radiation import Radiation
from .screen import SYMMETRIES, Screen, Symmetry

SMALL_CLASS = 500
"""Up to this size a class's matrices for a whole band are held at once, as one piece of work."""

BRIEF_BAND = 1.3e8
"""Frequencies times the cube of the size. Under this, solving all is as quick as interpolating."""

FILL_SHARE = 0.35
"""Of the time for a larger class, which is a piece of work at each frequency."""


@dataclass(frozen=True)
class Network:
    """A `ports.network.Network`."""

    screen: Screen
    terms: Terms
    k: RealArray
    radius: float
    """Of the sphere that holds all the current, at the top of the band."""
    tubes: Loaded
    responses: dict[Symmetry, ComplexArray]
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
        for symmetry, responses in self.responses.items():
            fold = self.terms.folding(symmetry)
            gather = fold.sign[:, None] * (fold.column[:, None] == np.arange(responses.shape[2]))
            unknowns[symmetry] = -(moments @ gather) @ responses.swapaxes(1, 2)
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


def _eliminated(fill: Function, size: int, k: RealArray) -> list[ComplexArray]:
    """V and Z^-1 V."""
    found = []
    for some in spans(len(k), (SMALL_CLASS / size) ** 2):
        matrices, loads = fill(k[some])
        with progress.portion(*((FILL_SHARE, 1) if size > SMALL_CLASS else (0, 0))):
            found.append((loads, solve_symmetric(matrices, loads)))
    return [np.concatenate(part) for part in zip(*found, strict=True)]


def _solved(
    screen: Screen, symmetry: Symmetry, arrays: tuple[Terms, ...], k: RealArray, accuracy: float
) -> list[ComplexArray]:
    """For the columns of all the arrays side by side.

    The fill has no resonances, so a band needs it at fewer frequencies than the solution.
    """
    fill = interpolant(partial(_filled, screen, symmetry, arrays), k, accuracy)
    size = screen.size(symmetry)
    solve = partial(_eliminated, fill, size)
    return (solve if len(k) * size**3 < BRIEF_BAND else interpolant(solve, k, accuracy))(k)


def _classes(
    screen: Screen, arrays: tuple[Terms, ...], k: RealArray, accuracy: float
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


def _network(
    terms: Terms,
    k: RealArray,
    digits: int,
    classes: dict[Symmetry, list[ComplexArray]],
) -> tuple[Loaded, dict[Symmetry, ComplexArray]]:
    (reaction,) = interpolant(lambda some: [terms.mutual(some)], k, band_accuracy(digits))(k)
    for symmetry, (loads, responses) in classes.items():
        fold = terms.folding(symmetry)
        echo = (loads.swapaxes(1, 2) @ responses)[:, fold.column[:, None], fold.column]
        reaction -= echo * np.outer(fold.sign, fold.sign)
    dipoles = terms.dipoles
    one = Dipole(dipoles.length, dipoles.radius, dipoles.feed_gap)
    tubes = band_responses(one, k / BETA, digits, terms.count, dipoles.symmetric)
    loaded = Loaded.of(tubes, terms.orders, 1j * ETA * k[:, None, None] * reaction)
    return loaded, {symmetry: responses for symmetry, (_, responses) in classes.items()}


def band_accuracy(digits: int) -> float:
    return 0.3 * 10.0**-digits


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
