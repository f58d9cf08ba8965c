"""Which curves to draw, so that a figure stays readable for any number of swept axes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Literal

import numpy as np
import xarray as xr

from ..._keys import CASE_AXES, SCAN_AXES
from ..._results.table import AXES
from ..._tables.selection import axis_bounds, nearest
from ..data.cases import Index, usual_case, usual_index
from ..data.quantities import Panel
from ..data.source import Source, swept_axes
from ..words.labels import run_name, setting_labels, symbol, value_label

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#777777", "#8C6D31")
"""Okabe and Ito's, which stay distinct for colour-blind readers, with brown for their yellow, and
grey for their black, which is kept for the worst case."""

Dashes = Literal["-"] | tuple[float, tuple[float, ...]]
_DASHES: tuple[Dashes, ...] = ("-", (0, (5, 2)), (0, (5, 1.5, 1, 1.5)), (0, (1, 1)))
_ACTIVE = ("impedance", "reflection")
_MARKERS = "osD^"
_WORST_DASHES: tuple[Dashes, ...] = ((0, (9, 1.5)), (0, (6, 1, 1, 1, 1, 1)), (0, (2.5, 2.5)))

MOST_CURVES = len(COLOURS)
SAMPLED_CURVES = 5
"""Taken from an axis that has too many values to draw them all."""

LEAST_MARGIN = 0.1
"""Of the frequency. A first build may be this far off, so a measurement is drawn that far."""

RANKED_POINTS = 2000
"""Of a curve, when orders or ports are ranked by strength."""


@dataclass(frozen=True)
class Curve:
    source: Source
    data: xr.Dataset
    """With one value on every axis that the curve does not run along."""
    labels: tuple[str, ...]
    extra: bool
    """Whether it is drawn thin, beside the others: a worst case, or a measurement."""
    colour: str
    dashes: Dashes
    marker: str
    is_measured: bool = False

    @property
    def label(self) -> str:
        return ", ".join(self.labels)


def choose(
    sources: Sequence[Source], panels: Sequence[Panel], along: str
) -> tuple[list[Curve], list[str], list[str]]:
    """The curves along an axis, with words for what they share and for what is left out.

    A legend gets only what differs among the curves of one run, after the run's name.
    """
    overlay = any(source.colour for source in sources)
    room = min(len(_DASHES), max(1, MOST_CURVES // len(sources))) if overlay else MOST_CURVES
    # A long axis is sampled only if it will be in every run, so that like meets like.
    sample = len({tuple(swept_axes(source.data)) for source in sources}) == 1
    curves: list[Curve] = []
    fixed: dict[Source, list[str]] = {}
    left_out: dict[Source, list[str]] = {}
    for source in sources:
        run, saved = source.data, [panel for panel in panels if panel.result in source.data]
        used = {axis for panel in saved for axis in panel.axes(run)}
        axes = [a for a in AXES if a in used - {along, *(panel.along for panel in saved)}]
        crowded = "input" in axes and f"cross_{saved[0].result}" in run  # four lines a case
        picks = _picks(source, saved[0], axes, along, max(1, room // (1 + crowded)), sample=sample)
        picks = _on_driven_ports(run, saved, picks)
        counts = {axis: len({pick[axis] for pick in picks}) for axis in axes}
        curves += _curves(source, saved, axes, picks)
        held = [a for a in axes if counts[a] == 1 and (a in CASE_AXES or source.whole.sizes[a] > 1)]
        fixed[source] = setting_labels(source, saved, {axis: picks[0][axis] for axis in held})
        left_out[source] = [
            *(
                f"{n} of {run.sizes[a]:,} values of {symbol(a)}"
                for a, n in counts.items()
                if 1 < n < run.sizes[a]
            ),
            *["only the strongest orders"]
            * ("order" in counts and len(picks) < math.prod(counts.values())),
            *(f"no {panel.result} saved" for panel in panels if panel not in saved),
        ]
    (shared, own), (all_leave, own_leave) = _split(fixed), _split(left_out)
    if overlay and len(sources) == 1:
        shared.insert(0, run_name(sources[0]))
    rests = {source: ", ".join(own[source] + own_leave[source]) for source in sources}
    notes = [f"{run_name(source)}: {rest}" for source, rest in rests.items() if rest]
    return curves, shared, notes + all_leave


def measured_curve(source: Source) -> tuple[Curve, list[str]]:
    """With a note if it is cut: it reaches one width of the run's band past each of its ends."""
    assert source.measured
    measured, run = source.measured, source.data
    low, high = axis_bounds(run["frequency"])
    margin = max(high - low, LEAST_MARGIN * high)
    kept = (measured.frequency >= low - margin) & (measured.frequency <= high + margin)
    kept |= kept.sum() < 2
    data = xr.Dataset(
        {
            "reflection": ("frequency", measured.reflection[kept], {"units": "1"}),
            "impedance": ("frequency", measured.impedance[kept], {"units": "ohm"}),
        },
        {"frequency": ("frequency", measured.frequency[kept], run["frequency"].attrs)},
        run.attrs,
    )
    labels = (f"measured: {measured.label}",)
    curve = Curve(source, data, labels, True, "black", "-", "x", is_measured=True)
    return curve, [] if kept.all() else ["the measurement is drawn only near the run's band"]


def _split(labels: dict[Source, list[str]]) -> tuple[list[str], dict[Source, list[str]]]:
    """What all runs have, and the rest of each."""
    every = dict.fromkeys(label for own in labels.values() for label in own)
    shared = [label for label in every if all(label in own for own in labels.values())]
    return shared, {s: [x for x in own if x not in shared] for s, own in labels.items()}


