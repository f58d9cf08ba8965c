"""A plane wave on the periodic screen."""

from ..._keys import Kinds
from ..._solver.problems.plane_wave import PlaneWave
from ..results import rows
from .kind import LINE_CHECKS, Kind

PLANE_WAVE = Kind(
    name="plane wave",
    excitation="plane-wave",
    finite=False,
    problem=PlaneWave,
    flag=Kinds.PLANE_WAVE,
    lobes="higher orders",
    rows=(*rows("amplitude efficiency current"), *LINE_CHECKS),
)
