"""An isolated dipole, condensed to its response to the feed and to smooth fields along it.

With K = exp(-j beta R) / (4 pi R) averaged round the wire, Galerkin's method gives

    Z_mn = (j eta / beta) int int (beta^2 f_m f_n - f_m' f_n') K(z - z') dz dz'.

K is a power series in beta, so the integrals are done once for a shape, whatever the frequency.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial.polynomial import polyvander
from scipy import special

from ..._model.constants import BETA, ETA
from ..._numerics.arrays import Array, ComplexArray, RealArray, real_product
from ..._numerics.band import interpolant
from .basis import DipoleBasis, self_rule

POSITIONS = np.arange(-50, 51) / 50
"""2 z / L, where a dipole's current is sampled."""

LONG_SPAN = 5
"""Past this beta L, one more power of R is integrated on the elements."""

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

    The current of term k is mu_k = int I P_k(2 z / L) dz / L, and its voltage is L times
    int E_z P_k(x) dx.
    """

    basis: DipoleBasis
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
def _sampling(basis: DipoleBasis) -> RealArray:
    return basis.sampling(POSITIONS / 2)


def mean_powers(distance: RealArray, radius: RealArray | float, count: int) -> RealArray:
    """The mean round a wire of R^(n - 1), for n < count. Shape (count, *distance.shape).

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
def _rough(basis: DipoleBasis, radius: float, count: int) -> RealArray:
    """For a wire of length 1: 4 pi Z / eta of the first `count` odd powers of R, as the terms in
    (-j beta)^-1, (-j beta)^1 and so on. Shape (2 for even and odd, functions, functions, terms)."""
    kernels = basis.galerkin(lambda s: mean_powers(s, radius, 2 * count)[::2])
    values, slopes = kernels / special.factorial(2 * np.arange(count))
    terms = np.zeros((*values.shape[:-1], count + 1))
    terms[..., :-1] -= slopes
    terms[..., 1:] -= values
    return terms


@lru_cache(maxsize=24)
def _smooth(radius: float, rough: int, digits: int, reach: float) -> RealArray:
    """The same for all other powers, for beta L up to `reach`: (moments, moments, terms).

    They are smooth enough to see no more of a current than its Legendre moments, on which they act
    as beta^2 + d^2/dz^2. The terms are all powers of -j beta from -1 up.
    """
    count, moments = max(8, 2 * rough + 1), 2 * math.ceil(reach + 1.5 * digits)
    while count * math.log(reach) - math.lgamma(count + 2) > -2.3 * digits:
        count += 1
    distance, overlap = self_rule(moments, 10.0 ** -(digits / 2), digits + 2)
    means, n = mean_powers(distance, radius, count), np.arange(count)[:, None]
    bends = (n - 1) * (np.roll(means, 2, 0) + (n - 3) * distance**2 * np.roll(means, 4, 0))
    weights = ((n % 2 == 1) | (n >= 2 * rough)) / special.factorial(n)
    kernels = weights * bends
    kernels[2:] -= (weights * means)[:-2]
    return np.asarray(4 * (overlap.T @ kernels.T).reshape(moments, moments, count))


def impedances(dipole: Dipole, digits: int, parity: int) -> tuple[DipoleBasis, ComplexArray]:
    """The basis, and Z between its even (0) or its odd (1) functions."""
    span = BETA * dipole.length
    # Rounded, so that a band shares one series.
    reach = 2 ** (math.ceil(2 * math.log2(max(span, 1)) + 0.5) / 2)
    radius, gap = (_rounded(size / dipole.length) for size in (dipole.radius, dipole.gap))
    basis, count = _basis(gap, digits), max(2, digits // 2) + (reach > LONG_SPAN)
    rough, smooth = _rough(basis, radius, count)[parity], _smooth(radius, count, digits, reach)
    powers = ETA / (4 * np.pi) * (-1j * span) ** np.arange(-1, smooth.shape[-1] - 1)
    tests = _moments(basis, len(smooth))[1 + parity :: 2]
    matrix = real_product(tests.T, smooth[parity::2, parity::2] @ powers @ tests)
    reactance = rough.reshape(-1, count + 1) @ powers.imag[: 2 * count + 1 : 2]
    matrix.imag += reactance.reshape(matrix.shape)
    return basis, matrix


@lru_cache(maxsize=256)
def response(dipole: Dipole, digits: int, moments: int, symmetric: bool = False) -> Response:
    """Where all is `symmetric` about the middle, the odd terms are left at 0."""
    basis, even = impedances(dipole, digits, 0)
    tests = _moments(basis, moments)
    odd = np.append(False, np.arange(moments) % 2 == 1)
    coefficients = np.zeros(tests.shape[::-1], complex)
    coefficients[:, ~odd] = np.linalg.solve(even, tests[~odd].T)
    if not symmetric:  # the hat at the middle has no odd twin
        matrix = impedances(dipole, digits, 1)[1][1:, 1:]
        coefficients[1:, odd] = np.linalg.solve(matrix, tests[odd, 1:].T)
    return Response(basis, (odd[:, None] == odd) * real_product(tests, coefficients), coefficients)


def band_responses(
    dipole: Dipole, scales: RealArray, digits: int, moments: int, symmetric: bool
) -> list[Response]:
    """The `response` of a dipole at each of these multiples of its frequency."""

    def solved(some: RealArray) -> list[ComplexArray]:
        sizes = np.outer(some, [dipole.length, dipole.radius, dipole.gap]).tolist()
        wires = [response(Dipole(*size), digits, moments, symmetric) for size in sizes]
        return [np.array([np.vstack([wire.admittance, wire.coefficients]) for wire in wires])]

    (values,) = interpolant(solved, scales, 10.0 ** -(digits + 1))(scales)
    basis = _basis(_rounded(dipole.gap / dipole.length), digits)
    return [Response(basis, *np.split(one, [1 + moments])) for one in values]


def _rounded(share: float) -> float:
    return float(f"{share:.12g}")


_basis = lru_cache(maxsize=32)(DipoleBasis)
_moments = lru_cache(maxsize=32)(DipoleBasis.moments)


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


def round_wire(kappa2: RealArray, radius: RealArray | float) -> RealArray:
    """J0(beta kappa rho): a harmonic's mean round the wire. It is I0 for an evanescent one."""
    x = BETA * radius * np.sqrt(np.abs(kappa2))
    return np.asarray(np.where(kappa2 > 0, special.j0(x), special.i0(x)))


def quarter_turns(moments: int) -> ComplexArray:
    """j^k"""
    return np.array([1, 1j, -1, -1j])[np.arange(moments) % 4]
