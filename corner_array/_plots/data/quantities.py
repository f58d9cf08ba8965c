"""The quantities that can be drawn: how each is read from a run, titled and scaled."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np
import xarray as xr

from ..._model.constants import LIGHT_SPEED
from ..._numerics.arrays import Array, RealArray
from ..._tables.derived import converted, form_of, split_name
from .cases import (
    LEAST_DIRECTIVITY,
    LEAST_GAIN,
    MOST_REFLECTION,
    Criterion,
    worst_case,
    worst_side_lobe,
)
from .levels import Part, Rule, against_peak, against_self
from .source import Source

REFERENCE = "reference power"
"""The variable that `prepared` adds to a part of a run."""

NOISE = 1e-4
"""A far field under three times its error counts as none, but only up to this size: a coarse Q
has a large error, yet its own numbers are exact."""

_LEAST_SPANS = {"degree": 5.0, "ohm": 5.0, "ohm/wavelength": 5.0, "1": 0.02}
"""By unit, with 1 for decibels: a few times what a good range or network analyser resolves."""

_TE_TITLES = {
    "current_abs": "transverse current |j| (1/λ)",
    "current_deg": "phase of j, towards rising t (°)",
}


class Scale(Enum):
    FREE = auto()
    FROM_ZERO = auto()
    GAIN = auto()
    """Decibels, of which only the top matter."""
    LOBES = auto()
    """Decibels, down to the side lobes."""
    VSWR = auto()
    S11 = auto()
    """Decibels, from 0 down to what a network analyser resolves."""
    PHASE = auto()
    SMITH = auto()


def decibels(power: Array) -> RealArray:
    """-inf for 0."""
    with np.errstate(divide="ignore"):
        return np.asarray(10 * np.log10(power))


@dataclass(frozen=True)
class Panel:
    name: str
    """A result or a form of one, as --var takes it."""
    title: str
    """Any {} stands for the unit, which `prepared` settles."""
    scale: Scale = Scale.FREE
    worst: Criterion | None = None
    """Which of the cases that do not fit must be shown all the same."""
    against: Rule | None = None
    then: Callable[[Array], Array] = np.asarray
    along: str | None = None
    """Its own axis, in place of its row's."""
    worst_port: bool = False
    """Whether the ports come down to the one that reflects most."""
    dotted: str = ""
    """A second quantity on the same axes. By default it is the cross-polar partner, if any."""
    per_metre: bool = False
    least: float = 0
    """The least span of its axis, which `prepared` settles."""

    @property
    def result(self) -> str:
        return split_name(self.name)[0]

    def axes(self, run: xr.Dataset) -> list[str]:
        dimensions = map(str, run[self.result].dims)
        return [axis for axis in dimensions if not (self.worst_port and axis == "port")]

    def is_fed(self, source: Source) -> bool:
        """Whether the quantity depends on the feed."""
        return self.result in ("gain", "reflection") or (source.dipoles and self.result != "error")

    def read(self, data: xr.Dataset) -> xr.Variable:
        values, form = data[self.result].variable.compute(), form_of(data, self.name)
        assert form
        if self.per_metre:
            values = values * (data["frequency"].variable / LIGHT_SPEED)
        if self.against:
            values = values * data[REFERENCE].variable ** -0.5
        may_vanish = self.scale is Scale.GAIN or self.result.startswith(("cross_", "coupling"))
        if may_vanish and "error" in data:
            size = abs(values) ** (1 if values.dtype.kind == "c" else 0.5)
            values = values.where(~(size <= (3 * data["error"].variable).clip(max=NOISE)), 0)
        if self.scale is Scale.PHASE:
            # A value that is zero but for rounding, as at a dipole's ends, has no phase.
            values = values.where(abs(values) > 1e-12 * np.fmax.reduce(abs(values).values, None))
        if self.worst_port and "port" in values.dims:
            size = abs(values).fillna(-1)
            if self.scale is Scale.SMITH:  # a locus keeps to one port, or it would jump
                size = size.max([axis for axis in size.dims if axis != "port"])
            values = values.isel(port=size.argmax("port"))
        with np.errstate(divide="ignore"):
            return xr.Variable(values.dims, self.then(converted(form, values.values)))


