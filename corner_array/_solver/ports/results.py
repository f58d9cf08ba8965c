"""The results of a finite array before any screen, and their error.

Inside, arrays lead with the axes (batch, rows, columns), for the table of drives in `feeds`.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..._numerics.arrays import Array, ComplexArray, RealArray, squared
from ..beam import BEAM_FIGURES, OVERSAMPLING, Beam, sampled
from ..cut import SampledCut
from ..wire.precision import current_share
from .crossed import axial_ratio
from .datasheet import AZIMUTH_FIGURES, AzimuthFigures
from .feeds import ArrayDrive, Feeds
from .network import Multiport
from .patterns import Patterns
from .peak import SpherePeak

__all__ = ["ArrayDrive", "Ports"]

FAINTEST_CUT = 1e-3
"""Of the pattern's root mean square. A cut through a null is judged against this, not its peak."""

BEST_MATCH = 0.5
"""The same for a scattering matrix, whose largest entry may be as small as one likes."""

CAPPED_MARGIN = 3
"""Under the cap a step adds 15% to the terms. Their error may fall as slowly as their square."""

CHECKED_SAMPLES = 4
"""For each period of the fastest wave, where two elevation cuts are compared."""

UNKNOWN = 0.3
"""At this error, a pattern's shape is noise."""

MODEL_IMBALANCE = 0.2
"""More than 0.3 (beta radius)^2, for the thickest wire that is allowed."""

SAME_ELEVATION = 1e-5
"""In degrees. A beam's angle is rounded to a tenth of this."""

SHORT_CIRCUIT = 1e-6
"""In ohms. A stub can make an impedance 0, so a smaller one's error is taken against this."""

_OF_CIRCUIT = ("impedance", "reflection", "element_impedance")


def _largest(values: Array) -> RealArray:
    """The largest size in each scan, with polarisations first. NaN is passed over."""
    power = squared(values).sum(axis=0)
    return np.asarray(np.sqrt(np.fmax.reduce(power.reshape(*power.shape[:3], -1), -1)))


def _moved(fine: Array, coarse: Array, least: RealArray | float = 0) -> RealArray:
    return _largest(fine - coarse) / np.maximum(_largest(fine), least)


def _widened(series: ComplexArray, terms: int) -> ComplexArray:
    wide, margin = np.zeros((*series.shape[:-1], terms), complex), (terms - series.shape[-1]) // 2
    wide[..., margin : terms - margin] = series
    return wide


def _where_seen(figures: Beam | AzimuthFigures, seen: Array, name: str) -> RealArray:
    return np.where(seen, getattr(figures, name).reshape(seen.shape), np.nan)


