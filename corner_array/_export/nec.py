"""An antenna as a NEC-2 deck, with its screen as a row of rods along the dipoles.

The deck keeps our x, y and z. So NEC's theta is 90° - elevation, and its phi is 90° - ours.
"""

import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .._notation.quantity import LIGHT_SPEED
from .._solver.numerics.arrays import ComplexArray
from .antenna import Antenna

ROD_SPACING = 0.05
"""In wavelengths, at most. With radius spacing / 2 pi, the rods reflect as a solid sheet does."""

SEGMENTS_A_WAVELENGTH = 10
"""The fewest that NEC-2 is meant for."""

FEWEST_RODS = 4
"""On a face, however short."""

SEGMENT_RADII = 4
"""A dipole's segments are at least this many radii long, or NEC-2's thin-wire kernel breaks."""

THICK = 1 / 80
"""Of a dipole's length. Past this radius benchmarks/nec.py finds NEC-2 over 4 ohms from us."""

COLUMNS = 80
"""Of a card. Older programs drop the rest."""


@dataclass(frozen=True)
class Wire:
    """A straight wire along z, in wavelengths."""

    position: complex
    """x + jy."""
    centre: float
    length: float
    radius: float
    segments: int

    @property
    def is_thick(self) -> bool:
        return self.radius > THICK * self.length


def dipoles(antenna: Antenna) -> list[Wire]:
    """In the order of the ports. NEC-2 feeds a whole segment, so a segment is about the gap."""
    fewest = math.ceil(antenna.length * 2 * SEGMENTS_A_WAVELENGTH) // 2 * 2 + 1
    as_the_gap = int(antenna.length / antenna.gap + 1e-6) // 2 * 2 + 1
    most = (int(antenna.length / (SEGMENT_RADII * antenna.radius) + 1e-6) - 1) // 2 * 2 + 1
    segments = min(max(fewest, as_the_gap), most)
    return [
        Wire(complex(x, antenna.b), z, antenna.length, antenna.radius, segments)
        for x in antenna.x
        for z in antenna.z
    ]


def rods(antenna: Antenna, height: float) -> list[Wire]:
    """Each stands for a strip of a face. They are no farther apart than a dipole is from them."""
    groove = antenna.groove
    widest = min(ROD_SPACING, float(groove.clearance(np.array([antenna.b]))[0]))
    count = max(FEWEST_RODS, math.ceil(groove.face_length / widest - 1e-6))
    radius = groove.face_length / count / (2 * math.pi)
    segments = math.ceil(height * SEGMENTS_A_WAVELENGTH * ROD_SPACING / widest - 1e-6)
    right = (np.arange(count) + 0.5) / count * groove.ridge
    positions = np.concatenate([x + np.r_[-right[::-1].conj(), right] for x in antenna.x])
    folds = np.r_[antenna.x, antenna.x[1:] - groove.d / 2]
    return [Wire(p, 0, height, radius, segments) for p in _merged(positions, folds, radius)]


def _merged(positions: ComplexArray, folds: ComplexArray, radius: float) -> list[complex]:
    """Two rods that would overlap across a sharp fold, at x in `folds`, become one."""
    for fold in folds:
        positions = np.where(
            np.abs(positions.real - fold) < radius, fold + 1j * positions.imag, positions
        )
    return list(dict.fromkeys(positions.tolist()))


def _card(name: str, whole: Sequence[int], numbers: Sequence[float] = ()) -> str:
    """With as many digits as fit."""
    for digits in (9, 7, 6, 5, 4):
        card = " ".join([name, *map(str, whole), *(f"{n:z.{digits}g}" for n in numbers)])
        if len(card) <= COLUMNS:
            break
    return card


def _drive(antenna: Antenna, middle: int) -> Iterator[str]:
    """A lone dipole needs no generator's resistance, so NEC prints its impedance as it is."""
    voltages = antenna.voltages.ravel().tolist()
    if len(voltages) > 1:
        for tag in range(1, len(voltages) + 1):
            yield _card("LD", (4, tag, middle, middle), (antenna.feed, 0))
    for tag, voltage in enumerate(voltages, 1):
        if abs(voltage) > 1e-15:  # NEC-2 reads 0 V as 1 V
            rounded = np.round(voltage / abs(voltage), 12) * abs(voltage)
            yield _card("EX", (0, tag, middle, 0), (rounded.real, rounded.imag))


def _remarks(antenna: Antenna, height: float, rod_count: int) -> Iterator[str]:
    ports = antenna.weights.size
    yield (
        f"In metres. The screen is {rod_count} rods, {height * antenna.wavelength:.6g} m "
        f"({height:.6g} wavelengths) high. The dipoles lie along z, and broadside is +y: "
        "NEC's phi is 90 deg less the run's, and theta is 90 deg less the elevation."
    )
    if ports > 1:
        yield (
            f"Tags 1 to {ports} are the run's ports 0 to {ports - 1}. Each has its generator's "
            f"{antenna.feed:g} ohm as a load: subtract that from NEC's input impedance."
        )
    yield "The patterns are directive gain: compare them with the run's directivity."


def deck(antenna: Antenna, height: float, comments: Sequence[str]) -> str:
    """`height` is the screen's, in wavelengths. The comments must be printable ASCII."""
    fed, screen = dipoles(antenna), rods(antenna, height)
    cards = [
        f"CM {line}"
        for text in (*comments, *_remarks(antenna, height, len(screen)))
        for line in textwrap.wrap(text, COLUMNS - 3, break_on_hyphens=False)
    ]
    cards.append("CE")
    for tag, wire in enumerate(fed + screen, 1):
        x, y, half = wire.position.real, wire.position.imag, wire.length / 2
        sizes = np.round([x, y, wire.centre - half, x, y, wire.centre + half, wire.radius], 12)
        cards.append(_card("GW", (tag, wire.segments), (sizes * antenna.wavelength).tolist()))
    cards += [
        "GE 0",
        _card("FR", (0, 1, 0, 0), (LIGHT_SPEED / antenna.wavelength / 1e6, 0)),
        *_drive(antenna, fed[0].segments // 2 + 1),
        _card("RP", (0, 1, 361, 1010), (90 - antenna.elevation0, 0, 0, 1)),
        _card("RP", (0, 181, 1, 1010), (0, 90 - antenna.phi0, 1, 0)),
        "EN",
    ]
    return "\n".join(cards) + "\n"
