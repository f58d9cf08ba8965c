"""Where a periodic array's grating lobes are born, and the gain that it could have."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from scipy.optimize import brentq
from scipy.special import cosdg, sindg

from ..._model.constants import BETA
from ..._numerics.arrays import RealArray
from .source import Case, Source, fixed_values, per_wavelength

MOST_ORDERS = 40
"""To each side: a period of 20 wavelengths, the longest allowed, scanned to the horizon."""


def lattice(source: Source, data: xr.Dataset, drawn: Case) -> Case:
    """phi0, elevation0, and d and pitch in wavelengths, over the values of the axes `drawn`."""
    case = {**dict.fromkeys(("elevation0", "pitch", "base"), np.zeros(())), **fixed_values(data)}
    case |= drawn
    if "a" in case:
        case["d"] = case["base"] + 2 * case["a"] * sindg(case["psi"] / 2)
    elif "d" not in case:
        case["d"] = np.asarray(source.sweep.shape.period({}))
    return case | {name: case[name] * per_wavelength(case) for name in ("d", "pitch")}


def ideal_gain(cell: Case) -> RealArray:
    """Of one cell's projected aperture: beta d cos phi0, or 4 pi d pitch cos e0 cos phi0."""
    along = 2 * cell["pitch"] * cosdg(cell["elevation0"]) if np.any(cell["pitch"]) else 1
    return np.asarray(abs(BETA * cell["d"] * cosdg(cell["phi0"]) * along))


def overshoot(cell: Case, k: int, q: int) -> RealArray:
    """The squared sine of order (k, q)'s angle from the normal, less 1. It is 0 at grazing."""
    across = cosdg(cell["elevation0"]) * sindg(cell["phi0"]) + k / cell["d"]
    along = sindg(cell["elevation0"]) + (q / cell["pitch"] if q else 0)
    return np.asarray(across**2 + along**2 - 1)


def grazing_orders(cell: Case) -> Iterator[tuple[int, int]]:
    """Those that graze somewhere among the cases, the lowest first."""
    ks, qs = (min(int(2 * np.max(cell[name]) + 1e-9), MOST_ORDERS) for name in ("d", "pitch"))
    orders = [(k, q) for k in range(-ks, ks + 1) for q in range(-qs, qs + 1) if k or q]
    for order in sorted(orders, key=lambda order: abs(order[0]) + abs(order[1])):
        values = overshoot(cell, *order)
        if values.min() <= 1e-14 and values.max() >= -1e-14:
            yield order


def anomalies(source: Source, data: xr.Dataset, along: str, low: float, high: float) -> RealArray:
    """The values of one axis at which an order grazes."""

    def excess(x: RealArray, *order: int) -> RealArray:
        return overshoot(lattice(source, data, {along: x}), *order).round(14)

    x, found = np.linspace(low, high, 1001), []
    for order in grazing_orders(lattice(source, data, {along: x})):
        signs = np.sign(excess(x, *order) + 0 * x)
        if signs.any():  # or it grazes all along this axis
            (starts,) = np.nonzero(signs[:-1] * signs[1:] < 0)
            found += [*x[signs == 0], *(brentq(excess, x[n], x[n + 1], order) for n in starts)]
    places = np.sort(found)
    return places[np.diff(places, prepend=-np.inf) > 1e-7 * (high - low)]
