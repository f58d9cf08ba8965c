"""The table of the kinds of problem. To add one, write its file here and give it a row."""

from ..results import RESULTS as RESULTS
from .finite2d_dipoles import FINITE2D_DIPOLES
from .finite2d_lines import FINITE2D_LINES
from .finite3d_dipoles import FINITE3D_DIPOLES
from .periodic_dipoles import PERIODIC_DIPOLES
from .periodic_lines import PERIODIC_LINES
from .plane_wave import PLANE_WAVE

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
