"""Input that is valid, but may not be what was meant. The run goes on after a warning."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._keys import SCAN_AXES, SCREEN_AXES
from ..._solver.problems.problem import WiredProblem
from ..notation.axis import bounds, samples
from ..notation.entries import Entries
from ..notation.quantity import comma_warning
from ..notation.tree import Items, Scalar, scalars
from .keys import radians_hint
from .network_reader import network_warnings
from .problems import problems
from .shape import Shape
from .sweep import Sweep

THICK_WIRE = 0.25
"""Of the distance to the metal. The current round such a wire is uneven by about as much."""

MOST_ACROSS = 0.1
"""Of an element's power: what may be polarised across the rods without a warning, at 18°."""

SEARCHED = 30
"""The most values of an axis that are tried in search of a thick wire."""


def warnings(sweep: Sweep, entries: Entries) -> Iterator[str]:
    """For a sweep that has no problems."""
    for name in sweep.axes:
        node = entries.nodes.get(name)
        if isinstance(node, Scalar) and (
            warning := comma_warning(node.text, zero=name in SCAN_AXES)
        ):
            yield f"{node.where}: {name}: {warning} For two values, write [a, b]."
    if "psi" in entries:
        psi, node = bounds(sweep.axes["psi"])[1], entries.nodes["psi"]
        if (hint := radians_hint(psi)) and all(value.is_bare for _, value in scalars(node)):
            yield f"{node.where}: psi: {psi:g} is read as degrees. {hint}"
    for key, why in _idle(sweep):
        if key in entries:
            yield f"{entries.nodes[key].where}: {key}: has no effect, since {why}."
    if sweep.network.has_file:
        for text in network_warnings(sweep.network, samples(sweep.axes["frequency"], 1000)):
            yield f"{entries.nodes['network'].where}: network: {text}"
    if sweep.join == "parallel" and not sweep.kind.finite:
        yield (
            f"{entries.nodes['network'].where}: network: an infinite array has a network in each "
            'period, so "join: parallel" joins nothing. Give "cells" to join several elements.'
        )
    yield from _of_rods(sweep.shape, entries)
    yield from _across_rods(sweep, entries)
    if (share := _thickness(sweep)) > THICK_WIRE:
        key = "radius" if "radius" in entries else "diameter"
        what = "is" if key == "radius" else "the radius is"
        yield (
            f"{entries.nodes[key].where}: {key}: {what} {share:.0%} of the distance to the "
            'metal. The model is for thin wires, and "error" leaves this out.'
        )


def _idle(sweep: Sweep) -> Iterator[tuple[str, str]]:
    """The keys that cannot change this antenna, and why."""
    if sweep.cells and sweep.rows == 1:
        for key in ("pitch", "row_taper"):
            yield key, 'each groove has one dipole. For more, add "rows"'
    if sweep.cells == 1:
        yield "taper", "there is one groove" + '. Along it, give "row_taper"' * (sweep.rows > 1)
        for key in ("a", "d") * ("width" in sweep.axes):
            if len(sweep.axes.get(key, ())) > 1:  # one value is required
                yield key, '"width" sets the size of a single groove'


def _of_rods(shape: Shape, entries: Entries) -> Iterator[str]:
    """Listed rods that touch get a status, and only this can say which they are."""
    node = entries.nodes.get("rods")
    if not (shape.rod_list and shape.rod_radius and isinstance(node, Items)):
        return
    if "height" in entries and all(rod.length for rod in shape.rod_list):
        where = entries.nodes["height"].where
        yield f"{where}: height: has no effect, since each rod has a length of its own."
    places = np.array([rod.position for rod in shape.rod_list])
    apart = np.abs(places[:, None] - places)
    np.fill_diagonal(apart, np.where(places.real > 0, 2 * places.real, np.inf))
    for rod, other in np.argwhere(np.tril(apart <= 2 * shape.rod_radius))[:1].tolist():
        what = "its mirror image" if rod == other else f"rod {other + 1}"
        yield f"{node.items[rod].where}: rods: rod {rod + 1} touches {what}. Move it, or thin them."


def _across_rods(sweep: Sweep, entries: Entries) -> Iterator[str]:
    """Rods reflect only the field along them. The fed wire stands for an element's polarisation."""
    if not sweep.shape.rod_radius:
        return
    case = {name: bounds(axis)[1] for name, axis in sweep.axes.items()}
    element, slants = sweep.element(case), samples(sweep.axes.get("slant", np.zeros(1)), SEARCHED)
    fed = np.diff(element.wires[0], axis=0)[0]
    turned = np.array([element.placed(slant, fed) for slant in slants[:]])
    across = float((turned[..., 0] ** 2).max() / (fed @ fed))
    if across > MOST_ACROSS:
        key = next(name for name in ("crossed", "slant", "wires") if name in entries)
        fix = "Use a solid sheet" if sweep.crossed else "Keep the element along the rods"
        yield (
            f"{entries.nodes[key].where}: {key}: rods reflect only the field along them, and "
            f"{across:.0%} of an element's power is polarised across them, so that part passes "
            f"through. {fix}. For horizontal polarisation, turn the whole antenna, rods and all: "
            "export --roll 90 gives its patterns."
        )


def _thickness(sweep: Sweep) -> float:
    """The largest ratio of a given radius to the wire's clearance, short of touching."""
    if sweep.radius is None or sweep.shape.rod_list:
        return 0
    kept = (*SCREEN_AXES, "b")
    grid = replace(
        sweep, axes={n: samples(a, SEARCHED if n in kept else 1) for n, a in sweep.axes.items()}
    )
    shares = [
        problem.radius[:, None] / np.maximum(problem.clearance, problem.radius[:, None])
        for _, problem in problems(grid.thinned(SEARCHED))
        if isinstance(problem, WiredProblem)
    ]
    return max((float(share[share < 1].max(initial=0)) for share in shares), default=0)
