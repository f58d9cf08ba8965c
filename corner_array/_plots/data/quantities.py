"""The quantities that can be drawn: how each is read from a run, titled and scaled."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np
import xarray as xr

from ..._notation.quantity import LIGHT_SPEED
from ..._solver.numerics.arrays import Array, RealArray
from ..words.labels import feed_ohms
from .cases import LEAST_DIRECTIVITY, LEAST_GAIN, MOST_REFLECTION, SIDE_LOBE, Criterion
from .levels import Part, Rule, against_peak, against_self
from .source import Source

REFERENCE = "reference power"
"""The variable that `prepared` adds to a part of a run."""


class Scale(Enum):
    FREE = auto()
    FROM_ZERO = auto()
    GAIN = auto()
    """Decibels, of which only the top matter."""
    LOBES = auto()
    """Decibels, down to the side lobes."""
    VSWR = auto()
    PHASE = auto()
    SMITH = auto()


def decibels(power: Array) -> RealArray:
    """-inf for 0."""
    with np.errstate(divide="ignore"):
        return np.asarray(10 * np.log10(power))


def field_decibels(field: Array) -> RealArray:
    return 2 * decibels(np.abs(field))


def standing_wave_ratio(reflection: Array) -> RealArray:
    """Infinite where a port of an array gets back more than it gives."""
    size = np.minimum(np.abs(reflection), 1)
    with np.errstate(divide="ignore"):
        return np.asarray((1 + size) / (1 - size))


def degrees(values: Array) -> RealArray:
    return np.asarray(np.angle(values, deg=True))


def noise(error: Array) -> RealArray:
    """The size below which a far field cannot be told from none. A coarse Q has a large error,
    yet its own numbers are exact, so the error counts only up to a point."""
    return np.asarray(np.minimum(3 * error, 1e-4))


@dataclass(frozen=True)
class Panel:
    result: str
    title: str
    """Any {} stands for the unit, which `prepared` settles."""
    convert: Callable[[Array], Array] = np.abs
    scale: Scale = Scale.FREE
    worst: Criterion | None = None
    """Which of the cases that do not fit must be shown all the same."""
    against: Rule | None = None
    along: str | None = None
    """Its own axis, in place of its row's."""
    worst_port: bool = False
    """Whether the ports come down to the one that reflects most."""
    per_metre: bool = False
    note: str = ""
    """For the caption."""

    def axes(self, run: xr.Dataset) -> list[str]:
        dimensions = map(str, run[self.result].dims)
        return [axis for axis in dimensions if not (self.worst_port and axis == "port")]

    def is_fed(self, source: Source) -> bool:
        """Whether the quantity depends on the feed."""
        dipoles = source.kind.excitation == "dipole"
        return self.result in ("gain", "reflection") or (dipoles and self.result != "error")

    def read(self, data: xr.Dataset) -> xr.Variable:
        values = data[self.result].variable.compute()
        if self.per_metre:
            values = values * (data["frequency"].variable / LIGHT_SPEED)
        if self.against:
            values = values * data[REFERENCE].variable ** -0.5
        if self.scale is Scale.GAIN and "error" in data:
            floor = data["error"].variable.copy(data=noise(data["error"].values) ** 2)
            power = abs(values) ** (2 if values.dtype.kind == "c" else 1)
            values = values.where(~(power <= floor), 0)
        if self.scale is Scale.PHASE:
            values = values.where(values != 0)  # as at a dipole's ends, where it has none
        if self.worst_port and "port" in values.dims:
            values = _worst_port(values, whole_curve=self.scale is Scale.SMITH)
        return xr.Variable(values.dims, self.convert(values.values))


def _worst_port(reflection: xr.Variable, *, whole_curve: bool) -> xr.Variable:
    """A locus on a Smith chart keeps to one port, since it would jump between them."""
    size = abs(reflection).fillna(-1)
    if whole_curve:
        size = size.max([axis for axis in size.dims if axis != "port"])
    index = size.argmax("port")
    assert isinstance(index, xr.Variable)
    return reflection.isel(port=index)


def prepared(panel: Panel, parts: Sequence[Part]) -> tuple[Panel, list[xr.Dataset]]:
    """The panel with its unit settled for these parts of runs, and the parts ready to be read."""
    datasets, first = [data for _, data in parts], parts[0][1][panel.result]
    if panel.worst_port:
        which = dict.fromkeys(filter(None, (_which_port(*part) for part in parts)))
        panel = replace(panel, title=", ".join([panel.title, *which]))
        if panel.scale is Scale.SMITH and any(data.sizes.get("port", 0) > 1 for data in datasets):
            panel = replace(panel, title=f"{panel.title}\n(a curve keeps to one port)")
    if panel.against:
        powers, unit = panel.against(parts, panel.result)
        datasets = [d.assign({REFERENCE: power}) for d, power in zip(datasets, powers, strict=True)]
    elif first.attrs["units"] == "ohm/wavelength":
        panel = replace(panel, per_metre=_spans_a_band(parts))
        unit = "Ω/m" if panel.per_metre else "Ω/λ"
    elif first.attrs["units"] == "A":
        tapered = any(set(s.sweep.weights + s.sweep.row_weights) - {1} for s, _ in parts)
        unit = "EMFs of the weights in V" if tapered else "an EMF of 1 V"
    else:
        unit = "Ω"
    return replace(panel, title=panel.title.replace("{}", unit)), datasets


