"""A checked sweep: its axes and settings, and the solver's problems that it stands for."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from .._kinds.kind import Kind
from .._results import AXES, Result
from .._solver.geometry import Groove
from .._solver.numerics.arrays import Array, RealArray
from .._solver.problems.problem import Problem
from .axis import Axis, samples
from .quantity import LIGHT_SPEED

DEFAULT_RADIUS = 0.001
DEFAULT_TOLERANCE = 1e-6

Box = dict[str, slice]
"""A block of cases: a span of each case axis."""


def in_wavelengths(length: float, frequency: float | None) -> float:
    """Rounded to 15 digits, so that a period meant as one wavelength is exactly that."""
    return float(length if frequency is None else f"{length * frequency / LIGHT_SPEED:.15g}")


@dataclass(frozen=True)
class Sweep:
    kind: Kind
    axes: dict[str, Axis]
    """The case axes, in the run file's order."""
    tolerance: float
    radius: float | None
    """In the unit of the lengths. None for the default, which is in wavelengths."""
    match_phi0: float
    weights: tuple[float, ...] | None
    save: tuple[str, ...]
    pattern_angles: RealArray
    current_points: RealArray
    orders: Array
    name: str = ""
    text: str = ""
    """As the run file records it."""
    canonical: str = ""
    """The same keys without comments or layout, which identifies the sweep."""
    notes: tuple[str, ...] = ()
    """Doubts about input that is valid."""

    @property
    def cases(self) -> int:
        return math.prod(map(len, self.axes.values()))

    @property
    def results(self) -> list[Result]:
        return [self.kind.results[name] for name in self.save]

    def dimensions(self, result: Result) -> tuple[str, ...]:
        return (*(name for name in self.axes if result.scanned or name != "phi0"), *result.axes)

    @property
    def coordinates(self) -> dict[str, Axis]:
        """Every axis that a saved result has."""
        cells = np.arange(len(self.weights or ()))
        inner: dict[str, Array] = {
            "phi": self.pattern_angles,
            "order": self.orders,
            "cell": cells,
            "source": cells,
            "t": self.current_points,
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
        return "m" if "frequency" in self.axes and axis in ("d", "b") else AXES[axis][0]

    def part(self, box: Box) -> "Sweep":
        """A block of the cases, small enough to send to a worker.

        A result that does not depend on phi0 belongs to the block with the first angle.
        """
        axes: dict[str, Axis] = {name: axis[box[name]] for name, axis in self.axes.items()}
        save = tuple(r.name for r in self.results if r.scanned or box["phi0"].start == 0)
        return replace(self, axes=axes, save=save, text="", canonical="")

    def sampled(self, count: int) -> "Sweep":
        """A coarse grid over the same ranges."""
        return replace(self, axes={name: samples(axis, count) for name, axis in self.axes.items()})

    def problems(self) -> Iterator[tuple[tuple[int | slice, ...], Problem]]:
        """One for each screen, with the index that picks its heights and angles from a result."""
        values = {name: axis[:] for name, axis in self.axes.items()}
        outer = [name for name in values if name not in ("b", "phi0")]
        for position in product(*(range(len(values[name])) for name in outer)):
            index = dict(zip(outer, position, strict=True))
            case = {name: float(values[name][index[name]]) for name in outer}
            frequency, radius = case.get("frequency"), self.radius
            heights = [in_wavelengths(b, frequency) for b in values.get("b", ())]
            problem = Problem(
                groove=Groove(case["psi"], in_wavelengths(case["d"], frequency)),
                b=np.array(heights) if heights else None,
                phi0=values["phi0"],
                Q=int(case["Q"]) if "Q" in case else None,
                tolerance=self.tolerance,
                radius=DEFAULT_RADIUS if radius is None else in_wavelengths(radius, frequency),
                match_phi0=self.match_phi0,
                weights=self.weights,
                pattern_angles=self.pattern_angles,
                current_points=self.current_points,
                orders=self.orders,
            )
            yield tuple(index.get(name, slice(None)) for name in values if name != "phi0"), problem
