"""The system between the elements' terms, solved in two halves where that is worth it.

A half turn about y takes the reflector and the array's grid to themselves, and most elements too.
The currents that it leaves alone and those that it reverses then have a system each, on the first
half of the elements. That takes a quarter of the time.
"""

import numpy as np

from ..._numerics import progress
from ..._numerics.arrays import Array, ComplexArray, RealArray
from ..cost import PRODUCT_SECONDS
from ..elements.mirrors import MIRRORS, image
from ..wire.loaded import balanced
from .array import ArrayTerms

FEWEST_TERMS = 400
"""A smaller system is solved whole."""


def _turned(terms: ArrayTerms) -> tuple[Array, RealArray] | None:
    """The term that the half turn takes each of an element's to, and its sign."""
    element, sizes = terms.element, np.array([len(orders) for orders in terms.element.orders])
    if terms.size < FEWEST_TERMS or terms.array.count % 2:
        return None
    found = image(element.ends, element.radii, MIRRORS[3])
    if not found or (sizes[found.segments] != sizes).any():
        return None
    starts = np.cumsum(sizes) - sizes
    numbers = np.arange(element.size) + (starts[found.segments] - starts).repeat(sizes)
    backwards = -((-1.0) ** np.concatenate(element.orders))
    return numbers, np.where(found.turned.repeat(sizes), backwards, 1)


def system_seconds(terms: ArrayTerms) -> float:
    """The reference machine's, at one frequency, to fill the system and to solve it."""
    ports = terms.array.count * terms.array.wires.ports
    products = terms.size**2 * (terms.size / 5 + ports + 2 * terms.element.size)
    mutual = 5e-7 * (terms.array.count - 1) * terms.element.size**2
    return mutual + 6e-8 * terms.size**2 + PRODUCT_SECONDS * products / (4 if _turned(terms) else 1)


def solved(terms: ArrayTerms, isolated: ComplexArray, coupling: ComplexArray) -> ComplexArray:
    """As `wire.loaded.balanced`. It may overwrite the coupling."""
    ports, turned = terms.array.wires.ports, _turned(terms)
    if turned:
        numbers, signs = turned
        own = isolated[:, ports:, :ports]
        other = own[:, numbers] * signs[:, None]
        port_signs = np.sign((own.conj() * other).real.sum(axis=(0, 1)))
        if np.abs(other - own * port_signs).max() < 1e-10 * np.abs(own).max():  # the gaps too
            return _by_halves(isolated, coupling, numbers, signs, port_signs)
    return balanced(isolated, coupling, ports, symmetric=True)


def _by_halves(
    isolated: ComplexArray,
    coupling: ComplexArray,
    numbers: Array,
    signs: RealArray,
    port_signs: RealArray,
) -> ComplexArray:
    half, ports = coupling.shape[-1] // 2, len(port_signs)
    count = half // len(numbers)
    opposite = np.arange(2 * count - 1, count - 1, -1)[:, None]
    terms = (opposite * len(numbers) + numbers).ravel()
    driven = (opposite * ports + np.arange(ports)).ravel()
    signs, port_signs, parts = np.tile(signs, count), np.tile(port_signs, count), []
    for parity, step in zip((1, -1), progress.portions([1, 1]), strict=True):
        matrix = coupling[:, :half].take(terms, axis=2)
        matrix *= parity * signs
        matrix += coupling[:, :half, :half]
        with step:
            parts.append(balanced(isolated, matrix, ports, symmetric=True) / 2)
        del matrix
    near, far, first = parts[0] + parts[1], parts[0] - parts[1], count * ports
    whole = np.empty((*near.shape[:2], 2 * half, 2 * first), complex)
    whole[..., :half, :first], whole[..., terms, :first] = near, far * signs[:, None]
    whole[..., :half, driven] = far * port_signs
    whole[..., terms[:, None], driven] = near * np.outer(signs, port_signs)
    return whole
