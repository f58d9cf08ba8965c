"""The few modes through which the ridges on one side of a vertex reach those on the other.

Let T_m be the field on a ridge from the one that is m periods to its left. The block Hankel matrix
H = [T_(i + j + 1)] has a low rank, so that

    T_1 = receive emit,    T_(1 + L) = receive carry_L emit,    carry_(L + M) = carry_L carry_M.

H is never formed. Random sums of its rows and of its columns give a small core with the same rank,
and that core's singular vectors are the modes. Waves that go left are the mirror images of these.

The functions of a *bay* are, in order: the wire on a ridge's left, the inner ridge, the wire on its
right, and an end. That end is the left one as a source, and the right one as a target.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..._model.groove import Groove, Points
from ..._numerics.arrays import Array, RealArray, real_product, spans
from ..kernels import Kernel, Skeleton
from .offsets import Offsets, carrier, few_wavenumbers
from .system import BLOCK, MeshedReflector

MARGIN = 3
"""Added to the decay of each interpolation, so that its error is not taken for more modes."""

FULLEST = 0.82
"""The share of a core's size that its rank may fill. The error is then about the cut-off."""

ROUNDING = 4e-15
"""Of a core's largest singular value."""


def bay_height(groove: Groove, b: float) -> float:
    """From the lowest point of the metal and the wires to the highest."""
    return max(b, groove.top) - min(b, groove.bottom)


def usual_rank(cells: int, decay: float, depth: float) -> float:
    """A fit to measured ranks, where `depth` is the phase over a bay's height."""
    return decay * (1.05 + 0.25 * math.log(cells)) + 0.9 * depth


@dataclass(frozen=True)
class CouplingModes:
    """Arrays lead with a kernel's batch of wavenumbers."""

    own: Array
    """(bay, bay): T_0, with the right end as a source too."""
    emit: Array
    """(modes, bay)"""
    receive: Array
    """(bay, modes)"""
    carry: Array
    """(doublings, modes, modes): over 1, 2, 4, ... periods."""


