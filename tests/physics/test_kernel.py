"""The periodic Green's function, against published values and its slow twin."""

import numpy as np
import pytest

from corner_array._solver.basis.face import Wires
from corner_array._solver.endless.coupling import Body, Coupling
from corner_array._solver.endless.floquet import Scan
from corner_array._solver.endless.lattice import Lattice, grazing_inverse, grazing_waves
from tests.support import BETA, gap


def green(d, phi0, point):
    lattice, detuning = Lattice(d, max(point.imag, 0.1), 30), Scan(d, np.array([phi0])).detuning
    target, origin = np.array([point]), np.zeros(1, complex)
    source = Body(Wires(origin), None, None, lattice.waves(origin))
    regular = Coupling(lattice, Body.wires(lattice, target), source)(lattice.weights(detuning))
    return regular.item() + (grazing_waves(target) / grazing_inverse(d, detuning)).sum()


@pytest.mark.parametrize(
    ("beta_d", "point", "published"),
    [  # Linton 1998, tables 2 to 5
        (2, 0.01, -0.4595298795 - 0.3509130869j),
        (10, 0.01, -0.3538172307 - 0.1769332383j),
        (2, 0.5 + 0.1j, 0.3306805081 - 0.1778394385j),
        (2, 0.5 + 0.5j, 0.3596087433 - 0.0462639680j),
    ],
)
def test_kernel_gives_lintons_values(beta_d, point, published):
    d = beta_d / BETA
    assert gap(-0.25j * np.conj(green(d, 45, complex(point * d))), published) < 1e-10


@pytest.mark.parametrize("d", [0.05, 0.75, 3.3, 20])
@pytest.mark.parametrize("phi0", [-80, 3, 19.47])
@pytest.mark.parametrize("y", [0.05, 1, 20])
def test_kernel_matches_the_floquet_series(d, phi0, y):
    x, sine = 0.3 * d, np.sin(np.radians(phi0)) + np.arange(-3000, 3001) / d
    gamma = np.sqrt(1 - sine**2 + 0j).conj()
    series = 2 / (BETA * d) * (np.exp(-1j * BETA * (x * sine + y * gamma)) / gamma).sum()
    assert gap(green(d, phi0, complex(x, y)), series) < 1e-10 * max(1, abs(series))
