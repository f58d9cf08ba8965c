"""The keys of dipoles, the axis a and complex weights: what is read, and what is refused."""

import numpy as np
import pytest
import yaml

import corner_array
from corner_array._input.sweep.reader import read_text
from tests.support import SCREEN, files, gap, invoke, loaded, solved, write

ARRAY = {"excitation": "dipole", **SCREEN, "length": 0.47, "pitch": 0.5, "tolerance": 1e-2}


def sweep(**changes):
    keys = {key: value for key, value in (ARRAY | changes).items() if value is not None}
    return write(yaml.safe_dump(keys, sort_keys=False))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"pitch": 0.4}, "the dipoles overlap end to end"),
        ({"pitch": 0.4, "cells": 1, "rows": 2}, "the dipoles overlap end to end"),
        ({"pitch": None}, 'Add "pitch: 0.5" for an infinite array, or "cells: 1"'),
        ({"pitch": None, "cells": 1, "rows": 2}, 'Add "pitch: 0.5".'),
        ({"length": None}, 'Add "length: 0.47"'),
        ({"length": 47}, "If you meant millimetres"),
        ({"b": 0.03, "radius": 0.022}, "touches the metal"),
        ({"b": 0.02}, "0.01414 wavelengths, under the limit of 0.02"),
        ({"radius": 0.05}, "radius ≤ length/20"),
        ({"radius": [0.001, 0.002]}, "takes one number, not a list"),
        ({"gap": 0.3}, "length/100 ≤ gap ≤ length/2"),
        ({"elevation0": 90}, "elevation0 ≤ 89°"),
        ({"tolerance": 1e-8}, "1e-6 ≤ tolerance"),
        ({"Q": 11}, "pulses are for line currents"),
        ({"current_points": 0}, "is not computed"),
        ({"rows": 2}, 'add "cells"'),
        ({"row_taper": "uniform"}, 'add "cells"'),
        ({"match_phi0": 10}, 'add "feed: matched"'),
        ({"excitation": None, "pitch": None}, '"length" does not apply to line currents'),
        ({"feed": "50-j10"}, "has a reactance"),
        ({"feed": "50+10j"}, "has a reactance"),
        ({"feed": "conjugate"}, 'Did you mean "matched"?'),
        ({"feed": "75R"}, "Use ohm or Ω"),
        ({"feed": "matched", "cells": 2}, "only an infinite array"),
        ({"cells": 2, "row_taper": [1, 2]}, "2 weights for 1 row."),
        ({"cells": 2, "rows": "infinite", "row_taper": [1, 2]}, 'Remove "rows" and "cells"'),
        ({"cells": 2, "taper": [1, "1<90"]}, "0.5∠90°"),
        ({"cells": 20, "rows": 26}, "520 ports, over the limit of 512"),
        ({"cells": 513}, "of 1 row make 513 ports, over the limit of 512"),
        ({"cells": 513, "height": 1, "crossed": "dual"}, "1,026 ports, over the limit"),
        ({"a": 0.5}, "cannot both be given"),
        ({"d": None, "a": 0.03}, "Check a, psi"),
    ],
    ids=str,
)
def test_bad_dipoles_get_one_line_and_no_file(changes, message):
    (line,) = invoke("run", sweep(**changes), status=2).stderr.splitlines()
    assert line.startswith("sweep.yaml:")
    assert message in line
    assert files() == ["sweep.yaml"]


@pytest.mark.parametrize("screen", [{}, {"cells": 1, "rows": 2}], ids=["infinite", "finite"])
def test_in_a_grid_only_the_impossible_cases_get_a_status(screen):
    path = sweep(b=[0, 0.02, 0.3], pitch=[0.4, 0.5], **screen)
    planned = invoke("run", path, "--dry-run").stdout
    said = invoke("run", path, "-o", "run.h5", "-j", 1, status=3).stderr
    for limit in (
        "2 cases with b = 0 λ: the distance from the wire's axis to the metal is 0 times",
        "2 cases with b = 0.02 λ: the distance from the dipole's axis to the metal is 0.01414",
        "1 case with b = 0.3 λ, pitch = 0.4 λ: pitch is 0.8511 times the length",
    ):
        assert limit in planned
        assert limit in said
    run = loaded("run.h5").squeeze()
    assert run.status.values.tolist() == [[2, 2], [3, 3], [3, 0]]
    assert (np.isnan(run.gain) == (run.status > 0)).all()
    assert run.gain.values[2, 1] == pytest.approx(solved(**ARRAY | screen).gain.item(), rel=1e-2)


def test_a_pitch_with_one_row_gets_a_note():
    assert "pitch: has no effect" in invoke("run", sweep(cells=2), "--dry-run").stderr
    result = invoke("run", sweep(cells=1, rows=2), "--dry-run")
    assert (result.stderr, "of 1 cell and 2 rows" in result.stdout) == ("", True)


@pytest.mark.parametrize(
    ("typed", "weight"),
    [
        *[("1j", 1j), ("-j", -1j), ("0.5-0.5j", 0.5 - 0.5j), ("0.5 + j0.25", 0.5 + 0.25j)],
        *[("(1-2i)", 1 - 2j), ("0.5∠90°", 0.5j), ('"0.5@180"', -0.5), ("2 ∠ −90 deg", -2j)],
    ],
)
def test_a_weight_may_be_complex(typed, weight):
    text = yaml.safe_dump(ARRAY) + f"cells: 2\nrows: 2\ntaper: [1, {typed}]\n"
    read = read_text(text + f"row_taper: [{typed}, 1]", "sweep")
    assert read.port_weights.tolist() == [[weight, 1], [weight * weight, weight]]


def test_a_ports_emf_is_the_product_of_its_two_weights():
    run = solved(**ARRAY, cells=2, rows=2, taper=[1, "0.5@90"], row_taper=[1, "0.5-0.5j"])
    currents = np.linalg.solve(
        run.impedance_matrix.values + 50 * np.eye(4), emf := np.kron([1, 0.5j], [1, 0.5 - 0.5j])
    )
    assert gap(run.impedance, emf / currents - 50) < 1e-8


@pytest.mark.parametrize(
    ("keys", "name"),
    [
        (SCREEN, "impedance"),
        (SCREEN | {"cells": 2}, "impedance"),
        ({"excitation": "plane-wave"}, "amplitude"),
        (ARRAY, "impedance"),
        (ARRAY | {"cells": 1, "pitch": None}, "impedance"),
    ],
    ids=["lines", "finite lines", "wave", "dipoles", "finite dipoles"],
)
def test_a_face_length_gives_each_angle_its_own_period(keys, name):
    keys = keys | {"tolerance": 1e-2, "d": None}
    run = corner_array.solve(**keys | {"psi": [60, 180], "a": 0.4})
    assert ("a" in run.coords, "d" in run.coords) == (True, False)
    for psi, d in [(60, 0.4), (180, 0.8)]:
        alone = corner_array.solve(**keys | {"psi": psi, "d": d})[name].squeeze()
        assert gap(run[name].sel(psi=psi).squeeze(), alone) < 1e-9 * abs(alone).max()


@pytest.mark.parametrize(
    ("typed", "fix"),
    [("11 3/4 cm", "11.75 cm"), ("1ft 2in", "14 in"), ("2' 3.5\"", "27.5 in")],
)
def test_a_carpenters_length_is_refused_with_its_decimal(typed, fix):
    with pytest.raises(corner_array.InputError) as refusal:
        corner_array.solve(psi=90, d=typed, b="5 in", frequency="435 MHz")
    assert str(refusal.value).endswith(f" {fix}.")
