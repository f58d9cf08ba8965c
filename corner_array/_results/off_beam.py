"""Cases whose beam figures describe another lobe than the reader expects.

The figures are of the lobe that the scan direction lies in. That misleads when the lobe's own
peak is far from the scan direction, as when an antenna fires backwards, and when another lobe is
higher. The functions take results by name, from a chunk or a dataset, and use whichever were kept.
`axes` are the case axes in their order, each with its values.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._numerics.arrays import Array

HIGHER = 1.01
"""A lobe within 0.04 dB of the beam is its equal."""


class _Cut(NamedTuple):
    """The names of a cut's scan angle and figures."""

    scan: str
    peak: str
    angle: str
    width: str
    side_lobe: str


_CUTS = (
    _Cut("phi0", "peak_phi", "beam_angle", "beamwidth", "side_lobe"),
    _Cut(
        "elevation0",
        "peak_elevation",
        "elevation_beam_angle",
        "elevation_beamwidth",
        "elevation_side_lobe",
    ),
)

OFF_BEAM_NAMES = ("peak_gain", *_CUTS[0][1:], *_CUTS[1][1:])
"""The results that are read."""

Named = Mapping[Any, Any]


def off_beam(results: Named, axes: Named) -> Array:
    """For each case. It is one False if the results cannot tell."""
    return np.asarray(peak_outside_beam(results) | points_away(results, axes))


def off_beam_note(results: Named, axes: Named, index: Sequence[int]) -> str:
    """A sentence on one case, or nothing if its figures mislead no one."""
    case = {n: np.asarray(results[n])[tuple(index)] for n in OFF_BEAM_NAMES if n in results}
    scan = dict(zip(axes, index, strict=False))
    cut, notes = _CUTS[0], []
    if points_away(case, {cut.scan: (phi0 := axes[cut.scan][:][scan[cut.scan]])}):
        notes.append(
            f"the beam points to phi = {case[cut.angle]:z.1f}°, away from phi0 = {phi0:g}°, "
            "and beamwidth, side_lobe and front_to_back describe that lobe"
        )
    return "; ".join(filter(None, [*notes, _peak_note(case)]))


def _apart(angle: Array, other: Array) -> Array:
    return np.asarray(np.abs((angle - other + 180) % 360 - 180))


def points_away(results: Named, axes: Named) -> Array:
    """Whether phi0 lies outside the half-power points of the lobe that the figures describe, or
    over 90° from its peak."""
    cut = _CUTS[0]
    if cut.angle not in results:
        return np.zeros((), bool)
    angle = np.asarray(results[cut.angle])
    later_axes = max(0, angle.ndim - 1 - list(axes).index(cut.scan))
    phi0 = axes[cut.scan][:] if angle.ndim else axes[cut.scan]
    width = np.asarray(results[cut.width]) if cut.width in results else np.nan
    apart = _apart(angle, np.reshape(phi0, np.shape(phi0) + (1,) * later_axes))
    return np.asarray(apart > np.fmin(width / 2, 90))


def peak_outside_beam(results: Named) -> Array:
    """A cut through a null has no beam, and counts only if the other has none either."""
    outside, beamless = np.zeros((), bool), []
    for cut in _CUTS:
        if all(name in results for name in (cut.peak, cut.angle, cut.width)):
            peak, angle, width = (np.asarray(results[n]) for n in (cut.peak, cut.angle, cut.width))
            outside = outside | (_apart(peak, angle) > width / 2)
            beamless.append(np.isnan(angle) & ~np.isnan(peak))
        elif cut.side_lobe in results:
            outside = outside | (np.asarray(results[cut.side_lobe]) > HIGHER)
    return np.asarray(outside | np.all(beamless or [False], axis=0))


def _peak_note(case: Named) -> str:
    if not peak_outside_beam(case).any():
        return ""
    return f"{_where_the_peak_is(case)}, so the beam's figures describe a lesser lobe"


def _where_the_peak_is(case: Named) -> str:
    values = {name: np.asarray(case[name]).item() for name in OFF_BEAM_NAMES if name in case}
    if {"peak_gain", "peak_phi", "peak_elevation"} <= values.keys():
        return (
            f"the peak, {10 * np.log10(values['peak_gain']):z.2f} dBi at phi = "
            f"{values['peak_phi']:z.2f}°, elevation = {values['peak_elevation']:z.2f}°, "
            "lies outside the beam"
        )
    lobe = np.fmax(values.get("side_lobe", 0), values.get("elevation_side_lobe", 0))
    higher = f": another lobe is {10 * np.log10(lobe):.2f} dB higher" if lobe > HIGHER else ""
    return f"the peak lies outside the beam{higher}"
