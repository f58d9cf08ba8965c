"""Blind angles that lie between the directions in which a periodic array was solved.

Where the beam is the only order, its field for a unit current is a real function times a slow
phase, which is half that of the bare screen's reflection. So the field turns about between two
samples if, and only if, it vanishes between them.
"""

import numpy as np
from scipy import special

from .._numerics.arrays import Array, ComplexArray, RealArray
from .scan import Scan

ABOUT = -0.5
"""The cosine of the least turn that counts. The slow phase then has 60° a step to itself."""


def blind(field: ComplexArray, alone: Array, scan: Scan, tops: RealArray) -> Array:
    """Whether the field vanishes on the way to the next angle, or to the next elevation.

    `field` and `alone`, which is true where there is no other order, end with the axes
    (elevations, angles). `tops` are the heights in wavelengths at which the screens reflect.
    """
    rise = np.outer(special.cosdg(scan.elevations), special.cosdg(scan.angles))
    steady, found = field * np.exp(-2j * np.pi * tops * rise), np.zeros(field.shape, bool)
    for axis, directions in ((-2, scan.elevations), (-1, scan.angles)):
        order = np.argsort(directions)
        values, single = (np.moveaxis(x, axis, 0)[order] for x in (steady, alone))
        turns = values[:-1] * values[1:].conj()
        about = (turns.real < ABOUT * np.abs(turns)) & single[:-1] & single[1:]
        np.moveaxis(found, axis, 0)[order[:-1]] |= about
    return found
