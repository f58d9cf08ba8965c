"""The reference machine's seconds for one class of a bounded screen, at one frequency.

The rates are fits to the sweeps in benchmarks/estimates.py.
"""

from .dipoles import Terms
from .rods import RodBasis
from .screen import Screen, Symmetry

USUAL_POINTS = 8
"""The frequencies at which a band of a fifth is solved."""


def fill_seconds(screen: Screen, symmetry: Symmetry) -> float:
    fixed, each = (5e-3, 3e-8) if isinstance(screen, RodBasis) else (1.5e-2, 8e-8)
    return fixed + each * screen.size(symmetry) ** 2


def solve_seconds(screen: Screen, symmetry: Symmetry) -> float:
    size = screen.size(symmetry)
    return 1e-7 * size**2 + 0.65 * (size / 2048) ** 3


def load_seconds(screen: Screen, symmetry: Symmetry, terms: Terms) -> float:
    """For the dipoles' field on the metal, and the answers to it."""
    fold, points = terms.folding(symmetry), terms.load_points(screen, symmetry)
    field = 6e-4 * len(fold.images) + 6e-8 * points * screen.samples
    return field + 3 * fold.columns * screen.size(symmetry) ** 2 / 2048**3
