"""What a result is, and the table of axes. Each kind of problem lists its results in `_kinds`."""

from dataclasses import dataclass

SCREEN_AXES = ("psi", "d", "a", "base", "fence", "width", "height", "rods")
SCAN_AXES = ("elevation0", "phi0")
CASE_AXES = (*SCREEN_AXES, "b", "length", "pitch", "slant", "frequency", "Q", *SCAN_AXES)
LENGTH_AXES = ("d", "a", "base", "fence", "width", "height", "b", "length", "pitch")


@dataclass(frozen=True)
class Result:
    name: str
    axes: tuple[str, ...]
    """After the case axes."""
    dtype: str
    units: str
    long_name: str
    scanned: bool = True
    """Whether it has the scan axes."""
    by_default: bool = True
    """Whether it is kept when the sweep has no "save"."""


ALWAYS_SAVED = ("error", "status")

STATUS_MEANINGS = {
    1: "missed the tolerance",
    2: "not solved, the wire touches the metal",
    3: "not solved, past a limit or failed",
}

AXES = {
    "psi": ("degree", "groove angle"),
    "d": ("wavelength", "period"),
    "a": ("wavelength", "length of a face"),
    "base": ("wavelength", "width of the groove's floor"),
    "fence": ("wavelength", "height of the fences"),
    "width": ("wavelength", "width of the sheet"),
    "height": ("wavelength", "size of the screen along the grooves"),
    "rods": ("1", "rods a groove"),
    "b": ("wavelength", "height of the wire above the vertex"),
    "length": ("wavelength", "length of a dipole"),
    "pitch": ("wavelength", "spacing of dipoles along a groove"),
    "slant": ("degree", "slant of the dipoles"),
    "frequency": ("Hz", "frequency"),
    "Q": ("1", "intervals a face"),
    "elevation0": ("degree", "elevation of the beam"),
    "phi0": ("degree", "scan angle"),
    "elevation": ("degree", "elevation of the direction"),
    "phi": ("degree", "direction from the normal"),
    "order": ("1", "Floquet order"),
    "order_z": ("1", "Floquet order along the grooves"),
    "t": ("1", "position along the groove, from ridge to ridge"),
    "cell": ("1", "groove, counted from -x"),
    "port": ("1", "dipole, numbered cell * rows + row"),
    "source": ("1", "driven wire"),
    "z": ("1", "position along the dipole, from end to end"),
}
"""Units and long name. With a frequency, wavelengths become metres."""

WHOLE_AXES = ("rods", "Q", "order", "order_z", "cell", "port", "source")
