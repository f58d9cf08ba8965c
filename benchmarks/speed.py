"""The command against its peers, side by side in one run: python -m benchmarks.speed [ROUNDS]

Everything is timed once in each round, and its best time counts, so that a machine whose speed
drifts treats all alike. A command's time is less that of a one-case run, its start-up.
"""

import compileall
import platform
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from scipy import special
from threadpoolctl import threadpool_limits

import corner_array
from corner_array._input.sweep.sweep import DEFAULT_RADIUS
from corner_array._model.constants import BETA, OHMS
from tests.studies import series

from . import release

CONFIGS = Path(__file__).parents[1] / "configs"
SCAN_CASES = 21 * 26 * 181
ANGLES = np.arange(181) / 2
PAPER = ["--set", "Q=11"]
SHAPES = ["--set=psi={start: 80, stop: 100, num: 80}", "--set=d=0.75"]
DIPOLES = ["--set=excitation=dipole", "--set=length=0.47", "--set=pitch=0.5"]
COMMANDS = {
    "one case": ["--set=psi=90", "--set=d=0.75", "--set=phi0=10", "--set=save=all"],
    "scan": [],
    "Q": PAPER,
    "ten b": [*PAPER, "--set=b={start: 0.25, stop: 0.52, num: 10}"],
    "ten b, tolerance": ["--set=b={start: 0.25, stop: 0.52, num: 10}"],
    "geometries": [
        "--set=psi={start: 80, stop: 100, num: 40}",
        "--set=d={start: 0.7, stop: 0.8, num: 50}",
        "--set=phi0=10",
    ],
    "band": [
        "--set=psi=[80, 90, 100, 110]",
        "--set=d=75 mm",
        "--set=b=30 mm",
        "--set=frequency={start: 2.7 GHz, stop: 3.3 GHz, num: 1001}",
        "--set=phi0=10",
    ],
    "all results": ["--set=save=all"],
    "two workers": ["-j", "2"],
    "few": ["--set=d={start: 0.7, stop: 0.8, num: 6}"],
    "ten times": ["--set=d={start: 0.7, stop: 0.8, num: 60}"],
    "64 cells": [
        "--set=psi=90",
        "--set=d=0.75",
        "--set=phi0=10",
        "--set=cells=64",
        "--set=save=all",
    ],
    "shapes": SHAPES,
    "dipoles": DIPOLES,
}
"""All of the plain V, so the release runs them too."""
TROUGH = ["--set=base=0.25", "--set=fence=0.15"]
TROUGHS = {"troughs": [*SHAPES, *TROUGH], "trough periods": [*TROUGH, "--set=psi=[80, 100]"]}
FEM_SAMPLE = {"psi": [80, 85, 90, 95, 100], "d": [0.7, 0.74, 0.76, 0.8]}
SERIES_ANGLES = [5, 12, 30, 50, 70]
PEAK = """
import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(usage.ru_maxrss)
sys.exit(status != 0)
"""


def run_command(output, options, source=None):
    """Runs the workload with these changes. Returns the process's peak memory in bytes.

    `source` is a folder with another version of the package.
    """
    command = [sys.executable, "-m", "corner_array", "run", str(CONFIGS / "workload.yaml")]
    command += ["-o", output, "-j", "1", "--quiet", *options]
    # A child's peak counts its parent's size at the fork, so a small process starts it.
    done = subprocess.run(
        [sys.executable, "-S", "-c", PEAK, *command], check=True, stdout=subprocess.PIPE, cwd=source
    )
    return 1024 * int(done.stdout.split()[-1])


def finite_elements(angles):
    from .finite_elements import Cell

    cells = (Cell(psi, d, 0.3) for psi in FEM_SAMPLE["psi"] for d in FEM_SAMPLE["d"])
    return np.array([[cell.solve(phi0) for phi0 in angles] for cell in cells])


def round_times(folder, rounds):
    random = np.random.default_rng(0)
    small = random.normal(size=(2000, 22, 22)) + 1j * random.normal(size=(2000, 22, 22))
    large = random.normal(size=(2048, 2048)) + 1j * random.normal(size=(2048, 2048))
    imports = [sys.executable, "-c", "import scipy.special, h5py, click, yaml"]
    jobs, source = {}, release.checked_out(folder / "release")
    for name, options in (COMMANDS | TROUGHS).items():
        jobs[name] = partial(run_command, folder / f"{name}.h5", options)
        if source and name in COMMANDS:
            jobs[f"old {name}"] = partial(run_command, folder / f"old {name}.h5", options, source)
    jobs |= {
        "imports": partial(subprocess.run, imports, check=True),
        "fem scan": partial(finite_elements, ANGLES),
        "fem geometries": partial(finite_elements, [10]),
        "series": lambda: [series.scan_pattern(90, 0.74, 0.3, phi0) for phi0 in SERIES_ANGLES],
        "bare 22": lambda: [np.linalg.solve(small, small[..., :1]) for _ in range(20)],
        "bare 2048": partial(np.linalg.solve, large, large[0]),
    }
    times = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, job in jobs.items():
            (folder / f"{name}.h5").unlink(missing_ok=True)
            start = time.perf_counter()
            job()
            times[name].append(time.perf_counter() - start)
    return times


