"""A design goal: the ranges to search, the scan to cover and the limits to keep."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..._numerics.arrays import RealArray
from ..._results.kinds import KINDS
from ..._results.kinds.kind import Kind
from ..._results.table import CASE_AXES
from ..notation.quantity import LIGHT_SPEED
from ..sweep.grids import with_grids
from ..sweep.shape import Shape
from ..sweep.sweep import Sweep

Span = tuple[float, float]


def kind_for(excitation: str, *, finite: bool, finite3d: bool = False) -> Kind:
    wanted = excitation, finite, finite3d
    return next(k for k in KINDS.values() if (k.excitation, k.finite, k.finite3d) == wanted)


@dataclass(frozen=True)
class Limit:
    key: str
    """As the goal names it."""
    measure: str
    bound: float
    least: bool = False
    """Whether values must stay above the bound, and not below it."""
    weight: float = 1
    """Of its excess, against those of other limits."""

    def excess(self, value: RealArray | float) -> RealArray:
        """The share by which the limit is passed, times its weight. Up to zero it is met."""
        return np.asarray((value / self.bound - 1) * (-self.weight if self.least else self.weight))


@dataclass(frozen=True)
class Goal:
    """Lengths are in metres if there are frequencies, and in wavelengths otherwise."""

    kind: Kind
    """Of the problem that is searched: one groove, or the periodic array."""
    spans: dict[str, Span]
    """Of the sizes that are searched, in the order of a sweep's axes."""
    fixed: dict[str, float]
    """A bounded screen's width, number of rods and slant, where they are given."""
    shape: Shape
    built_heights: tuple[float, ...]
    """To try for several grooves as they are built. With none they are endless."""
    sector: float
    tilt: float
    elevation_sector: float
    frequencies: tuple[float, ...]
    limits: tuple[Limit, ...]
    """The first is on the reflection."""
    lobe: float
    """The power that another order may have, over the beam's. Infinity frees the spacings."""
    build_error: float
    weights: tuple[complex, ...]
    """Of the screen as it is built: one for each groove, or none if it is periodic."""
    row_weights: tuple[complex, ...]
    radius: float | None
    gap: float | None
    feed: float | None
    """As a sweep has these three."""
    match_phi0: float
    name: str
    written: dict[str, str]
    """The YAML of those keys that pass to the winner's sweep as they are."""
    inches: bool = False
    """Whether any size was written in inches or feet."""

    @property
    def band(self) -> tuple[float, ...]:
        """Without frequencies, the one at which the wavelength is 1."""
        return self.frequencies or (LIGHT_SPEED,)

    @property
    def wavelengths(self) -> Span:
        """The shortest and the longest."""
        return LIGHT_SPEED / self.band[-1], LIGHT_SPEED / self.band[0]

    @property
    def length_units(self) -> str:
        return "m" if self.frequencies else "wavelength"

    @property
    def is_slanted(self) -> bool:
        return self.kind.finite3d and self.fixed.get("slant", 0) != 0

    @property
    def angles(self) -> Span:
        """The phi0 to cover, less those that mirror others."""
        uneven = self.kind.finite and (self.is_slanted or self.weights != self.weights[::-1])
        return 0.0 - self.sector if uneven else 0.0, self.sector

    @property
    def elevations(self) -> Span:
        """The same. A slanted antenna is its own image in both planes at once, and only so."""
        tapers = (self.row_weights, *[self.weights] * self.is_slanted)
        uneven = self.kind.finite and any(taper != taper[::-1] for taper in tapers)
        below = self.elevation_sector if self.tilt or uneven else 0
        return self.tilt - below, self.tilt + self.elevation_sector

    def as_built(self, height: float | None) -> "Goal":
        """For several grooves: the whole screen, in place of the periodic array."""
        kind = kind_for(self.kind.excitation, finite=True, finite3d=height is not None)
        heights = {} if height is None else {"height": height}
        return replace(self, kind=kind, fixed=self.fixed | heights)

    def sweep(
        self, axes: Mapping[str, RealArray], save: tuple[str, ...], tolerance: float
    ) -> Sweep:
        """Of those axes that apply."""
        kind = self.kind
        given = {n: np.array([value]) for n, value in self.fixed.items() if kind.finite3d} | {
            **axes
        }
        absent = {
            "frequency": not self.frequencies,
            "elevation0": "elevation0" not in kind.takes,
        }
        tapers = (self.weights, self.row_weights) if kind.finite else ((), (1,))
        sweep = Sweep(
            kind=kind,
            axes={n: given[n] for n in CASE_AXES if n in given and not absent.get(n)},
            tolerance=tolerance,
            radius=self.radius,
            gap=self.gap,
            feed=self.feed,
            match_phi0=self.match_phi0,
            port_weights=np.outer(*tapers).astype(complex),
            save=(*save, "error", "status"),
            pattern_angles=np.zeros(1),
            pattern_elevations=np.zeros(1),
            current_points=np.empty(0),
            orders=np.empty(0, int),
            orders_z=np.empty(0, int),
            shape=self.shape,
        )
        return with_grids(sweep)
