"""Runs a deck's text in NEC-2, by PyNEC, and sets it against the run that it came from."""

import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PyNEC import nec_context

import corner_array

WHOLE_FIELDS = {"GW": 2, "GS": 2}
"""How many of a card's fields are whole numbers, if not four."""


@dataclass(frozen=True)
class Response:
    impedance: np.ndarray
    """Of each driven port in ohms, less its generator's."""
    cut: np.ndarray
    """The deck's first pattern in dBi: a value for each degree of NEC's phi."""
    field: np.ndarray
    """r E_theta and r E_phi along that cut, in volts."""
    average_gain: float
    """1 if the deck does not ask for it. `impedance` and `cut` are corrected by it."""

    def directivity(self, phi):
        """In dBi, at a whole number of degrees of our phi."""
        return float(self.cut[(90 - phi) % 360])


def run_deck(text):
    """Runs the cards that `corner-solve export` writes. PyNEC itself reads no deck."""
    context, loads, patterns = nec_context(), {}, 0
    for name, *fields in (line[:80].split() for line in text.splitlines()):
        if name in ("CM", "CE", "EN"):
            continue
        count = WHOLE_FIELDS.get(name, 4)
        whole, numbers = list(map(int, fields[:count])), list(map(float, fields[count:]))
        padded = (numbers + [0.0] * 6)[:6]
        if name == "GW":
            context.get_geometry().wire(*whole, *numbers, 1.0, 1.0)
        elif name == "GS":
            context.get_geometry().scale(*numbers)
        elif name == "GE":
            context.geometry_complete(*whole)
        elif name == "EK":
            context.set_extended_thin_wire_kernel(True)
        elif name == "FR":
            context.fr_card(*whole[:2], *numbers)
        elif name == "LD":
            context.ld_card(*whole, *padded[:3])
            loads[whole[1]] = loads.get(whole[1], 0) + numbers[0] * (whole[3] - whole[2] + 1)
        elif name == "EX":
            context.ex_card(*whole, *padded)
        elif name == "RP":
            context.rp_card(*whole[:3], *map(int, f"{whole[3]:04}"), *padded)
            patterns += 1
        else:
            raise ValueError(f"unknown card {name}")
    sources = context.get_input_parameters(0)
    tags, volts, amperes = sources.get_tag(), sources.get_voltage(), sources.get_current()
    impedance = []
    for tag in dict.fromkeys(tags):  # a port's voltage is its segments' sum, its current their mean
        fed = np.equal(tags, tag)
        current = np.average(amperes[fed], weights=abs(volts[fed]))
        impedance.append(volts[fed].sum() / current - loads.get(tag, 0))
    impedance, cut, average = np.array(impedance), context.get_radiation_pattern(0), 1.0
    if patterns > 2:
        average = context.get_radiation_pattern(2).get_average_power_gain()
    field = np.array([cut.get_e_theta(), cut.get_e_phi()])
    level = cut.get_gain().ravel() - 10 * np.log10(average)
    return Response(average * impedance.real + 1j * impedance.imag, level, field, average)


def run_exported(run, **at):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        return run_deck(corner_array.export(run, Path(folder, "a.nec"), **at).read_text("ascii"))


def differences(keys):
    """NEC-2 less the run: the beam in dB, and the worst port in ohms."""
    run = corner_array.solve(**keys)
    response = run_exported(run)
    level = response.directivity(keys.get("phi0", 0)) - 10 * np.log10(run.directivity.item())
    return level, np.abs(response.impedance - run.impedance.values.ravel()).max()
