"""The table of a sweep's keys. Reading, help, limits, design and the run file all work from it.

It imports nothing, so that the command can print its help at once.
"""

import math
from dataclasses import dataclass
from enum import Flag, StrEnum, auto

SHORTEST_PERIOD = 0.05
LONGEST = 20.0
"""In wavelengths: the most for the period, a face, a fence, the depth or an element's height."""

LENGTH = "wavelength"
"""The unit of a length. With a frequency it is the metre, and limits stay in wavelengths."""


class Kinds(Flag):
    """The kinds of problem that take a key."""

    PERIODIC_LINES = auto()
    PLANE_WAVE = auto()
    FINITE2D_LINES = auto()
    PERIODIC_DIPOLES = auto()
    FINITE2D_DIPOLES = auto()
    FINITE3D_DIPOLES = auto()

    LINES = PERIODIC_LINES | FINITE2D_LINES
    FINITE_DIPOLES = FINITE2D_DIPOLES | FINITE3D_DIPOLES
    DIPOLES = PERIODIC_DIPOLES | FINITE_DIPOLES
    ANY_ELEMENT = PERIODIC_DIPOLES | FINITE3D_DIPOLES
    FINITE = FINITE2D_LINES | FINITE_DIPOLES
    FED = LINES | DIPOLES
    TWO_DIMENSIONAL = LINES | PLANE_WAVE
    ALL = FED | PLANE_WAVE


class Part(StrEnum):
    """What a key describes. The values are the headings of the help."""

    SCREEN = "The screen"
    ELEMENT = "The element"
    ARRAY = "The array"
    FEED = "The feed"
    SOLUTION = "Frequency, scan and accuracy"
    OUTPUT = "What is kept"


@dataclass(frozen=True)
class Key:
    name: str
    meaning: str
    """A noun phrase. It is an axis's `long_name` in the run file."""
    help: str = ""
    """Follows the meaning in the help, after a comma or its own colon. [The default.]"""
    unit: str = ""
    """As the run file has it: LENGTH, "degree", "Hz", "ohm" or "1". Empty if it is no number."""
    limits: tuple[float, float] = (0, math.inf)
    open: bool = False
    """Whether the limits themselves are excluded."""
    whole: bool = False
    """Whether it is a count."""
    part: Part = Part.SCREEN
    axis: bool = False
    """Whether it takes several values. The run file's axes are in the order of this table."""
    ranged: bool = False
    """Whether `design` can search a range of it."""
    kinds: Kinds = Kinds.ALL
    elements: tuple[str, ...] = ()
    """The elements that it is a size of, if not all. "wires" is one."""
    first_format: int = 1
    example: float | None = None
    """In degrees or wavelengths, for the message that says it is missing."""
    spellings: str = ""
    """Other words that people use for it, separated by blanks. They get a hint, and are refused."""
    remark: str = ""
    """Follows that hint, and says which key means what this one is often taken for."""

    @property
    def is_length(self) -> bool:
        return self.unit == LENGTH


_NAMED = ("dipole", "folded", "bowtie", "biquad")
_ANGLES = (-90, 90)

