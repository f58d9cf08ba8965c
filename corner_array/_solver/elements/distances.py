"""How near straight segments are, and how fast polynomials along one resolve the field of another.

An array of segments has the shape (..., 2, 3), and two such arrays broadcast together.
"""

import numpy as np

from ..._numerics.arrays import RealArray


def dot(first: RealArray, second: RealArray) -> RealArray:
    return np.asarray(np.einsum("...i,...i->...", first, second))


def norm(vectors: RealArray) -> RealArray:
    return np.sqrt(dot(vectors, vectors))


def axes(segments: RealArray) -> tuple[RealArray, RealArray]:
    """The lengths and the unit directions."""
    along = segments[..., 1, :] - segments[..., 0, :]
    lengths = norm(along)
    return lengths, along / lengths[..., None]


def closest(first: RealArray, second: RealArray) -> tuple[RealArray, RealArray, RealArray]:
    """The nearest places on both, from 0 at the start to 1 at the end, and their distance."""
    u, v = (both[..., 1, :] - both[..., 0, :] for both in (first, second))
    offset = first[..., 0, :] - second[..., 0, :]
    uu, uv, vv, ur, vr = dot(u, u), dot(u, v), dot(v, v), dot(u, offset), dot(v, offset)
    s = np.clip((uv * vr - vv * ur) / np.maximum(uu * vv - uv**2, 1e-14 * uu * vv), 0, 1)
    t = np.clip((vr + s * uv) / vv, 0, 1)
    s = np.clip((t * uv - ur) / uu, 0, 1)
    t = np.clip((vr + s * uv) / vv, 0, 1)
    return s, t, norm(offset + s[..., None] * u - t[..., None] * v)


def rate(segments: RealArray, sources: RealArray, radii: RealArray | float = 0) -> RealArray:
    """Along a segment, a polynomial's error for a source's field falls by exp(rate) a degree.

    It is that of the largest spheroid, with foci at the segment's ends, that leaves the source out.
    `radii` is the sum of the two radii, by which the source is nearer than its axis.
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
