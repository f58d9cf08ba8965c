"""The total field of a solved reflector, at any points."""

import numpy as np

from ..._model.groove import Points
from ..._numerics.arrays import ComplexArray, RealArray, equal_rows, spans
from ..kernels import Kernel
from .offsets import Offsets, carrier
from .system import BLOCK, MeshedReflector

FEWEST_CELLS = 24
"""With fewer, no interpolation has fewer offsets than the reflector has ridges."""


def total_field(
    reflector: MeshedReflector,
    kernel: Kernel,
    b: float,
    currents: ComplexArray,
    unknowns: ComplexArray,
    positions: ComplexArray,
) -> ComplexArray:
    """U for one wavenumber, from the wires' currents (cells,) and the unknowns (size,)."""
    end, cells, d = reflector.end.size, reflector.cells, reflector.groove.d
    wires = (reflector.vertices + 1j * b)[currents != 0]
    field = np.empty(len(positions), complex)
    for span in spans(len(positions), BLOCK // 2 // (cells + end)):
        direct = kernel(np.abs(positions[span, None] - wires))[0] @ currents[currents != 0]
        points, last = Points.at(positions[span]), -reflector.ridges[-1:]
        left, right = (
            reflector.end.field(kernel, p.shifted(last)) for p in (points.mirrored(), points)
        )
        field[span] = direct + left[0] @ unknowns[:end] + right[0] @ unknowns[-end:]
    if cells == 1 or not len(positions):
        return field

    inner = unknowns[end:-end].reshape(cells - 1, -1)
    # Points over one ridge, and of like height, see the others through the same few offsets.
    nearest = np.clip(np.round((positions.real - reflector.ridges[1]) / d), -cells, 2 * cells)
    top, bottom = reflector.groove.top, reflector.groove.bottom
    level = np.ceil(np.log2(np.maximum(positions.imag - bottom, top - positions.imag) / d + 1))
    local = positions - (reflector.ridges[1] + nearest * d)
    few = (np.abs(local.real) < 0.51 * d) & (cells >= FEWEST_CELLS)
    for alike in equal_rows(np.where(few, level, -1)[:, None]):
        offsets = None
        if few[alike[0]]:
            height = d * (2 ** level[alike[0]] - 1)
            offsets = Offsets.of(kernel, d, height, 2 * cells, reflector.inner.decay)
        if offsets is None or 2 * len(offsets.nodes) > cells:
            field[alike] += _of_ridges(
                reflector, kernel, positions[alike], -reflector.ridges[1:-1], inner
            )
            continue
        for rows in equal_rows(nearest[alike, None]):
            some = alike[rows]
            apart = int(nearest[some[0]]) - np.arange(cells - 1)
            steps = np.abs(apart)
            weights = offsets.weights[steps].T * carrier(kernel, d * steps)
            weights /= carrier(kernel, d * offsets.nodes).T
            weights = np.vstack([apart == 0, weights * (apart > 0), weights * (apart < 0)])
            shifts = d * np.concatenate([[0], offsets.nodes, -offsets.nodes])
            used = weights.any(axis=1)
            sums = weights[used] @ inner
            field[some] += _of_ridges(reflector, kernel, local[some], shifts[used], sums)
    return field


def _of_ridges(
    reflector: MeshedReflector,
    kernel: Kernel,
    positions: ComplexArray,
    shifts: RealArray,
    sums: ComplexArray,
) -> ComplexArray:
    """From inner ridges at x = -shifts, whose unknowns are `sums`, (shifts, functions)."""
    field = np.empty(len(positions), complex)
    for span in spans(len(positions), BLOCK // 2 // sums.size):
        each = reflector.inner.field(kernel, Points.at(positions[span]).shifted(shifts))
        field[span] = (each.reshape(len(shifts), -1, sums.shape[1]) @ sums[..., None]).sum(0)[:, 0]
    return field
