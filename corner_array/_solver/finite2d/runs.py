"""A wide reflector, solved by cascading the scattering matrices of runs of ridges in `modes`.

All runs of one length are alike, so log N joins make N ridges. Writing out the responses then takes
about N^2 products for each mode. Arrays lead with a kernel's batch of wavenumbers.

A run's *inputs* are the modes that come in at its left, those at its right, and the currents of its
last few wires. Each ridge owns the wire on its left.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..._numerics import progress
from ..._numerics.arrays import Array, ComplexArray, RealArray, turn
from ..kernels import Kernel
from .modes import Bay, CouplingModes


@dataclass(frozen=True)
class Interior:
    """From a run's inputs to its unknowns."""

    inner: Array
    """(any, inputs): one ridge's unknowns, or the modes that go left and right between `parts`."""
    modes: int
    """Of the inputs."""
    parts: tuple["Interior", ...] = ()
    """None, one that stands twice, or two."""

    @property
    def wires(self) -> int:
        return int(self.inner.shape[2]) - self.modes

    def unknowns(self, left: Array, right: Array, currents: Array) -> Array:
        """(batch, unknowns, drives). Wires before those given carry no current."""
        batch, given, drives = currents.shape
        currents = np.concatenate([np.zeros((batch, self.wires - given, drives)), currents], 1)
        inner = self.inner @ np.concatenate([left, right, currents], axis=1)
        if not self.parts:
            return np.asarray(inner)
        half, cut = inner.shape[1] // 2, max(0, self.wires - self.parts[-1].wires)
        inputs = (
            (left, inner[:, :half], currents[:, :cut]),
            (inner[:, half:], right, currents[:, cut:]),
        )
        if len(self.parts) == 1:
            both = (np.concatenate(pair, axis=2) for pair in zip(*inputs, strict=True))
            halves = np.split(self.parts[0].unknowns(*both), 2, axis=2)
        else:
            halves = [part.unknowns(*some) for part, some in zip(self.parts, inputs, strict=True)]
        return np.concatenate(halves, axis=1)


@dataclass(frozen=True)
class Run:
    """What some ridges in a row add to the field, for each of their inputs."""

    ridges: int
    left: int
    right: int
    """The modes at each side: none at an end of the reflector."""
    near: Array
    """(outputs, inputs): the modes that leave at its left, those at its right, and its wires."""
    far: ComplexArray
    """(directions, inputs), with the phase taken at its first ridge."""
    interior: Interior

    def driven_at_last(self, wires: int) -> "Run":
        modes, inputs = self.left + self.right, self.near.shape[2]
        if modes + wires >= inputs:
            return self
        kept: Array = np.r_[:modes, inputs - max(wires, 0) : inputs]
        return replace(self, near=self.near.take(kept, 2), far=self.far.take(kept, 2))


def _ridge(
    modes: CouplingModes,
    functions: slice,
    sides: list[tuple[Array, Array]],
    waves: ComplexArray,
    wire: int,
) -> tuple[Array, ComplexArray, Interior]:
    """`sides` has the receive and emit of each open side. `wire` is 1 if it owns one, or 0."""
    load = np.concatenate([*(side[0] for side in sides), modes.own[..., :wire]], axis=2)
    read = np.concatenate([*(side[1] for side in sides), modes.own[:, :wire]], axis=1)
    unknowns = -np.linalg.solve(modes.own[:, functions, functions], load[:, functions])
    near = read[..., functions] @ unknowns
    if wire:
        near[:, -1] += load[:, 0]
        near[..., -1] += read[..., 0]
    return near, waves @ unknowns, Interior(unknowns, load.shape[2] - wire)