# fmt: off
_ROWS = (
    Key("psi", "groove angle", ": 180 for a flat screen",
        "degree", (1, 180), axis=True, ranged=True, example=90,
        spellings="angle corner_angle apex_angle groove_angle opening_angle vertex_angle "
        "included_angle wedge_angle aperture_angle reflector_angle corner apex alpha α"),
    Key("d", "period", "the width of one groove",
        LENGTH, (SHORTEST_PERIOD, LONGEST), axis=True, ranged=True, example=0.75,
        spellings="period periodicity groove_spacing groove_width groove_period cell_size "
        "cell_width dx aperture aperture_width opening lattice grating_period x_spacing"),
    Key("a", "length of a face", "in place of d = base + 2 a sin(psi/2)",
        LENGTH, (SHORTEST_PERIOD / 2, LONGEST), axis=True, ranged=True, first_format=2, example=1,
        spellings="side_length sides face face_length reflector_length sheet_length plate_length "
        "wall_length slant_length slant_height"),
    Key("base", "width of the groove's floor", "[0]",
        LENGTH, (0, LONGEST), axis=True, ranged=True, first_format=3,
        spellings="trough trough_width floor floor_width bottom bottom_width base_width back "
        "back_width back_plate flat flat_width apex_width truncation truncated trapezoid"),
    Key("fence", "height of the fences", "walls on each ridge and both outer edges [0]",
        LENGTH, (0, LONGEST), axis=True, ranged=True, first_format=3,
        spellings="wall walls wall_height side_wall side_walls side_wall_height rim rim_height lip "
        "lips lip_height flange flanges fences fence_height baffle baffles septum fin fins skirt "
        "tray tray_depth wing wings"),
    Key("profile", "groove's shape, point by point",
        ": up to 33 points [x, y] from [0, 0] to the right ridge, in place of psi, d, a and base",
        first_format=3, spellings="points shape outline contour polyline vertices cross_section"),
    Key("cells", "number of grooves", "or infinite [infinite]",
        "1", (1, 2048), whole=True,
        spellings="n num_cells n_cells grooves num_grooves n_grooves columns nx array_size"),
    Key("width", "width of the sheet", "with a height [cells x d]",
        LENGTH, (1e-3, 1000), axis=True, kinds=Kinds.FINITE3D_DIPOLES, first_format=3,
        spellings="w total_width overall_width reflector_width screen_width sheet_width "
        "panel_width plate_width", remark='One groove\'s width is "d".'),
    Key("height", "size of the screen along the grooves", "for dipoles with cells [infinite]",
        LENGTH, (0.1, LONGEST), axis=True, ranged=True, kinds=Kinds.FINITE3D_DIPOLES,
        first_format=3, example=1,
        spellings="h tall reflector_height screen_height sheet_height panel_height plate_height "
        "groove_length rod_length rod_height", remark='From the vertex to the wire is "b".'),
    Key("rods", "rods a groove",
        "in place of a sheet; or for cells: 1 each rod with x >= 0, as [[x, y], [x, y, length]]",
        "1", (1, 2000), whole=True, axis=True, kinds=Kinds.FINITE3D_DIPOLES, first_format=3,
        spellings="rod bars tubes spines rod_count num_rods n_rods number_of_rods"),
    Key("rod_spacing", "distance between rods", "in place of a count",
        LENGTH, (1e-3, LONGEST), kinds=Kinds.FINITE3D_DIPOLES, first_format=3,
        spellings="rod_pitch rod_gap rod_distance bar_spacing grid_spacing wire_spacing"),
    Key("rod_radius", "radius of a rod", "needed with rods",
        LENGTH, (0, LONGEST / 2), open=True, kinds=Kinds.FINITE3D_DIPOLES, first_format=3,
        example=0.004),
    Key("rod_diameter", "diameter of a rod", "in place of rod_radius",
        LENGTH, (0, LONGEST), open=True, kinds=Kinds.FINITE3D_DIPOLES, first_format=3,
        spellings="rod_dia rod_thickness rod_size bar_diameter"),

    Key("excitation", "kind of source",
        ": line (infinitely long wires), dipole or plane-wave [line]",
        part=Part.ELEMENT, spellings="source antenna type"),
    Key("polarization", "field of the plane wave that lies along the grooves", ": E or H [E]",
        part=Part.ELEMENT, kinds=Kinds.PLANE_WAVE, first_format=4,
        spellings="polarisation pol te tm horizontal vertical",
        remark='An element is turned by "slant", and "crossed" makes it a pair. For horizontal '
        "polarisation, mount the whole antenna on its side: export --roll 90 gives its patterns."),
    Key("element", "kind of element", ": dipole, folded, bowtie or biquad [dipole]",
        part=Part.ELEMENT, kinds=Kinds.DIPOLES, first_format=4,
        spellings="element_type radiator driven_element folded bowtie biquad"),
    Key("b", "height of the wire above the vertex", "or of an element's centre",
        LENGTH, (0, LONGEST), part=Part.ARRAY, axis=True, ranged=True, kinds=Kinds.FED, example=0.3,
        spellings="wire_height dipole_height feed_height distance vertex_distance apex_distance s "
        "standoff feed_distance dipole_distance feed_spacing dipole_spacing vertex_spacing"),
    Key("length", "length of a dipole", "or any named element's size along z",
        LENGTH, (0.05, 2), part=Part.ELEMENT, axis=True, ranged=True, kinds=Kinds.DIPOLES,
        elements=_NAMED, first_format=2, example=0.47,
        spellings="l dipole_length wire_length element_length"),
    Key("side", "side of a biquad", "in place of length, which is √2 times it",
        LENGTH, (0.035, 1.415), part=Part.ELEMENT, axis=True, ranged=True, kinds=Kinds.ANY_ELEMENT,
        elements=("biquad",), first_format=4, example=0.25,
        remark='The length of a reflector\'s face is "a".'),
    Key("scale", "scale of the wires", "multiplies their points [1]",
        "1", (1e-6, 1e6), part=Part.ELEMENT, axis=True, ranged=True, kinds=Kinds.ANY_ELEMENT,
        elements=("wires",), first_format=4, example=1),
    Key("spacing", "spacing of a folded dipole's wires", "between their axes",
        LENGTH, (0, 1), open=True, part=Part.ELEMENT, axis=True, ranged=True,
        kinds=Kinds.ANY_ELEMENT, elements=("folded",), first_format=4, example=0.02,
        remark='From groove to groove is "d", along a groove "pitch", from the vertex to the wire '
        '"b", and from rod to rod "rod_spacing".'),
    Key("flare", "flare angle of a bow-tie", "the full angle of each triangle",
        "degree", (10, 150), part=Part.ELEMENT, axis=True, ranged=True, kinds=Kinds.ANY_ELEMENT,
        elements=("bowtie",), first_format=4, example=60, spellings="flare_angle bowtie_angle"),
    Key("bend", "angle between a bow-tie's two sides", "seen along z, opening forwards [180]",
        "degree", (15, 345), part=Part.ELEMENT, axis=True, ranged=True, kinds=Kinds.ANY_ELEMENT,
        elements=("bowtie",), first_format=4, example=90, spellings="bend_angle"),
    Key("span", "whole width of a biquad", "[2 x length]",
        LENGTH, (0, 4), open=True, part=Part.ELEMENT, axis=True, ranged=True,
        kinds=Kinds.ANY_ELEMENT, elements=("biquad",), first_format=4, example=0.7),
    Key("gap", "width of the feed gap", "[length / 20]",
        LENGTH, (0, 1), part=Part.ELEMENT, axis=True, ranged=True, kinds=Kinds.DIPOLES,
        first_format=2, example=0.02, spellings="feed_gap gap_width port_width"),
    Key("wires", "element, wire by wire",
        ": polylines of [x, y, z] about its centre, in place of element and length; the first "
        "wire is fed",
        part=Part.ELEMENT, kinds=Kinds.ANY_ELEMENT, first_format=4, spellings="polylines loop",
        remark='The wires of a reflector are "rods".'),
    Key("mirror", "mirror images of the wires", ": x, z or xz [none]",
        part=Part.ELEMENT, kinds=Kinds.ANY_ELEMENT, elements=("wires",), first_format=4,
        spellings="symmetry reflect"),
    Key("radius", "radius of the wire", "[0.001 wavelengths]; dipoles with a frequency need it",
        LENGTH, (0, LONGEST / 2), open=True, part=Part.ELEMENT, kinds=Kinds.FED, example=0.001,
        spellings="wire_radius dipole_radius element_radius r rho ρ"),
    Key("diameter", "diameter of the wire", "in place of radius",
        LENGTH, (0, LONGEST), open=True, part=Part.ELEMENT, kinds=Kinds.FED, first_format=3,
        spellings="dia wire_diameter dipole_diameter element_diameter tube_diameter "
        "wire_thickness"),
    Key("crossed", "drive of a crossed pair", ": dual, rhcp or lhcp [a single element]",
        part=Part.ELEMENT, kinds=Kinds.ANY_ELEMENT, first_format=4,
        spellings="cross dual dual_pol dual_polarised circular turnstile xpol rhcp lhcp"),
    Key("cross_offset", "distance of a pair's second element in front of the first", "[4 radii]",
        LENGTH, (0, 1), open=True, part=Part.ELEMENT, kinds=Kinds.ANY_ELEMENT, first_format=4),

    Key("rows", "number of elements in each groove", "with cells [1]",
        "1", (1, 256), whole=True, part=Part.ARRAY, kinds=Kinds.FINITE_DIPOLES, first_format=2,
        spellings="m num_rows n_rows nz ny bays dipoles_per_groove"),
    Key("pitch", "spacing of dipoles along a groove", "needed with rows, or with no cells",
        LENGTH, (0, 5), part=Part.ARRAY, axis=True, ranged=True, kinds=Kinds.DIPOLES,
        first_format=2, example=0.5,
        spellings="dz dy row_spacing row_pitch vertical_spacing z_spacing stacking_distance"),
    Key("slant", "slant of the dipoles", "from +z towards +x [0]",
        "degree", _ANGLES, part=Part.ARRAY, axis=True, kinds=Kinds.ANY_ELEMENT, first_format=3,
        spellings="slant_angle dipole_angle rotation roll skew orientation pol_angle",
        remark='The beam\'s tilt is "elevation0".'),

    Key("frequency", "frequency", "such as 3 GHz",
        "Hz", (0, 1e30), open=True, part=Part.SOLUTION, axis=True,
        spellings="f f0 fc band bandwidth frequencies center_frequency centre_frequency"),
    Key("tolerance", "error allowed", ": absolute [1e-6]; for dipoles, relative [1e-4]",
        "1", part=Part.SOLUTION, spellings="tol accuracy precision error eps"),
    Key("Q", "intervals a face", ": the paper's pulse basis, in place of tolerance; for a plain V",
        "1", (3, 1000), whole=True, part=Part.SOLUTION, axis=True, kinds=Kinds.TWO_DIMENSIONAL),

    Key("feed", "resistance of the feed", "in ohms [50]; an infinite array also takes matched",
        "ohm", (1e-3, 1e6), part=Part.FEED, axis=True, kinds=Kinds.DIPOLES, first_format=2,
        spellings="z0 zo zref z_feed impedance feed_impedance source_impedance reference_impedance "
        "port_impedance characteristic_impedance line_impedance resistance load ohms"),
    Key("match_phi0", "scan angle at which a matched feed is tuned", "[0]",
        "degree", _ANGLES, part=Part.FEED, kinds=Kinds.PERIODIC_LINES | Kinds.PERIODIC_DIPOLES),
    Key("network", "feed network",
        ": steps from the element to the connector, each a series, shunt, line, stub, join, "
        "transformer or file", part=Part.FEED, kinds=Kinds.DIPOLES, first_format=4,
        spellings="feed_network matching matching_network match balun cable harness tl"),
    Key("taper", "weights of the grooves",
        "as [1, 0.5j, 0.7@90], {taylor: 30} or {chebyshev: 30} [uniform]",
        part=Part.FEED, kinds=Kinds.FINITE, spellings="weighting window illumination"),
    Key("row_taper", "weights of the rows", "written as taper [uniform]",
        part=Part.FEED, kinds=Kinds.FINITE_DIPOLES, first_format=2,
        spellings="row_weights elevation_taper"),
    Key("weights", "weight of each element", "in place of the tapers",
        part=Part.FEED, kinds=Kinds.FINITE, first_format=3),
    Key("dead", "elements that are not driven", "numbered from 0 [none]",
        part=Part.FEED, kinds=Kinds.FINITE, first_format=3,
        spellings="failed failures dead_ports dead_elements off disabled terminated undriven"),

    Key("elevation0", "elevation of the beam", "[0]",
        "degree", (-89, 89), part=Part.SOLUTION, axis=True, kinds=Kinds.DIPOLES, first_format=2),
    Key("phi0", "scan angle", "across the grooves [0]",
        "degree", _ANGLES, part=Part.SOLUTION, axis=True),

    Key("save", "results to keep",
        "as [gain, impedance], or all [all but the full and embedded patterns]",
        part=Part.OUTPUT, spellings="results outputs keep"),
    Key("pattern_angles", "angles phi at which patterns are sampled", "[each degree, or finer]",
        "degree", (-360, 360), part=Part.OUTPUT, kinds=Kinds.FINITE | Kinds.PERIODIC_LINES,
        spellings="angles pattern cut"),
    Key("pattern_elevations", "elevations at which patterns are sampled", "[each degree, or finer]",
        "degree", _ANGLES, part=Part.OUTPUT, kinds=Kinds.FINITE_DIPOLES, first_format=2,
        spellings="elevations"),
    Key("current_points", "places at which the screen's current is sampled",
        "in (-1, 1), or to +-2 up a fence; not for dipoles [every 0.02]",
        "1", (-1, 1), open=True, part=Part.OUTPUT, kinds=Kinds.TWO_DIMENSIONAL),
    Key("name", "name of the run", "[the file's stem]", part=Part.OUTPUT, spellings="title label"),
)
# fmt: on

KEYS = {key.name: key for key in _ROWS}


def _axes(*parts: Part) -> tuple[str, ...]:
    return tuple(key.name for key in _ROWS if key.axis and key.part in parts)


CASE_AXES = _axes(*Part)
SCREEN_AXES = _axes(Part.SCREEN)
ELEMENT_AXES = _axes(Part.ELEMENT)
SCAN_AXES = ("elevation0", "phi0")
LENGTH_AXES = tuple(name for name in CASE_AXES if KEYS[name].is_length)
