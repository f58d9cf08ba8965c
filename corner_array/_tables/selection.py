"""--at AXIS=VALUE, on runs that stay on the disk until a part of them is used."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product

import numpy as np
import xarray as xr

from .._errors import InputError
from .._input.notation.display import axis_summary, named_value, with_unit
from .._input.notation.quantity import comma_warning
from .._input.notation.spelling import Guess, guess, match_name
from .._input.notation.tree import Refusal, quoted
from .._numerics.arrays import Array
from .choice import end_value, read_ends, unit_slip

BLOCK = 1 << 18
"""Values of an axis that are read at a time."""

ROUNDING = 1e-11
"""Values this close, against their size, are the same: 12 digits are printed."""

CIRCLE = "phi"
"""The axis that closes on itself."""


def _apart(axis: xr.DataArray, values: Array | float, value: float) -> Array:
    distance = np.abs(np.subtract(values, value))
    return np.asarray(np.abs((distance + 180) % 360 - 180) if axis.name == CIRCLE else distance)


def nearest(axis: xr.DataArray, value: float) -> int:
    """Of two names for one direction, such as 180 and -180, the nearer in number."""
    best = (np.inf, 0)
    for start in range(0, len(axis), BLOCK):
        values = axis[start : start + BLOCK].values
        distance = _apart(axis, values, value) + ROUNDING * np.abs(values - value)
        best = min(best, (distance.min(), start + int(distance.argmin())))
    return best[1]


def axis_bounds(axis: xr.DataArray) -> tuple[float, float]:
    """A list in a sweep file is shorter than a block. Longer axes are ranges, and so in order."""
    values = (axis if len(axis) <= 2 * BLOCK else axis[[0, -1]]).values
    return float(values.min()), float(values.max())


def printable(text: object) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in str(text))


def case_name(run: xr.Dataset, index: Mapping[str, int]) -> str:
    """One case, by its values on the axes that have several."""
    varied = {axis: run[axis][at] for axis, at in index.items() if run.sizes[axis] > 1}
    return ", ".join(named_value(axis, value.item(), value.units) for axis, value in varied.items())


def typed(value: xr.DataArray) -> str:
    """As --at takes it."""
    return with_unit(value.item(), value.attrs["units"], 12).replace(" ", "").rstrip("°λΩ")


def require_one_value(run: xr.Dataset, axes: Sequence[str], holds: str) -> None:
    """`holds` starts the message, as in "deck.nec: holds one case"."""
    if swept := [axis for axis in axes if run.sizes[axis] > 1]:
        counts = ", ".join(f"{run.sizes[axis]:,} values of {axis}" for axis in swept)
        options = " ".join(f"--at {axis}={typed(run[axis][0])}" for axis in swept)
        raise InputError(f"{holds}, and the selection has {counts}. Choose, as with {options}.")


def find_axis(text: str, axes: Sequence[str], where: str) -> str:
    if name := match_name(text, axes):
        return name
    hint = Guess(guess(text, axes).name).sentences()
    raise InputError(f"{where}: there is no such axis.{hint} Choose from {', '.join(axes)}.")


def select(
    runs: Sequence[xr.Dataset], choices: Sequence[str], note: Callable[[str], None]
) -> list[xr.Dataset]:
    """Keeps the stored value nearest to each AXIS=VALUE, and all those in each AXIS=LOW..HIGH.

    An axis stays, also with one value.
    """
    axes = list(dict.fromkeys(str(name) for run in runs for name in run.coords))
    picks: list[dict[str, list[range]]] = [{} for _ in runs]
    for choice in choices:
        key, equals, text = choice.partition("=")
        where = f"--at {quoted(choice)}"
        if not equals:
            raise InputError(f"{where}: has no value. Write AXIS=VALUE, such as phi0=20.")
        name = find_axis(key, axes, where)
        having = [pair for pair in zip(runs, picks, strict=True) if name in pair[0].coords]
        try:
            ends = read_ends(name, text)
            slips = [unit_slip(ends, run[name], axis_bounds(run[name])) for run, _ in having]
            if all(slips):
                raise InputError(f"{where}: {slips[0]}")
            for run, picked in having:
                values = [end_value(end, run[name]) for end in ends]
                if len(ends) == 1:
                    kept = _nearest_one(run[name], values[0] or 0.0, note)
                    if warning := comma_warning(
                        text, zero=run[name].attrs["units"] != "wavelength"
                    ):
                        note(f"{where}: {warning} For two values, give --at twice.")
                else:
                    kept = _within(run[name], *values, where=where)
                picked.setdefault(name, []).extend(kept)
        except Refusal as refusal:
            raise InputError(f"{where}: {refusal}") from None
    return [
        run.isel({name: _union(kept) for name, kept in picked.items()})
        for run, picked in zip(runs, picks, strict=True)
    ]


def _nearest_one(axis: xr.DataArray, value: float, note: Callable[[str], None]) -> list[range]:
    index, units = nearest(axis, value), axis.attrs["units"]
    stored = float(axis[index])
    if _apart(axis, stored, value) > ROUNDING * abs(value):
        note(
            f"{axis.name} = {with_unit(value, units, 12)} is not stored; "
            f"using the nearest value, {with_unit(stored, units, 12)}"
        )
    return [range(index, index + 1)]


def _on_arc(angles: Array, low: float, high: float) -> Array:
    """From low round to high. A direction that is stored under two names is kept once, unless
    both lie between those numbers."""
    low, high = low - 360 * ROUNDING, high + 360 * ROUNDING
    high = high if low <= high else low + (high - low) % 360
    plain, turned = (low <= angles) & (angles <= high), low + (angles - low) % 360
    first = np.zeros(len(angles), bool)
    order = np.argsort(~plain, kind="stable")
    first[order[np.unique(turned[order].round(6), return_index=True)[1]]] = True
    return np.asarray(plain | (first & (turned <= high)))


def _within(axis: xr.DataArray, *ends: float | None, where: str) -> list[range]:
    """The stretches of an axis that lie between two ends, either of which may be open."""
    low = -np.inf if ends[0] is None else ends[0] - ROUNDING * abs(ends[0])
    high = np.inf if ends[1] is None else ends[1] + ROUNDING * abs(ends[1])
    circular = axis.name == CIRCLE and None not in ends
    if low > high and not circular:
        raise InputError(f"{where}: the span runs backwards. Write the lower end first.")
    kept = []
    for start in range(0, len(axis), BLOCK):
        values = axis[start : start + BLOCK].values
        inside = _on_arc(values, low, high) if circular else (low <= values) & (values <= high)
        edges = start + np.flatnonzero(np.diff(inside, prepend=False, append=False))
        kept += [range(first, last) for first, last in edges.reshape(-1, 2)]
    if not kept:
        stored = axis_summary(len(axis), *axis_bounds(axis), axis.attrs["units"])
        raise InputError(f"{where}: no stored value is in this span. {axis.name} has {stored}.")
    return kept


def _union(stretches: Sequence[range]) -> slice | Array:
    """A slice where that will do, since it takes no memory."""
    merged: list[range] = []
    for stretch in sorted(stretches, key=lambda stretch: stretch.start):
        if merged and stretch.start <= merged[-1].stop:
            merged[-1] = range(merged[-1].start, max(merged[-1].stop, stretch.stop))
        else:
            merged.append(stretch)
    if len(merged) == 1:
        return slice(merged[0].start, merged[0].stop)
    return np.concatenate([np.arange(stretch.start, stretch.stop) for stretch in merged])


def blocks(sizes: Mapping[str, int], most: int) -> Iterator[dict[str, slice]]:
    """Cuts an array into parts of at most `most` values, in C order."""
    steps = {}
    for axis in reversed(list(sizes)):
        steps[axis] = max(1, min(sizes[axis], most))
        most //= sizes[axis]
    for starts in product(*(range(0, sizes[axis], steps[axis]) for axis in sizes)):
        yield {axis: slice(i, i + steps[axis]) for axis, i in zip(sizes, starts, strict=True)}
