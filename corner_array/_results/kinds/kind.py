"""What describes a kind of problem."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ..._keys import KEYS, Kinds
from ..._solver.problems.problem import Problem
from ..results import Result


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