def prepared(panel: Panel, parts: Sequence[Part]) -> tuple[Panel, list[xr.Dataset]]:
    """The panel with its unit settled for these parts of runs, and the parts ready to be read."""
    datasets, unit = [data for _, data in parts], "Ω"
    stored, form = datasets[0][panel.result].attrs["units"], form_of(datasets[0], panel.name)
    assert form
    if panel.name == "vswr" and panel.worst_port and not any(s.kind.finite for s, _ in parts):
        panel = replace(panel, title="active VSWR")
    if panel.worst_port:
        which = dict.fromkeys(filter(None, (_which_port(*part) for part in parts)))
        panel = replace(panel, title=", ".join([panel.title, *which]))
        if panel.scale is Scale.SMITH and any(text.startswith("worst") for text in which):
            panel = replace(panel, title=f"{panel.title}\n(a curve keeps to one port)")
    if panel.against:
        powers, unit = panel.against(parts, panel.result)
        datasets = [d.assign({REFERENCE: power}) for d, power in zip(datasets, powers, strict=True)]
    elif stored == "ohm/wavelength":
        # Per wavelength, a reactance that rises with the frequency would seem to fall.
        bands = [np.asarray(source.whole.coords.get("frequency", 0)) for source, _ in parts]
        panel = replace(panel, per_metre=all(map(np.all, bands)) and np.ptp(np.hstack(bands)) > 0)
        unit = "Ω/m" if panel.per_metre else "Ω/λ"
    elif stored == "A":
        tapered = any(np.any(source.sweep.port_weights != 1) for source, _ in parts)
        unit = "EMFs of the weights in V" if tapered else "an EMF of 1 V"
    if panel.result == "current" and all(source.is_te for source, _ in parts):
        panel = replace(panel, title=_TE_TITLES.get(panel.name, panel.title))
    least = 1 if "dB" in form.units else _LEAST_SPANS.get(form.units, NOISE)
    least = {"error": 0, "power_balance": 0}.get(panel.result, least)  # the solver's own checks
    least = NOISE if panel.name == "side_lobe_abs" else least
    return replace(panel, title=panel.title.replace("{}", unit), least=least), datasets


def _which_port(source: Source, data: xr.Dataset) -> str:
    """Nothing if there is but one, or if each curve has its own."""
    count, ports = data.sizes.get("port", 0), source.sweep.connectors
    if not count or ports == source.sweep.inputs:
        return ""
    if count == 1:
        return f"port {data['port'].item()}"
    return "worst port" if count == ports else f"worst of {count} ports chosen"


def zero_by_construction(panel: Panel, parts: Sequence[Part]) -> bool:
    """A matched feed reflects nothing at the angle of its match, nor at the mirror image."""
    return panel.result == "reflection" and all(
        source.is_matched
        and data["phi0"].size <= 2
        and np.all(np.abs(data["phi0"].values) == abs(source.sweep.match_phi0))
        and not ("elevation0" in data.coords and data["elevation0"].values.any())
        for source, data in parts
    )


ZERO, GAIN, LOBES = Scale.FROM_ZERO, Scale.GAIN, Scale.LOBES

ERROR = Panel("error", "log₁₀ of the estimated error", then=np.log10)
CURRENT = Panel("current_abs", "current |j| (1/λ)", ZERO)
CURRENT_PHASE = Panel("current_deg", "phase of j (°)", Scale.PHASE)
EFFICIENCY = Panel("efficiency", "efficiency (share of power)", ZERO)
AMPLITUDE = Panel("amplitude_abs", "|amplitude|", ZERO)
RESISTANCE = Panel("impedance_re", "resistance ({})", worst=MOST_REFLECTION)
REACTANCE = Panel("impedance_im", "reactance ({})")
IMPEDANCE = replace(RESISTANCE, title="resistance; reactance dotted ({})", dotted="impedance_im")
REFLECTION = Panel("reflection_abs", "reflection |Γ|", ZERO, MOST_REFLECTION, worst_port=True)
VSWR = replace(REFLECTION, name="vswr", title="VSWR", scale=Scale.VSWR)
S11 = replace(REFLECTION, name="reflection_db", title="S11 (dB)", scale=Scale.S11)
SMITH = replace(REFLECTION, name="reflection", title="Smith chart of Γ", scale=Scale.SMITH)
MUTUAL = Panel("impedance_matrix_db", "coupling |Zₘₙ| ({})", LOBES, None, against_self)
BEAMWIDTH = Panel("beamwidth", "half-power beamwidth in φ (°)")
SIDE_LOBE = Panel("side_lobe_db", "side lobe in φ (dB against the beam)", worst=worst_side_lobe)
FRONT_TO_BACK = Panel("front_to_back_db", "front to back in φ (dB)")

