"""Dipoles before a bounded screen: a sheet or rods of real height."""

from dataclasses import replace

from .._solver.problems.bounded_dipoles import BoundedDipoles
from .strip_dipoles import STRIP_DIPOLES

BOUNDED_DIPOLES = replace(
    STRIP_DIPOLES,
    name="bounded dipole array",
    problem=BoundedDipoles,
    takes=(
        *STRIP_DIPOLES.takes,
        "height",
        "width",
        "rods",
        "rod_spacing",
        "rod_radius",
        "rod_diameter",
        "slant",
    ),
    tolerances=(1e-5, 1e-4, 1e-2),
)
