"""Which results `show` lists: those asked for, or the defaults for a program or for people."""

from collections.abc import Hashable, Mapping, Sequence

import xarray as xr

from .._errors import InputError
from .._input.notation.tree import quoted
from .._keys import CASE_AXES
from .._results.results import RESULTS, Worst
from .._runfile.dataset import kind_of
from .derived import find_result, is_three_dimensional, row_of, split_name
from .legend import beam_notes
from .listing import Listing
from .selection import find_axis
from .worst import worst_rule

_LEVELS = {name for name, row in RESULTS.items() if row.decibels and row.units == "1"}
_LEVELS -= {"amplitude", "weight"}
"""People read these in dB."""

_WITH_PLACES = 3
"""The release that added the columns NAME_at_AXIS, after those of its results."""

_SELDOM_READ = ("power_balance", "unknowns", "weight")


def _one_value_a_row(run: xr.Dataset, over: Sequence[str]) -> list[str]:
    """A kind whose every answer is by order, as a plane wave's, gets a row for each order."""
    single = {str(axis) for axis, size in run.sizes.items() if size == 1 and axis != "order"}
    allowed = {*CASE_AXES, "input", *single, *over}
    if "impedance" not in kind_of(run).results:
        allowed.add("order")
    return [str(name) for name, values in run.data_vars.items() if set(values.dims) <= allowed]


def _level_name(name: str) -> str:
    return "isolation_db" if name == "coupling" else f"{name}_db"


def _for_people(run: xr.Dataset, names: Sequence[str], one_port: bool) -> list[str]:
    repeats = ["impedance_matrix", "scattering"] if one_port and "impedance" in run else []
    if is_three_dimensional(run) and "gain" in run:
        repeats.append("scan_pattern")
    responses = [name for name in names if name not in (*repeats, "error", "status")]
    shown = []
    for name in [name for name in responses if name not in _SELDOM_READ] or responses:
        shown += [name] if name not in _LEVELS or name == "efficiency" else []
        shown += [_level_name(name)] if name in _LEVELS else []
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


def find_axes(run: xr.Dataset, worst_over: Sequence[str]) -> list[str]:
    axes = [str(axis) for axis in run.coords]
    found = (find_axis(text, axes, f"--worst-over {quoted(text)}") for text in worst_over)
    return list(dict.fromkeys(found))


def _with_levels(run: xr.Dataset, name: str) -> list[str]:
    """What people get for a name: its level too, and a pattern's cross-polar level."""
    source, form = split_name(name)
    cross = [f"cross_{source}_db"] if form in ("", "db") and f"cross_{source}" in run else []
    return [name, *([_level_name(name)] if name in _LEVELS else []), *cross]


def _of_beam(run: xr.Dataset, names: Sequence[str]) -> bool:
    return any(row_of(run, split_name(name)[0]).of_beam for name in names)


def result_listing(
    run: xr.Dataset,
    asked: Sequence[str],
    given: Sequence[str],
    best: str | None,
    *,
    for_people: bool,
    one_port: bool,
) -> Listing:
    """`given` are the axes to be the worst over. So is `port`, unless a result other than `vswr`
    is asked for that has ports."""
    names = [find_result(run, text) for text in asked]
    best = None if best is None else _ranking(run, best)

    def axes_of(name: str) -> Mapping[Hashable, int]:
        return run[split_name(name)[0]].sizes

    def has_ports(name: str) -> bool:
        return axes_of(name).get("port", 1) > 1

    appended: list[str] = []
    by_port = any(has_ports(name) for name in names if name != "vswr")
    if not names and for_people:
        fed = [name for name in ("impedance", "reflection") if name in run and has_ports(name)]
        wanted = {*_one_value_a_row(run, given), *fed}
        names = _for_people(run, [str(name) for name in run if name in wanted], one_port)
    elif not names:
        names = sorted(_one_value_a_row(run, given), key=lambda name: row_of(run, name).release)
        appended = [name for name in names if row_of(run, name).release > _WITH_PLACES]
    elif for_people:
        names = [shown for name in names for shown in _with_levels(run, name)]
    if best and for_people and best in _LEVELS:
        best = _level_name(best)
    names = list(dict.fromkeys([*names, *([best] if best else [])]))
    needed = [best] if best else []
    if for_people and "beam_angle" in run and _of_beam(run, names) and any(beam_notes(run)):
        needed.append("beam_angle")
        names += ["beam_angle"] * ("beam_angle" not in names)
    over = [*given, *(["port"] if not by_port and any(map(has_ports, names)) else [])]

    located = names
    if for_people:
        unasked = () if asked else ("error", "status")
        repeats = (*unasked, *map(_level_name, names))
        located = [name for name in names if name not in repeats]
    pairs = [(name, axis) for name in located for axis in given if axis in axes_of(name)]
    axes = tuple(dict.fromkeys(over))
    return Listing(run, tuple(names), axes, best, tuple(pairs), tuple(appended), tuple(needed))
