"""Shorthands for holding the joined solve to the dense one."""

from contextlib import contextmanager

import pytest

from corner_array._solver.finite2d.effort import Effort
from corner_array._solver.finite2d.embedded import solve_with_check
from corner_array._solver.finite2d_dipoles import effort, network, panels, table

KEPT = solve_with_check, panels._strip, effort.table_effort, table.table, network.network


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
        with changed(Effort, "is_dense", property(lambda _, dense=dense: dense)):
            found = solve()
        yield found
