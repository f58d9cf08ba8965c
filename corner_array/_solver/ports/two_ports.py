"""The chain (ABCD) matrices of a feed network's steps, with the time factor exp(+j omega t).

(V, I) on the connector's side is the matrix times (V, I) on the element's, where both currents
flow towards the element.
"""

import math

import numpy as np

from ..._model.constants import BETA, LIGHT_SPEED
from ..._model.network import Line, Lumped, Tabulated, Transformer, TwoPort
from ..._numerics.arrays import Array, ComplexArray, RealArray

NEPERS_PER_DECIBEL = math.log(10) / 20

MOST_NEPERS = 100.0
LEAST_TRANSMISSION = 1e-40
"""A step that passes nothing has no chain matrix. These keep it finite, far under any error."""

Entry = Array | complex


def chain_matrix(steps: tuple[TwoPort, ...], frequency: RealArray | None) -> ComplexArray:
    """Of steps that are listed from the element on: (*frequency.shape, 2, 2).

    `frequency` is in hertz, or None if lengths are in wavelengths.
    """
    total = np.eye(2, dtype=complex)
    for step in steps:
        entries = np.stack(np.broadcast_arrays(*_entries(step, frequency)), axis=-1)
        total = entries.reshape(*entries.shape[:-1], 2, 2) @ total
    return total


def _entries(step: TwoPort, frequency: RealArray | None) -> tuple[Entry, Entry, Entry, Entry]:
    match step:
        case Lumped():
            impedance = _impedance(step, frequency)
            return (1, impedance, 0, 1) if step.place == "series" else (1, 0, 1 / impedance, 1)
        case Line():
            wavenumber = BETA if frequency is None else BETA * frequency / LIGHT_SPEED
            decay = min(NEPERS_PER_DECIBEL * step.loss * step.length, MOST_NEPERS)
            angle = decay + 1j * wavenumber * step.length / step.velocity
            cosh, sinh = np.cosh(angle), np.sinh(angle)
            if step.end is None:
                return cosh, step.impedance * sinh, sinh / step.impedance, cosh
            return 1, 0, (sinh / cosh if step.end == "open" else cosh / sinh) / step.impedance, 1
        case Transformer():
            turns = math.sqrt(step.ratio)
            return 1 / turns, 0, 0, turns
        case Tabulated():
            s11, s12, s21, s22 = _interpolated(step, frequency)
            twice = 2 * np.where(np.abs(s21) < LEAST_TRANSMISSION, LEAST_TRANSMISSION, s21)
            return (
                ((1 + s11) * (1 - s22) + s12 * s21) / twice,
                ((1 + s11) * (1 + s22) - s12 * s21) / twice * step.resistance,
                ((1 - s11) * (1 - s22) - s12 * s21) / twice / step.resistance,
                ((1 - s11) * (1 + s22) + s12 * s21) / twice,
            )


def _impedance(step: Lumped, frequency: RealArray | None) -> Entry:
    if step.unit == "ohm":
        return step.value
    assert frequency is not None
    product = np.asarray(2j * np.pi * frequency * step.value)
    return product if step.unit == "H" else 1 / product


def _interpolated(step: Tabulated, frequency: RealArray | None) -> ComplexArray:
    """(4, *frequency.shape), by a cubic spline. Straight lines would cut across the circle that a
    cable's S21 follows, and so add a loss that it does not have."""
    assert frequency is not None
    if len(step.frequencies) == 1:
        return np.array(step.scattering[0])

    from scipy.interpolate import CubicSpline  # slow to import

    values = CubicSpline(step.frequencies, np.array(step.scattering))(frequency)
    return np.asarray(np.moveaxis(values, -1, 0))