@dataclass(frozen=True)
class Bay:
    reflector: MeshedReflector
    b: float
    decay: float
    """Modes weaker than exp(-decay) are left out."""

    @property
    def size(self) -> int:
        return 2 + self.reflector.inner.size + self.reflector.end.size

    @property
    def wires(self) -> Array:
        return np.array([complex(x * self.reflector.groove.d, self.b) for x in (-0.5, 0.5)])

    @property
    def height(self) -> float:
        return bay_height(self.reflector.groove, self.b)

    @property
    def doublings(self) -> int:
        return (self.reflector.cells - 1).bit_length()

    def gain(self, kernel: Kernel) -> RealArray:
        """The wires' scale, (batch,), which undoes the decay of a field on its way to them."""
        groove = self.reflector.groove
        nearest = min(float(groove.clearance(np.array(self.b))), groove.d / 2)
        return np.asarray(np.exp(kernel.wavenumbers * (0 if kernel.oscillation else nearest)))

    def fields(self, kernel: Kernel, periods: RealArray) -> Array:
        """T at these offsets, (batch, offsets, bay, bay). A wire has no field on its own axis."""
        reflector, wires = self.reflector, Points.at(self.wires)
        points = wires[:1] + reflector.inner.targets + wires[1:] + reflector.end.targets
        points = points.shifted(periods * reflector.groove.d)
        distance = np.abs(points.positions[:, None] - self.wires)
        apart = distance > 1e-12 * reflector.groove.d
        gain = self.gain(kernel)[:, None, None]
        direct = kernel(np.where(apart, distance, reflector.groove.d)) * (apart * gain)
        end = reflector.end.field(kernel, points.mirrored() if periods.any() else points)
        columns = direct[..., :1], reflector.inner.field(kernel, points), direct[..., 1:], end
        fields = np.concatenate(columns, axis=2).reshape(len(kernel), -1, self.size, self.size)
        fields[:, :, [0, 1 + reflector.inner.size]] *= gain[..., None]
        return fields

    def modes(self, kernel: Kernel, most: float) -> Iterator[tuple[slice, CouplingModes]]:
        """For the wavenumbers, `most` at a time. The fields are found at a few and interpolated."""
        d, decay = self.reflector.groove.d, self.decay
        few = few_wavenumbers(kernel, math.hypot(d, self.height), decay + MARGIN)
        own = self.fields(few.kernel, np.zeros(1))[:, 0]
        usual = usual_rank(self.reflector.cells, decay, kernel.oscillation * self.height)
        size = math.ceil(usual / FULLEST) + 3
        while True:
            sketch = self._sketch(few.kernel, size)
            values = np.linalg.svd(sketch[0][[0, -1][: len(own)], 0], compute_uv=False)
            if self._kept(values).sum(axis=1).max() <= FULLEST * size:
                break
            size += size // 2
        for span in spans(len(kernel), most):
            spread = (
                Skeleton(few.kernel, few.weights[span]).spread(values) for values in (own, *sketch)
            )
            yield span, self._compressed(kernel[span], *spread)

    def _kept(self, singular: RealArray) -> Array:
        return np.asarray(singular > np.maximum(math.exp(-self.decay), ROUNDING * singular[:, :1]))

    def _sketch(self, kernel: Kernel, size: int) -> tuple[Array, Array, Array]:
        """Random sums of H over its carrier: the cores of H and of H moved on by 1, 2, 4, ...
        periods, then the first block column's rows summed, and the first block row's columns.

        Each sum's weights are a product, of one for the ridge and one for the function. Distant
        ridges are much alike, so a few represent them all.
        """
        cells, d, decay = self.reflector.cells, self.reflector.groove.d, self.decay
        ridges = np.geomspace(1, cells + 1, 2 + math.ceil(math.log(cells) * decay / 8))
        i, moves = np.unique(ridges.round().astype(int)) - 1, (1 << np.arange(self.doublings))
        offsets = Offsets.of(kernel, d, self.height, 2 * cells + 1 + moves[-1], decay + MARGIN)
        random = np.random.default_rng(0)
        over_rows, over_columns = random.standard_normal((2, size, len(i))) * np.gradient(i) ** 0.5
        in_rows, in_columns = random.standard_normal((2, size, self.size)) / math.sqrt(size)
        hankel = offsets.weights[np.add.outer(np.append(0, moves), i[:, None] + i + 1)]

        cores = first_column = first_row = np.zeros(1)
        for span in spans(
            len(offsets.nodes), BLOCK // 4 // (len(kernel) * max(size, self.size) ** 2)
        ):
            nodes, edge = offsets.nodes[span], hankel[0, 0, :, span]
            fields = self.fields(kernel, nodes) / carrier(kernel, nodes * d)[..., None, None]
            rows, columns = real_product(in_rows, fields), fields @ in_columns.T
            both = real_product(in_rows, columns)
            weights = over_rows @ np.moveaxis(hankel[..., span], 3, 1) @ over_columns.T
            cores = cores + np.einsum("lpab,kpab->klab", weights, both, optimize=True)
            first_column = first_column + np.einsum("ap,kpan->kan", over_rows @ edge, rows)
            first_row = first_row + np.einsum("bp,kpnb->knb", over_columns @ edge, columns)
        return cores, first_column, first_row

    def _compressed(
        self, kernel: Kernel, own: Array, cores: Array, first_column: Array, first_row: Array
    ) -> CouplingModes:
        """With the core U S V^H, the modes are balanced: each side takes S^(-1/2)."""
        u, singular, vh = np.linalg.svd(cores[:, 0])
        kept = self._kept(singular)
        rank = max(1, int(kept.sum(axis=1).max()))
        scale = np.where(kept, singular, np.inf)[:, :rank, None] ** -0.5
        left = scale * u[..., :rank].conj().swapaxes(1, 2)
        right = (scale * vh[:, :rank].conj()).swapaxes(1, 2)
        waves = carrier(kernel, self.reflector.groove.d * 2.0 ** np.arange(self.doublings))
        carry = left[:, None] @ cores[:, 1:] @ right[:, None] * waves[..., None, None]
        return CouplingModes(
            own, left @ first_column * waves[:, :1, None], first_row @ right, carry
        )
