"""Dipoles before a bounded screen, solved to a tolerance."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import special

from .. import progress
from ..accuracy import TooManyUnknownsError
from ..bounded.antennas import MOST_CLASS, Antennas, largest_class
from ..bounded.clearance import clearance, least_spacing
from ..bounded.currents import Patch, patches
from ..bounded.dipoles import Dipoles
from ..bounded.metal import Metal, Rods, Sheet, vertices
from ..bounded.network import CHEAP_SIZE, Network, class_seconds, networks
from ..bounded.screen import SYMMETRIES
from ..kernels import Propagating
from ..numerics.arrays import Array, RealArray, equal_rows, rounded, spans
from ..ports.results import Ports
from ..tube.precision import Precision
from ..units import BETA
from .cost import PRODUCTS_A_SECOND, Cost, Shared, Term
from .dipoles import LEAST_CLEARANCE, THINNEST, TIGHTEST_PITCH, converge, too_close, within
from .finite_dipoles import FiniteDipoles, answer
from .problem import LONGEST, PAST_LONGEST, SLACK, Answer, Obstacle, Problem, Status

HEIGHTS = (0.1, LONGEST)
MOST_RODS = 4000

BLOCK = 1 << 23
"""Entries of the networks' arrays, for the members and the geometries that are solved together."""

ROOMY = 0.16
"""In wavelengths. Dipoles with more clearance share a basis, and nearer ones within a factor 2."""

SHARED_DIGITS = 12
"""Sizes are rounded to these, so that screens that are meant to be alike share their integrals."""

Geometry = tuple[int, ...]
"""Indices along b, length, and any pitch and slant."""


