"""From a goal to its comparison."""

from .._errors import InputError
from .._input.goal.goal import Goal
from . import refusal
from .comparison import Comparison, compare, search
from .crew import Crew


class UnmetError(InputError):
    """No screen meets the goal. The message says why."""


def designed(goal: Goal, crew: Crew) -> Comparison:
    if reason := refusal.ruled_out(goal):
        raise UnmetError(reason)
    searching = 0.2 if goal.built_heights else 0.6 if len(goal.weights) > 1 else 0.95
    found = search(goal, crew.share(searching))
    if "best" not in found:
        raise UnmetError(refusal.unsolvable(goal))
    if not found["best"].rating.meets(goal):
        raise UnmetError(refusal.nearest_miss(goal, found["best"].rating))
    return compare(goal, found, crew.share(1 - searching))
