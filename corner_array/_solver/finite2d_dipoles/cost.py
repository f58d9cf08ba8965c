"""The time that each stage of one antenna takes at one precision, in `_solver.cost`'s seconds."""

from dataclasses import dataclass
from functools import lru_cache

from ..._model.constants import BETA
from ..cost import PRODUCT_SECONDS
from ..wire.precision import Precision
from .array import DipoleArray
from .branches import ImaginaryBranch, RealBranch, TabulatedScreen
from .refine import MOST_HELD, first_intervals, fitting


@dataclass(frozen=True)
class TableCost:
    first: float
    """To find the intervals, once for a screen."""
    u: float
    patterns: float
    """To solve the intervals that are not held again, for each network and each far field."""
    points: int
    terms: int
    """Of the real branch: its points, and the terms of one pattern at them all."""
    held_terms: int
    bytes: float
    """Of the held intervals, and for solving one more."""


@lru_cache(maxsize=32)
def table_cost(screen: TabulatedScreen, precision: Precision) -> TableCost:
    real, imaginary = (first_intervals(b(screen, precision)) for b in (RealBranch, ImaginaryBranch))
    held, others = fitting(real, MOST_HELD)
    u = sum(p.seconds(p.count, 0) for p in others)
    return TableCost(
        u + sum(p.seconds(p.count, p.terms) for p in held + imaginary),
        u,
        sum(p.seconds(p.count, p.terms) for p in others),
        sum(p.count for p in real),
        sum(p.count * p.terms for p in real),
        sum(p.count * p.terms for p in held),
        2 * sum(p.bytes for p in held + imaginary) + max(p.working for p in real),
    )


def system_seconds(batch: int, ports: int, orders: int) -> float:
    """To solve for so many ports: all the driven ones, or all but the middle groove's."""
    size = ports * orders
    return batch * size**2 * (size / 3 + 2 * ports + 100) * PRODUCT_SECONDS


@dataclass(frozen=True)
class Stages:
    table: float
    coupling: float
    system: float
    far_field: float
    """For any number of scans."""
    scan: float
    """For each frequency and scan, to tabulate its far field and to read its results from that."""
    scan_bytes: float

    @classmethod
    def of(cls, antenna: DipoleArray, precision: Precision) -> "Stages":
        screen, table = antenna.screen, table_cost(antenna.screen, precision)
        batch, cells, rows = len(antenna.d), screen.cells, antenna.rows
        orders, driven = len(antenna.orders(precision)), (cells + 1) // 2
        sums, numbers = batch * rows * orders**2, driven * cells
        rings = table.points + BETA * float(antenna.height.max())
        harmonics = rings + 3 * precision.decay * (rings - table.points) / (BETA * antenna.d[0])
        integral = sums * (harmonics * min(2 * numbers, table.points) + table.points * numbers)
        drives, terms = min(cells, rows * orders), screen.highest * screen.diameter + 50
        tabulated = table.terms * drives
        read = rings * (25 * cells * rows * orders + (40 * drives + 400) * terms)
        return cls(
            table.first,
            table.u + 1e-3 + integral * PRODUCT_SECONDS,
            (1 + (cells > 1)) * system_seconds(batch, driven * rows, orders),
            table.patterns + 6 * table.held_terms * driven * PRODUCT_SECONDS,
            1e-4 + (tabulated * cells + read) * PRODUCT_SECONDS,
            16
            * (tabulated * (drives < cells) + 2 * cells * rows * orders + 32 * terms + 20 * rings),
        )
