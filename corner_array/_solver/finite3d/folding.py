"""How the elements' terms reach the symmetry classes of a finite reflector.

A class's function lives on one quarter and has mirror images on the others. So its reaction with a
term is a sum over the term's mirror images, each with a sign, of their reactions with that quarter.
Terms that are images of one another share one such sum, which is a *column*.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..._numerics.arrays import Array, RealArray
from ..elements.mirrors import ANY_WAY, MIRRORS, image
from ..elements.terms import Terms
from ..elements.wires import Wires
from .screen import Symmetry

PLACES = 9
"""The decimals of a wavelength to which two wires are the same."""


def class_signs(symmetry: Symmetry) -> Array:
    """What each of the MIRRORS multiplies a current of the class by. With `x` = 0 there are two."""
    return np.outer([1, symmetry.x], [1, -symmetry.z]).ravel()[: 4 if symmetry.x else 2]


def excited(terms: Terms, signs: Array, on_x: bool, on_z: bool) -> bool:
    """Whether any port drives the class of these signs, for elements all on x = 0, or z = 0."""
    parities = _parities(terms.wires, terms.slant, on_x, on_z)[: len(signs)]
    return bool((parities * signs[:, None] >= 0).all(axis=0).any())


@lru_cache(maxsize=64)
def _parities(wires: Wires, slant: float, on_x: bool, on_z: bool) -> Array:
    """Of each port's currents in each of the MIRRORS, or 0 if they have none: (mirrors, ports).

    A mirror that takes the wires and every gap to themselves leaves a port's currents even or odd.
    """
    ends = wires.placed(slant)
    gaps = np.zeros((wires.ports, 2, 3))
    for port, segment, low, high in reversed(wires.gaps):
        start, along = ends[segment, 0], ends[segment, 1] - ends[segment, 0]
        gaps[port, 1] = gaps[port, 1] if gaps[port].any() else start + high * along
        gaps[port, 0] = start + low * along
    found = np.zeros((len(MIRRORS), wires.ports), int)
    for number, mirror in enumerate(MIRRORS[1:], 1):
        placed = (on_x or mirror[0] > 0) and (on_z or mirror[2] > 0)
        if placed and image(ends, wires.radii, mirror):
            even, odd = (
                np.abs(gaps * mirror - gaps[:, ::way]).max(axis=(1, 2)) < 10.0**-PLACES
                for way in (1, -1)
            )
            if (even | odd).all():
                found[number] = 1 * even - odd
    return found


@dataclass(frozen=True)
class Folding:
    images: RealArray
    """Each span that is a mirror image of an element's, once: (images, 2, 3)."""
    spans: Array
    """For each, the number of the element's span whose terms it has."""
    picks: Array
    factors: RealArray
    """Both (mirrors, columns): a column sums these of the images' terms, with these factors."""
    column: Array
    sign: RealArray
    """Both (all elements' terms,): each term is this column with this sign, or 0."""

    @property
    def columns(self) -> int:
        return int(self.picks.shape[1])


@dataclass(frozen=True)
class MirrorImages:
    """Of all the elements' terms. `ends` and `spans` are a `Folding`'s `images` and `spans`."""

    ends: RealArray
    spans: Array
    picks: Array
    factors: RealArray
    """Both (mirrors, terms): a term's image is this term of those spans, with this sign."""

    @classmethod
    def of(cls, terms: Terms, centres: RealArray, mirrors: int) -> "MirrorImages":
        """For elements at these centres (elements, 3), in so many of the MIRRORS."""
        sizes = np.array([len(orders) for orders in terms.orders])
        ends = MIRRORS[:mirrors, None, None, None] * (centres[:, None, None] + terms.ends)
        turned = (ends[..., 1, :] - ends[..., 0, :]) @ ANY_WAY < 0
        ends = np.where(turned[..., None, None], ends[..., ::-1, :], ends).reshape(-1, 2, 3)
        spans = np.arange(len(ends)) % len(sizes)
        places = np.round(ends.reshape(-1, 6) + 0.3 * 10.0**-PLACES, PLACES)
        keys = map(tuple, np.column_stack([places, terms.radii[spans], sizes[spans]]).tolist())
        seen: dict[tuple[float, ...], int] = {}
        earliest = np.array([seen.setdefault(key, n) for n, key in enumerate(keys)])
        first = list(seen.values())
        starts = np.zeros(len(ends), int)
        starts[first] = np.cumsum(sizes[spans[first]]) - sizes[spans[first]]
        within = np.concatenate([np.arange(size) for size in sizes])
        picks = starts[earliest].reshape(turned.shape).repeat(sizes, axis=2) + within
        backwards = -((-1.0) ** np.concatenate(terms.orders))
        factors = np.where(turned.repeat(sizes, axis=2), backwards, 1)
        return cls(
            ends[first], spans[first], picks.reshape(mirrors, -1), factors.reshape(mirrors, -1)
        )

    def folded(self, signs: Array) -> Folding:
        """For the class of these signs. If they are 0, it has no columns."""
        factors, lowest = self.factors * signs[:, None], self.picks.min(axis=0)
        sign = np.sign((factors * (self.picks == lowest)).sum(axis=0))
        alive, column = np.flatnonzero(sign), np.zeros(len(sign), int)
        _, leading, column[alive] = np.unique(lowest[alive], return_index=True, return_inverse=True)
        kept = alive[leading]
        picks, factors = self.picks[:, kept], factors[:, kept] * sign[kept]
        return Folding(self.ends, self.spans, picks, factors, column, sign)
