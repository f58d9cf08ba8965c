"""The table of the kinds of problem. To add one, write its file here and give it a row."""

from .dipole_array import DIPOLE_ARRAY
from .dipole_sheet import DIPOLE_SHEET
from .line_array import LINE_ARRAY
from .line_sheet import LINE_SHEET
from .plane_wave import PLANE_WAVE

KINDS = {
    kind.name: kind for kind in (LINE_ARRAY, PLANE_WAVE, LINE_SHEET, DIPOLE_ARRAY, DIPOLE_SHEET)
}
