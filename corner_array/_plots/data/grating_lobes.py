"""Where an endless array's grating lobes are born, and the gain that it could have."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..._solver.numerics.arrays import RealArray
from ..._solver.units import BETA
from .source import per_wavelength, period

Case = Mapping[str, RealArray]
"""Values of the case axes, which broadcast together."""

MOST_ORDERS = 40
"""To each side: a period of 20 wavelengths, the longest allowed, scanned to the horizon."""

SEARCH_POINTS = 1001


def ideal_gain(case: Case) -> RealArray:
    """Of one cell's projected aperture: beta d cos phi0, or 4 pi d pitch cos e0 cos phi0."""
    cosine = np.sin(np.radians(90 - np.abs(case["phi0"])))  # exactly 0 at the horizon
    gain = BETA * period(case) * per_wavelength(case) * cosine
    if "pitch" in case:
        gain = gain * 2 * case["pitch"] * per_wavelength(case) * _elevation(case)[1]
    return np.asarray(gain)


def _elevation(case: Case) -> tuple[RealArray, RealArray]:
    angle = np.radians(case.get("elevation0", 0.0))
    return np.sin(angle), np.cos(angle)


def overshoot(case: Case, k: int, q: int) -> RealArray:
    """The squared sine of order (k, q)'s angle from the normal, less 1. It is 0 at grazing."""
    (up, level), scale = _elevation(case), per_wavelength(case)
    across = level * np.sin(np.radians(case["phi0"])) + k / (period(case) * scale)
    along = up + q / (case["pitch"] * scale) if q else up
    return np.asarray(across**2 + along**2 - 1)


def grazing_orders(case: Case) -> Iterator[tuple[int, int]]:
    """Those that graze somewhere among the cases, the lowest first."""
    scale = per_wavelength(case)
    ks, qs = (
        min(int(2 * np.max(length * scale) + 1e-9), MOST_ORDERS)
        for length in (period(case), case.get("pitch", 0.0))
    )
    orders = [(k, q) for k in range(-ks, ks + 1) for q in range(-qs, qs + 1) if k or q]
    for order in sorted(orders, key=lambda order: abs(order[0]) + abs(order[1])):
        values = overshoot(case, *order)
        if values.min() <= 1e-14 and values.max() >= -1e-14:
            yield order


def anomalies(case: Case, along: str, low: float, high: float) -> RealArray:
    """The values of one axis at which an order grazes, by bisection."""
    x = np.linspace(low, high, SEARCH_POINTS)
    found = [np.empty(0)]
    for order in grazing_orders({**case, along: x}):
        values = np.broadcast_to(overshoot({**case, along: x}, *order), x.shape)
        signs = np.where(np.abs(values) <= 1e-14, 0, np.sign(values))
        if not signs.any():  # it grazes all along this axis
            continue
        (starts,) = np.nonzero(signs[:-1] * signs[1:] < 0)
        left, right = x[starts], x[starts + 1]
        for _ in range(40 if len(starts) else 0):
            middle = (left + right) / 2
            before = np.sign(overshoot({**case, along: middle}, *order)) == signs[starts]
            left, right = np.where(before, middle, left), np.where(before, right, middle)
        found += [left, x[signs == 0]]
    places = np.sort(np.concatenate(found))
    return places[np.diff(places, prepend=-np.inf) > 1e-7 * (high - low)]
