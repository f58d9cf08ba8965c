"""The kind of problem that a sweep's keys ask for, and the keys that need or exclude others."""

from ..._keys import KEYS, Kinds
from ..._model.constants import LIGHT_SPEED
from ..._model.element import OUTLINES
from ..._results.kinds import KINDS
from ..._results.kinds.kind import Kind
from ..notation.axis import bounds
from ..notation.display import with_unit
from ..notation.entries import Entries
from ..notation.tree import Refusal
from . import keys
from .element import element_name
from .shape import SHAPING_AXES
from .shape_reader import has_rod_list

_FOLD = ("psi", "d", "a", "base")
_RODS = ("rods", "rod_spacing")

_EXCLUSIONS = (
    ("a", ("d",), ", since d = base + 2 a sin(psi/2). Keep one"),
    ("profile", _FOLD, ", since the points give the groove's whole shape. Keep one"),
    ("rod_spacing", ("rods",), ", since each says where the rods stand. Keep one"),
    ("width", _RODS, ', since "width" is for a solid sheet. Keep one, or size the rods by "a"'),
    ("weights", ("taper", "row_taper"), ", since each gives the ports' weights. Keep one"),
    ("element", ("wires",), ", since the wires are the whole element. Keep one"),
    ("side", ("length",), ", since length = √2 side. Keep one"),
    ("diameter", ("radius",), ". Keep one"),
    ("rod_diameter", ("rod_radius",), ". Keep one"),
    (
        "tolerance",
        ("Q",),
        '. Keep "Q" for the paper\'s scheme, or "tolerance" to let the solver choose',
    ),
)
"""A key, those that it excludes, and the end of the sentence that says so."""


def read_kind(entries: Entries) -> tuple[Kind, int]:
    """With the number of grooves, 0 if periodic. Keys that do not apply are removed."""
    excitations = tuple(dict.fromkeys(kind.excitation for kind in KINDS.values()))
    excitation = entries.read("excitation", lambda node: keys.choice(node, excitations), "")
    cells = entries.read("cells", keys.read_cells, 0)
    refused = ("excitation" in entries and not excitation) or ("cells" in entries and cells == 0)
    finite3d = any(map(entries.means, ("height", *_RODS)))
    kind = min(
        (kind for kind in KINDS.values() if kind.excitation == (excitation or "line")),
        key=lambda kind: (kind.finite != bool(cells), kind.finite3d != finite3d),
    )
    if cells and not kind.finite:
        entries.report(
            "cells",
            f'a {kind.name} on a finite screen is not supported. Remove "cells", or use '
            '"excitation: line".',
        )
    listed = has_rod_list(entries)
    for name in [name for name in entries.nodes if name in KEYS and name not in kind.takes]:
        del entries.nodes[name]
        entries.faulty.add(name)
        if not refused:
            _report_misplaced(entries, name, _subject(name, kind), _fix(name, kind, finite3d))
    if refused:  # what these may hold depends on the kind
        for name in ("save", "pattern_angles", "tolerance"):
            entries.nodes.pop(name, None)
    fold = () if listed or entries.means("profile") else ("psi", *("d",) * ("a" not in entries))
    sized = any(map(entries.means, ("wires", "side"))) or entries.faulty & {"wires", "side"}
    required = [name for name in kind.requires if not (sized and name == "length")]
    _require(entries, *fold, *required * (not refused and kind.finite3d == finite3d))
    return kind, (cells or 0) * kind.finite


def _report_misplaced(entries: Entries, name: str, subject: str, fix: str) -> None:
    entries.report(
        name, f'"{name}" does not apply to {subject}. {fix}. {KEYS[name].remark}'.strip()
    )


def _require(entries: Entries, *names: str, by: str | None = None) -> None:
    for name in names:
        if name not in entries and keys.DIAMETERS.get(name, name) not in entries:
            entries.require(name, _example(entries, name), by)


def _example(entries: Entries, name: str) -> str:
    """A value that suits the file's lowest frequency."""
    example = KEYS[name].example or 1
    if not KEYS[name].is_length or "frequency" not in entries:
        return f"{example:g}"
    try:
        wavelength = LIGHT_SPEED / bounds(keys.HERTZ.axis(entries.nodes["frequency"]))[0]
    except Refusal:
        wavelength = 0.1
    return with_unit(float(f"{example * wavelength:.2g}"), "m")


def _subject(key: str, kind: Kind) -> str:
    """What a key does not apply to. Line currents are the default, so the file may not say so."""
    alike = [other for other in KINDS.values() if other.excitation == kind.excitation]
    takers = [other for other in alike if key in other.takes]
    if kind.excitation == "line" and not takers:
        return "line currents"
    if kind.finite and takers and all(other.finite3d for other in takers):
        return "a screen that is infinitely long along the grooves"
    return f"{'an' if kind.name[0] in 'aeiou' else 'a'} {kind.name}"


