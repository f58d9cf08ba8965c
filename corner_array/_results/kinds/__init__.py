"""The table of the kinds of problem. To add one, write its file here and give it a row."""

from .finite2d_dipoles import STRIP_DIPOLES
from .finite2d_lines import STRIP_LINES
from .finite3d_dipoles import BOUNDED_DIPOLES
from .periodic_dipoles import PERIODIC_DIPOLES
from .periodic_lines import PERIODIC_LINES
from .plane_wave import PLANE_WAVE

KINDS = {
    kind.name: kind
    for kind in (
        PERIODIC_LINES,
        PLANE_WAVE,
        STRIP_LINES,
        PERIODIC_DIPOLES,
        STRIP_DIPOLES,
        BOUNDED_DIPOLES,
    )
}