def _joined(first: Run, second: Run, carry: Array, lead: RealArray) -> Run:
    """`carry` crosses either run that is open at both sides. `lead` is the phase of a period.

    The modes between the two runs obey

        rightward = carry (in at the left) + what the first adds, given leftward
        leftward = carry (in at the right) + what the second adds, given rightward.
    """
    left, right, between = first.left, second.right, first.right
    split = left + right + first.near.shape[2] - left - between
    inputs = split + second.near.shape[2] - between - right
    ahead, behind = slice(left, left + between), slice(between)

    def add_first(total: Array, rows: Array) -> Array:
        total[..., :left] += rows[..., :left]
        total[..., left + right : split] += rows[..., left + between :]
        return total

    def add_second(total: Array, rows: Array) -> Array:
        total[..., left : left + right] += rows[..., between : between + right]
        total[..., split:] += rows[..., between + right :]
        return total

    leftward, rightward = np.zeros((2, len(carry), between, inputs), first.near.dtype)
    rightward[..., :left], leftward[..., left : left + right] = (
        carry[..., :left],
        carry[..., :right],
    )
    add_first(rightward, first.near[:, ahead])
    add_second(leftward, second.near[:, behind])
    back, forth = first.near[:, ahead, ahead], second.near[:, behind, behind]
    rightward = np.linalg.inv(np.eye(between) - back @ forth) @ (rightward + back @ leftward)
    leftward += forth @ rightward

    one = add_first(first.near[..., ahead] @ leftward, first.near)
    two = add_second(second.near[..., behind] @ rightward, second.near)
    near = [
        one[:, :left] + carry[:, :left] @ two[:, behind],
        two[:, between : between + right] + carry[:, :right] @ one[:, ahead],
        one[:, left + between :],
        two[:, between + right :],
    ]
    inner = np.concatenate([leftward, rightward], axis=1)
    moved = second.far * turn(lead * first.ridges)[..., None]
    far = np.concatenate([first.far[..., ahead], moved[..., behind]], axis=2) @ inner
    parts = (first.interior,) if first is second else (first.interior, second.interior)
    return Run(
        first.ridges + second.ridges,
        left,
        right,
        np.concatenate(near, axis=1),
        add_second(add_first(far, first.far), moved),
        Interior(inner, left + right, parts),
    )


def whole_reflector(
    bay: Bay, kernel: Kernel, modes: CouplingModes, phi: RealArray, driven: int
) -> Run:
    """With the last `driven` wires as its inputs, and the phase of its far field at x = 0."""
    reflector, rank = bay.reflector, modes.emit.shape[1]
    across, up = (np.outer(kernel.wavenumbers, f(phi)) for f in (np.sin, np.cos))
    lead, size = across * reflector.groove.d, reflector.inner.size
    mirror = np.r_[size + 1, 1 + reflector.inner_mirror, 0, size + 2 : bay.size]
    inner, end = slice(1, 1 + size), slice(2 + size, None)
    # A function of the right end has the same index as its image on the left end.
    at_left = modes.receive, modes.emit[..., mirror]
    at_right = modes.receive[:, mirror], modes.emit
    waves = reflector.inner.plane_waves(across, up)
    first_waves, last_waves = reflector.end.plane_waves(np.array([-across, across]), up)
    run = Run(1, rank, rank, *_ridge(modes, inner, [at_left, at_right], waves, 1))
    tail = Run(1, rank, 0, *_ridge(modes, end, [at_left], last_waves, 1))
    head = Run(1, 0, rank, *_ridge(modes, end, [at_right], first_waves, 0))
    for owner in (run, tail):
        owner.far[..., -1] += turn(bay.b * up - lead / 2)

    for doubling, carry in enumerate(modes.carry.swapaxes(0, 1)):
        if (reflector.cells - 1) & run.ridges:
            tail = _joined(run.driven_at_last(driven - tail.ridges), tail, carry, lead)
        if doubling + 1 < bay.doublings:
            run = _joined(run, run, carry, lead)
            progress.report(((doubling + 1) / bay.doublings + run.ridges / reflector.cells) / 2)
    whole = _joined(head, tail, modes.carry[:, 0], lead)
    return replace(whole, far=whole.far * turn(-lead * reflector.cells / 2)[..., None])
