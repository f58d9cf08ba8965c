"""A plane wave on the periodic screen."""

from ..._keys import Kinds
from ..._solver.problems.plane_wave import PlaneWave
from ..table import Result
from .kind import COMPLEX, LINE_CHECKS, REAL, Kind

PLANE_WAVE = Kind(
    name="plane wave",
    excitation="plane-wave",
    finite=False,
    problem=PlaneWave,
    flag=Kinds.PLANE_WAVE,
    lobes="higher orders",
    rows=(
        Result("amplitude", ("order",), COMPLEX, "1", "amplitude of a Floquet order"),
        Result("efficiency", ("order",), REAL, "1", "share of power in an order"),
        Result("current", ("t",), COMPLEX, "1/wavelength", "surface current"),
        *LINE_CHECKS,
    ),
)
