"""The sharp resonances of a deep groove, which an interpolation across wavenumbers must allow for.

Facing walls w apart and h deep are a guide, whose modes are cut off at k_m = m pi / w. Just above
that, the mouth returns nearly all of a mode, exp(-2 gamma / k) with gamma^2 = k^2 - k_m^2. So the
response has poles from gamma = pi / h upwards, at a distance gamma^2 / (k^2 h) from the real axis.
"""

from functools import lru_cache

import numpy as np

from .._model.groove import Groove
from .._numerics.arrays import RealArray

DEEP = 2.0
"""In widths. A shallower guide's poles are broad, and show in full in a series' last terms."""


@lru_cache(maxsize=8)
def _guides(groove: Groove) -> tuple[RealArray, RealArray]:
    """The width and the depth of the deep guide, if any, that opens at each corner.

    It lies between the groove's two halves, or between two grooves. Where its walls slope by s,
    the lowest mode turns back at a depth of w / (4 s)^(1/3).
    """
    corners = np.array([0, *(end for _, end in groove.faces)])
    mouth, below = corners[:, None], corners
    width = np.where(below.real <= mouth.real, 2 * mouth.real, groove.d - 2 * mouth.real)
    drop, aside = np.maximum((mouth - below).imag, 0), np.abs((mouth - below).real)
    depth = np.minimum(drop, width * np.cbrt(drop / (4 * aside + 1e-30)))
    # A vertical face that falls outwards faces the next groove.
    falling = np.triu(aside == 0) & (drop > 0)
    width = np.where(falling, groove.d - 2 * mouth.real, width)
    depth = np.where(falling, drop, depth)
    deep = (depth > DEEP * width) & (width > 0)
    return width[deep], depth[deep]


def sharpness(groove: Groove, low: float, high: float) -> float:
    """By how much a polynomial's error on this range of k may exceed its last Chebyshev term.

    That is the range's half-length over its distance from the nearest pole, and at least 1.
    """
    width, depth = _guides(groove)
    if not len(width):
        return 1
    cutoff = np.arange(1, high * width.max() / np.pi + 2)[:, None] * np.pi / width
    k = np.maximum(np.hypot(cutoff, np.pi / depth), low)
    distance = np.hypot(np.maximum(k - high, 0), (1 - (cutoff / k) ** 2) / depth)
    return max(1, (high - low) / 2 / float(distance.min()))
