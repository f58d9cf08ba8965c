"""The basis for the current on a wire of length 1, and Galerkin's integrals over it.

The current goes as the root of the distance from an end, and has a logarithm in its slope at each
edge of the gap. So the elements shrink geometrically towards those four points. On them stand hat
functions and integrated Legendre polynomials, in even and odd pairs about the middle.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..._numerics.arrays import Array, RealArray
from ..._numerics.quadrature import gauss, legendre, projection

RATIO = 0.17
"""Of one element's distance from a singular point to the next one's: the classical optimum."""

LONGEST_ELEMENT = 0.14
"""A quarter of a wavelength, on the longest dipole."""


@dataclass(frozen=True)
class DipoleBasis:
    gap: float
    digits: int

    @property
    def terms(self) -> int:
        """Legendre terms on each element: one more than the degree."""
        return self.digits + 1

    @cached_property
    def breaks(self) -> RealArray:
        """From -1/2 to 1/2."""
        edge = self.gap / 2
        arm = (0.5 - edge) / 2

        def graded(length: float, smallest: float) -> RealArray:
            layers = max(1, math.ceil(math.log(smallest / length) / math.log(RATIO)))
            return length * RATIO ** np.arange(1, layers + 1)

        # The error goes as the smallest element at an end, and as its square beside the gap.
        beside, end = 2 * self.gap * 10 ** (-self.digits / 2), 0.5 * 10.0**-self.digits
        points = [
            np.array([0, edge, edge + arm, 0.5]),
            edge - graded(edge, beside),
            edge + graded(arm, beside),
            0.5 - graded(arm, end),
            0.5 - arm * RATIO ** np.array([1.5]),  # for the current at its last samples
        ]
        coarse = np.sort(np.concatenate(points))
        parts = np.ceil(np.diff(coarse) / LONGEST_ELEMENT).astype(int)
        half = np.interp(np.arange(parts.sum() + 1), np.append(0, parts.cumsum()), coarse)
        return np.concatenate([-half[:0:-1], half])

    @property
    def widths(self) -> RealArray:
        return np.diff(self.breaks)

    def nodes(self, count: int) -> RealArray:
        """Gauss points, of shape (elements, count)."""
        return self.breaks[:-1, None] + self.widths[:, None] * (gauss(count)[0] + 1) / 2

    @cached_property
    def _shapes(self) -> RealArray:
        """The falling hat, the bubbles and the rising hat on [-1, 1], as Legendre series.

        Shape (2 for values and slopes, terms, shapes).
        """
        terms = self.terms
        norm, k = np.sqrt(np.arange(terms) + 0.5), np.arange(2, terms)
        values, slopes = shapes = np.zeros((2, terms, terms))
        values[:2, [0, -1]] = np.array([[0.5, 0.5], [-0.5, 0.5]]) / norm[:2, None]
        slopes[0, [0, -1]] = np.array([-0.5, 0.5]) / norm[0]
        values[k, k - 1], values[k - 2, k - 1] = 1 / norm[k], -1 / norm[k - 2]
        slopes[k - 1, k - 1] = (2 * k - 1) / norm[k - 1]
        return shapes

    def _joined(self, integrals: RealArray, slopes: bool = False) -> RealArray:
        """From the right half's Legendre terms to its functions, or to their slopes.

        (elements terms, any) -> (functions, any). The first function is the half hat at the middle.
        There is none at the end, where the current is zero.
        """
        widths = self.widths[len(self.widths) // 2 :, None, None]
        shapes = self._shapes[1].T * (2 / widths) if slopes else self._shapes[0].T
        local = shapes @ integrals.reshape(len(widths), self.terms, -1)
        local[1:, 0] += local[:-1, -1]
        return np.asarray(local[:, :-1].reshape(-1, local.shape[2]))

    def moments(self, count: int) -> RealArray:
        """Each function's mean over the gap, then its integrals against P_k(2 z) for k < count.

        Shape (1 + count, functions). An even row is for the even functions and an odd row for the
        odd ones. P_k is orthonormal on [-1, 1].
        """
        points = self.terms + math.ceil(0.4 * count) + 3
        z, widths = (np.split(part, 2)[1] for part in (self.nodes(points), self.widths))
        tests = np.concatenate([[(z < self.gap / 2) / self.gap], legendre(2 * z, count)])
        integrals = (tests * widths[:, None]) @ projection(points, self.terms)
        return self._joined(integrals.reshape(1 + count, -1).T).T

    def sampling(self, z: RealArray) -> RealArray:
        """The functions at |z|, of shape (points, functions)."""
        breaks = self.breaks[len(self.breaks) // 2 :]
        element = np.minimum(np.searchsorted(breaks, np.abs(z), "right"), len(breaks) - 1) - 1
        local = 2 * (np.abs(z) - breaks[element]) / np.diff(breaks)[element] - 1
        terms = np.zeros((len(breaks) - 1, self.terms, len(z)))
        terms[element, :, np.arange(len(z))] = legendre(local, self.terms).T
        values = self._joined(terms).T
        return np.where(np.abs(z[:, None]) < 0.5, values, 0)

    def galerkin(self, kernels: Callable[[RealArray], RealArray]) -> RealArray:
        """The double integrals of f K f and f' K f', for kernels K of |z - z'| along a first axis.

        Shape (2 for f and f', 2 for even and odd, functions, functions, kernels). Each kernel may
        have a logarithm at 0, and change on any scale near there.
        """
        blocks = self._blocks(kernels)  # the last axes: itself and its mirror image, kernels
        size, parts = len(blocks), []
        for slopes, sign in ((False, 1), (True, -1)):
            rows = self._joined(blocks, slopes).reshape(-1, size, blocks[0, 0].size)
            both = self._joined(rows.swapaxes(0, 1), slopes).reshape(len(rows), len(rows), 2, -1)
            own, image = 2 * both[:, :, 0], 2 * sign * both[:, :, 1]
            parts.append([own + image, own - image])
        return np.array(parts)

    def _blocks(self, kernels: Callable[[RealArray], RealArray]) -> RealArray:
        """Between Legendre terms of the right half and those of itself, and of its mirror image."""
        terms, widths = self.terms, np.split(self.widths, 2)[1]
        elements, starts = len(widths), self.breaks[len(widths) : -1]
        spread, turned = _corner_rule(terms, self.digits)
        distance, overlap = self_rule(terms, 10.0 ** -(self.digits + 8), self.digits + 3)
        own = (kernels(np.outer(widths, distance)) * widths[:, None] ** 2) @ overlap
        whole = np.zeros((elements, terms, elements, terms, 2, len(own)))
        blocks = whole.transpose(4, 0, 2, 5, 1, 3)

        def apart(side: int, rows: Array, columns: Array, count: int) -> None:
            z, weights = np.split(self.nodes(count), 2)[1], projection(count, terms)
            values = kernels(z[rows, :, None] + (2 * side - 1) * z[columns, None])
            values = weights.T @ (values.reshape(-1, count) @ weights).reshape(-1, count, terms)
            area = widths[rows] * widths[columns] / 4
            values = values.reshape(len(own), len(rows), terms, terms).swapaxes(0, 1)
            blocks[side, rows, columns] = values * area[:, None, None, None]

        def touching(before: RealArray, after: RealArray) -> RealArray:
            """Both elements run away from the point that they share."""
            values = kernels(np.stack([before, after], axis=1) @ spread) @ turned
            values *= (before * after)[:, None]
            return np.asarray(values.reshape(*values.shape[:2], terms, terms).swapaxes(0, 1))

        each = np.arange(elements)
        blocks[0, each, each] = own.reshape(-1, elements, terms, terms).swapaxes(0, 1)
        blocks[0, each[1:], each[:-1]] = touching(widths[1:], widths[:-1]) * (-1) ** np.arange(
            terms
        )
        blocks[1, 0, 0] = touching(widths[:1], widths[:1])[0]
        rows, columns = np.tril_indices(elements)
        gaps = starts[rows] - starts[columns] - widths[columns], starts[rows] + starts[columns]
        for side, separate in enumerate((rows > columns + 1, rows > 0)):
            far = gaps[side] > np.maximum(widths[rows], widths[columns])
            for some, extra in ((far, self.digits // 2), (~far, self.digits + 1)):
                apart(side, rows[some & separate], columns[some & separate], terms + extra)
        rows, columns = np.tril_indices(elements, -1)
        blocks[:, columns, rows] = blocks[:, rows, columns].swapaxes(-1, -2)
        return whole.reshape(elements * terms, elements * terms, 2, -1)


@lru_cache(maxsize=16)
def self_rule(terms: int, smallest: float, count: int) -> tuple[RealArray, RealArray]:
    """Distances within an element of length 1, and their weights for each pair of Legendre terms.

    The rule is `graded` towards 0.
    """
    distance, weight = _graded_rule(smallest, count, 2 * terms)
    x, w = gauss(terms)
    lower = (1 - distance[:, None]) * (x + 1) - 1
    first, second = legendre(np.array([lower, lower + 2 * distance[:, None]]), terms).swapaxes(0, 1)
    pairs = (first * w).swapaxes(0, 1) @ second.transpose(1, 2, 0)
    pairs = (pairs + pairs.swapaxes(1, 2)) * (weight * (1 - distance) / 2)[:, None, None]
    return distance, pairs.reshape(len(distance), -1)


def _graded_rule(smallest: float, count: int, degree: int) -> tuple[RealArray, RealArray]:
    """On [0, 1], for a polynomial of this degree times a function that is singular near 0."""
    ends = np.append(0.15 ** np.arange(math.ceil(math.log(smallest) / math.log(0.15)) + 1), 0)
    nodes, weights = [], []
    for layer, (high, low) in enumerate(zip(ends[:-1], ends[1:], strict=True)):  # noqa: RUF007
        x, w = gauss(count + degree // 2 // (1 + layer))
        nodes.append(low + (high - low) * (x + 1) / 2)
        weights.append((high - low) * w / 2)
    return np.concatenate(nodes), np.concatenate(weights)


@lru_cache(maxsize=8)
def _corner_rule(terms: int, digits: int) -> tuple[RealArray, RealArray]:
    """Duffy's rule on the unit square, for a singularity at the origin: (2, points), and the
    weights for each pair of terms."""
    r, r_weight = _graded_rule(10.0 ** -(digits - 1), digits // 2 + 3, 2 * terms)
    v, v_weight = gauss(terms // 2 + digits + 2)
    inner, outer = np.outer(r, (v + 1) / 2).ravel(), r.repeat(len(v))
    points = np.array([np.concatenate([inner, outer]), np.concatenate([outer, inner])])
    weight = np.tile(np.outer(r * r_weight, v_weight / 2).ravel(), 2)
    first, second = legendre(2 * points - 1, terms).swapaxes(0, 1)
    return points, (first[:, None] * second * weight).reshape(terms**2, -1).T
