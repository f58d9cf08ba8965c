"""Line currents over a finite screen."""

from ..._keys import Kinds
from ..._solver.problems.finite2d_lines import Finite2dLines
from ..table import Result
from .kind import BEAM, COMPLEX, LINE_CHECKS, REAL, Kind

_OHMS = "ohm/wavelength"

FINITE2D_LINES = Kind(
    name="finite screen",
    excitation="line",
    finite=True,
    problem=Finite2dLines,
    flag=Kinds.FINITE2D_LINES,
    requires=("b",),
    rows=(
        Result("directivity", (), REAL, "1", "2D directivity"),
        Result("pattern", ("phi",), COMPLEX, "1", "far-field pattern"),
        Result("impedance", ("cell",), COMPLEX, _OHMS, "active impedance"),
        Result("current", ("cell", "t"), COMPLEX, "1/wavelength", "surface current"),
        Result("impedance_matrix", ("cell", "source"), COMPLEX, _OHMS, "impedance matrix", False),
        Result("weight", ("cell",), COMPLEX, "1", "weight of each wire", scanned=False),
        *BEAM,
        *LINE_CHECKS,
    ),
)
