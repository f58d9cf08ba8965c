"""Line currents over the periodic screen: the paper's problem."""

from ..._keys import Kinds
from ..._solver.problems.periodic_lines import PeriodicLines
from ..results import rows
from .kind import LINE_CHECKS, Kind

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
        *rows("impedance", long_name="scan impedance", units="ohm/wavelength", axes=()),
        *rows("reflection", long_name="reflection coefficient at the feed", axes=()),
        *rows("gain", long_name="realised 2D gain per element"),
        *rows("directivity", long_name="2D directivity"),
        *rows("element_pattern amplitude efficiency current"),
        *LINE_CHECKS,
    ),
)
