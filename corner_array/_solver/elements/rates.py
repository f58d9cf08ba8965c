"""How fast polynomials along one straight wire resolve the field of another."""

import numpy as np

from ..._model.wires import axes, dot
from ..._numerics.arrays import RealArray


def rate(segments: RealArray, sources: RealArray, radii: RealArray | float = 0) -> RealArray:
    """Along a segment, a polynomial's error for a source's field falls by exp(rate) a degree.

    It is that of the largest spheroid, with foci at the segment's ends, that leaves the source out.
    `radii` is the sum of the two radii, by which the source is nearer than its axis. Segments
    and sources have the shape (..., 2, 3), and are broadcast together.
    """
    length, direction = axes(sources)
    offsets = segments - sources[..., :1, :]
    along = dot(offsets, direction[..., None, :])
    apart = np.sqrt(np.maximum(dot(offsets, offsets) - along**2, 0)) + 1e-300
    # The shortest path from one focus to the other by way of the source's line, as in a mirror.
    place = along[..., 0] + (along[..., 1] - along[..., 0]) * (apart[..., 0] / apart.sum(axis=-1))
    legs = np.hypot(along - np.clip(place, 0, length)[..., None], apart)
    own = axes(segments)[0]
    minor = np.sqrt(np.maximum(legs.sum(axis=-1) ** 2 - own**2, 0))
    return np.asarray(np.arcsinh(np.maximum(minor - 2 * radii, minor / 5) / own))
