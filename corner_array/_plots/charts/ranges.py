"""How far an axis reaches: down to the lobes, and not down to what cannot be measured."""

from collections.abc import Sequence

import numpy as np

from ..._numerics.arrays import RealArray
from ..data.quantities import Panel

GAIN_SPAN = 20.0
LOBES_SPAN = 60.0
POLAR_SPAN = 40.0
"""In dB. Patterns get more where their lobes lie lower."""

UNDER_LOBES = 10.0
"""In dB: the room under a typical side lobe, in which it shows as a lobe."""

DEEPEST = 240.0
"""In dB under the top: the tightest tolerance, 1e-12."""

LEAST_SHARE = 0.05
"""Of the values' size: about the 0.4 dB to which a field can be measured."""

DEEPEST_S11 = -50.0
"""In dB: the directivity of a well calibrated network analyser."""

LEAST_VSWR = 1.2
"""Where an axis of VSWR ends at the least. A connector alone may have 1.1."""


def widened(low: float, high: float, panel: Panel, share: float = 1) -> tuple[float, float]:
    """What is constant to an engineer must look so. `share` is of the span that this takes."""
    linear = not any(unit in panel.title for unit in ("dB", "°"))  # so that 0 is a small value
    least = max(panel.least, LEAST_SHARE * max(abs(low), abs(high)) * linear)
    lack = max(0, share * least - (high - low))
    return low - lack / 2, high + lack / 2


def top_of(levels: Sequence[RealArray]) -> float | None:
    """None if no value is finite."""
    values = np.concatenate([np.ravel(y) for y in levels])
    return float(values[np.isfinite(values)].max()) if np.isfinite(values).any() else None


def floor_of(levels: Sequence[RealArray], span: float, *, lobes: bool) -> float:
    """`span` under the top, or lower so that every curve shows, with half its lobes at least."""
    top = top_of(levels) or 0.0
    floor = top - span
    for y in levels:
        if (own := top_of([y])) is None:
            continue
        inner = y[1:-1]
        maxima = inner[(inner > y[:-2]) & (inner >= y[2:])] if lobes else np.empty(0)
        lower = maxima[maxima < own - UNDER_LOBES]
        floor = min(floor, (float(np.median(lower)) if len(lower) else own) - UNDER_LOBES)
    return max(floor, top - DEEPEST)
