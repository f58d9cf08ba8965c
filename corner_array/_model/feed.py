"""How an antenna's elements are driven."""

from dataclasses import dataclass, field

from .._numerics.arrays import ComplexArray
from .network import FeedNetwork

CROSSED = ("dual", "rhcp", "lhcp")
"""The drives of a crossed pair: two inputs, or one with either hand of circular polarisation."""


@dataclass(frozen=True)
class Feed:
    resistance: float | None
    """Of each generator, or each connector, in ohms. None if it is matched at `match_phi0`."""
    weights: ComplexArray
    """(cells, rows). A crossed pair has one weight. A periodic array has no cells."""
    crossed: str | None = None
    network: FeedNetwork = field(default_factory=FeedNetwork)
    match_phi0: float = 0