@dataclass(frozen=True)
class BoundedDipoles(FiniteDipoles):
    """Listed rods have no groove. Their period is the sweep's unit of length, and `groove` flat.

    The members are frequencies, so all have one shape.
    """

    metal: Metal
    """In periods."""
    slant: RealArray | None
    """In degrees, if the sweep has that axis."""

    @property
    def shape(self) -> tuple[int, ...]:
        return (*super().shape, *(() if self.slant is None else self.slant.shape))

    @cached_property
    def _sizes(self) -> RealArray:
        """b, length, gap, pitch and slant of each geometry along a last axis, in periods."""
        b, length, gap = (values[0] / self.d[0] for values in (self.b, self.length, self.gap))
        pitch = np.zeros(1) if self.pitch is None else self.pitch[0] / self.d[0] * self.has_rows
        slant = np.zeros(1) if self.slant is None else self.slant
        b, length, pitch, slant = np.ix_(b, length, pitch, slant)
        sizes = np.broadcast_arrays(b, length, gap.reshape(length.shape), pitch, slant)
        return np.stack(sizes, axis=-1).reshape(*self.shape[1:], 5)

    @cached_property
    def _clearance(self) -> RealArray:
        """From the dipoles' axes to the metal, for each geometry, in periods."""
        b, length, _, pitch, slant = self._sizes.reshape(-1, 5).T[..., None, None]
        x, z = vertices(self.cells, 1)[self.cells // 2 :, None], pitch * vertices(self.rows, 1)
        half = length / 2 * special.sindg(slant), 0, length / 2 * special.cosdg(slant)
        axes = np.stack(np.broadcast_arrays(x, b, z, *half), axis=-1).reshape(-1, 2, 3)
        each = clearance(self.metal, axes[:, 0], axes[:, 1])
        return np.asarray(each.reshape(*self.shape[1:], -1).min(axis=-1))

    def _dipoles(self, geometry: Geometry, d: float) -> Dipoles:
        *lengths, slant = self._sizes[geometry]
        lengths += [self.radius[0] / self.d[0], self._clearance[geometry], 1]
        sizes = rounded(d * np.array(lengths), SHARED_DIGITS).tolist()
        b, length, gap, pitch, radius, free, period = sizes
        return Dipoles(
            self.cells, self.rows, period, pitch, b, length, radius, gap, float(slant), free
        )

    def antennas(self, members: Array, geometries: list[Geometry]) -> Antennas:
        d = float(self.d[members].max())
        arrays = tuple(self._dipoles(geometry, d) for geometry in geometries)
        return Antennas(self.metal.scaled(d), arrays, tuple((BETA * self.d[members] / d).tolist()))

    def obstacles(self) -> list[Obstacle]:
        return self._obstacles

    @cached_property
    def _obstacles(self) -> list[Obstacle]:
        units = "Check the units of b and the frequency."
        found = [
            *self._metal_limits(),
            Obstacle("b", "b", self.b, 0, LONGEST, PAST_LONGEST, units),
            *self.tube_limits(),
            *self.pitch_limits()[: 2 if self.slant is None else 1],
        ]
        if self._left(found).any():
            found += self._contacts()
            found.append(self._unknowns(self._left(found)))
        return found

    def _left(self, obstacles: list[Obstacle]) -> Array:
        return np.asarray(~np.any([obstacle.passed(self.shape) for obstacle in obstacles], axis=0))

    def _metal_limits(self) -> list[Obstacle]:
        metal, d, units = self.metal, self.d, "Check the units of the lengths and the frequency."
        height = within("height", d * metal.height, *HEIGHTS)
        if isinstance(metal, Sheet):
            longest = d * np.abs(np.diff(metal.faces)).max()
            outer = Obstacle(
                "width", "the outermost face", longest, 0, LONGEST, PAST_LONGEST, "Lower the width."
            )
            return [*Problem.obstacles(self), height, outer]
        count, many = np.array([len(metal.positions)]), f"rods, over the limit of {MOST_RODS:,}"
        far, thick = (
            d * np.abs(metal.positions).max(),
            np.array([metal.radius / min(metal.lengths)]),
        )
        reach = Obstacle(
            "rods",
            "the farthest rod",
            far,
            0,
            2 * LONGEST,
            f"wavelengths from the middle, past the limit of {2 * LONGEST:g}",
            units,
        )
        return [
            *(Problem.obstacles(self) if self.has_neighbours else [reach]),
            height,
            Obstacle(
                "rods",
                "the shortest rod",
                d * min(metal.lengths),
                HEIGHTS[0],
                np.inf,
                f"wavelengths, under the limit of {HEIGHTS[0]}",
                units,
            ),
            within("rod_radius", d * metal.radius, THINNEST, 0.1),
            Obstacle(
                "rod_radius",
                "rod_radius",
                thick,
                0,
                1 / 10,
                "times a rod's length, past the limit: rod_radius ≤ length/10",
                "Lower it.",
            ),
            Obstacle("rods", "the screen", count, 0, MOST_RODS, many, "Take fewer rods or cells."),
        ]

    def _contacts(self) -> list[Obstacle]:
        def touch(key: str, what: str, radii: Array, who: str, fix: str) -> Obstacle:
            limit, status = f"times the radius, so {who}", Status.WIRE_TOUCHES_METAL
            return Obstacle(key, what, radii, SLACK**2, np.inf, limit, fix, status, fatal=False)

        radius, free = self.radius[0] / self.d[0], self._clearance[None]
        what = "the distance from the dipole's axis to the metal"
        found = [
            touch(
                "b",
                what,
                np.maximum(free, 0) / radius,
                "the dipole touches the metal",
                "Change b, the length or the slant.",
            )
        ]
        if isinstance(self.metal, Rods):
            half = np.array([least_spacing(self.metal) / 2 / self.metal.radius])
            found.append(
                touch(
                    "rods",
                    "half the rods' spacing",
                    half,
                    "the rods touch each other",
                    "Take fewer or thinner rods.",
                )
            )
        if self.port_weights.size > 1:
            _, length, _, pitch, slant = np.moveaxis(self._sizes, -1, 0)[..., None]
            cell, row = np.mgrid[: self.cells, 1 - self.rows : self.rows].reshape(2, -1)[
                :, self.rows :
            ]
            sine, cosine = special.sindg(slant), special.cosdg(slant)
            along = np.abs(cell * sine + row * pitch * cosine) / length
            half = np.abs(cell * cosine - row * pitch * sine) / (2 * radius)
            beside = np.where(along <= SLACK, half, np.inf).min(axis=-1)[None]
            in_line = np.where(half <= 1, along, np.inf).min(axis=-1)[None]
            key, fix = (
                "pitch" if self.has_rows else "length",
                "Space them further, or shorten them.",
            )
            limit = f"times their length, under the limit of {TIGHTEST_PITCH}"
            found += [
                touch(
                    key, "half the distance between two dipoles' axes", beside, "they touch", fix
                ),
                Obstacle(
                    key,
                    "the spacing of dipoles in line",
                    in_line,
                    TIGHTEST_PITCH,
                    np.inf,
                    limit,
                    fix,
                ),
            ]
        return [*found, too_close(np.multiply.outer(self.d, self._clearance))]

    def _unknowns(self, possible: Array) -> Obstacle:
        """They are counted only where a rough bound from above does not rule the limit out."""
        counts, precision = np.zeros(self.shape), Precision.of(self.tolerance, 1)
        metal, d = self.metal, self.d.max()
        density = d * (
            6 + 1.5 / np.maximum(d * self._clearance - self.radius.max(), LEAST_CLEARANCE / 5)
        )
        if isinstance(metal, Sheet):
            across = 12 * len(metal.faces) + np.abs(np.diff(metal.faces)).sum() * density
        else:
            across = len(metal.positions) * (1 + math.sqrt(metal.height / least_spacing(metal)) / 5)
        risky = across * (16 + metal.height * density) > MOST_CLASS

        def size(geometry: Geometry, member: int) -> int:
            return largest_class(self.antennas(np.array([member]), [geometry]).screen(precision))

        for geometry in map(tuple, np.argwhere(risky & possible.any(axis=0)).tolist()):
            members = np.flatnonzero(possible[(slice(None), *geometry)])
            rising = members[np.argsort(self.d[members])].tolist()
            if (most := size(geometry, rising[-1])) > MOST_CLASS:
                over = bisect_left(rising, MOST_CLASS + 1, key=partial(size, geometry))
                counts[(rising[over:], *geometry)] = 4 * most
        limit = f"over the limit of {4 * MOST_CLASS:,}"
        fix = "Lower the height, take fewer cells, faces or rods, move the dipoles away from the metal, or raise the tolerance."
        return Obstacle("height", "the number of unknowns", counts, 0, 4 * MOST_CLASS, limit, fix)

    def batches(self, possible: Array) -> Iterator[tuple[Array, list[Geometry]]]:
        """Members of like frequency, with the geometries that share a basis at all of them."""
        geometries = list(np.ndindex(self.shape[1:]))
        for band in Propagating(BETA * self.d).bands():
            usable = possible[band].reshape(len(band), -1).T
            free = np.maximum(self.d[band].max() * self._clearance.ravel(), LEAST_CLEARANCE)
            tier = np.minimum(np.floor(np.log2(free / ROOMY)), 0)
            for alike in equal_rows(np.column_stack([usable, tier])):
                if len(members := band[usable[alike[0]]]):
                    size, terms = self._extent(members, [geometries[n] for n in alike])
                    most = (
                        BLOCK // (terms * (2 * size + 3 * terms) + 20_000)
                        if 2 * size <= MOST_CLASS or len(alike) == 1
                        else 0
                    )
                    for part in spans(len(members), max(most, 1)):
                        for some in spans(len(alike), most // len(members[part])):
                            yield members[part], [geometries[n] for n in alike[some]]

    def _extent(self, members: Array, geometries: list[Geometry]) -> tuple[int, int]:
        """The largest class, and the most terms of all dipoles, at the step that usually does."""
        antennas, precision = self.antennas(members, geometries), Precision.of(self.tolerance, 1)
        terms = max(len(terms.orders) for terms in antennas.terms(precision))
        return largest_class(antennas.screen(precision)), terms * self.port_weights.size

    def solve(self, antennas: Antennas, precision: Precision) -> list[Ports]:
        return [Ports(network, self.drive) for network in networks(antennas, precision)]

    def answers(self, possible: Array) -> Iterator[Answer]:
        batches = list(self.batches(possible))
        shares = [len(members) * len(geometries) for members, geometries in batches]
        for (members, geometries), step in zip(batches, progress.portions(shares), strict=True):
            try:
                with step:
                    solved = converge(
                        partial(self.solve, self.antennas(members, geometries)), self.tolerance
                    )
            except TooManyUnknownsError:
                continue
            for geometry, ports in zip(geometries, solved, strict=True):
                yield answer(ports, members, geometry)

    def metal_currents(self) -> list[Patch]:
        """Of the first case, for generators of the weights in volts. Lengths are in wavelengths."""
        antennas = self.antennas(np.array([0]), [(0,) * len(self.shape[1:])])
        network: Network = networks(antennas, Precision.of(self.tolerance, 0))[0]
        voltages = Ports(network, self.drive).feeds.voltages[:, :1, :1]
        unknowns = network.driven(voltages)[1]
        return patches(network.screen, {symmetry: x[0, 0] for symmetry, x in unknowns.items()})

    def cost(self, member: int) -> Cost:
        geometry = tuple(np.argwhere(self.screened()[member] == 0)[-1].tolist())
        antennas = self.antennas(np.array([member]), [geometry])
        screens, arrays = 0.0, 0.0
        for step in range(2):
            precision = Precision.of(self.tolerance, step)
            screen, (terms,) = antennas.screen(precision), antennas.terms(precision)
            size = len(terms.orders) * self.port_weights.size
            arrays += 2e-3 + size**3 / 2048**3
            for symmetry in SYMMETRIES:
                if columns := terms.folding(symmetry).columns:
                    screens += class_seconds(screen.size(symmetry), 0)
                    arrays += class_seconds(screen.size(symmetry), columns)
        arrays -= screens
        band = (Shared(("frequency",), 13, 0.3 if largest_class(screen) <= CHEAP_SIZE else 0.01),)
        directions = (2 * BETA * antennas.radius(terms.dipoles) + 24) ** 2
        points = sum(len(grid.points) for grid in screen.grids(SYMMETRIES[0]))
        far = directions * points / PRODUCTS_A_SECOND
        geometries, scans = ("b", "length", "pitch", "slant"), ("elevation0", "phi0")
        return Cost(
            (
                Term(0.01),
                self.tube_cost,
                Term(screens, (), band),
                Term(arrays, geometries, band),
                Term(1e-3 + 80 * far, ("frequency", *geometries)),
                Term(5e-4 + 5 * far + 3e-7 * directions, ("frequency", *geometries, *scans)),
            ),
            (Term(16 * 8 * directions, ("frequency", *scans)),),
            kept=True,
        )
