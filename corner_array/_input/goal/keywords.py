"""A goal's keys as typed keywords for editors to complete. A test holds them to the table."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from ..keywords import Value, Values

Range: TypeAlias = Value | Mapping[str, Value] | tuple[Mapping[str, float], str]
"""One fixed value, or a range such as {"min": "150 mm", "max": "350 mm"}."""


class GoalKeys(TypedDict, total=False):
    # What is wanted
    frequency: Values
    min_gain: Value
    minimize: Literal["area", "depth"] | None
    sector: Value
    elevation0: Value
    elevation_sector: Value
    max_reflection: Value
    max_vswr: Value
    beamwidth: Range
    min_front_to_back: Value
    max_side_lobe: Value
    max_upper_side_lobe: Value
    min_isolation: Value
    min_xpd: Value
    max_axial_ratio: Value
    max_grating_lobe: Value
    min_resistance: Value
    max_depth: Value
    build_error: Value
    # The reflector
    psi: Range
    d: Range
    a: Range
    base: Range
    fence: Range
    height: Range
    profile: Values
    width: Value
    cells: int | None
    rods: Values
    rod_spacing: Value
    rod_radius: Value
    rod_diameter: Value
    # The elements
    excitation: Literal["line", "dipole"] | None
    element: Literal["dipole", "folded", "bowtie", "biquad"] | None
    b: Range
    length: Range
    side: Range
    scale: Range
    spacing: Range
    flare: Range
    bend: Range
    span: Range
    gap: Range
    wires: Sequence[Any] | str | None
    mirror: Literal["x", "z", "xz"] | None
    radius: Value
    diameter: Value
    crossed: Literal["dual", "rhcp", "lhcp"] | None
    cross_offset: Value
    rows: int | None
    pitch: Range
    slant: Value
    # The feed
    feed: Value
    match_phi0: Value
    network: Sequence[Mapping[str, Any]] | None
    taper: Values
    row_taper: Values
    name: str | None