def _which_port(source: Source, data: xr.Dataset) -> str:
    """Nothing if there is but one, or if each curve has its own."""
    count = data.sizes.get("port", 0)
    if not count or source.cells * source.rows == 1:
        return ""
    if count == 1:
        return f"port {data['port'].item()}"
    return "worst port" if count == source.cells * source.rows else f"worst of {count} ports chosen"


def _spans_a_band(parts: Sequence[Part]) -> bool:
    """Per wavelength, a reactance that rises with the frequency would seem to fall."""
    axes = [source.whole.coords.get("frequency") for source, _ in parts]
    known = [axis for axis in axes if axis is not None]
    return len(known) == len(axes) and (
        any(len(axis) > 1 for axis in known) or len({axis.item() for axis in known}) > 1
    )


def zero_by_construction(panel: Panel, parts: Sequence[Part]) -> bool:
    """A matched feed reflects nothing at the angle of its match, nor at the mirror image."""
    return panel.result == "reflection" and all(
        feed_ohms(source) is None
        and data["phi0"].size <= 2
        and np.all(np.abs(data["phi0"].values) == abs(source.sweep.match_phi0))
        and not ("elevation0" in data.coords and data["elevation0"].values.any())
        for source, data in parts
    )


ZERO, GAIN, LOBES = Scale.FROM_ZERO, Scale.GAIN, Scale.LOBES

ERROR = Panel("error", "log₁₀ of the estimated error", lambda error: decibels(error) / 10)
CURRENT = Panel("current", "current |j| (1/λ)", scale=ZERO)
CURRENT_PHASE = Panel("current", "phase of j (°)", degrees, Scale.PHASE)
EFFICIENCY = Panel("efficiency", "efficiency (share of power)", scale=ZERO)
AMPLITUDE = Panel("amplitude", "|amplitude|", scale=ZERO)
RESISTANCE = Panel("impedance", "resistance ({})", np.real, worst=MOST_REFLECTION)
REACTANCE = Panel("impedance", "reactance ({})", np.imag)
REFLECTION = Panel("reflection", "reflection |Γ|", np.abs, ZERO, MOST_REFLECTION, worst_port=True)
VSWR = replace(REFLECTION, title="VSWR", convert=standing_wave_ratio, scale=Scale.VSWR)
SMITH = replace(REFLECTION, title="Smith chart of Γ", convert=np.asarray, scale=Scale.SMITH)
MUTUAL = Panel("impedance_matrix", "coupling |Zₘₙ| ({})", field_decibels, LOBES, None, against_self)
BEAMWIDTH = Panel("beamwidth", "half-power beamwidth in φ (°)")
ELEVATION_BEAMWIDTH = Panel("elevation_beamwidth", "half-power beamwidth in e (°)")
SIDE_LOBES = Panel(
    "side_lobe", "highest side lobe (dB against the beam)", decibels, worst=SIDE_LOBE
)
FRONT_TO_BACK = Panel("front_to_back", "front to back (dB)", decibels)

# Line currents
SCAN = Panel("scan_pattern", "scan pattern |f_c|", np.abs, ZERO, LEAST_GAIN)
GAIN_2D = Panel("gain", "realised 2D gain per element (dB)", decibels, GAIN, LEAST_GAIN)
DIRECTIVITY_2D = Panel("directivity", "2D directivity (dB)", decibels, GAIN, LEAST_DIRECTIVITY)
ELEMENT = Panel(
    "element_pattern", "element pattern ({})", field_decibels, LOBES, None, against_peak
)
PATTERN_2D = Panel("pattern", "pattern ({})", field_decibels, LOBES, SIDE_LOBE, against_peak)

# Dipoles
DIPOLE_SCAN = Panel("scan_pattern", "scan pattern (dBi)", field_decibels, GAIN, LEAST_GAIN)
ELEMENT_GAIN = Panel("gain", "realised gain per element (dBi)", decibels, GAIN, LEAST_GAIN)
ARRAY_GAIN = Panel("gain", "realised gain (dBi)", decibels, GAIN, LEAST_GAIN)
DIRECTIVITY = Panel("directivity", "directivity (dBi)", decibels, GAIN, LEAST_DIRECTIVITY)
AZIMUTH_CUT = Panel("pattern", "realised gain at e = e₀ (dBi)", field_decibels, LOBES, SIDE_LOBE)
ELEVATION_CUT = Panel(
    "elevation_pattern", "realised gain at φ = φ₀ (dBi)", field_decibels, LOBES, along="elevation"
)
FULL_PATTERN = Panel("full_pattern", "realised gain (dBi)", field_decibels, LOBES, SIDE_LOBE)
SCATTERING = Panel(
    "scattering",
    "coupling |Sₘₙ| (dB)",
    field_decibels,
    LOBES,
    note="the other ports end in their feeds, and the source's own value is its reflection",
)
PORT_VSWR = replace(VSWR, title="active VSWR", worst_port=False)
PORT_SMITH = replace(SMITH, title="Smith chart of each port's active Γ", worst_port=False)
WIRE_CURRENT = Panel("wire_current", "current |I| (mA) at {}", lambda i: 1e3 * np.abs(i), ZERO)
WIRE_PHASE = Panel("wire_current", "phase of I (°)", degrees, Scale.PHASE)
