"""Deep fences ring just above d = 1/2, and interpolation must not step over that."""

import numpy as np
import pytest

from corner_array._model.groove import Groove
from corner_array._solver.periodic import wavenumbers
from corner_array._solver.resonances import sharpness
from tests.studies.grooves import in_band
from tests.support import OHMS, gap, solved


def test_only_deep_guides_ring():
    across_cutoff = 3, 3.4
    for shallow in (Groove.folded(90, 1), Groove.folded(20, 1), Groove.folded(90, 1, 0.3, 0.5)):
        assert sharpness(shallow, *across_cutoff) == 1
    slot, valley = Groove((0, 0.5, 0.5 + 10j, 0.7 + 10j)), Groove((0, 0.2, 0.2 - 10j, 0.7 - 10j))
    for deep in (Groove.folded(180, 1, fence=10), slot, valley):
        assert sharpness(deep, *across_cutoff) > 100
        assert sharpness(deep, 1, 1.5) == 1


@pytest.mark.parametrize("tolerance", [1e-2, 1e-3])
def test_a_band_across_a_resonance_agrees_with_each_frequency_alone(tolerance, monkeypatch):
    screen = {"psi": 180, "d": 0.5, "fence": 2, "b": 2.6, "phi0": 0, "save": ["impedance"]}
    keys = in_band(screen, np.linspace(0.99, 1.05, 50))
    band = solved(**keys, tolerance=tolerance)
    monkeypatch.setattr(wavenumbers, "FEWEST", np.inf)
    assert gap(band.impedance, solved(**keys, tolerance=1e-5).impedance) < tolerance * OHMS
