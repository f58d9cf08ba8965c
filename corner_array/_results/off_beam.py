"""Whether a pattern's peak lies outside its beam, so that the beam's figures are a side lobe's.

Both functions take results by name, from a chunk or a dataset, and use whichever were kept.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._numerics.arrays import Array

HIGHER = 1.01
"""A lobe within 0.04 dB of the beam is its equal."""

_CUTS = (
    ("peak_phi", "beam_angle", "beamwidth", "side_lobe"),
    ("peak_elevation", "elevation_beam_angle", "elevation_beamwidth", "elevation_side_lobe"),
)

STRAY_NAMES = ("peak_gain", *_CUTS[0], *_CUTS[1])
"""The results that are read."""


def peak_outside_beam(results: Mapping[Any, Any]) -> Array:
    """For each case. It is one False if the results cannot tell.

    A cut through a null has no beam, and counts only if the other has none either.
    """
    outside, beamless = np.zeros((), bool), []
    for *names, lobe in _CUTS:
        if all(name in results for name in names):
            peak, aim, width = (np.asarray(results[name]) for name in names)
            off = np.abs((peak - aim + 180) % 360 - 180) > width / 2
            outside = outside | off
            beamless.append(np.isnan(aim) & ~np.isnan(peak))
        elif lobe in results:
            outside = outside | (np.asarray(results[lobe]) > HIGHER)
    return np.asarray(outside | np.all(beamless or [False], axis=0))


def stray_peak(case: Mapping[Any, Any]) -> str:
    """A sentence on one case whose peak is outside its beam, or else nothing."""
    if not peak_outside_beam(case).any():
        return ""
    return f"{_where_the_peak_is(case)}, so the beam's figures describe a lesser lobe"


def _where_the_peak_is(case: Mapping[Any, Any]) -> str:
    values = {name: np.asarray(case[name]).item() for name in STRAY_NAMES if name in case}
    if {"peak_gain", "peak_phi", "peak_elevation"} <= values.keys():
        return (
            f"the peak, {10 * np.log10(values['peak_gain']):z.2f} dBi at phi = "
            f"{values['peak_phi']:z.2f}°, elevation = {values['peak_elevation']:z.2f}°, "
            "lies outside the beam"
        )
    lobe = np.fmax(values.get("side_lobe", 0), values.get("elevation_side_lobe", 0))
    higher = f": another lobe is {10 * np.log10(lobe):.2f} dB higher" if lobe > HIGHER else ""
    return f"the peak lies outside the beam{higher}"
