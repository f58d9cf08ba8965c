"""Elements before a finite reflector as a network of ports.

The reflector is condensed on to the elements' terms, between which the impedance is then
B = j eta k (mutual - V^T Z^-1 V). Arrays lead with the frequencies of a band.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..._model.constants import BETA, ETA
from ..._numerics import progress
from ..._numerics.arrays import ComplexArray, RealArray
from ..._numerics.band import interpolant
from .. import pieces
from ..accuracy import TooManyUnknownsError
from ..elements.cost import element_cost
from ..elements.response import Condensed
from ..wire.isolated import POSITIONS
from ..wire.loaded import port_admittance
from ..wire.precision import Precision
from .antennas import Antennas
from .array import ArrayTerms
from .currents import Patch
from .half_turn import solved, system_seconds
from .loads import forget_potentials
from .radiation import Radiation
from .scattering import Scattering, band_accuracy, scatter, scatter_seconds
from .screen import SYMMETRIES, Screen, Symmetry

MOST_TERMS = 12_000
"""Of all elements together, whose matrix then takes 2.3 GB."""

LONG_SOLVE = 4.0
"""Seconds for the elements' system. From there on a step is worth keeping on disk."""

MOST_FUNCTIONS = 9000
"""In one symmetry class of the wires that are solved together, whose matrices then take 4 GB."""


@dataclass(frozen=True)
class Network:
    """A `ports.network.Multiport`."""

    screen: Screen
    terms: ArrayTerms
    k: RealArray
    radii: tuple[float, float]
    """Of the cylinder and of the sphere that hold all the current, at the top of the band."""
    scattering: Scattering | None
    """None if no current flows on the reflector."""
    element: Condensed
    moments: ComplexArray
    reactions: ComplexArray
    """Both (k, terms, driven port): the terms' amplitudes, and the voltages on them."""
    admittance: ComplexArray

    @property
    def capped(self) -> bool:
        return self.terms.element.capped

    @property
    def bent(self) -> bool:
        return bool(np.bincount(self.terms.element.wires.links.ravel()).max() > 1)

    @property
    def centres(self) -> tuple[RealArray, RealArray]:
        array = self.terms.array.parts or self.terms.array
        x, _, z = array.centres.repeat(array.wires.ports, axis=0).T
        return np.outer(self.k / BETA, x), np.outer(self.k / BETA, z)

    @property
    def reach(self) -> float:
        return self.radii[1]

    @property
    def unknowns(self) -> int:
        return sum(map(self.screen.size, SYMMETRIES))

    def segment_currents(self, voltages: ComplexArray) -> ComplexArray:
        """Merged rods included: (k, cases, ports) -> (k, cases, all elements' segments, z)."""
        each = len(voltages), voltages.shape[1] * self.terms.array.count, -1
        parts = voltages, voltages @ self.reactions.swapaxes(1, 2)
        found = self.element.currents(np.concatenate([p.reshape(each) for p in parts], axis=-1))
        return found.reshape(*voltages.shape[:2], -1, found.shape[-1])

    def currents(self, voltages: ComplexArray) -> ComplexArray:
        shape = voltages.shape[2], *self.terms.element.wires.current_shape
        found = self.segment_currents(voltages)[:, :, : np.prod(shape)]
        return found.reshape(*voltages.shape[:2], *shape, -1)

    def merged_rods(self, voltages: ComplexArray) -> list[Patch]:
        """The current on the rods that are solved with the elements, for the first case."""
        wires, first = (
            self.terms.element.wires,
            voltages.reshape(len(self.k), -1, voltages.shape[-1]),
        )
        fed = wires.ports * math.prod(wires.current_shape)
        currents = self.segment_currents(first[:, :1])[0, 0, fed:, None]
        return [
            Patch(np.array([complex(x, y)]), top * POSITIONS, current, 0 * current)
            for (x, y, top), current in zip(wires.ends[fed:, 1], currents, strict=False)
        ]

    def driven(self, voltages: ComplexArray) -> tuple[ComplexArray, dict[Symmetry, ComplexArray]]:
        """The terms' amplitudes and each class's unknowns, as (k, cases, any)."""
        flat = voltages.reshape(len(voltages), -1, voltages.shape[-1])
        moments = flat @ self.moments.swapaxes(1, 2)
        return moments, self.scattering.unknowns(moments) if self.scattering else {}

    def far_field(self, voltages: ComplexArray) -> Radiation:
        cases = voltages.shape[1], voltages.shape[2]
        return Radiation(self.screen, self.terms, self.k, self.radii, cases, *self.driven(voltages))


