"""A checked sweep: its axes and settings, each case's antenna, and the shapes of its results."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..._keys import LENGTH_AXES, SCAN_AXES, SCREEN_AXES
from ..._model.antenna import Antenna, Elements
from ..._model.constants import LIGHT_SPEED
from ..._model.element import Element, LineCurrent
from ..._model.feed import Feed
from ..._model.network import FeedNetwork
from ..._model.reflector import Grooves, Reflector
from ..._numerics.arrays import Array, ComplexArray, RealArray, rounded
from ..._results.kinds.kind import Kind
from ..._results.results import Result
from ..._results.table import AXES
from ..._solver.wire.isolated import POSITIONS
from ..notation.axis import Axis, bounds, samples
from .element import ElementShape
from .shape import SHAPING_AXES, Case, Shape

DEFAULT_RADIUS = 0.001
DEFAULT_FEED = 50.0

Box = dict[str, slice]
"""A block of cases: a span of each case axis."""


def in_wavelengths(length: float, frequency: float | None) -> float:
    return (
        length
        if frequency is None
        else float(electrical_lengths(np.array(length), np.array(frequency)))
    )


def electrical_lengths(length: Array, frequency: Array) -> RealArray:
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
    """The same. None if it is an axis, or the default: a share of each element's length."""
    feed: float | None
    """In ohms. None for a matched one, and NaN if it is an axis: see `resistance`."""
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
    element_shape: ElementShape = field(default_factory=ElementShape)
    crossed: str | None = None
    network: FeedNetwork = field(default_factory=FeedNetwork)
    polarization: str = "E"
    first_format: int = 1
    """Of run files: the first whose release could read these keys, as they are written."""
    name: str = ""
    text: str = ""
    """As the run file records it."""
    canonical: str = ""
    """The same keys without comments or layout, which identifies the sweep."""
    notes: tuple[str, ...] = ()
    """Warnings about input that is valid."""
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

    @cached_property
    def results(self) -> list[Result]:
        """Those that are saved. A divider steers, so the matrices behind one depend on the scan."""
        rows = (self.kind.results[name] for name in self.save)
        steered = self.join == "divider"
        return [replace(r, scanned=True) if steered and "source" in r.axes else r for r in rows]

    @property
    def inputs(self) -> int:
        return 2 if self.crossed == "dual" else 1

    @cached_property
    def join(self) -> str | None:
        """How the network joins the elements of each input, if it does."""
        return self.network.join

    @property
    def element_ports(self) -> int:
        """Of all the elements, or of one period of an infinite array."""
        return max(self.port_weights.size, 1) * (2 if self.crossed else 1)

    @cached_property
    def connectors(self) -> int:
        return self.inputs if self.join else self.element_ports

    @property
    def available(self) -> list[Result]:
        """The results of its kind that this antenna has."""
        other_element = self.element_shape.name != "dipole"
        has = {
            "crossed": self.crossed,
            "dual": self.crossed == "dual",
            "circular": self.crossed in ("rhcp", "lhcp"),
            "network": self.network,
            "cross-polar": self.crossed or other_element or "slant" in self.axes,
        }
        return [result for result in self.kind.rows if not result.needs or has[result.needs]]

    def inner_axes(self, result: Result) -> tuple[str, ...]:
        """A result's axes after the case axes.

        Each element is a port unless a network joins them. An infinite array's results have no
        axis for the one element of a period, nor for the one connector of an input. A dipole has
        none for its one wire.
        """
        straight = self.element_shape.name == "dipole"
        axes = result.axes
        if straight and "wire" in axes:
            axes = tuple(axis for axis in axes if axis != "wire")
        if axes and not self.kind.finite and "source" not in axes:
            single = {"element": not self.crossed, "port": self.connectors == self.inputs}
            axes = tuple(axis for axis in axes if not single.get(axis))
        if "element" in axes and not self.join:
            axes = tuple("port" if axis == "element" else axis for axis in axes)
        return ("input", *axes) if result.driven and self.inputs > 1 else axes

    def dimensions(self, result: Result) -> tuple[str, ...]:
        cases = (name for name in self.axes if result.scanned or name not in SCAN_AXES)
        return (*cases, *self.inner_axes(result))

    @cached_property
    def coordinates(self) -> dict[str, Axis]:
        """Every axis that a saved result has."""
        inner: dict[str, Array] = {
            "input": np.arange(self.inputs),
            "elevation": self.pattern_elevations,
            "phi": self.pattern_angles,
            "order": self.orders,
            "order_z": self.orders_z,
            "cell": np.arange(self.cells),
            "port": np.arange(self.connectors),
            "element": np.arange(self.element_ports),
            "source": np.arange(self.connectors),
            "t": self.current_points,
            "wire": np.arange(self.element_shape.segment_count),
            "z": POSITIONS,
        }
        used = {axis for result in self.results for axis in self.inner_axes(result)}
        return self.axes | {name: values for name, values in inner.items() if name in used}

    def shapes(self) -> dict[str, tuple[int, ...]]:
        sizes = {name: len(axis) for name, axis in self.coordinates.items()}
        return {r.name: tuple(sizes[axis] for axis in self.dimensions(r)) for r in self.results}

    @cached_property
    def bytes(self) -> int:
        """The size of all results."""
        shapes = self.shapes()
        return sum(np.dtype(r.dtype).itemsize * math.prod(shapes[r.name]) for r in self.results)

    def antenna(self, case: Case) -> Antenna:
        """Of one case, in the sweep's unit of length. A plane wave has only a `reflector`."""
        element = self.element(case) if self.kind.excitation == "dipole" else None
        elements = Elements(
            element or LineCurrent(self._radius(case)),
            b=case["b"],
            cells=self.cells or 1,
            rows=self.rows,
            d=self.shape.period(case),
            pitch=case.get("pitch", 0),
            slant=case.get("slant", 0),
        )
        drive = self.port_weights, self.crossed, self.network, self.match_phi0
        return Antenna(self.reflector(case), elements, Feed(self.resistance(case), *drive))

    def reflector(self, case: Case) -> Reflector:
        if self.kind.finite3d:
            return self.shape.reflector(case, self.cells)
        return Grooves(self.shape.groove(case), self.cells)

    def element(self, case: Case) -> Element:
        """With the radius and the gap that are given or assumed."""
        return self.element_shape.at(case, self._radius(case), self.gap, crossed=bool(self.crossed))

    def resistance(self, case: Case) -> float | None:
        """Of the feed, in ohms. None for a matched one."""
        return case["feed"] if "feed" in self.axes else self.feed

    def _radius(self, case: Case) -> float:
        return self.radius or DEFAULT_RADIUS / in_wavelengths(1, case.get("frequency"))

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
        plain = not (any(map(self.has, SHAPING_AXES)) or self.kind.finite3d)
        outer = [name for name in (*SCREEN_AXES, "Q", "feed") if not (plain and name in ("d", "a"))]
        return tuple(name for name in self.axes if name in outer)

    @property
    def problem_count(self) -> int:
        return math.prod(len(self.axes[name]) for name in self.outer_axes)
