"""How finely the search looks at each kind of problem."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Effort:
    rough: float
    polish: float
    check: float
    """The tolerances of the three stages."""
    margin: float
    """The share by which the polish keeps inside a limit, so that the check passes too."""
    steps: dict[str, float]
    """Of the survey: in the logarithm of psi, and in wavelengths for the other sizes."""
    shapes: int
    screens: int
    """The most that the survey of one region takes: of shapes of the metal, and in all."""
    starts: int
    rough_degrees: tuple[float, float]
    fine_degrees: tuple[float, float]
    """The steps in elevation and in phi0, of the search and of the check."""
    lean: bool = False
    """Whether every point is dear. A climb then takes few, and shares them among the workers."""


_STEPS = {"psi": 0.11, "d": 0.05, "a": 0.05, "base": 0.15, "fence": 0.08}
_STEPS |= {"b": 0.05, "length": 0.025, "pitch": 0.1}

_FINITE_STEPS = {"psi": 0.25, "d": 0.4, "a": 0.3, "base": 0.3, "fence": 0.15, "height": 0.25}
_FINITE_STEPS |= {"b": 0.1, "length": 0.025, "pitch": 0.15}
"""A finite screen has no sharp resonances, and each of its shapes takes a solve of its own."""

PERIODIC_LINES = Effort(1e-3, 1e-6, 1e-8, 2e-5, _STEPS, 300, 5000, 4, (90, 2.5), (90, 0.02))
PERIODIC_DIPOLES = Effort(1e-2, 1e-4, 1e-4, 3e-4, _STEPS, 150, 20_000, 3, (15, 5), (2.5, 0.1))
FINITE2D_LINES = Effort(1e-3, 1e-6, 1e-8, 2e-5, _FINITE_STEPS, 150, 1000, 3, (90, 5), (90, 0.25))
FINITE2D_DIPOLES = Effort(1e-2, 1e-4, 1e-4, 3e-4, _FINITE_STEPS, 50, 1200, 2, (15, 5), (2.5, 0.5))
FINITE3D_DIPOLES = replace(
    FINITE2D_DIPOLES, polish=1e-3, shapes=80, screens=1500, starts=3, lean=True
)
"""At 1e-3 a corner's back lobe was within 0.006 dB of that at 1e-4, in half the time."""
BOUNDED_COLUMN = replace(FINITE3D_DIPOLES, polish=1e-2, screens=400)
"""At 1e-2 a panel's gain was within 0.0004 dB of that at 1e-4, in a tenth of the time."""
