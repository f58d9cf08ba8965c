"""Seeded random sweeps of every kind of problem, and some that are hard to estimate."""

import numpy as np

DIPOLE = {"excitation": "dipole", "length": 0.47}
CORNER = DIPOLE | {"psi": 90, "d": 0.75, "b": 0.3}
HARD = {
    "periodic-lines": [{"psi": 90, "d": 0.75, "b": 0.3, "fence": 20}],
    "plane-wave": [{"excitation": "plane-wave", "psi": 90, "d": 0.75, "fence": 20}],
    "periodic-dipoles": [CORNER | {"pitch": 0.6, "fence": 20}, CORNER | {"pitch": 1, "slant": 45}],
    "2d-lines": [{"psi": 90, "d": 0.75, "b": 0.3, "fence": 20, "cells": 3}],
    "2d-dipoles": [
        CORNER | {"fence": 20, "cells": 1},
        CORNER | {"cells": 96, "rows": 4, "pitch": 0.6},
    ],
    "near-vertex": [CORNER | {"cells": 1, "d": 4.2, "height": 3, "b": 0.12}],
    "sheet": [
        CORNER | {"cells": 1, "height": 1, "fence": 20},
        CORNER | {"cells": 1, "d": 0.7, "height": 0.8, "rows": 256, "pitch": 5},
        CORNER | {"cells": 16, "height": 3, "rows": 4, "pitch": 0.6},
    ],
}


class Draw:
    def __init__(self, *seed):
        self.random = np.random.default_rng(seed)

    def chance(self, probability):
        return self.random.random() < probability

    def size(self, low, high):
        return float(f"{np.exp(self.random.uniform(*np.log([low, high]))):.3g}")

    def count(self, low, high):
        return round(self.size(low, high))

    def one_of(self, *choices):
        return choices[self.random.integers(len(choices))]

    def axis(self, start, stop, most):
        return {"start": start, "stop": stop, "num": self.count(2, most)}

    def screen(self, widest):
        d = self.size(0.45, widest)
        keys = {"psi": self.one_of(90, 120, 180, self.size(40, 170)), "d": d}
        if self.chance(0.25):
            keys["base"] = round(d * self.size(0.1, 0.8), 3)
        if self.chance(0.3):
            keys["fence"] = self.size(0.05, widest)
        if self.chance(0.1):
            x = np.linspace(0, d / 2, self.count(3, 8))
            keys = {"profile": np.column_stack([x, self.size(0.5, 3) * x**2 / d]).tolist()}
        if self.chance(0.15):
            keys["save"] = "all"
        return keys | {"tolerance": self.one_of(1e-4, 1e-4, 1e-4, 1e-2, 1e-3, 1e-5)}

    def two_dimensional(self, widest):
        """A screen for line currents or a plane wave, which take finer tolerances, or pulses."""
        keys = self.screen(widest) | {"tolerance": self.one_of(1e-6, 1e-6, 1e-3, 1e-9)}
        if self.chance(0.2) and not keys.keys() & {"base", "fence", "profile"}:
            del keys["tolerance"]
            keys["Q"] = self.count(11, 200)
        return keys

    def element(self, any_element):
        keys = DIPOLE | {"length": self.size(0.35, 0.7), "radius": self.size(3e-4, 6e-3)}
        keys["b"] = self.size(0.1, 0.7)
        if any_element:
            keys |= self.one_of(
                {},
                {},
                {"slant": 45},
                {"slant": 45, "crossed": self.one_of("dual", "rhcp")},
                {"element": "folded", "spacing": 0.03},
                {"element": "bowtie", "flare": 50},
                {"element": "biquad", "length": 0.35},
            )
        return keys

    def swept(self, keys, *names):
        """With a scan, and with some of these sizes as axes."""
        if self.chance(0.6):
            keys["phi0"] = self.axis(0, 60, 200)
        for name in names:
            if self.chance(0.25) and name in keys:
                keys[name] = self.axis(keys[name], keys[name] * self.size(1.03, 1.4), 60)
        return keys

    def banded(self, keys):
        """Sometimes over a band, round the frequency at which a wavelength is a metre."""
        if self.chance(0.65):
            return keys
        if "profile" in keys:
            keys["profile"] = [[f"{size} m" for size in point] for point in keys["profile"]]
        for name in keys.keys() & LENGTHS:
            axis = keys[name]
            ends = {end: f"{axis[end]} m" for end in ("start", "stop") if isinstance(axis, dict)}
            keys[name] = axis | ends if ends else f"{axis} m"
        return keys | {"frequency": self.axis("280 MHz", f"{self.size(300, 380)} MHz", 60)}

    def rows(self, most):
        rows = self.count(1, most)
        return {"rows": rows, "pitch": self.size(0.75, 1.2)} if rows > 1 else {}


LENGTHS = {"d", "base", "fence", "b", "length", "radius", "pitch", "height"}
LENGTHS |= {"spacing", "rod_radius"}


def periodic_lines(draw):
    return draw.swept(draw.two_dimensional(12) | {"b": draw.size(0.1, 3)}, "d", "b", "psi")


def plane_wave(draw):
    keys = {"excitation": "plane-wave", "polarization": draw.one_of("E", "H")}
    return draw.swept(draw.two_dimensional(12) | keys, "d", "psi")


def periodic_dipoles(draw):
    keys = draw.screen(3) | draw.element(True) | {"pitch": draw.size(0.72, 2)}
    if draw.chance(0.3):
        keys["elevation0"] = draw.axis(0, 40, 30)
    return draw.banded(draw.swept(keys, "d", "b", "length"))


def lines_2d(draw):
    keys = draw.two_dimensional(4) | {"b": draw.size(0.1, 1), "cells": draw.count(1, 1000)}
    return draw.swept(keys, "d", "b")


def dipoles_2d(draw):
    keys = draw.screen(2) | draw.element(False) | {"cells": draw.count(1, 100)} | draw.rows(16)
    return draw.banded(draw.swept(keys, "b", "length"))


def sheet(draw):
    keys = draw.screen(3) | draw.element(True) | {"cells": draw.count(1, 24)} | draw.rows(5)
    keys["height"] = round(keys.get("rows", 1) * keys.get("pitch", 1) * draw.size(0.6, 2), 3)
    return draw.banded(draw.swept(keys, "b", "length"))


def near_vertex(draw):
    """One dipole in a big corner of sheet, which nearly shorts it."""
    keys = {"psi": draw.one_of(60, 90, 90, 120), "a": draw.size(1, 4), "cells": 1}
    return DIPOLE | keys | {"height": draw.size(1, 4), "b": draw.size(0.06, 0.3)}


def rods(draw):
    keys = draw.screen(3) | draw.element(True) | {"cells": draw.count(1, 16)}
    keys |= {"rods": draw.count(5, 50), "rod_radius": draw.size(1e-3, 8e-3)}
    return draw.banded(draw.swept(keys | {"height": draw.size(0.5, 3)}, "b", "length"))


KINDS = {
    "periodic-lines": periodic_lines,
    "plane-wave": plane_wave,
    "periodic-dipoles": periodic_dipoles,
    "2d-lines": lines_2d,
    "2d-dipoles": dipoles_2d,
    "sheet": sheet,
    "near-vertex": near_vertex,
    "rods": rods,
}
