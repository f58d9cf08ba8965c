"""Antennas that L. B. Cebik (W4RNL) modelled in NEC.

The sizes and his figures are from his articles on corner and planar reflectors.
"""

from typing import NamedTuple

INCH = 0.0254 * 432e6 / 299_792_458
"""In wavelengths at 432 MHz."""

DIPOLE = {"excitation": "dipole", "cells": 1, "radius": 0.004}
INCHES = {"a": 39.6, "height": 38, "b": 9.6, "length": 11.32}
INCHES |= {"radius": 3 / 16, "rod_radius": 3 / 16}
RODS = DIPOLE | {"psi": 90, "rods": 29} | {key: size * INCH for key, size in INCHES.items()}
ELEMENT = DIPOLE | {"radius": 0.002}
PLATE = ELEMENT | {"psi": 180, "d": 1.4, "height": 1.2}
RECTANGLE = [[0.181, 0, -0.086], [0.181, 0, 0.086], [-0.181, 0, 0.086]]


class Published(NamedTuple):
    keys: dict
    gain: float
    front_to_back: float | None
    impedance: complex | None


ANTENNAS = {
    "Mesh corner: ψ = 90°, a = 2.4, height 1.4, b = 0.325, length 0.4248": Published(
        DIPOLE | {"psi": 90, "a": 2.4, "height": 1.4, "b": 0.325, "length": 0.4248},
        *(13.49, 38.0, 50.1 + 0.2j),
    ),
    "Flat mesh, 1.2 square: b = 0.175, length 0.436": Published(
        DIPOLE | {"psi": 180, "d": 1.2, "height": 1.2, "b": 0.175, "length": 0.436},
        *(9.31, 18.3, 49.4 - 1.3j),
    ),
    "432 MHz corner, in inches: ψ = 90°, a = 39.6, 29 rods 38 long, b = 9.6, length 11.32, "
    "all 3/8 thick": Published(RODS, 13.6, 27.3, 69.7 - 1.4j),
    "Trough: ψ = 90°, a = 1.9, base 0.8, 47 rods of radius 0.015, height 1.4, b = 0.172, "
    "length 0.4376": Published(
        DIPOLE
        | {"psi": 90, "a": 1.9, "base": 0.8, "height": 1.4, "b": 0.172, "length": 0.4376}
        | {"rods": 47, "rod_radius": 0.015},
        *(13.74, 27.8, 49.9 - 0.2j),
    ),
    "Folded dipole in a mesh corner: ψ = 90°, a = 0.8, height 1.4, b = 0.321, length 0.4158, "
    "spacing 0.01": Published(
        ELEMENT
        | {"psi": 90, "a": 0.8, "height": 1.4, "b": 0.321}
        | {"element": "folded", "length": 0.4158, "spacing": 0.01},
        *(11.41, None, 199.8 - 0.2j),
    ),
    "Biquad before a plate of 1.4 × 1.2: b = 0.148, length 0.323, span 0.8048": Published(
        PLATE | {"b": 0.148, "element": "biquad", "length": 0.323, "span": 0.8048, "gap": 0.01},
        *(11.04, None, 49.7 - 0.7j),
    ),
    "Rectangle of 0.362 × 0.172, fed on one side, before that plate: b = 0.186": Published(
        PLATE | {"b": 0.186, "wires": [RECTANGLE], "mirror": "xz"}, 10.32, None, None
    ),
}
