"""Isolated wires, condensed to their response to their ports and to their spans' terms.

A current's terms on a span have its values at both ends, and as many of its Legendre moments as
are left. An end's value is a mean over `wires.ROUNDING`, mended to obey Kirchhoff's law exactly.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from ..._model.wires import axes
from ..._numerics.arrays import Array, ComplexArray, RealArray, real_product
from ..._numerics.band import interpolant
from ..._numerics.quadrature import legendre
from .. import pieces
from ..wire.isolated import POSITIONS
from .basis import WireBasis, legendre_integrals, wire_basis
from .effort import WireEffort
from .isolated import isolated
from .mesh import WireMesh
from .spans import Span

ALIKE = 1e-11
"""Of their largest. Two terms whose voltages on the functions differ by less are solved as one."""


class Spread(NamedTuple):
    """For each port and term: the distinct one that it equals, and with which sign."""

    numbers: Array
    signs: RealArray


@dataclass(frozen=True)
class Condensed:
    """Arrays lead with the wavenumbers of a band. The *voltages* are those at the ports, and then
    int E . f dl for each term f, where E is the field of everything else."""

    admittance: ComplexArray
    """From the voltages to the ports' currents and the terms' amplitudes. It is symmetric."""
    currents: Callable[[ComplexArray], ComplexArray]
    """Voltages (k, cases, any) -> I at POSITIONS along each segment: (k, cases, segments, z)."""


@lru_cache(maxsize=8)
def condensed(mesh: WireMesh, own: tuple[Span, ...], k: tuple[float, ...]) -> Condensed:
    band, (tests, spread), effort = np.array(k), _tests(mesh, own), WireEffort.of(mesh, own)

    def solved(some: RealArray) -> list[ComplexArray]:
        calls = [(mesh, own, wavenumber) for wavenumber in some.tolist()]
        found = pieces.each(_solved, calls, seconds=effort.solve + effort.fill / len(band))
        # Two long columns: a term that no class has would be judged by its rounding errors.
        both = np.split(np.array(found), [mesh.wires.ports], axis=2)
        return [part.reshape(len(some), -1, 1) for part in both]

    parts = interpolant(solved, band, 0.3 * 10.0**-mesh.digits)(band)
    coefficients = np.concatenate([part.reshape(len(k), len(tests), -1) for part in parts], axis=2)
    distinct, (numbers, signs) = real_product(tests.T, coefficients), spread
    admittance = distinct.take(numbers, axis=1).take(numbers, axis=2)
    admittance *= np.outer(signs, signs)
    return Condensed(admittance, partial(_currents, wire_basis(mesh), coefficients, spread))


def _solved(mesh: WireMesh, own: tuple[Span, ...], k: float) -> ComplexArray:
    return isolated(mesh).solved(k, _tests(mesh, own)[0])


@lru_cache(maxsize=2)
def _tests(mesh: WireMesh, own: tuple[Span, ...]) -> tuple[RealArray, Spread]:
    """The voltage on each function for 1 V at each port and on each distinct term.

    Within one symmetry class, a term's mirror images differ from it only in sign.
    """
    ports, terms = wire_basis(mesh).ports, _amplitudes(wire_basis(mesh), own)
    products, each = terms.T @ terms, np.arange(terms.shape[1])
    squares = products.diagonal()
    first = (2 * np.abs(products) >= (1 - 1e-9) * (squares[:, None] + squares)).argmax(axis=0)
    signs = np.copysign(1, products[first, each])
    same = np.abs(terms[:, first] * signs - terms).max(axis=0) <= ALIKE * np.abs(terms).max(axis=0)
    kept, numbers = np.unique(np.where(same, first, each), return_inverse=True)
    count = mesh.wires.ports
    return np.column_stack([ports, terms[:, kept]]), Spread(
        np.append(np.arange(count), count + numbers),
        np.append(np.ones(count), np.where(same, signs, 1)),
    )


def _amplitudes(basis: WireBasis, own: tuple[Span, ...]) -> RealArray:
    """Of each function's terms: (functions, terms)."""
    mesh, table = basis.mesh, np.array(own)
    segments, places, most = table[:, 0].astype(int), table[:, 1:3], int(table[:, 3].max())
    every, lengths = np.arange(len(mesh.ends)), axes(mesh.wires.ends)[0][segments, None]

    def means(parts: RealArray, count: int) -> RealArray:
        integrals = legendre_integrals(mesh, every, (segments, places), count, parts)
        integrals /= lengths * np.diff(parts)
        found = basis.assembled(integrals.reshape(len(every), mesh.terms, -1))
        return found.reshape(-1, len(own), count)

    moments, width = (
        means(places, most),
        np.minimum(mesh.wires.rounding[segments], np.diff(places)[:, 0]),
    )
    near = [means(places[:, [end]] + np.outer(width, [-end, 1 - end]), 1) for end in (0, 1)]
    outflow = np.sqrt(2) * (np.concatenate(near, axis=2) * [1, -1]).reshape(len(moments), -1)
    joints = mesh.wires.joints(segments, places).ravel()
    meeting = 1.0 * (joints[:, None] == joints)
    ends = (outflow - outflow @ (meeting / meeting.sum(axis=0))) * np.tile([1, -1], len(own))
    at_ends, found = 2 * legendre(np.array([-1.0, 1.0]), most), []
    for number, span in enumerate(own):
        kept = span.count - 2
        rest = ends[:, 2 * number : 2 * number + 2] - moments[:, number, :kept] @ at_ends[:kept]
        found += [moments[:, number, :kept], rest @ np.linalg.inv(at_ends[kept : span.count])]
    return np.concatenate(found, axis=1)


def _currents(
    basis: WireBasis, coefficients: ComplexArray, spread: Spread, voltages: ComplexArray
) -> ComplexArray:
    gathered = np.eye(coefficients.shape[2])[:, spread.numbers] * spread.signs
    amplitudes = (coefficients @ real_product(gathered, voltages.swapaxes(1, 2))).swapaxes(0, 1)
    found = basis.current(amplitudes.reshape(len(amplitudes), -1), (POSITIONS + 1) / 2)
    return found.transpose(2, 0, 1).reshape(*voltages.shape[:2], *found.shape[:2])
