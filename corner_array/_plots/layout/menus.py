"""The table of what each kind of problem draws. A figure is rows, and a row is panels."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..._keys import SCAN_AXES
from ..charts.curves import MOST_CURVES
from ..data import quantities as p
from ..data.cases import MOST_REFLECTION
from ..data.quantities import Panel
from ..data.source import Source, swept_axes
from ..pictures.element import draw_element_current
from ..pictures.views import View

POLAR_ELEMENTS = 4
"""The lobes of a longer array are too narrow to be read from a polar plot."""

CURVE_POINTS, MAP_POINTS = 5, 3
"""A second swept axis with so many values gets curves of its own, and a scan in two planes maps."""


@dataclass(frozen=True)
class Row:
    """Panels that share their curves, legend and caption."""

    panels: tuple[Panel, ...]
    along: str = ""
    up: str = ""
    """With a second axis, the panels are maps."""
    polar: bool = False
    views: tuple[View, ...] = ()
    """Drawings of the screen, which come first."""


Placed = tuple[Row, Sequence[Source]]
"""A row, with the runs that it shows."""


class RunShape:
    """What the choice of rows depends on, for runs of one kind that are drawn together."""

    def __init__(self, leader: Source, alike: Sequence[Source]) -> None:
        self.leader, self.swept, self.sizes = leader, swept_axes(leader.data), leader.data.sizes
        self.along = self.swept[0] if self.swept else "phi0"
        # Then a caption has the gain and the VSWR, and needs no panel with one point.
        self.one_case = len(alike) == 1 and not self.swept
        self.long = any(max(s.sweep.port_weights.shape) > POLAR_ELEMENTS for s in alike)
        # A gap of 20 degrees or less, or one step of the stored angles, still closes the circle.
        self.all_round = all(
            len(x := s.data[axis].values) > 2 and np.ptp(x) >= span - max(20, span / len(x) + 1e-9)
            for s in alike
            for axis, span in (("phi", 360), ("elevation", 180))
            if axis in s.data.coords
        )
        self.two_planes = min(self.sizes.get(axis, 1) for axis in SCAN_AXES) >= MAP_POINTS

    def saved(self, *panels: Panel) -> tuple[Panel, ...]:
        return tuple(panel for panel in panels if panel.result in self.leader.data)

    @property
    def one_element(self) -> Row:
        """The match of a single case, beside its current if that is one curve."""
        if self.leader.is_plain_dipole:
            return Row((p.SMITH, p.WIRE_CURRENT), "z")
        return Row(
            (p.SMITH,), "z", views=(draw_element_current,) * ("wire_current" in self.leader.data)
        )


Menu = tuple[dict[str, list[Row]], list[Row]]
"""The rows of each --kind, and those of the overview."""


@dataclass(frozen=True)
class Figures:
    menu: Callable[[RunShape], Menu]
    maps: tuple[Panel, ...]
    """How each result is mapped. The first that has two axes is the default."""
    refusals: Mapping[str, str]
    """The reason for each --kind that it lacks."""


_IMPEDANCE = (p.RESISTANCE, p.REACTANCE)
_CURRENT = Row((p.CURRENT, p.CURRENT_PHASE), "t")
_WIRE_CURRENT = Row((p.WIRE_CURRENT, p.WIRE_PHASE), "z")
_POLARISATION = (p.ISOLATION, p.AXIAL_RATIO, p.CROSS_LEVEL)
_PLANES = ("phi0", "elevation0")
_BY_PORT = {
    "impedance": _IMPEDANCE,
    "vswr": (p.PORT_VSWR,),
    "s11": (p.PORT_S11,),
    "smith": (p.PORT_SMITH,),
}
_BEAM = (p.BEAMWIDTH, p.SIDE_LOBE, p.FRONT_TO_BACK)
_ELEVATION_BEAM = (p.ELEVATION_BEAMWIDTH, p.ELEVATION_SIDE_LOBE)


def _orders(shape: RunShape, *panels: Panel) -> Row:
    return Row(panels, shape.along if shape.swept else "order")


def _coupling(shape: RunShape, panel: Panel, element: str) -> list[Row]:
    """The matrix, and one source's share in the others against what else was swept."""
    along = next((axis for axis in shape.swept if axis not in SCAN_AXES), element)
    square = min(shape.sizes.get(element, 1), shape.sizes.get("source", 1)) > 1
    return [*[Row((panel,), element, "source")] * square, Row((panel,), along)]


