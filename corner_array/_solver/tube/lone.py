"""A dipole alone, condensed to its answer to the feed and to smooth fields along it.

With K = exp(-j beta R) / (4 pi R) averaged round the tube, Galerkin's method gives

    Z_mn = (j eta / beta) int int (beta^2 f_m f_n - f_m' f_n') K(z - z') dz dz'.

K is a power series in beta, so the integrals are done once for a shape, whatever the frequency.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial.polynomial import polyvander
from scipy import special

from ..numerics.arrays import Array, ComplexArray, RealArray, real_product
from ..units import BETA, ETA
from .basis import TubeBasis

POSITIONS = np.arange(-50, 51) / 50
"""2 z / L, where a dipole's current is sampled."""

SERIES_REACH = 7.0
SERIES_TERMS = 19
"""Up to this argument, so many terms of a spherical Bessel function's series give 1e-13."""


@dataclass(frozen=True)
class Dipole:
    """In wavelengths."""

    length: float
    radius: float
    gap: float


@dataclass(frozen=True)
class Response:
    """A dipole's currents, for voltages at its port (index 0) and in each Legendre term (1 + k).

    The current of term k is mu_k = int I P_k(2 z / L) dz / L, and its voltage is L / 2 times
    int E_z P_k(x) dx.
    """

    basis: TubeBasis
    admittance: ComplexArray
    """(1 + moments, 1 + moments), symmetric."""
    coefficients: ComplexArray
    """(functions, 1 + moments)"""

    @property
    def current(self) -> ComplexArray:
        """I at POSITIONS, of shape (1 + moments, points)."""
        odd = np.append(False, np.arange(len(self.admittance) - 1) % 2 == 1)
        values = real_product(_sampling(self.basis), self.coefficients).T
        return np.asarray(values * np.where(odd[:, None], np.sign(POSITIONS), 1))


@lru_cache(maxsize=32)
def _sampling(basis: TubeBasis) -> RealArray:
    return basis.sampling(POSITIONS / 2)


def mean_powers(distance: RealArray, radius: float, count: int) -> RealArray:
    """The mean round a tube of R^(n - 1), for n < count. Shape (count, *distance.shape).

    R runs between two rings that are `distance` apart. The means are Legendre functions, and obey
    their recurrence, which is stable upwards.
    """
    least, most = distance**2, distance**2 + 4 * radius**2
    middle, product = (least + most) / 2, least * most
    means = np.empty((count, *distance.shape))
    means[0] = 2 / np.pi * special.ellipkm1(least / most) / np.sqrt(most)
    means[1] = 1
    means[2] = 2 / np.pi * special.ellipe(4 * radius**2 / most) * np.sqrt(most)
    means[3] = middle
    for n in range(4, count):
        np.multiply(middle, means[n - 2], out=means[n])
        means[n] *= (2 * n - 4) / (n - 1)
        means[n] -= (n - 3) / (n - 1) * product * means[n - 4]
    return means


@lru_cache(maxsize=24)
def _series(radius: float, gap: float, digits: int, count: int) -> tuple[TubeBasis, RealArray]:
    """For a tube of length 1: 4 pi Z / eta as a series in -j beta, from the power -1 up.

    Shape (2 for even and odd, functions, functions, count).
    """
    basis = TubeBasis(gap, digits)
    factorials = special.factorial(np.arange(count))
    values, slopes = basis.galerkin(lambda s: mean_powers(s, radius, count)) / factorials
    slopes[..., 1] = 0  # a slope's integral vanishes, and its rounding would pass for resistance
    slopes[..., 2:] += values[..., :-2]
    return basis, np.ascontiguousarray(-slopes.transpose(2, 0, 1, 3))


@lru_cache(maxsize=256)
def response(dipole: Dipole, digits: int, moments: int, symmetric: bool = False) -> Response:
    """Where all is `symmetric` about the middle, the odd terms are left at 0."""
    span = BETA * dipole.length
    # Rounded up, so that a band shares one series.
    reach, count = 2 ** (math.ceil(2 * math.log2(max(span, 1)) + 0.5) / 2), 8
    while count * math.log(reach) - math.lgamma(count + 2) > -2.3 * digits:
        count += 1
    shape = (float(f"{size / dipole.length:.12g}") for size in (dipole.radius, dipole.gap))
    basis, series = _series(*shape, digits, count)
    powers = ETA / (4 * np.pi) * (-1j * span) ** np.arange(-1, series.shape[-1] - 1)

    def matrix(parity: int) -> ComplexArray:
        summed = series[parity].reshape(-1, len(powers)) @ powers.view(float).reshape(-1, 2)
        return np.asarray(summed.view(complex).reshape(series.shape[1:3]))

    tests = _moments(basis, moments)
    odd = np.append(False, np.arange(moments) % 2 == 1)
    coefficients = np.zeros(tests.shape[::-1], complex)
    coefficients[:, ~odd] = np.linalg.solve(matrix(0), tests[~odd].T)
    if not symmetric:  # the hat at the middle has no odd twin
        coefficients[1:, odd] = np.linalg.solve(matrix(1)[1:, 1:], tests[odd, 1:].T)
    return Response(basis, (odd[:, None] == odd) * real_product(tests, coefficients), coefficients)


_moments = lru_cache(maxsize=32)(TubeBasis.moments)


def transforms(t: Array, moments: int) -> RealArray:
    """psi_k(t), where int P_k(x) exp(j t x) dx = j^k psi_k. Shape (*t.shape, moments).

    A current's transform is L times the sum of mu_k j^k psi_k(beta w L / 2).
    """
    k, near = np.arange(moments), np.abs(t) <= SERIES_REACH
    values, small, large = np.empty((*t.shape, moments)), t[near], t[~near][:, None]
    values[near] = (polyvander(small**2, SERIES_TERMS - 1) @ _bessel_series(moments)) * polyvander(
        small / SERIES_REACH, moments - 1
    )
    values[~near] = special.spherical_jn(k, np.abs(large)) * np.sign(large) ** k
    return np.asarray(np.sqrt(4 * k + 2) * values)


@lru_cache(maxsize=32)
def _bessel_series(count: int) -> RealArray:
    """j_k(t) / (t / SERIES_REACH)^k in powers of t^2, far faster than SciPy: (terms, count)."""
    n, k = np.arange(1, SERIES_TERMS)[:, None], np.arange(count)
    ratios = np.vstack(
        [np.cumprod(SERIES_REACH / (2 * k + 1)) / SERIES_REACH, -0.5 / (n * (2 * n + 2 * k + 1))]
    )
    return np.asarray(np.cumprod(ratios, axis=0))


def passive(values: ComplexArray) -> ComplexArray:
    """A resistance or conductance within its error of 0 may come out below it. 0 is nearer."""
    return np.where(values.real < 0, 1j * values.imag, values)


def round_tube(kappa2: RealArray, radius: RealArray | float) -> RealArray:
    """J0(beta kappa rho): a harmonic's mean round the tube. It is I0 for an evanescent one."""
    x = BETA * radius * np.sqrt(np.abs(kappa2))
    return np.asarray(np.where(kappa2 > 0, special.j0(x), special.i0(x)))


def quarter_turns(moments: int) -> ComplexArray:
    """j^k"""
    return np.array([1, 1j, -1, -1j])[np.arange(moments) % 4]
