"""The matrix of a finite reflector as blocks between grooves, and its solution.

Each parity in z is solved apart, at one frequency. The unknowns of a groove are followed by the
terms of its elements, folded in z. The terms' reactions with one another count as 0 here.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import chain

import numpy as np

from ...._numerics import progress
from ...._numerics.arrays import Array, ComplexArray, RealArray
from ...._numerics.symmetric import solve_symmetric, symmetric_product
from ... import pieces
from ..array import ArrayTerms
from ..effort import RepeatedEffort
from ..screen import Screen, Symmetry, folded, subtract_unfolded
from ..tiling import Polynomials, Reactions, Tiling
from .coupling import LONG_STAGE, REACH, Block, Coupling, realise
from .joins import GroovePart, JoinedRows, Row
from .norm import Norm, unit_reactions
from .ridges import Groove, joined_grooves

CUTOFF = 0.3
"""Of the coupling, in units of the precision's accuracy. In random antennas an impedance then moved
by at most half of that accuracy."""

FAINTEST = 0.1
"""The weight of the last functions of the basis, in units of the root of the accuracy."""

NEGLIGIBLE = 0.3
"""Of the accuracy: the weighted bound under which a function is left out of a far block."""

SINGLE = 5e-6
"""Down to this accuracy, long rows are joined, and their currents kept, in single precision."""


@dataclass(frozen=True)
class _System:
    """A `coupling.Blocks`."""

    screen: Screen
    terms: ArrayTerms
    parity: int
    k: float
    accuracy: float

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """What it has computed stays behind."""
        return _System, (self.screen, self.terms, self.parity, self.k, self.accuracy)

    @cached_property
    def tiling(self) -> Tiling:
        return self.screen.tiling(self.terms.array.cells, self.terms.array.d)

    @cached_property
    def _reactions(self) -> Reactions:
        farthest = REACH * (len(self.tiling.grooves) + 1) * self.tiling.period
        return self.tiling.sections.reactions(self.parity, self.k, farthest)

    def _own(self, kind: int) -> tuple[ComplexArray, ComplexArray]:
        """Z and V of a groove alone."""
        sections, modes = self.tiling.kinds[kind], self.tiling.sections.modes
        return self._reactions(sections, sections, 0, modes), self._loads(sections, 0, modes, 0)

    def _weights(self, polynomials: Polynomials) -> RealArray:
        """Fine detail carries little current, so its coupling needs fewer digits."""
        return np.asarray((FAINTEST * self.accuracy**0.5) ** polynomials.detail)

    @cached_property
    def _overlap(self) -> float:
        """The shift along x at which a groove and its elements would just clear another."""
        array, sections = self.terms.array, self.tiling.sections
        wires = np.abs(array.wires.placed(array.slant)[..., 0]).max() + array.wires.radii.max()
        right = sections.extent(self.tiling.sources).max(initial=wires)
        return float(right - sections.extent(self.tiling.targets).min(initial=-wires))

    @cached_property
    def _count(self) -> int:
        """Of a groove's folded terms."""
        return self.terms.one_groove().folding(Symmetry(0, self.parity)).columns

    def _loads(self, sections: Array, shift: float, modes: int, gap: float) -> ComplexArray:
        grid = self.tiling.sections.grid(sections, self.parity, modes, gap)
        moved, symmetry = replace(grid, points=grid.points + shift), Symmetry(0, self.parity)
        return np.asarray(self.terms.one_groove().loads([moved], symmetry, np.array([self.k]))[0])

    def at(self, m: int) -> Block:
        """Without the detail that does not reach so far."""
        tiling, shift = self.tiling, m * self.tiling.period
        gap, sides = max(shift - self._overlap, 0) * (m > 1), (tiling.targets, tiling.sources)

        def reaching(polynomials: Polynomials) -> Array:
            least = NEGLIGIBLE * self.accuracy * (gap > 0)
            return np.asarray(self._weights(polynomials) * polynomials.share(gap) >= least)

        modes = int(reaching(tiling.along).sum())
        rows, columns = (side[reaching(tiling.sections.across(side))] for side in sides)
        values = np.zeros([len(side) * modes + self._count for side in (rows, columns)], complex)
        unknowns, terms = np.s_[: -self._count], np.s_[-self._count :]
        values[unknowns, unknowns] = self._reactions(rows, columns, shift, modes)
        values[unknowns, terms] = self._loads(rows, shift, modes, gap)
        values[terms, unknowns] = self._loads(columns, -shift, modes, gap).T
        places = (
            np.append(tiling.unknowns(some, side, modes), np.arange(-self._count, 0))
            for some, side in zip((rows, columns), sides, strict=True)
        )
        return Block(next(places), next(places), values)

    def norms(self) -> list[Norm]:
        """A section is measured in the commonest groove that has it, and the terms by the field of
        the strongest."""
        tiling, modes, own = self.tiling, self.tiling.sections.modes, cache(self._own)
        usual = Norm(unit_reactions(own(0)[0], modes), 0, 0) @ own(0)[1]
        scale, found = 1 / np.linalg.norm(usual, axis=0).max(), []
        for side in (tiling.targets, tiling.sources):
            blocks, left = np.zeros((modes, len(side), len(side))), side
            for kind, sections in enumerate(tiling.kinds):
                if len(taken := np.intersect1d(left, sections)):
                    among, where = tiling.unknowns(taken, sections), np.searchsorted(side, taken)
                    whole = own(kind)[0]
                    part = whole if len(among) == len(whole) else whole[np.ix_(among, among)]
                    blocks[:, where[:, None], where] = unit_reactions(part, modes)
                    left = np.setdiff1d(left, taken)
            across = self._weights(tiling.sections.across(side))
            blocks *= np.minimum.outer(self._weights(tiling.along), across)[:, None]
            found.append(Norm(blocks, scale, len(side) * modes + self._count))
        return found

    def grooves(self, coupling: Coupling, kind: int, lesser: list[int]) -> list[Groove]:
        """One of this kind alone, and then one of each kind that has only some of its unknowns."""
        tiling, (own, loads), count = self.tiling, self._own(kind), self._count
        (left, right), sections = tiling.sides(kind), tiling.kinds[kind]
        start = left * len(coupling.carry)
        stop = start + count
        size = stop + right * len(coupling.carry)
        lacking = [
            tiling.unknowns(np.setdiff1d(sections, tiling.kinds[n]), sections) for n in lesser
        ]
        probed = np.concatenate([np.empty(0, int), *lacking])
        fields = np.zeros((len(own), size + len(probed)), complex)
        fields[:, start:stop], fields[probed, size + np.arange(len(probed))] = loads, 1
        direct = np.zeros((size, size), complex)
        if left:
            fields[:, :start] = coupling.receive[tiling.unknowns(sections, tiling.targets)]
            direct[start:stop, :start] = coupling.receive[-count:]
        if right:
            fields[:, stop:size] = coupling.emit.T[tiling.unknowns(sections, tiling.sources)]
            direct[stop:, start:stop] = coupling.emit[:, -count:]
            direct[stop:, :start] = coupling.carry[:, :start]
        with progress.portion(0.1, 0.8):
            solved = solve_symmetric(own, np.negative(fields, out=fields))
        responses, *inverse = np.split(solved, size + np.cumsum([0, *map(len, lacking)])[:-1], 1)
        matrix = direct + direct.T
        matrix -= symmetric_product(fields[:, :size], responses, direct)
        whole = Groove(matrix, responses, slice(start, stop))
        others = (
            whole.without(gone, columns, *tiling.sides(n))
            for n, gone, columns in zip(lesser, lacking, inverse, strict=True)
        )
        kept = np.complex64 if self.accuracy >= SINGLE else complex
        return [replace(one, responses=one.responses.astype(kept)) for one in (whole, *others)]


