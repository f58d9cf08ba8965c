"""The table of results. The run file, tables, figures and design all work from it.

A row is as finite dipoles have it, if they do. Each kind of problem lists the rows that it gives,
and may word one otherwise or give it other axes.
"""

from dataclasses import dataclass, replace
from enum import Enum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.arrays import RealArray

COMPLEX, REAL = "<c16", "<f8"
POWER, FIELD = 10, 20
"""The factor of the logarithm in a level in dB."""


class Worst(Enum):
    """Which value is the worst. Complex values are compared by size. The text takes the names."""

    LEAST = "the least {}"
    MOST = "the largest {}"
    MISMATCHED = "{} where |reflection| is largest"
    LEAST_RESISTIVE = "{} where its real part is least"
    OFF_AIM = "the {} farthest from phi0"
    OFF_TILT = "the {} farthest from elevation0"
    OFF_ZERO = "the {} farthest from 0"


class PatternCut(Enum):
    """Where in its pattern a result of finite dipoles is taken."""

    SCAN = "towards phi0 and elevation0"
    AZIMUTH = "in phi, all round at elevation0"
    BEAM_AZIMUTH = "in phi, all round at elevation_beam_angle"
    ELEVATION = "in elevation, in front at phi0"
    BACK = "in elevation, behind at phi0 + 180°"
    SPHERE = "over the whole sphere"


@dataclass(frozen=True)
class Result:
    name: str
    label: str
    """For a figure's axis or a line of a report, without the unit."""
    long_name: str
    """As the run file has it."""
    decibels: int | None = None
    """POWER or FIELD, or None if it has no level."""
    worst: Worst = Worst.MOST
    units: str = "1"
    dtype: str = REAL
    axes: tuple[str, ...] = ()
    """After the case axes."""
    isotropic: bool = False
    """Whether it is a gain or the root of one, so that its level is in dBi for dipoles."""
    cut: PatternCut | None = None
    of_beam: bool = False
    """Whether it describes one lobe, which need not point where the reader thinks."""
    scanned: bool = True
    """Whether it has the scan axes."""
    driven: bool = True
    """Whether it depends on the drive, and so has the axis `input` with "crossed: dual"."""
    by_default: bool = True
    """Whether it is kept when the sweep has no "save"."""
    needs: str = ""
    """A key of NEEDS, if only some sweeps of its kind have it."""
    release: int = 1
    """That which first listed it, as in 0.1. CSV columns come in this order, so they stay put."""

    @property
    def is_pattern(self) -> bool:
        return self.name.endswith("pattern")

    def level(self, values: ArrayLike) -> RealArray:
        """In dB. Zero is -inf."""
        assert self.decibels
        with np.errstate(divide="ignore"):
            return np.asarray(self.decibels * np.log10(np.abs(values)))


NEEDS = {
    "crossed": '"crossed"',
    "dual": '"crossed: dual"',
    "circular": '"crossed: rhcp" or "lhcp"',
    "network": 'a "network"',
    "cross-polar": 'a "slant", a crossed pair or an element other than a dipole',
}

_LEAST, _DEGREE = Worst.LEAST, "degree"
_GAIN: dict[str, Any] = {"decibels": POWER, "worst": _LEAST, "isotropic": True}
_COMPLEX: dict[str, Any] = {"decibels": FIELD, "dtype": COMPLEX}
_PATTERN: dict[str, Any] = {**_COMPLEX, "worst": _LEAST, "isotropic": True}
_MATRIX: dict[str, Any] = {**_COMPLEX, "axes": ("port", "source"), "driven": False}
_AZIMUTH: dict[str, Any] = {"cut": PatternCut.AZIMUTH, "of_beam": True, "release": 2}
_ELEVATION: dict[str, Any] = {"cut": PatternCut.ELEVATION, "of_beam": True}
_SECTOR: dict[str, Any] = {"cut": PatternCut.BEAM_AZIMUTH, "release": 4}

# fmt: off
_PATTERNS = (
    Result("scan_pattern", "scan pattern", "scan pattern, whose square is the gain", **_PATTERN),
    Result("pattern", "pattern", "pattern at elevation0; its square is the gain",
           axes=("phi",), cut=PatternCut.AZIMUTH, **_PATTERN),
    Result("elevation_pattern", "elevation pattern", "pattern at phi0",
           axes=("elevation",), cut=PatternCut.ELEVATION, **_PATTERN),
    Result("back_elevation_pattern", "elevation pattern behind", "pattern opposite phi0",
           axes=("elevation",), cut=PatternCut.BACK, isotropic=True, release=3, **_COMPLEX),
    Result("full_pattern", "pattern", "pattern",
           axes=("elevation", "phi"), by_default=False, **_PATTERN),
    Result("embedded_pattern", "embedded pattern", "pattern at elevation0 with one port driven",
           axes=("port", "phi"), cut=PatternCut.AZIMUTH, driven=False, by_default=False, release=3,
           **_PATTERN),
)

