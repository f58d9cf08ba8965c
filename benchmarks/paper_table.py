"""Writes the table of docs/paper.md from the runs of `make paper`.

python -m benchmarks.paper_table RUNS_FOLDER PAGE.md
"""

import sys
from pathlib import Path

import numpy as np

import corner_array
from corner_array._plots.data.quantities import decibels

START, END = "<!-- table: written by make paper -->\n", "<!-- end of table -->\n"


def listed(values, style):
    return ", ".join(style.format(float(value)) for value in values)


def rows(run):
    """The result, what the paper reports, and our value. `run` opens a run by its sweep's name."""
    flat, corner, fig4, fig5, fig6 = map(run, ("flat", "corner", "fig4", "fig5", "fig6"))
    image = 2j * np.sin(2 * np.pi * flat.b * np.cos(np.radians(flat.phi0)))
    yield (
        "Flat test: largest error of f_c against 2j sin(βb cos φ0)",
        "agrees",
        f"{abs(flat.scan_pattern - image).max():.0e}",
    )
    specular = abs(run("echelette").amplitude.sel(order=0))
    yield "Echelette test: \\|R₀\\|", "within 3% of a published value", f"{specular:.4f}"
    yield (
        "Fig. 3: \\|f_c\\| at 0° and at the Wood angle",
        "",
        listed(abs(run("fig3-wood").scan_pattern), "{:.4f}"),
    )
    scans = [abs(run(name).scan_pattern) for name in ("fig3-screen", "fig3-wood")]
    peak = max(scans, key=np.max).idxmax()
    yield "Fig. 3: the angle of the maximum", "the Wood angle, 19.47°", f"{peak:.2f}°"
    lone = abs(run("fig3-reflector").pattern.sel(phi=0))
    yield "Fig. 3: the isolated reflector at 0°", "", f"{lone:.4f}"

    scanned = fig4.current.sel(phi0=[10, 20])
    ends = run("fig4-ridges").current
    ridges = np.angle(ends.isel(t=0) / ends.isel(t=1), deg=True)
    yield (
        "Fig. 4: phase between t = ∓0.999, at 10° and 20°",
        "about βd sin φ0: 46.9°, 92.3°",
        listed(ridges, "{:.1f}°"),
    )
    away, towards = (abs(scanned).where(side * scanned.t > 0).mean("t") for side in (-1, 1))
    yield (
        "Fig. 4: mean \\|j\\|, face away from the beam over the other, at 10° and 20°",
        "above 1",
        listed(away / towards, "{:.2f}"),
    )
    power = abs(fig5.element_pattern) ** 2
    peaks = listed(power.idxmax("phi"), "{:.0f}°")
    yield "Fig. 5: the peak at φ0 = 0°, 10°, 20°", "moves towards the beam", peaks
    edge = decibels(power.sel(phi0=0, phi=90) / power.sel(phi0=0).max())
    yield "Fig. 5: the level at ±90°, φ0 = 0°", "−9 to −11 dB", f"{edge:.1f} dB"
    size = abs(fig6.current.values)
    yield (
        "Fig. 6: \\|j\\| at t = −0.99 and 0.99, over its peak",
        "symmetric, with nodes",
        listed(size[[0, -1]] / size.max(), "{:.2f}"),
    )
    asymmetry = abs(size - size[::-1]).max() / size.max()
    yield "Fig. 6: largest asymmetry of \\|j\\|, over its peak", "symmetric", f"{asymmetry:.0e}"

    for title, screen, paper in (("flat", flat, "2.7"), ("corner", corner, "4.4")):
        yield f"D_H of the {title} screen", paper, f"{screen.directivity.sel(phi0=0):.4f}"
    worst = [screen.gain.min() for screen in (flat, corner)]
    yield "Worst gain over ±20°: flat, corner", "", listed(map(decibels, worst), "{:.2f} dB")
    for sector in (20, 19):
        least = [screen.gain.sel(phi0=slice(0, sector)).min() for screen in (flat, corner)]
        paper = "1.5" if sector == 20 else ""
        yield f"Times fewer elements over ±{sector}°", paper, f"{least[1] / least[0]:.2f}"


def main():
    folder, page = map(Path, sys.argv[1:])

    def opener(suffix):
        return lambda name: corner_array.load(folder / f"{name}{suffix}.h5").load().squeeze()

    lines = ["| Result | The paper | Ours, 22 × 22 | Converged |", "| --- " * 4 + "|"]
    for coarse, converged in zip(rows(opener("")), rows(opener("-converged")), strict=True):
        lines.append(f"| {' | '.join([*coarse, converged[2]])} |")
    table = "\n".join(lines) + "\n"
    before, _, rest = page.read_text(encoding="utf-8").partition(START)
    page.write_text(before + START + table + END + rest.partition(END)[2], encoding="utf-8")
    print(table, end="")


if __name__ == "__main__":
    main()
