"""Ranges for sizes that a goal leaves out: searched for one groove, and suggested for an array."""

from collections.abc import Iterator

from ..._keys import KEYS
from ..._model.element import OUTLINES
from ..notation.display import with_unit
from ..notation.entries import Entries
from ..notation.from_yaml import parse
from ..notation.tree import Items
from ..sweep.element import element_name
from ..sweep.shape_reader import has_rod_list
from .goal import Span

USUAL_GAIN = 13
"""dBi for each row, up to which the usual ranges hold the smallest corner with room to spare."""

_ELEMENTS = {
    "dipole": {"length": (0.38, 0.5)},
    "folded": {"length": (0.36, 0.5), "spacing": (0.015, 0.06)},
    "bowtie": {"length": (0.3, 0.75), "flare": (20, 90)},
    "biquad": {"length": (0.3, 0.42)},
}
_ARRAY = {"psi": (60, 180), "d": (0.5, 1), "b": (0.15, 0.6), "pitch": (0.5, 0.9)}
"""In wavelengths and degrees."""

_NEED_A_HEIGHT = ("rods", "rod_spacing", "width", "slant", "crossed", "wires", "min_xpd")


def _one_groove(gain: float, rows: int) -> dict[str, Span]:
    """The reflector's ranges follow the gain that each row must give."""
    share = 10 ** ((gain - USUAL_GAIN) / 10) / rows
    growth = min(max(share, 1), 2.5)
    return {
        "psi": (40, 180),
        "a": (min(max(0.5 * share**2, 0.1), 1), (2.5 if rows == 1 else 1.2) * growth),
        "height": (
            rows * min(max(0.8 * share, 0.5), 1 if rows == 1 else 0.6),
            1.5 * growth**0.5 + rows,
        ),
        "b": (0.1, min(0.9 * growth, 1.6)),
        "pitch": (0.55, 1),
    }


def _left_out(entries: Entries, *, dipoles: bool, single: bool, rows: int) -> Iterator[str]:
    def lacks(*names: str) -> bool:
        return not any(map(entries.means, names))

    folded = not has_rod_list(entries) and lacks("profile")
    unsized = folded and lacks("d", "a")
    yield from ["psi"] * folded + ["a" if single else "d"] * unsized + ["b"]
    if not dipoles:
        return
    element = element_name(entries) or "dipole"
    yield from (size for size in _ELEMENTS.get(element, ()) if lacks("side") or size != "length")
    yield from ["pitch"] * (rows > 1 or not single)
    rods = entries.nodes["rods"] if has_rod_list(entries) else None
    if isinstance(rods, Items):
        yield from ["height"] * any(isinstance(x, Items) and len(x.items) < 3 for x in rods.items)
    elif single:
        shaped = element in OUTLINES and element != "dipole"
        sought = entries.read("minimize", lambda node: "area" in str(node).lower(), False)
        yield from ["height"] * (unsized or shaped or sought or not lacks(*_NEED_A_HEIGHT))


def fill_in(
    entries: Entries,
    wavelengths: Span | None,
    gain: float,
    *,
    dipoles: bool,
    single: bool,
    rows: int,
) -> tuple[str, ...]:
    """Adds a `single` groove's default ranges and returns their keys. An array has none."""
    ranges = _one_groove(gain, rows) if single else _ARRAY
    ranges = ranges | _ELEMENTS.get(element_name(entries) or "dipole", {})
    added = []
    for name in _left_out(entries, dipoles=dipoles, single=single, rows=rows):
        if entries.means(name) or name in entries.faulty:
            continue
        ends = [f"{end:.3g}" for end in ranges[name]]
        if wavelengths and KEYS[name].is_length:
            sizes = (
                end * wavelength for end, wavelength in zip(ranges[name], wavelengths, strict=True)
            )
            ends = [with_unit(float(f"{size:.{2 + (name == 'length')}g}"), "m") for size in sizes]
        idle = name == "a" and "width" in entries  # the width sets the sheet's size
        text = ends[0] if idle else "{{min: {}, max: {}}}".format(*ends)
        if single and (node := parse(text, entries.top.where, numbered=False)):
            entries.nodes[name] = node
            added += [name] * (not idle)
        else:
            entries.require(name, text)
    return tuple(added)
