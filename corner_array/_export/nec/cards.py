"""A deck's cards. Wires are in wavelengths, so that they fit, and GS scales them to metres.

The deck keeps our x, y and z. So NEC's theta is 90° - elevation, and its phi is 90° - ours.
"""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, groupby

import numpy as np
from scipy.special import cosdg, sindg

from ..._model.antenna import Antenna
from ..._model.constants import BETA, LIGHT_SPEED
from ..._model.element import Element
from ..._numerics.arrays import ComplexArray, RealArray
from ..._solver.ports.crossed import port_weights
from ..case import in_ascii
from .element import Segmentation
from .wires import NecWire

COLUMNS, COMMENT_COLUMNS = 80, 78
"""Fortran NEC-2 reads so many of a card, and drops the rest without a word."""

WIDE_GAP_RULE = "Its impedance is the sum of their voltages over the mean of their currents."


@dataclass(frozen=True)
class Generators:
    """Each port's generator."""

    voltages: ComplexArray
    resistances: RealArray

    @classmethod
    def of(cls, antenna: Antenna, case: Mapping[str, float]) -> "Generators":
        """EMF = weight exp(-jβ (x cos e0 sin φ0 + z sin e0)).

        One port needs no resistance, so NEC prints its impedance as it is. Nor do ports that are
        tied in parallel, since they share one voltage.
        """
        feed, (x, _, z) = antenna.feed, antenna.elements.centres.T
        path = x * cosdg(case["elevation0"]) * sindg(case["phi0"]) + z * sindg(case["elevation0"])
        weights = feed.weights.ravel() * np.exp(-1j * BETA * path)
        voltages = port_weights(weights, feed.crossed)[int(case.get("input", 0))]
        bare = (len(voltages) == 1 or feed.network.join == "parallel") & (voltages != 0)
        return cls(voltages, np.where(bare, 0.0, feed.resistance or 0.0))


def cards(
    antenna: Antenna,
    case: Mapping[str, float],
    mesh: Segmentation,
    wires: list[NecWire],
    comments: Sequence[str],
    *,
    thick: bool,
) -> list[str]:
    """The antenna is in wavelengths. The comments must be printable ASCII."""
    frequency, drive = case.get("frequency", LIGHT_SPEED), Generators.of(antenna, case)
    element = antenna.elements.element
    assert isinstance(element, Element)
    return [
        *(
            f"CM {line}"
            for text in (*comments, *_remarks(antenna, drive, mesh, is_dipole=element.is_dipole))
            for line in textwrap.wrap(text, COMMENT_COLUMNS - 3, break_on_hyphens=False)
        ),
        "CE",
        *_geometry(wires),
        _card("GS", 0, 0, LIGHT_SPEED / frequency),
        "GE 0",
        *["EK 0"] * thick,
        _card("FR", 0, 1, 0, 0, frequency / 1e6, 0),
        *_generators(drive, mesh),
        _card("RP", 0, 1, 361, 1010, 90 - case["elevation0"], 0, 0, 1),
        _card("RP", 0, 181, 1, 1010, 0, 90 - case["phi0"], 1, 0),
        *[_card("RP", 0, 61, 121, 1002, 0, 0, 3, 3)] * (not element.is_dipole),
        "EN",
    ]


def _card(name: str, *numbers: float) -> str:
    return " ".join([name, *(f"{number:z.9g}" for number in numbers)])


def _geometry(wires: list[NecWire]) -> list[str]:
    """With as many decimals as fit. All have the same, so that equal ends stay equal."""
    ends = np.array([wire.start + wire.end for wire in wires])
    radii = [float(f"{wire.radius:.6g}") for wire in wires]
    free = count(1 + max(wire.tag for wire in wires))
    tags = [wire.tag or next(free) for wire in wires]
    for decimals in (6, 5, 4, 3):
        rows = zip(tags, wires, ends.round(decimals).tolist(), radii, strict=True)
        lines = [_card("GW", tag, w.segments, *places, radius) for tag, w, places, radius in rows]
        if max(map(len, lines)) <= COLUMNS:
            break
    return lines


def _generators(drive: Generators, mesh: Segmentation) -> Iterator[str]:
    """The gap's segments share the EMF and the resistance by their lengths."""
    shares = {segment: size / mesh.gap for segment, size in mesh.fed.items()}
    for tag, resistance in enumerate(drive.resistances.tolist(), 1):
        for share, alike in groupby(shares, shares.__getitem__) if resistance else ():
            segments = list(alike)
            yield _card("LD", 4, tag, segments[0], segments[-1], resistance * share, 0)
    for tag, voltage in enumerate(drive.voltages.tolist(), 1):
        if abs(voltage) > 1e-15:  # NEC-2 reads 0 V as 1 V
            rounded = np.round(voltage / abs(voltage), 12) * abs(voltage)
            for segment, share in shares.items():
                yield _card("EX", 0, tag, segment, 0, rounded.real * share, rounded.imag * share)


def _remarks(
    antenna: Antenna, drive: Generators, mesh: Segmentation, *, is_dipole: bool
) -> Iterator[str]:
    ports, network = len(drive.voltages), antenna.feed.network
    yield (
        "Sizes are in wavelengths, and GS scales them to metres. The grooves lie along z, and "
        "broadside is +y: NEC's phi is 90 deg less the run's, and theta is 90 deg less the "
        "elevation."
    )
    if len(mesh.fed) > 1:
        yield f"A gap is {len(mesh.fed)} segments. {WIDE_GAP_RULE}"
    if ports > 1:
        noun = "elements" if network.join else "ports"
        yield f"Tags 1 to {ports} are the fed wires of the run's {noun} 0 to {ports - 1}."
    if drive.resistances.any():
        which = "Each" if drive.resistances.all() else "Each that is not driven"
        yield (
            f"{which} has its generator's {antenna.feed.resistance:g} ohm as a load: subtract "
            "that from NEC's input impedance."
        )
    if network:
        yield in_ascii(left_out(antenna))
    yield "The patterns are directive gain: compare them with the run's directivity."
    if not is_dipole:
        yield (
            "NEC-2 is weak at sharp junctions. The last RP card gives its average gain, which "
            "should be 1: divide its gain by that, and multiply its resistance by it."
        )


def left_out(antenna: Antenna) -> str:
    """What the deck lacks of a feed network."""
    return (
        f"The feed network is left out: {antenna.feed.network.describe()}. The generators are at "
        "the elements, so compare NEC's impedance with element_impedance, not with the "
        "connector's. Coupled elements may then share the power a little differently."
    )
