"""Which curves to draw, so that a figure stays readable for any number of swept axes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import xarray as xr

from .._results import AXES, CASE_AXES
from .._solver.numerics.arrays import RealArray
from .._sweep.display import display_unit, named_value
from .._sweep.quantity import LIGHT_SPEED
from .._view.selection import axis_bounds, nearest, printable

Runs = Mapping[str, xr.Dataset]
"""By the names that a legend gives them."""

MOST_CURVES = 8
SAMPLED_CURVES = 5
"""Taken from an axis that has too many values to draw them all."""

MOST_POINTS = 4000
_SYMBOLS = {"psi": "ψ", "phi0": "φ₀", "phi": "φ", "frequency": "f", "order": "k"}
_TITLES = {
    "psi": "groove angle ψ",
    "d": "period d",
    "b": "wire height b",
    "Q": "intervals a face Q",
    "phi0": "scan angle φ₀",
    "phi": "direction φ",
    "order": "Floquet order k",
    "t": "position t (ridge −1, vertex 0, ridge 1)",
}


@dataclass(frozen=True)
class Curve:
    label: str
    data: xr.Dataset
    """With one value on every axis that the curve does not run along."""


def value_labels(data: xr.Dataset, axes: Iterable[str]) -> list[str]:
    return [
        named_value(_SYMBOLS.get(axis, axis), float(data[axis]), data[axis].attrs["units"])
        for axis in axes
    ]


def axis_scale(axis: xr.DataArray) -> tuple[float, str]:
    """The factor to divide an axis by, and its title with the unit."""
    factor, symbol = display_unit(max(map(abs, axis_bounds(axis))), axis.attrs["units"])
    title = _TITLES.get(str(axis.name), str(axis.name))
    return factor, f"{title} ({symbol})" if symbol else title


def in_wavelengths(data: xr.Dataset, length: str) -> xr.DataArray:
    scale = data["frequency"].variable / LIGHT_SPEED if "frequency" in data.coords else 1
    return xr.DataArray(data[length].variable * scale)


def swept_axes(run: xr.Dataset) -> list[str]:
    """The case axes with several values, the best one to draw along first."""
    axes = [axis for axis in CASE_AXES if run.sizes.get(axis, 1) > 1]
    return sorted(axes, key=lambda a: (a == "phi0" and run.sizes[a] >= 5, run.sizes[a]))[::-1]


def thinned(run: xr.Dataset, axis: str, most: int = MOST_POINTS) -> xr.Dataset:
    """At most about `most` values of an axis, in rising order."""
    run = run.isel({axis: slice(None, None, -(-run.sizes[axis] // most))})
    values: RealArray = run[axis].values
    return run if np.all(values[1:] > values[:-1]) else run.isel({axis: np.argsort(values)})


def usual_index(run: xr.Dataset, axis: str) -> int:
    """Where an axis is held: broadside, the main order, or else the middle."""
    if axis in ("phi0", "order", "phi"):
        return nearest(run[axis], 0)
    return (run.sizes[axis] - 1) // 2


def one_case(run: xr.Dataset) -> xr.Dataset:
    return run.isel({axis: usual_index(run, axis) for axis in CASE_AXES if axis in run.dims})


def choose(
    runs: Runs, along: str, inner: Sequence[str], *, named: bool
) -> tuple[list[Curve], list[str]]:
    """The curves along an axis, with notes of what they share and of what is left out.

    `inner` names other axes of the result, such as its orders, whose values become curves too.
    """
    found: list[tuple[list[str], xr.Dataset]] = []
    left_out: list[str] = []
    for name, whole in runs.items():
        run = thinned(whole, along)
        axes = [a for a in AXES if a in run.dims and a != along and a in (*CASE_AXES, *inner)]
        picks = _picks(run, axes, max(1, MOST_CURVES // len(runs)))
        left_out += [
            f"{len(picked)} of {run.sizes[axis]} values of {_SYMBOLS.get(axis, axis)}"
            for axis, picked in picks.items()
            if 1 < len(picked) < run.sizes[axis]
        ]
        for indices in product(*(picks[axis] for axis in axes)):
            data = run.isel(dict(zip(axes, indices, strict=True)))
            title = [printable(name)[:40]] if named else []
            found.append((title + value_labels(data, axes), data))
    shared = [label for label in found[0][0] if all(label in labels for labels, _ in found)]
    curves = [
        Curve(", ".join(label for label in labels if label not in shared), data)
        for labels, data in found
    ]
    return curves, shared + list(dict.fromkeys(left_out))


def _strongest_orders(run: xr.Dataset, axes: Sequence[str], count: int) -> list[int]:
    """By their peak along the curve, with the other axes where they are usually held."""
    result = run["efficiency" if "efficiency" in run else "amplitude"]
    held = result.isel({axis: usual_index(run, axis) for axis in axes if axis != "order"})
    peaks = np.nan_to_num(np.abs(held.values)).reshape(-1, run.sizes["order"]).max(axis=0)
    return sorted(np.argsort(-peaks, kind="stable")[:count].tolist())


def _picks(run: xr.Dataset, axes: Sequence[str], room: int) -> dict[str, Sequence[int]]:
    picks: dict[str, Sequence[int]] = {}
    varied = False
    for axis in sorted(axes, key=lambda a: (a in CASE_AXES, run.sizes[a])):
        size = run.sizes[axis]
        if size <= room:
            picks[axis] = range(size)
        elif axis == "order":
            picks[axis] = _strongest_orders(run, axes, room)
        elif varied or room < 2:
            picks[axis] = [usual_index(run, axis)]
        else:
            picks[axis] = (
                np.linspace(0, size - 1, min(room, SAMPLED_CURVES)).round().astype(int).tolist()
            )
        room //= len(picks[axis])
        varied |= len(picks[axis]) > 1
    return picks
