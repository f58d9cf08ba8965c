"""The few channels through which the grooves on one side of a ridge reach those on the other.

Let T_m be the reactions of a groove with the one m periods to its left. The block Hankel matrix
[T_(i + j + 1)] has a low rank, and its factors give the realisation of Ho and Kalman,

    T_m = receive carry^(m - 1) emit.

By reciprocity, the transposes serve for waves that go left. T_m changes ever more slowly with m,
but for its phase, so the Hankel matrix is sampled at block rows and columns that spread out.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple, Protocol

import numpy as np

from ...._numerics import progress
from ...._numerics.arrays import Array, ComplexArray, RealArray, real_product, spans
from ...._numerics.low_rank import range_basis
from ... import pieces
from .norm import Norm

GROWTHS = (2, 1.4, 1.2)
"""Of the sampled block rows and columns. Each is tried until the realisation fits its samples."""

MISFIT = 3
"""In cut-offs. The truncation alone leaves about one, so more means too few samples."""

REACH = 2
"""No m is over this many times (cells + 1)."""

LONG_STAGE = 3.0
"""In seconds. A longer stage is a piece of its own, so that a stop does not lose it."""

FAR_MARGIN = 0.5
"""Of the cut-off, for the far blocks' own bases."""


@dataclass(frozen=True)
class Coupling:
    receive: ComplexArray
    """(rows, channels)"""
    carry: ComplexArray
    emit: ComplexArray
    """(channels, columns)"""
    strengths: RealArray
    """The amplitude that currents of size 1 give each channel."""
    term_scale: float
    """The amplitude of a term that counts as such a current."""


class Block(NamedTuple):
    """The rows and columns of a T_m that count."""

    rows: Array
    columns: Array
    values: ComplexArray


class Blocks(Protocol):
    def at(self, m: int) -> Block:
        """T_1 is whole."""

    def norms(self) -> list[Norm]:
        """Of the rows, and of the columns."""


def sampled_offsets(cells: int, growth: float = GROWTHS[0]) -> list[int]:
    """The Hankel matrix's block rows, and its block columns. Two of the last span the screen."""
    offsets = [0, 1, 2]
    while growth * offsets[-1] + 2 < cells:
        offsets.append(math.ceil(growth * offsets[-1]))
    return offsets


def far_blocks(offsets: list[int]) -> list[int]:
    """The m > 1 that are needed."""
    return sorted({i + j + n for i, j, n in product(offsets, offsets, (1, 2))} - {1})


def _far_basis(blocks: list[Block], rows: Norm, columns: Norm, cutoff: float) -> ComplexArray:
    """Of the ranges of all the blocks together, in the norms."""
    random = np.random.default_rng(0)

    def probe(count: int) -> ComplexArray:
        currents = columns.transposed @ random.normal(size=(columns.size, count))
        fields = np.zeros((rows.size, count), complex)
        for block in blocks:
            fields[block.rows] += block.values @ currents[block.columns] * random.normal(size=count)
        return rows @ fields

    return range_basis(probe, FAR_MARGIN * cutoff)


@dataclass(frozen=True)
class _FarBases:
    """In the norms, T_m is left far_m right^T for m > 1, where far_m = tests^T T_m sources."""

    left: ComplexArray
    right: ComplexArray
    tests: ComplexArray
    sources: ComplexArray

    def of(self, block: Block) -> ComplexArray:
        return self.tests[block.rows].T @ block.values @ self.sources[block.columns]


def _far(blocks: Blocks, bases: _FarBases, distances: list[int]) -> dict[int, ComplexArray]:
    return {m: bases.of(blocks.at(m)) for m, _ in progress.equally(distances)}


def _start(
    blocks: Blocks, offsets: list[int], cutoff: float
) -> tuple[Norm, Norm, _FarBases, dict[int, ComplexArray]]:
    """With the far blocks that the bases came from."""
    rows, columns = blocks.norms()
    progress.report(0.25)
    held = {m: blocks.at(m) for m in (*(i + 1 for i in offsets[1:]), 2 * offsets[-1] + 2)}
    progress.report(0.55)
    left = _far_basis(list(held.values()), rows, columns, cutoff)
    right = _far_basis([Block(c, r, v.T) for r, c, v in held.values()], columns, rows, cutoff)
    bases = _FarBases(left, right, rows.transposed @ left.conj(), columns.transposed @ right.conj())
    return rows, columns, bases, {m: bases.of(block) for m, block in held.items()}