_ROWS = (
    Result("gain", "realised gain", "realised gain over isotropic in the scan direction",
           cut=PatternCut.SCAN, **_GAIN),
    Result("directivity", "directivity", "directivity over isotropic in the scan direction",
           cut=PatternCut.SCAN, **_GAIN),
    Result("peak_gain", "peak realised gain", "highest realised gain over isotropic on the sphere",
           cut=PatternCut.SPHERE, release=3, **_GAIN),
    Result("peak_phi", "azimuth of the peak", "phi of the highest gain",
           None, Worst.OFF_AIM, _DEGREE, cut=PatternCut.SPHERE, release=3),
    Result("peak_elevation", "elevation of the peak", "elevation of the highest gain",
           None, Worst.OFF_TILT, _DEGREE, cut=PatternCut.SPHERE, release=3),
    Result("total_efficiency", "total efficiency", "realised gain over directivity",
           POWER, _LEAST, needs="network", release=4),

    Result("impedance", "impedance", "active impedance",
           worst=Worst.MISMATCHED, units="ohm", axes=("port",), **_COMPLEX),
    Result("reflection", "reflection coefficient", "active reflection coefficient",
           axes=("port",), **_COMPLEX),
    Result("element_impedance", "impedance at the element", "active impedance at the element",
           worst=Worst.LEAST_RESISTIVE, units="ohm", axes=("element",), needs="network", release=4,
           **_COMPLEX),
    Result("impedance_matrix", "impedance matrix", "impedance matrix",
           units="ohm", scanned=False, **_MATRIX),
    Result("scattering", "S-parameters", "scattering matrix", scanned=False, **_MATRIX),
    Result("coupling", "coupling between the inputs", "power passed from one input to the other",
           POWER, driven=False, needs="dual", release=4),
    Result("weight", "weight", "weight of each port",
           axes=("element",), scanned=False, release=3, **_COMPLEX),

    *_PATTERNS,
    Result("element_pattern", "element pattern", "element pattern f_e", axes=("phi",), **_PATTERN),
    Result("cross_level", "cross-polar level", "cross- over co-polar power in the scan direction",
           POWER, cut=PatternCut.SCAN, release=3),
    Result("axial_ratio", "axial ratio", "axial ratio in the scan direction",
           FIELD, cut=PatternCut.SCAN, needs="circular", release=4),

    Result("beam_angle", "azimuth of the beam", "direction of the beam in phi",
           None, Worst.OFF_AIM, _DEGREE, **_AZIMUTH),
    Result("beamwidth", "azimuth half-power beamwidth",
           "width of the beam between its half-power points", units=_DEGREE, **_AZIMUTH),
    Result("side_lobe", "side-lobe level", "highest lobe outside the beam over the beam's peak",
           POWER, **_AZIMUTH),
    Result("front_to_back", "front-to-back ratio", "power of the beam over that 180 degrees away",
           POWER, _LEAST, **_AZIMUTH),
    Result("elevation_beamwidth", "elevation half-power beamwidth", "half-power width in elevation",
           units=_DEGREE, release=2, **_ELEVATION),
    Result("elevation_beam_angle", "tilt of the beam", "direction of the beam in elevation",
           None, Worst.OFF_TILT, _DEGREE, release=3, **_ELEVATION),
    Result("elevation_side_lobe", "elevation side-lobe level",
           "highest side lobe in elevation, in front", POWER, release=3, **_ELEVATION),

    Result("front_to_back_30", "front-to-back ratio over 180° ± 30°",
           "co-polar peak over the most power within 30 degrees of the back",
           POWER, _LEAST, of_beam=True, **_SECTOR),
    Result("xpd_sector", "least XPD within ±60°",
           "least co- over cross-polar power within 60 degrees of the normal",
           POWER, _LEAST, **_SECTOR),
    Result("sector_power", "sector power ratio",
           "power outside 60 degrees of the normal over that inside", POWER, **_SECTOR),
    Result("squint", "beam squint", "middle of the half-power points less phi0",
           None, Worst.OFF_ZERO, _DEGREE, of_beam=True, **_SECTOR),
    Result("upper_side_lobe", "first upper side lobe",
           "first side lobe above the beam over the beam's peak",
           POWER, release=4, **_ELEVATION),

    Result("amplitude", "amplitude", "amplitude of a Floquet order",
           worst=_LEAST, axes=("order",), **_COMPLEX),
    Result("efficiency", "efficiency", "share of power in an order",
           POWER, _LEAST, axes=("order",)),
    Result("current", "surface current", "surface current",
           units="1/wavelength", axes=("t",), **_COMPLEX),
    Result("wire_current", "current", "current on each dipole",
           units="A", axes=("element", "wire", "z"), **_COMPLEX),

    Result("power_balance", "power balance", "power fed less power radiated"),
    Result("unknowns", "unknowns", "unknowns of the surface current", dtype="<i4", driven=False),
    Result("error", "estimated error", "estimated relative error of impedances and patterns",
           driven=False),
    Result("status", "status", "0 good, 1 tolerance missed, 2 wire touches, 3 failed",
           dtype="i1", driven=False),
)
# fmt: on


def _cross_polar(pattern: Result) -> Result:
    return replace(
        pattern,
        name=f"cross_{pattern.name}",
        label=f"cross-polar {pattern.label}",
        long_name=f"cross-polar {pattern.long_name.split(';')[0].split(',')[0]}",
        worst=Worst.MOST,
        release=3,
    )


RESULTS = {result.name: result for result in (*_ROWS, *map(_cross_polar, _PATTERNS))}


def rows(names: str, **changes: Any) -> tuple[Result, ...]:
    """The rows of these names, which blanks separate, with any fields that differ for a kind."""
    return tuple(replace(RESULTS[name], **changes) for name in names.split())
