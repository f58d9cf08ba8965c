"""Where the Floquet orders of a periodic array point, and when they graze the screen.

Spacings are in wavelengths and angles in degrees. With the beam at (phi0, e0), order (k, q) has
the direction sines

    x = cos e0 sin phi0 + k / d,    z = sin e0 + q / pitch.

It propagates if x^2 + z^2 < 1. At 1 it grazes: a Wood anomaly, where a grating lobe is born.
Line currents and plane waves have only the orders q = 0, and take a pitch of 0.
"""

import math
from itertools import product

import numpy as np
from numpy.polynomial import polynomial
from scipy.special import cosdg, sindg

from .._numerics.arrays import Array, RealArray

Values = RealArray | float


def overshoot(
    k: int, q: int, *, d: Values, pitch: Values, phi0: Values, elevation0: Values
) -> RealArray:
    """x^2 + z^2 - 1 of order (k, q): negative while it propagates, and 0 at grazing."""
    across = cosdg(elevation0) * sindg(phi0) + k / d
    along = sindg(elevation0) + (q / pitch if q else 0)
    return np.asarray(across**2 + along**2 - 1)


def visible_orders(spacing: float, lowest: float, highest: float) -> Array:
    """Every order that propagates or grazes somewhere in a scan between these angles."""
    slack = 1e-13
    first = math.ceil(-spacing * (1 + math.sin(math.radians(highest))) - slack)
    last = math.floor(spacing * (1 - math.sin(math.radians(lowest))) + slack)
    return np.arange(first, last + 1)


def _steps(spacings: Values) -> RealArray:
    """k / spacing, for 0 and every other order that some scan can bring into sight."""
    steps = [visible_orders(s, -90, 90) / s for s in np.atleast_1d(spacings).tolist() if s]
    return np.unique(np.concatenate([[0.0], *steps]))


def wood_angles(d: Values, pitch: Values = 0, elevation0: Values = 0) -> RealArray:
    """The angles 0 <= phi0 < 90 at which an order grazes, in rising order.

    Each argument may hold several values, and then all their combinations count.
    """
    elevations = np.atleast_1d(elevation0)[:, None]
    rest = 1 - (sindg(elevations) + _steps(pitch)) ** 2
    reach = np.sqrt(np.where(rest < 0, np.nan, rest))[..., None]
    sines = np.round(np.abs(reach + _steps(d)) / cosdg(elevations)[..., None], 15)
    return np.unique(np.degrees(np.arcsin(sines[sines < 1 - 1e-12])))


def wood_elevations(d: Values, pitch: Values, phi0: float) -> RealArray:
    """The elevations from 0 to 90 at which an order grazes at this phi0, in rising order.

    With t = tan(e0 / 2), the condition is a quartic.
    """
    sine, found = sindg(phi0), []
    for x, z in product(_steps(d), _steps(pitch)):
        size, lean = x * x + z * z, 1 - sine**2
        if 0 < size <= 4:
            quartic = [size + 2 * x * sine - lean, 4 * z, 2 * (size + lean), 4 * z]
            roots = polynomial.polyroots([*quartic, size - 2 * x * sine - lean])
            found += [t.real for t in roots if abs(t.imag) < 1e-9 and 0 <= t.real <= 1]
    return np.unique(2 * np.degrees(np.arctan(found)))


def grating_lobe_onset(spacing: float) -> float | None:
    """The least scan angle in a principal plane with a grating lobe, or None if there is none."""
    return None if spacing <= 0.5 else math.degrees(math.asin(max(0.0, 1 / spacing - 1)))


def longest_spacings(sector: float, elevations: tuple[float, float]) -> tuple[float, float]:
    """The d and the pitch at which a grating lobe is born, for |phi0| <= sector and e0 in a range.

    An order first shows in a principal plane, so the two do not depend on each other. Off the
    horizontal, d may be longer by 1 / cos e0.
    """
    low, high = elevations
    lean = math.cos(math.radians(max(low, -high, 0)))
    across, along = (1 + math.sin(math.radians(angle)) for angle in (sector, max(-low, high)))
    return 1 / (lean * across), 1 / along
