"""How near wires come to the metal of a finite reflector. Wires have the shape (wires, 2, 3)."""

import numpy as np

from ..._model.groove import distance_to
from ..._model.reflector import FiniteReflector, Rods, Sheet
from ..._model.wires import closest
from ..._numerics.arrays import Array, RealArray, spans

BLOCK = 1 << 17
"""Pairs of a wire and an edge or a rod that are measured at a time."""


def _lines(start: Array, low: RealArray | float, end: Array, high: RealArray | float) -> RealArray:
    """From points of the plane at one height to others at another."""
    parts = np.broadcast_arrays(start.real, start.imag, low, end.real, end.imag, high)
    return np.stack(parts, axis=-1).reshape(-1, 2, 3)


def _rod_axes(rods: Rods) -> RealArray:
    at, tops = np.array(rods.positions, complex), np.array(rods.lengths) / 2
    return _lines(at, -tops, at, tops)


def _from_sheet(sheet: Sheet, wires: RealArray) -> RealArray:
    """The nearest points are on an edge or at an end of the wire, unless that pierces a face."""
    (p, q), top = np.array(sheet.faces).T, sheet.height / 2
    edges = [_lines(at, -top, at, top) for at in (p, q)] + [_lines(p, z, q, z) for z in (-top, top)]
    nearest = closest(wires[:, None], np.concatenate(edges))[2].min(axis=1)
    plane, z = (wires[..., 0] + 1j * wires[..., 1]).T, wires[..., 2].T
    for end, level in zip(plane, z, strict=True):
        beside = distance_to(sheet.faces, end)
        nearest = np.minimum(nearest, np.hypot(beside, np.maximum(np.abs(level) - top, 0)))
    start, end = (plane[..., None] - p) / (q - p)  # each face then runs from 0 to 1
    with np.errstate(divide="ignore", invalid="ignore"):
        share = start.imag / (start - end).imag
        across, up = start.real + share * (end - start).real, z[0, :, None]
        inside = (across >= 0) & (across <= 1) & (np.abs(up + share * (z[1, :, None] - up)) <= top)
    return np.where((inside & (share >= 0) & (share <= 1)).any(axis=1), 0, nearest)


def from_rods(rods: Rods, wires: RealArray) -> RealArray:
    """From each wire's axis to each rod's surface: (wires, rods). It is negative inside one."""
    lines = _rod_axes(rods)
    parts = spans(len(wires), BLOCK // max(len(lines), 1))
    return np.concatenate([closest(wires[part, None], lines)[2] for part in parts]) - rods.radius


def clearance(metal: FiniteReflector, wires: RealArray) -> RealArray:
    """From each wire's axis to the metal."""
    if isinstance(metal, Sheet):
        parts = spans(len(wires), BLOCK // (4 * len(metal.faces)))
        return np.concatenate([_from_sheet(metal, wires[part]) for part in parts])
    parts = spans(len(wires), BLOCK // len(metal.positions))
    return np.concatenate([from_rods(metal, wires[part]).min(axis=1) for part in parts])


def near_rods(rods: Rods, wires: RealArray, reach: float, onwards: float) -> Array:
    """Which rods are within `reach` of the wires, or of their mirror images in x, or can be reached
    from those in steps shorter than `onwards`."""
    near = (from_rods(rods, np.concatenate([wires, wires * [-1, 1, 1]])) < reach).any(axis=0)
    at = np.array(rods.positions)
    while True:
        more = (np.abs(at[near, None] - at) - rods.radius < onwards).any(axis=0)
        if (more == near).all():
            return np.asarray(near)
        near = more


def least_spacing(rods: Rods) -> float:
    """Between the axes of any two."""
    at = np.array(rods.positions)
    return min((float(np.abs(at[i:] - at[:-i]).min()) for i in range(1, len(at))), default=np.inf)
