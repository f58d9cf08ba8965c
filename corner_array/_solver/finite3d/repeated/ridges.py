"""From single grooves to units that reach one another through fewer channels.

Most of the `Coupling`'s channels carry fine detail across one ridge, and are then reflected. Only a
few combinations of them cross a groove or reach its elements. So each groove is cut in two at those
combinations: its *edge* reflects what comes in from the right, and its *body* does all the rest.
A unit is one groove's edge joined to the next one's body.
"""

from dataclasses import dataclass

import numpy as np

from ...._numerics import progress
from ...._numerics.arrays import Array, ComplexArray
from ...._numerics.low_rank import range_basis
from .coupling import Coupling
from .joins import GroovePart, Row, join, join_plan, spans_of, whole_row

UNIT_SHARE = 0.2
"""Of the time of all joins."""


@dataclass(frozen=True)
class Groove:
    """One alone. Its inputs are as a row's, but it has no channels on a side with no neighbour."""

    matrix: ComplexArray
    responses: ComplexArray
    """(unknowns, inputs)"""
    terms: slice
    """Their place among the inputs."""

    def without(self, gone: Array, inverse: ComplexArray, left: bool, right: bool) -> "Groove":
        """With those unknowns held at 0, given their columns of -Z^-1."""
        kept = np.s_[0 if left else self.terms.start : None if right else self.terms.stop]
        responses = self.responses[:, kept]
        holding = np.linalg.solve(inverse[gone], responses[gone])
        matrix = self.matrix[kept, kept] - responses[gone].T @ holding
        terms = slice(self.terms.start - kept.start, self.terms.stop - kept.start)
        return Groove(matrix, np.delete(responses - inverse @ holding, gone, axis=0), terms)

    def body(self, left: bool, crossing: ComplexArray) -> Row:
        """`crossing` has a column for each channel on its right."""
        own, right = np.s_[0 if left else self.terms.start : self.terms.stop], self.terms.stop
        through = crossing[: len(self.matrix) - right].T.conj() @ self.matrix[right:, own]
        matrix = np.block(
            [[self.matrix[own, own], through.T], [through, np.zeros((len(through),) * 2)]]
        )
        return matrix, GroovePart(self.responses[:, own], np.s_[: through.shape[1]])

    def edge(self, crossing: ComplexArray) -> Row:
        right, count = np.s_[self.terms.stop :], crossing.shape[1]
        matrix = np.block(
            [[np.zeros((count, count)), crossing.T], [crossing, self.matrix[right, right]]]
        )
        return matrix, GroovePart(self.responses[:, right], np.s_[count:])


def _crossing(grooves: list[Groove], coupling: Coupling, cutoff: float) -> ComplexArray:
    """Of all that these grooves send to the right, other than by reflection: (channels, any)."""
    random, blocks = np.random.default_rng(3), []
    for groove in grooves:
        start, stop = groove.terms.start, groove.terms.stop
        sizes = np.append(coupling.strengths[:start], [coupling.term_scale] * (stop - start))
        blocks.append(groove.matrix[stop:, :stop] * sizes)
    sent: ComplexArray = np.hstack(blocks)

    def probe(count: int) -> ComplexArray:
        return np.asarray(sent @ random.normal(size=(sent.shape[1], count)))

    return range_basis(probe, cutoff)


def joined_grooves(
    grooves: dict[int, Groove], kinds: tuple[int, ...], coupling: Coupling, cutoff: float
) -> Row:
    """The screen, from one groove of each kind. The units keep the responses' precision."""
    before = sorted(set(kinds[:-1]))
    crossing = _crossing([grooves[kind] for kind in before], coupling, cutoff)
    edges, units = {kind: grooves[kind].edge(crossing) for kind in before}, {}
    with progress.portion(0, UNIT_SHARE):
        singles = [span for span in spans_of(kinds) if len(span[0]) == 1]
        for span, step in progress.equally(singles):
            ((previous, kind),), left, right = span
            body = grooves[kind].body(left, crossing if right else crossing[:, :0])
            with step:
                matrix, row = join(edges[previous], body, len(crossing)) if left else body
            units[span] = matrix.astype(row.dtype), row
    terms, channels = grooves[0].terms, crossing.shape[1]
    with progress.portion(UNIT_SHARE, 1):
        return whole_row(units, join_plan(kinds, terms.stop - terms.start, channels), channels)
