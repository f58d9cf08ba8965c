"""The cost model: the time and the memory that a solve takes.

A solve is a list of stages. Each is repeated for every combination of values of some axes, so one
`Cost` gives the figures for a chunk of any shape. It sizes the chunks, and serves --dry-run, the
progress bar and the check that a case fits in memory.

Seconds are those of the reference machine, which takes 1 s for a bare complex solve of order 2048.
benchmarks/estimates.py compares the model with measurements.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

KERNEL_SECONDS = 1.5e-7
"""For one value of the Hankel function, with its distance and weight."""

PRODUCT_SECONDS = 4e-10
"""For one complex multiplication in BLAS."""

BATCH = ("d", "frequency")
GEOMETRIES = ("b", "length", "pitch", "slant")
SCANS = ("elevation0", "phi0")
"""The axes of a problem. `d` stands for `a` too, and `length` for all of the element's sizes."""

Lengths = Mapping[str, int]
"""Of a chunk, along each of those axes. One that is left out has length 1."""


@dataclass(frozen=True)
class Interpolated:
    """Axes of whose combinations only the first `solved` count in full."""

    axes: tuple[str, ...]
    solved: float
    further: float = 0.0
    """What each further combination counts for."""


@dataclass(frozen=True)
class Stage:
    seconds: float
    per: tuple[str | Interpolated, ...] = ()
    """The axes along which the stage is repeated."""
    held: float = 0.0
    """Bytes that each repeat holds until the chunk is done."""
    in_pieces: bool = False
    """Whether it goes through `pieces.each`, so that workers share it and a stop keeps it."""

    def repeats(self, lengths: Lengths) -> float:
        """Another `feed` needs no field solve, so it repeats only the work for each direction."""
        feeds = lengths.get("feed", 1) if "phi0" in self.per else 1
        return feeds * math.prod(_count(axis, lengths) for axis in self.per)


def _count(axis: str | Interpolated, lengths: Lengths) -> float:
    if isinstance(axis, str):
        return lengths.get(axis, 1)
    count = math.prod(lengths.get(name, 1) for name in axis.axes)
    return min(count, axis.solved) + axis.further * max(0, count - axis.solved)


@dataclass(frozen=True)
class Cost:
    stages: tuple[Stage, ...]
    working: float = 0.0
    """Bytes of the matrices and tables that are alive at the peak, whatever the chunk's shape."""
    kept: bool = False
    """Whether a chunk leaves its set-up, such as the solved screen, for the next."""
    instead: "Cost | None" = None
    """Of another method, which the solver takes for a chunk that it solves sooner."""

    def chosen(self, lengths: Lengths) -> "Cost":
        if self.instead and sum(self.instead.seconds(lengths)) < sum(self.seconds(lengths)):
            return self.instead
        return self

    def seconds(self, lengths: Lengths) -> tuple[float, float]:
        """Outside pieces, and in them."""
        times = [0.0, 0.0]
        for stage in self.stages:
            times[stage.in_pieces] += stage.seconds * stage.repeats(lengths)
        return times[0], times[1]

    def held(self, lengths: Lengths) -> float:
        return sum(stage.held * stage.repeats(lengths) for stage in self.stages if stage.held)

    def growing(self, lengths: Lengths) -> float:
        """The part of `held` that the solver does not cap itself, so that chunks must."""
        return sum(
            stage.held * stage.repeats(lengths)
            for stage in self.stages
            if stage.held and all(isinstance(axis, str) for axis in stage.per)
        )


NOTHING = Cost((Stage(2e-4), Stage(1e-7, (*BATCH, "b", "phi0"))))
"""Of geometries that violate a limit, and so are not solved."""
