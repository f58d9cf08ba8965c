"""The mirrors x = 0 and z = 0, where they take a set of wires to itself."""

from typing import NamedTuple

import numpy as np

from ..._model.wires import norm
from ..._numerics.arrays import Array, RealArray

MIRRORS = np.array([[1, 1, 1], [1, 1, -1], [-1, 1, 1], [-1, 1, -1]])
"""The factors of x, y and z: none, either mirror, and both."""

SAME_PLACE = 1e-11
"""In wavelengths."""

ANY_WAY = np.array([0.11, 0.0137, 1]) ** 0.5
"""A direction to which no usual wire is perpendicular."""


class Image(NamedTuple):
    factors: Array
    """A row of MIRRORS."""
    segments: Array
    """The segment that each is taken to."""
    turned: Array
    """Whether that one runs the other way."""


def image(ends: RealArray, radii: RealArray, factors: Array) -> Image | None:
    """Of segments (segments, 2, 3), if every one is taken to one of them."""
    mirrored = ends * factors
    own, other = (np.argsort(both.mean(axis=1) @ ANY_WAY) for both in (ends, mirrored))
    segments = own[np.argsort(other)]
    same, turned = (
        norm(ends[segments, ::way] - mirrored).max(axis=1) < SAME_PLACE for way in (1, -1)
    )
    holds = (same | turned).all() and (radii[segments] == radii).all()
    return Image(factors, segments, turned) if holds else None
