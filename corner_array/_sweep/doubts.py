"""Input that is valid, but may not be what was meant. Each doubt is a note, and the run goes on."""

import math
from collections.abc import Iterator

from .._notation.axis import bounds, samples
from .._notation.entries import Entries
from .._notation.quantity import ANGLE, comma_doubt, split
from .._notation.tree import Items, Node, Scalar, Table
from .._results import SCAN_AXES
from .._solver.geometry import Groove
from .keys import radians_hint
from .sweep import Sweep, period

THICK_WIRE = 0.25
"""Of the distance to the metal. The current round such a wire is uneven by about as much."""

SEARCHED = 30
"""The most values of an axis that are tried in search of a thick wire."""


def doubts(sweep: Sweep, entries: Entries) -> Iterator[str]:
    """For a sweep that has no problems."""
    for name in sweep.axes:
        node = entries.nodes.get(name)
        if isinstance(node, Scalar) and (doubt := comma_doubt(node.text, zero=name in SCAN_AXES)):
            yield f"{node.where}: {name}: {doubt} For two values, write [a, b]."
    psi, node = bounds(sweep.axes["psi"])[1], entries.nodes["psi"]
    if (hint := radians_hint(psi)) and not split(_first_value(node), ANGLE)[1]:
        yield f"{node.where}: psi: {psi:g} is read as degrees. {hint}"
    if "pitch" in entries and sweep.weights and len(sweep.row_weights) == 1:
        yield (
            f"{entries.nodes['pitch'].where}: pitch: has no effect, since each groove has one "
            'dipole. For more, add "rows".'
        )
    if (share := _thickness(sweep)) > THICK_WIRE:
        yield (
            f"{entries.nodes['radius'].where}: radius: is {share:.0%} of the distance to the "
            'metal. The model is for thin wires, and "error" leaves this out.'
        )


def _first_value(node: Node) -> Node:
    if isinstance(node, Items):
        return node.items[0]
    return node.entries[0][1] if isinstance(node, Table) else node


def _thickness(sweep: Sweep) -> float:
    """The largest ratio of a given radius to the wire's clearance, short of touching."""
    if (radius := sweep.radius) is None:
        return 0
    axes = {name: samples(axis, SEARCHED) for name, axis in sweep.axes.items()}
    clearances = (
        Groove.folded(psi, d).clearance(axes["b"])
        for psi in axes["psi"]
        for d in (axes["d"] if "d" in axes else period(psi, axes["a"]))
    )
    return radius / min(float(gaps[gaps > radius].min(initial=math.inf)) for gaps in clearances)
