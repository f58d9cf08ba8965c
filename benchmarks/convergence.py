"""The figures of docs/accuracy.md and docs/model.md: python -m benchmarks.convergence FOLDER"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import corner_array
from corner_array._plots.charts.curves import COLOURS
from tests.studies.convergence import PHI0, graded_errors, pulse_errors

SCREENS = [(90, 0.75, 0.3), (30, 0.7, 1), (100, 2.3, 0.8)]


def draw_bases(axes):
    for (psi, d, b), colour in zip(SCREENS, COLOURS, strict=False):
        pulses = pulse_errors(psi, d, b, [8, 11, 16, 24, 36, 54, 80, 120])
        axes.loglog(*pulses, "s--", color=colour, markersize=4)
        graded = graded_errors(psi, d, b, range(4, 19))
        axes.loglog(
            *graded, "o-", color=colour, markersize=4, label=f"ψ = {psi}°, d = {d}, b = {b}"
        )
    axes.plot([], [], "s--", color="0.35", markersize=4, label="the paper's pulses (Q)")
    axes.plot([], [], "o-", color="0.35", markersize=4, label="graded basis (tolerance)")
    ticks = [16, 22, 32, 48, 64, 96, 128, 240]
    axes.set_xticks(ticks, ticks)
    axes.minorticks_off()
    axes.set(xlabel="unknowns", ylabel=f"error of f_c at φ₀ = {PHI0}°")


def draw_middle_element(axes):
    keys = {"psi": 90, "d": 0.75, "b": 0.3, "phi0": [0, 10, 30], "save": "impedance"}
    infinite, counts = corner_array.solve(**keys).impedance, [1, 3, 5, 9, 17, 33, 65, 129]
    middles = [corner_array.solve(**keys, cells=n).impedance.sel(cell=n // 2) for n in counts]
    gaps = np.array([abs(middle - infinite).values.ravel() for middle in middles])
    for phi0, gap, colour in zip(keys["phi0"], gaps.T, COLOURS, strict=False):
        axes.loglog(counts, gap, "o-", color=colour, markersize=4, label=f"φ₀ = {phi0}°")
    axes.set_xticks(counts, counts)
    axes.minorticks_off()
    axes.set(xlabel="grooves N", ylabel="|Z of the middle wire − Z of the infinite array| (Ω/λ)")
    axes.set_title("ψ = 90°, d = 0.75 λ, b = 0.3 λ", fontsize="medium")


def main():
    for name, draw in (("convergence", draw_bases), ("middle-element", draw_middle_element)):
        figure = Figure(figsize=(8.5, 4.6), layout="constrained")
        axes = figure.add_subplot()
        draw(axes)
        axes.grid(alpha=0.3)
        figure.legend(loc="outside right upper", frameon=False)
        figure.savefig(Path(sys.argv[1]) / f"{name}.png", dpi=130)


if __name__ == "__main__":
    main()
