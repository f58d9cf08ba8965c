"""Dipoles before a bounded screen: a sheet or rods of real height."""

from dataclasses import replace

from ..._solver.problems.finite3d_dipoles import Finite3dDipoles
from ..table import Result
from .finite2d_dipoles import FINITE2D_DIPOLES
from .kind import DIPOLE_CHECKS, REAL

_SHARED = tuple(row for row in FINITE2D_DIPOLES.rows if row not in DIPOLE_CHECKS)
_CROSS = tuple(
    replace(row, name=f"cross_{row.name}", long_name=f"cross-polar {row.long_name.split(';')[0]}")
    for row in _SHARED
    if row.name.endswith("pattern")
)
_LEVEL = Result("cross_level", (), REAL, "1", "cross- over co-polar power in the scan direction")

FINITE3D_DIPOLES = replace(
    FINITE2D_DIPOLES,
    name="bounded dipole array",
    problem=Finite3dDipoles,
    takes=(
        *FINITE2D_DIPOLES.takes,
        "height",
        "width",
        "rods",
        "rod_spacing",
        "rod_radius",
        "rod_diameter",
        "slant",
    ),
    tolerances=(1e-5, 1e-4, 1e-2),
    rows=(*_SHARED, *_CROSS, _LEVEL, *DIPOLE_CHECKS),
)
