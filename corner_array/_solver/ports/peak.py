"""The highest gain on the sphere, and its direction.

A long array's beam is a thin, curved ridge, on which a grid has many false maxima. So each ring
of one elevation is searched exactly in phi, which leaves a smooth search in elevation alone.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..._numerics.arrays import Array, ComplexArray, RealArray, spans
from ..beam import LEAST_NOISE
from ..cut import CutPoints, SampledCut, highest, stencil, wrapped
from .network import RadiatedField

BLOCK = 1 << 18
"""Terms held at a time."""

RING_SAMPLES = 8
"""For each period of the fastest wave. A maximum's nearest sample then has 0.85 of its power."""

CANDIDATES = 8
CANDIDATE_SHARE = 0.7
"""The most lobes that are measured, and the least share of the best ring's power that one must
promise. With four rings a period, a uniform aperture's nearest ring has 0.8 of its peak."""

NODES = np.linspace(-1, 1, 9)
"""In steps between rings: those that interpolate the field round a candidate, to 1e-7."""

ZOOM = 1 / 16
SETTLED = 2e-4
MOST_STEPS = 8
"""Of Newton's method, in steps between nodes: the width of its differences, and the shift that
would gain under 1e-7 of the power. One or two steps are usually enough."""


@dataclass(frozen=True)
class SpherePeak:
    gain: RealArray
    phi: RealArray
    elevation: RealArray


def _ring_maxima(
    rings: ComplexArray, harmonics: int, noise: RealArray
) -> tuple[RealArray, RealArray]:
    """phi and the power of each ring's highest point, or a power of 0 if it is far from a case's
    best: (polarisations, cases, rings, terms) -> (cases, rings)."""
    shape = rings.shape[1:3]
    samples = RING_SAMPLES * min(harmonics, rings.shape[-1])  # a tall array's rings have few terms
    cut = SampledCut.of_series(rings.reshape(len(rings), -1, rings.shape[-1]), samples)
    sampled = cut.power.max(axis=1).reshape(shape)
    tops = cut.maxima(np.maximum(0.8 * sampled, 0.2 * sampled.max(axis=1)[:, None]).ravel())
    angles = CutPoints(wrapped(tops.position * cut.step), tops.power)
    phi, _ = angles.pick(highest(tops.power, angles.position, np.repeat(noise, shape[1])))
    return phi.reshape(shape), tops.power.max(axis=1, initial=0).reshape(shape)


def _vertex(before: RealArray, here: RealArray, after: RealArray, most: float = 1) -> RealArray:
    """Of the parabola through three values, in steps from the middle. At most so many uphill."""
    slope = (after - before) / 2
    return np.asarray(slope / np.maximum(2 * here - before - after, np.abs(slope) / most + 1e-300))


def _candidates(elevations: RealArray, phi: RealArray, power: RealArray) -> Array:
    """The rings that may be nearest to the peak: no ring beside them is higher on the same lobe."""
    across = special.cosdg(elevations) * special.sindg(phi)
    same = np.abs(np.diff(across, axis=1)) < np.radians(elevations[1] - elevations[0])
    size = np.sqrt(power)
    before, after = np.zeros((2, *size.shape))
    before[:, 1:], after[:, :-1] = same * size[:, :-1], same * size[:, 1:]
    gained = (before * after > 0) * _vertex(before, size, after) * (after - before) / 4
    promise = np.where((size >= before) & (size >= after), (size + gained) ** 2, -1)
    last = np.sort(promise, axis=1)[:, -CANDIDATES] * (1 - 1e-3)
    least = np.maximum(last, CANDIDATE_SHARE * power.max(axis=1))
    return np.asarray(promise >= least[:, None])


