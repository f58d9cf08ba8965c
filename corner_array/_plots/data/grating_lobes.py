"""Where a periodic array's grating lobes are born, and the gain that it could have."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from scipy.optimize import brentq
from scipy.special import cosdg, sindg

from ..._keys import LONGEST
from ..._model import floquet
from ..._model.constants import BETA
from ..._numerics.arrays import RealArray
from .source import Case, Source, fixed_values, per_wavelength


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
    """It is 0 where order (k, q) grazes."""
    return floquet.overshoot(k, q, **{n: cell[n] for n in ("d", "pitch", "phi0", "elevation0")})


def grazing_orders(cell: Case) -> Iterator[tuple[int, int]]:
    """Those that graze somewhere among the cases, the lowest first."""
    ks, qs = (
        floquet.visible_orders(min(float(np.max(cell[name])), LONGEST), -90, 90).tolist()
        for name in ("d", "pitch")
    )
    orders = [(k, q) for k in ks for q in qs if k or q]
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
