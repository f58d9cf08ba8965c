"""What an element adds to the cost of a problem."""

from collections.abc import Sequence

from ..cost import GEOMETRIES, Cost, Interpolated, Stage
from ..wire.precision import dipole_seconds
from .effort import WireEffort
from .terms import Terms

BAND = Interpolated(("frequency", "d"), 10, 0.01)
"""The frequencies at which isolated wires are solved, for a band of a fifth."""


def element_cost(steps: Sequence[Terms]) -> Cost:
    """For the isolated element, given its terms at each step of the precision."""
    if steps[-1].wires.is_dipole:
        return Cost((Stage(dipole_seconds(steps[-1].mesh.digits), ("length",)),))
    efforts = [WireEffort.of(terms.mesh, terms.spans) for terms in steps]
    stages = (
        Stage(sum(effort.fill for effort in efforts), ("length",), in_pieces=True),
        Stage(sum(effort.solve for effort in efforts), (BAND, "b", "length"), in_pieces=True),
        Stage(0.0, ("frequency", *GEOMETRIES), held=sum(effort.kept for effort in efforts)),
    )
    return Cost(stages, working=efforts[-1].working + 0.4 * efforts[0].working)
