"""Cuts through a pattern, on round axes."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..data.quantities import Panel
from ..words.labels import minus
from .ranges import POLAR_SPAN, floor_of, top_of
from .traces import HALO, Trace, say_if_empty


def polar_range(cuts: Sequence[Sequence[Trace]]) -> tuple[int, int]:
    """In dB, for all cuts: on a whole step of 5 at the rim, and of 10 at the centre.

    Only the first cut's co-polar lobes count. Those in elevation fade near the dipoles' axis.
    """
    top = 5 * math.ceil((top_of([t.y for cut in cuts for t in cut]) or 0) / 5 - 0.002)
    closed = [np.append(t.y[-2:-1], t.y) for t in cuts[0] if not t.cross]  # a back lobe is one
    floor = min(floor_of(closed, POLAR_SPAN - 5, lobes=True), top - POLAR_SPAN + 5)
    return 10 * math.floor(floor / 10), top


def draw_polar(
    axes: Axes, panel: Panel, traces: Sequence[Trace], along: str, limits: tuple[int, int]
) -> None:
    """phi turns clockwise from the top, as over the drawing of the screen. Elevation rises."""
    floor, top = limits
    for trace in traces:
        trace.draw(axes, np.radians(trace.x), np.maximum(trace.y, floor))
    say_if_empty(axes, [trace.y for trace in traces])
    step = 10 * math.ceil((top - floor) / 70)
    rings, unit = range((top - 1) // step * step, floor, -step), "dB" if panel.against else "dBi"
    ticks, spoke = range(0, 360, 30), math.radians(168 if along == "phi" else 258)
    if along == "phi":
        axes.set(theta_zero_location="N", theta_direction=-1)
        cut, plane, skewing = "φ, across the grooves", "H", ["slant", "elevation0"]
    else:
        cut, plane, skewing = "e, along the grooves", "E", ["slant"]
        if max(trace.x.max() for trace in traces) <= 90:
            ticks, spoke = range(-90, 91, 30), math.radians(-78)
            axes.set(thetamin=-90, thetamax=90)
    is_upright = not any(np.any(t.curve.data.get(axis, 0)) for t in traces for axis in skewing)
    sweeps = [trace.curve.source.sweep for trace in traces]
    if is_upright and not any(sweep.crossed or sweep.element_shape.wires for sweep in sweeps):
        cut += f" ({plane} plane)"
    axes.set_xticks(np.radians(ticks), [minus(f"{180 - (180 - tick) % 360}°") for tick in ticks])
    axes.tick_params("x", pad=7)
    title = minus(f"{panel.title}\nagainst {cut}\nrim {top} {unit}, centre {floor} or less")
    axes.set(yticks=rings, yticklabels=[], ylim=limits, xlabel=title)
    for ring in rings:  # a tick's own label would lie under the curves
        axes.text(
            spoke, ring, minus(f"{ring}"), size=8, ha="center", va="center", path_effects=HALO
        )
