"""The axes of results, and the meanings of `status`."""

from .._keys import CASE_AXES, KEYS

ALWAYS_SAVED = ("error", "status")

STATUS_MEANINGS = {
    1: "missed the tolerance",
    2: "not solved, the wire touches the metal",
    3: "not solved, over a limit or failed",
}

AXES = {
    **{name: (KEYS[name].unit, KEYS[name].meaning) for name in CASE_AXES},
    "input": ("1", "input of a dual-polarised antenna"),
    "elevation": ("degree", "elevation of the direction"),
    "phi": ("degree", "direction from the normal"),
    "order": ("1", "Floquet order"),
    "order_z": ("1", "Floquet order along the grooves"),
    "t": ("1", "position along the groove, from ridge to ridge"),
    "cell": ("1", "groove, counted from -x"),
    "port": ("1", "dipole, numbered cell * rows + row"),
    "element": ("1", "element behind the connectors"),
    "source": ("1", "driven wire"),
    "wire": ("1", "straight wire of the element, cut at its junctions"),
    "z": ("1", "position along the dipole, from end to end"),
}
"""Units and long name. With a frequency, wavelengths become metres."""

WHOLE_AXES = ("rods", "Q", "input", "order", "order_z", "cell", "port", "element", "source", "wire")
