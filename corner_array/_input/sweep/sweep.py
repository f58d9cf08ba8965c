"""A checked sweep: its axes and settings, and the solver's problems that it stands for."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from itertools import product
from typing import Any

import numpy as np

from ..._model.groove import Groove
from ..._model.reflector import FiniteReflector
from ..._numerics.arrays import Array, ComplexArray, RealArray, rounded
from ..._results.kinds.kind import Kind
from ..._results.table import AXES, LENGTH_AXES, SCAN_AXES, SCREEN_AXES, Result
from ..._solver.problems.dipoles import GAP_SHARE
from ..._solver.problems.impossible import Impossible
from ..._solver.problems.problem import Problem
from ..._solver.wire.isolated import POSITIONS
from ..notation.axis import Axis, bounds, samples
from ..notation.quantity import LIGHT_SPEED
from .shape import Case, Shape
from .shape import period as period

DEFAULT_RADIUS = 0.001
DEFAULT_FEED = 50.0

Box = dict[str, slice]
"""A block of cases: a span of each case axis."""


def in_wavelengths(length: float, frequency: float | None) -> float:
    return length if frequency is None else float(_scaled(np.array(length), np.array(frequency)))


def _scaled(length: Array, frequency: Array) -> RealArray:
    """Rounded to 15 digits, so that a period meant as one wavelength is exactly that."""
    return rounded(length * frequency / LIGHT_SPEED, 15)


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
    port_weights: ComplexArray
    """(cells, rows). A periodic screen has no cells."""
    save: tuple[str, ...]
    pattern_angles: RealArray
    pattern_elevations: RealArray
    current_points: RealArray
    orders: Array
    orders_z: Array
    shape: Shape = field(default_factory=Shape)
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
    def cells(self) -> int:
        """0 for a periodic screen."""
        return len(self.port_weights)

    @property
    def rows(self) -> int:
        return int(self.port_weights.shape[1])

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
        ports = np.arange(self.port_weights.size)
        inner: dict[str, Array] = {
            "elevation": self.pattern_elevations,
            "phi": self.pattern_angles,
            "order": self.orders,
            "order_z": self.orders_z,
            "cell": np.arange(self.cells),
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

    def tube(self, case: Case) -> tuple[float, float]:
        """One case's dipole's radius and gap, given or assumed, in the unit of the lengths."""
        radius = self.radius or DEFAULT_RADIUS / in_wavelengths(1, case.get("frequency"))
        return radius, self.gap or GAP_SHARE * case["length"]

    def units(self, axis: str) -> str:
        return "m" if "frequency" in self.axes and axis in LENGTH_AXES else AXES[axis][0]

    def has(self, axis: str) -> bool:
        """Whether the axis is there with a value other than 0."""
        return axis in self.axes and any(bounds(self.axes[axis]))

    def extremes(self, length: str) -> tuple[float, float]:
        """The least and the greatest value of a length, in wavelengths. d need not be an axis."""
        ends = ({name: bounds(axis)[end] for name, axis in self.axes.items()} for end in (0, 1))
        least, most = (
            in_wavelengths(self.shape.period(c) if length == "d" else c[length], c.get("frequency"))
            for c in ends
        )
        return least, most

    def groove(self, case: Case) -> Groove | None:
        """In the sweep's unit of length. Listed rods have none."""
        return None if self.shape.rod_list else self.shape.groove(case)

    def metal(self, case: Case) -> FiniteReflector:
        """The whole of a bounded screen, in the sweep's unit of length."""
        return self.shape.metal(case, self.cells)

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

    def thinned(self, most: int) -> "Sweep":
        """With the outer axes sampled, down to so many problems or to the axes' two ends."""
        grid, outer, count = self, self.outer_axes, most
        while grid.problem_count > most and count > 1:
            grid = replace(self, axes=self.axes | {n: samples(self.axes[n], count) for n in outer})
            count -= 1
        return grid

    @property
    def outer_axes(self) -> tuple[str, ...]:
        """Those with a problem for each value. A plain V has one shape in periods, whatever d."""
        plain = not (self.has("base") or self.has("fence") or self.kind.finite3d)
        outer = [name for name in (*SCREEN_AXES, "Q") if not (plain and name in ("d", "a"))]
        return tuple(name for name in self.axes if name in outer)

    @property
    def problem_count(self) -> int:
        return math.prod(len(self.axes[name]) for name in self.outer_axes)

    def problems(self) -> Iterator[tuple[dict[str, int], Problem]]:
        """One for each combination of the outer axes, with its index along them.

        Its members are each frequency, for each value of d or a if that is no outer axis.
        """
        values, outer = {name: axis[:] for name, axis in self.axes.items()}, self.outer_axes
        size = next((name for name in ("d", "a") if name in values and name not in outer), None)
        count, band = len(values[size]) if size else 1, values.get("frequency")

        def by_entry(lengths: Array) -> RealArray:
            """(1 or count, values) -> (members, values), in wavelengths."""
            lengths = np.broadcast_to(lengths, (count, lengths.shape[1]))[:, None]
            scaled = lengths if band is None else _scaled(lengths, band[:, None])
            return scaled.reshape(-1, lengths.shape[2])

        given: dict[str, Any] = {"wanted": self.save, "pitch": None, "slant": None}
        given |= vars(self) | values
        given |= {n: by_entry(values[n][None]) for n in ("b", "length", "pitch") if n in values}
        radius = by_entry(np.array([[self.radius or 0.0]]))[:, 0]
        given["radius"] = radius if self.radius else radius + DEFAULT_RADIUS
        if "length" in values:
            gap = np.full(len(values["length"]), self.gap or 0.0)[None]
            given["gap"] = GAP_SHARE * given["length"] if self.gap is None else by_entry(gap)

        ends = np.ones((1, 2)) if band is None else np.array(self.band) / band[:, None]
        ends = np.tile(ends, (count, 1))

        for position in product(*(range(len(values[name])) for name in outer)):
            index = dict(zip(outer, position, strict=True))
            case = {name: float(values[name][at]) for name, at in index.items()}
            if size:
                periods = values["d"] if size == "d" else period(case["psi"], values["a"])
                case["d"] = 1
            else:
                periods = np.array([self.shape.period(case)])
            d = by_entry(periods[:, None])[:, 0]
            given |= {"d": d, "band": d[:, None] * ends, "Q": int(case.get("Q", 0)) or None}
            yield index, self._problem(case, given)

    def _problem(self, case: Case, given: dict[str, Any]) -> Problem:
        unit, check = self.shape.period(case), self.shape.check(case, self.cells)
        problem = Impossible if check else self.kind.problem
        given = given | {"groove": self.shape.groove(case, unit), "check": check}
        if self.kind.finite3d and not check:
            given["metal"] = self.metal(case).scaled(1 / unit)
        return problem(**{part.name: given[part.name] for part in fields(problem)})

    def by_batch(self, values: Array, index: dict[str, int]) -> Array:
        """The view of a result that one problem fills: (d or a, frequency, its other axes...).

        Either of the first two has the length 1 if it is no axis of the problem.
        """
        names = [name for name in self.axes if name not in index]
        view = values[
            tuple(index.get(name, slice(None)) for name in self.axes if name not in SCAN_AXES)
        ]
        if names[0] not in ("d", "a"):
            view, names = view[None], ["d", *names]
        if "frequency" in names:
            return np.moveaxis(view, names.index("frequency"), 1)
        return view[:, None]
