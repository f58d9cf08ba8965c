"""The sizes that a builder needs of each screen."""

from .._input.goal.goal import Goal
from .._input.sweep.sweep import DEFAULT_RADIUS
from .._model.reflector import Sheet, line_length
from .._solver.problems.dipoles import GAP_SHARE
from .comparison import Entrant


def sizes(entrant: Entrant) -> dict[str, float]:
    """By their keys in a sweep, where they have one. With several grooves they are as built."""
    goal, screen = (entrant.built or entrant).goal, entrant.rating.screen
    found, shape = screen.dimensions | goal.fixed, goal.shape
    if radius := goal.radius or (None if goal.frequencies else DEFAULT_RADIUS):
        found["radius"] = radius
    if "length" in found:
        found["gap"] = goal.gap or GAP_SHARE * found["length"]
    if shape.rod_radius:
        found["rod_radius"] = shape.rod_radius
        found["all_rods"] = len(getattr(shape.metal(found, len(goal.weights)), "positions", ()))
        if count := shape.rod_count(found):
            found["rods"] = count
        if count > 1:
            found["rod_spacing"] = line_length(screen.groove) / (count - 1)
    elif goal.kind.finite3d:
        found["unfolded"] = screen.unfolded
        if "width" in found and not shape.check(found, len(goal.weights)):
            faces = Sheet.of(screen.groove, len(goal.weights), 0, found["width"]).faces
            start, end = faces[-2 if found.get("fence") else -1]
            found["outer_face"] = abs(end - start)
    return found


def shown(goal: Goal, best: Entrant) -> list[str]:
    """Those of the winner's sizes that say something of this goal, in a sweep's order."""
    known = sizes(best)
    by_width = "outer_face" in known and goal.kind.finite
    idle = {
        "d": by_width,
        "a": by_width or (not goal.kind.finite and "a" not in goal.spans and len(goal.weights) < 2),
        "all_rods": known.get("all_rods") == known.get("rods"),
        "unfolded": len(goal.weights) > 1,
    }
    return [name for name in TITLES if name in known and not idle.get(name)]


TITLES = {
    "psi": "groove angle psi",
    "d": "period d",
    "a": "face length a",
    "base": "floor's width base",
    "fence": "fence",
    "width": "whole width",
    "outer_face": "outermost face, to that width",
    "unfolded": "sheet's width, unfolded",
    "height": "height",
    "rods": "rods a groove",
    "all_rods": "rods in all",
    "rod_spacing": "rod spacing",
    "rod_radius": "rod radius",
    "b": "wire height b",
    "length": "dipole length",
    "radius": "wire radius",
    "gap": "feed gap",
    "pitch": "pitch",
    "slant": "slant",
    "depth": "depth",
}
