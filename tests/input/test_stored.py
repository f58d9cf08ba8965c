"""What a run says of its screen, and the format that it is written in."""

from datetime import UTC, datetime

import numpy as np
import pytest

import corner_array
from corner_array._input.sweep.description import antenna
from corner_array._input.sweep.reader import read_file
from corner_array._runfile.metadata import root_attributes
from tests.support import DATA, SWEEP, invoke, loaded, run_file, write

METRIC = "psi: 90\nd: 200 mm\nfrequency: 1 GHz\n"
ONE = "excitation: dipole\ncells: 1\nlength: 0.47\nb: 0.3\n"
CORNER = ONE + "psi: 90\na: 1\n"
PANEL = CORNER + "height: 1\n"
LISTED = ONE + "rods: [[0, 0], [0.2, 0.1, 0.6]]\nrod_diameter: 0.006\nheight: 0.5\n"


def attributes(text):
    return root_attributes(read_file(write(text)), datetime.now(UTC))


@pytest.mark.parametrize(
    ("text", "version"),
    [
        (SWEEP + "name: 3/8 ± [1] mm", 1),
        (SWEEP + "cells: 2\nsave: all", 1),
        (METRIC + "b: [0 mm, 50 mm]", 1),
        (CORNER + "save: [gain, pattern]", 2),
        (CORNER + "save: [gain, peak_gain]", 3),
        (CORNER + "save: [gain, squint]", 4),
        (CORNER + "save: gain\nfeed: 75\ngap: 0.02", 2),
        *[(f"{CORNER}save: gain\n{line}", 4) for line in ("feed: [75]", "gap: 0.02 ± 0.01")],
        (PANEL + "save: gain\nslant: 45", 3),
        (PANEL + "save: gain\nelement: dipole", 4),
        (PANEL + "save: gain\ncrossed: dual", 4),
        (PANEL.replace("cells: 1", "pitch: 0.6").replace("height: 1", "slant: 0"), 4),
        (LISTED.replace("b: 0.3", "b: -0.2") + "save: gain", 4),
        (SWEEP + "cells: 200\nQ: 40", 1),
        (SWEEP + "cells: 201\nQ: 40", 3),
        (SWEEP + "cells: 256\nQ: 11", 1),
        (SWEEP + "cells: 257\nQ: 11", 3),
        (SWEEP + "cells: 2\nsave: pattern, Weight", 3),
        (SWEEP + "fence: 0", 3),
        (SWEEP + "diameter: 0.002", 3),
        (SWEEP + "cells: 2\ndead: []", 3),
        *[(f"{METRIC}b: {b}", 3) for b in ("[0, 50 mm]", "[5] cm", "5 +- 1 cm", "1½ in")],
    ],
    ids=lambda text: str(text)[-20:],
)
def test_the_format_is_the_oldest_whose_reader_gets_the_run_right(text, version):
    assert attributes(text)["format_version"] == version


def test_a_profile_is_stored_as_numbers_and_survives_a_saved_selection():
    text = "profile: [[0,0], [2, -1], [4, 2.5]] cm\nb: [3, 4] cm\nfrequency: 3 GHz\ntolerance: 1e-2"
    corner_array.save(loaded(run_file(text)).isel(b=0), "part.h5")
    stored = loaded("part.h5").attrs
    assert (stored["profile_x"] + 1j * stored["profile_y"]).tolist() == [
        0,
        0.02 - 0.01j,
        0.04 + 0.025j,
    ]
    assert stored["length_units"] == "m"
    assert (
        "[[0, 0], [20, -10], [40, 25]] mm, mirrored, so d = 80 mm"
        in invoke("show", "part.h5").stdout
    )


def test_listed_rods_are_stored_as_numbers():
    stored = attributes(LISTED)
    rods = [stored[f"rod_{name}"] for name in ("x", "y", "length")]
    np.testing.assert_array_equal(rods, [[0, 0.2], [0, 0.1], [np.nan, 0.6]])
    assert (stored["rod_radius"], stored["length_units"]) == (0.003, "wavelength")


@pytest.mark.parametrize(
    ("text", "label", "words"),
    [
        (SWEEP, "screen", "infinitely long"),
        (CORNER, "screen", "back lobe"),
        (PANEL + "element: bow-tie\nflare: 60\ncrossed: rhcp", "element", "bow-tie, as a crossed"),
        (PANEL + "crossed: dual", "cross_offset", "0.004 λ (assumed"),
        (CORNER + "height: 1", "screen", "a solid sheet of real height"),
        (CORNER, "gap", "0.0235 λ (assumed: length/20)"),
        (CORNER + "gap: 0.01", "gap", "0.01 λ"),
        (CORNER + "diameter: 0.004", "radius", "0.002 λ"),
        (LISTED, "screen", "3 rods"),
        (LISTED, "rods", "[[0, 0], [0.2, 0.1, 0.6]] λ"),
        (
            CORNER + "fence: [0, 0.2]\nheight: 1\nrod_spacing: 0.1\nrod_radius: 0.004",
            "rod_spacing",
            "21 to 25 rods a groove",
        ),
    ],
    ids=lambda text: text[-20:],
)
def test_the_description_has_what_no_axis_shows(text, label, words):
    assert words in antenna(read_file(write(text)))[label]


@pytest.mark.parametrize("path", sorted(DATA.glob("format-*.h5")), ids=lambda path: path.stem)
def test_a_released_run_is_saved_as_it_is_though_its_sweep_now_gives_more(path):
    old = loaded(path)
    corner_array.save(old, "copy.h5")
    assert loaded("copy.h5").identical(old)
