"""The table of what each kind of problem draws. A figure is rows, and a row is panels."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from matplotlib.axes import Axes

from ..._kinds.periodic_dipoles import PERIODIC_DIPOLES
from ..._kinds.periodic_lines import PERIODIC_LINES
from ..._kinds.plane_wave import PLANE_WAVE
from ..._kinds.strip_dipoles import STRIP_DIPOLES
from ..._kinds.strip_lines import STRIP_LINES
from ..._results import SCAN_AXES
from ..charts.curves import MOST_CURVES
from ..data import quantities as p
from ..data.quantities import Panel
from ..data.source import Source
from ..pictures.views import draw_front, draw_section
from . import refusals

POLAR_ELEMENTS = 4
"""The lobes of a longer array are too narrow to be read from a polar plot."""

CURVE_POINTS = 5
"""A second swept axis with this many values gets curves of its own."""

MAP_POINTS = 3
"""A scan with this many angles in each plane gets maps."""

View = Callable[[Axes, Source], None]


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


@dataclass(frozen=True)
class Shape:
    """What the choice of rows depends on, for runs that are drawn together."""

    swept: Sequence[str]
    sizes: Mapping[str, int]
    elements: int
    """The most in a line of any of the arrays."""
    all_round: bool
    """Whether every pattern goes all the way round, and is not zoomed."""
    runs: int

    @property
    def one_case(self) -> bool:
        """Then a caption has the gain and the VSWR, and needs no panel with one point."""
        return self.runs == 1 and not self.swept

    @property
    def along(self) -> str:
        return self.swept[0] if self.swept else "phi0"

    @property
    def long_axes(self) -> list[str]:
        return [self.along, *(a for a in self.swept[1:2] if self.sizes[a] >= CURVE_POINTS)]


@dataclass(frozen=True)
class Menu:
    kinds: dict[str, list[Row]]
    """For --kind."""
    overview: list[Row]
    spare: list[Row] = field(default_factory=list)
    """The first of these and of `kinds` that was saved stands in for an overview that was not."""


@dataclass(frozen=True)
class Layout:
    menu: Callable[[Shape], Menu]
    maps: tuple[Panel, ...]
    """How each result is mapped. The first that has two axes is the default."""
    refusals: Mapping[str, str]
    """The reason for each --kind that it lacks."""
    views: tuple[View, ...] = (draw_section,)


_IMPEDANCE = (p.RESISTANCE, p.REACTANCE)
_CURRENT = Row((p.CURRENT, p.CURRENT_PHASE), "t")
_WIRE_CURRENT = Row((p.WIRE_CURRENT, p.WIRE_PHASE), "z")
_ONE_DIPOLE = Row((p.SMITH, p.WIRE_CURRENT), "z")
_BY_PORT = {"impedance": _IMPEDANCE, "vswr": (p.PORT_VSWR,), "smith": (p.PORT_SMITH,)}
_BEAM = (p.BEAMWIDTH, p.SIDE_LOBES, p.FRONT_TO_BACK)


def _orders(shape: Shape, *panels: Panel) -> Row:
    return Row(panels, shape.along if shape.swept else "order")


def _coupling(shape: Shape, panel: Panel, element: str) -> list[Row]:
    """The matrix, and one source's share in the others against what else was swept."""
    along = next((axis for axis in shape.swept if axis not in SCAN_AXES), element)
    square = min(shape.sizes.get(element, 1), shape.sizes.get("source", 1)) > 1
    return [*[Row((panel,), element, "source")] * square, Row((panel,), along)]


def _line_array(shape: Shape) -> Menu:
    along, element = shape.along, Row((p.ELEMENT,), "phi")
    kinds = {
        "scan": [Row((p.SCAN,), along)],
        "element": [element],
        "pattern": [element],
        "impedance": [Row((*_IMPEDANCE, p.REFLECTION), along)],
        "efficiency": [_orders(shape, p.EFFICIENCY)],
        "gain": [Row((p.GAIN_2D,), along)],
        "vswr": [Row((p.VSWR,), along)],
        "smith": [Row((p.SMITH,), along)],
        "current": [_CURRENT],
    }
    # The feed is matched case by case, so only a scan makes gain and reflection tell much.
    beside = {"phi0": (p.GAIN_2D, p.REFLECTION), "Q": (p.ERROR,)}.get(along, _IMPEDANCE)
    scans = [Row((p.SCAN, *beside), along)] if shape.swept else []
    return Menu(kinds, [*scans, element, _CURRENT], [Row((p.DIRECTIVITY_2D,), along)])


def _plane_wave(shape: Shape) -> Menu:
    kinds = {
        "scan": [_orders(shape, p.AMPLITUDE)],
        "efficiency": [_orders(shape, p.EFFICIENCY)],
        "current": [_CURRENT],
    }
    return Menu(kinds, [_orders(shape, p.EFFICIENCY, p.AMPLITUDE), _CURRENT])


def _line_sheet(shape: Shape) -> Menu:
    along, several = shape.along, shape.sizes.get("cell", 1) > 1
    polar = shape.all_round and shape.elements <= POLAR_ELEMENTS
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
        overview += [Row((p.DIRECTIVITY_2D, p.BEAMWIDTH, p.SIDE_LOBES), along)]
    return Menu(kinds, overview)


