"""The results of a finite array of dipoles, over any screen, and their error.

Arrays lead with the axes (members, elevation0, phi0). The matrices have only the first.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..._numerics.arrays import Array, ComplexArray, RealArray, squared
from ..beam import BEAM_FIGURES, OVERSAMPLING, Beam, sampled
from ..cut import Cut
from ..wire.precision import current_share
from .feeds import Drive, Feeds
from .network import Network
from .patterns import Patterns
from .peak import Peak

__all__ = ["Drive", "Ports"]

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

_OF_FEEDS = ("impedance", "reflection", "impedance_matrix", "scattering", "wire_current", "weight")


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


@dataclass
class Ports:
    network: Network
    drive: Drive
    error: RealArray = field(init=False)

    @cached_property
    def feeds(self) -> Feeds:
        return Feeds(self.network, self.drive)

    @cached_property
    def _patterns(self) -> Patterns:
        return Patterns(self.feeds)

    def result(self, name: str) -> Array:
        if name.endswith("pattern"):
            both = getattr(self._patterns, name.removeprefix("cross_"))
            return self._cross(both) if name.startswith("cross_") else np.asarray(both[0])
        if (figure := name.removeprefix("elevation_")) in BEAM_FIGURES:
            beam, seen = self._beam if figure == name else self._elevation_beam
            return np.where(seen, getattr(beam, figure).reshape(seen.shape), np.nan)
        if name.startswith("peak_"):
            known = (self.error < UNKNOWN) | (name == "peak_gain")
            return np.where(known, getattr(self._peak, name.removeprefix("peak_")), np.nan)
        return np.asarray(getattr(self.feeds if name in _OF_FEEDS else self, name))

    def _cross(self, pattern: ComplexArray) -> ComplexArray:
        """A mirror often makes it 0. What is left of that, far under any cut's error, is noise."""
        cross = pattern[1:].sum(axis=0)
        least = self.drive.tolerance / 2 * self._faint
        return np.where(np.abs(cross) < np.expand_dims(least, (*range(3, cross.ndim),)), 0, cross)

    def compare(self, coarse: "Ports", floor: float) -> None:
        feeds, other, ours, theirs = self.feeds, coarse.feeds, self._patterns, coarse._patterns
        matrix, wanted = np.s_[None, :, None, None], " ".join(self.drive.wanted)
        terms = max(ours.cone.shape[-1], theirs.cone.shape[-1])
        cones = [sampled(_widened(patterns.cone, terms)) for patterns in (ours, theirs)]
        circle = self._upright_cut[..., :: OVERSAMPLING // CHECKED_SAMPLES]
        errors = [
            _moved(feeds.impedance_matrix[matrix], other.impedance_matrix[matrix]),
            _moved(feeds.scattering[matrix], other.scattering[matrix], BEST_MATCH),
            _largest(np.abs(feeds.impedance - other.impedance)[None] / np.abs(feeds.impedance)),
            _moved(cones[0], cones[1], self._faint),
            _moved(circle, theirs.circle(CHECKED_SAMPLES), self._faint),
            _moved(ours.radiated[None], theirs.radiated[None]) / 2,
        ]
        if "wire_current" in wanted:
            share = current_share(self.drive.tolerance)
            errors.append(_moved(feeds.wire_current[None], other.wire_current[None]) * share)
        least = np.maximum(_largest(cones[0]), self._faint)
        for name in ("full_pattern", "embedded_pattern"):
            if name in wanted:
                errors.append(_moved(getattr(ours, name), getattr(theirs, name), least))
        margin = CAPPED_MARGIN if self.network.capped else 1
        self.error = margin * np.max(np.broadcast_arrays(*errors), axis=0) + floor

    @property
    def unknowns(self) -> Array:
        return np.full(self.error.shape, self.network.unknowns)

    @property
    def power_balance(self) -> RealArray:
        return self.feeds.imbalance(self._patterns.radiated)

    @property
    def gain(self) -> RealArray:
        return np.asarray(self._patterns.gains.sum(axis=0))

    @property
    def cross_level(self) -> RealArray:
        """0 if the cross part cannot be told from none, and NaN if the co-polar part cannot."""
        co, cross = self._patterns.gains[0], self._patterns.gains[1:].sum(axis=0)
        least = self._noise(self._round_cut)[0] ** 2
        return np.asarray(np.where(cross > least, cross, 0) / np.where(co > least, co, np.nan))

    @property
    def directivity(self) -> RealArray:
        return np.where(self.error < UNKNOWN, self.gain / self._patterns.radiated, np.nan)

    @cached_property
    def _faint(self) -> RealArray:
        return np.asarray(FAINTEST_CUT * np.sqrt(self._patterns.radiated))

    @cached_property
    def _round_cut(self) -> ComplexArray:
        return sampled(self._patterns.cone)

    @cached_property
    def _upright_cut(self) -> ComplexArray:
        return self._patterns.circle()

    def _noise(self, cut: ComplexArray) -> tuple[RealArray, Array]:
        """The field's error for telling levels apart, and whether the cut can be told from none."""
        peak = _largest(cut)
        scale = np.maximum(peak, self._faint)
        return np.fmin(self.error, self.drive.tolerance) * scale, peak > 3 * self.error * scale

    @cached_property
    def _beam(self) -> tuple[Beam, Array]:
        noise, seen = self._noise(self._round_cut)
        steered = np.broadcast_to(self.drive.phi0, seen.shape).ravel()
        return Beam.of_series(self._patterns.cone, steered, noise.ravel()), seen

    @cached_property
    def _elevation_beam(self) -> tuple[Beam, Array]:
        field, (noise, seen) = self._upright_cut, self._noise(self._upright_cut)
        steered = np.broadcast_to(self.drive.elevation0[:, None], seen.shape).ravel()
        cut = Cut(field.reshape(len(field), seen.size, -1))
        return Beam(cut, steered, noise.ravel(), sector=90), seen

    @cached_property
    def _peak(self) -> Peak:
        scale = np.maximum(_largest(self._round_cut), np.sqrt(self._patterns.radiated))
        peak = self._patterns.peak(np.fmin(self.error, self.drive.tolerance) * scale)
        return replace(peak, gain=np.maximum(peak.gain, self.gain))
