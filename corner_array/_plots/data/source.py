"""A run as a figure sees it: the part that is selected, the whole, and the sweep behind them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import xarray as xr

from ..._kinds.kind import Kind
from ..._notation.quantity import LIGHT_SPEED
from ..._results import CASE_AXES
from ..._runfile.dataset import kind_of, sweep_of
from ..._solver.numerics.arrays import RealArray
from ..._sweep.sweep import Sweep
from ..._view.selection import nearest

BLOCK = 1 << 18
"""Values that are read at a time: a few megabytes, however large the run."""


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    data: xr.Dataset
    """What was selected."""
    whole: xr.Dataset
    """Before the selection. Reference levels come from here."""
    colour: str | None = None
    """Only in an overlay."""

    @property
    def kind(self) -> Kind:
        return kind_of(self.whole)

    @cached_property
    def sweep(self) -> Sweep:
        return sweep_of(self.whole)

    @property
    def cells(self) -> int:
        """0 for an endless screen."""
        return len(self.sweep.weights or ()) if self.kind.finite else 0

    @property
    def rows(self) -> int:
        """Dipoles in a groove of a finite screen."""
        return len(self.sweep.row_weights) or 1

    def whole_at(self, part: xr.Dataset) -> xr.Dataset:
        """The cases of `part`, with every direction and port that the run has."""
        index: dict[str, object] = {}
        for axis in case_axes(part):
            if not part[axis].ndim:
                index[axis] = nearest(self.whole[axis], float(part[axis]))
            elif not np.array_equal(stored := self.whole[axis].values, part[axis].values):
                order = np.argsort(stored)
                index[axis] = order[np.searchsorted(stored[order], part[axis].values)]
        return self.whole.isel(index)


def case_axes(data: xr.Dataset) -> list[str]:
    return [axis for axis in CASE_AXES if axis in data.coords]


def swept_axes(run: xr.Dataset) -> list[str]:
    """The case axes with several values, the best one to draw along first."""
    axes = [axis for axis in CASE_AXES if run.sizes.get(axis, 1) > 1]
    return sorted(axes, key=lambda a: (a == "phi0" and run.sizes[a] >= 5, run.sizes[a]))[::-1]


def blocks(
    data: xr.Dataset, widths: Mapping[str, int], depth: int = 1
) -> Iterator[tuple[dict[str, slice], xr.Dataset]]:
    """Parts of about BLOCK values, cut along the given axes at multiples of their widths.

    `depth` is the number of values that will be read at each point of those axes.
    """
    room, steps = BLOCK // depth // math.prod(widths.values()), {}
    for axis, width in reversed(list(widths.items())):
        count = max(1, min(room, -(-data.sizes[axis] // width)))
        steps[axis], room = count * width, room // count
    for starts in product(*(range(0, data.sizes[axis], steps[axis]) for axis in widths)):
        box = {a: slice(i, i + steps[a]) for a, i in zip(widths, starts, strict=True)}
        yield box, data.isel(box)


def in_order(data: xr.Dataset, axis: str) -> xr.Dataset:
    """A list in a sweep may be in any order. An axis too long for a list is a range."""
    if data.sizes[axis] > 2 * BLOCK:
        return data
    values = data[axis].values
    return data if np.all(values[1:] > values[:-1]) else data.isel({axis: np.argsort(values)})


def period(case: Mapping[str, RealArray]) -> RealArray:
    """d, in the run's unit of length."""
    return case["d"] if "d" in case else 2 * case["a"] * np.sin(np.radians(case["psi"]) / 2)


def per_wavelength(case: Mapping[str, RealArray]) -> RealArray:
    """Wavelengths in the run's unit of length."""
    return case["frequency"] / LIGHT_SPEED if "frequency" in case else np.ones(())


def fixed_values(data: xr.Dataset) -> dict[str, RealArray]:
    """The case axes that are down to one value."""
    return {axis: data[axis].values for axis in case_axes(data) if not data[axis].ndim}
