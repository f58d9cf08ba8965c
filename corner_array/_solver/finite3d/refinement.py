"""How many precisions an antenna before a finite reflector is likely to need.

Two do, unless it resonates, or the metal nearly shorts a dipole. Errors then count against a small
impedance. The figures are fits to random antennas, and affect only the estimates.
"""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..._model.constants import BETA
from ..._model.reflector import Sheet
from ..._numerics import progress
from ..wire.precision import HIGHEST_STEP, Precision
from .antennas import Antennas, largest_class
from .array import ElementArray
from .network import networks

OHMS_A_WAVELENGTH = 12
"""The first precision's error in a close dipole's impedance, over the tolerance and the height."""

CLOSE = (0.12, 0.2)
"""In wavelengths: the gaps between which that error fades."""

SCATTER = 0.5
"""Of the error's logarithm about that fit."""

QUICK_CLASS = 350
"""With fewer unknowns, even further precisions are too quick to be worth foreseeing."""

SIDE = 0.6
"""In wavelengths. A corner this large gives a close dipole nearly the impedance of any larger."""


@lru_cache(maxsize=256)
def _shorted_ohms(array: ElementArray) -> float:
    """The size of a dipole's impedance, in a small corner that leaves it the same clearance."""
    sine = min(array.clearance / array.b, 1)
    edge = SIDE * complex(sine, math.sqrt(1 - sine**2))
    height = float(np.ptp(array.wires.ends[..., 2])) + 0.25
    corner = Antennas(Sheet(((0j, -edge.conjugate()), (0j, edge)), height), (array,), (BETA,))
    with progress.listening(lambda _: None):
        return 1 / float(abs(networks(corner, Precision(2, 0))[0].admittance.item()))


def _first_error(antennas: Antennas, tolerance: float) -> float:
    """Roughly, over the tolerance. It is 0 if there is no reason to expect a large one."""
    array, metal = antennas.arrays[0], antennas.metal
    upright = array.wires.is_dipole and array.wires.ports == 1 and not array.slant
    if not (isinstance(metal, Sheet) and upright and array.gap < CLOSE[1] and 0 < array.b < SIDE):
        return 0.0
    if largest_class(antennas.screen(Precision.of(tolerance, 1))) < QUICK_CLASS:
        return 0.0
    ohms = _shorted_ohms(replace(array, cells=1, rows=1, d=1, pitch=0))
    fading = float(np.interp(array.gap, CLOSE, (1, 0.2)))
    return OHMS_A_WAVELENGTH * min(metal.height, 4) * fading / ohms


def step_chances(antennas: Antennas, tolerance: float, least: float) -> list[float]:
    """How likely each precision is to be solved. Each gains about a digit.

    `least` is the first one's error, over the tolerance, that resonances are expected to cause.
    """
    digits = math.log10(max(_first_error(antennas, tolerance), least, 1e-9))
    further = np.interp(digits - np.arange(HIGHEST_STEP - 1), (-SCATTER, SCATTER), (0, 1))
    return [1.0, 1.0, *further[further > 0].tolist()]
