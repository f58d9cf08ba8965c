"""The table of the kinds of problem, each with its solver and the results that it gives."""

from dataclasses import replace

from ..._keys import Kinds
from ..._solver.problems.finite2d_dipoles import Finite2dDipoles
from ..._solver.problems.finite2d_lines import Finite2dLines
from ..._solver.problems.finite3d_dipoles import Finite3dDipoles
from ..._solver.problems.periodic_dipoles import PeriodicDipoles
from ..._solver.problems.periodic_lines import PeriodicLines
from ..._solver.problems.plane_wave import PlaneWave
from ..results import RESULTS, rows
from .kind import Kind

_OHMS = "ohm/wavelength"
_DIPOLE_CHECKS = rows("power_balance unknowns error status")
_LINE_CHECKS = (
    *rows("power_balance unknowns"),
    *rows("error", long_name="estimated absolute error of the far-field results"),
    *rows("status"),
)
_BEAM = rows("beam_angle beamwidth side_lobe front_to_back")

_DIPOLE_TOLERANCES = (1e-6, 1e-4, 1e-2)
_NOT_FOR_DIPOLES = {
    "Q": 'The paper\'s pulses are for line currents. Remove it, and set "tolerance"',
    "current_points": "A dipole's current on the screen is not computed. Remove it",
}

PERIODIC_LINES = Kind(
    name="infinite array",
    excitation="line",
    finite=False,
    problem=PeriodicLines,
    flag=Kinds.PERIODIC_LINES,
    requires=("b",),
    refuses={"feed": 'Its feed is matched at "match_phi0". Remove it, or add "excitation: dipole"'},
    rows=(
        *rows("scan_pattern", long_name="scan pattern f_c"),
        *rows("impedance", long_name="scan impedance", units=_OHMS, axes=()),
        *rows("reflection", long_name="reflection coefficient at the feed", axes=()),
        *rows("gain", long_name="realised 2D gain per element"),
        *rows("directivity", long_name="2D directivity"),
        *rows("element_pattern amplitude efficiency current"),
        *_LINE_CHECKS,
    ),
)
"""Line currents over the periodic screen: the paper's problem."""

PLANE_WAVE = Kind(
    name="plane wave",
    excitation="plane-wave",
    finite=False,
    problem=PlaneWave,
    flag=Kinds.PLANE_WAVE,
    lobes="higher orders",
    rows=(*rows("amplitude efficiency current"), *_LINE_CHECKS),
)
"""A plane wave on the periodic screen."""

FINITE2D_LINES = Kind(
    name="finite screen",
    excitation="line",
    finite=True,
    problem=Finite2dLines,
    flag=Kinds.FINITE2D_LINES,
    requires=("b",),
    rows=(
        *rows("directivity", long_name="2D directivity"),
        *rows("pattern", long_name="far-field pattern"),
        *rows("impedance", units=_OHMS, axes=("cell",)),
        *rows("current", axes=("cell", "t")),
        *rows("impedance_matrix", units=_OHMS, axes=("cell", "source")),
        *rows("weight", long_name="weight of each wire", axes=("cell",)),
        *_BEAM,
        *_LINE_CHECKS,
    ),
)
"""Line currents over a finite screen."""

PERIODIC_DIPOLES = Kind(
    name="infinite dipole array",
    excitation="dipole",
    finite=False,
    problem=PeriodicDipoles,
    flag=Kinds.PERIODIC_DIPOLES,
    requires=("b", "length", "pitch"),
    refuses={
        **_NOT_FOR_DIPOLES,
        "rows": 'It has infinitely many rows. Remove it, or add "cells" for a finite screen',
    },
    tolerances=_DIPOLE_TOLERANCES,
    rows=(
        *rows("scan_pattern"),
        *rows("impedance", long_name="scan impedance"),
        *rows("reflection", long_name="reflection coefficient at the feed"),
        *rows("gain", long_name="realised gain per element over isotropic"),
        *rows("efficiency", axes=("order", "order_z")),
        *rows("wire_current", long_name="current on the dipole for an EMF of 1 V"),
        *rows("cross_scan_pattern cross_level", needs="cross-polar"),
        *rows("impedance_matrix", long_name="scan impedance matrix", scanned=True, needs="crossed"),
        *rows("scattering", scanned=True, needs="crossed"),
        *rows("coupling axial_ratio element_impedance total_efficiency"),
        *_DIPOLE_CHECKS,
    ),
)
"""An infinite array of dipoles over the periodic screen."""

FINITE2D_DIPOLES = Kind(
    name="finite dipole array",
    excitation="dipole",
    finite=True,
    problem=Finite2dDipoles,
    flag=Kinds.FINITE2D_DIPOLES,
    requires=("b", "length"),
    refuses=_NOT_FOR_DIPOLES,
    tolerances=_DIPOLE_TOLERANCES,
    rows=(
        *rows("gain directivity impedance reflection impedance_matrix scattering"),
        *rows("pattern elevation_pattern back_elevation_pattern full_pattern embedded_pattern"),
        *rows("wire_current weight"),
        *_BEAM,
        *rows("elevation_beamwidth elevation_beam_angle elevation_side_lobe"),
        *rows("peak_gain peak_phi peak_elevation"),
        *rows("front_to_back_30 xpd_sector sector_power squint upper_side_lobe"),
        *rows("element_impedance total_efficiency"),
        *_DIPOLE_CHECKS,
    ),
)
"""Dipoles over a finite screen, from one in a corner reflector to rows in many grooves."""

_SHARED = tuple(row for row in FINITE2D_DIPOLES.rows if row not in _DIPOLE_CHECKS)
_CROSS = tuple(RESULTS[f"cross_{row.name}"] for row in _SHARED if row.is_pattern)

FINITE3D_DIPOLES = replace(
    FINITE2D_DIPOLES,
    name="bounded dipole array",
    problem=Finite3dDipoles,
    flag=Kinds.FINITE3D_DIPOLES,
    tolerances=(1e-5, 1e-4, 1e-2),
    rows=(*_SHARED, *_CROSS, *rows("cross_level coupling axial_ratio"), *_DIPOLE_CHECKS),
)
"""Dipoles before a finite reflector: a sheet or rods of real height."""

KINDS = {
    kind.name: kind
    for kind in (
        PERIODIC_LINES,
        PLANE_WAVE,
        FINITE2D_LINES,
        PERIODIC_DIPOLES,
        FINITE2D_DIPOLES,
        FINITE3D_DIPOLES,
    )
}
