"""The band and the resonance, against a resonant circuit's closed forms and through `show`."""

import numpy as np
import pytest

from corner_array._view.band import band_of
from tests.support import gap

Q = 8


def circuit(frequency, resonance=100.0):
    """The reflection of a matched series circuit: (frequencies, resonances)."""
    ratio = frequency[:, None] / np.atleast_1d(resonance)
    z = 1 + 1j * Q * (ratio - 1 / ratio)
    return (z - 1) / (z + 1)


def edges(vswr, resonance=100):
    half = (vswr - 1) / np.sqrt(vswr) / (2 * Q)
    return resonance * (np.hypot(1, half) + np.array([-half, half]))


def marks(band):
    return [band.low.frequency, band.high.frequency, band.resonance.frequency]


@pytest.mark.parametrize("vswr", [1.5, 2, 3])
def test_a_resonant_circuit_has_its_closed_form_between_coarse_steps(vswr):
    frequency = np.random.default_rng(0).permutation(np.arange(85.3, 115, 2))
    assert gap(marks(band_of(frequency, circuit(frequency), vswr)), [*edges(vswr), 100]) < 0.01


def test_the_worst_curve_sets_each_edge_and_an_undriven_port_none():
    frequency = np.arange(85.0, 115)
    reflection = circuit(frequency, [99, 100, 101.5])
    reflection[:, 1] = np.nan
    band = band_of(frequency, reflection)
    assert gap(marks(band)[:2], [edges(2, 101.5)[0], edges(2, 99)[1]]) < 1e-3
    assert (band.low.curve, band.high.curve) == (2, 0)


def test_nothing_is_known_past_an_end_a_hole_or_a_failed_case():
    whole = np.array([*range(98, 103), *range(150, 155)], float)
    band = band_of(whole, circuit(whole))
    assert band.kept
    assert np.isnan(marks(band)).tolist() == [True, True, False]
    frequency = np.arange(90.0, 110)
    reflection = circuit(frequency)
    reflection[frequency == 103] = np.nan
    assert np.isnan(marks(band_of(frequency, reflection))).tolist() == [False, True, False]


def test_a_limit_that_is_never_kept_gives_no_band():
    frequency = np.arange(120.0, 130)
    band = band_of(frequency, np.stack([circuit(frequency), np.nan * circuit(frequency)]))
    assert not band.kept.any()
    assert np.isnan(marks(band)).all()
