"""A checked sweep: its axes and settings, and the solver's problems that it stands for."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from itertools import product
from typing import Any

import numpy as np
from scipy import special

from .._kinds.kind import Kind
from .._notation.axis import Axis, bounds, samples
from .._notation.quantity import LIGHT_SPEED
from .._results import AXES, LENGTH_AXES, SCAN_AXES, Result
from .._solver.geometry import Groove
from .._solver.numerics.arrays import Array, RealArray, rounded
from .._solver.problems.dipoles import GAP_SHARE
from .._solver.problems.problem import Problem
from .._solver.tube.lone import POSITIONS

DEFAULT_RADIUS = 0.001
DEFAULT_FEED = 50.0

Box = dict[str, slice]
"""A block of cases: a span of each case axis."""


def in_wavelengths(length: float, frequency: float | None) -> float:
    return length if frequency is None else float(_scaled(np.array(length), np.array(frequency)))


def _scaled(length: Array, frequency: Array) -> RealArray:
    """Rounded to 15 digits, so that a period meant as one wavelength is exactly that."""
    return rounded(length * frequency / LIGHT_SPEED, 15)


def period(psi: float, a: Array) -> RealArray:
    """d = 2 a sin(psi/2)"""
    return rounded(2 * a * special.sindg(psi / 2), 15)


@dataclass(frozen=True)
class Sweep:
    kind: Kind
    axes: dict[str, Axis]
    """The case axes, in the run file's order."""
    tolerance: float
    radius: float | None
    """In the unit of the lengths. None for the default, which is in wavelengths."""
    gap: float | None
    """The same. The default is a share of each dipole's length."""
    feed: float | None
    """In ohms. None for a matched one."""
    match_phi0: float
    weights: tuple[complex, ...]
    """One for each groove of a finite screen."""
    row_weights: tuple[complex, ...]
    """One for each dipole of a finite screen's groove."""
    save: tuple[str, ...]
    pattern_angles: RealArray
    pattern_elevations: RealArray
    current_points: RealArray
    orders: Array
    orders_z: Array
    name: str = ""
    text: str = ""
    """As the run file records it."""
    canonical: str = ""
    """The same keys without comments or layout, which identifies the sweep."""
    notes: tuple[str, ...] = ()
    """Doubts about input that is valid."""
    whole_band: tuple[float, float] | None = None
    """For a part: the ends of the band that it was cut from."""

    @property
    def band(self) -> tuple[float, float] | None:
        return self.whole_band or (
            bounds(self.axes["frequency"]) if "frequency" in self.axes else None
        )

    @property
    def cases(self) -> int:
        return math.prod(map(len, self.axes.values()))

    @property
    def results(self) -> list[Result]:
        return [self.kind.results[name] for name in self.save]

    def dimensions(self, result: Result) -> tuple[str, ...]:
        return (
            *(name for name in self.axes if result.scanned or name not in SCAN_AXES),
            *result.axes,
        )

    @property
    def coordinates(self) -> dict[str, Axis]:
        """Every axis that a saved result has."""
        ports = np.arange(len(self.weights) * len(self.row_weights))
        inner: dict[str, Array] = {
            "elevation": self.pattern_elevations,
            "phi": self.pattern_angles,
            "order": self.orders,
            "order_z": self.orders_z,
            "cell": np.arange(len(self.weights)),
            "port": ports,
            "source": ports,
            "t": self.current_points,
            "z": POSITIONS,
        }
        used = {axis for result in self.results for axis in result.axes}
        return self.axes | {name: values for name, values in inner.items() if name in used}

    def shapes(self) -> dict[str, tuple[int, ...]]:
        sizes = {name: len(axis) for name, axis in self.coordinates.items()}
        return {r.name: tuple(sizes[axis] for axis in self.dimensions(r)) for r in self.results}

    @property
    def bytes(self) -> int:
        """The size of all results."""
        shapes = self.shapes()
        return sum(np.dtype(r.dtype).itemsize * math.prod(shapes[r.name]) for r in self.results)

    def units(self, axis: str) -> str:
        return "m" if "frequency" in self.axes and axis in LENGTH_AXES else AXES[axis][0]

    def extremes(self, length: str) -> tuple[float, float]:
        """The least and the greatest value of a length, in wavelengths. d may be given by a."""
        if length in self.axes:
            ends = bounds(self.axes[length])
        else:
            low, high = map(period, bounds(self.axes["psi"]), np.array(bounds(self.axes["a"])))
            ends = float(low), float(high)
        band = bounds(self.axes["frequency"]) if "frequency" in self.axes else (None, None)
        return in_wavelengths(ends[0], band[0]), in_wavelengths(ends[1], band[1])

    def part(self, box: Box) -> "Sweep":
        """A block of the cases, small enough to send to a worker.

        A result that does not depend on the scan belongs to the block with the first angles.
        """
        axes: dict[str, Axis] = {name: axis[box[name]] for name, axis in self.axes.items()}
        first = all(box[name].start == 0 for name in SCAN_AXES if name in box)
        save = tuple(r.name for r in self.results if r.scanned or first)
        return replace(self, axes=axes, save=save, whole_band=self.band, text="", canonical="")

    def sampled(self, count: int) -> "Sweep":
        """A coarse grid over the same ranges."""
        return replace(self, axes={name: samples(axis, count) for name, axis in self.axes.items()})

    def problems(self) -> Iterator[tuple[dict[str, int], Problem]]:
        """One for each groove angle and Q, with its index along those axes.

        Its members are each value of d or a at each frequency.
        """
        values = {name: axis[:] for name, axis in self.axes.items()}
        widths, band = values.get("d", values.get("a")), values.get("frequency")
        assert widths is not None

        def by_member(lengths: Array) -> RealArray:
            """(1 or widths, values) -> (members, values), in wavelengths."""
            lengths = np.broadcast_to(lengths, (len(widths), lengths.shape[1]))[:, None]
            scaled = lengths if band is None else _scaled(lengths, band[:, None])
            return scaled.reshape(-1, lengths.shape[2])

        given: dict[str, object] = {"wanted": self.save, "pitch": None, **vars(self), **values}
        lengths = {n: by_member(values[n][None]) for n in LENGTH_AXES[2:] if n in values}
        radius = by_member(np.array([[self.radius or 0.0]]))[:, 0]
        given |= {**lengths, "radius": radius if self.radius else radius + DEFAULT_RADIUS}
        if "length" in lengths:
            gap = np.full(len(values["length"]), self.gap or 0.0)[None]
            given["gap"] = GAP_SHARE * lengths["length"] if self.gap is None else by_member(gap)

        ends = np.ones((1, 2)) if band is None else np.array(self.band) / band[:, None]
        ends = np.tile(ends, (len(widths), 1))

        outer: list[str] = [name for name in ("psi", "Q") if name in values]
        for position in product(*(range(len(values[name])) for name in outer)):
            index = dict(zip(outer, position, strict=True))
            psi = float(values["psi"][index["psi"]])
            d = by_member((widths if "d" in values else period(psi, widths))[:, None])[:, 0]
            given |= {
                "groove": Groove.folded(psi, 1),
                "d": d,
                "band": d[:, None] * ends,
                "Q": int(values["Q"][index["Q"]]) if "Q" in index else None,
            }
            arguments: dict[str, Any] = {f.name: given[f.name] for f in fields(self.kind.problem)}
            yield index, self.kind.problem(**arguments)

    def by_members(self, values: Array, index: dict[str, int]) -> Array:
        """The view of a result that one problem fills: (d or a, frequency, its other axes...)."""
        names = [name for name in self.axes if name not in index]
        view = values[
            tuple(index.get(name, slice(None)) for name in self.axes if name not in SCAN_AXES)
        ]
        return (
            np.moveaxis(view, names.index("frequency"), 1)
            if "frequency" in names
            else view[:, None]
        )
