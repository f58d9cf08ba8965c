"""Dipoles over a flat screen by a plain sum of images in space. It uses nothing of the solver's.

The current is a sum of equal triangles, so Galerkin's matrix is Toeplitz. Lengths are in
wavelengths.
"""

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.polynomial.legendre import leggauss
from scipy import linalg, special

BETA, ETA = 2 * np.pi, 376.730313412
WINDOW = 2.5
"""The sum over the lattice fades out over this length, which must span a few Floquet beats."""


def wave(distance):
    return np.exp(-1j * BETA * distance) / (4 * np.pi * distance)


def own_kernel(s, radius):
    """The mean of `wave` between two rings of one tube. Its static part is an elliptic integral."""
    most = s**2 + 4 * radius**2
    static = special.ellipkm1(s**2 / most) / (2 * np.pi**2 * np.sqrt(most))
    distance = np.hypot(s[..., None], 2 * radius * np.sin((np.arange(16) + 0.5) * np.pi / 32))
    return static + (wave(distance) - 1 / (4 * np.pi * distance)).mean(axis=-1)


def lattice_kernel(d, b, length, radius, pitch, phi0, elevation0):
    """Of all other dipoles and all images, as a polynomial in the distance along the axis."""
    phi, e, reach = np.radians(phi0), np.radians(elevation0), 7 * WINDOW
    x, z = np.meshgrid(
        *(step * np.arange(-(reach // step), reach // step + 1) for step in (d, pitch))
    )
    fade = special.erfc(np.hypot(x, z) / WINDOW - 3.5) / 2
    weights = fade * np.exp(-1j * BETA * (x * np.cos(e) * np.sin(phi) + z * np.sin(e)))
    # These offsets have the mean and the variance of those between points on two rings.
    offsets = np.sqrt(2) * radius * np.array([1, 1j, -1, -1j])[:, None, None]
    others = (x != 0) | (z != 0)

    def at(s):
        direct, image = (wave(np.hypot(abs(x + 1j * y + offsets), s - z)) for y in (0, 2 * b))
        return (weights * (direct * others - image).mean(axis=0)).sum()

    return Chebyshev.interpolate(np.vectorize(at), 28, domain=[-length, length])


def with_triangles(segments, length, radius, others):
    step, (x, weights) = length / segments, leggauss(12)
    x, weights = ((x + 1) / 2) ** 4, 2 * weights * ((x + 1) / 2) ** 3  # for the logarithm at 0
    plain, plain_weights = leggauss(12)
    cells = np.arange(segments)[:, None]
    t = np.where(cells == 0, x, (plain + 1) / 2)
    weights = np.where(cells == 0, weights, plain_weights / 2)
    s = np.concatenate([-(cells + t)[::-1], cells + t])
    kernel = (own_kernel(abs(s) * step, radius) + others(s * step)) * np.vstack(
        [weights[::-1], weights]
    )

    # Two triangles overlap as the cubic B-spline, and their slopes as minus its second derivative.
    apart = np.arange(2 - segments, segments - 1)
    near = apart[:, None] + segments + np.arange(-2, 2)
    u = abs(s[near] - apart[:, None, None])
    spline = np.where(u < 1, 2 / 3 - u**2 + u**3 / 2, (2 - u) ** 3 / 6)
    bend = np.where(u < 1, 3 * u - 2, 2 - u)
    z = 1j * ETA / BETA * (((BETA * step) ** 2 * spline + bend) * kernel[near]).sum(axis=(1, 2))

    inside = segments / 40 - abs(np.arange(1, segments) - segments / 2)  # the gap is length / 20
    feed = np.clip(inside + 0.5, 0, 1) * 20 / segments
    return 1 / (feed @ linalg.solve_toeplitz((z[segments - 2 :], z[segments - 2 :: -1]), feed + 0j))


def scan_impedance(**keys):
    """The triangles' error goes as their length and its square, which are extrapolated away."""
    others = lattice_kernel(**keys)
    coarse, middle, fine = (
        with_triangles(segments, keys["length"], keys["radius"], others)
        for segments in (640, 1280, 2560)
    )
    return (8 * fine - 6 * middle + coarse) / 3
