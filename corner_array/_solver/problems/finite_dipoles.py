"""What the arrays before 2D and 3D finite reflectors share: their ports, and how they are fed."""

from dataclasses import dataclass

import numpy as np

from ..._model.network import FeedNetwork
from ..._numerics.arrays import Array, ComplexArray, RealArray
from ..cost import BATCH, GEOMETRIES, SCANS, Stage
from ..ports.crossed import count_inputs
from ..ports.results import ArrayDrive, Ports
from .dipoles import DipoleProblem
from .problem import ResultBlock


@dataclass(frozen=True)
class FiniteDipoles(DipoleProblem):
    feed: float
    port_weights: ComplexArray
    """(cells, rows)"""
    pattern_angles: RealArray
    pattern_elevations: RealArray
    crossed: str | None
    network: FeedNetwork
    frequency: RealArray | None
    """(batch,), in hertz"""

    @property
    def cells(self) -> int:
        return len(self.port_weights)

    @property
    def rows(self) -> int:
        return int(self.port_weights.shape[1])

    @property
    def has_neighbours(self) -> bool:
        return self.cells > 1

    @property
    def has_rows(self) -> bool:
        return self.rows > 1

    @property
    def full_pattern_cost(self) -> list[Stage]:
        """Of the patterns over the whole sphere, if they are wanted."""
        if not any(name.endswith("full_pattern") for name in self.wanted):
            return []
        entries = len(self.pattern_angles) * len(self.pattern_elevations)
        entries *= count_inputs(self.crossed)
        return [Stage(1.2e-7 * entries, (*BATCH, *GEOMETRIES, *SCANS), held=48 * entries)]

    def drive_at(self, batch: Array) -> ArrayDrive:
        directions = self.elevation0, self.phi0, self.pattern_elevations, self.pattern_angles
        return ArrayDrive(
            self.feed,
            self.port_weights,
            *directions,
            self.wanted,
            self.tolerance,
            self.crossed,
            self.network,
            None if self.frequency is None else self.frequency[batch],
        )


def response(ports: Ports, batch: Array, others: tuple[int, ...]) -> ResultBlock:
    """For these entries of the batch, at one index along each of the other axes."""
    single = tuple(range(1, 1 + len(others)))
    indices = batch, *np.array(others)[:, None]
    return indices, lambda name: np.expand_dims(ports.result(name), single)
