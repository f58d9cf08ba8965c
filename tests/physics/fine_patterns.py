"""Figures read sample by sample from patterns at 0.05 degrees, and random antennas to try."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import ndimage

import corner_array
from corner_array._numerics.arrays import RealArray

STEP = 0.05
ANGLES = np.arange(-3599, 3601) * STEP
ELEVATIONS = np.arange(-1800, 1801) * STEP

ALLOWED = {"degrees": 1.5 * STEP, "dB": 0.02}
"""What sampling at STEP can itself be off by."""

FIGURES = ("beam_angle", "beamwidth", "side_lobe", "front_to_back")


def by_sampling(power: RealArray, steered: float, sector: float = 180) -> list[float]:
    """From a cut at ANGLES: FIGURES, the middle of the beam, and the next lobe past it."""
    inside = np.abs(ANGLES) <= sector + STEP / 2
    walls = np.where(inside, power, -1)
    lobes = (walls > np.roll(walls, 1)) & (walls >= np.roll(walls, -1))
    top = int(np.abs(ANGLES - steered).argmin())
    while step := int(np.argmax(walls.take([top, top + 1, top - 1], mode="wrap"))):
        top = (top + (1 if step == 1 else -1)) % len(power)
    for _ in range(2):
        under = np.flatnonzero(np.roll(power, -top) < power[top] / 2)
        ends = (under[-1] - len(power) + 1, under[0]) if len(under) else (0, len(power))
        span = (top + np.arange(*ends)) % len(power)
        level, equal = power[top], span[walls[span] >= walls[span].max() * (1 - 1e-9)]
        middle, top = ANGLES[top] + STEP * (np.array(ends) - 0.5), int(equal.max())
    width = STEP * len(span) if len(under) else np.nan
    between = middle.mean() if len(under) else np.nan
    middle = middle.clip(-sector, sector) if sector < 180 else middle
    aim = middle.mean() if lobes[span].sum() > 1 and len(under) else ANGLES[top]
    lobes[span] = False
    front, back = np.interp([aim, aim + 180], ANGLES, power, period=360)
    beyond = np.append(power[top:][lobes[top:]], 0)[0] / level
    return [aim, width, power[lobes].max(initial=0) / level, front / back, between, beyond]


def antenna(random: np.random.Generator, kind: str) -> dict[str, Any]:
    """A sweep of one case. Small arrays cost least, and have the most ripple."""
    cells, rows = int(random.integers(1, 4 if kind == "finite3d" else 7)), 1
    keys: dict[str, Any] = {"psi": random.uniform(80, 180), "d": random.uniform(0.5, 1.1)}
    keys |= {"b": random.uniform(0.15, 0.7), "phi0": random.uniform(-60, 60), "tolerance": 1e-3}
    if kind != "line":
        rows = int(random.integers(1, 4))
        keys |= {"excitation": "dipole", "length": 0.47, "elevation0": random.uniform(-40, 40)}
        keys |= {"rows": rows, "pitch": random.uniform(0.55, 1.3)} if rows > 1 else {}
    if kind == "finite3d":
        keys |= {"height": random.uniform(0.5, 1.5), "slant": random.uniform(-90, 90)}
        keys |= {"b": random.uniform(0.35, 0.7), "tolerance": 1e-2}
    sizes, phases = random.uniform(0.2, 1, cells * rows), random.uniform(-180, 180, cells * rows)
    phases *= random.choice([0.2, 1])
    weights = [f"{size:.3f}@{phase:.1f}" for size, phase in zip(sizes, phases, strict=True)]
    return keys | {"cells": cells, "weights": weights}


def _total(run: Any, name: str) -> RealArray:
    parts = (abs(run[part].values) ** 2 for part in (name, f"cross_{name}") if part in run)
    return np.asarray(sum(parts)).squeeze()


def _misses(ours: list[Any], theirs: list[float]) -> Iterator[tuple[str, float]]:
    for figure, value, truth in zip(FIGURES, map(np.squeeze, ours), theirs, strict=False):
        if figure in FIGURES[:2]:
            both_none = np.isnan(value) and np.isnan(truth)
            yield "degrees", 0 if both_none else abs((value - truth + 180) % 360 - 180)
        elif figure == "side_lobe":
            yield _decibels(value, truth)
        else:
            # Beside a null a level in dB is steep, so the fields are compared.
            yield "dB", 8.7 * abs(value**-0.5 - truth**-0.5) / max(1, truth**-0.5)


def _peak_misses(keys: dict[str, Any], run: Any) -> Iterator[tuple[str, float]]:
    """Round the highest maxima of a coarse grid, and round our own peak."""
    save = ["full_pattern", *(["cross_full_pattern"] if "height" in keys else [])]

    def sphere(elevations: RealArray, phi: RealArray) -> RealArray:
        grid = {"pattern_elevations": elevations, "pattern_angles": phi, "save": save}
        return _total(corner_array.solve(**keys, **grid), "full_pattern")

    elevations, phi = ELEVATIONS[::20], ANGLES[19::20]
    coarse = sphere(elevations, phi)
    tops = coarse == ndimage.maximum_filter(coarse, 3, mode=("nearest", "wrap"))
    rows, columns = np.nonzero(tops & (coarse > 0.97 * coarse.max()))
    ours = run.peak_elevation.item(), run.peak_phi.item()
    near = STEP * np.arange(-20, 21)
    elevations = np.union1d(np.add.outer(elevations[rows[:8]], near).clip(-90, 90), ours[0])
    phi = np.union1d((np.add.outer(phi[columns[:8]], near) + 180) % 360 - 180, ours[1])
    fine = sphere(elevations, phi)
    there = fine[elevations == ours[0], phi == ours[1]].item()
    for level in (fine.max(), there):
        yield "dB", abs(10 * np.log10(run.peak_gain.item() / level))


def _circle(front: RealArray, back: RealArray) -> RealArray:
    """The two halves of a cut at ELEVATIONS, as one at ANGLES."""
    return np.concatenate([back[1799:0:-1], front, back[:1799:-1][1:]])


def _decibels(ours: float, truth: float) -> tuple[str, float]:
    return "dB", abs(10 * np.log10((ours + 1e-9) / (truth + 1e-9)))


def _datasheet_misses(keys: dict[str, Any], run: Any) -> Iterator[tuple[str, float]]:
    halves = (abs(run[f"{side}elevation_pattern"].values.ravel()) ** 2 for side in ("", "back_"))
    lobe = by_sampling(_circle(*halves), keys["elevation0"], 90)[5]
    yield _decibels(run.upper_side_lobe.item(), lobe)

    save = ["full_pattern", *(["cross_full_pattern"] if "height" in keys else [])]
    tilt = run.elevation_beam_angle.item()
    cut = corner_array.solve(**keys, pattern_angles=ANGLES, pattern_elevations=tilt, save=save)
    co, total = abs(cut.full_pattern.values.ravel()) ** 2, _total(cut, "full_pattern")
    inside, rear = np.abs(ANGLES) < 60 + STEP / 2, np.abs(ANGLES) > 150 - STEP / 2
    yield _decibels(1 / run.front_to_back_30.item(), total[rear].max() / co.max())
    sector = np.trapezoid(total[inside])
    yield _decibels(run.sector_power.item(), total.sum() / sector - 1)
    # Beside a null the XPD is sharper than STEP, and steep in dB. So the fields are interpolated,
    # and the angles whose tangent is cross over co are compared.
    closer = np.linspace(-60, 60, 120_001)
    sizes = [abs(np.interp(closer, ANGLES, cut[name].values.ravel())) for name in save]
    worst = np.arctan2(sum(sizes[1:]), sizes[0]).max()
    yield "degrees", abs(np.degrees(np.arctan(run.xpd_sector.item() ** -0.5) - worst))
    ours, truth = run.squint.item(), by_sampling(co, keys["phi0"])[4] - keys["phi0"]
    both_none = np.isnan(ours) and np.isnan(truth)
    yield "degrees", 0 if both_none else abs((ours - truth + 180) % 360 - 180)


def misses(keys: dict[str, Any]) -> list[tuple[str, float]]:
    """How far each figure is from the fine pattern's, with its unit."""
    dipoles = "length" in keys
    fine = {"pattern_angles": ANGLES} | ({"pattern_elevations": ELEVATIONS} if dipoles else {})
    run = corner_array.solve(**keys, **fine)
    found = [
        *_misses(
            [run[n].values for n in FIGURES], by_sampling(_total(run, "pattern"), keys["phi0"])
        )
    ]
    if dipoles:
        front, back = _total(run, "elevation_pattern"), _total(run, "back_elevation_pattern")
        ours = [run[f"elevation_{name}"].values for name in FIGURES[:3]]
        found += _misses(ours, by_sampling(_circle(front, back), keys["elevation0"], 90))
        found += [*_peak_misses(keys, run), *_datasheet_misses(keys, run)]
    return found
