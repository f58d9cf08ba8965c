"""Array types, and elementary functions where NumPy's are missing or slow."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

RealArray = NDArray[np.floating[Any]]
ComplexArray = NDArray[np.complexfloating[Any, Any]]
Array = NDArray[Any]


def hankel(argument: RealArray) -> ComplexArray:
    """H0^(2) of real arguments. J0 and Y0 apart are seven times faster than scipy's hankel2."""
    values = np.empty(argument.shape, complex)
    special.j0(argument, out=values.real)
    np.negative(special.y0(argument), out=values.imag)
    return values


def squared(values: Array) -> RealArray:
    """|values|^2, without the square root."""
    return np.asarray(values.real**2 + values.imag**2)


def exprel(x: Array) -> ComplexArray:
    """(exp(x) - 1) / x, for complex x."""
    safe = np.where(x == 0, 1, x)
    return np.where(x == 0, 1, np.expm1(safe) / safe)
