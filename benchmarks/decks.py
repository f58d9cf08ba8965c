"""NEC-2 as a peer: running a deck's text, and the fixed decks that our speed is set against."""

import time
from dataclasses import dataclass

import numpy as np
from PyNEC import nec_context

WHOLE_FIELDS = {"GW": 2, "GS": 2}
"""How many of a card's fields are whole numbers, if not four."""


@dataclass(frozen=True)
class ResultBlock:
    impedance: np.ndarray
    """Of each driven dipole in ohms, less its generator's."""
    cut: np.ndarray
    """The deck's first pattern in dBi: a value for each degree of NEC's phi."""

    def directivity(self, phi):
        """In dBi, at a whole number of degrees of our phi."""
        return float(self.cut[(90 - phi) % 360])


def run_deck(text):
    """Runs the cards that `corner-solve export` writes. PyNEC itself reads no deck."""
    context, loads = nec_context(), {}
    for name, *fields in (line[:80].split() for line in text.splitlines()):
        if name in ("CM", "CE", "EN"):
            continue
        count = WHOLE_FIELDS.get(name, 4)
        whole, numbers = list(map(int, fields[:count])), list(map(float, fields[count:]))
        padded = (numbers + [0.0] * 6)[:6]
        if name == "GW":
            context.get_geometry().wire(*whole, *numbers, 1.0, 1.0)
        elif name == "GS":
            context.get_geometry().scale(*numbers)
        elif name == "GE":
            context.geometry_complete(*whole)
        elif name == "FR":
            context.fr_card(*whole[:2], *numbers)
        elif name == "LD":
            context.ld_card(*whole, *padded[:3])
            loads[whole[1]] = complex(*numbers)
        elif name == "EX":
            context.ex_card(*whole, *padded)
        elif name == "RP":
            context.rp_card(*whole[:3], *map(int, f"{whole[3]:04}"), *padded)
        else:
            raise ValueError(f"unknown card {name}")
    sources = context.get_input_parameters(0)
    tags, volts, amperes = sources.get_tag(), sources.get_voltage(), sources.get_current()
    impedance = []
    for tag in dict.fromkeys(tags):  # a port's voltage is its segments' sum, its current their mean
        fed = np.equal(tags, tag)
        impedance.append(volts[fed].sum() / amperes[fed].mean() - loads.get(tag, 0) * fed.sum())
    return ResultBlock(np.array(impedance), context.get_radiation_pattern(0).get_gain().ravel())


def timed(text):
    """NEC-2's processor time for the impedance and two cuts, and its answer. It uses one thread.

    It shares no work between frequencies, so a band takes this time for each.
    """
    start = time.process_time()
    response = run_deck(text)
    return time.process_time() - start, response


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


def rod_corner(keys, rod_segments, dipole_segments):
    """A 90° corner of rods, from a sweep's keys in wavelengths."""
    places = _on_corner(keys["a"] * np.linspace(-1, 1, keys["rods"]))
    rods = [_upright(place, keys["height"], keys["rod_radius"], rod_segments) for place in places]
    return _deck([_upright(1j * keys["b"], keys["length"], keys["radius"], dipole_segments), *rods])
