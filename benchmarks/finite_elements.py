"""The speed peer: hp finite elements (NGSolve), with the cell condensed once for each geometry.

The wire is spread over a ring, which by Graf's theorem changes no field outside it. Nothing inside
the cell depends on the scan angle, so only the unknowns on its two walls and its lid are kept. Each
angle is then one small dense solve, with the Floquet phase between the walls and the exact
radiation condition on the lid.

The settings are the cheapest found that give f_c to 1e-6 near psi = 90, d = 0.75, b = 0.3.
"""

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry
from scipy import sparse, special
from scipy.sparse.linalg import splu

BETA = 2 * np.pi
ORDER = 6
LAYERS, LAYER_RATIO = 4, 0.15
LARGEST_ELEMENT = 0.25
HEADROOM = 0.25

ng.SetNumThreads(1)
ng.ngsglobals.msg_level = 0


def cell_mesh(psi, d, b, ring, depth, top):
    outline = SplineGeometry()
    rough_vertex = abs(180 / psi - round(180 / psi)) > 1e-12
    left, vertex, right, top_right, top_left = (
        outline.AppendPoint(x, y, hpref=int(refined))
        for x, y, refined in [
            (-d / 2, depth, True),
            (0, 0, rough_vertex),
            (d / 2, depth, True),
            (d / 2, top, False),
            (-d / 2, top, False),
        ]
    )
    outline.Append(["line", left, vertex], bc="metal")
    outline.Append(["line", vertex, right], bc="metal")
    outline.Append(["line", top_right, top_left], bc="lid")
    wall = outline.Append(["line", right, top_right], bc="right")
    outline.Append(["line", left, top_left], bc="left", leftdomain=0, rightdomain=1, copy=wall)
    outline.AddCircle((0, b), ring, leftdomain=2, rightdomain=1, bc="ring")
    options = {
        "maxh": LARGEST_ELEMENT,
        "grading": 0.9,
        "curvaturesafety": 1,
        "segmentsperedge": 0.5,
    }
    mesh = ng.Mesh(outline.GenerateMesh(**options))
    mesh.RefineHP(LAYERS, LAYER_RATIO)
    mesh.Curve(ORDER)
    return mesh


def wall_unknowns(space, name, heights, free):
    """From the bottom up, each with the sign that its edge's direction gives it."""
    edges = sorted(
        space.mesh.Boundaries(name).Elements(),
        key=lambda edge: sum(heights[vertex.nr] for vertex in edge.vertices),
    )
    signs = {}
    for edge in edges:
        low, high = sorted((vertex.nr for vertex in edge.vertices), key=heights.__getitem__)
        signs |= {low: 1, high: 1}
        for degree, unknown in enumerate(space.GetDofNrs(edge.edges[0])):
            signs[unknown] = (1 if low < high else -1) ** degree
    return np.array([pair for pair in signs.items() if free[pair[0]]]).T


class Cell:
    def __init__(self, psi, d, b):
        half_angle = np.radians(psi / 2)
        depth = d / 2 / np.tan(half_angle)
        self.d, self.ring = d, min(b * np.sin(half_angle) / 2, d / 4, 0.2)
        self.top = max(depth + HEADROOM, b + 1.6 * self.ring)
        mesh = cell_mesh(psi, d, b, self.ring, depth, self.top)
        points = np.array([vertex.point for vertex in mesh.vertices])

        space = ng.H1(mesh, order=ORDER, dirichlet="metal")
        u, v = space.TnT()
        helmholtz = (ng.grad(u) * ng.grad(v) - BETA**2 * u * v) * ng.dx(bonus_intorder=2)
        form = ng.BilinearForm(helmholtz, condense=True).Assemble()
        matrix = sparse.csr_matrix(tuple(map(np.array, form.mat.CSR())), shape=(space.ndof,) * 2)
        ring_mean = v / (2 * np.pi * self.ring) * ng.ds("ring", bonus_intorder=ORDER)
        source = ng.LinearForm(ring_mean).Assemble()
        load = source.vec.FV().NumPy()

        free = np.array(list(space.FreeDofs(True)))
        left, left_signs = wall_unknowns(space, "left", points[:, 1], free)
        right, right_signs = wall_unknowns(space, "right", points[:, 1], free)
        lid = np.flatnonzero(list(space.GetDofs(mesh.Boundaries("lid"))))
        kept = np.concatenate([left, np.setdiff1d(lid, [*left, *right]), right])
        signs = np.concatenate([np.ones(len(kept) - len(right)), left_signs * right_signs])
        self.wall = len(right)

        inner = np.setdiff1d(np.flatnonzero(free), kept)
        rows = matrix[inner]
        border = np.column_stack([rows[:, kept].toarray() * signs, load[inner]])
        factors = splu(rows[:, inner].tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01)
        schur = border.T @ factors.solve(border)
        self.matrix = matrix[kept][:, kept].toarray() * np.outer(signs, signs) - schur[:-1, :-1]
        self.load, self.own_field = -schur[:-1, -1], schur[-1, -1]

        self.orders = int(d + 2 + ORDER * d / (self.top - depth) / 4)
        self._tabulate_lid(space, np.sort(points[lid[lid < len(points)], 0]), kept, signs, lid)

    def _tabulate_lid(self, space, ends, kept, signs, lid):
        """Each kept function at Gauss points of the lid, weighted for a Fourier coefficient."""
        half = np.diff(ends)[:, None] / 2
        count = int(ORDER / 2 + 8 + 4 * (self.orders + self.d) * half.max() / self.d)
        nodes, weights = special.roots_legendre(count)
        self.x = (ends[:-1, None] + half * (nodes + 1)).ravel()
        function, places = (
            ng.GridFunction(space),
            space.mesh(self.x, np.full_like(self.x, self.top)),
        )
        self.lid = np.zeros((len(self.x), len(kept)))
        for column in np.flatnonzero(np.isin(kept, lid)):
            function.vec[:] = 0
            function.vec[int(kept[column])] = signs[column]
            self.lid[:, column] = function(places)[:, 0] * (half * weights).ravel() / self.d

    def _fold(self, columns, phase):
        """The right wall's unknowns are the left wall's times the phase."""
        joined = columns[..., : self.wall] + phase * columns[..., -self.wall :]
        return np.concatenate([joined, columns[..., self.wall : -self.wall]], axis=-1)

    def solve(self, phi0):
        """f_c, and 1 + u."""
        d, sine = self.d, np.sin(np.radians(phi0))
        k = np.arange(-self.orders, self.orders + 1) - round(sine * d)
        s, alpha = sine + k / d, np.exp(-1j * BETA * d * sine)
        gamma = np.sqrt((1 - s) * (1 + s) + 0j).conj()
        fourier = self._fold(np.exp(1j * BETA * np.outer(s, self.x)) @ self.lid, alpha)
        load = self._fold(self.load, alpha)
        matrix = self._fold(self._fold(self.matrix, alpha).T, 1 / alpha).T
        matrix += (fourier.conj().T * (1j * BETA * d * gamma)) @ fourier

        bessel = special.j0(BETA * self.ring)
        field = np.linalg.solve(matrix, 4j / bessel * load.conj())
        beam = -k[0]
        lift = np.exp(1j * BETA * gamma[beam] * self.top) * gamma[beam] * BETA * d / 2
        ring_mean = load @ field + 4j / bessel * self.own_field
        u = (ring_mean - special.hankel2(0, BETA * self.ring)) / bessel
        return fourier[beam] @ field * lift, 1 + u
