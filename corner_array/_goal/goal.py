"""A design goal: the ranges to search, the scan to cover and the limits to keep."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from .._kinds import KINDS
from .._kinds.kind import Kind
from .._notation.quantity import LIGHT_SPEED
from .._results import CASE_AXES
from .._solver.numerics.arrays import RealArray
from .._sweep.grids import with_grids
from .._sweep.sweep import Sweep

Span = tuple[float, float]


def kind_for(excitation: str, *, finite: bool) -> Kind:
    return next(k for k in KINDS.values() if (k.excitation, k.finite) == (excitation, finite))


@dataclass(frozen=True)
class Limit:
    key: str
    """As the goal names it."""
    measure: str
    bound: float
    least: bool = False
    """Whether values must stay above the bound, and not below it."""

    def excess(self, value: RealArray | float) -> RealArray:
        """The share by which the limit is passed. Up to zero it is met."""
        return np.asarray((value / self.bound - 1) * (-1 if self.least else 1))


@dataclass(frozen=True)
class Goal:
    """Lengths are in metres if there are frequencies, and in wavelengths otherwise."""

    kind: Kind
    """Of the problem that is searched."""
    spans: dict[str, Span]
    """Of psi, d or a, b, and a dipole's length and pitch, in that order."""
    sector: float
    elevation_sector: float
    frequencies: tuple[float, ...]
    limits: tuple[Limit, ...]
    """On the reflection, and perhaps on the lobe, the resistance and the depth."""
    lobe: float
    """The power that another order may have, over the beam's."""
    weights: tuple[complex, ...]
    """Of the screen as it is built: one for each groove, or none if they are endless."""
    row_weights: tuple[complex, ...]
    radius: float | None
    gap: float | None
    feed: float | None
    """As a sweep has these three."""
    match_phi0: float
    name: str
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
    def width(self) -> str:
        """The key that sets a groove's size."""
        return "a" if "a" in self.spans else "d"

    def as_built(self) -> "Goal":
        return replace(self, kind=kind_for(self.kind.excitation, finite=True))

    def sweep(
        self, axes: Mapping[str, RealArray], save: tuple[str, ...], tolerance: float
    ) -> Sweep:
        """Of those axes that apply."""
        absent = {
            "frequency": not self.frequencies,
            "elevation0": "elevation0" not in self.kind.takes,
        }
        sweep = Sweep(
            kind=self.kind,
            axes={name: axes[name] for name in CASE_AXES if name in axes and not absent.get(name)},
            tolerance=tolerance,
            radius=self.radius,
            gap=self.gap,
            feed=self.feed,
            match_phi0=self.match_phi0,
            port_weights=np.outer(
                *((self.weights, self.row_weights) if self.kind.finite else ((), (1,)))
            ).astype(complex),
            save=(*save, "error", "status"),
            pattern_angles=np.zeros(1),
            pattern_elevations=np.zeros(1),
            current_points=np.empty(0),
            orders=np.empty(0, int),
            orders_z=np.empty(0, int),
        )
        return with_grids(sweep)
