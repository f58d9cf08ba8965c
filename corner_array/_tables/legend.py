"""What `show` says about its table."""

import math
from collections import Counter
from collections.abc import Container, Iterator, Sequence

import numpy as np
import xarray as xr

from .._input.notation.display import counted
from .._results.off_beam import OFF_BEAM_NAMES, off_beam, off_beam_note, points_away
from .._results.results import PatternCut, Result, Worst
from .._runfile.dataset import kind_of, sweep_of
from .derived import is_three_dimensional, row_of
from .listing import Listing
from .selection import blocks, case_name
from .worst import BLOCK_VALUES, worst_rule

_CO_POLAR = {
    None: ("at the element's slant", "at right angles to that slant"),
    "dual": ("at the slant of the input's own element", "at right angles to that slant"),
    "rhcp": ("right-hand circular", "left-hand circular"),
    "lhcp": ("left-hand circular", "right-hand circular"),
}
"""What co- and cross-polar mean, for each value of "crossed"."""

_OLD_BEAM = ("beam_angle", "beamwidth", "side_lobe", "front_to_back")
_RIPPLE_AS_LOBES = ("0.1.", "0.2.")
"""The releases whose beam was one maximum, and which stored no `weight`."""


def _sources(listing: Listing) -> list[str]:
    return list(dict.fromkeys(listing.form(name).source for name in listing.names))


def _rows(listing: Listing) -> list[Result]:
    return [row_of(listing.run, source) for source in _sources(listing)]


def _cuts(listing: Listing) -> list[str]:
    """A line for each cut, with the results that are of it."""
    cuts: dict[PatternCut, list[str]] = {}
    if "elevation_pattern" in kind_of(listing.run).results:
        for row in _rows(listing):
            if row.cut:
                cuts.setdefault(row.cut, []).append(row.name)
    return [f"{', '.join(names)}: {cut.value}" for cut, names in cuts.items()]


def _polarisation(listing: Listing) -> str:
    rows, sources, run = _rows(listing), _sources(listing), listing.run
    patterns = [row.name for row in rows if row.is_pattern]
    totals = [row for row in rows if row.cut and not row.is_pattern and row.name != "cross_level"]
    sweep = sweep_of(run)
    if not any(row.name == "cross_level" for row in sweep.available):
        only = "co-polar, since currents along the grooves give no cross-polar part"
        if not is_three_dimensional(run):
            mode = {"E": "TM", "H": "TE"}[sweep.polarization]
            only = f"{sweep.polarization} along the grooves ({mode} to z), the only polarisation"
        radiates = patterns or totals or {"amplitude", "efficiency"} & set(sources)
        return only if radiates else ""
    co = [name for name in patterns if not name.startswith("cross_")]
    cross = [name for name in patterns if name not in co]
    co_is, cross_is = _CO_POLAR[sweep.crossed]
    sector = [name for name in ("front_to_back_30", "squint", "upper_side_lobe") if name in sources]
    parts = (
        (co, f"{', '.join(co)}: co-polar, {co_is}"),
        (cross, f"{', '.join(cross)}: cross-polar, {cross_is}"),
        (totals, "gains and the beam's figures count both polarisations"),
        (sector, f"{', '.join(sector)}: of the co-polar beam"),
        ("cross_level" in sources, "cross_level is the cross-polar power over the co-polar"),
    )
    return "; ".join(text for shown, text in parts if shown)


def outdated(run: xr.Dataset, results: Container[str]) -> str:
    is_old = str(run.attrs["program_version"]).startswith(_RIPPLE_AS_LOBES) and "weight" not in run
    if is_old and any(name in results and name in run for name in _OLD_BEAM):
        return "this older run took a flat top's ripple for side lobes. If it has any, solve again"
    return ""


def _references(listing: Listing) -> str:
    """What the levels are against."""
    forms = [listing.form(name) for name in listing.names]
    flat = [row_of(listing.run, form.source) for form in forms if form.units == "2D dB"]
    parts = []
    if not all(row.is_pattern for row in flat):
        parts.append("against a line source that radiates equally all round, and so not dBi")
    if any(row.is_pattern for row in flat):
        parts.append("a pattern is against one unit current alone in free space")
    return "; ".join(parts)


def worst_values(listing: Listing) -> str:
    """Which value each column keeps."""
    rules: dict[Worst, list[str]] = {}
    for source in _sources(listing):
        if set(listing.over) & set(listing.run[source].dims):
            rules.setdefault(worst_rule(listing.run, source), []).append(source)
    kept = "; ".join(rule.value.format(", ".join(rules[rule])) for rule in Worst if rule in rules)
    return kept and f"over {' and '.join(listing.over)}: {kept}"