def _solved(system: _System, effort: RepeatedEffort) -> Row:
    """The whole screen, with V^T Z^-1 V as its matrix."""
    kinds, cutoff = system.tiling.grooves, CUTOFF * system.accuracy
    steps = progress.portions([effort.coupling, sum(effort.grooves), effort.joins])
    with next(steps):
        coupling = realise(system, len(kinds), cutoff, effort.coupling)
    with next(steps):
        families = system.tiling.families
        calls = [(coupling, kind, lesser) for kind, *lesser in families]
        found = pieces.each(system.grooves, calls, seconds=effort.grooves, long=LONG_STAGE)
        grooves = dict(zip(chain(*families), chain(*found), strict=True))
    with next(steps):
        matrix, row = joined_grooves(grooves, kinds, coupling, cutoff)
    return np.negative(matrix, out=matrix), row


@dataclass(frozen=True)
class RepeatedScattering:
    """A `scattering.Scattering`, at one frequency."""

    screen: Screen
    terms: ArrayTerms
    reactions: dict[int, ComplexArray]
    """V^T Z^-1 V for each parity that is excited. `subtract_from` frees them, as they are large."""
    rows: dict[int, GroovePart | JoinedRows]

    def _folding(self, parity: int) -> tuple[Array, RealArray, int]:
        fold, cells = self.terms.one_groove().folding(Symmetry(0, parity)), self.terms.array.cells
        column = np.add.outer(fold.columns * np.arange(cells), fold.column)
        return column.ravel(), np.tile(fold.sign, cells), fold.columns * cells

    def subtract_from(self, reaction: ComplexArray) -> None:
        for parity in self.rows:
            subtract_unfolded(reaction[0], self.reactions.pop(parity), *self._folding(parity)[:2])

    def unknowns(self, moments: ComplexArray) -> dict[Symmetry, ComplexArray]:
        tiling, found = self.screen.tiling(self.terms.array.cells, self.terms.array.d), {}
        cases = moments.shape[1]
        for parity, row in self.rows.items():
            amplitudes = folded(moments[0], *self._folding(parity)).T
            parts = row.unknowns(amplitudes.astype(row.dtype))  # a body's, then its edge's
            values = np.vstack([body + next(parts, 0) for body in parts], dtype=complex)
            for symmetry in (Symmetry(1, parity), Symmetry(-1, parity)):
                own = tiling.in_class(values.reshape(-1, tiling.sections.modes * cases), symmetry.x)
                found[symmetry] = own.reshape(1, -1, cases).swapaxes(1, 2)
        return found


def scatter(screen: Screen, terms: ArrayTerms, k: float, accuracy: float) -> RepeatedScattering:
    efforts = RepeatedEffort.of_parities(screen, terms)
    calls = [(_System(screen, terms, z, k, accuracy), effort) for z, effort in efforts.items()]
    rows = pieces.each(_solved, calls, seconds=[effort.seconds for effort in efforts.values()])
    solved = dict(zip(efforts, rows, strict=True))
    reactions = {parity: matrix for parity, (matrix, _) in solved.items()}
    return RepeatedScattering(screen, terms, reactions, {z: row for z, (_, row) in solved.items()})
