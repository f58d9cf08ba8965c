"""A design goal: the ranges to search, the scan to cover and the limits to keep."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..._keys import CASE_AXES, KEYS
from ..._model.constants import LIGHT_SPEED
from ..._numerics.arrays import RealArray
from ..._results.kinds import KINDS
from ..._results.kinds.kind import Kind
from ..notation.display import with_unit
from ..sweep.grids import with_grids
from ..sweep.network_reader import NetworkRange
from ..sweep.shape import Shape
from ..sweep.sweep import DEFAULT_RADIUS, Sweep

Span = tuple[float, float]

OCTAVE, WIDE_GAP = 2.0, 1.25
"""Ratios of neighbouring frequencies from which they are two bands: always, and if the frequencies
on both sides are much closer together."""

SHALLOW, AREA_WEIGHT = 0.05, 0.02
"""Depth is minimised as log(depth + SHALLOW wavelengths), since it may be 0. A little of the area
is added, so that the smaller of two flat plates wins."""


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
        """The share by which it is violated, or the dB for a gain, times its weight."""
        over = value - self.bound if self.measure == "gain" else value / self.bound - 1
        return np.asarray(over * (-self.weight if self.least else self.weight))


@dataclass(frozen=True)
class Goal:
    """Lengths are in metres if there are frequencies, and in wavelengths otherwise."""

    sweep: Sweep
    """The whole antenna, as the sweep's reader gives it. Each candidate replaces its axes."""
    kind: Kind
    """Of the problem that is solved. Several grooves are searched as a periodic array."""
    shape: Shape
    spans: dict[str, Span]
    """Of the sizes that are searched, in the order of a sweep's axes, and then the network's."""
    network_ranges: dict[str, NetworkRange]
    fixed: dict[str, float]
    """The other axes that are given, such as the slant."""
    defaults: tuple[str, ...]
    """The sizes that were left out, and got a default range."""
    built_heights: tuple[float, ...]
    """To try for several grooves as they are built. With none they are infinitely long."""
    sector: float
    tilt: float
    elevation_sector: float
    frequencies: tuple[float, ...]
    limits: tuple[Limit, ...]
    """The first is on the reflection."""
    minimize: str | None
    """A dimension of the reflector, or None for the highest gain."""
    lobe: float
    """The power that another order may have, over the beam's. Infinity frees the spacings."""
    build_error: float
    written: dict[str, str]
    """The YAML of those keys that pass to the winner's sweep as they are."""
    inches: bool
    """Whether any size was written in inches or feet."""

    @property
    def band(self) -> tuple[float, ...]:
        """Without frequencies, the one at which the wavelength is 1."""
        return self.frequencies or (LIGHT_SPEED,)

    @cached_property
    def bands(self) -> list[Span]:
        """The stretches of frequency across which the limits hold."""
        gaps = np.diff(np.log(self.band))
        beside = np.pad(gaps, 1, constant_values=np.inf)
        lone = (gaps > math.log(WIDE_GAP)) & (gaps > 3 * np.maximum(beside[:-2], beside[2:]))
        cuts = np.flatnonzero(lone | (gaps > math.log(OCTAVE) - 1e-12)) + 1
        return [(float(part[0]), float(part[-1])) for part in np.split(np.array(self.band), cuts)]

    @property
    def wavelengths(self) -> Span:
        """The shortest and the longest."""
        return LIGHT_SPEED / self.band[-1], LIGHT_SPEED / self.band[0]

    @property
    def length_units(self) -> str:
        return "m" if self.frequencies else "wavelength"

    @property
    def gain_unit(self) -> str:
        return "dBi" if self.has_dipoles else "dB"

    @property
    def has_dipoles(self) -> bool:
        """Whether its sources are wire elements of any kind, and not line currents."""
        return self.kind.excitation == "dipole"

    @property
    def has_single_dipoles(self) -> bool:
        plain = self.sweep.element_shape.name == "dipole" and not self.sweep.crossed
        return self.has_dipoles and plain

    @property
    def has_upright_dipoles(self) -> bool:
        return self.has_single_dipoles and not self.fixed.get("slant")

    @property
    def is_matched(self) -> bool:
        """Whether the feed is matched anew to each candidate and frequency."""
        return not self.has_dipoles or self.sweep.feed is None

    @property
    def has_built_form(self) -> bool:
        """Whether this periodic array stands for a number of grooves."""
        return self.sweep.cells > 1 and not self.kind.finite

    @property
    def radius(self) -> float:
        """The greatest over the band, if it is the default in wavelengths."""
        return self.sweep.radius or DEFAULT_RADIUS * self.wavelengths[1]

    @property
    def length_key(self) -> str:
        """The size of the element that `build_error` applies to, if it has one."""
        return next((name for name in ("length", "side") if name in self.spans), "")

    @cached_property
    def weights(self) -> tuple[complex, ...]:
        """Of the grooves as they are built, up to a factor. A periodic screen has none."""
        ports = self.sweep.port_weights
        return tuple(ports[:, np.abs(ports).sum(axis=0).argmax()].tolist())

    @cached_property
    def row_weights(self) -> tuple[complex, ...]:
        ports = self.sweep.port_weights
        return tuple(ports[np.abs(ports).sum(axis=1).argmax()].tolist()) if len(ports) else (1,)

    @property
    def _is_mirrored(self) -> bool:
        """Whether the elements are their own mirror images in x and in z."""
        upright = not (self.fixed.get("slant") or self.sweep.crossed in ("rhcp", "lhcp"))
        return upright and self.sweep.element_shape.name != "wires"

    @property
    def angles(self) -> Span:
        """The phi0 to cover, less those that mirror others."""
        tapered = self.kind.finite and self.weights != self.weights[::-1]
        return 0.0 - self.sector if tapered or not self._is_mirrored else 0.0, self.sector

    @property
    def elevations(self) -> Span:
        """The same. A slanted named element is its own image in both planes at once."""
        tapers = (self.row_weights, *[self.weights] * (not self._is_mirrored))
        tapered = self.kind.finite and any(taper != taper[::-1] for taper in tapers)
        uneven = self.tilt or tapered or self.sweep.element_shape.name == "wires"
        return self.tilt - self.elevation_sector * bool(uneven), self.tilt + self.elevation_sector

    def score(self, value_of: Callable[[str], Any]) -> Any:
        """What is maximised, in dB, from the values of the measures and the dimensions."""
        if not self.minimize:
            return value_of("gain")
        area = -10 * np.log10(value_of("area"))
        if self.minimize == "area":
            return area
        return AREA_WEIGHT * area - 10 * np.log10(value_of("depth") / self.wavelengths[0] + SHALLOW)

    def units(self, name: str) -> str:
        unit = self.network_ranges[name].unit if name in self.network_ranges else KEYS[name].unit
        return self.length_units if unit in ("wavelength", "λ") else unit

    def text(self, name: str, value: float, digits: int = 6) -> str:
        """A size with its unit."""
        if (units := self.units(name)) in ("m", "wavelength", "degree", "1", ""):
            return with_unit(value, units, digits)
        factor, symbol = {"F": (1e12, "pF"), "H": (1e9, "nH"), "ohm": (1, "Ω")}.get(
            units, (1, units)
        )
        return f"{value * factor:.{digits}g} {symbol}"

    def as_built(self, height: float | None) -> "Goal":
        """For several grooves: the whole screen, in place of the periodic array."""
        heights = {} if height is None else {"height": height}
        return replace(self, kind=self.sweep.kind, fixed=self.fixed | heights)

    def as_periodic(self) -> "Goal":
        return replace(self, kind=kind_for(self.kind.excitation, finite=False))

    def sweep_over(
        self, axes: Mapping[str, RealArray], save: Iterable[str] = (), tolerance: float = 1e-3
    ) -> Sweep:
        """The sweep of these candidates and conditions. Axes that do not apply are left out."""
        given = {name: np.array([value]) for name, value in self.fixed.items()} | {**axes}
        applies = {*self.kind.takes} - ({"frequency"} if not self.frequencies else set())
        sweep = replace(
            self.sweep,
            kind=self.kind,
            shape=self.shape,
            axes={name: given[name] for name in CASE_AXES if name in given and name in applies},
            tolerance=tolerance,
            save=tuple(dict.fromkeys((*save, "error", "status"))),
            port_weights=self.sweep.port_weights if self.kind.finite else np.empty((0, 1), complex),
        )
        return with_grids(sweep) if "phi0" in axes else sweep

    def with_network(self, sweep: Sweep, sizes: Mapping[str, float]) -> Sweep:
        numbers = {one.address: sizes[name] for name, one in self.network_ranges.items()}
        return replace(sweep, network=sweep.network.with_numbers(numbers))
