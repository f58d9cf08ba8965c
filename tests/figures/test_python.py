"""corner_array.plot, and drawing from inside a notebook."""

import os
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest
from matplotlib.figure import Figure

from corner_array import InputError, plot, solve
from tests.support import ROOT, SCREEN, SWEEP, gap, run_file

from .reading import words


@pytest.fixture(scope="module")
def run():
    return solve(**SCREEN | {"b": [0.3, 0.4]}, phi0=[0, 10, 20], name=r"$\frac")


@pytest.mark.parametrize(
    "selected",
    [
        lambda run: run.sel(b=0.4),
        lambda run: run.sel(b=0.4).squeeze(),
        lambda run: run.sel(b=[0.4]).transpose("phi0", ...),
        lambda run: run.squeeze(drop=True).isel(b=1),
        lambda run: run[["gain"]].sel(b=0.4),
    ],
)
def test_a_selected_dataset_draws_as_the_same_choice_in_keywords(run, selected):
    ours, theirs = plot(selected(run), "gain"), plot(run, "gain", b=0.4)
    assert gap(ours.axes[0].lines[0].get_ydata(), theirs.axes[0].lines[0].get_ydata()) == 0
    assert words(ours) == words(theirs)
    assert plot(selected(run)).axes


def test_keywords_take_lists_spans_and_units_and_warn_of_a_near_miss(run):
    for choice in ([10, 20], "5..20", slice(5, None), ["10 deg", "20°"]):
        assert plot(run, "scan", phi0=choice).axes[0].lines[0].get_xdata().tolist() == [10, 20]
    with pytest.warns(UserWarning, match="nearest"):
        plot(run, "scan", phi0=11)


def test_a_figure_of_a_file_saves_later_under_other_settings():
    path = Path(run_file(SWEEP + r"name: $\frac{$"))
    figure = plot(path, "gain")
    path.unlink()
    assert isinstance(figure, Figure)
    with matplotlib.rc_context({"text.parse_math": True}):
        figure.savefig("later.svg")
    assert r"$\frac{$" in Path("later.svg").read_text()
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda run: plot(run.gain), "DataArray is not a run"),
        (lambda run: plot(3), "int is not a run"),
        (lambda run: plot("absent.h5"), "cannot be read"),
        (lambda run: plot(run, "pie"), "Choose from scan"),
        (lambda run: plot(run, 3), "are names"),
        (lambda run: plot(run, height=3), "no such axis"),
        (lambda run: plot(run, phi0=[]), "empty list"),
        (lambda run: plot(run, phi0="wide"), "phi0"),
        (lambda run: plot(run.sel(b=0.3, drop=True)), '"b" is empty, or was dropped'),
        (lambda run: plot(run.sel(phi0=slice(50, 60))), '"phi0" is empty'),
        (lambda run: plot(run.assign(gain=run.gain.min("phi0"))), '"gain" no longer has'),
    ],
)
def test_bad_input_raises_input_error(run, call, message):
    with pytest.raises(InputError, match=message):
        call(run)


@pytest.mark.parametrize(
    ("backend", "arguments"),
    [
        (
            "matplotlib_inline.backend_inline",
            ["-m", "corner_array", "plot", "run.h5", "-o", "x.png"],
        ),
        ("absent", ["-m", "corner_array", "plot", "run.h5", "-o", "x.png", "--show"]),
        (
            "matplotlib_inline.backend_inline",
            ["-c", "import corner_array; corner_array.plot('run.h5').savefig('x.png')"],
        ),
    ],
)
@pytest.mark.slow
def test_a_notebooks_backend_need_not_be_installed(backend, arguments):
    run_file(SWEEP + "save: gain")
    environment = os.environ | {"MPLBACKEND": f"module://{backend}", "PYTHONPATH": str(ROOT)}
    subprocess.run([sys.executable, *arguments], env=environment, check=True, timeout=120)
    assert Path("x.png").read_bytes().startswith(b"\x89PNG")
