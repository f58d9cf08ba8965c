"""Random grooves for the studies, from all over the limits. Each comes as a sweep's keys."""

import math

import numpy as np

from corner_array._model.constants import LIGHT_SPEED
from corner_array._model.groove import Groove

LENGTHS = ("d", "base", "fence", "b", "length", "radius", "gap", "pitch")
MANY_FACES = 6
"""With more than these, a study keeps to the looser tolerances, or its truth takes too long."""

DEEPEST = 8
"""Of a resonant groove, for the same reason. Its first resonance is then 1e-4 wide."""


def log_uniform(random, low, high):
    return math.exp(random.uniform(math.log(low), math.log(high)))


def either(random, *choices):
    return float(choices[random.integers(len(choices))])


def groove_of(keys):
    if "profile" in keys:
        return Groove(tuple(complex(*point) for point in keys["profile"]), keys.get("fence", 0))
    return Groove.folded(keys["psi"], keys["d"], keys.get("base", 0), keys.get("fence", 0))


def in_band(keys, ratios):
    """The sweep at frequencies in these ratios to the one at which its lengths are wavelengths."""
    metres = {name: f"{keys[name]!r} m" for name in LENGTHS if name in keys}
    if "profile" in keys:
        metres["profile"] = [[f"{x!r} m" for x in point] for point in keys["profile"]]
    return keys | metres | {"frequency": [f"{float(LIGHT_SPEED * r)!r} Hz" for r in ratios]}


def _fold(random):
    choices = [random.uniform(1, 180), log_uniform(random, 1, 180), 180, 179.9, 90]
    psi = random.choice(choices, p=[0.55, 0.3, 0.05, 0.05, 0.05])
    d = log_uniform(random, 0.05, 20)
    if random.random() < 0.2:  # double anomalies, and their neighbourhood
        d = max(1, round(2 * d)) / 2 + random.choice([0, 0, 1e-7, -1e-3])
    return {"psi": float(psi), "d": float(d)}


def _share(random):
    return either(
        random, random.uniform(0, 1), random.uniform(0, 1), log_uniform(random, 1e-7, 0.1)
    )


def _profile(random, d):
    """A smooth curve, hollow or convex, or faces at any slope with some upright and some tiny."""
    points, depth = int(either(random, 3, 3, 4, 4, 5, 7, 12, 33)), d * random.uniform(-0.7, 0.7)
    if random.random() < 0.4:
        x = np.linspace(0, 1, points)
        y = x ** either(random, 2, 2, 0.5, 4)
    else:
        steps = random.uniform(0.05, 1, points - 1)
        steps[random.integers(points - 1, size=2)] = _share(random), _share(random)
        rises = random.normal(size=points - 1) * np.where(steps < 1e-3, steps, 1)
        rises *= random.random(points - 1) > 0.25
        upright = np.flatnonzero((random.random(points - 1) < 0.4) & (rises != 0))
        steps[upright[(upright % 2 == 1) & (upright < points - 2)]] = 0
        x, y = np.cumsum([0, *steps]), np.cumsum([0, *rises])
        x, y = x / x[-1], y / max(np.ptp(y), 1)
    return {"profile": np.column_stack([x * d / 2, y * depth + 0.0]).tolist()}


def random_groove(random, longest):
    """A plain V, a trough or a profile. Half of all but the plain ones have a fence."""
    shape = random.choice(["V", "fold", "trough", "profile"], p=[0.3, 0.15, 0.25, 0.3])
    while True:
        keys = _fold(random)
        d = keys["d"]
        if shape == "trough":
            keys["base"] = d * either(random, _share(random), _share(random), 1 - _share(random))
        if shape == "profile":
            keys = _profile(random, d)
        if shape == "fold" or (shape != "V" and random.random() < 0.5):
            keys["fence"] = either(random, d * _share(random), log_uniform(random, 0.02, longest))
        groove = groove_of(keys)
        # A screen that is tall against its period takes long, and the V alone covers that.
        tall = shape != "V" and groove.top - groove.bottom > 12 * d
        if max(d, groove.longest_face, groove.top - groove.bottom) <= longest and not tall:
            return keys


def resonant_groove(random, longest):
    """Deep fences or a deep slot, whose width is on or near a resonance just above a cutoff."""
    depth = log_uniform(random, min(1, longest / 2), min(longest, DEEPEST))
    width = either(random, 0.5, 0.5, 0.5, 1, 1.5) / math.sqrt(1 - 1 / (2 * depth + 1) ** 2)
    if random.random() < 0.7:
        return {"psi": either(random, 180, random.uniform(60, 180)), "d": width, "fence": depth}
    ridge = width / 2 * random.uniform(1.05, 1.8)
    return {"profile": [[0.0, 0.0], [width / 2, 0.0], [width / 2, depth], [ridge, depth]]}


def random_height(random, groove, longest):
    """At least 0.02 from the metal, or None if no height up to `longest` is."""
    heights = np.geomspace(0.02, longest, 2000)
    clear = heights[groove.clearance(heights) >= 0.0201]
    while len(clear):
        level = groove.top * random.uniform(0.9, 1.1)
        anywhere = log_uniform(random, 0.02, longest)
        b = either(random, clear[0], level, groove.top + anywhere, anywhere, longest)
        if b <= longest and groove.clearance(np.array(b)) >= 0.0201:
            return b
    return None


def random_screen(random, longest, draw=random_groove):
    """A groove's keys with `b`."""
    while True:
        keys = draw(random, longest)
        if b := random_height(random, groove_of(keys), longest):
            return keys | {"b": b}