@dataclass
class Ports:
    network: Multiport
    drive: ArrayDrive
    error: RealArray = field(init=False)

    @cached_property
    def feeds(self) -> Feeds:
        return Feeds(self.network, self.drive)

    @cached_property
    def _patterns(self) -> Patterns:
        return Patterns(self.feeds)

    def result(self, name: str) -> Array:
        """With the axes (batch, elevation0, phi0), then `input` if it depends on which is driven.

        The weights have no scan axes. Nor have the matrices, unless a divider steers the array.
        """
        drive, circuit = self.drive, self.feeds.circuit
        if name in ("error", "unknowns"):
            return np.asarray(getattr(self, name))
        if name.endswith("embedded_pattern"):
            return self._pattern(name, drive.by_input(self._faint).min(axis=3))
        if name in ("impedance_matrix", "scattering") and drive.network.join != "divider":
            return np.asarray(getattr(circuit, name)[:, 0])
        if name in ("impedance_matrix", "scattering", "coupling"):
            return self._by_scan(getattr(circuit, name))
        if name == "weight":
            return self.feeds.weight if drive.inputs > 1 else self.feeds.weight[:, 0]
        values = drive.by_input(self._of_each_drive(name))
        return values if drive.inputs > 1 else values[:, :, :, 0]

    def _by_scan(self, values: Array) -> Array:
        """(batch, 1 or scans, ...) -> (batch, 1 or elevation0, 1 or phi0, ...)"""
        tilts = len(self.drive.elevation0) if values.shape[1] > 1 else 1
        return values.reshape(len(values), tilts, -1, *values.shape[2:])

    def _of_each_drive(self, name: str) -> Array:
        if name.endswith("pattern"):
            return self._pattern(name, self._faint)
        if (figure := name.removeprefix("elevation_")) in BEAM_FIGURES:
            return _where_seen(*(self._beam if figure == name else self._elevation_beam), figure)
        if name in AZIMUTH_FIGURES:
            return _where_seen(*self._azimuth_figures, name)
        if name.startswith("peak_"):
            known = (self._errors < UNKNOWN) | (name == "peak_gain")
            return np.where(known, getattr(self._peak, name.removeprefix("peak_")), np.nan)
        if name in _OF_CIRCUIT:
            return self.drive.as_table(getattr(self.feeds.circuit, name))
        return np.asarray(getattr(self.feeds if name == "wire_current" else self, name))

    def _pattern(self, name: str, faint: RealArray) -> ComplexArray:
        """Symmetry often makes a cross part 0. What is left, far under any error, is set to 0."""
        both = getattr(self._patterns, name.removeprefix("cross_"))
        if not name.startswith("cross_"):
            return np.asarray(both[0])
        cross, least = both[1:].sum(axis=0), self.drive.tolerance / 2 * faint
        return np.where(np.abs(cross) < np.expand_dims(least, (*range(3, cross.ndim),)), 0, cross)

    def compare(self, coarse: "Ports", floor: float) -> None:
        """Sets `error` to the greatest change from a coarser solution, over all inputs."""
        drive, ours, theirs = self.drive, self._patterns, coarse._patterns
        wanted = " ".join(drive.wanted)
        terms = max(ours.cone.shape[-1], theirs.cone.shape[-1])
        cones = [sampled(_widened(patterns.cone, terms)) for patterns in (ours, theirs)]
        circle = self._vertical_cut[..., :: OVERSAMPLING // CHECKED_SAMPLES]
        least = np.maximum(_largest(cones[0]), self._faint)
        of_drives = [
            _moved(cones[0], cones[1], self._faint),
            _moved(circle, theirs.circle(CHECKED_SAMPLES), self._faint),
            _moved(self.total_efficiency[None], coarse.total_efficiency[None]) / 2,
        ]
        for name in ("impedance", *["element_impedance"] * bool(drive.network)):
            fine, other = self._of_each_drive(name), coarse._of_each_drive(name)
            size = np.maximum(np.abs(fine), SHORT_CIRCUIT)
            of_drives.append(_largest(np.abs(fine - other)[None] / size))
        if "wire_current" in wanted:
            moved = _moved(self.feeds.wire_current[None], coarse.feeds.wire_current[None])
            of_drives.append(moved * current_share(drive.tolerance))
        if "full_pattern" in wanted:
            of_drives.append(_moved(ours.full_pattern, theirs.full_pattern, least))
        errors = [drive.by_input(np.max(of_drives, axis=0)).max(axis=3)]
        for name, scale in (("impedance_matrix", SHORT_CIRCUIT), ("scattering", BEST_MATCH)):
            fine, other = (self._by_scan(getattr(p.feeds.circuit, name)) for p in (self, coarse))
            errors.append(_moved(fine[None], other[None], scale))
        if "embedded_pattern" in wanted:
            least = drive.by_input(least).min(axis=3)
            errors.append(_moved(ours.embedded_pattern, theirs.embedded_pattern, least))
        margin = CAPPED_MARGIN if self.network.capped else 1
        self.error = margin * np.max(np.broadcast_arrays(*errors), axis=0) + floor

    @property
    def _errors(self) -> RealArray:
        """Of each drive."""
        return np.repeat(self.error, self.drive.inputs, axis=1)

    @property
    def unknowns(self) -> Array:
        return np.full(self.error.shape, self.network.unknowns)

    @property
    def power_balance(self) -> RealArray:
        return self.feeds.imbalance(self._patterns.radiated)

    @property
    def total_efficiency(self) -> RealArray:
        """The radiated share of the available power, which keeps its digits even if it is small.

        Bent wires radiate slightly more or less than they accept. There the accepted share is
        taken, unless it is too small beside the reactive power to be known that well.
        """
        radiated = self._patterns.radiated
        if not self.network.bent:
            return radiated
        accepted = self.feeds.accepted
        return np.where(
            np.abs(accepted - radiated) < MODEL_IMBALANCE * radiated, accepted, radiated
        )

    @property
    def gain(self) -> RealArray:
        return np.asarray(self._patterns.gains.sum(axis=0))

    @property
    def cross_level(self) -> RealArray:
        """0 if the cross part cannot be told from none, and NaN if the co-polar part cannot."""
        co, cross = self._patterns.gains[0], self._patterns.gains[1:].sum(axis=0)
        least = self._noise(self._azimuth_cut)[0] ** 2
        return np.asarray(np.where(cross > least, cross, 0) / np.where(co > least, co, np.nan))

    @property
    def axial_ratio(self) -> RealArray:
        """NaN if the field in the scan direction cannot be told from none."""
        seen = self.gain > self._noise(self._azimuth_cut)[0] ** 2
        return np.where(seen, axial_ratio(*self._patterns.gains), np.nan)

    @property
    def directivity(self) -> RealArray:
        return np.where(self._errors < UNKNOWN, self.gain / self.total_efficiency, np.nan)

    @cached_property
    def _faint(self) -> RealArray:
        return np.asarray(FAINTEST_CUT * np.sqrt(self._patterns.radiated))

    @cached_property
    def _azimuth_cut(self) -> ComplexArray:
        return sampled(self._patterns.cone)

    @cached_property
    def _vertical_cut(self) -> ComplexArray:
        return self._patterns.circle()

    def _noise(self, cut: ComplexArray) -> tuple[RealArray, Array]:
        """The field's error for telling levels apart, and whether the cut can be told from none."""
        peak = _largest(cut)
        scale = np.maximum(peak, self._faint)
        return np.fmin(self._errors, self.drive.tolerance) * scale, peak > 3 * self._errors * scale

    def _beam_in(self, cone: ComplexArray, samples: ComplexArray) -> tuple[Beam, Array]:
        noise, seen = self._noise(samples)
        steered = np.broadcast_to(self.drive.phi0, seen.shape).ravel()
        return Beam.of_series(cone, steered, noise.ravel()), seen

    @cached_property
    def _beam(self) -> tuple[Beam, Array]:
        return self._beam_in(self._patterns.cone, self._azimuth_cut)

    @cached_property
    def _elevation_beam(self) -> tuple[Beam, Array]:
        field, (noise, seen) = self._vertical_cut, self._noise(self._vertical_cut)
        steered = np.broadcast_to(self.drive.row_elevations[:, None], seen.shape).ravel()
        cut = SampledCut(field.reshape(len(field), seen.size, -1))
        return Beam(cut, steered, noise.ravel(), sector=90), seen

    @cached_property
    def _azimuth_figures(self) -> tuple[AzimuthFigures, Array]:
        """In the cut at the beam's elevation, or at elevation0 where that has none."""
        steered = self.drive.row_elevations[:, None]
        tilt = self._of_each_drive("elevation_beam_angle")
        tilt = np.where(np.isnan(tilt), steered, tilt)
        if np.abs(tilt - steered).max() < SAME_ELEVATION:
            beam, seen = self._beam
        else:
            cone = self._patterns.cone_at(tilt)
            beam, seen = self._beam_in(cone, sampled(cone))
        return AzimuthFigures(beam), seen

    @property
    def upper_side_lobe(self) -> RealArray:
        beam, seen = self._elevation_beam
        return _where_seen(beam.co_polar, seen, "next_lobe")

    @cached_property
    def _peak(self) -> SpherePeak:
        scale = np.maximum(_largest(self._azimuth_cut), np.sqrt(self._patterns.radiated))
        peak = self._patterns.peak(np.fmin(self._errors, self.drive.tolerance) * scale)
        return replace(peak, gain=np.maximum(peak.gain, self.gain))
