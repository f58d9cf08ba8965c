"""Dipoles before a 2D finite reflector, solved to a tolerance."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass
from functools import partial
from itertools import product

import numpy as np

from ..._model.constants import BETA
from ..._numerics import progress
from ..._numerics.arrays import Array, RealArray, equal_rows, rounded, spans
from .. import accuracy
from ..cost import BATCH, NOTHING, SCANS, Cost, Interpolated, Stage
from ..elements.cost import dipole_stages
from ..finite2d.embedded import least_unknowns
from ..finite2d.family import most_unknowns
from ..finite2d_dipoles.array import DipoleArray
from ..finite2d_dipoles.branches import TabulatedScreen
from ..finite2d_dipoles.cost import Stages, table_cost
from ..finite2d_dipoles.network import network
from ..pieces import LONG_SECONDS
from ..ports.results import ArrayDrive, Ports
from ..wire.precision import Precision
from .dipoles import converge
from .finite_dipoles import FiniteDipoles, response
from .problem import LONGEST, SHORTEST_PERIOD, ResultBlock

BLOCK = 1 << 20
"""Entries of the networks' matrices, for the frequencies that are solved together."""

TABULATED_BYTES = 128 << 20

SHARED_DIGITS = 11
"""Screens whose shapes agree to so many digits share a table."""


@dataclass(frozen=True)
class Finite2dDipoles(FiniteDipoles):
    band: RealArray
    """(batch, 2): d at the ends of the whole sweep's band, so that its chunks share a table."""

    @property
    def least_unknowns(self) -> int:
        return least_unknowns(self.groove.scaled(float(self.d.min())), self.cells)

    @property
    def most_unknowns(self) -> int:
        return most_unknowns(self.cells)

    def _shapes(self, height: int) -> RealArray:
        """Each entry's `TabulatedScreen`, from b on. The band ends where it exceeds a limit."""
        b = self.b[:, height] / self.d
        longest = LONGEST / np.maximum(b, max(1, self.groove.longest_face))
        band = BETA * np.minimum(np.maximum(self.band, SHORTEST_PERIOD), longest[:, None])
        return rounded(np.column_stack([b, self.radius / self.d, band]), SHARED_DIGITS)

    def antenna(self, batch: Array, height: int, length: int, *pitch: int) -> DipoleArray:
        screen = TabulatedScreen(self.groove, self.cells, *self._shapes(height)[batch[0]].tolist())
        pitches = 0 * self.d if self.pitch is None or not self.has_rows else self.pitch[:, pitch[0]]
        dipoles = tuple(self.dipole(entry, length) for entry in batch)
        d, apart = (tuple(values[batch].tolist()) for values in (self.d, pitches))
        return DipoleArray(screen, self.rows, d, apart, dipoles)

    def batches(self, possible: Array) -> Iterator[tuple[Array, tuple[int, ...]]]:
        """The entries of one antenna, with its other indices. Those of one screen come together."""
        for height in range(self.shape[1]):
            for band in equal_rows(self._shapes(height)):
                for others in product([height], *map(range, self.shape[2:])):
                    batch = band[possible[(band, *others)]]
                    if len(batch):
                        size = self._terms(self.antenna(batch[-1:], *others))
                        for span in spans(len(batch), BLOCK // (size**2 + 4000)):
                            yield batch[span], others

    def _terms(self, antenna: DipoleArray) -> int:
        return antenna.ports * len(antenna.orders(Precision.of(self.tolerance, 1)))

    def solve(self, antenna: DipoleArray, drive: ArrayDrive, precision: Precision) -> list[Ports]:
        stages, scans = Stages.of(antenna, precision), len(self.elevation0) * len(self.phi0)
        far = stages.far_field + stages.scan * len(antenna.d) * scans
        table = antenna.screen.refinement * stages.table
        steps = progress.portions([table + stages.coupling + stages.system, far])
        with next(steps):
            ports = Ports(network(antenna, precision), drive)
        with next(steps):
            ports.result("power_balance")  # tabulates the far field, which all else then reads
        return [ports]

    def responses(self, possible: Array) -> Iterator[ResultBlock]:
        """For each geometry that fits the limit on unknowns."""
        batches = list(self.batches(possible))
        for number, (batch, others) in enumerate(batches):
            solve = partial(self.solve, self.antenna(batch, *others), self.drive_at(batch))
            try:
                with progress.portion(number / len(batches), (number + 1) / len(batches)):
                    (ports,) = converge(solve, self.tolerance, usual=(1, 1.5))
            except accuracy.TooManyUnknownsError:
                continue
            yield response(ports, batch, others)

    def cost(self, entry: int) -> Cost:
        usable = np.argwhere(self.screened()[entry] == 0)
        antenna = self.antenna(np.array([entry]), *usable[-1].tolist())
        try:
            steps = [Stages.of(antenna, Precision.of(self.tolerance, step)) for step in (0, 1)]
        except accuracy.TooManyUnknownsError:
            return NOTHING
        both = Stages(*np.sum([astuple(step) for step in steps], axis=0).tolist())
        antennas = (*BATCH, "b", "length", "pitch")
        # Only so many scans' far fields fit in a chunk, and each chunk tabulates its own.
        fields = Interpolated(SCANS, 1, min(1, both.scan_bytes / TABULATED_BYTES))
        table = table_cost(antenna.screen, Precision.of(self.tolerance, 1))
        return Cost(
            (
                Stage(0.02 + antenna.screen.refinement * both.table, ("d", "b"), in_pieces=True),
                *dipole_stages(Precision.of(self.tolerance, 1).digits),
                Stage(both.coupling + both.system, antennas, in_pieces=both.system > LONG_SECONDS),
                Stage(both.far_field, (*antennas, fields), in_pieces=True),
                Stage(both.scan, (*antennas, *SCANS)),
                Stage(0.0, ("frequency", *SCANS), held=both.scan_bytes),
                *self.full_pattern_cost,
            ),
            working=table.bytes + 16 * self._terms(antenna) ** 2,
            kept=True,
        )
