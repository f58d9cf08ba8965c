"""Antennas that L. B. Cebik (W4RNL) modelled in NEC: python -m benchmarks.published"""

from corner_array import solve
from tests.finite3d.published import ANTENNAS

from .heights import decibels, ohms, row


def main():
    print("| Antenna | Gain (dBi) | Front to back (dB) | Impedance (Ω) |\n" + "| --- " * 4 + "|")
    for title, his in ANTENNAS.items():
        run = solve(**his.keys)
        row(
            title,
            f"{decibels(run.directivity):.2f} ({his.gain})",
            f"{decibels(run.front_to_back):.1f} ({his.front_to_back or '–'})",
            f"{ohms(run.impedance.item())} ({ohms(his.impedance) if his.impedance else '–'})",
        )


if __name__ == "__main__":
    main()
