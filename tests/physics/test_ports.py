"""What is derived from any finite screen's ports: the peak, the cuts and embedded patterns."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy import fft, special

from corner_array._solver.ports.peak import find_peak
from tests.support import BETA, DIPOLES, SCREEN, gap, solved

PAIR = SCREEN | DIPOLES | {"cells": 2, "tolerance": 1e-2, "pattern_angles": [-160, -20, 20, 160]}
PAIR |= {"pattern_elevations": [-40, 0, 15]}
SLANTED = PAIR | {"height": 0.8, "b": 0.45, "slant": 30}


@dataclass
class Points:
    """Isotropic sources at (x, y, z), with a row of weights for each case."""

    places: np.ndarray
    weights: np.ndarray

    @property
    def harmonics(self):
        return int(BETA * np.linalg.norm(self.places, axis=1).max()) + 7

    @property
    def terms(self):
        return 2 * (self.harmonics + int(4 * self.harmonics ** (1 / 3))) + 1

    def towards(self, phi, e):
        across, up = special.cosdg(e), special.sindg(e)
        ways = np.broadcast_arrays(across * special.sindg(phi), across * special.cosdg(phi), up)
        return np.exp(1j * BETA * np.stack(ways, -1) @ self.places.T) @ self.weights.T

    def cones(self, elevations):
        rings = self.towards(np.arange(self.terms) * 360 / self.terms, elevations[0, 0, :, None])
        terms = fft.fftshift(fft.fft(rings.transpose(2, 0, 1), norm="forward"), -1)
        return terms[None, None, None]

    def peak(self):
        peak = find_peak(self, self.harmonics, self.terms, np.zeros((1, 1, len(self.weights))))
        return peak.gain[0, 0], peak.phi[0, 0], peak.elevation[0, 0]


@pytest.mark.parametrize("size", [(12, 0.2, 0.2), (0.2, 0.2, 12), (2, 2, 2)], ids=str)
def test_sources_in_phase_towards_any_direction_peak_there(size):
    random = np.random.default_rng(1)
    places = random.uniform(-0.5, 0.5, (20, 3)) * size
    phi, e = np.append(random.uniform(-180, 180, 6), 0), np.append(random.uniform(-85, 85, 6), 90)
    gain, *found = Points(places, Points(places, np.eye(20)).towards(phi, e).conj()).peak()
    assert gap(gain / 400, 1) < 1e-5
    assert gap(found[1], e) < 0.02
    assert gap(found[0][:-1], phi[:-1]) < 0.05


def test_no_direction_beats_the_peak_among_many_rival_lobes():
    random = np.random.default_rng(2)
    weights = np.exp(2j * np.pi * random.random((100, 6)))
    sources = Points(random.uniform(-1, 1, (6, 3)), weights)
    gain, phi, e = sources.peak()
    grid = abs(sources.towards(np.arange(0, 360, 1.5), np.arange(-90, 91, 1.5)[:, None])) ** 2
    assert (gain > 0.998 * grid.max(axis=(0, 1))).all()
    assert gap(abs(np.diag(sources.towards(phi, e))) ** 2 / gain, 1) < 1e-5


def test_of_four_equal_peaks_the_one_at_the_greater_angles_wins():
    places = np.array([[x, y, z] for x in (-0.4, 0.4) for y in (0, 0.2) for z in (-0.6, 0.6)])
    weights = np.sign(places[:, 0] * places[:, 2]) * np.exp(-1j * BETA * places[:, 1])
    _, phi, e = Points(places, weights[None]).peak()
    assert (phi > 20).all()
    assert (e > 10).all()


@pytest.mark.parametrize("keys", [PAIR, SLANTED], ids=["finite2d", "finite3d"])
def test_embedded_patterns_add_up_to_the_arrays(keys):
    run = solved(**keys, weights=[1, "0.5@70"], phi0=20, elevation0=15, save="all")
    assert gap(run.weight, [1, 0.5 * np.exp(1j * np.radians(70))]) < 1e-12
    lag = BETA * np.array([-0.375, 0.375]) * special.cosdg(15) * special.sindg(20)
    emf = run.weight.values * np.exp(-1j * lag) / np.sqrt(1.25)
    for name in {"pattern", "cross_pattern"} & set(run):
        embedded = run[name.replace("pattern", "embedded_pattern")].values
        assert gap(emf @ embedded, run[name]) < 1e-9


def test_embedded_patterns_are_kept_only_if_asked_for():
    assert "embedded_pattern" not in solved(**PAIR)


def test_cuts_and_gain_are_those_of_both_full_patterns():
    run = solved(**SLANTED, phi0=20, elevation0=15, save="all")
    for part in ("", "cross_"):
        full = run[f"{part}full_pattern"]
        assert gap(run[f"{part}pattern"], full.sel(elevation=15)) < 1e-4
        assert gap(run[f"{part}elevation_pattern"], full.sel(phi=20)) < 1e-4
        assert gap(run[f"{part}back_elevation_pattern"], full.sel(phi=-160)) < 1e-4
    co, cross = (abs(run[name].sel(phi=20)) ** 2 for name in ("pattern", "cross_pattern"))
    assert gap([run.gain, run.cross_level], [co + cross, cross / co]) < 1e-9