def _periodic_lines(shape: RunShape) -> Menu:
    along, element = shape.along, Row((p.ELEMENT,), "phi")
    kinds = {
        "scan": [Row((p.SCAN,), along)],
        "element": [element],
        "pattern": [element],
        "impedance": [Row((*_IMPEDANCE, p.REFLECTION), along)],
        "efficiency": [_orders(shape, p.EFFICIENCY)],
        "gain": [Row((p.GAIN_2D,), along)],
        "vswr": [Row((p.VSWR,), along)],
        "s11": [Row((p.S11,), along)],
        "smith": [Row((p.SMITH,), along)],
        "current": [_CURRENT],
    }
    # The feed is matched case by case, so only a scan makes gain and reflection tell much.
    beside = {"phi0": (p.GAIN_2D, p.REFLECTION), "Q": (p.ERROR,)}.get(along, _IMPEDANCE)
    scans = [Row((p.SCAN, *beside), along)] if shape.swept else []
    return kinds, [*scans, element, _CURRENT]


def _plane_wave(shape: RunShape) -> Menu:
    kinds = {
        "scan": [_orders(shape, p.AMPLITUDE)],
        "efficiency": [_orders(shape, p.EFFICIENCY)],
        "current": [_CURRENT],
    }
    return kinds, [_orders(shape, p.EFFICIENCY, p.AMPLITUDE), _CURRENT]


def _finite_lines(shape: RunShape) -> Menu:
    along, several = shape.along, shape.sizes.get("cell", 1) > 1
    polar = shape.all_round and not shape.long
    kinds = {
        "scan": [Row((p.DIRECTIVITY_2D,), along)],
        "pattern": [Row((p.PATTERN_2D,), "phi", polar=polar)],
        "impedance": [Row(_IMPEDANCE, "cell" if several else along)],
        "current": [_CURRENT],
        "beam": [Row(_BEAM, along)],
        "coupling": _coupling(shape, p.MUTUAL, "cell"),
    }
    overview = kinds["pattern"] + kinds["impedance" if several or shape.swept else "current"]
    if shape.sizes[along] > MOST_CURVES:
        overview += [Row((p.DIRECTIVITY_2D, p.BEAMWIDTH, p.SIDE_LOBE), along)]
    return kinds, overview


def _dipole_kinds(shape: RunShape) -> dict[str, list[Row]]:
    """What periodic and finite arrays have alike."""
    along, both = shape.along, shape.saved(*_POLARISATION) or (p.CROSS_LEVEL,)
    return {
        "impedance": [Row((*_IMPEDANCE, p.SMITH), along)],
        "vswr": [Row((p.VSWR,), along)],
        "s11": [Row((p.S11,), "frequency" if "frequency" in shape.swept else along)],
        "smith": [Row((p.SMITH,), along)],
        "current": [_WIRE_CURRENT],
        "polarization": [Row(both, *_PLANES) if shape.two_planes else Row(both, along)],
    }


def _dipole_scan(shape: RunShape) -> Menu:
    along, both = shape.along, shape.saved(*_POLARISATION)
    kinds = {
        "gain": [Row((p.ELEMENT_GAIN,), along)],
        **{kind: [Row((p.DIPOLE_SCAN,), along)] for kind in ("scan", "element")},
        "efficiency": [_orders(shape, p.EFFICIENCY)],
        **_dipole_kinds(shape),
    }
    main = (p.ELEMENT_GAIN, p.VSWR)
    if shape.one_case:
        return kinds, [shape.one_element]
    if shape.two_planes:
        return kinds, [Row(main, *_PLANES), Row(both, *_PLANES) if both else Row(main, along)]
    if both:
        return kinds, [Row(main, along), Row(both, along)]
    second = [axis for axis in shape.swept[1:2] if shape.sizes[axis] >= CURVE_POINTS]
    last = Row(main, second[0]) if second else Row((p.IMPEDANCE,), along)
    return kinds, [Row((*main, p.SMITH), along), last]


