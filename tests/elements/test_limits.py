"""Elements that cannot be built: refused with their cause, or given a status in a sweep."""

import numpy as np
import pytest

import corner_array

PLATE = {"excitation": "dipole", "cells": 1, "psi": 180, "d": 0.5, "height": 0.4, "b": 0.2}
PLATE |= {"radius": 0.002, "tolerance": 1e-2}
BOWTIE = {"element": "bowtie", "length": 0.36, "flare": 60}
STRAIGHT = [[0, 0, -0.2], [0, 0, 0.2]]
RODS = {"excitation": "dipole", "cells": 1, "length": 0.47, "radius": 0.002, "rod_radius": 0.002}
RODS |= {"rods": [[0, 0, 0.5], [0, 0.205, 0.3]], "tolerance": 1e-2}

IMPOSSIBLE = {
    "gap over its wire": (PLATE | {"wires": [STRAIGHT]}, "gap", (0.02, 0.5), 3, "first wire"),
    "gap over a bow-tie": (PLATE | BOWTIE, "gap", (0.02, 0.36), 3, "gap ≤ length/2"),
    "on the screen": (PLATE | BOWTIE | {"bend": 270}, "b", (0.2, 0.05), 2, "touches the metal"),
    "near the screen": (PLATE | BOWTIE | {"bend": 270}, "b", (0.2, 0.08), 3, "limit of 0.02"),
    "neighbours": (PLATE | BOWTIE | {"rows": 2}, "pitch", (0.5, 0.3), 2, "neighbouring elements"),
    "near neighbours": (PLATE | BOWTIE | {"rows": 2}, "pitch", (0.5, 0.365), 3, "limit of 1.5"),
    "folded wires": (
        *(PLATE | {"element": "folded", "length": 0.4}, "spacing", (0.02, 0.003)),
        *(2, "two of the element's wires"),
    ),
    "crossed pair": (
        *(
            PLATE | {"element": "folded", "length": 0.4, "crossed": "dual"},
            "spacing",
            (0.02, 0.008),
        ),
        *(2, "two crossed elements"),
    ),
    "parasite": (
        *(PLATE | {"wires": [STRAIGHT, [[0, 0.01, -0.1], [0, 0.01, 0.1]]]}, "scale", (1, 0.5)),
        *(3, "separate wires"),
    ),
    "too large": (PLATE | {"wires": [STRAIGHT]}, "scale", (1, 30), 3, "the element's size"),
    "a rod": (RODS, "b", (0.15, 0.2), 3, "the rod at x = 0, y = 0.205"),
}


@pytest.mark.parametrize(
    ("keys", "axis", "values", "status", "cause"), IMPOSSIBLE.values(), ids=IMPOSSIBLE
)
def test_an_impossible_case_is_refused_alone_and_has_a_status_among_others(
    keys, axis, values, status, cause
):
    with pytest.warns(UserWarning, match=f"status {status}"):
        run = corner_array.solve(**keys | {axis: list(values)})
    assert run.status.values.ravel().tolist() == [0, status]
    assert np.isnan(run.directivity.values.reshape(2, -1)[:, 0]).tolist() == [False, True]
    with pytest.raises(corner_array.InputError, match=cause):
        corner_array.solve(**keys | {axis: values[1]})


def test_a_rod_may_be_exactly_as_near_as_the_limit():
    assert not corner_array.solve(**RODS, b=0.199).status.any()


def test_too_many_elements_are_refused_before_any_solve():
    keys = PLATE | {"element": "biquad", "length": 0.3, "d": 0.7, "crossed": "dual", "height": 8}
    with pytest.raises(corner_array.InputError, match="the elements' terms"):
        corner_array.solve(**keys | {"cells": 20, "rows": 10, "pitch": 0.7})
