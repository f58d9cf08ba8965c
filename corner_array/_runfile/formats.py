"""A run is written in the oldest format that holds it, so that older programs read what they can.

The tables here describe releases, and never change.
"""

from .._input.sweep.sweep import Sweep

NEWEST = 4

_SECOND_RESULTS = {
    *("scan_pattern", "element_pattern", "pattern", "elevation_pattern", "full_pattern"),
    *("impedance", "reflection", "impedance_matrix", "scattering", "gain", "directivity"),
    *("amplitude", "efficiency", "current", "wire_current"),
    *("beam_angle", "beamwidth", "side_lobe", "front_to_back", "elevation_beamwidth"),
    *("power_balance", "unknowns", "error", "status"),
    "weight",  # older programs leave it out of their tables
}
_THIRD_RESULTS = {
    *_SECOND_RESULTS,
    *("back_elevation_pattern", "embedded_pattern", "elevation_beam_angle", "elevation_side_lobe"),
    *("peak_gain", "peak_phi", "peak_elevation", "cross_level", "cross_pattern"),
    *("cross_elevation_pattern", "cross_back_elevation_pattern"),
    *("cross_full_pattern", "cross_embedded_pattern"),
}
"""An older program would show a result that it does not know without its unit or its dB."""


def format_version(sweep: Sweep) -> int:
    saved = {*sweep.save}
    results = 1 if saved <= _SECOND_RESULTS else 3 if saved <= _THIRD_RESULTS else 4
    return max(sweep.first_format, results)