def check_agreement(folder):
    """Prints how far apart the answers are, and tells whether they are close enough."""
    with corner_array.load(folder / "scan.h5") as run:
        ours = run.sel(FEM_SAMPLE).load()
    z = ours.impedance.values / OHMS + 1j * special.y0(BETA * DEFAULT_RADIUS)
    peer = finite_elements(ANGLES)
    with corner_array.load(folder / "Q.h5") as run:
        pulses = run.scan_pattern.sel(psi=90, d=0.74, phi0=SERIES_ANGLES).values.ravel()
    plain = [series.scan_pattern(90, 0.74, 0.3, phi0) for phi0 in SERIES_ANGLES]
    gaps = [  # the last figure is what the peer's own accuracy allows
        ("finite elements, f_c", ours.scan_pattern.values.ravel() - peer[..., 0].ravel(), 1e-5),
        ("finite elements, z", z.ravel() - peer[..., 1].ravel(), 1e-5),
        ("plain series, f_c", pulses - plain, 5e-3),
    ]
    for title, gap, allowed in gaps:
        print(f"Largest difference from the {title}: {np.abs(gap).max():.1e} (allowed {allowed:g})")
    return all(np.abs(gap).max() <= allowed for _, gap, allowed in gaps)


def report(rounds):
    times = {name: min(seconds) for name, seconds in rounds.items()}
    # A short run more often has a quiet machine to itself, so a long one is compared by means.
    mean = {name: np.mean(rounds[name]) - np.mean(rounds["one case"]) for name in COMMANDS}
    net = {name: times[name] - times["one case"] for name in COMMANDS | TROUGHS}
    sampled = len(FEM_SAMPLE["psi"]) * len(FEM_SAMPLE["d"])
    case = {
        "Scan workload, tolerance 1e-6": net["scan"] / SCAN_CASES,
        "Scan workload, Q = 11": net["Q"] / SCAN_CASES,
        "Scan workload, finite elements": times["fem scan"] / sampled / len(ANGLES),
        "The paper's series, 300 orders": times["series"] / len(SERIES_ANGLES),
        "A bare 22 × 22 solve": times["bare 22"] / 40_000,
        "One angle a geometry": net["geometries"] / 2000,
        "One angle a geometry, finite elements": times["fem geometries"] / sampled,
        "One angle a frequency": net["band"] / 4004,
    }
    ours, pulses, peer, plain, bare, single, peer_single, band = case.values()
    ratios = {
        "Scan workload, times faster than finite elements": peer / ours,
        "Scan workload at Q = 11, times faster than the series": plain / pulses,
        "Scan workload at Q = 11, in bare 22 × 22 solves a case": pulses / bare,
        "Cost of a case with ten values of b, Q = 11": net["ten b"] / 10 / net["Q"],
        "Cost of a case with ten values of b, tolerance 1e-6": (
            net["ten b, tolerance"] / 10 / net["scan"]
        ),
        "2,000 geometries at one angle, times faster than finite elements": peer_single / single,
        "1,001 frequencies for four ψ, times faster than finite elements": peer_single / band,
        "Time to save every result, against two": net["all results"] / net["scan"],
        "Two workers, times faster than one": net["scan"] / net["two workers"],
        "A one-case run, against importing its libraries": times["one case"] / times["imports"],
        "Time for ten times the cases": mean["ten times"] / mean["few"],
        "64 grooves, in bare solves of order 2048": net["64 cells"] / times["bare 2048"],
        "Scans over troughs with fences, against as many V's": net["troughs"] / net["shapes"],
        "The same with 26 periods for each ψ, over which only V's are interpolated": (
            net["trough periods"] / 2 / (net["scan"] / 21)
        ),
    }
    print_table("Time for a case", "µs", {title: 1e6 * seconds for title, seconds in case.items()})
    print_table("Measure", "Ratio", ratios)
    if old := {name: rounds[f"old {name}"] for name in COMMANDS if f"old {name}" in rounds}:
        against = {name: release.ratio(rounds[name], seconds) for name, seconds in old.items()}
        print_table("The plain V", "Time against the release's", against)
        slower = [name for name, ratio in against.items() if ratio > release.MOST]
        print(f"Over {release.MOST} times the release's: {', '.join(slower) or 'none'}\n")


def print_table(heading, unit, rows):
    print(f"| {heading} | {unit} |\n| --- | --- |")
    for title, value in rows.items():
        print(f"| {title} | {float(f'{value:.3g}'):,g} |")
    print()


def main():
    rounds = int(sys.argv[1]) if len(sys.argv) > 1 else 5
    print(f"{platform.machine()}, Python {platform.python_version()}, NumPy {np.__version__}\n")
    compileall.compile_dir(Path(corner_array.__file__).parent, quiet=1)  # as an install does
    with tempfile.TemporaryDirectory() as name, threadpool_limits(1):
        report(round_times(Path(name), rounds))
        return not check_agreement(Path(name))


if __name__ == "__main__":
    sys.exit(main())
