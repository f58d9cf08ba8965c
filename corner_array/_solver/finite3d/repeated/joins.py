"""A row of grooves, solved by joining shorter rows.

A row is a symmetric scattering matrix. Its inputs are, in order: the `Coupling`'s channels that
come in from the left, its elements' terms, and the channels that come in from the right. Its
outputs are the channels that go out on the left, the reactions on the terms, and those that go out
on the right. Rows that are alike are solved once, so N grooves take about 3 log2 N joins.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...._numerics import progress
from ...._numerics.arrays import ComplexArray
from ... import pieces
from ...cost import PRODUCT_SECONDS

LONG_JOIN = 2.5
"""In seconds. A longer join is a piece of its own, so that a stop does not lose it."""


@dataclass(frozen=True)
class SingleGroove:
    responses: ComplexArray
    """(unknowns, inputs)"""
    inputs: slice = field(default_factory=lambda: slice(None))
    """A groove at an end of the screen has only some of them."""

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.responses.dtype

    def unknowns(self, inputs: ComplexArray) -> Iterator[ComplexArray]:
        yield self.responses[:, self.inputs] @ inputs


@dataclass(frozen=True)
class JoinedRows:
    """What gives the channels between two rows, and so the unknowns of each."""

    left: "SingleGroove | JoinedRows"
    right: "SingleGroove | JoinedRows"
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


Row = tuple[ComplexArray, SingleGroove | JoinedRows]
"""The scattering matrix, and the way back to the unknowns."""


def join_seconds(first: int, second: int, channels: int) -> float:
    """For two rows with so many inputs."""
    x, y = first - channels, second - channels
    return (
        PRODUCT_SECONDS
        * channels
        * (channels * (2 * channels + 2.5 * (x + y)) + x * x + y * (x + y))
    )


def _joined(first: ComplexArray, second: ComplexArray, channels: int) -> list[ComplexArray]:
    """The scattering matrix of two rows together, and `JoinedRows.rightward`."""
    split = len(first) - channels
    from_left, from_right = first[split:, :split], second[:channels, channels:]
    facing_right, facing_left = first[split:, split:], second[:channels, :channels]
    bounces = np.eye(channels) - facing_right @ facing_left
    rightward = np.linalg.solve(bounces, np.hstack([from_left, facing_right @ from_right]))
    matrix = np.empty((rightward.shape[1],) * 2, complex)
    np.matmul(from_right.T, rightward, out=matrix[split:])
    matrix[split:, split:] += second[channels:, channels:]
    matrix[:split, split:] = matrix[split:, :split].T
    np.matmul(from_left.T, facing_left @ rightward[:, :split], out=matrix[:split, :split])
    matrix[:split, :split] += first[:split, :split]
    return [matrix, rightward]


def join(left: Row, right: Row, channels: int) -> Row:
    seconds, call = (
        join_seconds(len(left[0]), len(right[0]), channels),
        (left[0], right[0], channels),
    )
    ((matrix, rightward),) = pieces.each(_joined, [call], seconds=seconds, long=LONG_JOIN)
    maps = (part.astype(left[1].dtype) for part in (rightward, right[0][:channels]))
    return matrix, JoinedRows(left[1], right[1], *maps)


Span = tuple[tuple[int, ...], bool, bool]
"""The kinds of some grooves in a row, and whether channels come in from the left, and the right."""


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

    return list(dict.fromkeys(under((kinds, False, False))))


def whole_row(kinds: tuple[int, ...], groove: Callable[[Span], Row], channels: int) -> Row:
    """Of the screen, whose only inputs are the terms."""
    rows: dict[Span, Row] = {}
    spans = spans_of(kinds)
    for span, step in zip(spans, progress.portions([1] * len(spans)), strict=True):
        with step:
            if len(span[0]) == 1:
                rows[span] = groove(span)
            else:
                left, right = (rows[h] if all(h[1:]) else rows.pop(h) for h in halves(span))
                rows[span] = join(left, right, channels)
    return rows[spans[-1]]
