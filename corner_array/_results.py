"""The table of results and axes. It drives `save`, the run file, `show` and the plots' labels."""

from dataclasses import dataclass
from enum import Enum
from functools import cache


class Kind(Enum):
    """The three problems."""

    ARRAY = "infinite array"
    WAVE = "plane wave"
    FINITE = "finite screen"


CASE_AXES = ("psi", "d", "b", "frequency", "Q", "phi0")


@dataclass(frozen=True)
class Result:
    name: str
    kinds: tuple[Kind, ...]
    axes: tuple[str, ...]
    """After the case axes."""
    dtype: str
    units: str
    long_name: str
    scanned: bool = True
    """Whether it has the axis phi0."""


_ARRAY, _WAVE, _FINITE, _ALL = (Kind.ARRAY,), (Kind.WAVE,), (Kind.FINITE,), tuple(Kind)
_OHMS = "ohm/wavelength"

RESULTS = (
    Result("scan_pattern", _ARRAY, (), "<c16", "1", "scan pattern f_c"),
    Result("impedance", _ARRAY, (), "<c16", _OHMS, "scan impedance"),
    Result("reflection", _ARRAY, (), "<c16", "1", "reflection coefficient at the feed"),
    Result("gain", _ARRAY, (), "<f8", "1", "realised gain per element"),
    Result("directivity", _ARRAY + _FINITE, (), "<f8", "1", "directivity"),
    Result("element_pattern", _ARRAY, ("phi",), "<c16", "1", "element pattern f_e"),
    Result("amplitude", _ARRAY + _WAVE, ("order",), "<c16", "1", "amplitude of a Floquet order"),
    Result("efficiency", _ARRAY + _WAVE, ("order",), "<f8", "1", "share of power in an order"),
    Result("current", _ARRAY + _WAVE, ("t",), "<c16", "1/wavelength", "surface current"),
    Result("pattern", _FINITE, ("phi",), "<c16", "1", "far-field pattern"),
    Result("impedance", _FINITE, ("cell",), "<c16", _OHMS, "active impedance"),
    Result("current", _FINITE, ("cell", "t"), "<c16", "1/wavelength", "surface current"),
    Result(
        "impedance_matrix", _FINITE, ("cell", "source"), "<c16", _OHMS, "impedance matrix", False
    ),
    Result("power_balance", _ALL, (), "<f8", "1", "power fed less power radiated"),
    Result("unknowns", _ALL, (), "<i4", "1", "unknowns of the surface current"),
    Result("error", _ALL, (), "<f8", "1", "estimated absolute error of the far-field results"),
    Result("status", _ALL, (), "i1", "1", "0 good, 1 tolerance missed, 2 wire touches, 3 failed"),
)

ALWAYS_SAVED = ("error", "status")

STATUS_MEANINGS = {
    1: "missed the tolerance",
    2: "not solved, the wire touches the metal",
    3: "not solved, past a limit or failed",
}

AXES = {
    "psi": ("degree", "groove angle"),
    "d": ("wavelength", "period"),
    "b": ("wavelength", "height of the wire above the vertex"),
    "frequency": ("Hz", "frequency"),
    "Q": ("1", "intervals a face"),
    "phi0": ("degree", "scan angle"),
    "phi": ("degree", "direction from the normal"),
    "order": ("1", "Floquet order"),
    "t": ("1", "position along the groove, from ridge to ridge"),
    "cell": ("1", "groove, counted from -x"),
    "source": ("1", "driven wire"),
}
"""Units and long name. With a frequency, wavelengths become metres."""


@cache
def results_of(kind: Kind) -> dict[str, Result]:
    return {result.name: result for result in RESULTS if kind in result.kinds}