def scans_left(listing: Listing) -> list[str]:
    """A pattern's direction is easily typed for the scan angle, whose name only adds a 0."""
    return [
        f"{axis} is a pattern's direction. For the worst over the scan, use --worst-over {axis}0."
        for axis in ("phi", "elevation")
        if axis in listing.over and listing.sizes.get(f"{axis}0", 1) > 1
    ]


def csv_notes(listing: Listing, worst_over: Sequence[str]) -> Iterator[str]:
    """CSV has no legend, so what could mislead there goes to standard error."""
    if "port" in listing.over and "port" not in map(str.lower, worst_over):
        for name in listing.names:
            if "port" in listing.run[source := listing.form(name).source].dims:
                yield f"{name} is the worst port's. For each port, add --var {source}."
    if note := gain_note(listing.run, _sources(listing)):
        yield f"note: {note}."


def beam_notes(run: xr.Dataset) -> Iterator[str]:
    """If any selected case's beam points away from phi0, and if any has its peak outside its
    beam. The first such case is the example."""
    figures = run[[name for name in OFF_BEAM_NAMES if name in run]]
    sizes = {str(axis): size for axis, size in next(iter(figures.values()), figures).sizes.items()}
    counts: Counter[bool] = Counter()
    examples: dict[bool, str] = {}
    for block in blocks(sizes, BLOCK_VALUES) if sizes else ():
        part = figures.isel(block).compute()
        axes = {axis: part[axis].values for axis in sizes}
        found, away = off_beam(part, axes), points_away(part, axes)
        for is_away, cases in ((True, away), (False, found & ~away)):
            if cases.any() and is_away not in examples:
                index = np.argwhere(cases)[0].tolist()
                at = {axis: block[axis].start + i for axis, i in zip(sizes, index, strict=True)}
                case = case_name(run, at)
                examples[is_away] = f"{case}: " * bool(case) + off_beam_note(part, axes, index)
            counts[is_away] += int(cases.sum())
    several = math.prod(sizes.values()) > 1
    for is_away, example in examples.items():
        count = counts[is_away]
        yield (f"in {counted(count)}, such as " if count > 1 else "at " * several) + example


def gain_note(run: xr.Dataset, results: Container[str]) -> str:
    """Why a line current's gain can exceed its directivity, if both are shown."""
    both = ("gain", "directivity")
    if is_three_dimensional(run) or not all(name in results and name in run for name in both):
        return ""
    return (
        "gain can exceed directivity: as in the paper, directivity is that of one cell's pattern "
        "with all cells driven, and gain is the array's for each element"
    )


def _which_lobe(listing: Listing) -> str:
    rows = [row for row in _rows(listing) if row.of_beam and row.cut is PatternCut.AZIMUTH]
    names = ", ".join(row.name for row in rows if row.name != "beam_angle")
    if names and "beam_angle" not in listing.run:
        return f"{names}: of a lobe that may point away from phi0; save beam_angle to see"
    if names and "beam_angle" in listing.needed:
        return f"{names}: of the lobe at beam_angle, which is not always the main beam towards phi0"
    return ""


def legend(listing: Listing) -> dict[str, str]:
    """What a reader of the table must know."""
    run, sources = listing.run, _sources(listing)
    rows = {
        "2D dB": _references(listing),
        "gain": gain_note(run, sources),
        "field": _polarisation(listing),
        "cuts": "\n".join(_cuts(listing)),
        "beam": "\n".join(filter(None, (outdated(run, sources), _which_lobe(listing)))),
        "worst": worst_values(listing),
        "sorted": f"the best {listing.best} first, and NaN last" if listing.best else "",
    }
    return {name: text for name, text in rows.items() if text}


def brief_legend(listing: Listing, left_out: int) -> dict[str, str]:
    """Without what is usual. `left_out` counts the columns that did not fit."""
    rows = {name: text for name, text in legend(listing).items() if name not in ("field", "cuts")}
    parts = []
    if is_three_dimensional(listing.run) and "gain" in _sources(listing):
        each = "" if kind_of(listing.run).finite else " per element"
        parts.append(f"realised gain{each} at the scan angle")
    if listing.over == ("port",) and "worst" in rows:
        del rows["worst"]
        parts.append("the worst port's match")
    parts += [f"--all adds {left_out} more"] * bool(left_out)
    return rows | ({"columns": "; ".join(parts)} if parts else {})
