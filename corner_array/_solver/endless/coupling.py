"""The regular part of the periodic Green's function, between a groove and its wires."""

from dataclasses import dataclass

import numpy as np

from ..basis.face import Face, Wires
from ..geometry import Points
from ..numerics.arrays import ComplexArray
from .lattice import Lattice

BLOCK_BYTES = 1 << 25
"""The size of a block of terms."""

KEPT_BYTES = 1 << 29
"""Terms beyond this are computed again for each batch of angles. Only deep grooves have so many."""


@dataclass(frozen=True)
class Body:
    """Something that is both a target and a source, with its factors of the lattice's tails."""

    source: Face | Wires
    targets: Points
    incoming: ComplexArray
    """(tail terms, targets, 2)"""
    outgoing: ComplexArray
    """(tail terms, 2, sources)"""

    @classmethod
    def groove(cls, lattice: Lattice, face: Face) -> "Body":
        """The matching points of both faces, and the basis of the right one."""
        waves = lattice.waves(np.concatenate([face.targets.positions, -face.nodes]))
        right = waves[..., : face.size]
        left = right.reshape(2, -1, 2, face.size)[::-1, ..., ::-1].reshape(right.shape)
        incoming = np.concatenate([left, right], axis=-1).swapaxes(1, 2)
        return cls(face, face.groove_targets, incoming, face.integrate(waves[..., face.size :]))

    @classmethod
    def wires(cls, lattice: Lattice, positions: ComplexArray) -> "Body":
        waves = lattice.waves(positions)
        return cls(Wires(positions), Points.at(positions), waves.swapaxes(1, 2), 1 / waves)


class Coupling:
    """The field on one body of another and all its images, for any scan angle."""

    def __init__(self, lattice: Lattice, onto: Body, of: Body) -> None:
        self.lattice, self.onto, self.of = lattice, onto, of
        self.shape = len(onto.targets), of.source.size
        term_bytes = 16 * self.shape[0] * self.shape[1]
        step = max(3, BLOCK_BYTES // term_bytes)
        spans = (slice(i, min(i + step, lattice.terms)) for i in range(0, lattice.terms, step))
        self._blocks = [
            (span, self._terms(span) if span.stop * term_bytes <= KEPT_BYTES else None)
            for span in spans
        ]

    def __call__(self, weights: ComplexArray) -> ComplexArray:
        """Shape (angles, targets, sources), from the lattice's weights."""
        parts = (
            weights[:, span] @ (self._terms(span) if terms is None else terms)
            for span, terms in self._blocks
        )
        total = next(parts)
        for part in parts:
            total += part
        return total.reshape(len(weights), *self.shape)

    def _terms(self, span: slice) -> ComplexArray:
        terms = np.empty((span.stop - span.start, *self.shape), complex)
        shifts, source, done = self.lattice.shifts[span], self.of.source, 0
        if span.start == 0 and self.onto is self.of and isinstance(source, Face):
            terms[:3], done = source.neighbour_fields(), 3
        if len(shifts) > done:
            fields = source.field(self.onto.targets.shifted(-shifts[done:]))
            terms[done : len(shifts)] = fields.reshape(-1, *self.shape)
        if len(terms) > len(shifts):
            images = len(self.lattice.shifts)
            tails = slice(max(0, span.start - images), span.stop - images)
            np.matmul(self.onto.incoming[tails], self.of.outgoing[tails], out=terms[len(shifts) :])
        return terms.reshape(len(terms), -1)
