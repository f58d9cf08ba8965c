"""A network analyser's file, brought to the antenna's connector and to the run's feed."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import xarray as xr

from .._errors import InputError
from .._input.notation import quantity
from .._input.notation.display import with_unit
from .._input.notation.tree import Refusal, Scalar, quoted
from .._input.touchstone import read_touchstone
from .._model.constants import LIGHT_SPEED
from .._numerics.arrays import ComplexArray, RealArray
from .._runfile.dataset import kind_of, sweep_of
from .selection import axis_bounds, printable

_CABLE = replace(
    quantity.METRES, example="2 m", advice={"": "needs a unit, as in 2m, 350mm or 6ft"}
)
_VELOCITY = quantity.Measure({"": Fraction(1), "%": Fraction(1, 100)}, "0.66")


@dataclass(frozen=True)
class Measurement:
    label: str
    """The file's name, and the cable that was taken out."""
    frequency: RealArray
    """In hertz, rising."""
    reflection: ComplexArray
    """S11 at the far end of the cable, against `feed`. Noise can take its size above 1."""
    feed: float

    @property
    def impedance(self) -> ComplexArray:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.feed * (1 + self.reflection) / (1 - self.reflection)


def check_cable_options(measured: object, cable: str | None, velocity: str | None) -> None:
    if cable is not None and measured is None:
        raise InputError("--cable: is taken out of a measurement. Add --measured with its file.")
    if velocity is not None and cable is None:
        raise InputError("--velocity: is that of a cable. Add --cable with its length.")


def read_measurement(
    run: xr.Dataset,
    path: str | os.PathLike[str],
    cable: str | None,
    velocity: str | None,
    note: Callable[[str], None],
) -> Measurement:
    """The file's S11. The cable is lossless, and has the file's reference impedance."""
    check_cable_options(path, cable, velocity)
    feed = _feed(run)
    length, factor = _cable(cable, velocity)
    file, label = read_touchstone(path), printable(Path(path).name)
    low, high = axis_bounds(run["frequency"])
    if file.frequencies[-1] < low or file.frequencies[0] > high:
        ours = " to ".join(dict.fromkeys(with_unit(end, "Hz") for end in (low, high)))
        raise InputError(
            f"{os.fsdecode(path)}: covers {file.describe_band()}, and the run covers {ours}. "
            "Give a measurement of that band, or solve the band that was measured."
        )
    if not file.scattering[:, 0, 0].any():
        raise InputError(f"{os.fsdecode(path)}: its S11 is all zeros. Measure on port 1.")
    if length:
        label += f", less {with_unit(length, 'm')} of cable"
        if velocity is None:
            note(
                "The cable's velocity factor is taken as 1. Give --velocity: solid polyethylene "
                "has 0.66, and foam about 0.82."
            )
        if file.resistance != feed:
            note(f"The cable is taken as {file.resistance:g} Ω, which is the file's reference.")
    delay = length / (factor * LIGHT_SPEED)
    reflection = file.scattering[:, 0, 0] * np.exp(4j * np.pi * file.frequencies * delay)
    step = (feed - file.resistance) / (feed + file.resistance)
    return Measurement(label, file.frequencies, (reflection - step) / (1 - step * reflection), feed)


def _feed(run: xr.Dataset) -> float:
    if "feed" not in kind_of(run).takes:
        raise InputError('--measured: this run has no feed. Solve it with "excitation: dipole".')
    if "frequency" not in run.coords:
        raise InputError(
            '--measured: this run is in wavelengths. Solve it with a "frequency", and lengths '
            "such as 75 mm."
        )
    if run.sizes.get("feed", 1) > 1:
        raise InputError("--measured: the run has several feeds. Choose one with --at feed=...")
    feed = run["feed"].item() if "feed" in run.coords else sweep_of(run).feed
    if feed is None:
        raise InputError(
            "--measured: a matched feed changes with the frequency, as no analyser's does. "
            'Solve with "feed" in ohms.'
        )
    return float(feed)


def _cable(cable: str | None, velocity: str | None) -> tuple[float, float]:
    """Its length in metres, and its velocity factor."""
    length = 0.0 if cable is None else _number("--cable", cable, _CABLE)
    factor = 1.0 if velocity is None else _number("--velocity", velocity, _VELOCITY)
    if not 0 <= length <= 1e4:
        raise InputError(f"--cable: {quoted(str(cable))} is out of range. Give 0 to 10000 m.")
    if not 0.01 <= factor <= 1:
        raise InputError(
            f"--velocity: {quoted(str(velocity))} is out of range. Give a share of the speed of "
            "light from 0.01 to 1, such as 0.66."
        )
    return length, factor


def _number(option: str, text: str, measure: quantity.Measure) -> float:
    try:
        return float(quantity.read(Scalar(option, text), measure))
    except Refusal as refusal:
        raise InputError(f"{option}: {refusal}") from None