def _feed_kinds(along: str) -> dict[str, list[Row]]:
    return {
        "impedance": [Row((*_IMPEDANCE, p.SMITH), along)],
        "vswr": [Row((p.VSWR,), along)],
        "smith": [Row((p.SMITH,), along)],
        "current": [_WIRE_CURRENT],
    }


def _two_planes(shape: Shape, gain: Panel) -> list[Row]:
    both = min(shape.sizes[axis] for axis in SCAN_AXES) >= MAP_POINTS
    return [Row((gain, p.VSWR), "phi0", "elevation0")] if both else []


def _dipole_array(shape: Shape) -> Menu:
    along = shape.along
    kinds = {
        "gain": [Row((p.ELEMENT_GAIN,), along)],
        "scan": [Row((p.DIPOLE_SCAN,), along)],
        "efficiency": [_orders(shape, p.EFFICIENCY)],
        **_feed_kinds(along),
    }
    maps = _two_planes(shape, p.ELEMENT_GAIN)
    curves = [Row((p.ELEMENT_GAIN, p.VSWR, p.SMITH), axis) for axis in shape.long_axes]
    last = Row(_IMPEDANCE, along) if shape.swept else Row((p.WIRE_CURRENT,), "z")
    if shape.one_case:
        return Menu(kinds, [_ONE_DIPOLE])
    return Menu(kinds, [*maps, *curves[: 1 if maps else 2], last])


def _dipole_sheet(shape: Shape) -> Menu:
    along, several = shape.along, shape.sizes.get("port", 1) > 1
    cuts = Row((p.AZIMUTH_CUT, p.ELEVATION_CUT), "phi")
    patterns = [replace(cuts, polar=True)] * shape.all_round
    patterns += [cuts] * (not shape.all_round or shape.elements > POLAR_ELEMENTS)
    kinds = {
        "pattern": patterns,
        "gain": [Row((p.ARRAY_GAIN, p.DIRECTIVITY), along)],
        "scan": [Row((p.ARRAY_GAIN, p.DIRECTIVITY), along)],
        **_feed_kinds(along),
        "beam": [Row((p.BEAMWIDTH, p.ELEVATION_BEAMWIDTH), along), Row(_BEAM[1:], along)],
        "coupling": _coupling(shape, p.SCATTERING, "port"),
    }
    if several:  # a row has room for the curves of a few ports only
        for kind, panels in _BY_PORT.items():
            kinds[kind] = kinds[kind] * bool(shape.swept) + [Row(panels, "port")]
    maps = _two_planes(shape, p.ARRAY_GAIN)
    curves = [Row((p.ARRAY_GAIN, p.VSWR, p.SMITH), axis) for axis in shape.long_axes]
    sweeps = [*maps, *curves[: 1 if maps else 2]]
    if several:
        last = Row((p.SCATTERING,), "port")
        sweeps = [Row((p.PORT_VSWR, p.PORT_SMITH), "port")] if shape.one_case else sweeps
    elif shape.one_case:
        last, sweeps = _ONE_DIPOLE, []
    else:
        last = Row(_IMPEDANCE, along)
    sphere = [Row((p.FULL_PATTERN,), "phi", "elevation")] * (
        min(shape.sizes.get("phi", 1), shape.sizes.get("elevation", 1)) > 1
    )
    return Menu(kinds, [*patterns, *sphere, *sweeps, last], curves[:1])


_LINE_MAPS = (p.EFFICIENCY, p.DIRECTIVITY_2D, p.REFLECTION, p.RESISTANCE, p.AMPLITUDE, p.ELEMENT)
_DIPOLE_MAPS = (p.REFLECTION, p.RESISTANCE, p.WIRE_CURRENT, p.ERROR)
_DIPOLE_VIEWS = (draw_section, draw_front)

LAYOUTS = {
    PERIODIC_LINES.name: Layout(
        _line_array, (p.GAIN_2D, p.SCAN, *_LINE_MAPS, p.CURRENT, p.ERROR), refusals.PERIODIC_LINES
    ),
    PLANE_WAVE.name: Layout(
        _plane_wave, (p.EFFICIENCY, p.AMPLITUDE, p.CURRENT, p.ERROR), refusals.PLANE_WAVE
    ),
    STRIP_LINES.name: Layout(
        _line_sheet,
        (p.DIRECTIVITY_2D, p.PATTERN_2D, p.RESISTANCE, *_BEAM, p.MUTUAL, p.CURRENT, p.ERROR),
        refusals.STRIP_LINES,
    ),
    PERIODIC_DIPOLES.name: Layout(
        _dipole_array,
        (p.ELEMENT_GAIN, p.DIPOLE_SCAN, p.EFFICIENCY, *_DIPOLE_MAPS),
        refusals.PERIODIC_DIPOLES,
        _DIPOLE_VIEWS,
    ),
    STRIP_DIPOLES.name: Layout(
        _dipole_sheet,
        (
            *(p.FULL_PATTERN, p.ARRAY_GAIN, p.DIRECTIVITY, p.AZIMUTH_CUT, p.ELEVATION_CUT),
            *(p.SCATTERING, p.MUTUAL, *_BEAM, p.ELEVATION_BEAMWIDTH, *_DIPOLE_MAPS),
        ),
        refusals.STRIP_DIPOLES,
        _DIPOLE_VIEWS,
    ),
}
