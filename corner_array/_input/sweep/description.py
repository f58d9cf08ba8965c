"""What a sweep's axes leave unsaid of its antenna, in words: the screen, and the sizes assumed."""

from collections.abc import Iterable
from itertools import product

from ..._keys import ELEMENT_AXES, SCREEN_AXES
from ..._model.element import CROSS_OFFSET, GAP_SHARE, OUTLINES
from ..notation.axis import bounds
from ..notation.display import counted, display_unit, with_unit
from .sweep import DEFAULT_RADIUS, Sweep


def antenna(sweep: Sweep) -> dict[str, str]:
    """Rows of a description, by their labels."""
    shape, units = sweep.shape, sweep.units("d")
    rows = {"screen": _screen(sweep)}
    if shape.profile:
        points = _listed([(point.real, point.imag) for point in shape.profile], units)
        rows["profile"] = f"{points}, mirrored, so d = {with_unit(shape.period({}), units, 10)}"
    if shape.rod_list:
        rods = [(r.position.real, r.position.imag, r.length) for r in shape.rod_list]
        rows["rods"] = f"{_listed(rods, units)} as [x, y, length]; those with x > 0 are mirrored"
    if shape.rod_spacing:
        spacing = with_unit(shape.rod_spacing, units, 10)
        rows["rod_spacing"] = f"{spacing}, which makes {_rod_counts(sweep)} rods a groove"
    if shape.rod_radius:
        rows["rod_radius"] = with_unit(shape.rod_radius, units, 10)
    if "radius" in sweep.kind.takes:
        assumed = f"{DEFAULT_RADIUS:g} λ (assumed)"
        rows["radius"] = with_unit(sweep.radius, units, 10) if sweep.radius else assumed
    if sweep.kind.excitation == "dipole":
        rows |= _element(sweep)
    if sweep.polarization == "H":
        rows["polarization"] = "H along the grooves (TE to z)"
    return rows


_DRIVES = {
    "dual": "a crossed pair with two inputs",
    "rhcp": "a crossed pair, right-hand circular",
    "lhcp": "a crossed pair, left-hand circular",
}


def _element(sweep: Sweep) -> dict[str, str]:
    shape, units, rows = sweep.element_shape, sweep.units("d"), {}
    sizes = [name for name in sweep.axes if name in ELEMENT_AXES]
    ends = [sweep.element({n: bounds(sweep.axes[n])[end] for n in sizes}) for end in (0, 1)]
    if shape.name != "dipole" or sweep.crossed:
        name = counted(len(shape.wires), "wire") if shape.wires else OUTLINES[shape.name].title
        rows["element"] = f"{name}, as {_DRIVES[sweep.crossed]}" if sweep.crossed else name
    if sweep.crossed:
        assumed = f" (assumed: {CROSS_OFFSET} radii)" * (shape.cross_offset is None)
        rows["cross_offset"] = with_unit(ends[0].cross_offset, units, 10) + assumed
    if sweep.gap:
        rows["gap"] = with_unit(sweep.gap, units, 10)
    elif "gap" not in sweep.axes:
        gaps = _span(with_unit(element.gap, units) for element in ends)
        rule = "" if shape.wires else f": length/{1 / GAP_SHARE:g}"
        rows["gap"] = f"{gaps} (assumed{rule})"
    return rows


def _screen(sweep: Sweep) -> str:
    if rods := sweep.shape.rod_list:
        return f"{counted(sum(1 + (rod.position.real > 0) for rod in rods), 'rod')}, as listed"
    if sweep.kind.finite3d:
        return f"{'rods' if sweep.shape.rod_radius else 'a solid sheet'} of real height"
    if not sweep.cells:
        return "periodic, and infinitely long along the grooves, so it has no back lobe"
    fix = "" if "length" in sweep.kind.takes else "dipoles and "
    return (
        "infinitely long along the grooves, so its back lobe is lower than a real one's "
        f'(for that, give {fix}a "height")'
    )


def _span(ends: Iterable[str]) -> str:
    return " to ".join(dict.fromkeys(ends))


def _rod_counts(sweep: Sweep) -> str:
    ends = {name: bounds(axis) for name, axis in sweep.axes.items() if name in SCREEN_AXES}
    cases = (dict(zip(ends, values, strict=True)) for values in product(*ends.values()))
    counts = [sweep.shape.rod_count(case) for case in cases]
    return _span(f"{count:,}" for count in (min(counts), max(counts)))


def _listed(items: Iterable[tuple[float | None, ...]], units: str) -> str:
    """As a sweep would have them. None is left out."""
    lists = [[value for value in item if value is not None] for item in items]
    factor, symbol = display_unit(max(abs(v) for item in lists for v in item) or 1e-3, units)
    texts = (", ".join(f"{value / factor:.10g}" for value in item) for item in lists)
    return f"[{', '.join(f'[{text}]' for text in texts)}] {symbol}"
