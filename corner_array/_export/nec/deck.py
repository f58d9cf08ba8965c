"""A case's deck, and notes on where NEC-2 will fall short of the run."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from ..._errors import InputError
from ..._model.constants import LIGHT_SPEED
from ..._model.element import Element
from ..._model.groove import distance_to
from ..._model.reflector import FiniteReflector, Rods
from ..._runfile.dataset import sweep_of
from ..._runfile.destination import byte_size
from ..case import finite_case, provenance
from ..request import ExportRequest
from .cards import WIDE_GAP_RULE, cards, left_out
from .element import GAP_SLACK, Segmentation
from .grid import CLOSEST, WireGrid
from .reflector import finite_reflector
from .wires import LONGEST_SEGMENT, USUAL_SEGMENT, NecWire, rods

STOCK_SEGMENTS, STOCK_CARDS = 1500, 30
"""Where Fortran NEC-2 stops as it is distributed. The second is of LD cards, and of EX cards."""

MANY_SEGMENTS, MOST_SEGMENTS = 8000, 999_999
"""NEC-2's matrix takes 1 GB for the first, and 16 TB for the second."""

THICK = 1 / 50
"""Of an element's length. Above this radius benchmarks/nec.py finds NEC-2 4 ohms from us."""

THICK_ROD = 0.025
"""In wavelengths. Above this radius a rod's segments are under four radii long."""

CLEAR_STEP = 1
"""Of the distance from an element to the metal: the coarsest grid that still looks solid to it."""

FINEST_STEP = 0.01
"""In wavelengths, however narrow the sheet or near the metal."""


def deck(run: xr.Dataset, request: ExportRequest) -> str:
    case = finite_case(run, request.output)
    wavelength = LIGHT_SPEED / case.get("frequency", LIGHT_SPEED)
    antenna = sweep_of(run).antenna(case).scaled(1 / wavelength)
    element, metal = antenna.elements.element, finite_reflector(antenna, case, request)
    assert isinstance(element, Element)
    mesh = Segmentation.of(element)
    fed = mesh.wires(antenna.elements)
    step, segments = _step(metal, fed)
    if segments > MOST_SEGMENTS:
        raise InputError(
            f"{request.output}: would have {segments:,} segments, over the limit of "
            f"{MOST_SEGMENTS:,}. Take a lower screen, or fewer cells."
        )
    if isinstance(metal, Rods):
        screen, what = rods(metal, step), f"{len(metal.lengths)} rods"
    else:
        screen = list(WireGrid.of(metal, step).wires())
        what = f"a sheet, as a grid of at most {step:.3g} wavelengths that ends at its edges"
    size = f"{metal.height * wavelength:.6g} m ({metal.height:.6g} wavelengths)"
    comments = [*provenance(run, case), f"The screen is {size} high. It is {what}."]
    thick = any(wire.is_thick for wire in (fed + screen if isinstance(metal, Rods) else fed))
    lines = cards(antenna, case, mesh, fed + screen, comments, thick=thick)
    if antenna.feed.network:
        request.note(f"{request.output}: {left_out(antenna).replace('The', 'the', 1)}")
    for warning in (*_warnings(element, mesh, metal, step), *_limits(segments, lines)):
        request.note(f"{request.output}: {warning}")
    return "\n".join(lines) + "\n"


def _step(metal: FiniteReflector, fed: list[NecWire]) -> tuple[float, int]:
    """The finest usual step that stock NEC-2 can hold, or else the coarsest; and the segments."""
    ends = np.unique([(complex(*wire.start[:2]), complex(*wire.end[:2])) for wire in fed], axis=0)
    axis = np.linspace(ends[:, 0], ends[:, 1], 41).ravel()
    if isinstance(metal, Rods):
        limit = np.abs(axis[:, None] - np.array(metal.positions)).min()
    else:
        corners = np.ravel(metal.faces)
        span = max(np.ptp(corners.real), np.ptp(corners.imag))
        limit = min(CLEAR_STEP * distance_to(metal.faces, axis).min(), span / 3)
    steps = 1 / np.arange(1 / USUAL_SEGMENT, 1 / LONGEST_SEGMENT - 0.5, -1)
    for step in np.unique(np.minimum(steps, max(limit, FINEST_STEP))).tolist():
        if isinstance(metal, Rods):
            segments = sum(wire.segments for wire in fed + rods(metal, step))
        else:
            segments = sum(wire.segments for wire in fed) + WireGrid.of(metal, step).segments
        if segments <= STOCK_SEGMENTS:
            break
    return step, segments


def _warnings(
    element: Element, mesh: Segmentation, metal: FiniteReflector, step: float
) -> Iterator[str]:
    if element.radius > THICK * element.length:
        yield "the elements are thick for NEC-2, whose impedance may be 4 Ω or more off."
    if abs(mesh.gap / element.gap - 1) > GAP_SLACK:
        yield (
            f"the deck's gap is {mesh.gap / element.gap:.3g} times the run's, since NEC-2 feeds "
            "whole segments, of at least four radii. That moves the impedance."
        )
    if len(mesh.fed) > 1:
        yield f"the gap is fed across {len(mesh.fed)} segments. {WIDE_GAP_RULE}"
    if np.bincount(element.links.ravel()).max() > 2:
        yield "NEC-2 is weak at junctions. Divide its gain by the average gain that it prints."
    if isinstance(metal, Rods):
        if metal.radius > THICK_ROD:
            yield "the rods are thick for NEC-2, which takes them as thin wires."
    elif min(abs(end - start) for start, end in metal.faces) < CLOSEST * step:
        yield (
            f"faces under {CLOSEST * step:.2g} wavelengths are finer than the grid, "
            "and are merged with their neighbours."
        )


def _limits(segments: int, lines: list[str]) -> Iterator[str]:
    names = [line[:2] for line in lines]
    counts = {
        "segments": (segments, STOCK_SEGMENTS),
        "loads": (names.count("LD"), STOCK_CARDS),
        "sources": (names.count("EX"), STOCK_CARDS),
    }
    for name, (count, limit) in counts.items():
        if count > limit:
            yield (
                f"has {count:,} {name}, and stock Fortran NEC-2 stops at {limit:,}. "
                "Use a larger build, or nec2c."
            )
    if segments > MANY_SEGMENTS:
        yield f"NEC-2 needs {byte_size(16 * segments**2)} of memory for it."
