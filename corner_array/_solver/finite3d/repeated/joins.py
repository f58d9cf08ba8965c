"""A row of grooves, solved by joining shorter rows.

A row is a symmetric scattering matrix. Its inputs are, in order: the channels that come in from the
left, its elements' terms, and the channels that come in from the right. Its outputs are the
channels that go out on the left, the reactions on the terms, and those that go out on the right.
Rows that are alike are solved once, so N grooves take about 3 log2 N joins.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ...._numerics import progress
from ...._numerics.arrays import ComplexArray
from ...._numerics.symmetric import symmetric_product
from ...cost import PRODUCT_SECONDS


@dataclass(frozen=True)
class GroovePart:
    """The unknowns that some of a row's inputs drive in one groove."""

    responses: ComplexArray
    """(unknowns, those inputs)"""
    inputs: slice

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.responses.dtype

    def unknowns(self, inputs: ComplexArray) -> Iterator[ComplexArray]:
        yield self.responses @ inputs[self.inputs]


@dataclass(frozen=True)
class JoinedRows:
    """What gives the channels between two rows, and so the unknowns of each."""

    left: "GroovePart | JoinedRows"
    right: "GroovePart | JoinedRows"
    rightward: ComplexArray
    """(channels, inputs)"""
    leftward: ComplexArray
    """(channels, the right row's inputs)"""

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.rightward.dtype

    def unknowns(self, inputs: ComplexArray) -> Iterator[ComplexArray]:
        """Of each groove in turn, for inputs of shape (inputs, cases)."""
        split = len(inputs) + len(self.leftward) - self.leftward.shape[1]
        right = np.vstack([self.rightward @ inputs, inputs[split:]])
        yield from self.left.unknowns(np.vstack([inputs[:split], self.leftward @ right]))
        yield from self.right.unknowns(right)


Row = tuple[ComplexArray, GroovePart | JoinedRows]
"""The scattering matrix, and the way back to the unknowns."""


def join_seconds(first: int, second: int, channels: int) -> float:
    """For two rows with so many inputs, in double precision."""
    x, y = first - channels, second - channels
    products = channels * (4 * channels + 2 * x + 2 * y) + 0.55 * (x + y) ** 2
    return PRODUCT_SECONDS * channels * products


def join(one: Row, other: Row, channels: int) -> Row:
    """So many channels run between the two."""
    first, second = one[0], other[0]
    split = len(first) - channels
    from_left, from_right = first[split:, :split], second[:channels, channels:]
    facing_right, facing_left = first[split:, split:], second[:channels, :channels]
    bounces = np.linalg.inv(np.eye(channels, dtype=first.dtype) - facing_right @ facing_left)
    rightward = np.hstack([bounces @ from_left, bounces @ facing_right @ from_right])
    matrix = np.empty((rightward.shape[1],) * 2, first.dtype)
    left, right = np.s_[:split], np.s_[split:]
    symmetric_product(from_left, facing_left @ rightward[:, left], matrix[left, left])
    matrix[left, left] += first[left, left]
    progress.report(0.35)
    symmetric_product(from_right, rightward[:, right], matrix[right, right])
    matrix[right, right] += second[channels:, channels:]
    progress.report(0.65)
    np.matmul(from_right.T, rightward[:, left], out=matrix[right, left])
    matrix[left, right] = matrix[right, left].T
    maps = (part.astype(one[1].dtype) for part in (rightward, second[:channels]))
    return matrix, JoinedRows(one[1], other[1], *maps)


Span = tuple[tuple[tuple[int, int], ...], bool, bool]
"""Some grooves in a row, each as the kind of the one before it and its own, and whether channels
come in from the left, and the right."""


def halves(span: Span) -> tuple[Span, Span]:
    """The inner part is a power of two long, so that it is met again."""
    kinds, left, right = span
    inner = 1 << (len(kinds) - 1).bit_length() - 1
    cut = len(kinds) // 2 if not (left or right) else inner if left else len(kinds) - inner
    return (kinds[:cut], left, True), (kinds[cut:], True, right)


def spans_of(kinds: tuple[int, ...]) -> list[Span]:
    """The distinct rows that make up the screen, each after its halves."""

    def under(span: Span) -> Iterator[Span]:
        for half in halves(span) if len(span[0]) > 1 else ():
            yield from under(half)
        yield span

    return list(dict.fromkeys(under((tuple(pairwise((-1, *kinds))), False, False))))


def join_plan(kinds: tuple[int, ...], terms: int, channels: int) -> dict[Span, tuple[int, int]]:
    """The rows that are joined, with the inputs of their halves, for so many terms a groove."""

    def inputs(span: Span) -> int:
        return terms * len(span[0]) + channels * (span[1] + span[2])

    longer = {span: halves(span) for span in spans_of(kinds) if len(span[0]) > 1}
    return {span: (inputs(left), inputs(right)) for span, (left, right) in longer.items()}


def whole_row(rows: dict[Span, Row], plan: dict[Span, tuple[int, int]], channels: int) -> Row:
    """Of the screen, whose only inputs are the terms. It uses up the `rows` of one groove."""
    seconds = [join_seconds(*inputs, channels) for inputs in plan.values()]
    for span, step in zip(plan, progress.portions(seconds), strict=True):
        with step:
            left, right = (rows[half] if all(half[1:]) else rows.pop(half) for half in halves(span))
            rows[span] = join(left, right, channels)
    return rows.pop(span)
