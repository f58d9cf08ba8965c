"""A deck's cards. Wires are in wavelengths, so that they fit, and GS scales them to metres.

The deck keeps our x, y and z. So NEC's theta is 90° - elevation, and its phi is 90° - ours.
"""

import textwrap
from collections.abc import Iterator, Sequence

import numpy as np

from ..._input.notation.quantity import LIGHT_SPEED
from .antenna import Antenna
from .wires import Feed, Wire

COLUMNS, COMMENT_COLUMNS = 80, 78
"""Fortran NEC-2 reads so many of a card, and drops the rest without a word."""


def cards(antenna: Antenna, feed: Feed, wires: list[Wire], comments: Sequence[str]) -> list[str]:
    """The wires start with the dipoles. The comments must be printable ASCII."""
    return [
        *(
            f"CM {line}"
            for text in (*comments, *_remarks(antenna, feed))
            for line in textwrap.wrap(text, COMMENT_COLUMNS - 3, break_on_hyphens=False)
        ),
        "CE",
        *_geometry(wires),
        _card("GS", 0, 0, antenna.wavelength),
        "GE 0",
        _card("FR", 0, 1, 0, 0, LIGHT_SPEED / antenna.wavelength / 1e6, 0),
        *_drive(antenna, feed),
        _card("RP", 0, 1, 361, 1010, 90 - antenna.elevation0, 0, 0, 1),
        _card("RP", 0, 181, 1, 1010, 0, 90 - antenna.phi0, 1, 0),
        "EN",
    ]


def _card(name: str, *numbers: float) -> str:
    return " ".join([name, *(f"{number:z.9g}" for number in numbers)])


def _geometry(wires: list[Wire]) -> list[str]:
    """With as many decimals as fit. All have the same, so that equal ends stay equal."""
    ends = np.array([wire.start + wire.end for wire in wires])
    radii = [float(f"{wire.radius:.6g}") for wire in wires]
    for decimals in (6, 5, 4, 3):
        rows = zip(wires, ends.round(decimals).tolist(), radii, strict=True)
        lines = [
            _card("GW", tag, wire.segments, *places, radius)
            for tag, (wire, places, radius) in enumerate(rows, 1)
        ]
        if max(map(len, lines)) <= COLUMNS:
            break
    return lines


def _drive(antenna: Antenna, feed: Feed) -> Iterator[str]:
    """The gap's segments share the EMF and the generator's resistance.

    A lone dipole needs no resistance, so NEC prints its impedance as it is.
    """
    voltages = (antenna.voltages.ravel() / feed.width).tolist()
    if len(voltages) > 1:
        for tag in range(1, len(voltages) + 1):
            yield _card("LD", 4, tag, feed.fed[0], feed.fed[-1], antenna.feed / feed.width, 0)
    for tag, voltage in enumerate(voltages, 1):
        if abs(voltage) > 1e-15:  # NEC-2 reads 0 V as 1 V
            rounded = np.round(voltage / abs(voltage), 12) * abs(voltage)
            for segment in feed.fed:
                yield _card("EX", 0, tag, segment, 0, rounded.real, rounded.imag)


def _remarks(antenna: Antenna, feed: Feed) -> Iterator[str]:
    ports = antenna.weights.size
    yield (
        "Sizes are in wavelengths, and GS scales them to metres. The grooves lie along z, and "
        "broadside is +y: NEC's phi is 90 deg less the run's, and theta is 90 deg less the "
        "elevation."
    )
    if feed.width > 1:
        yield (
            f"A gap is {feed.width} segments. Its impedance is the sum of their voltages over the "
            "mean of their currents, which is close to the sum of their impedances."
        )
    if ports > 1:
        yield (
            f"Tags 1 to {ports} are the run's ports 0 to {ports - 1}. Each has its generator's "
            f"{antenna.feed:g} ohm as a load: subtract that from NEC's input impedance."
        )
    yield "The patterns are directive gain: compare them with the run's directivity."
