"""Coordinates in which a groove's unknowns can be compared, so that coupling can be truncated."""

from dataclasses import dataclass

import numpy as np

from ...._numerics.arrays import Array, ComplexArray, RealArray, real_product


def unit_reactions(own: ComplexArray, modes: int) -> RealArray:
    """Real W, (modes, sections, sections), that make each mode's own W Z W^T about of size 1.

    A loop of current has a far smaller reaction than the charges of its parts, so scaling each
    function alone would lose the loops.
    """
    blocks = np.einsum("pmqm->mpq", own.reshape(2 * (len(own) // modes, modes)))
    scales = np.abs(np.einsum("mpp->mp", blocks))[..., None] ** -0.5
    vectors = scales * np.linalg.eigh(scales * blocks.real * scales.swapaxes(1, 2))[1]
    sizes = np.abs((blocks @ vectors * vectors).sum(axis=1, keepdims=True))
    return np.asarray((vectors / np.sqrt(sizes + 1e-15)).swapaxes(1, 2))


@dataclass(frozen=True)
class Norm:
    """A real matrix that takes the fields on a groove's unknowns and terms to such coordinates.

    Its transpose takes currents from them.
    """

    blocks: RealArray
    """(modes, sections, sections)"""
    scale: float
    """For the terms, which follow the unknowns."""
    size: int

    def __matmul__(self, values: Array) -> ComplexArray:
        (modes, sections, _), columns = self.blocks.shape, values.shape[1]
        found, stop = np.empty(values.shape, complex), modes * sections
        by_mode = values[:stop].reshape(sections, modes, columns).swapaxes(0, 1)
        products = real_product(self.blocks, np.asarray(by_mode, complex))
        found[:stop].reshape(sections, modes, columns)[:] = products.swapaxes(0, 1)
        found[stop:] = self.scale * values[stop:]
        return found

    @property
    def transposed(self) -> "Norm":
        return Norm(self.blocks.swapaxes(1, 2), self.scale, self.size)

    @property
    def inverse(self) -> "Norm":
        return Norm(np.linalg.inv(self.blocks), 1 / self.scale, self.size)
