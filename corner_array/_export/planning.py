"""Patterns for radio planning: Planet's .msi and Radio Mobile's .ant.

With z upright, phi turns clockwise as seen from above, like the compass bearing of both formats.
"""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr

from .._numerics.arrays import RealArray
from .._runfile.dataset import sweep_of
from .case import finite_case, in_ascii, provenance
from .far_field import AROUND, MountedField
from .request import ExportRequest

DEEPEST = 99.99
"""In dB. A null is written as this."""

HALF_POWER = 10 * math.log10(2)

AS_STEERED = 0.25
"""In dB. A column's beam falls a little short of elevation0, and that still counts as its tilt."""

OFF_BEAM = 1
"""In dB. If the vertical cut at φ = 0 stays further under the peak, it goes through the beam."""

STEEPEST, STEEPEST_STEERED = 60, 80
"""In degrees. A cone nearer to a pole is no azimuth pattern, unless the beam was steered there."""

NOMINAL_MHZ = 300
"""For a run in wavelengths: a wavelength of about 1 m, as in its deck."""


@dataclass(frozen=True)
class Cuts:
    """Losses in dB under the peak on the whole sphere, at whole degrees."""

    elevation: float
    horizontal: RealArray
    """At that elevation."""
    phi: float
    vertical: RealArray
    """In the plane of that φ."""
    warnings: tuple[str, ...]


def planet(run: xr.Dataset, request: ExportRequest) -> str:
    case = finite_case(run, request.output)
    field = MountedField(run, case, request)
    cuts = _cuts(field)
    remarks = [
        *provenance(run, case)[1:2],
        "Realised gain, both polarisations together",
        f"Horizontal cut at elevation {cuts.elevation:z.2f} deg",
        *[f"Vertical cut at azimuth {cuts.phi:z.2f} deg"] * bool(cuts.phi),
        *[f"Rolled by {request.roll:g} deg"] * bool(request.roll),
        *(in_ascii(text[0].upper() + text[1:]) for text in cuts.warnings),
    ]
    if "frequency" not in case:
        remarks.append("The frequency is nominal")
        request.note(
            f"{request.output}: this run is in wavelengths, so FREQUENCY is a nominal "
            f"{NOMINAL_MHZ} MHz. Change that line to yours."
        )
    width, beam = _beam(cuts.horizontal)
    ahead, behind = np.interp([beam, beam + 180], AROUND, cuts.horizontal, period=360)
    header = {
        "NAME": in_ascii(run.attrs["name"]).strip() or "antenna",
        "MAKE": "corner-solve",
        "FREQUENCY": f"{case.get('frequency', NOMINAL_MHZ * 1e6) / 1e6:.12g}",
        "H_WIDTH": f"{width:.1f}",
        "V_WIDTH": f"{_beam(cuts.vertical)[0]:.1f}",
        "FRONT_TO_BACK": f"{behind - ahead:z.1f}",
        "GAIN": f"{10 * math.log10(field.figure('peak_gain')):z.2f} dBi",
        "TILT": "ELECTRICAL",
        "POLARIZATION": _polarisation(field),
        "COMMENT": ". ".join(remarks),
    }
    lines = [f"{key} {value}" for key, value in header.items()]
    for title, losses in ("HORIZONTAL", cuts.horizontal), ("VERTICAL", cuts.vertical):
        lines += [f"{title} 360", *(f"{angle} {loss:z.2f}" for angle, loss in enumerate(losses))]
    return "\n".join(lines) + "\n"


def radio_mobile(run: xr.Dataset, request: ExportRequest) -> str:
    """Version 3. The program is for Windows, and so are the lines' ends."""
    cuts = _cuts(MountedField(run, finite_case(run, request.output), request))
    vertical = cuts.vertical.copy()
    if cuts.elevation == cuts.phi == 0:  # where the cuts cross, the lines must be the same
        vertical[[0, 180]] = cuts.horizontal[[0, 180]]
    return "".join(f"{-loss:z.2f}\r\n" for loss in (*cuts.horizontal, *np.roll(vertical, 90)))