def _curves(
    source: Source, panels: Sequence[Panel], axes: Sequence[str], picks: Sequence[Index]
) -> Iterator[Curve]:
    run, worst = source.data, list(_worst_picks(source, panels, axes, picks))
    extras = [pick for _, pick in worst if pick not in picks]
    extras = [pick for n, pick in enumerate(extras) if pick not in extras[:n]]
    for number, pick in enumerate([*picks, *extras]):
        data, extra = run.isel(pick), number >= len(picks)
        varied = [axis for axis in axes if any(other[axis] != pick[axis] for other in picks)]
        labels = [run_name(source)] if source.colour else []
        labels += [value_label(data, axis) for axis in varied]
        labels += [words for words, index in worst if index == pick]
        if extra:
            dashes = _WORST_DASHES[(number - len(picks)) % len(_WORST_DASHES)]
            style = source.colour or "black", dashes, "x"
        elif source.colour:
            style = source.colour, _DASHES[number], _MARKERS[number]
        elif len(varied) > 1 and varied[-1] == "input":  # a colour a pair
            own = pick["input"]
            style = COLOURS[number // 2], _DASHES[own], _MARKERS[own]
        else:
            style = COLOURS[number], _DASHES[0], _MARKERS[0]
        yield Curve(source, data, tuple(labels), extra, *style)


def _worst_picks(
    source: Source, panels: Sequence[Panel], axes: Sequence[str], picks: Sequence[Index]
) -> Iterator[tuple[str, Index]]:
    """Nothing if every case and port is drawn."""
    cases = [axis for axis in axes if axis in (*CASE_AXES, "input", "port")]
    drawn = {tuple(pick[axis] for axis in cases) for pick in picks}
    if len(drawn) < math.prod(source.data.sizes[axis] for axis in cases):
        for criterion in dict.fromkeys(panel.worst for panel in panels if panel.worst):
            if worst := criterion(source):
                yield worst[0], picks[0] | {a: i for a, i in worst[1].items() if a in cases}


def _on_driven_ports(run: xr.Dataset, panels: Sequence[Panel], picks: list[Index]) -> list[Index]:
    """An input has an active impedance only at its own port of each crossed pair."""
    if not all(panel.result in _ACTIVE for panel in panels) or not {"input", "port"} <= {*picks[0]}:
        return picks
    ports, inputs = run["port"].values.tolist(), run["input"].values.tolist()
    moved: list[Index] = []
    for pick in picks:
        own = ports[pick["port"]] // 2 * 2 + inputs[pick["input"]]
        if own in ports and (driven := pick | {"port": ports.index(own)}) not in moved:
            moved.append(driven)
    return moved or picks


def _strongest(
    held: xr.Dataset, result: str, axes: Sequence[str], along: str, count: int
) -> list[Index]:
    """Of orders, or of the ports that a source reaches, by their peak along the curve."""
    step = -(-held.sizes[along] // RANKED_POINTS)
    values = held[result].isel({along: slice(None, None, step)}).compute().transpose(along, *axes)
    peaks = np.nan_to_num(np.abs(values.values)).max(axis=0)
    best = np.argsort(-peaks.ravel(), kind="stable")[: min(count, max(1, np.count_nonzero(peaks)))]
    places = zip(*np.unravel_index(np.sort(best), peaks.shape), strict=True)
    return [dict(zip(axes, map(int, place), strict=True)) for place in places]


def _spread(axis: xr.DataArray, count: int) -> list[int]:
    """Evenly along an axis. Of a scan to both sides, the half that the other mirrors."""
    low, high = axis_bounds(axis)
    mirrored = axis.name in SCAN_AXES and low == -high
    first, last = (nearest(axis, 0), nearest(axis, high)) if mirrored else (0, len(axis) - 1)
    return sorted(set(np.linspace(first, last, count).round().astype(int).tolist()))


def _picks(
    source: Source, panel: Panel, axes: Sequence[str], along: str, room: int, *, sample: bool
) -> list[Index]:
    run, usual = source.data, usual_case(source, [along])
    usual = {axis: usual[axis] if axis in usual else usual_index(source, axis) for axis in axes}
    choices: list[list[Index]] = [[{"source": usual["source"]}]] if "source" in axes else []
    strong = ("order", "order_z", *(("port", "cell") if "source" in axes else ()))
    ranked = [axis for axis in axes if axis in strong]
    if math.prod(run.sizes[axis] for axis in ranked) > room:
        held = run.isel({axis: usual[axis] for axis in axes if axis not in ranked})
        choices.append(_strongest(held, panel.result, ranked, along, room))
        room //= len(choices[-1])
    rest = [axis for axis in axes if not any(axis in choice[0] for choice in choices)]
    for axis in sorted(rest, key=lambda a: (a in CASE_AXES, run.sizes[a])):
        size = run.sizes[axis]
        if size <= room:
            picked = list(range(size))
        elif room < 2 or not sample or any(len(choice) > 1 for choice in choices):
            picked = [usual[axis]]
        else:
            picked = _spread(run[axis], min(room, SAMPLED_CURVES))
        choices.append([{axis: index} for index in picked])
        room //= len(picked)
    picks = [{a: i for part in parts for a, i in part.items()} for parts in product(*choices)]
    return sorted(picks, key=lambda pick: [pick[axis] for axis in axes])
