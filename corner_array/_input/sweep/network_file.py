"""The step `file` of a network: a two-port from a Touchstone file.

The file's data replace its name in the sweep's canonical text, which a run stores and is
identified by. So a run needs no file once it is read, and a changed file makes another run.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ..._errors import InputError
from ..._model.network import Tabulated
from ..._numerics.arrays import RealArray
from ..notation import quantity
from ..notation.display import with_unit
from ..notation.entries import named_entries
from ..notation.tree import Node, Refusal, Table
from ..touchstone import read_touchstone

MOST_ROWS = 500
SPARE_ROWS = 8
"""Of a longer file, the rows in the band are kept, and so many on each side for the spline."""

BAND_SLACK = 1e-9
"""Relative: what rounding in a file's frequencies may cost it at the ends of the band."""

MOST_TURN = 30
"""In degrees between a file's rows. A spline through a cable's S21 then errs by about 0.2%."""


def read_file_step(node: Node, band: tuple[float, float] | None, folder: Path) -> Tabulated:
    """From a file's name, or from its `stored_form`. It must cover the band, in hertz."""
    if band is None:
        raise Refusal(node, 'a file needs a "frequency" to be read at. Add one.')
    step, covered = _stored(node) if isinstance(node, Table) else _opened(node, folder)
    (low, high), known = band, step.frequencies
    if low < known[0] * (1 - BAND_SLACK) or high > known[-1] * (1 + BAND_SLACK):
        wanted = " to ".join(with_unit(value, "Hz", 9) for value in sorted({low, high}))
        raise Refusal(
            node,
            f"{step.name} covers {covered}, which does not take in the band of {wanted}. "
            'Narrow "frequency", or give a file that covers it.',
        )
    if len(known) <= MOST_ROWS:
        return step
    first, last = np.searchsorted(known, band).tolist()
    kept = slice(max(first - SPARE_ROWS, 0), last + SPARE_ROWS)
    return replace(step, frequencies=known[kept], scattering=step.scattering[kept])


def _opened(node: Node, folder: Path) -> tuple[Tabulated, str]:
    name = quantity.word(node, "the name of a Touchstone file, such as balun.s2p")
    try:
        file = read_touchstone(folder / name)
    except InputError as error:
        raise Refusal(node, str(error)) from None
    if file.ports != 2:
        raise Refusal(node, f"{name} is a {file.ports}-port. Give a two-port (.s2p).")
    if not (file.scattering[:, 0, 1].any() and file.scattering[:, 1, 0].any()):
        raise Refusal(
            node,
            f"{name} has only zeros for S12 or S21, as from an analyser that measures one way. "
            "Measure the two-port both ways round, and give all four S-parameters.",
        )
    rows = tuple(map(tuple, file.scattering.reshape(-1, 4).tolist()))
    step = Tabulated(name, file.digest, tuple(file.frequencies.tolist()), rows, file.resistance)
    return step, file.describe_band()


def stored_form(step: Tabulated) -> dict[str, str | float]:
    rows = np.column_stack([step.frequencies, np.array(step.scattering).view(float)])
    data = " ".join(map(repr, rows.ravel().tolist()))
    return {"name": step.name, "sha256": step.digest, "resistance": step.resistance, "data": data}


def _stored(node: Table) -> tuple[Tabulated, str]:
    """A file from its `stored_form`, and its band in words."""
    form, names = "Write file: balun.s2p.", ("name", "sha256", "resistance", "data")
    parts = {k: quantity.word(v, "text") for k, v in named_entries(node, names, form).items()}
    try:
        name, digest, resistance = parts["name"], parts["sha256"], float(parts["resistance"])
        rows = np.array(parts["data"].split(), float).reshape(-1, 9)
        usable = np.isfinite(rows).all() and (np.diff(rows[:, 0]) > 0).all() and resistance > 0
    except (KeyError, ValueError):
        usable = False
    if not usable:
        raise Refusal(node, f"this is neither a file's name nor a run's copy of one. {form}")
    scattering = tuple(map(tuple, rows[:, 1:].copy().view(complex).tolist()))
    step = Tabulated(name, digest, tuple(rows[:, 0].tolist()), scattering, resistance)
    return step, " to ".join(with_unit(value, "Hz", 9) for value in rows[[0, -1], 0])


def widest_turn(step: Tabulated, frequencies: RealArray) -> float:
    """In degrees: of S21's phase, between the rows that these frequencies are interpolated in."""
    known, passed = np.array(step.frequencies), np.array(step.scattering)[:, 2]
    row = np.searchsorted(known, frequencies).clip(max=len(known) - 1)
    nearest = np.minimum(np.abs(known[row] - frequencies), np.abs(known[row - 1] - frequencies))
    turns = np.abs(np.angle(passed[row] * passed[row - 1].conj(), deg=True))
    return float(turns[nearest > BAND_SLACK * frequencies].max(initial=0))
