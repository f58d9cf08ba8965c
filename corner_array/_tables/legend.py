"""What `show` says about its table."""

import math
from collections import Counter
from collections.abc import Container, Iterator

import numpy as np
import xarray as xr

from .._input.notation.display import counted
from .._results.kinds.kind import BEAM
from .._results.off_beam import OFF_BEAM_NAMES, off_beam, off_beam_note, points_away
from .._runfile.dataset import kind_of
from .derived import GAINS, PATTERNS, is_three_dimensional
from .rows import Listing
from .selection import blocks, case_name
from .worst import BLOCK_VALUES, Worst, worst_rule

_ROUND = (*(result.name for result in BEAM), "pattern", "embedded_pattern")
_CUTS = {
    **dict.fromkeys(_ROUND, "in phi, all round at elevation0"),
    **dict.fromkeys(
        ("elevation_beamwidth", "elevation_beam_angle", "elevation_side_lobe", "elevation_pattern"),
        "in elevation, in front at phi0",
    ),
    "back_elevation_pattern": "in elevation, behind at phi0 + 180°",
    **dict.fromkeys(("peak_gain", "peak_phi", "peak_elevation"), "over the whole sphere"),
    **dict.fromkeys(("gain", "directivity", "cross_level"), "towards phi0 and elevation0"),
}
"""Where each result of finite dipoles is taken."""

_RIPPLE_AS_LOBES = ("0.1.", "0.2.")
"""The releases whose beam was one maximum, and which stored no `weight`."""


def _sources(listing: Listing) -> list[str]:
    return list(dict.fromkeys(listing.form(name).source for name in listing.names))


def _cuts(listing: Listing) -> dict[str, str]:
    """A line for each cut, with the results that are of it."""
    cuts: dict[str, list[str]] = {}
    if "elevation_pattern" in kind_of(listing.run).results:
        for source in _sources(listing):
            if cut := _CUTS.get(source, _CUTS.get(source.removeprefix("cross_"))):
                cuts.setdefault(cut, []).append(source)
    return {cut: ", ".join(names) for cut, names in cuts.items()}


def _polarisation(listing: Listing) -> str:
    sources, run = _sources(listing), listing.run
    patterns = [source for source in sources if source in PATTERNS]
    totals = [source for source in sources if source in _CUTS.keys() - {*patterns, "cross_level"}]
    if "cross_pattern" not in kind_of(run).results:
        only = "co-polar, since currents along the grooves give no cross-polar part"
        only = only if is_three_dimensional(run) else "E along the grooves, the only polarisation"
        radiates = patterns or totals or {"amplitude", "efficiency"} & set(sources)
        return only if radiates else ""
    co = [name for name in patterns if not name.startswith("cross_")]
    cross = [name for name in patterns if name not in co]
    parts = (
        (co, f"{', '.join(co)}: co-polar, at the dipoles' slant"),
        (cross, f"{', '.join(cross)}: cross-polar, at right angles to the dipoles' slant"),
        (totals, "gains and the beam's figures count both polarisations"),
        ("cross_level" in sources, "cross_level is the cross-polar power over the co-polar"),
    )
    return "; ".join(text for shown, text in parts if shown)


def outdated(run: xr.Dataset, results: Container[str]) -> str:
    is_old = str(run.attrs["program_version"]).startswith(_RIPPLE_AS_LOBES) and "weight" not in run
    if is_old and any(result.name in results and result.name in run for result in BEAM):
        return "this older run took a flat top's ripple for side lobes. If it has any, solve again"
    return ""


def _references(listing: Listing) -> str:
    """What the levels are against."""
    forms = [listing.form(name) for name in listing.names]
    flat = {form.source for form in forms if form.units == "2D dB"}
    parts = []
    if flat & set(GAINS):
        parts.append("against a line source that radiates equally all round, and so not dBi")
    if flat & set(PATTERNS):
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


def ports_left(listing: Listing) -> list[str]:
    """CSV has no legend to say that the ports were reduced to the worst."""
    return [
        f"{name} is the worst port's. For each port, add --var {listing.form(name).source}."
        for name in listing.names
        if "port" in listing.over and "port" in listing.run[listing.form(name).source].dims
    ]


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


def stray_peaks(run: xr.Dataset) -> Iterator[str]:
    return (f"note: {note}." for note in beam_notes(run))


def gain_note(run: xr.Dataset, results: Container[str]) -> str:
    """Why a line current's gain can exceed its directivity, if both are shown."""
    if is_three_dimensional(run) or not all(n in results for n in ("gain", "directivity")):
        return ""
    return (
        "gain can exceed directivity: as in the paper, directivity is that of one cell's pattern "
        "with all cells driven, and gain is the array's for each element"
    )


def legend(listing: Listing) -> dict[str, str]:
    """What a reader of the table must know."""
    cuts = (f"{names}: {cut}" for cut, names in _cuts(listing).items())
    rows = {
        "2D dB": _references(listing),
        "gain": gain_note(listing.run, _sources(listing)),
        "field": _polarisation(listing),
        # Keys that differ only in their spaces put each cut on a line of its own.
        **{" " * number or "cuts": cut for number, cut in enumerate(cuts)},
        "beam": outdated(listing.run, _sources(listing)),
        "worst": worst_values(listing),
        "sorted": f"the best {listing.best} first, and NaN last" if listing.best else "",
    }
    return {name: text for name, text in rows.items() if text}
