"""How near the tubes of a bounded screen come to each other and to the sheet."""

import numpy as np

from ..._model.groove import distance_to
from ..._model.reflector import FiniteReflector, Rods, Sheet
from ..._numerics.arrays import Array, RealArray, spans

BLOCK = 1 << 18
"""Pairs of a dipole and a face or a rod that are measured at a time."""


def _to_edges(middle: RealArray, half: RealArray, start: RealArray, way: RealArray) -> RealArray:
    """Between segments middle + s half, |s| <= 1, and start + t way, 0 <= t <= 1, in space."""

    def dot(a: RealArray, b: RealArray) -> RealArray:
        return np.asarray((a * b).sum(axis=-1, keepdims=True))

    r = middle - start
    hh, hw, ww, hr, wr = dot(half, half), dot(half, way), dot(way, way), dot(half, r), dot(way, r)
    s = np.clip((hw * wr - ww * hr) / np.maximum(hh * ww - hw**2, 1e-14 * hh * ww), -1, 1)
    t = np.clip((wr + s * hw) / ww, 0, 1)
    s = np.clip((t * hw - hr) / hh, -1, 1)
    t = np.clip((wr + s * hw) / ww, 0, 1)
    return np.asarray(np.linalg.norm(r + s * half - t * way, axis=-1).min(axis=-1))


def _in_space(plane: Array, z: RealArray | float) -> RealArray:
    return np.stack(np.broadcast_arrays(plane.real, plane.imag, z), axis=-1)


def _from_sheet(sheet: Sheet, middle: RealArray, half: RealArray) -> RealArray:
    """The nearest points are on an edge or at an end of the axis, unless that pierces a face."""
    (p, q), top = np.array(sheet.faces).T, sheet.height / 2
    starts = np.concatenate(
        [_in_space(at, z) for at, z in ((p, -top), (q, -top), (p, -top), (p, top))]
    )
    ways = np.concatenate([_in_space(0 * p, 2 * top)] * 2 + [_in_space(q - p, 0)] * 2)
    nearest = _to_edges(middle[:, None], half[:, None], starts, ways)
    for end in (middle + half, middle - half):
        beside = distance_to(sheet.faces, end[:, 0] + 1j * end[:, 1])
        nearest = np.minimum(nearest, np.hypot(beside, np.maximum(np.abs(end[:, 2]) - top, 0)))
    with np.errstate(divide="ignore", invalid="ignore"):
        t = (middle[:, 1:2] - p.imag) / (q - p).imag
        s = (p.real + t * (q - p).real - middle[:, :1]) / half[:, :1]
        inside = (t >= 0) & (t <= 1) & (np.abs(middle[:, 2:] + s * half[:, 2:]) <= top)
    return np.where((inside & (np.abs(s) <= 1)).any(axis=1), 0, nearest)


def clearance(metal: FiniteReflector, middle: RealArray, half: RealArray) -> RealArray:
    """From axes middle + s half, |s| <= 1, that lie in planes of constant y, to the metal.

    Both have the shape (axes, 3). It is negative inside a rod.
    """
    if isinstance(metal, Sheet):
        parts = spans(len(middle), BLOCK // (4 * len(metal.faces)))
        return np.concatenate([_from_sheet(metal, middle[part], half[part]) for part in parts])
    at, lengths = np.array(metal.positions), np.array(metal.lengths)
    rods = _in_space(at, -lengths / 2), _in_space(0 * at, lengths)
    parts = spans(len(middle), BLOCK // len(at))
    found = [_to_edges(middle[part, None], half[part, None], *rods) for part in parts]
    return np.concatenate(found) - metal.radius


def least_spacing(rods: Rods) -> float:
    """Between the axes of any two."""
    at = np.array(rods.positions)
    return min((float(np.abs(at[i:] - at[:-i]).min()) for i in range(1, len(at))), default=np.inf)
