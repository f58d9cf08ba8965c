"""The array of elements before a finite reflector, and its reactions with itself and the metal."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import special

from ..._model.reflector import vertices
from ..._model.wires import axes
from ..._numerics.arrays import ComplexArray, RealArray
from ..elements.dipole import DipoleTerms
from ..elements.terms import Terms, surface_gap
from ..elements.wires import Wires
from ..wire.precision import Precision
from .folding import Folding, MirrorImages, class_signs, excited
from .loads import span_loads
from .screen import Grid, Screen, Sources, Symmetry, rate
from .space import ring_cosines

MOST_DIPOLE_TERMS = 6000
TERMS_GROWTH = 1.15
"""The cap on the Legendre terms of all dipoles at step 0, which bounds memory, and its growth."""


@dataclass(frozen=True, slots=True)
class ElementArray:
    """Equal elements on a grid about (0, b, 0)."""

    wires: Wires
    cells: int
    rows: int
    d: float
    pitch: float
    b: float
    slant: float
    """In degrees, from +z towards +x."""
    clearance: float
    """From the axes to the metal."""
    parts: "ElementArray | None" = None
    """The array that this one element was merged from, with the rods that are close to it."""

    @property
    def count(self) -> int:
        return self.cells * self.rows

    @property
    def centres(self) -> RealArray:
        """(elements, 3)"""
        x, z = vertices(self.cells, self.d), vertices(self.rows, self.pitch)
        return np.column_stack([x.repeat(self.rows), [self.b] * self.count, np.tile(z, self.cells)])

    @property
    def gap(self) -> float:
        """From the wires' surface to the metal."""
        return surface_gap(self.clearance, float(self.wires.radii.max()))

    @property
    def sources(self) -> Sources:
        ends = self.wires.placed(self.slant)
        counts = 2 * np.ceil(axes(ends)[0] / self.gap).astype(int) + 1
        one = np.concatenate([np.linspace(a, b, n) for (a, b), n in zip(ends, counts, strict=True)])
        points = (self.centres[:, None] + one).reshape(-1, 3)
        points[:, ::2] = np.abs(points[:, ::2])
        x, y, z = np.unique(np.round(points, 12), axis=0).T
        return Sources(x + 1j * y, z, float(self.wires.radii.max()))

    def offsets(self) -> RealArray:
        """From an element to each later one, by rising cell and then row: (offsets, 3)."""
        x, z = self.d * np.arange(self.cells)[:, None], vertices(2 * self.rows - 1, self.pitch)
        return np.stack(np.broadcast_arrays(x, 0, z), axis=-1).reshape(-1, 3)[self.rows :]

    def merged(self, rods: Wires, clearance: float) -> "ElementArray":
        """All the elements and these rods as one element, this far from the rest of the metal."""
        first, *others = (self.wires.moved(self.slant, tuple(at)) for at in self.centres)
        return ElementArray(first.beside(*others, rods), 1, 1, self.d, 0, 0, 0, clearance, self)

    def terms(self, precision: Precision) -> "ArrayTerms":
        return _terms(self, precision)


@lru_cache(maxsize=64)
def _terms(array: ElementArray, precision: Precision) -> "ArrayTerms":
    wires, offsets = array.wires, array.offsets()[:, ::2]
    setting = wires, array.slant, precision, array.clearance
    if not wires.is_dipole:
        mirrors = array.cells == 1, array.rows == 1
        return ArrayTerms(array, Terms.of(*setting, tuple(map(tuple, offsets.tolist())), mirrors))
    length, sine, cosine = (
        axes(wires.ends)[0],
        special.sindg(array.slant),
        special.cosdg(array.slant),
    )
    along, apart = np.abs(offsets @ [sine, cosine]), np.abs(offsets @ [cosine, -sine])
    across = np.maximum(apart - 2 * wires.radii, apart / 5 * (along < length))
    nearest = (np.maximum(along - length / 2, 0) + 1j * across) * (2 / length)
    even = array.rows == 1 and (array.cells == 1 or array.slant == 0)
    most = math.ceil(MOST_DIPOLE_TERMS * TERMS_GROWTH**precision.step / array.count)
    return ArrayTerms(array, DipoleTerms.among(*setting, rate(np.append(nearest, 1e3)), even, most))


