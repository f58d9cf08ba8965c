"""What a sweep's axes leave unsaid of its antenna, in words: the screen, and the sizes assumed."""

from collections.abc import Iterable
from itertools import product

from ..._results.table import SCREEN_AXES
from ..._solver.problems.dipoles import GAP_SHARE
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
    if "gap" in sweep.kind.takes:
        lengths = bounds(sweep.axes["length"])
        gaps = _span(with_unit(GAP_SHARE * length, units) for length in lengths)
        assumed = f"{gaps} (assumed: length/{1 / GAP_SHARE:g})"
        rows["gap"] = with_unit(sweep.gap, units, 10) if sweep.gap else assumed
    return rows


def _screen(sweep: Sweep) -> str:
    if rods := sweep.shape.rod_list:
        return f"{counted(sum(1 + (rod.position.real > 0) for rod in rods), 'rod')}, as listed"
    if sweep.kind.finite3d:
        return f"{'rods' if sweep.shape.rod_radius else 'a solid sheet'} of real height"
    if not sweep.cells:
        return "periodic, and endless along the grooves: no back lobe, too good for a real one"
    fix = "" if "length" in sweep.kind.takes else "dipoles and "
    return (
        "endless along the grooves, so its back lobe is too good for a real one "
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
