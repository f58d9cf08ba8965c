"""A run as a figure sees it: the part that is selected, the whole, and the sweep behind them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import xarray as xr

from ..._input.sweep.sweep import Sweep
from ..._keys import CASE_AXES
from ..._model.constants import LIGHT_SPEED
from ..._model.reflector import Reflector, Rods
from ..._numerics.arrays import ComplexArray, RealArray
from ..._results.kinds.kind import Kind
from ..._runfile.dataset import kind_of, sweep_of
from ..._tables import selection
from ..._tables.holes import holes
from ..._tables.measured import Measurement
from ..._tables.selection import BLOCK, nearest

Case = Mapping[str, RealArray]
"""Values of the case axes, which broadcast together."""


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    data: xr.Dataset
    """What was selected."""
    whole: xr.Dataset
    """Before the selection. Reference levels come from here."""
    colour: str | None = None
    """Only in an overlay."""
    measured: Measurement | None = None
    """A network analyser's file, to be laid over its match."""

    @property
    def kind(self) -> Kind:
        return kind_of(self.whole)

    @cached_property
    def sweep(self) -> Sweep:
        return sweep_of(self.whole)

    @property
    def dipoles(self) -> bool:
        return self.kind.excitation == "dipole"

    @property
    def is_plain_dipole(self) -> bool:
        """Whether each element is one straight wire, alone or in a crossed pair."""
        return self.dipoles and self.sweep.element_shape.name == "dipole"

    @property
    def is_te(self) -> bool:
        """Whether H, and not E, lies along the grooves."""
        return self.sweep.polarization == "H"

    @property
    def is_matched(self) -> bool:
        """Whether the feed is matched afresh in each case."""
        return not self.dipoles or self.sweep.feed is None

    @property
    def ports_a_groove(self) -> int:
        return 1 if self.sweep.join else self.sweep.rows * (2 if self.sweep.crossed else 1)

    def sweep_at(self, part: xr.Dataset) -> Sweep:
        return replace(self.sweep, axes={a: np.atleast_1d(part[a].values) for a in case_axes(part)})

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


def in_order(data: xr.Dataset) -> xr.Dataset:
    """With rising axes. Directions that cross the back, such as 150..210, come out in one piece."""
    if data.sizes.get("phi", 0) > 2:
        phi = np.sort(data["phi"].values)
        steps = np.diff(phi) * holes(phi)
        if steps.max() > phi[0] + 360 - phi[-1] >= 0:
            turned = data["phi"].values + 360 * (data["phi"].values <= phi[steps.argmax()])
            turned, first = np.unique(turned, return_index=True)
            data = data.isel(phi=first).assign_coords(phi=("phi", turned, data["phi"].attrs))
    lists = {a: data[a].values for a, n in data.sizes.items() if n <= 2 * BLOCK}  # else a range
    return data.isel({a: np.argsort(v) for a, v in lists.items() if np.any(np.diff(v) < 0)})


def plan_points(reflector: Reflector) -> ComplexArray:
    """As x + jy: the ends of each face, or the place of each rod."""
    return np.array(reflector.positions if isinstance(reflector, Rods) else reflector.faces)


def case_axes(data: xr.Dataset) -> list[str]:
    return [axis for axis in CASE_AXES if axis in data.coords]


def swept_axes(run: xr.Dataset) -> list[str]:
    """The case axes with several values, the best one to draw along first."""
    axes = [axis for axis in CASE_AXES if run.sizes.get(axis, 1) > 1]
    return sorted(axes, key=lambda a: (a == "phi0" and run.sizes[a] >= 5, run.sizes[a]))[::-1]


def blocks(
    data: xr.Dataset, widths: Mapping[str, int], depth: int = 1
) -> Iterator[tuple[dict[str, slice], xr.Dataset]]:
    """Parts of a few megabytes, cut along the given axes at multiples of their widths.

    `depth` is the number of values that will be read at each point of those axes.
    """
    counts = {axis: -(-data.sizes[axis] // width) for axis, width in widths.items()}
    for groups in selection.blocks(counts, BLOCK // depth // math.prod(widths.values())):
        box = {a: slice(s.start * widths[a], s.stop * widths[a]) for a, s in groups.items()}
        yield box, data.isel(box)


def per_wavelength(case: Mapping[str, RealArray | float]) -> RealArray:
    """Wavelengths in the run's unit of length."""
    return np.asarray(case.get("frequency", LIGHT_SPEED) / LIGHT_SPEED)


def fixed_values(data: xr.Dataset) -> dict[str, RealArray]:
    """The case axes that are down to one value."""
    return {axis: data[axis].values for axis in case_axes(data) if not data[axis].ndim}