def _polarisation(field: MountedField) -> str:
    """Of the elements: V, H, a slant from -90 to 90 degrees, or a hand."""
    if (crossed := sweep_of(field.run).crossed) in ("rhcp", "lhcp"):
        return str(crossed).upper()
    slant = field.case.get("slant", 0) - 90 * field.case.get("input", 0) + field.request.roll
    slant = 90 - (90 - slant) % 180
    return {0.0: "V", 90.0: "H"}.get(slant, f"{slant:+g}")


def _cuts(field: MountedField) -> Cuts:
    """Both go through the beam, as makers' do. Weights may turn it off the scan direction."""
    peak_gain, request = field.figure("peak_gain"), field.request
    steered = field.mounted(field.case["phi0"], field.case["elevation0"])
    warnings = []

    def loss(gain: RealArray) -> RealArray:
        return np.asarray(-10 * np.log10(np.clip(gain / peak_gain, 10 ** (-DEEPEST / 10), 1)))

    def found(phi: str, elevation: str) -> tuple[float, ...]:
        """NaN where the run's cut has no beam."""
        direction = field.mounted(field.figure(phi), field.figure(elevation))
        return tuple(round(angle, 2) for angle in direction)

    beam, peak = ("beam_angle", "elevation_beam_angle"), ("peak_phi", "peak_elevation")
    elevation = steered[1]
    horizontal = loss(field.horizontal(elevation))
    for figures, allowed in (beam, AS_STEERED), (peak, HALF_POWER):
        if horizontal.min() > allowed and math.isfinite(better := found(*figures)[1]):
            elevation, horizontal = better, loss(field.horizontal(better))
    if abs(elevation) > max(STEEPEST, min(abs(steered[1]) + 5, STEEPEST_STEERED)):
        steep, elevation, horizontal = elevation, 0, loss(field.horizontal(0))
        warnings.append(
            f"the beam is at elevation {steep:.1f}°, where a cut is no azimuth pattern, so the "
            f"horizontal cut is along the horizon, {horizontal.min():.1f} dB under the peak"
        )

    phi, vertical = 0.0, loss(field.vertical(0))
    if (missed := vertical.min()) > OFF_BEAM:
        phi, vertical = steered[0], loss(field.vertical(steered[0]))
        if vertical.min() > AS_STEERED:
            phi = found(*peak)[0]
            phi -= 180 * round(phi / 180)  # the same plane, with its front half ahead
            vertical = loss(field.vertical(phi))
        request.note(
            f"{request.output}: the vertical cut goes through the beam at φ = {phi:z.4g}°, since "
            f"the one at φ = 0 stays {missed:.1f} dB under the peak."
        )
    strongest = (int(horizontal.argmin()) + 180) % 360 - 180
    turn = abs((strongest - steered[0] + 180) % 360 - 180)
    if turn > 90 and horizontal[round(steered[0]) % 360] > horizontal.min() + AS_STEERED:
        warnings.append(
            f"the strongest lobe points backwards, to φ = {strongest}°, and the widths and the "
            "front-to-back ratio are that lobe's"
        )
    for warning in warnings:
        request.note(f"{request.output}: {warning}.")
    return Cuts(elevation, horizontal, phi, vertical, tuple(warnings))


def _beam(losses: RealArray) -> tuple[float, float]:
    """The half-power width round a cut's highest row, and the beam's angle, in degrees.

    That angle is the peak's, or the middle of a beam that has ripple.
    """
    peak = int(losses.argmin())
    turned = np.roll(losses - losses[peak], -peak)
    outside = np.flatnonzero(turned > HALF_POWER)
    if not len(outside):
        return 360, peak
    after, before = outside[0], outside[-1] - 360
    high = np.interp(HALF_POWER, turned[[after - 1, after]], [after - 1, after])
    low = np.interp(HALF_POWER, turned[[before + 1, before]], [before + 1, before])
    rises = np.diff(turned[np.arange(before, after + 1)]) > 0
    has_ripple = np.count_nonzero(np.diff(rises)) > 1
    return float(high - low), peak + has_ripple * float(high + low) / 2
