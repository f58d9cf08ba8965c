"""Where an axis jumps, as from one band to the next. Nothing is known in between."""

import numpy as np

from .._numerics.arrays import Array

HOLE = 4
"""Times the steps beside it. A list such as 0, 5, 10, 20, 40 merely grows coarser."""


def holes(values: Array) -> Array:
    """For each step of rising values, whether it is far longer than those on both its sides.

    A lone value between two bands has a hole on each side. Steps that grow with the values, as in
    1, 10, 100, are no holes.
    """
    if len(values) < 3:
        return np.zeros(max(len(values) - 1, 0), bool)
    return _jumps(values) & (_jumps(np.log(values)) if values[0] > 0 else True)


def _jumps(values: Array) -> Array:
    steps = np.pad(np.diff(values).astype(float), 1, constant_values=np.nan)
    limits = (HOLE + 1e-6) * steps
    single = steps[1:-1] > np.fmax(limits[:-2], limits[2:])
    double = np.minimum(steps[1:-2], steps[2:-1]) > np.maximum(limits[:-3], limits[3:])
    return np.asarray(single | np.append(double, False) | np.append(False, double))
