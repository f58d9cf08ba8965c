"""The keys of shaped grooves, real heights, rods and ports: what they build, and refuse."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import corner_array
from corner_array._input.sweep.description import antenna
from corner_array._input.sweep.reader import read_file, read_keywords, read_text
from corner_array._running import chunks
from tests.support import DIPOLES, SCREEN, files, gap, invoke, solved, write

LINES = "b: 0.3\n"
V = LINES + "psi: 90\nd: 0.75\n"
ONE = "excitation: dipole\nlength: 0.47\ncells: 1\n" + LINES
CORNER = ONE + "psi: 90\na: 1\n"
PAIR = V + "excitation: dipole\nlength: 0.47\ncells: 2\n"
LIST = "rods: [[0, 0, 0.5]]\nrod_radius: 0.003\n"
PROFILE = "profile: [[0, 0], [0.4, 0.2]]\n"


def points(key, *items):
    return f"{key}:\n" + "".join(f"  - {item}\n" for item in items)


def refusal(text):
    (line,) = invoke("run", write(text), status=2).stderr.splitlines()
    assert files() == ["sweep.yaml"]
    return line


@pytest.mark.parametrize(
    ("start", "line", "message"),
    [
        *[
            (LINES + f"{k}: 1\n", PROFILE, f'"profile" and "{k}"')
            for k in ("psi", "d", "a", "base")
        ],
        (V + "fence: 0.1\n", "Q: 11", 'does not apply with "fence"'),
        (V + "base: [0, 0.1]\n", "Q: 11", 'does not apply with "base"'),
        (LINES + PROFILE, "Q: 11", 'does not apply with "profile"'),
        (V, "base: 0.75", "base < d"),
        (V, "base: -0.1", "0 ≤ base"),
        (V, "fence: 21", "fence ≤ 20"),
        (V, "current_points: [1.5]", "-1 < t < 1"),
        (V + "fence: 0.1\n", "current_points: [2.5]", "-2 ≤ t ≤ 2"),
        (LINES, "profile: [[0, 0], [30, 10]]", "Check the points and their units"),
        (V, "height: 1", 'add "cells" and "excitation: dipole"'),
        (V + "cells: 2\n", "height: 1", 'add "excitation: dipole".'),
        (V + "excitation: dipole\nlength: 0.47\npitch: 0.5\n", "height: 1", 'add "cells".'),
        (CORNER + "slant: 45\n", "heigth: 1", 'Did you mean "height"'),
        (LINES, "profil: [[0, 0], [1, 1]]", 'Did you mean "profile"'),
        (CORNER.replace("a: 1", "a: 14").replace("b: 0.3", "b: 0.04"), "height: 20", "unknowns"),
        (CORNER, "height: 0.05", "0.1 ≤ height ≤ 20"),
        (CORNER, "slant: 45", 'add "height"'),
        (CORNER + "height: 1\n", "slant: 135", "slant ≤ 90°"),
        (CORNER, "width: 1", 'add "height"'),
        (PAIR + "height: 1\n", "width: 0.75", "width > (cells - 1) d"),
        (CORNER + "height: 1\n", "tolerance: 1e-6", "1e-5 ≤ tolerance"),
        (CORNER + "height: 1\n", "rod_radius: 0.01", "does not apply to a solid sheet"),
        (CORNER + "height: 1\nrods: 5\nrod_radius: 0.01\n", "width: 1", "for a solid sheet"),
        (CORNER + "height: 1\nrods: 5\nrod_radius: 0.01\n", "rod_spacing: 0.1", "cannot both"),
        (CORNER + "height: 1\nrods: 5\nrod_radius: 0.01\n", "rod_diameter: 0.1", "cannot both"),
        (CORNER + "height: 1\nrod_radius: 0.01\n", "rods: 0", "1 ≤ rods"),
        (CORNER + "height: 1\nrod_radius: 0.01\n", "rods: [0.1, 0.2]", "[[x, y], [x, y]]"),
        (PAIR + "height: 1\nrod_radius: 1e-5\n", "rod_spacing: 0.001", "limit of 2,000"),
        (CORNER + "height: 1\n", "rods: 5", 'Add "rod_radius: 0.004"'),
        (CORNER + "rod_radius: 0.01\n", "rod_spacing: 0.1", 'Add "height: 1"'),
        *[(ONE + LIST, f"{k}: 1", f'"{k}" and "rods"') for k in ("psi", "d", "fence", "width")],
        (ONE.replace("cells: 1\n", "") + LIST, "cells: 2", 'needs "cells: 1"'),
        (PAIR + "taper: uniform\n", "weights: [1, 1]", '"weights" and "taper"'),
        (PAIR, "weights: [1, 1, 1]", "3 weights for 2 ports"),
        (PAIR, "weights: [[1, 1]]", "1 list for 2 cells"),
        (PAIR, "weights: [[1, 1], [1, 1]]", "2 weights for 1 row"),
        (PAIR, "weights: [1, [1]]", "mixes weights and lists"),
        (PAIR, "weights: {taylor: 30}", 'is a "taper"'),
        (PAIR, "weights: [0, 0]", "the largest weight"),
        (PAIR, "dead: [2]", "numbered from 0 to 1"),
        (PAIR, "dead: -1", "there is no port -1"),
        (PAIR, "dead: [0, 1]", "leaves no port driven"),
        (PAIR + "taper: [0, 1]\n", "dead: [1]", "leaves no port driven"),
        (V, "dead: [1]", 'add "cells"'),
    ],
    ids=lambda text: text[-24:],
)
def test_keys_that_do_not_go_together_are_refused_at_their_line(start, line, message):
    said = refusal(start + line)
    assert said.startswith(f"sweep.yaml:{len(start.splitlines()) + 1}: ")
    assert message in said


@pytest.mark.parametrize(
    ("key", "good", "bad", "rest", "message"),
    [
        ("profile", [], [-0.3, 0.2], [[0, 0]], "the right half alone"),
        ("profile", [[0, 0], [0.2, 0]], [0.1, 0.1], [[0.4, 0.2]], "point 3 turns back. x may"),
        ("profile", [[0, 0], [0.5, 0]], [0.4, 0.1], [], "overlaps its neighbour"),
        ("profile", [[0, 0], [0.4, 0]], [0.4, 0.1], [], 'a wall on the ridge is a "fence"'),
        ("profile", [[0, 0]], [0, 0.1], [[0.4, 0.2]], "overlaps its mirror image"),
        ("profile", [[0, 0], [0.2, 0]], [0.2, 0], [[0.4, 0]], "point 3 repeats"),
        ("profile", [[0, 0], [0.2, 0], [0.2, 1]], [0.2, 0.5], [[1, 0]], "turns back along"),
        ("profile", [[n / 50, 0] for n in range(33)], [1, 0], [], "34 points, over the limit"),
        ("profile", [[0, 0]], [0.4], [], "point 2 is not a pair"),
        ("profile", [[0, 0]], "[0,4, 0,2]", [], "one number or two"),
        ("profile", [[0, 0]], "[40 mm, 0]", [], 'there is no "frequency"'),
        ("rods", [[0, 0, 1]], [-0.1, 0, 1], [], "rod 2 has x < 0"),
        ("rods", [[0, 0, 1]], [0, 0, 2], [], "stands where rod 1 does"),
        ("rods", [[0, 0, 1]], [0, 1], [], 'add a "height"'),
        ("rods", [[0, 0, 1]], [0, 1, 0], [], "a length above zero"),
        ("rods", [[0, 0, 1]], 3, [], "rod 2 is not [x, y]"),
    ],
    ids=lambda value: str(value)[:16],
)
def test_a_bad_point_is_refused_at_its_own_line(key, good, bad, rest, message):
    start = LINES if key == "profile" else ONE + "rod_radius: 0.003\n"
    said = refusal(start + points(key, *good, bad, *rest))
    assert said.startswith(f"sweep.yaml:{len(start.splitlines()) + len(good) + 2}: {key}: ")
    assert message in said


@pytest.mark.parametrize(
    ("rod", "other"), [([0, 0.005], "rod 1"), ([0.002, 1], "its mirror image")]
)
def test_listed_rods_that_touch_get_status_2_and_are_named(rod, other):
    text = ONE + "rod_radius: 0.003\nheight: 1\n" + points("rods", [0, 0], rod)
    said = invoke("run", write(text), "-j", 1, status=3).stderr
    assert f"sweep.yaml:9: rods: rod 2 touches {other}" in said
    assert "1 case with status 2" in said


_CHOICES = {
    "excitation": ["dipole", "line", "plane-wave", "x"],
    "cells": [1, 2, "infinite", 0],
    "rows": [2, 0],
    **{key: [0.5, [0.25, 2], 0] for key in ("d", "a", "base", "fence", "height", "width", "pitch")},
    **{key: [0.01, 0.3, 0] for key in ("rod_spacing", "rod_radius", "rod_diameter", "diameter")},
    "profile": [[[0, 0], [0.3, -0.1]], [[0, 0]]],
    "rods": [1, [2, 5], [[0, 0]], [[0.1, 0.1, 0.5]], [[]]],
    "slant": [[0, 90]],
    "weights": [[1], [[1, 1]], [1, 0]],
    "dead": [0, [1]],
    "element": ["folded", "bowtie", "biquad", "x"],
    "crossed": ["dual", "lhcp", "x"],
    "wires": [[[[0, 0, -0.2], [0, 0, 0.2], [0.1, 0, 0.2]]], [[0, 0, 0]], []],
    "mirror": ["xz", "y"],
    "network": [[{"join": "divider"}], [{"series": "1 pF"}]],
    "feed": [[50, 75], "matched"],
    **{key: [0.02, [0.01, 0.6], 0] for key in ("gap", "spacing", "span", "side", "cross_offset")},
    **{key: [60, 0] for key in ("flare", "bend", "scale")},
    **dict.fromkeys(("Q", "psi", "b", "length", "rod", "heigth", "profil"), (3,)),
}
_CHANGES = st.sampled_from(
    [(key, value) for key, values in _CHOICES.items() for value in (*values, None)]
)


@settings(max_examples=300, deadline=None)
@given(
    st.sampled_from([V, PAIR + "height: 1\n", ONE + LIST, LINES + PROFILE]),
    st.lists(_CHANGES, max_size=4),
)
def test_any_mix_of_keys_gives_a_sweep_or_our_own_error(start, changes):
    keys = dict(line.split(": ") for line in start.splitlines()) | dict(changes)
    text = "".join(f"{key}: {value}\n" for key, value in keys.items() if value is not None)
    try:
        sweep = read_text(text, "sweep")
    except corner_array.InputError as error:
        outcome = str(error)
    else:
        outcome = "sweep:" * bool(len(chunks.plan(sweep)) and antenna(sweep))
    assert outcome.startswith("sweep:")


def test_the_axes_are_in_their_order_and_only_those_given():
    sizes = {"slant": 45, "pitch": 0.5, "height": 2, "width": 1, "fence": 0.1, "base": 0.2}
    sweep = read_keywords(sizes | DIPOLES | SCREEN | {"cells": 1}, "test")
    assert (
        " ".join(sweep.axes) == "psi d base fence width height b length pitch slant elevation0 phi0"
    )
    assert list(read_file(write(ONE + LIST)).axes) == ["b", "length", "elevation0", "phi0"]


def test_a_face_and_a_floor_add_up_to_the_period():
    sweep = read_keywords({"psi": 60, "a": 0.5, "base": 0.2, "fence": 0.1, "b": 0.3}, "test")
    groove = sweep.shape.groove({"psi": 60, "a": 0.5, "base": 0.2, "fence": 0.1})
    assert groove.corners == pytest.approx([0, 0.1, 0.35 + 0.25j * 3**0.5])
    assert (groove.fence, sweep.extremes("d")) == (0.1, (0.7, 0.7))


def test_listed_rods_are_mirrored_and_take_the_height_and_the_unit():
    keys = {"cells": 1, "b": "5 cm", "length": "14 cm", "diameter": "2 mm", "frequency": 1e9}
    rods = {"rods": ([[0, 0], [4, 1, 15]], "cm"), "rod_diameter": "4 mm", "height": "20 cm"}
    metal = read_keywords(DIPOLES | keys | rods, "test").reflector({"height": 0.2})
    assert metal.positions == (-0.04 + 0.01j, 0, 0.04 + 0.01j)
    assert (metal.lengths, metal.radius) == ((0.15, 0.2, 0.15), 0.002)


def test_each_case_of_a_sweep_of_shapes_is_that_shape_alone(monkeypatch):
    """With d an outer axis, in chunks, and with floors that are too wide for some periods."""
    monkeypatch.setattr(chunks, "MOST_ANGLES", 1)
    sizes = {"d": ([60, 80], "mm"), "base": ([0, 70], "mm"), "fence": ([0, 10], "mm")}
    band = {"frequency": [2.99792458e9, 3.297717038e9], "b": "30 mm", "radius": "0.1 mm"}
    with pytest.warns(UserWarning, match="d = 60 mm, base = 70 mm: base is 1.167 times d"):
        run = corner_array.solve(psi=100, phi0=[0, 20], tolerance=1e-4, **sizes, **band).squeeze()
    assert (run.status.sel(d=0.06, base=0.07) == 3).all()
    assert run.status.sum() == 3 * 8
    for d, base, fence in [(0.6, 0, 0.1), (0.8, 0.7, 0), (0.8, 0, 0)]:
        shape = {"d": d, "base": base, "fence": fence}
        case = run.sel({name: size / 10 for name, size in shape.items()}, method="nearest")
        scaled = {name: 1.1 * size for name, size in (shape | {"b": 0.3, "radius": 1e-3}).items()}
        assert gap(case.scan_pattern[1, 1], solved(psi=100, phi0=20, **scaled).scan_pattern) < 1e-4
    assert run.t.values[[0, -1]].tolist() == [-1.99, 1.99]
    on_fence = run.current.sel(d=0.08, base=0, t=1.51)
    assert np.isnan(on_fence.sel(fence=0)).all()
    assert np.isfinite(on_fence.sel(fence=0.01)).all()


def test_a_floor_and_a_fence_of_zero_change_no_bit():
    keys = SCREEN | {"d": [0.6, 0.7], "Q": 7}
    assert gap(solved(**keys, base=0, fence=0).current, solved(**keys).current) == 0


@pytest.mark.parametrize(
    "keys",
    [
        {"weights": [1, 0.5j, 0, 2, -1, 1]},
        {"weights": np.array([[1, 0.5j, 0], [2, -1, 1]])},
        {"weights": [[1, "0.5@90", 7], [2, -1, 1]], "dead": 2},
    ],
    ids=["flat", "array", "dead"],
)
def test_weights_run_along_each_groove_in_turn(keys):
    sweep = read_keywords(DIPOLES | SCREEN | {"cells": 2, "rows": 3, "pitch": 0.5} | keys, "test")
    assert sweep.port_weights.tolist() == [[1, 0.5j, 0], [2, -1, 1]]


def test_a_dead_dipole_stays_ended_in_its_feed():
    keys = {"cells": 2, "rows": 2, "pitch": 0.5, "taper": [1, 2], "dead": [1], "feed": 75}
    run = solved(**DIPOLES, **SCREEN, **keys, tolerance=1e-2)
    assert run.weight.values.tolist() == [1, 0, 2, 2]
    currents = np.linalg.solve(run.impedance_matrix.values + 75 * np.eye(4), run.weight.values)
    assert gap(run.impedance[[0, 2, 3]], (run.weight / currents - 75)[[0, 2, 3]]) < 1e-8


def test_line_currents_take_weights_too():
    listed = solved(**SCREEN, cells=3, weights=[1, 5, 1j], dead=[1], tolerance=1e-2)
    assert (
        gap(listed.pattern, solved(**SCREEN, cells=3, taper=[1, 0, 1j], tolerance=1e-2).pattern)
        == 0
    )


def test_a_tall_or_wide_sheet_gets_finer_default_patterns():
    def steps(lines):
        sweep = read_file(write(ONE + "psi: 180\nd: 0.5\n" + lines))
        return np.ptp(sweep.pattern_angles[:2]), np.ptp(sweep.pattern_elevations[:2])

    assert steps("height: 1") == (1, 1)
    assert steps("height: [1, 12]") == (1, 0.5)
    assert steps("height: 1\nwidth: 12") == (0.5, 1)


COLUMN = "excitation: dipole\ncells: 1\npsi: 120\nd: 1\nb: 0.3\nlength: 0.47\n"
METRES = "excitation: dipole\ncells: 1\npsi: 90\na: 0.7 m\nb: 0.2 m\nlength: 0.3 m\nradius: 3 mm\n"


@pytest.mark.parametrize(
    ("lines", "note"),
    [
        ("rows: 4\npitch: 0.6\ntaper: {chebyshev: 25}", 'one groove. Along it, give "row_taper"'),
        ("row_taper: {taylor: 25}", "row_taper: has no effect"),
        ("height: 1\nwidth: 1.5\nd: [1, 2]", 'd: has no effect, since "width"'),
    ],
)
def test_a_key_that_cannot_change_the_antenna_gets_a_note(lines, note):
    (said,) = read_file(write(COLUMN), [s.replace(": ", "=", 1) for s in lines.split("\n")]).notes
    assert note in said


@pytest.mark.parametrize(
    ("lines", "advice"),
    [
        ("frequency: 435 MHz\nrows: 2", 'Add "pitch: 340 mm"'),
        ("frequency: 435 MHz\nrods: 9\nrod_radius: 3 mm", 'Add "height: 690 mm"'),
        ("frequency: 435 MHz\nfence: -20 mm", "-20 mm is past the limit"),
        ("frequency: 430..440 MHz", "{start: 430 MHz, stop: 440 MHz, num: 11}"),
        ("frequency: 430MHz - 440MHz", "{start: 430MHz, stop: 440MHz, num: 11}"),
    ],
)
def test_advice_suits_the_files_own_sizes(lines, advice):
    assert advice in invoke("run", write(METRES + lines), status=2).stderr


def test_removing_a_goals_own_keys_leaves_a_sweep():
    goal = write(COLUMN + "max_vswr: 2\n")
    assert read_file(goal, ["max_vswr=null"]).cases == 1
    assert read_keywords({"max_vswr": None}, "test", goal).cases == 1
    assert "unknown key" in invoke("run", write(COLUMN), "--set", "rwos=null", status=2).stderr
