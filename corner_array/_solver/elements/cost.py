"""What an element adds to the cost of a problem."""

from collections.abc import Sequence

from ..cost import GEOMETRIES, Cost, Interpolated, Stage
from .effort import WireEffort
from .terms import Terms

BAND = Interpolated(("frequency", "d"), 10, 0.01)
"""The frequencies at which isolated wires are solved, for a band of a fifth."""


def dipole_stages(digits: int) -> tuple[Stage, Stage]:
    """To set up a plain dipole's shape. The last dozen are kept."""
    kept = Stage(0.0, (Interpolated(("length",), 12),), held=2e4 * digits**3)
    return Stage(5e-5 * digits**3.5, ("length",)), kept


def element_cost(steps: Sequence[Terms]) -> Cost:
    """For the isolated element, given its terms at each step of the precision."""
    if steps[-1].wires.is_dipole:
        return Cost(dipole_stages(steps[-1].mesh.digits))
    efforts = [WireEffort.of(terms.mesh, terms.spans) for terms in steps]
    stages = (
        Stage(sum(effort.fill for effort in efforts), ("length",), in_pieces=True),
        Stage(sum(effort.solve for effort in efforts), (BAND, "b", "length"), in_pieces=True),
        Stage(0.0, ("frequency", *GEOMETRIES), held=sum(effort.kept for effort in efforts)),
    )
    return Cost(stages, working=efforts[-1].working + 0.4 * efforts[0].working)
