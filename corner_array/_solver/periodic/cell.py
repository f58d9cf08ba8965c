"""The basis on one groove of the periodic screen."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..._model.groove import Groove, Points
from ..._numerics.arrays import Array, ComplexArray, RealArray, joined
from ..basis.basis import Basis
from ..basis.face import Face
from ..basis.integrals import FieldRule
from ..basis.layout import Layout
from ..basis.sampling import right_sampling, sampled_current
from ..kernels import Kernel

CACHED_SIZE = 64
"""The largest half whose neighbour quadrature is kept, at up to 10 MB."""

NEIGHBOURS = np.array([1.0, 0.0, -1.0])
"""In periods: where the central groove lies, seen from grooves -1, 0 and 1."""


@dataclass(frozen=True)
class Cell(Basis):
    """The faces are those of the right half. The left half's basis is their mirror image.

    A groove's unknowns are the left half's in reverse, then the right half's, so that the mirror
    image of any vector over them is its reverse. Two grooves share a fence, and each has half of
    its current.
    """

    groove: Groove

    @classmethod
    def of(cls, layout: Layout, order: int, band: Kernel) -> "Cell":
        return cls(layout.faces(order, band), band, layout.groove)

    @property
    def fence_size(self) -> int:
        """The first and the last so many of a groove's unknowns are on its fences."""
        return self.faces[-1].size if self.groove.fence else 0

    @cached_property
    def groove_targets(self) -> Points:
        """The matching points of both halves, in the order of a groove's unknowns."""
        return self.targets.mirrored()[::-1] + self.targets

    @cached_property
    def groove_nodes(self) -> ComplexArray:
        """The `nodes` of the left half, then those of the right."""
        return np.concatenate([-self.nodes.conj(), self.nodes])

    def groove_integrate(self, values: ComplexArray) -> ComplexArray:
        """`integrate` for both halves: (..., groove_nodes) -> (..., 2 size)."""
        left, right = map(self.integrate, np.split(values, 2, axis=-1))
        return np.concatenate([left[..., ::-1], right], axis=-1)

    def groove_waves(self, across: RealArray, up: RealArray) -> ComplexArray:
        """`plane_waves` for both halves: (..., 2 size)."""
        left, right = self.plane_waves(np.array([-across, across]), up)
        return np.concatenate([left[..., ::-1], right], axis=-1)

    def current(self, unknowns: ComplexArray, t: RealArray) -> ComplexArray:
        """j: (..., a groove's unknowns) -> (..., points). On a fence it is the whole current."""
        halves = right_sampling(self.faces, -t)[::-1], right_sampling(self.faces, t)
        sampling = np.concatenate(halves)
        sampling[: self.fence_size] *= 2
        sampling[len(sampling) - self.fence_size :] *= 2
        return sampled_current(unknowns, sampling)

    def neighbour_fields(self, kernel: Kernel) -> Array:
        """`field` at `groove_targets` from the copies of this half in grooves -1, 0 and 1.

        Shape (batch, 3, 2 size, size). The quadrature is the same for all wavenumbers.
        """
        if self.size > CACHED_SIZE:
            values = self.field(kernel, self.groove_targets.shifted(NEIGHBOURS * self.groove.d))
        else:
            k = np.broadcast_to(kernel.wavenumbers, (6 * self.size, len(kernel)))
            rules = zip(self.faces, _neighbour_rules(self.faces), strict=True)
            values = joined([rule.apply(kernel.function, k * face.length) for face, rule in rules])
        return values.reshape(len(kernel), 3, 2 * self.size, self.size)


@lru_cache(maxsize=8)
def _neighbour_rules(faces: tuple[Face, ...]) -> list[FieldRule]:
    right = Points.joined([face.targets for face in faces])
    targets = (right.mirrored()[::-1] + right).shifted(NEIGHBOURS * 2 * faces[-1].end.real)
    return [face.rule(targets) for face in faces]
