"""S-parameters against frequency, as Touchstone 1."""

import re
from pathlib import Path

import numpy as np
import xarray as xr

from .._errors import InputError
from .._numerics.arrays import Array
from .._results.table import CASE_AXES
from .._runfile.dataset import kind_of, sweep_of
from .._tables.derived import is_three_dimensional
from .case import provenance, require_one_value, typed
from .request import Request

USUAL_REFERENCE = 50.0
"""In ohms, for a feed that Touchstone cannot state."""


def touchstone(run: xr.Dataset, request: Request) -> str:
    import skrf  # slow to import, and only this format needs it

    output = request.output
    source = _source(run, output)
    axes = [str(axis) for axis in run[source].dims if axis in CASE_AXES and axis != "frequency"]
    require_one_value(run, axes, output, "one antenna over frequency")
    sweep = sweep_of(run)
    run = _same_ports(run, output).isel(frequency=np.argsort(run["frequency"].values))
    ports = run["port"].values.tolist() if "port" in run[source].dims else [0]
    if output.suffix.lower() != f".s{len(ports)}p":
        raise InputError(
            f"{output}: the ending must give the number of ports, which is {len(ports)}. "
            f"Name it {output.with_suffix(f'.s{len(ports)}p')}."
        )

    values = run[source].values.reshape(-1, len(ports), len(ports))
    _require_solved(run, values, output)
    reference = USUAL_REFERENCE if sweep.feed is None else sweep.feed
    if source == "impedance":
        values = (values - reference) / (values + reference)
    if sweep.feed is None:
        request.note(
            f"{output}: a matched feed is complex and changes with frequency, which Touchstone "
            f"cannot state. The file has the same impedance against {reference:g} Ω."
        )
    elif reference != USUAL_REFERENCE and len(ports) <= 2:
        request.note(
            f"{output}: is against the feed's {reference:g} Ω, as its option line says. "
            f"NanoVNA-Saver ignores that line and reads it as {USUAL_REFERENCE:g} Ω. For that "
            f'program, solve with "feed: {USUAL_REFERENCE:g}".'
        )

    comments = provenance(run, axes)
    if source == "scattering":
        rows = sweep.rows
        comments += [
            f"Port {number} is the run's port {port}: groove {port // rows}, row {port % rows}"
            for number, port in enumerate(ports, 1)
        ]
        if len(ports) < sweep.port_weights.size:
            comments.append(f"The other dipoles end in {reference:g} ohm")
    elif not kind_of(run).finite:
        comments.append("Scan reflection of a periodic array, with every dipole driven")
    if "status" in run and (run["status"] != 0).any():
        comments.append("Some cases missed the tolerance: see the run's error and status")
    network = skrf.Network(
        frequency=skrf.Frequency.from_f(run["frequency"].values, unit="Hz"),
        s=values,
        z0=reference,
        comments="\n".join(f" {line}" for line in comments),
    )
    text = str(network.write_touchstone(output.name, skrf_comment=False, return_string=True))
    # Past three ports, scikit-rf's column headings break at other places than its numbers do.
    head, option, body = text.partition("\n#")
    return head + option + re.sub(r"(?m)^!.*\n", "", body)


def _source(run: xr.Dataset, output: Path) -> str:
    """The stored result that gives the S-parameters."""
    if not is_three_dimensional(run):
        has_wires = "impedance" in kind_of(run).results
        reason = (
            "line currents are endless, so they have no ports and their impedance is per length"
            if has_wires
            else "a plane wave's run has no wires, and so no ports"
        )
        raise InputError(f'{output}: {reason}. Solve with "excitation: dipole", or export to .mat.')
    if "frequency" not in run.coords:
        raise InputError(
            f"{output}: Touchstone needs frequencies, and this run is in wavelengths. "
            'Solve it with a "frequency", and lengths such as 75 mm.'
        )
    sweep = sweep_of(run)
    choices = ["scattering"] if kind_of(run).finite else []
    if not choices or sweep.port_weights.size == 1:
        choices += ["impedance"] if sweep.feed is None else ["reflection", "impedance"]
    if source := next((name for name in choices if name in run), None):
        return source
    raise InputError(f'{output}: needs "{choices[0]}", which this run lacks. Add it to "save".')


def _same_ports(run: xr.Dataset, output: Path) -> xr.Dataset:
    """--at port=... alone, or --at source=... alone, picks both rows and columns."""
    if "scattering" not in run:
        return run
    fewer, more = sorted((run["port"].values, run["source"].values), key=len)
    if not np.isin(fewer, more).all():
        raise InputError(f"{output}: port and source must be the same. Give --at port=... alone.")
    kept = np.sort(fewer)
    return run.isel({a: (run[a].values == kept[:, None]).argmax(1) for a in ("port", "source")})


def _require_solved(run: xr.Dataset, values: Array, output: Path) -> None:
    """A simulator would interpolate over a frequency that was left out, without a word."""
    failed = np.flatnonzero(~np.isfinite(values).all(axis=(1, 2)))
    if len(failed):
        first, last = (typed(run["frequency"][index]) for index in failed[[0, -1]])
        which = first if len(failed) == 1 else f"from {first} to {last}"
        raise InputError(
            f"{output}: {len(failed):,} of {len(values):,} frequencies were not solved ({which}), "
            "and Touchstone has no NaN. Keep the rest with --at frequency=LOW..HIGH."
        )
