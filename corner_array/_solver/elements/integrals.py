"""Galerkin's double integrals of 1/R and R between the Legendre terms of a mesh's pieces.

These two are the parts of the kernel that are not smooth, and they know nothing of the frequency.
Within a joined conductor R^2 is that between the axes plus 4 rho^2 sin^2(theta / 2), averaged over
theta. Between separate conductors the mean is taken round both wires.

A pair's *block* has the shape (2 for 1/R and R, terms, terms).
"""

import math
from functools import lru_cache

import numpy as np

from ..._model.wires import axes, dot
from ..._numerics.arrays import Array, RealArray, spans
from ..._numerics.quadrature import composite, ellipse_radius, gauss, graded, legendre, projection
from ..wire.basis import self_rule
from ..wire.isolated import mean_powers
from .mesh import WireMesh
from .rates import rate
from .rings import ring_mean

BLOCK = 1 << 17
"""Values of the kernel held at a time."""

MORE_POINTS = (0, 2, 5, 9, 15)
"""Gauss's rules for two pieces apart, in points beyond the terms. Nearer pieces are halved."""

FEW_POINTS = 3
"""On a piece that is so short, against its distance from the other, that these will do."""

MOST_HALVINGS = 24
MOST_ACROSS = 512
"""Only wires that all but overlap need more halvings, or more points across a sharp junction."""

THIN = 0.08
"""Up to this 2 rho^2 / (R^2 + 2 rho^2), a series of three terms gives the means to 2e-8."""


def own_kernels(squares: RealArray, radii: RealArray) -> RealArray:
    """The means of 1/R and R within a conductor, given the axes' R^2: (2, *squares.shape)."""
    spread = 2 * radii**2
    middle = squares + spread
    ratio, root = (spread / middle) ** 2, np.sqrt(middle)
    means = np.empty((2, *squares.shape))
    np.divide(1 + ratio * (3 / 16 + 105 / 1024 * ratio), root, out=means[0])
    np.multiply(1 - ratio * (1 / 16 + 15 / 1024 * ratio), root, out=means[1])
    near = ratio > THIN**2
    radii = np.broadcast_to(radii, squares.shape)[near]
    means[0][near], means[1][near] = mean_powers(np.sqrt(squares[near]), radii, 4)[::2]
    return means


def _powers(squares: RealArray) -> RealArray:
    distance = np.sqrt(squares)
    return np.array([1 / distance, distance])


