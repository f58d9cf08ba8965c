"""What describes a kind of problem, and the results that several kinds share."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ..._keys import KEYS, Kinds
from ..._solver.problems.problem import Problem
from ..table import Result

COMPLEX, REAL = "<c16", "<f8"
_STATUS = "0 good, 1 tolerance missed, 2 wire touches, 3 failed"


@dataclass(frozen=True)
class Kind:
    name: str
    """As the run file's attribute `problem` has it."""
    excitation: str
    finite: bool
    """Whether the screen ends across the grooves."""
    problem: type[Problem]
    rows: tuple[Result, ...]
    flag: Kinds
    """How the table of keys names it."""
    requires: tuple[str, ...] = ()
    refuses: Mapping[str, str] = field(default_factory=dict, compare=False)
    """For keys that do not apply: the reason, where it is not plain."""
    tolerances: tuple[float, float, float] = (1e-12, 1e-6, 1e-2)
    """The least, the default and the greatest."""
    lobes: str = "grating lobes"
    """What its users call the Floquet orders other than the beam."""

    @cached_property
    def takes(self) -> tuple[str, ...]:
        """The keys that apply."""
        return tuple(name for name, key in KEYS.items() if self.flag in key.kinds)

    @property
    def finite3d(self) -> bool:
        """Whether it ends along them too."""
        return "height" in self.takes

    @cached_property
    def results(self) -> dict[str, Result]:
        return {result.name: result for result in self.rows}


def checks(error: str) -> tuple[Result, ...]:
    """The results that every kind ends with. `error` says what the error is of."""
    return (
        Result("power_balance", (), REAL, "1", "power fed less power radiated"),
        Result("unknowns", (), "<i4", "1", "unknowns of the surface current", driven=False),
        Result("error", (), REAL, "1", f"estimated {error}", driven=False),
        Result("status", (), "i1", "1", _STATUS, driven=False),
    )


LINE_CHECKS = checks("absolute error of the far-field results")
DIPOLE_CHECKS = checks("relative error of impedances and patterns")

DIPOLE_TOLERANCES = (1e-6, 1e-4, 1e-2)
NOT_FOR_DIPOLES = {
    "Q": 'The paper\'s pulses are for line currents. Remove it, and set "tolerance"',
    "current_points": "A dipole's current on the screen is not computed. Remove it",
}

CROSS_LEVEL = Result(
    "cross_level", (), REAL, "1", "cross- over co-polar power in the scan direction"
)
CROSSED = (
    Result(
        "coupling",
        (),
        REAL,
        "1",
        "power passed from one input to the other",
        driven=False,
        needs="dual",
    ),
    Result("axial_ratio", (), REAL, "1", "axial ratio in the scan direction", needs="circular"),
)
NETWORK = (
    Result(
        "element_impedance",
        ("element",),
        COMPLEX,
        "ohm",
        "active impedance at the element",
        needs="network",
    ),
    Result("total_efficiency", (), REAL, "1", "realised gain over directivity", needs="network"),
)

BEAM = (
    Result("beam_angle", (), REAL, "degree", "direction of the beam in phi"),
    Result("beamwidth", (), REAL, "degree", "width of the beam between its half-power points"),
    Result("side_lobe", (), REAL, "1", "highest lobe outside the beam over the beam's peak"),
    Result("front_to_back", (), REAL, "1", "power of the beam over that 180 degrees away"),
)