# Line currents
SCAN = Panel("scan_pattern_abs", "scan pattern |f_c|", ZERO, LEAST_GAIN)
GAIN_2D = Panel("gain_db", "realised 2D gain per element (dB)", GAIN, LEAST_GAIN)
DIRECTIVITY_2D = Panel("directivity_db", "2D directivity (dB)", GAIN, LEAST_DIRECTIVITY)
ELEMENT = Panel("element_pattern_db", "element pattern ({})", LOBES, None, against_peak)
PATTERN_2D = Panel("pattern_db", "pattern ({})", LOBES, worst_side_lobe, against_peak)

# Dipoles
DIPOLE_SCAN = Panel("scan_pattern_db", "scan pattern (dBi)", GAIN, LEAST_GAIN)
ELEMENT_GAIN = Panel("gain_db", "realised gain per element (dBi)", GAIN, LEAST_GAIN)
ARRAY_GAIN = Panel("gain_db", "realised gain (dBi) at φ₀, e₀", GAIN, LEAST_GAIN)
PEAK_GAIN = Panel("peak_gain_db", "highest realised gain, anywhere (dBi)", GAIN)
DIRECTIVITY = Panel("directivity_db", "directivity (dBi) at φ₀, e₀", GAIN, LEAST_DIRECTIVITY)
AZIMUTH_CUT = Panel("pattern_db", "realised gain at e = e₀ (dBi)", LOBES, worst_side_lobe)
ELEVATION_CUT = Panel(
    "elevation_pattern_db", "realised gain at φ = φ₀ (dBi)", LOBES, along="elevation"
)
FULL_PATTERN = Panel("full_pattern_db", "co-polar realised gain (dBi)", LOBES, worst_side_lobe)
CROSS_PATTERN = Panel("cross_full_pattern_db", "cross-polar realised gain (dBi)", LOBES)
EMBEDDED = Panel("embedded_pattern_db", "embedded pattern at e = e₀ (dBi)", LOBES)
ELEVATION_BEAMWIDTH = Panel("elevation_beamwidth", "half-power beamwidth in e (°)")
ELEVATION_SIDE_LOBE = Panel("elevation_side_lobe_db", "front side lobe in e (dB against the beam)")
CROSS_LEVEL = Panel(
    "cross_level_db", "cross-polar at φ₀, e₀ (dB against co-polar)", worst=worst_case("cross_level")
)
ISOLATION = Panel("isolation_db", "isolation (dB)", worst=worst_case("coupling", "least isolation"))
AXIAL_RATIO = Panel("axial_ratio_db", "axial ratio at φ₀, e₀ (dB)", ZERO, worst_case("axial_ratio"))
SCATTERING = Panel("scattering_db", "coupling |Sₘₙ| (dB)", LOBES)
PORT_VSWR = replace(VSWR, title="active VSWR", worst_port=False)
PORT_S11 = replace(S11, title="active S11 (dB)", worst_port=False)
PORT_SMITH = replace(SMITH, title="Smith chart of each port's active Γ", worst_port=False)
WIRE_CURRENT = Panel("wire_current_abs", "current |I| (mA) at {}", ZERO, then=lambda i: 1e3 * i)
WIRE_PHASE = Panel("wire_current_deg", "phase of I (°)", Scale.PHASE)
