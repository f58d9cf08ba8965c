"""Why a kind of figure does not apply to a kind of problem."""

_NO_ORDERS = "Only an endless screen has Floquet orders"
_WHOLE_PATTERN = (
    "Its pattern is the whole array's. For one element's, give the others a \"taper\" weight of 0"
)
_ENDLESS = {
    "coupling": 'An infinite array\'s coupling is all in its scan impedance. Add "cells" for ports',
    "beam": 'An infinite array\'s beam has no width and no side lobes. Add "cells"',
}
_NO_DIPOLE_FIELD = (
    "A dipole's near field varies along the groove, and is not computed. "
    '"excitation: line" gives the field of endless wires'
)

PERIODIC_LINES = _ENDLESS
PLANE_WAVE = {
    **dict.fromkeys(("element", "pattern", "beam"), "The wave leaves as separate orders only"),
    **dict.fromkeys(("impedance", "gain", "vswr", "smith", "coupling"), "There is no feed"),
}
STRIP_LINES = {
    "element": _WHOLE_PATTERN,
    "efficiency": _NO_ORDERS,
    **dict.fromkeys(
        ("gain", "vswr", "smith"),
        "Its currents are forced, so there is no feed. --kind scan has its 2D directivity",
    ),
}
PERIODIC_DIPOLES = {
    **_ENDLESS,
    **dict.fromkeys(("element", "pattern"), "Its element pattern is its gain against the scan"),
    "field": _NO_DIPOLE_FIELD,
}
STRIP_DIPOLES = {"element": _WHOLE_PATTERN, "efficiency": _NO_ORDERS, "field": _NO_DIPOLE_FIELD}
