"""Which results `show` lists: those asked for, or the defaults for a program or for people."""

from collections.abc import Sequence

import xarray as xr

from .._errors import InputError
from .._kinds.kind import BEAM
from .._notation.tree import quoted
from .._results import CASE_AXES
from .._runfile.dataset import kind_of
from .derived import PATTERNS, POWERS, find_result, is_three_dimensional, split_name
from .rows import Listing
from .selection import find_axis
from .worst import Worst, worst_rule

_LEVELS = (*POWERS, *PATTERNS, "reflection", "scattering")
"""People read these in dB."""

_AFTER_STATUS = (*(result.name for result in BEAM), "elevation_beamwidth")
"""Programs count on the places of the columns before these."""

_SELDOM_READ = ("power_balance", "unknowns")


def _one_value_a_row(run: xr.Dataset, over: Sequence[str]) -> list[str]:
    """A kind whose every answer is by order, as a plane wave's, gets a row for each order."""
    single = {str(axis) for axis, size in run.sizes.items() if size == 1 and axis != "order"}
    allowed = {*CASE_AXES, *single, *over}
    if "impedance" not in kind_of(run).results:
        allowed.add("order")
    return [str(name) for name, values in run.data_vars.items() if set(values.dims) <= allowed]


def _for_people(run: xr.Dataset, names: Sequence[str], one_port: bool) -> list[str]:
    repeats = ["impedance_matrix", "scattering"] if one_port and "impedance" in run else []
    if is_three_dimensional(run) and "gain" in run:
        repeats.append("scan_pattern")
    answers = [name for name in names if name not in (*repeats, "error", "status")]
    shown = []
    for name in [name for name in answers if name not in _SELDOM_READ] or answers:
        shown += [name] if name not in _LEVELS or name == "efficiency" else []
        shown += [f"{name}_db"] if name in _LEVELS else []
        shown += ["vswr"] if name == "reflection" and is_three_dimensional(run) else []
    return [*shown, "error", "status"]


def _ranking(run: xr.Dataset, text: str) -> str:
    name = find_result(run, text, "--best")
    source, form = split_name(name)
    if form in ("deg", "re", "im") or worst_rule(run, source) not in (Worst.LEAST, Worst.MOST):
        raise InputError(
            f"--best {quoted(text)}: has no better or worse. "
            "Rank by a gain, a level or a mismatch, such as directivity or vswr."
        )
    return name


def listing(
    run: xr.Dataset,
    asked: Sequence[str],
    worst_over: Sequence[str],
    best: str | None,
    *,
    for_people: bool,
    one_port: bool,
) -> Listing:
    """With no result asked for by port, one that has ports is given for the worst of them."""
    axes = [str(axis) for axis in run.coords]
    over = [find_axis(text, axes, f"--worst-over {quoted(text)}") for text in worst_over]
    names = [find_result(run, text) for text in asked]
    best = None if best is None else _ranking(run, best)

    def has_ports(name: str) -> bool:
        stored = run[split_name(name)[0]]
        return stored.sizes.get("port", 1) > 1

    if not names and for_people:
        fed = [name for name in ("impedance", "reflection") if name in run and has_ports(name)]
        wanted = {*_one_value_a_row(run, over), *fed}
        names = _for_people(run, [str(name) for name in run if name in wanted], one_port)
        over += ["port"] if fed else []
    elif not names:
        names = sorted(_one_value_a_row(run, over), key=lambda name: name in _AFTER_STATUS)
    elif for_people:
        names = [n for name in names for n in (name, f"{name}_db")[: 1 + (name in _LEVELS)]]

    if best and has_ports(best) and not any(map(has_ports, names)):
        over.append("port")
    if best and for_people and best in _LEVELS:
        best += "_db"
    names += [best] if best else []
    return Listing(run, tuple(dict.fromkeys(names)), tuple(dict.fromkeys(over)), best)
