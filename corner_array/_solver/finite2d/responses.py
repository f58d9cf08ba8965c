"""The response to each line current, by a dense solve or by joining runs, whichever is quicker.

Only the wires of the right half are *driven*, with the middle one if there is one. The others'
responses are the mirror images of theirs. Arrays lead with a kernel's batch of wavenumbers.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..._numerics import progress
from ..._numerics.arrays import Array, ComplexArray, spans
from ..kernels import Kernel
from .cost import DENSE_BLOCK, JOINED_BLOCK, SolveCost
from .modes import Bay
from .runs import Interior, whole_reflector
from .system import MeshedReflector, fourier_series, round_angles


def halves(currents: Array) -> Array:
    """The wires' currents as two sets on the driven ones, of which the second is to be mirrored:
    (cells, drives) -> (driven, 2 drives)."""
    middle = len(currents) // 2
    both = np.concatenate([currents[middle:], currents[::-1][middle:]], axis=1)
    both[: len(currents) % 2] /= 2
    return both


def for_all_wires(values: Array, cells: int) -> Array:
    """(..., driven, any) -> (..., cells, any), where a mirror reverses the last axis."""
    if cells == 1:
        return values
    whole = np.concatenate([values[..., ::-1, ::-1][..., : cells // 2, :], values], axis=-2)
    if cells % 2:
        whole[..., cells // 2, :] = (values[..., 0, :] + values[..., 0, ::-1]) / 2
    return whole


@dataclass(frozen=True)
class Responses:
    u: ComplexArray
    """(batch, driven, cells): U at each wire, from the metal and the other wires."""
    patterns: ComplexArray
    """(batch, driven, terms): Fourier series in phi, from the most negative term up."""
    interior: Interior


def unknowns(
    reflector: MeshedReflector, interior: Interior, currents: ComplexArray
) -> ComplexArray:
    """For wavenumbers that propagate: (cells, drives) -> (batch, size, drives)."""
    both = np.tile(halves(currents), (len(interior.inner), 1, 1))
    right, left = np.split(interior.unknowns(both[:, :0], both[:, :0], both), 2, axis=2)
    return np.asarray(right + left[:, reflector.mirror])


def dense(reflector: MeshedReflector, kernel: Kernel, b: float, terms: int) -> Iterator[Responses]:
    """For a few wavenumbers at a time. The time grows as the cube of the grooves."""
    each = np.eye(reflector.cells)[:, -reflector.driven :]
    for span in spans(len(kernel), DENSE_BLOCK // reflector.size**2):
        coefficients = reflector.solve(kernel[span], b)
        yield Responses(
            reflector.at_wires(kernel[span], b, coefficients).swapaxes(1, 2),
            reflector.patterns(kernel[span], b, coefficients, each, terms),
            Interior(coefficients, 0),
        )


def joined(
    reflector: MeshedReflector, kernel: Kernel, b: float, terms: int, decay: float
) -> Iterator[Responses]:
    """The same, in a time that grows as their square at most."""
    bay, driven = Bay(reflector, b, decay), reflector.driven
    each = (reflector.cells + terms + 200) * (driven + 60) + bay.size**2
    for span, modes in bay.modes(kernel, JOINED_BLOCK // each):
        with progress.portion(span.start / len(kernel), span.stop / len(kernel)):
            run = whole_reflector(bay, kernel[span], modes, round_angles(terms), driven)
        scale = kernel.scale / bay.gain(kernel[span])[:, None, None] ** 2
        yield Responses(run.near.swapaxes(1, 2) * scale, fourier_series(run.far), run.interior)


def responses(
    reflector: MeshedReflector, kernel: Kernel, b: float, terms: int, decay: float = math.inf
) -> Iterator[Responses]:
    """Joining errs by exp(-decay), or by the mesh's own `decay` if that is lower.

    The choice does not depend on the terms or the batch.
    """
    cost = SolveCost.of(reflector, b, decay)
    if cost.is_dense:
        return dense(reflector, kernel, b, terms)
    return joined(reflector, kernel, b, terms, cost.decay)