def realise(blocks: Blocks, cells: int, cutoff: float, seconds: float) -> Coupling:
    """What is left out is about `cutoff` in the norms. `seconds` is the time that it will take.

    The blocks with m > 1 have a far lower rank than T_1, and are held in bases of their own.
    """

    def stage(function: Callable[..., Any], calls: list[Any], start: float, end: float) -> Any:
        with progress.portion(start, end):
            each = seconds * (end - start) / max(len(calls), 1)
            return pieces.each(function, calls, seconds=each, long=LONG_STAGE)

    first = blocks, sampled_offsets(cells), cutoff
    ((rows, columns, bases, far),) = stage(_start, [first], 0, 0.3)
    for offsets in map(list, dict.fromkeys(tuple(sampled_offsets(cells, g)) for g in GROWTHS)):
        missing = sorted(set(far_blocks(offsets)) - set(far))
        calls = [(blocks, bases, missing[part]) for part in spans(len(missing), 6)]
        for found in stage(_far, calls, 0.3, 0.55):
            far |= found
        fit: Coupling
        (fit,) = stage(_factors, [(blocks, rows, columns, bases, far, offsets, cutoff)], 0.55, 1)
        if _misfit(fit, far, bases, cells) < MISFIT * cutoff:
            break
    return replace(fit, receive=rows.inverse @ fit.receive, emit=(columns.inverse @ fit.emit.T).T)


def _misfit(
    coupling: Coupling, far: dict[int, ComplexArray], bases: _FarBases, cells: int
) -> float:
    """The largest error in a far block, as a random vector shows it."""
    probe, misses = np.random.default_rng(2).normal(size=bases.right.shape[1]), [0.0]
    channels = coupling.emit @ (bases.right.conj() @ probe)
    for m in range(2, cells + 1):
        channels = coupling.carry @ channels
        if m in far:
            missed = coupling.receive @ channels - bases.left @ (far[m] @ probe)
            misses.append(float(np.linalg.norm(missed)))
    return float(np.max(misses))


def _factors(
    blocks: Blocks,
    rows: Norm,
    columns: Norm,
    bases: _FarBases,
    far: dict[int, ComplexArray],
    offsets: list[int],
    cutoff: float,
) -> Coupling:
    """In the norms. A sampled row or column of blocks is weighted for those that it stands for.

    The Hankel matrix's first row and column of blocks are whole, and the rest in the far bases.
    """
    near = columns @ (rows @ blocks.at(1).values).T  # transposed
    random = np.random.default_rng(1)
    samples = list(zip(offsets, np.sqrt(np.gradient(offsets)), strict=True))
    far = far | {1: 0 * far[2]}

    def hankel(first: int) -> ComplexArray:
        return np.block([[u * v * far[i + j + first] for j, v in samples] for i, u in samples])

    def in_basis(basis: ComplexArray, vectors: Array) -> ComplexArray:
        return np.vstack([basis.T @ vectors[: len(basis)], vectors[len(basis) :]])

    def with_far(corner: ComplexArray, vectors: Array, transposed: bool) -> ComplexArray:
        """The Hankel matrix times the vectors, given its first block's part."""
        left, right = (bases.right, bases.left) if transposed else (bases.left, bases.right)
        others = (rest.T if transposed else rest) @ in_basis(right, vectors)
        return np.vstack([corner + left @ others[: left.shape[1]], others[left.shape[1] :]])

    def probe(count: int) -> ComplexArray:
        vectors = random.normal(size=(columns.size + rest.shape[1] - bases.right.shape[1], count))
        return with_far(real_product(vectors[: columns.size].T, near).T, vectors, False)

    rest = hankel(1)
    progress.report(0.15)
    outgoing = range_basis(probe, cutoff)
    progress.report(0.65)
    incoming = with_far(near @ outgoing[: rows.size].conj(), outgoing.conj(), True)
    progress.report(0.85)
    strengths = np.linalg.norm(incoming, axis=0)
    units = incoming.conj() / strengths  # so scaled, they are far from dependent
    shifted = in_basis(bases.left, outgoing.conj()).T @ hankel(2) @ in_basis(bases.right, units)
    carry = np.linalg.solve(units.T @ units.conj(), shifted.T).T / strengths
    receive, emit = outgoing[: rows.size], incoming[: columns.size].T
    return Coupling(receive, carry, emit, strengths, columns.scale)
