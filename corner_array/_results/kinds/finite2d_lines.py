"""Line currents over a finite screen."""

from ..._keys import Kinds
from ..._solver.problems.finite2d_lines import Finite2dLines
from ..results import rows
from .kind import BEAM, LINE_CHECKS, Kind

_OHMS = "ohm/wavelength"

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
        *BEAM,
        *LINE_CHECKS,
    ),
)
