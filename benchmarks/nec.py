"""Exported decks, run in NEC-2, against our results: python -m benchmarks.nec

It checks a corner reflector and a steered array, then measures what a real height does,
and how far NEC-2 is from us for thick dipoles.
"""

import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PyNEC import nec_context

import corner_array
from corner_array._export.antenna import Antenna
from corner_array._export.nec import deck
from corner_array._solver.geometry import Groove

DIPOLE = {"excitation": "dipole", "length": 0.47, "radius": 0.001, "gap": 0.47 / 21}
CORNER = DIPOLE | {"psi": 90, "a": 1, "b": 0.35, "cells": 1}
ARRAY = DIPOLE | {
    **{"psi": 90, "d": 0.75, "b": 0.3, "cells": 3, "rows": 2, "pitch": 0.6, "feed": 75},
    **{"taper": [0.5, 1, "0.7@30"], "row_taper": [1, 0.8], "phi0": 15, "elevation0": 10},
}
CHECKED_HEIGHT, OHMS, DECIBELS = 4, 4, 0.3
"""NEC-2's own impedance moves by 1 to 2 ohms with the number of segments."""

HEIGHTS = (0.6, 0.8, 1, 1.2, 1.4, 1.6, 2, 2.5, 3, 4, 6)
OVERHANGS = (0.05, 0.25, 0.5, 1)
"""Of ARRAY's screen, past each end of a column of dipoles."""

SLENDERNESS = (400, 100, 80, 40, 20)
"""A dipole's length over its radius."""


@dataclass(frozen=True)
class Answer:
    impedance: np.ndarray
    """Of each driven dipole in ohms, less its generator's."""
    cut: np.ndarray
    """The deck's first pattern in dBi: a value for each degree of NEC's phi."""

    def directivity(self, phi):
        """In dBi, at a whole number of degrees of our phi."""
        return float(self.cut[(90 - phi) % 360])


def run_deck(text):
    """Runs the cards that `corner-solve export` writes. PyNEC itself reads no deck."""
    context, loads, driven = nec_context(), {}, []
    for name, *fields in map(str.split, text.splitlines()):
        if name in ("CM", "CE", "EN"):
            continue
        count = 2 if name == "GW" else 4
        whole, numbers = list(map(int, fields[:count])), list(map(float, fields[count:]))
        padded = (numbers + [0.0] * 6)[:6]
        if name == "GW":
            context.get_geometry().wire(*whole, *numbers, 1.0, 1.0)
        elif name == "GE":
            context.geometry_complete(*whole)
        elif name == "FR":
            context.fr_card(*whole[:2], *numbers)
        elif name == "LD":
            context.ld_card(*whole, *padded[:3])
            loads[whole[1]] = complex(*numbers)
        elif name == "EX":
            context.ex_card(*whole, *padded)
            driven.append(whole[1])
        elif name == "RP":
            context.rp_card(*whole[:3], *map(int, f"{whole[3]:04}"), *padded)
        else:
            raise ValueError(f"unknown card {name}")
    impedance = context.get_input_parameters(0).get_impedance()
    return Answer(
        impedance - np.array([loads.get(tag, 0) for tag in driven]),
        context.get_radiation_pattern(0).get_gain().ravel(),
    )


def corner_deck(height):
    """CORNER's deck, with no run behind it. At height 3 it has 1,221 segments."""
    antenna = Antenna(
        wavelength=1,
        groove=Groove.folded(
            CORNER["psi"], 2 * CORNER["a"] * np.sin(np.radians(CORNER["psi"] / 2))
        ),
        **{name: CORNER[name] for name in ("b", "length", "radius", "gap")},
        **{"pitch": 0, "weights": np.ones((1, 1)), "feed": 50, "phi0": 0, "elevation0": 0},
    )
    return deck(antenna, height, [])


def seconds_per_frequency(height=3):
    """What NEC-2 takes for CORNER's impedance and two cuts, timed once. It uses one thread.

    It shares no work between frequencies, so a band takes this time for each.
    """
    text = corner_deck(height)
    start = time.perf_counter()
    run_deck(text)
    return time.perf_counter() - start


def exported(run, height):
    """The deck that the command writes."""
    with tempfile.TemporaryDirectory() as folder:
        corner_array.save(run, path := Path(folder, "run.h5"))
        command = [sys.executable, "-m", "corner_array", "export", path, "--height", str(height)]
        subprocess.run([*command, "-o", path.with_suffix(".nec")], check=True, capture_output=True)
        return path.with_suffix(".nec").read_text("ascii")


def decibels(ratio):
    return 10 * np.log10(ratio.item())


def height_table():
    def row(height, gain, front_to_back, z):
        sign = "+" if z.imag >= 0 else "−"
        impedance = f"{z.real:.1f} {sign} {abs(z.imag):.1f}j"
        print(f"| {height} | {gain:.2f} | {front_to_back:.1f} | {impedance} |", flush=True)

    print("\n| Height (λ) | Directivity (dBi) | Front to back (dB) | Impedance (Ω) |")
    print("| --- | --- | --- | --- |")
    for height in HEIGHTS:
        answer = run_deck(corner_deck(height))
        ahead, behind = answer.directivity(0), answer.directivity(180)
        row(height, ahead, ahead - behind, answer.impedance[0])
    run = corner_array.solve(**CORNER)
    ours = decibels(run.directivity), decibels(run.front_to_back), run.impedance.item()
    row("endless (corner-solve)", *ours)


def differences(keys, height):
    """How far NEC-2 is from the endless screen: the worst port in ohms, and the beam in dB."""
    run = corner_array.solve(**keys)
    answer = run_deck(exported(run, height))
    ohms = np.abs(answer.impedance - run.impedance.values.ravel()).max()
    return ohms, answer.directivity(keys.get("phi0", 0)) - decibels(run.directivity)


def agrees(title, keys):
    ohms, level = differences(keys, CHECKED_HEIGHT)
    print(f"{title} at height {CHECKED_HEIGHT}: NEC-2 is {ohms:.2f} Ω and {level:+.2f} dB off")
    return ohms <= OHMS and abs(level) <= DECIBELS


def overhang_table():
    print("\n| Overhang at each end (λ) | Directivity (dB) | Worst impedance (Ω) |")
    print("| --- | --- | --- |")
    for overhang in OVERHANGS:
        ohms, level = differences(ARRAY, ARRAY["pitch"] + ARRAY["length"] + 2 * overhang)
        print(f"| {overhang} | {level:+.2f} | {ohms:.1f} |", flush=True)


def thickness_table():
    print("\n| Length / radius | Impedance at height 2 (Ω) |\n| --- | --- |")
    for ratio in SLENDERNESS:
        ohms, _ = differences(CORNER | {"length": 0.44, "radius": 0.44 / ratio, "gap": None}, 2)
        print(f"| {ratio} | {ohms:.1f} |", flush=True)


def main():
    checks = [agrees("The corner", CORNER), agrees("A steered 3 × 2 array", ARRAY)]
    height_table()
    overhang_table()
    thickness_table()
    if not all(checks):
        sys.exit(f"NEC-2 and corner-solve differ by more than {OHMS} Ω or {DECIBELS} dB.")


if __name__ == "__main__":
    main()
