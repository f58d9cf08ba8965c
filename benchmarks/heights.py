"""What a real height does, by our own solver: python -m benchmarks.heights"""

import numpy as np

from corner_array import solve

DIPOLE = {"excitation": "dipole", "psi": 90, "length": 0.47, "radius": 0.001}
CORNER = DIPOLE | {"cells": 1, "a": 1, "b": 0.35}
HEIGHTS = (0.6, 0.8, 1, 1.2, 1.4, 1.6, 2, 2.5, 3, 4, 6)

ARRAY = DIPOLE | {"cells": 3, "d": 0.75, "b": 0.3, "rows": 2, "pitch": 0.6}
ARRAY |= {"phi0": 15, "elevation0": 10}
OVERHANGS = (0.05, 0.25, 0.5, 1)
"""Of ARRAY's screen, past each end of a column of dipoles."""


def decibels(result):
    return 10 * np.log10(result.item())


def ohms(z):
    return f"{z.real:.1f} {'-' if z.imag < 0 else '+'} {abs(z.imag):.1f}j"


def row(*cells):
    print("| " + " | ".join(cells).replace("-", "−") + " |", flush=True)


def height_table():
    print("| Height (λ) | Directivity (dBi) | Front to back (dB) | Impedance (Ω) |")
    print("| --- | --- | --- | --- |")
    for height in (*HEIGHTS, None):
        run = solve(**CORNER, height=height)
        row(
            str(height or "infinite"),
            f"{decibels(run.directivity):.2f}",
            f"{decibels(run.front_to_back):.1f}",
            ohms(run.impedance.item()),
        )


def overhang_table():
    print("\n| Overhang at each end (λ) | Directivity (dB) | Worst impedance (Ω) |")
    print("| --- | --- | --- |")
    infinite = solve(**ARRAY)
    for overhang in OVERHANGS:
        run = solve(**ARRAY, height=ARRAY["pitch"] + ARRAY["length"] + 2 * overhang)
        worst = np.abs(run.impedance.values.ravel() - infinite.impedance.values.ravel()).max()
        level = decibels(run.directivity) - decibels(infinite.directivity)
        row(str(overhang), f"{level:+.2f}", f"{worst:.1f}")


if __name__ == "__main__":
    height_table()
    overhang_table()
