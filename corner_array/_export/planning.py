"""Patterns for radio planning: Planet's .msi and Radio Mobile's .ant.

With z upright, phi turns clockwise as seen from above, like the compass bearing of both formats.
"""

import math

import numpy as np
import xarray as xr

from .._numerics.arrays import RealArray
from .case import finite_case, in_ascii, provenance
from .cuts import AROUND, Cuts
from .request import Request

DEEPEST = 99.99
"""In dB. A null is written as this."""

HALF_POWER = 10 * math.log10(2)

AS_STEERED = 0.25
"""In dB. A column's beam falls a little short of elevation0, and that still counts as its tilt."""

OFF_BEAM = 1
"""In dB. A cut that stays further than this under the peak gets a note."""

NOMINAL_MHZ = 300
"""For a run in wavelengths: a wavelength of about 1 m, as in its deck."""


def planet(run: xr.Dataset, request: Request) -> str:
    case = finite_case(run, request.output)
    cuts = Cuts(run, case, request)
    elevation, horizontal = _through_beam(cuts)
    vertical = _loss(cuts, cuts.vertical())
    _note_a_missed_beam(request, vertical)
    remarks = [
        *provenance(run, case)[1:2],
        "Realised gain, both polarisations together",
        f"Horizontal cut at elevation {elevation:z.2f} deg",
    ]
    if "frequency" not in case:
        remarks.append("The frequency is nominal")
        request.note(
            f"{request.output}: this run is in wavelengths, so FREQUENCY is a nominal "
            f"{NOMINAL_MHZ} MHz. Change that line to yours."
        )
    width, beam = _beam(horizontal)
    ahead, behind = np.interp([beam, beam + 180], AROUND, horizontal, period=360)
    slant = case.get("slant", 0)
    header = {
        "NAME": in_ascii(run.attrs["name"]).strip() or "antenna",
        "MAKE": "corner-solve",
        "FREQUENCY": f"{case.get('frequency', NOMINAL_MHZ * 1e6) / 1e6:.12g}",
        "H_WIDTH": f"{width:.1f}",
        "V_WIDTH": f"{_beam(vertical)[0]:.1f}",
        "FRONT_TO_BACK": f"{behind - ahead:z.1f}",
        "GAIN": f"{10 * math.log10(cuts.figure('peak_gain')):z.2f} dBi",
        "TILT": "ELECTRICAL",
        "POLARIZATION": {0.0: "V", 90.0: "H"}.get(abs(slant), f"{slant:+g}"),
        "COMMENT": ". ".join(remarks),
    }
    lines = [f"{key} {value}" for key, value in header.items()]
    for title, losses in ("HORIZONTAL", horizontal), ("VERTICAL", vertical):
        lines += [f"{title} 360", *(f"{angle} {loss:z.2f}" for angle, loss in enumerate(losses))]
    return "\n".join(lines) + "\n"


def radio_mobile(run: xr.Dataset, request: Request) -> str:
    """Version 3. The program is for Windows, and so are the lines' ends."""
    cuts = Cuts(run, finite_case(run, request.output), request)
    horizontal, vertical = _loss(cuts, cuts.horizontal(0)), _loss(cuts, cuts.vertical())
    vertical[[0, 180]] = horizontal[[0, 180]]  # where the cuts cross, the lines must be the same
    _note_a_missed_beam(request, vertical)
    return "".join(f"{-loss:z.2f}\r\n" for loss in (*horizontal, *np.roll(vertical, 90)))


def _loss(cuts: Cuts, gain: RealArray) -> RealArray:
    """In dB below the peak on the whole sphere."""
    share = np.clip(gain / cuts.figure("peak_gain"), 10 ** (-DEEPEST / 10), 1)
    return np.asarray(-10 * np.log10(share))


def _through_beam(cuts: Cuts) -> tuple[float, RealArray]:
    """The beam's elevation, and the horizontal cut there. Weights may tilt it off elevation0."""
    elevation = cuts.case["elevation0"]
    losses = _loss(cuts, cuts.horizontal(elevation))
    for name, allowed in ("elevation_beam_angle", AS_STEERED), ("peak_elevation", HALF_POWER):
        if losses.min() > allowed and math.isfinite(figure := cuts.figure(name)):
            elevation = round(figure, 2)
            losses = _loss(cuts, cuts.horizontal(elevation))
    return elevation, losses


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


def _note_a_missed_beam(request: Request, losses: RealArray) -> None:
    if losses.min() > OFF_BEAM:
        request.note(
            f"{request.output}: the beam lies off the format's vertical cut at φ = 0, which stays "
            f"{losses.min():.1f} dB under the peak. A planning tool builds every direction from "
            "the two cuts, so it will misjudge this antenna."
        )
