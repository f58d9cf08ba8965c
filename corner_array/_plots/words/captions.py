"""What a caption adds: how far a figure holds, what it leaves out, and a single case's figures."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from ..._tables.derived import converted, form_of
from ..._tables.description import failures
from ..._tables.legend import beam_notes, gain_note, outdated
from ..data.levels import fine_step
from ..data.quantities import REFERENCE, Panel, Scale, decibels
from ..data.source import Source
from .labels import in_symbols, minus, run_name

SPARSE = 3
"""Times the step that resolves every lobe. Past it there are under two samples to a lobe."""

_GAIN = {"gain_db": "realised gain {:.2f} dBi"}
_BEAM = {
    "axial_ratio_db": "axial ratio {:.2f} dB",
    "cross_level_db": "cross-polar there {:.1f} dB against co-polar",
    "beam_angle": "beam at φ = {:z.1f}°",
    "beamwidth": "{:.3g}° wide in φ",
    "side_lobe_db": "side lobe in φ {:z.1f} dB",
    "front_to_back_db": "front to back in φ {:z.1f} dB",
    "elevation_beam_angle": "beam at e = {:z.1f}°",
    "elevation_beamwidth": "{:.3g}° wide in e",
    "elevation_side_lobe_db": "front side lobe in e {:z.1f} dB",
}
_OF_THE_BEAM = ("gain", "directivity", "pattern", "beam", "side_lobe", "front_to_back", "elevation")


_HANDS = {"rhcp": ("right-hand (RHCP)", "left-hand (LHCP)")}
_HANDS["lhcp"] = _HANDS["rhcp"][::-1]


def polarisations(sources: Sequence[Source]) -> tuple[str, str]:
    """What the solid and the dotted curves of a pattern are."""
    drives = {str(source.sweep.crossed) for source in sources}
    return _HANDS.get(drives.pop() if len(drives) == 1 else "", ("co-polar", "cross-polar"))


def model_note(source: Source) -> str:
    """Which polarisation is shown, and whether the screen is a real one."""
    if not source.dipoles:
        along = "H along the grooves (TE)" if source.is_te else "E along the grooves (TM)"
        return f"polarisation: {along}"
    both = (
        "gain counts both"
        if not source.kind.finite
        else "gain, directivity and the beam's figures count both"
    )
    if hands := _HANDS.get(str(source.sweep.crossed)):
        return f"co-polar is {hands[0]}, and cross-polar {hands[1]}, as IEEE defines them; {both}"
    if any(result.name == "cross_level" for result in source.sweep.available):
        return f"co-polar is along the driven elements, and cross-polar across them; {both}"
    caveat = "; the screen is infinitely long, so a real one has more back lobe"
    return "co-polar, along the dipoles, with no cross-polar field" + caveat * source.kind.finite


def run_notes(panels: Sequence[Panel], source: Source) -> Iterator[str]:
    """Of all the selected cases, drawn or not."""
    run, results = source.data, {panel.result for panel in panels}
    if "scattering" in results:
        yield "the other ports end in their feeds, and the source's own value is its reflection"
    if (
        results & {"embedded_pattern", "scan_pattern"}
        and source.kind.finite
        and source.sweep.connectors > 1
    ):
        yield "an embedded pattern has one port driven, and the others ended in their feeds"
    if results & {"impedance", "reflection"} and not (
        source.sweep.port_weights.all() or source.sweep.join
    ):
        yield "a source of weight 0 has no active impedance, and is left out"
    run = run.assign(status=run.get("status", 0))  # a Python caller may have dropped it
    failed = ", ".join(failures(run))
    notes = [f"status other than 0 among {run['status'].size:,}: {failed}"] if failed else []
    if any(result.startswith(_OF_THE_BEAM) for result in results):
        notes += map(in_symbols, beam_notes(run))
    notes.append(gain_note(run, results))
    notes.append(outdated(run, {"side_lobe"} if "pattern" in results else results))
    yield from (f"{run_name(source)}: " * bool(source.colour) + note for note in notes if note)


def pattern_notes(panel: Panel, source: Source, data: xr.Dataset, *, cut: bool) -> Iterator[str]:
    for axis in _angles(panel, data):
        steps = np.diff(data[axis].values)
        if len(steps) and np.median(steps) > SPARSE * fine_step(source, data, axis):
            yield "the stored angles are too few to show every lobe"
    if cut and panel.along == "elevation" and "back_elevation_pattern" not in data:
        yield "the cut in e is its front half only: the run has no back_elevation_pattern"
    if source.kind.finite3d and "pattern" in panel.result and "polar" not in panel.title:
        yield from ["the pattern is co-polar"] * (not cut or f"cross_{panel.result}" not in data)


def _angles(panel: Panel, data: xr.Dataset) -> list[str]:
    """Those that a pattern runs along. Other panels have none."""
    axes = data[panel.result].dims if panel.scale is Scale.LOBES else ()
    return [axis for axis in ("phi", "elevation") if axis in axes]


def error_notes(shown: Sequence[tuple[Panel, Source, xr.Dataset, float]]) -> Iterator[str]:
    """Of a row's curves, each with the lowest level that its panel shows."""
    levels = []
    for panel, source, data, floor in shown:
        # A coarse Q has an error too, but its pattern is exact for the paper's scheme.
        if not _angles(panel, data) or "error" not in data or "Q" in data.coords:
            continue
        level, unit = float(2 * decibels(data["error"].values)), "dB" if panel.against else "dBi"
        if panel.against:
            level -= float(decibels(data[REFERENCE].values))
        else:  # a dipole's error is relative to the peak, which a zoom may lack
            level += float(np.fmax.reduce(panel.read(source.whole_at(data)).values, None))
        if np.isfinite(level) and level > floor:
            levels.append((5 * np.ceil(level / 5), unit))
    for level, unit in sorted(levels)[-1:]:
        yield minus(f"levels under {level:z.0f} {unit} may be within the estimated error")


def readout(panels: Sequence[Panel], source: Source, case: xr.Dataset) -> Iterator[str]:
    """Of a row that has one curve."""
    panels, texts = [panel for panel in panels if panel.result in case], {}
    if any(panel.result in ("pattern", "elevation_pattern") for panel in panels):
        texts = _GAIN | _BEAM
    if any(panel.scale is Scale.SMITH for panel in panels) and case["reflection"].size == 1:
        unit = "Ω" if source.dipoles else "Ω/λ"
        texts = (_GAIN if source.dipoles else {}) | {"vswr": "VSWR {:.3g}"}
        texts["isolation_db"] = "isolation {:.1f} dB"
        texts["impedance"] = "Z = {0.real:.1f} + j{0.imag:.1f} " + unit
    for name, text in texts.items():
        form = form_of(case, name)
        if form and np.isfinite(value := converted(form, case[form.source].values).item()):
            yield minus(text.format(value).replace("+ j-", "− j"))