def _loaded(
    terms: ArrayTerms, k: RealArray, digits: int, scattering: Scattering | None
) -> tuple[Condensed, ComplexArray, ComplexArray, ComplexArray]:
    element, ports = terms.element.condensed(k), terms.element.wires.ports
    mutual = np.zeros((len(k), 0, terms.element.size), complex)
    if terms.array.count > 1:
        (mutual,) = interpolant(lambda some: [terms.mutual(some)], k, band_accuracy(digits))(k)
    coupling = terms.spread(mutual)
    if scattering:
        scattering.subtract_from(coupling)
    coupling *= 1j * ETA * k[:, None, None]
    moments, reactions = solved(terms, element.admittance, coupling)
    return element, moments, reactions, port_admittance(element.admittance, reactions, ports)


def _loaded_seconds(terms: ArrayTerms, batch: int) -> float:
    alone = sum(element_cost([terms.element]).seconds({"frequency": batch}))
    return alone + batch * system_seconds(terms)


def _is_driven(screen: Screen, arrays: tuple[ArrayTerms, ...]) -> bool:
    """Whether any current flows on the metal."""
    return any(screen.size(s) and terms.folding(s).columns for s in SYMMETRIES for terms in arrays)


def network_seconds(antennas: Antennas, precision: Precision) -> tuple[float, float]:
    """For the metal, and for the elements."""
    screen, arrays, k = antennas.screen(precision), antennas.terms(precision), np.array(antennas.k)
    metal = scatter_seconds(screen, arrays, k) if _is_driven(screen, arrays) else 0.0
    return metal, sum(_loaded_seconds(terms, len(k)) for terms in arrays)


def functions(terms: ArrayTerms) -> int:
    """On the wires that are solved together. A plain dipole's own few are not counted."""
    return 0 if terms.element.wires.is_dipole else terms.element.mesh.size


@lru_cache(maxsize=1)
def kept_networks(_: Antennas) -> dict[Precision, list[Network]]:
    """The last antennas' at each step, so that one factorisation serves all scan angles."""
    return {}


def networks(antennas: Antennas, precision: Precision) -> list[Network]:
    if precision in (kept := kept_networks(antennas)):
        return kept[precision]
    arrays = antennas.terms(precision)
    if any(terms.size > MOST_TERMS or functions(terms) > MOST_FUNCTIONS for terms in arrays):
        raise TooManyUnknownsError
    # As one piece, so that a stop during the next step does not lose this one.
    seconds = len(antennas.k) * sum(map(system_seconds, arrays))
    (found,) = pieces.each(_networks, [(antennas, precision)], seconds=seconds, long=LONG_SOLVE)
    return kept.setdefault(precision, found)


def _networks(antennas: Antennas, precision: Precision) -> list[Network]:
    screen, arrays, k = antennas.screen(precision), antennas.terms(precision), np.array(antennas.k)
    scatterings: list[Scattering | None] = [None] * len(arrays)
    metal, elements = network_seconds(antennas, precision)
    share = metal / (metal + elements)
    if _is_driven(screen, arrays):
        with progress.portion(0, share):
            scatterings = [*scatter(screen, arrays, k, precision.digits)]
        forget_potentials()
    found = []
    with progress.portion(share, 1):
        for (terms, scattering), step in progress.equally(zip(arrays, scatterings, strict=True)):
            with step:
                loaded = _loaded(terms, k, precision.digits, scattering)
            radii = antennas.radii(terms.array)
            found.append(Network(screen, terms, k, radii, scattering, *loaded))
    return found
