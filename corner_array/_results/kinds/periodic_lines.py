"""Line currents over the periodic screen: the paper's problem."""

from ..._keys import Kinds
from ..._solver.problems.periodic_lines import PeriodicLines
from ..table import Result
from .kind import COMPLEX, LINE_CHECKS, REAL, Kind

PERIODIC_LINES = Kind(
    name="infinite array",
    excitation="line",
    finite=False,
    problem=PeriodicLines,
    flag=Kinds.PERIODIC_LINES,
    requires=("b",),
    refuses={"feed": 'Its feed is matched at "match_phi0". Remove it, or add "excitation: dipole"'},
    rows=(
        Result("scan_pattern", (), COMPLEX, "1", "scan pattern f_c"),
        Result("impedance", (), COMPLEX, "ohm/wavelength", "scan impedance"),
        Result("reflection", (), COMPLEX, "1", "reflection coefficient at the feed"),
        Result("gain", (), REAL, "1", "realised 2D gain per element"),
        Result("directivity", (), REAL, "1", "2D directivity"),
        Result("element_pattern", ("phi",), COMPLEX, "1", "element pattern f_e"),
        Result("amplitude", ("order",), COMPLEX, "1", "amplitude of a Floquet order"),
        Result("efficiency", ("order",), REAL, "1", "share of power in an order"),
        Result("current", ("t",), COMPLEX, "1/wavelength", "surface current"),
        *LINE_CHECKS,
    ),
)
