"""The worst case of a run, which a figure shows even when it cannot show them all."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import xarray as xr

from ..._results import CASE_AXES, SCAN_AXES
from ..._solver.numerics.arrays import RealArray
from .levels import covers_every_lobe
from .source import Source, blocks

MOST_SEARCHED = 20_000_000
"""Values of stored patterns that are searched for side lobes: about a second."""


@dataclass(frozen=True)
class Worst:
    words: str
    index: dict[str, int]
    """Along each case axis of the selection, and along the ports if it is one port's."""


Criterion = Callable[[Source], Worst | None]


def highest(
    data: xr.Dataset, result: str, badness: Callable[[xr.Dataset], RealArray]
) -> dict[str, int] | None:
    """The case where `badness`, which has a block's case axes first, is highest. NaN is no case."""
    axes = [axis for axis in CASE_AXES if axis in data[result].dims]
    depth = data[result].size // math.prod(data.sizes[axis] for axis in axes)
    most, found = -np.inf, None
    for box, block in blocks(data, dict.fromkeys(axes, 1), depth):
        values = np.nan_to_num(badness(block), nan=-np.inf, neginf=-np.inf)
        if values.max() > most:
            most, place = values.max(), np.unravel_index(values.argmax(), values.shape)
            found = {axis: box[axis].start + int(i) for axis, i in zip(axes, place, strict=False)}
            if data[result].dims[-1] == "port":
                found["port"] = int(place[-1])
    return found


def _by_size(result: str, sign: int, words: str) -> Criterion:
    def find(source: Source) -> Worst | None:
        if result not in source.data:
            return None
        endless = not source.kind.finite

        def badness(block: xr.Dataset) -> RealArray:
            size = abs(block[result].variable)
            if endless:  # at the horizon every case is as bad as can be
                size = size.where(abs(block["phi0"].variable) < 90)
            # Of mirror images, the one to the positive side, where curves are picked.
            sides = sum(np.sign(block[axis].variable) for axis in SCAN_AXES if axis in block.dims)
            return np.asarray((size * (sign + 1e-9 * sides)).values)

        index = highest(source.data, result, badness)
        return None if index is None else Worst(words, index)

    return find


LEAST_GAIN = _by_size("gain", -1, "least gain")
LEAST_DIRECTIVITY = _by_size("directivity", -1, "least directivity")
MOST_REFLECTION = _by_size("reflection", 1, "most reflection")
_STORED_SIDE_LOBE = _by_size("side_lobe", 1, "worst side lobe")


def _sampled_side_lobes(block: xr.Dataset) -> RealArray:
    """The highest maximum of the stored pattern but the one nearest phi0, over that one."""
    phi, first = np.unique(block["phi"].values % 360, return_index=True)
    size = np.abs(block["pattern"].values[..., first])
    tops = (size > np.roll(size, 1, -1)) & (size >= np.roll(size, -1, -1))
    away = np.abs((phi - block["phi0"].values[:, None] + 180) % 360 - 180)
    beam = np.where(tops, away, np.inf).argmin(axis=-1)[..., None]
    np.put_along_axis(tops, beam, False, axis=-1)
    return np.asarray((size * tops).max(axis=-1) / np.take_along_axis(size, beam, -1)[..., 0])


def _side_lobe(source: Source) -> Worst | None:
    """A run that did not save `side_lobe` has its patterns searched, if they hold every lobe."""
    if "side_lobe" in source.data:
        return _STORED_SIDE_LOBE(source)
    if "pattern" in source.data and source.data["pattern"].size <= MOST_SEARCHED:
        whole = source.whole_at(source.data)
        if covers_every_lobe(source, whole):
            index = highest(whole, "pattern", _sampled_side_lobes)
            return None if index is None else Worst("worst side lobe", index)
    return LEAST_GAIN(source) or LEAST_DIRECTIVITY(source)


SIDE_LOBE: Criterion = _side_lobe
