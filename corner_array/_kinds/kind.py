"""What describes a kind of problem, and the results that several kinds share."""

from dataclasses import dataclass
from functools import cached_property

from .._results import Result

COMPLEX, REAL = "<c16", "<f8"


@dataclass(frozen=True)
class Kind:
    name: str
    """As the run file's attribute `problem` has it."""
    excitation: str
    finite: bool
    """Whether the screen ends."""
    rows: tuple[Result, ...]

    @cached_property
    def results(self) -> dict[str, Result]:
        return {result.name: result for result in self.rows}


def checks(error: str) -> tuple[Result, ...]:
    """The results that every kind ends with. `error` says what the error is of."""
    return (
        Result("power_balance", (), REAL, "1", "power fed less power radiated"),
        Result("unknowns", (), "<i4", "1", "unknowns of the surface current"),
        Result("error", (), REAL, "1", f"estimated {error}"),
        Result("status", (), "i1", "1", "0 good, 1 tolerance missed, 2 wire touches, 3 failed"),
    )


LINE_CHECKS = checks("absolute error of the far-field results")
DIPOLE_CHECKS = checks("relative error of impedances and patterns")

BEAM = (
    Result("beam_angle", (), REAL, "degree", "direction of the beam's peak"),
    Result("beamwidth", (), REAL, "degree", "width of the beam between its half-power points"),
    Result("side_lobe", (), REAL, "1", "power of the highest other lobe over the beam's"),
    Result("front_to_back", (), REAL, "1", "power of the beam over that 180 degrees away"),
)
