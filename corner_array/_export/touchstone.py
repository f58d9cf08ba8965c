"""S-parameters against frequency, as Touchstone 1."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from .._errors import InputError
from .._input.sweep.sweep import Sweep
from .._numerics.arrays import Array
from .._runfile.dataset import kind_of, sweep_of
from .._tables.derived import is_three_dimensional
from .._tables.selection import typed
from .case import CHOSEN_AXES, provenance, require_one
from .request import ExportRequest

if TYPE_CHECKING:
    import skrf

USUAL_REFERENCE = 50.0
"""In ohms, for a feed that Touchstone cannot state."""


def touchstone(run: xr.Dataset, request: ExportRequest) -> str:
    output = request.output
    ports = network(run, lambda text: request.note(f"{output}: {text}"), output)
    if output.suffix.lower() != f".s{ports.nports}p":
        raise InputError(
            f"{output}: the ending must give the number of ports, which is {ports.nports}. "
            f"Name it {output.with_suffix(f'.s{ports.nports}p')}."
        )
    if (reference := ports.z0[0, 0].real) != USUAL_REFERENCE and ports.nports <= 2:
        request.note(
            f"{output}: is against the feed's {reference:g} Ω, as its option line says. "
            f"NanoVNA-Saver ignores that line and reads it as {USUAL_REFERENCE:g} Ω. For that "
            f'program, solve with "feed: {USUAL_REFERENCE:g}".'
        )
    text = str(ports.write_touchstone(output.name, skrf_comment=False, return_string=True))
    # Past three ports, scikit-rf's column headings break at other places than its numbers do.
    head, option, body = text.partition("\n#")
    return head + option + re.sub(r"(?m)^!.*\n", "", body)


def network(
    run: xr.Dataset, note: Callable[[str], None], output: Path | None = None
) -> "skrf.Network":
    """At the connectors, of a selection that is one antenna over frequency."""
    import skrf  # slow to import, and only this format needs it

    where = f"{output}: " if output else ""
    source, sweep = _source(run, where), sweep_of(run)
    axes = [axis for axis in CHOSEN_AXES if axis in run[source].dims and axis != "frequency"]
    require_one(run, axes, output, "one antenna over frequency")
    run = _same_ports(run, where).isel(frequency=np.argsort(run["frequency"].values))
    ports = run["port"].values.tolist() if "port" in run[source].dims else [0]
    values = run[source].values.reshape(-1, len(ports), len(ports))
    _require_solved(run, values, where)
    feed = sweep.resistance({axis: run[axis].item() for axis in axes})
    reference = USUAL_REFERENCE if feed is None else feed
    identity = np.eye(len(ports))
    if source.startswith("impedance"):
        values = np.linalg.solve(values + reference * identity, values - reference * identity)
    if feed is None:
        note(
            "a matched feed is complex and changes with frequency, which Touchstone cannot "
            f"state. This is the same impedance against {reference:g} Ω."
        )

    comments = provenance(run, axes)
    if sweep.network:
        comments.append("At the connectors, through the feed network")
    if "source" in run[source].dims:
        comments += [
            f"Port {number} is the run's port {port}: {_place(sweep, port)}"
            for number, port in enumerate(ports, 1)
        ]
        if len(ports) < sweep.connectors:
            comments.append(f"The other ports end in {reference:g} ohm")
    if not sweep.kind.finite:
        comments.append("Scan reflection of a periodic array, with every cell driven")
    if "status" in run and (run["status"] != 0).any():
        comments.append("Some cases missed the tolerance: see the run's error and status")
    return skrf.Network(
        frequency=skrf.Frequency.from_f(run["frequency"].values, unit="Hz"),
        s=values,
        z0=reference,
        comments="\n".join(f" {line}" for line in comments),
    )


def _place(sweep: Sweep, port: int) -> str:
    if sweep.join:
        return f"the connector of input {port}"
    pair, second = divmod(port, 2) if sweep.crossed else (port, 0)
    words = [f"groove {pair // sweep.rows}, row {pair % sweep.rows}"] * sweep.kind.finite
    words += [f"{'second' if second else 'first'} element of the pair"] * bool(sweep.crossed)
    return ", ".join(words)


def _source(run: xr.Dataset, where: str) -> str:
    """The stored result that gives the S-parameters."""
    if not is_three_dimensional(run):
        has_wires = "impedance" in kind_of(run).results
        reason = (
            "line currents are infinitely long, so they have no ports"
            if has_wires
            else "a plane wave's run has no wires, and so no ports"
        )
        raise InputError(f'{where}{reason}. Solve with "excitation: dipole", or export to .mat.')
    if "frequency" not in run.coords:
        raise InputError(
            f"{where}Touchstone needs frequencies, and this run is in wavelengths. "
            'Solve it with a "frequency", and lengths such as 75 mm.'
        )
    sweep = sweep_of(run)
    choices = ["scattering", "impedance_matrix"] if sweep.kind.finite or sweep.crossed else []
    choices = choices[sweep.feed is None :]  # S against a matched feed has no one reference
    if sweep.connectors == 1:
        choices += ["impedance"] if sweep.feed is None else ["reflection", "impedance"]
    if source := next((name for name in choices if name in run), None):
        return source
    raise InputError(f'{where}needs "{choices[0]}", which this run lacks. Add it to "save".')


def _same_ports(run: xr.Dataset, where: str) -> xr.Dataset:
    """--at port=... alone, or --at source=... alone, picks both rows and columns."""
    if "source" not in run.coords:
        return run
    fewer, more = sorted((run["port"].values, run["source"].values), key=len)
    if not np.isin(fewer, more).all():
        raise InputError(f"{where}port and source must be the same. Give --at port=... alone.")
    kept = np.sort(fewer)
    return run.isel({a: (run[a].values == kept[:, None]).argmax(1) for a in ("port", "source")})


def _require_solved(run: xr.Dataset, values: Array, where: str) -> None:
    """A simulator would interpolate over a frequency that was left out, without a word."""
    failed = np.flatnonzero(~np.isfinite(values).all(axis=(1, 2)))
    if len(failed):
        first, last = (typed(run["frequency"][index]) for index in failed[[0, -1]])
        which = first if len(failed) == 1 else f"from {first} to {last}"
        raise InputError(
            f"{where}{len(failed):,} of {len(values):,} frequencies were not solved ({which}), "
            "and Touchstone has no NaN. Keep the rest with --at frequency=LOW..HIGH."
        )
