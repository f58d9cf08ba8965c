"""What an export is asked for."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .._endings import EXPORTED, TOUCHSTONE
from .._errors import InputError


@dataclass(frozen=True)
class ExportRequest:
    output: Path
    height: str | None
    """As it was typed."""
    force: bool
    note: Callable[[str], None]
    """Takes each remark for the user."""
    roll: float = 0
    """In degrees, about y from +z towards +x, as a slant is."""

    @property
    def ending(self) -> str:
        return self.output.suffix.lower()

    def check(self) -> None:
        if self.ending not in EXPORTED and not TOUCHSTONE.fullmatch(self.ending):
            raise InputError(
                f"{self.output}: the ending names no format. Use .sNp for Touchstone with N ports, "
                ".nec for NEC-2, .msi or .ant for radio planning, .ffd for HFSS, or .mat for "
                "MATLAB and Octave. For CSV, use show --csv."
            )
        if self.height is not None and self.ending != ".nec":
            raise InputError("--height: applies only to a .nec deck. Remove it, or use --at.")
        if not abs(self.roll) <= 360:
            raise InputError("--roll: must be an angle from -360 to 360 degrees, such as 90.")
        if self.roll and self.ending not in (".msi", ".ant", ".ffd"):
            raise InputError("--roll: applies only to .msi, .ant and .ffd. Remove it.")