def _fix(key: str, kind: Kind, finite3d: bool) -> str:
    """For a key that does not apply: the least change that would make it do so."""
    if key in kind.refuses:
        return kind.refuses[key]
    changes = [
        ['"cells"'] * (other.finite > kind.finite)
        + [f'"excitation: {other.excitation}"'] * (other.excitation != kind.excitation)
        + ['"height"'] * (other.finite3d > finite3d)
        + ['"rods"'] * (key in ("rod_radius", "rod_diameter") and not finite3d)
        for other in KINDS.values()
        if key in other.takes and other.finite >= kind.finite
        if kind.excitation in (other.excitation, "line")
    ]
    least: list[str] = min(changes, key=len, default=[])
    needed = " and ".join(filter(None, (", ".join(least[:-1]), *least[-1:])))
    return f"Remove it, or add {needed}" if needed else "Remove it"


def check_shape_keys(entries: Entries, cells: int) -> None:
    """The rules that a goal shares. A key that another excludes is removed."""
    rods = [name for name in _RODS if name in entries]
    if has_rod_list(entries):
        for name in (*_FOLD, *SHAPING_AXES, "profile", "width", "rod_spacing"):
            _exclude(entries, name, "rods", ", since the list is the whole screen. Keep one")
        if cells > 1:
            entries.report(
                "cells",
                'a list of "rods" is the whole screen, so it needs "cells: 1". For several '
                'grooves, give their shape and a count of "rods".',
            )
    elif rods:
        _require(entries, "height", by=rods[0])
    for name, others, ending in _EXCLUSIONS:
        for other in others:
            _exclude(entries, name, other, ending)
    if rods:
        _require(entries, "rod_radius", by=rods[0])
    for name in ("rod_radius", "rod_diameter"):
        if name in entries and not any(map(entries.means, _RODS)):
            del entries.nodes[name]
            fix = 'Remove it, or add "rods" or "rod_spacing"'
            entries.report(name, f'"{name}" does not apply to a solid sheet. {fix}.')


def _exclude(entries: Entries, name: str, other: str, ending: str) -> None:
    if name in entries and other in entries:
        del entries.nodes[name]
        entries.report(
            name, f'"{name}" and "{other}" cannot both be given{ending}{entries.how_to_remove}.'
        )


def check_element_keys(entries: Entries, kind: Kind) -> None:
    """Each element has its own sizes. A key of another element is removed."""
    if "cross_offset" in entries and not entries.means("crossed"):
        del entries.nodes["cross_offset"]
        _report_misplaced(
            entries, "cross_offset", "a single element", 'Remove it, or add "crossed"'
        )
    name = element_name(entries)
    if name is None or entries.faulty & {"element", "wires"}:
        return
    if name != "dipole" and kind.flag not in Kinds.ANY_ELEMENT:
        subject = "a screen that is infinitely long along the grooves"
        return entries.report("element", f'element: {subject} takes only a dipole. Add "height".')
    title = f"a {OUTLINES[name].title}" if name in OUTLINES else '"wires"'
    for key in [KEYS[key] for key in entries.nodes if key in KEYS]:
        if key.elements and name not in key.elements:
            del entries.nodes[key.name]
            owner = '"wires"' if "wires" in key.elements else f'"element: {key.elements[0]}"'
            fix = f"Remove it, or {'add' if name == 'dipole' else 'use'} {owner}"
            if name == "wires":
                fix = 'Remove it: the points give all the sizes, and "scale" multiplies them'
            _report_misplaced(entries, key.name, title, fix)
    if name in OUTLINES:
        _require(entries, *OUTLINES[name].needs, by="element" if "element" in entries else None)
    return None


def check_feed_keys(entries: Entries, kind: Kind, rows: int, feed: float | None) -> None:
    if rows > 1:
        _require(entries, "pitch")
    if "length" in kind.takes and "frequency" in entries:
        _require(entries, "radius")
    if feed is None and "match_phi0" not in kind.takes:
        entries.report(
            "feed", 'feed: only an infinite array can be "matched". Give a resistance, such as 50.'
        )
    elif feed is None and "network" in entries:
        entries.report(
            "feed", 'feed: a "network" ends in a connector. Give its resistance, such as 50.'
        )
    elif feed is not None and "feed" in kind.takes and "match_phi0" in entries:
        entries.report(
            "match_phi0",
            '"match_phi0" does not apply to a fixed feed. Remove it, or add "feed: matched".',
        )
