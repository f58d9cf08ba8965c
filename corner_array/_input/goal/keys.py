"""The keys of a goal, and those that it may not have together."""

from collections.abc import Iterator

from ..sweep.keys import KEYS

RANGES = ("psi", "d", "a", "base", "fence", "height", "b", "length", "pitch")
"""In the order of a sweep's axes."""

FIXED = ("width", "rods", "slant")
"""Axes in a sweep, with one value in a goal."""

OF_THE_BUILT = (
    *("cells", "taper", "rows", "row_taper", *FIXED),
    *("rod_spacing", "rod_radius", "rod_diameter"),
)
"""The periodic array has none of these."""

AS_IN_A_SWEEP = (
    *("name", "excitation", "frequency", "profile", *OF_THE_BUILT),
    *("radius", "diameter", "gap", "feed", "match_phi0"),
)

GOAL_KEYS = {
    "sector": "the largest scan angle",
    "elevation_sector": "the largest elevation from the tilt",
    "elevation0": "the beam's fixed tilt",
    **{name: KEYS[name] for name in RANGES},
    "max_reflection": "the limit on |Γ|",
    "max_vswr": "the limit on the VSWR",
    "max_grating_lobe": "the limit on other orders, in dB",
    "min_resistance": "the least matched resistance",
    "max_depth": "the deepest groove",
    "beamwidth": "the range of the beam's width",
    "min_front_to_back": "the limit on the back lobe, in dB",
    "max_side_lobe": "the limit on side lobes, in dB",
    "build_error": "how far b and the length may be off",
    **{name: KEYS[name] for name in AS_IN_A_SWEEP},
}

EXAMPLES = {
    "psi": ("{min: 60, max: 180}", "{min: 60, max: 180}"),
    "d": ("{min: 0.5, max: 1}", "{min: 50 mm, max: 100 mm}"),
    "b": ("{min: 0.2, max: 0.6}", "{min: 20 mm, max: 60 mm}"),
    "length": ("{min: 0.4, max: 0.5}", "{min: 40 mm, max: 50 mm}"),
    "pitch": ("0.55", "55 mm"),
    "sector": ("20", "20"),
}
"""For a missing key: without a frequency, and with one."""


def misplaced(cells: int, *, dipoles: bool, rows: bool, listed: bool) -> Iterator[tuple[str, str]]:
    """The keys that do not apply, each with the reason, beyond those that a sweep refuses."""
    if dipoles:
        yield "min_resistance", 'to dipoles, whose "feed" sets the resistance. Remove it'
    else:
        yield "elevation_sector", 'to line currents. Remove it, or add "excitation: dipole"'
    if listed:
        yield "max_depth", 'to a list of "rods", which fixes the depth. Remove it'
    if cells != 1:
        for key in ("beamwidth", "min_front_to_back", "max_side_lobe"):
            reason = 'which is searched as a periodic one. Remove it, or design "cells: 1"'
            yield key, f"to an array, {reason}"
        return
    for key in ("taper", "match_phi0"):
        along = '. The taper along a groove is "row_taper"' * bool(rows and key == "taper")
        yield key, f'to a single corner reflector. Remove it, or take more "cells"{along}'
    yield "max_grating_lobe", 'to a single corner reflector. Its limit is "max_side_lobe"'
    for key in ("pitch", "row_taper") * (dipoles and not rows):
        yield key, 'to a single corner reflector with one dipole. Remove it, or add "rows"'