def static_blocks(mesh: WireMesh) -> RealArray:
    """Between the quarter's pieces and each image of them, which runs as the mirror makes it.

    Shape (images, 2, pieces, terms, pieces, terms). Each image's matrices are symmetric.
    """
    (pieces, turned), terms, decay = mesh.images, mesh.terms, mesh.digits * math.log(10)
    ends = np.where(turned[..., None, None], mesh.ends[pieces, ::-1], mesh.ends[pieces])
    joints = np.where(turned[..., None], mesh.joints[pieces, ::-1], mesh.joints[pieces])
    rings = mesh.wires.rings(*mesh.pieces)[pieces]
    rings = np.where(turned[..., None], rings[..., ::-1], rings)
    segments = mesh.pieces[0][pieces]
    radii, conductors = mesh.wires.radii[segments[0]], mesh.wires.conductors[segments]
    whole = np.empty((len(pieces), 2, len(radii), terms, len(radii), terms))
    blocks, triangle = whole.transpose(0, 2, 4, 1, 3, 5), np.array(np.triu_indices(len(radii)))
    own = _with_itself(axes(ends[0])[0], radii, terms, mesh.digits)
    for part in spans(len(pieces) * triangle.shape[1], BLOCK // 4):
        image, pair = np.divmod(np.arange(part.start, part.stop), triangle.shape[1])
        i, j = triangle[:, pair]
        shared = (joints[0, i, :, None] == joints[image, j, None]).reshape(-1, 4)
        same, joined = pieces[0, i] == pieces[image, j], conductors[0, i] == conductors[image, j]
        touching, pairs = shared.any(axis=1), np.stack([ends[0, i], ends[image, j]], axis=1)
        found, some = np.empty((len(i), 2, terms, terms)), touching & ~same
        found[same] = own[i[same]]
        sides = np.divmod(shared[some].argmax(axis=1), 2)
        found[some] = _touching(pairs[some], sides, radii[i[some]], terms, decay)
        for some, separate in ((joined & ~touching, False), (~joined, True)):
            if some.any():
                both = np.stack([rings[0, i[some]], rings[image[some], j[some]]], axis=1)
                both = both if separate else np.broadcast_to(radii[i[some], None, None], both.shape)
                wires = np.concatenate([pairs[some], both[..., None]], axis=3)
                found[some] = _apart(wires, separate, terms, decay)
        blocks[image, i, j], blocks[image, j, i] = found, found.swapaxes(2, 3)
    return whole


def _with_itself(lengths: RealArray, radii: RealArray, terms: int, digits: int) -> RealArray:
    distance, overlap = self_rule(terms, 10.0 ** -(digits + 6), digits + 2)
    values = own_kernels(np.outer(lengths, distance) ** 2, radii[:, None]) @ overlap
    return np.asarray(values * lengths[:, None] ** 2).reshape(2, -1, terms, terms).swapaxes(0, 1)


def _touching(
    pairs: RealArray, sides: tuple[Array, Array], radii: RealArray, terms: int, decay: float
) -> RealArray:
    """`sides` says for both pieces whether they meet at the start (0) or at the end (1)."""
    (a, u), (b, v) = axes(pairs[:, 0]), axes(pairs[:, 1])
    signs = [1 - 2 * side for side in sides]
    cosine = np.clip(dot(u, v) * signs[0] * signs[1], -1, 1)
    shapes = np.round(np.log([a, b, radii, 2 + cosine]), 10).T  # graded meshes repeat themselves
    _, first, numbers = np.unique(shapes, axis=0, return_index=True, return_inverse=True)
    a, b, radii, cosine = (part[first] for part in (a, b, radii, cosine))
    turned = cosine + 1j * np.sqrt(1 - cosine**2)
    nearest = np.minimum(*(ellipse_radius(2 * share * turned - 1) for share in (a / b, b / a)))
    needed = np.minimum((terms + decay / np.log(nearest + 1e-9)) / 2, MOST_ACROSS)
    across = 2 ** np.ceil(np.log2(np.maximum(needed, 8))).astype(int)
    depth = np.minimum(decay / 2 + np.log(np.maximum(np.maximum(a, b) / radii, 1)), decay)
    rules = across * 16 + np.ceil(depth / 4).astype(int)
    values = np.empty((2, len(a), terms**2))
    for rule in np.unique(rules).tolist():
        (x, y), weights = _corner_rule(terms, rule // 16, rule % 16, round(decay / 4.6))
        alike = np.flatnonzero(rules == rule)
        for part in spans(len(alike), BLOCK // len(x)):
            some = alike[part]
            s, t = a[some, None] * x, b[some, None] * y
            squares = (s - t) ** 2 + 2 * (1 - cosine[some, None]) * s * t
            values[:, some] = own_kernels(squares, radii[some, None]) @ weights
    rows, columns = (sign[:, None] ** np.arange(terms) for sign in signs)
    values, scale = (
        values[:, numbers],
        (a * b)[numbers, None, None] * rows[:, :, None] * columns[:, None],
    )
    return np.asarray(values.reshape(2, -1, terms, terms) * scale).swapaxes(0, 1)


@lru_cache(maxsize=32)
def _corner_rule(terms: int, across: int, depth: int, extra: int) -> tuple[RealArray, RealArray]:
    """Duffy's rule on the unit square, for a singularity at the origin: (2, points), and the
    weights for each pair of terms."""
    r, r_weight = graded(math.exp(2 - 4 * depth), extra + 3, 3.0 * terms)
    v, v_weight = composite(across, 0)
    inner, outer = np.outer(r, v).ravel(), r.repeat(len(v))
    points = np.array([np.append(inner, outer), np.append(outer, inner)])
    weight = np.tile(np.outer(r * r_weight, v_weight).ravel(), 2)
    first, second = legendre(2 * points - 1, terms).swapaxes(0, 1)
    return points, (first[:, None] * second * weight).reshape(terms**2, -1).T


def _apart(
    pairs: RealArray, separate: bool, terms: int, decay: float, halvings: int = 0
) -> RealArray:
    """For pairs of pieces that do not touch: (pairs, 2, 2 ends, 4 for x, y, z and the radius)."""
    radii = pairs[..., 3].max(axis=2).sum(axis=1, keepdims=True)
    rates = rate(pairs[..., :3], pairs[:, ::-1, :, :3], radii * separate)
    needed = (terms / 2 + decay / np.maximum(rates.min(axis=1), 1e-9)) / 2 - terms
    rules = np.searchsorted(MORE_POINTS, needed)
    if halvings == MOST_HALVINGS:
        rules = np.minimum(rules, len(MORE_POINTS) - 1)
    found = np.empty((len(pairs), 2, terms, terms))
    counts = terms + np.take(MORE_POINTS, rules, mode="clip")[:, None]
    counts = np.where(FEW_POINTS * rates > decay, min(FEW_POINTS, terms), counts)
    kinds = np.where(rules < len(MORE_POINTS), counts @ [100, 1], 0)
    for kind in np.unique(kinds[kinds > 0]).tolist():
        alike, points = np.flatnonzero(kinds == kind), divmod(kind, 100)
        for part in spans(len(alike), BLOCK // math.prod(points)):
            found[alike[part]] = _by_gauss(pairs[alike[part]], separate, terms, points, decay)
    hard = np.flatnonzero(rules == len(MORE_POINTS))
    for part in spans(len(hard), BLOCK // 64):
        some = hard[part]
        swapped = rates[some, 1] < rates[some, 0]
        order = some[:, None], np.column_stack([swapped, ~swapped]).astype(int)
        halves = np.array([pairs[order]] * 2)
        halves[0, :, 0, 1] = halves[1, :, 0, 0] = halves[0, :, 0].mean(axis=1)
        parts = _apart(halves.reshape(-1, 2, 2, 4), separate, terms, decay, halvings + 1)
        whole = (_halving(terms) @ parts.reshape(2, -1, 2, terms, terms)).sum(axis=0)
        found[some] = np.where(swapped[:, None, None, None], whole.swapaxes(2, 3), whole)
    return found


@lru_cache(maxsize=8)
def _halving(terms: int) -> RealArray:
    """A piece's terms as series on each of its halves: (2, 1, 1, terms, terms of the half)."""
    halves = legendre((gauss(terms)[0] + np.array([[-1], [1]])) / 2, terms).swapaxes(0, 1)
    return np.asarray(halves @ projection(terms, terms))[:, None, None]


def _by_gauss(
    pairs: RealArray, separate: bool, terms: int, counts: tuple[int, int], decay: float
) -> RealArray:
    """With so many points on each piece. Terms of a degree that they cannot tell are left at 0."""
    (lengths, directions), radii = axes(pairs[..., :3]), pairs[..., 3].T
    (u, v), places = directions.swapaxes(0, 1), [(gauss(n)[0][:, None] + 1) / 2 for n in counts]
    s, t = places[0] * lengths[:, 0], places[1] * lengths[:, 1]
    starts = pairs[:, 0, 0, :3] - pairs[:, 1, 0, :3] + s[..., None] * u
    if separate:
        first, second = (radii[0, n] + places[n] * (radii[1, n] - radii[0, n]) for n in (0, 1))
        offsets = starts[:, None] - t[..., None] * v
        values = ring_mean(_powers, offsets, (u, v), (first[:, None], second), decay)
    else:
        along = dot(starts, v)
        beside = starts - along[..., None] * v
        values = own_kernels((along[:, None] - t) ** 2 + dot(beside, beside)[:, None], radii[0, 0])
    rows, columns = ((projection(n, terms) * (np.arange(terms) < n)).T for n in counts)
    values = (rows @ (columns @ values).reshape(2, counts[0], -1)).reshape(2, terms, terms, -1)
    return np.asarray(values * (lengths.prod(axis=1) / 4)).transpose(3, 0, 1, 2)
