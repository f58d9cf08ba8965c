"""Continuous polynomial currents on a mesh, in one class for each way that its mirrors allow.

A function is given on the mesh's quarter. Its class continues it to the rest, as the mean of its
mirror images with a sign for each. Functions of different classes have no reaction.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..._model.wires import axes
from ..._numerics.arrays import Array, ComplexArray, RealArray, real_product
from ..._numerics.quadrature import gauss, legendre
from .mesh import WireMesh
from .mirrors import SAME_PLACE


@dataclass(frozen=True, eq=False)
class Functions:
    """Those of one class: hats that flow through the joints, and then bubbles on the pieces."""

    mesh: WireMesh
    signs: Array
    """Of each of the mesh's images."""
    carriers: Array
    """The quarter's pieces that carry current. One that lies in an odd mirror does not."""
    hats: Array
    """(2, hats): each flows in through one piece's end and out through another's, as numbered
    among the quarter's ends. In an odd mirror it flows out into its own image."""
    second: RealArray
    """The factor of the second of those ends."""

    @classmethod
    def of(cls, mesh: WireMesh, signs: Array) -> "Functions":
        ends = mesh.ends[mesh.quarter]
        odd = np.reshape([im.factors for im in mesh.wires.images], (-1, 1, 1, 3))[signs < 0]
        fixed = np.abs(ends * odd - ends).max(axis=3) < SAME_PLACE
        carriers = np.flatnonzero(~fixed.all(axis=2).any(axis=0))
        own = (2 * carriers[:, None] + [0, 1]).ravel()
        grounded = fixed.any(axis=0).ravel()[own]
        joints, inner = mesh.joints[mesh.quarter].ravel(), own[~grounded]
        order = inner[np.argsort(joints[inner], kind="stable")]
        pairs = np.array([order[:-1], order[1:]])[:, np.diff(joints[order]) == 0]
        hats = np.hstack([pairs, [own[grounded]] * 2])
        second = np.where(hats[0] % 2 == hats[1] % 2, -1.0, 1.0) * (hats[0] != hats[1])
        return cls(mesh, signs, carriers, hats, second)

    @property
    def size(self) -> int:
        return len(self.second) + len(self.carriers) * (self.mesh.terms - 2)

    @cached_property
    def _slopes(self) -> RealArray:
        lengths = axes(self.mesh.ends[self.mesh.quarter])[0]
        return np.asarray(_shapes(self.mesh.terms)[1] * (2 / lengths)[:, None, None])

    def assembled(self, integrals: RealArray, slopes: bool = False) -> RealArray:
        """From integrals against the Legendre terms of the quarter's pieces to those against the
        functions there, or their slopes: (pieces, terms, any) -> (functions, any)."""
        local = (self._slopes if slopes else _shapes(self.mesh.terms)[0]) @ integrals
        first, second = local[self.hats // 2, self.hats % 2]
        bubbles = local[self.carriers, 2:].reshape(-1, integrals.shape[-1])
        return np.concatenate([first + self.second[:, None] * second, bubbles])

    def expanded(self, amplitudes: ComplexArray) -> ComplexArray:
        """The current's Legendre terms on the quarter: (functions, any) -> (pieces, terms, any)."""
        hats, bubbles = np.split(amplitudes, [len(self.second)])
        local = np.zeros((len(self._slopes), self.mesh.terms, amplitudes.shape[1]), complex)
        local[self.carriers, 2:] = bubbles.reshape(len(self.carriers), -1, amplitudes.shape[1])
        for ends, values in zip(self.hats, (hats, self.second[:, None] * hats), strict=True):
            local[ends // 2, ends % 2] += values
        return real_product(_shapes(self.mesh.terms)[0].T, local)


@dataclass(frozen=True)
class WireBasis:
    mesh: WireMesh

    @cached_property
    def classes(self) -> list[Functions]:
        """Those that carry current: a port drives them, or drives one that the surroundings mix
        with them."""
        mirrored = np.array([image.factors < 0 for image in self.mesh.wires.images])
        every = [Functions.of(self.mesh, (-1) ** (mirrored @ odd)) for odd in mirrored.astype(int)]
        gaps, kinds = self._assembled(every, self._gaps), (mirrored & self.mesh.shared).tolist()
        driven = [kind for kind, own in zip(kinds, gaps, strict=True) if (abs(own) > 1e-9).any()]
        return [one for one, kind in zip(every, kinds, strict=True) if one.size and kind in driven]

    @cached_property
    def _gaps(self) -> RealArray:
        """The mean of each piece's terms over each gap: (pieces, terms, ports)."""
        mesh, (segments, places) = self.mesh, self.mesh.pieces
        lengths, middles = axes(mesh.ends)[0], places.mean(axis=1)
        integrals = np.zeros((len(segments), mesh.terms, mesh.wires.ports))
        for port, segment, low, high in mesh.wires.gaps:
            inside = (segments == segment) & (low < middles) & (middles < high)
            integrals[inside, 0, port] = lengths[inside]
        return np.asarray(integrals / (np.sqrt(2) * integrals.sum(axis=(0, 1))))

    @property
    def ports(self) -> RealArray:
        """Each function's mean over each gap: (functions, ports)."""
        return self.assembled(self._gaps)

    def assembled(self, integrals: RealArray) -> RealArray:
        """As `Functions.assembled`, but from all the pieces to all the classes."""
        return np.concatenate(self._assembled(self.classes, integrals))

    def _assembled(self, classes: list[Functions], integrals: RealArray) -> list[RealArray]:
        images = integrals[self.mesh.images[0]] * self._shares
        return [one.assembled(np.tensordot(one.signs, images, 1)) for one in classes]

    @cached_property
    def _shares(self) -> RealArray:
        """Of a term on the quarter, in each of its images: (images, pieces, terms, 1)."""
        turned, backwards = self.mesh.images[1], -((-1.0) ** np.arange(self.mesh.terms))
        return np.asarray(np.where(turned[..., None], backwards, 1)[..., None] / len(turned))

    def current(self, amplitudes: ComplexArray, places: RealArray) -> ComplexArray:
        """At the same places of every segment: (functions, any) -> (segments, places, any)."""
        (own, bounds), terms, stop = self.mesh.pieces, self.mesh.terms, 0
        series = np.zeros((len(own), terms, amplitudes.shape[1]), complex)
        for functions in self.classes:
            local = functions.expanded(amplitudes[stop : (stop := stop + functions.size)])
            for sign, pieces, shares in zip(
                functions.signs, self.mesh.images[0], self._shares, strict=True
            ):
                series[pieces] += sign * shares * local
        wanted = np.arange(len(self.mesh.wires.segments))[:, None] + places / 2
        piece = np.searchsorted(own + bounds[:, 0] / 2, wanted, "right") - 1
        low, high = np.moveaxis(bounds[piece], -1, 0)
        values = legendre(2 * (places - low) / (high - low) - 1, terms)
        return np.asarray(sum(values[n, ..., None] * series[piece, n] for n in range(terms)))


wire_basis = lru_cache(maxsize=8)(WireBasis)


def legendre_integrals(
    mesh: WireMesh,
    pieces: Array,
    spans: tuple[Array, RealArray],
    count: int,
    parts: RealArray | None = None,
) -> RealArray:
    """Between the terms of these pieces and `count` Legendre polynomials on each of some spans.

    The spans, given by their segments and places, are in order and are made of those pieces.
    With `parts` (spans, 2), the polynomials are on that part of each span alone.
    Shape (pieces, terms, spans, count).
    """
    own, bounds, (segments, places) = mesh.pieces[0][pieces], mesh.pieces[1][pieces], spans
    span = np.searchsorted(segments + places[:, 0] / 2, own + bounds.mean(axis=1) / 2) - 1
    places = places if parts is None else parts
    low, high = np.clip(places[span], bounds[:, :1], bounds[:, 1:]).T[..., None]
    x, weights = gauss((mesh.terms + count) // 2 + 1)
    along = low + (high - low) * (x + 1) / 2
    of_piece, of_span = (
        legendre(np.clip(2 * (along - ends[:, :1]) / np.diff(ends) - 1, -1, 1), terms)
        for ends, terms in ((bounds, mesh.terms), (places[span], count))
    )
    of_span *= weights * (high - low) / 2 * axes(mesh.wires.ends)[0][own, None]
    integrals = np.zeros((len(own), mesh.terms, len(segments), count))
    integrals[np.arange(len(own)), :, span] = of_piece.swapaxes(0, 1) @ of_span.transpose(1, 2, 0)
    return integrals


@lru_cache(maxsize=8)
def _shapes(terms: int) -> RealArray:
    """The falling hat, the rising hat and the bubbles on [-1, 1], as Legendre series.

    Shape (2 for values and slopes, shapes, terms).
    """
    scale, k = np.sqrt(np.arange(terms) + 0.5), np.arange(2, terms)
    values, slopes = shapes = np.zeros((2, terms, terms))
    values[:2, :2] = np.array([[0.5, -0.5], [0.5, 0.5]]) / scale[:2]
    slopes[:2, 0] = np.array([-0.5, 0.5]) / scale[0]
    values[k, k], values[k, k - 2] = 1 / scale[k], -1 / scale[k - 2]
    slopes[k, k - 1] = (2 * k - 1) / scale[k - 1]
    return shapes
