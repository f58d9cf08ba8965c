"""Dipoles before a bounded screen as a network of ports.

Each symmetry class of the screen is solved for the dipoles' terms, which condenses it to their
impedance B = j eta k (mutual - sum of V^T Z^-1 V). Arrays lead with the members of a band.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..._model.constants import BETA, ETA
from ..._numerics import progress
from ..._numerics.arrays import ComplexArray, RealArray
from ..._numerics.band import interpolant
from ..accuracy import TooManyUnknownsError
from ..wire.isolated import Dipole, band_responses
from ..wire.loaded import Loaded
from ..wire.precision import HIGHEST_STEP, Precision
from .antennas import MOST_CLASS, Antennas, largest_class
from .dense import solve_classes
from .dipoles import Terms
from .radiation import Radiation
from .screen import SYMMETRIES, Screen, Symmetry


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
        classes = solve_classes(screen, arrays, k, band_accuracy(precision.digits))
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