def _refined(
    rings: ComplexArray, harmonics: int, elevations: RealArray, noise: RealArray
) -> tuple[RealArray, RealArray, RealArray]:
    """The power, phi and elevation of the highest point among each case's rings at NODES."""
    cases, middle = np.arange(len(noise)), len(NODES) // 2
    phi, power = _ring_maxima(rings, harmonics, noise)
    beside = np.pad(power, ((0, 0), (1, 1)))
    maxima = np.where((power >= beside[:, :-2]) & (power >= beside[:, 2:]), power, -1)
    best = highest(maxima, _order(phi, elevations), noise)
    node = best.clip(1, 2 * middle - 1)
    position = node + _vertex(*(power[cases, node + i] for i in (-1, 0, 1)))
    shift: RealArray = np.zeros(len(cases))
    for _ in range(MOST_STEPS):
        position = (position + shift).clip(0, 2 * middle)
        weights = stencil(position[:, None] + [-ZOOM, 0, ZOOM] - middle, len(NODES))[:, :, 0]
        phi, power = _ring_maxima(weights @ rings, harmonics, noise)
        shift = ZOOM * _vertex(power[:, 0], power[:, 1], power[:, 2], 0.5 / ZOOM)
        shift[np.abs(shift) < SETTLED] = 0
        if not shift.any():
            break
    phi, power = phi[:, 1], power[:, 1]
    elevation = elevations[:, 0] + position * (elevations[:, 1] - elevations[:, 0])
    # A point at an end is on the skirt of a lobe that another ring is nearer to.
    skirt = (best != node) & (np.abs(elevations[cases, best]) < 90 - 1e-9)
    return np.where(skirt, power / 2, power), phi, wrapped(elevation.clip(-90, 90))


def _order(phi: RealArray, elevation: RealArray) -> RealArray:
    """Between equal peaks the greater phi wins, and then the greater elevation."""
    return np.asarray(phi + elevation / 1000)


def find_peak(field: RadiatedField, harmonics: int, terms: int, error: RealArray) -> SpherePeak:
    """For each case, given its field's error: (batch, rows, columns).

    `harmonics` is the highest that the field has along a meridian, and `terms` a ring's.
    """
    shape, rows = error.shape, error.shape[1]
    elevations, step = np.linspace(-90, 90, 2 * harmonics + 1, retstep=True)
    found = []
    for span in spans(len(elevations), BLOCK // (error.size * terms)):
        rings = field.cones(np.tile(elevations[span], (1, rows, 1)))
        found.append(
            _ring_maxima(
                rings.reshape(len(rings), error.size, -1, terms), harmonics, 2 * error.ravel()
            )
        )
    phi, power = (np.hstack(part) for part in zip(*found, strict=True))
    noise = 2 * error.ravel() + LEAST_NOISE * np.sqrt(power.max(axis=1))
    candidates = _candidates(elevations, phi, power).reshape(*shape, -1)

    # A row's cases share their elevations, so its candidates' rings are visited one after another.
    left, lobes = candidates.any(axis=2), []
    while left.any():
        ring = left.argmax(axis=2)
        visited = left & (np.arange(len(elevations)) == ring[..., None])
        left, chosen = left & ~visited, (candidates & visited[:, :, None]).any(axis=3)
        nodes = elevations[ring.clip(1, 2 * harmonics - 1), None] + step * NODES
        own, cases = nodes[np.nonzero(chosen)[:2]], np.flatnonzero(chosen)
        lobes.append(
            (cases, *_refined(field.cones(nodes)[:, chosen], harmonics, own, noise[cases]))
        )
    cases, *values = (np.concatenate(part) for part in zip(*lobes, strict=True))
    order = np.argsort(cases, kind="stable")
    gain, phi, elevation = (part[order] for part in values)
    listed = CutPoints.of(error.size, cases[order], np.arange(len(gain)) + 0.0, gain)
    index = listed.position.astype(int)
    best = listed.pick(highest(listed.power, _order(phi, elevation)[index], noise))[0].astype(int)
    return SpherePeak(*(part[best].reshape(shape) for part in (gain, phi, elevation)))
