"""Shorthands for holding the joined solve to the dense one."""

from contextlib import contextmanager

import pytest

from corner_array._solver.finite2d.cost import SolveCost
from corner_array._solver.finite2d.embedded import solve_with_check
from corner_array._solver.finite2d_dipoles import cost, intervals, network, table

KEPT = solve_with_check, intervals._reflector, cost.table_cost, table.table, network.network


@contextmanager
def changed(owner, name, value):
    """Nothing that was solved without the change is used with it, nor the other way round."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(owner, name, value)
        try:
            for kept in KEPT:
                kept.cache_clear()
            yield
        finally:
            for kept in KEPT:
                kept.cache_clear()


def both_ways(solve):
    """By joining runs, and by the dense solve."""
    for dense in (False, True):
        with changed(SolveCost, "is_dense", property(lambda _, dense=dense: dense)):
            found = solve()
        yield found