def _finite_dipoles(shape: RunShape) -> Menu:
    along, several = shape.along, shape.sizes.get("port", 1) > shape.leader.sweep.inputs
    cuts = Row((p.AZIMUTH_CUT, p.ELEVATION_CUT), "phi")
    patterns = [replace(cuts, polar=True)] * shape.all_round
    patterns += [cuts] * (not shape.all_round or shape.long)
    kinds = {
        "pattern": patterns,
        **{k: [Row((p.ARRAY_GAIN, p.DIRECTIVITY, p.PEAK_GAIN), along)] for k in ("gain", "scan")},
        "element": [Row((p.EMBEDDED,), "phi")],
        **_dipole_kinds(shape),
        "beam": [Row(_BEAM, along), Row((*_ELEVATION_BEAM, p.CROSS_LEVEL), along)],
        "coupling": _coupling(shape, p.SCATTERING, "port"),
    }
    if several:  # a row has room for the curves of a few ports only
        for kind, panels in _BY_PORT.items():
            kinds[kind] = kinds[kind] * bool(shape.swept) + [Row(panels, "port")]
    match = p.VSWR
    worst = MOST_REFLECTION(shape.leader) if several and shape.swept else None
    if worst and abs(shape.leader.data["reflection"].isel(worst[1])) >= 1:  # it hides the others
        match = p.PORT_VSWR
        kinds["vswr"][0], kinds["smith"][0] = Row((match,), along), Row((p.PORT_SMITH,), along)
    last = Row((p.ARRAY_GAIN, match, *shape.saved(p.ISOLATION, p.AXIAL_RATIO)), along)
    if shape.one_case:
        last = Row((p.PORT_VSWR, p.PORT_SMITH), "port") if several else shape.one_element
    elif shape.two_planes:
        last = Row((p.ARRAY_GAIN, p.VSWR), *_PLANES)
    return kinds, [patterns[-1], last]


_LINE_MAPS = (
    *(p.GAIN_2D, p.SCAN, p.EFFICIENCY, p.DIRECTIVITY_2D, p.PATTERN_2D, p.REFLECTION, p.RESISTANCE),
    *(p.AMPLITUDE, p.ELEMENT, *_BEAM, p.MUTUAL, p.CURRENT, p.ERROR),
)
_DIPOLE_MAPS = (
    *(p.DIPOLE_SCAN, p.EFFICIENCY, p.DIRECTIVITY, p.AZIMUTH_CUT, p.ELEVATION_CUT, p.EMBEDDED),
    *(p.CROSS_PATTERN, p.PEAK_GAIN, p.SCATTERING, p.MUTUAL, *_BEAM, *_ELEVATION_BEAM),
    *(p.REFLECTION, p.RESISTANCE, p.WIRE_CURRENT, *_POLARISATION, p.ERROR),
)
_FINITE_MAPS = (p.FULL_PATTERN, p.ARRAY_GAIN, *_DIPOLE_MAPS)
_NO_ORDERS = {"efficiency": "Only a periodic screen has Floquet orders"}
_NO_FIELD = {
    "field": "A dipole's near field varies along the groove, and is not computed. "
    '"excitation: line" gives the field of infinitely long wires'
}
_PERIODIC = {
    "coupling": 'An infinite array\'s coupling is all in its scan impedance. Add "cells" for ports',
    "beam": 'An infinite array\'s beam has no width and no side lobes. Add "cells"',
}
_ONE_FIELD = {"polarization": "A two-dimensional problem has one polarisation"}
_FORCED = "Its currents are forced, so there is no feed. --kind scan has its 2D directivity"
_WHOLE = "Its pattern is the whole array's. For one element's, give the others a weight of 0"
_WAVE = dict.fromkeys(("element", "pattern", "beam"), "The wave leaves as separate orders only")
_WAVE |= dict.fromkeys(
    ("impedance", "gain", "vswr", "s11", "smith", "coupling"), "There is no feed"
)
_FORCED_LINES = (
    _NO_ORDERS | {"element": _WHOLE} | dict.fromkeys(("gain", "vswr", "s11", "smith"), _FORCED)
)
_SCANNED = _PERIODIC | _NO_FIELD | {"pattern": "Its element pattern is its gain against the scan"}

_FINITE = Figures(_finite_dipoles, _FINITE_MAPS, _NO_ORDERS | _NO_FIELD)

FIGURES = {
    "infinite array": Figures(_periodic_lines, _LINE_MAPS, _PERIODIC | _ONE_FIELD),
    "plane wave": Figures(_plane_wave, _LINE_MAPS, _WAVE | _ONE_FIELD),
    "finite screen": Figures(_finite_lines, _LINE_MAPS, _FORCED_LINES | _ONE_FIELD),
    "infinite dipole array": Figures(_dipole_scan, (p.ELEMENT_GAIN, *_DIPOLE_MAPS), _SCANNED),
    "finite dipole array": _FINITE,
    "bounded dipole array": _FINITE,
}