@dataclass(frozen=True, slots=True)
class ArrayTerms:
    """An array, with the terms through which everything else reaches each of its elements."""

    array: ElementArray
    element: Terms

    @property
    def size(self) -> int:
        """The terms of all elements, which are numbered by cell, then row, then term."""
        return self.array.count * self.element.size

    @property
    def decay(self) -> float:
        return self.element.decay

    def one_groove(self) -> "ArrayTerms":
        """The column of elements in one groove, at x = 0."""
        return ArrayTerms(replace(self.array, cells=1), self.element)

    def mutual(self, k: RealArray) -> ComplexArray:
        """The reactions of an element with those at its `offsets`: (k, offsets terms, terms)."""
        found = self.element.reaction(self.array.offsets(), k)
        return found.reshape(len(k), -1, self.element.size)

    def spread(self, mutual: ComplexArray) -> ComplexArray:
        """From those to the reactions between all different elements: (k, size, size)."""
        cells, rows, own = self.array.cells, self.array.rows, self.element.size
        later = mutual.reshape(len(mutual), mutual.shape[1] // own, own, own)
        itself = np.zeros((len(mutual), 1, own, own))
        blocks = np.concatenate([later[:, ::-1].swapaxes(2, 3), itself, later], axis=1)
        place = np.add.outer(np.arange(cells) * (2 * rows - 1), np.arange(rows)).ravel()
        whole = np.empty((len(mutual), len(place), own, len(place), own), complex)
        for number, here in enumerate(place):
            whole[:, number] = blocks[:, later.shape[1] + place - here].swapaxes(1, 2)
        return whole.reshape(len(mutual), self.size, self.size)

    def folding(self, symmetry: Symmetry) -> Folding:
        """A `symmetry` whose x is 0 has no mirror in x."""
        return _folding(self, symmetry)

    def loads(self, grids: list[Grid], symmetry: Symmetry, k: RealArray) -> ComplexArray:
        """The reactions of a class's functions with its `Folding`'s columns: (k, size, columns)."""
        fold, gap, parts = self.folding(symmetry), self.array.gap, []
        if not fold.columns:
            return np.zeros((len(k), sum(grid.size for grid in grids), 0), complex)
        for grid in grids:
            images = zip(fold.spans.tolist(), fold.images, strict=True)
            found = [span_loads(self.element, span, ends, gap, grid, k) for span, ends in images]
            each = np.concatenate(found, axis=2)
            parts.append(each[..., fold.picks[0]] * fold.factors[0])
            for picks, factors in zip(fold.picks[1:], fold.factors[1:], strict=True):
                parts[-1] += each[..., picks] * factors
        return np.concatenate(parts, axis=1)

    def load_points(self, screen: Screen, symmetry: Symmetry) -> float:
        """The kernel's values that `loads` takes for each of the screen's samples."""
        element, gap, fold = self.element, self.array.gap, self.folding(symmetry)
        points = element.points_needed(np.arcsinh(2 * gap / element.lengths))[fold.spans].sum()
        ring = len(ring_cosines(float(element.radii.max()), gap, self.decay))
        points *= ring if ring > 2 else 1
        if radius := getattr(screen, "radius", 0):
            leaning = np.ptp(element.ends[..., :2], axis=1).any()
            points *= (1 + leaning) * len(ring_cosines(radius, gap, self.decay))
        return float(points * bool(fold.columns))


@lru_cache(maxsize=64)
def _images(terms: ArrayTerms, mirrors: int) -> MirrorImages:
    return MirrorImages.of(terms.element, terms.array.centres, mirrors)


@lru_cache(maxsize=64)
def _folding(terms: ArrayTerms, symmetry: Symmetry) -> Folding:
    array, signs = terms.array, class_signs(symmetry)
    # A dipole's terms have parities of their own, and a class that has none gets no columns.
    driven = array.wires.is_dipole or excited(
        terms.element, signs, array.cells == 1, array.rows == 1
    )
    return _images(terms, len(signs)).folded(signs * driven)
