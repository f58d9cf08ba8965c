"""A sweep reads the same however it is typed or saved."""

import codecs

import numpy as np
import pytest

import corner_array
from corner_array._input.sweep.reader import read_file, read_text
from tests.support import SCREEN, gap, solved, write

CLEAN = "psi: 90\nd: 0.75\nb: 0.5\nphi0: [-0.5, 30, 45]\ntolerance: 0.00000001\n"


def meaning(sweep):
    return {name: axis[:].tolist() for name, axis in sweep.axes.items()}, sweep.tolerance


def read(text, *settings):
    return read_file(write(text), settings)


MEANING = {"psi": [90], "d": [0.75], "b": [0.5], "phi0": [-0.5, 30, 45]}, 1e-8


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        *(("psi", key) for key in ("psi", "PSI", "Psi", "ψ", "Ψ", '"psi"')),
        *(("phi0", key) for key in ("φ0", "φ₀", "phi_0", "PHI0", "ϕ0")),
        *(("90", value) for value in ("90°", "90 deg", "90deg", "'90'", "90.", "9e1", "090")),
        ("90", "1.5707963267948966 rad"),
        *(("0.75", value) for value in (".75", "0.75λ", "0.75 λ", "0,75", '"0,75"', "+0.75")),
        *(("-0.5", value) for value in ("-.5", "−0.5", "–0.5", "-5e-1")),
        ("45", "045"),
        ("30", "+30"),
        *(("0.00000001", value) for value in ("1e-8", "1E-08", "1e−8", "1.0e-8")),
        ("[-0.5, 30, 45]", "[-0.5,30,45]"),
        ("[-0.5, 30, 45]", "\n  - -0.5\n  - 30\n  - 45"),
        ("[-0.5, 30, 45]", "\n\t- -0.5\n\t- 30\n\t- 45"),
        *((": ", blank) for blank in (":\t", ":\u00a0", " : ", ":")),
        *(("\n", end) for end in ("\r\n", "\r", "  \n\n", " # °\n")),
        ("psi", "---\npsi"),
        (CLEAN, f"```yaml\r\n{CLEAN}```\r\n"),
    ],
)
def test_typed_forms_read_as_the_clean_one(clean, typed):
    assert meaning(read(CLEAN.replace(clean, typed))) == MEANING


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
    ],
)
def test_unicode_encodings(mark, encoding):
    text = "# угол\n" + CLEAN.replace("psi: 90", "ψ: 90°").replace("\n", "\r\n")
    assert meaning(read(mark + text.encode(encoding))) == MEANING


@pytest.mark.parametrize(
    ("comment", "encoding"), [("угол…", "cp1251"), ("Höhe ±1°", "cp1252"), ("角度", "shift_jis")]
)
def test_legacy_code_pages_in_comments(comment, encoding):
    assert meaning(read(CLEAN.replace("\n", f"  # {comment}\n").encode(encoding))) == MEANING


@pytest.mark.parametrize(
    ("axis", "values"),
    [
        ("{start: 0, stop: 0.4, step: 0.1}", [0, 0.1, 0.2, 0.3, 0.4]),
        ("{start: 0, stop: 10, step: 4}", [0, 4, 8]),
        ("{start: 0.7, stop: 0.1, step: -0.3}", [0.7, 0.4, 0.1]),
        ("{start: 0.1, stop: 0.7, num: 4}", [0.1, 0.3, 0.5, 0.7]),
        ("{Start:0°, STOP:20°, step:10°}", [0, 10, 20]),
        ("[0,10,20]", [0, 10, 20]),
        ("[20, 0, 10]", [20, 0, 10]),
    ],
)
def test_axis_values_come_out_as_typed(axis, values):
    assert read(CLEAN, f"phi0={axis}").axes["phi0"][:].tolist() == values


def test_overrides_apply_and_are_recorded():
    sweep = read(CLEAN, "ψ=60", "tolerance=null", "Q=[5, 11]", 'name="a: b"')
    assert meaning(sweep)[0] == MEANING[0] | {"psi": [60], "Q": [5, 11]}
    again = read_text(sweep.text, "recorded")
    assert (meaning(again), again.name) == (meaning(sweep), "a: b")


@pytest.mark.parametrize("length", ["75mm", "7.5 cm", "0.075 m", "75000 um", "75000 µm"])
@pytest.mark.parametrize("frequency", ["3 GHz", "3000MHz", "3e9 Hz", "0.003 THz", "3e6 kHz"])
def test_units_are_stored_as_metres_and_hertz(length, frequency):
    axes = meaning(read(f"psi: 90\nd: {length}\nb: 1 in\nfrequency: {frequency}"))[0]
    assert (axes["d"], axes["b"], axes["frequency"]) == ([0.075], [0.0254], [3e9])


@pytest.mark.parametrize("keys", [{}, {"Q": 11}, {"cells": 2}])
def test_millimetres_give_the_same_numbers_as_wavelengths(keys):
    band = ["2.99792458 GHz", "5.99584916 GHz"]  # wavelengths of 100 mm and 50 mm
    run = solved(psi=90, d="50 mm", b="20 mm", radius="0.2 mm", frequency=band, phi0=10, **keys)
    for scale in (1, 2):
        plain = solved(psi=90, d=0.5 * scale, b=0.2 * scale, radius=0.002 * scale, phi0=10, **keys)
        for name in ("impedance", "directivity", "current"):
            assert gap(run[name][scale - 1], plain[name]) < 1e-9


def test_a_plane_wave_takes_a_frequency():
    wave = {"psi": 90, "excitation": "plane-wave", "phi0": 17}
    run = solved(**wave, d="125 mm", frequency="2.99792458 GHz")
    assert gap(run.amplitude, solved(**wave, d=1.25).amplitude) == 0


def test_python_takes_arrays_ranges_and_numpy_scalars():
    run = corner_array.solve(
        psi=np.int64(90), d=np.array([0.7], np.float32), b=(0.3,), phi0=range(0, 21, 10), Q=None
    )
    assert (run.d.item(), run.phi0.values.tolist()) == (0.7, [0, 10, 20])


def test_a_bare_small_psi_gets_a_hint_about_radians():
    assert '"1.57 rad"' in read("psi: 1.57\nd: 0.1\nb: 3").notes[0]
    assert not read("psi: 1.57°\nd: 0.1\nb: 3").notes


def test_a_decimal_comma_that_may_be_a_list_gets_a_note():
    assert not read(CLEAN, "d=0,75").notes
    sweep = read(CLEAN, "psi=60,90", "phi0=0,30")
    assert (sweep.axes["psi"][0], sweep.axes["phi0"][0]) == (60.9, 0.3)
    assert ["read as one number" in note for note in sweep.notes] == [True, True]


def test_a_thick_wire_gets_a_note():
    assert not read(CLEAN, "radius=0.05").notes
    assert "57% of the distance" in read(CLEAN, "radius=0.2", "b=[0.1, 0.5, 2]").notes[0]


def test_save_keeps_status_and_error_too():
    assert set(corner_array.solve(**SCREEN, save=["gain"])) == {"gain", "error", "status"}
