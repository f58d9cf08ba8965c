"""The fixed NEC-2 decks that our speed is set against."""

import time

import numpy as np

from corner_array._model.element import OUTLINES
from tests.export.nec2 import run_deck


def timed(text):
    """NEC-2's processor time for the impedance and two cuts, and its response. It uses one thread.

    It shares no work between frequencies, so a band takes this time for each.
    """
    start = time.process_time()
    response = run_deck(text)
    return time.process_time() - start, response


def corrected_directivity(text):
    """In dBi to the front, over NEC-2's average gain, which is not 1 for wires at sharp angles."""
    return run_deck(text + "\nRP 0 37 73 1001 0 0 5 5").directivity(0)


def _upright(point, length, radius, segments):
    return segments, point.real, point.imag, -length / 2, point.real, point.imag, length / 2, radius


def _on_corner(along):
    """Points of a 90° corner, by their signed distance from its vertex."""
    return (along + 1j * np.abs(along)) / np.sqrt(2)


def _deck(wires):
    """In wavelengths. The first wire is fed."""
    cards = [
        f"GW {tag} {count} " + " ".join(f"{size:.6g}" for size in sizes)
        for tag, (count, *sizes) in enumerate(wires, 1)
    ]
    cards += ["GE 0", "FR 0 1 0 0 299.792458 0", f"EX 0 1 {wires[0][0] // 2 + 1} 0 1 0"]
    return "\n".join([*cards, "RP 0 1 361 1010 90 0 0 1", "RP 0 181 1 1010 0 90 1 0"])


_DIPOLE = _upright(0.35j, 0.47, 0.001, 21)
_STEP = 0.05
_RADIUS = _STEP / (2 * np.pi)


def tall_corner():
    """The corner with a = 1 and b = 0.35, as 40 rods 3 wavelengths high: 1,221 segments."""
    places = _on_corner(_STEP * np.arange(-19.5, 20))
    return _deck([_DIPOLE, *(_upright(place, 3, _RADIUS, 30) for place in places)])


def grid_corner():
    """The same corner one wavelength high, as a grid of λ/20: 1,681 segments."""
    places = _on_corner(_STEP * np.arange(-20, 21))
    across = [
        (20, 0, 0, z, edge.real, edge.imag, z, _RADIUS)
        for z in _STEP * np.arange(-10, 11)
        for edge in places[[0, -1]]
    ]
    return _deck([_DIPOLE, *across, *(_upright(place, 1, _RADIUS, 20) for place in places)])


def grid_biquad(d, height, b, radius, **sizes):
    """A biquad before a plate, which is a grid of λ/20: 1,445 segments for 1.4 × 1.2 λ."""
    wires = np.add(OUTLINES["biquad"].wires(sizes), (0, b, 0))
    element = [(6 if number else 1, *wire.ravel(), radius) for number, wire in enumerate(wires)]
    columns, rows = round(d / _STEP), round(height / _STEP)
    levels = np.linspace(-height / 2, height / 2, rows + 1)
    across = [(columns, -d / 2, 0, z, d / 2, 0, z, _RADIUS) for z in levels]
    upright = [_upright(x, height, _RADIUS, rows) for x in np.linspace(-d / 2, d / 2, columns + 1)]
    return _deck([*element, *across, *upright])


def rod_corner(keys, rod_segments, dipole_segments):
    """A 90° corner of rods, from a sweep's keys in wavelengths."""
    places = _on_corner(keys["a"] * np.linspace(-1, 1, keys["rods"]))
    rods = [_upright(place, keys["height"], keys["rod_radius"], rod_segments) for place in places]
    return _deck([_upright(1j * keys["b"], keys["length"], keys["radius"], dipole_segments), *rods])
