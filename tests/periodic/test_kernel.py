"""The periodic Green's function, against published values and its slow twin."""

import numpy as np
import pytest

from corner_array._solver.kernels import Evanescent, Propagating
from corner_array._solver.periodic.evanescent import EvanescentLattice
from corner_array._solver.periodic.floquet import SIDES, Scan, wrap
from corner_array._solver.periodic.propagating import PropagatingLattice
from tests.support import BETA, gap


def summed(lattice, detuning, point):
    kernel, target = lattice.band, np.array([point])
    near, tails = lattice.weights(kernel, detuning)
    grazing = lattice.grazing_waves(kernel, target) / lattice.grazing_inverse(kernel, detuning)
    images = near.ravel() @ kernel(np.abs(point - lattice.shifts)).ravel()
    return images + tails.ravel() @ lattice.waves(kernel, target).ravel() + grazing.sum()


def green(d, phi0, point):
    lattice = PropagatingLattice(Propagating(np.array([BETA])), d, max(point.imag, 0.1), 30)
    return summed(lattice, Scan.at_angles(np.array([d]), np.array([phi0])).detuning, point)


@pytest.mark.parametrize("tau", [1e-3, 0.4, 6, 30])
@pytest.mark.parametrize("cycles", [0, 0.003, -0.31, 0.5])
@pytest.mark.parametrize("y", [0.05, 3])
def test_evanescent_kernel_matches_the_floquet_series(tau, cycles, y):
    lattice = EvanescentLattice(Evanescent(np.array([tau])), 1, y, 30)
    across = 2 * np.pi * (cycles + np.arange(-300, 301))
    up = np.hypot(tau, across)
    series = np.pi * (np.exp(-0.3j * across - y * up) / up).sum()
    ours = summed(lattice, wrap(cycles * SIDES)[None, None], complex(0.3, y))
    assert gap(ours, series) < 1e-10 * max(1, abs(series))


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
