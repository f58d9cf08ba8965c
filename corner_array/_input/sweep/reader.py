"""Builds a sweep from a file, from its text or from Python keywords, by one set of rules."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..._errors import InputError
from ..._keys import CASE_AXES, KEYS, SCAN_AXES
from ..._model.feed import CROSSED
from ..._model.network import FeedNetwork
from ..._results.kinds.kind import Kind
from ..notation.axis import MOST_CASES, Axis, bounds
from ..notation.entries import Entries
from ..notation.from_python import assume_hertz, from_python
from ..notation.from_yaml import parse
from ..notation.text import decode, read_bytes
from ..notation.tree import Node, Refusal, Scalar
from . import keys
from .element import read_element
from .grids import with_grids
from .limits import check_limits
from .network_reader import check_join, read_network
from .releases import first_format
from .rules import check_element_keys, check_feed_keys, check_shape_keys, read_kind
from .shape import SHAPING_AXES
from .shape_reader import has_rod_list, read_current_points, read_rod_counts, read_shape
from .sweep import DEFAULT_FEED, Sweep
from .taper import read_port_weights
from .warnings import warnings


def open_file(path: str, allowed: Mapping[str, str], fallback: str) -> tuple[Entries, str, str]:
    """A file's entries, its text, and the name that a run of it has by default."""
    source = "<stdin>" if path == "-" else path
    text = decode(read_bytes(path), source)
    stem = Path(path).stem.encode(errors="replace").decode()
    entries = Entries(parse(text, source), source, allowed)
    entries.folder = Path(path).parent
    return entries, text, fallback if path == "-" else stem


def read_file(path: str, settings: Sequence[str] = ()) -> Sweep:
    entries, text, name = open_file(path, keys.MEANINGS, "sweep")
    entries.override(settings)
    sweep = build(entries, name)
    return _with_text(sweep, "" if settings else text)


def open_text(text: str, source: str) -> Entries:
    return Entries(parse(text, source), source, keys.MEANINGS)


def read_text(text: str, source: str) -> Sweep:
    return build(open_text(text, source), "sweep")


def open_python(
    path: object,
    keywords: Mapping[str, object],
    allowed: Mapping[str, str],
    caller: str,
    fallback: str,
) -> tuple[Entries, str, str]:
    """As `open_file`, from keywords, which override the file's keys if there is a path.

    A keyword that is None counts as absent. The text is empty unless it is the file's, unchanged.
    """
    if path is None:
        given = {key: value for key, value in keywords.items() if value is not None}
        entries, text, name = Entries(from_python(given, caller), caller, allowed), "", fallback
        entries.how_to_remove = ""
    elif isinstance(path, str | os.PathLike):
        entries, text, name = open_file(os.fsdecode(path), allowed, fallback)
        entries.update(keywords, caller)
    else:
        raise InputError(
            f"{caller}: takes a file's path, keywords or both. Give a dict of keys as **keys."
        )
    if "frequency" in entries and entries.nodes["frequency"].where == caller:
        assume_hertz(entries.nodes["frequency"])
    return entries, "" if keywords else text, name


def read_keywords(keywords: Mapping[str, object], caller: str, path: object = None) -> Sweep:
    entries, text, name = open_python(path, keywords, keys.MEANINGS, caller, "sweep")
    sweep = build(entries, name)
    return _with_text(sweep, text)


def _with_text(sweep: Sweep, text: str) -> Sweep:
    """With the file's own text, if there is one and it needs no other file beside it."""
    return replace(sweep, text=text) if text and not sweep.network.has_file else sweep


def build(entries: Entries, name: str) -> Sweep:
    """Reads a sweep, checks its limits, and raises InputError with all its problems."""
    sweep = read_sweep(entries, name)
    whole = _is_whole(sweep, entries)
    _check_axes(sweep, entries)
    if whole:
        sweep = with_grids(sweep)
        check_limits(sweep, entries)
    entries.raise_problems()
    text, notes = entries.to_yaml(), tuple(warnings(sweep, entries))
    version = first_format(sweep, entries)
    return replace(sweep, text=text, canonical=text, notes=notes, first_format=version)


def read_sweep(entries: Entries, name: str) -> Sweep:
    """The keys' values alone, with no grids. Problems are recorded in `entries`, and not raised."""
    kind, cells = read_kind(entries)
    check_shape_keys(entries, cells)
    check_element_keys(entries, kind)
    rows = entries.read("rows", keys.read_rows, 0 if "rows" in entries else 1)
    if not rows:  # refused, so the ports cannot be counted
        for key in ("row_taper", "weights", "dead"):
            entries.nodes.pop(key, None)
        rows = 1
    axes, physical, unset = _read_axes(entries, kind), "frequency" in entries, np.empty(0)
    feed = (
        math.nan
        if _is_axis(entries, "feed")
        else entries.read("feed", keys.read_feed, DEFAULT_FEED)
    )
    gap = (
        None
        if _is_axis(entries, "gap")
        else entries.read("gap", keys.limits("gap", physical).number, None)
    )
    check_feed_keys(entries, kind, rows, feed)
    directions = keys.limits("pattern_angles") if cells else keys.SCAN_ANGLE
    sweep = Sweep(
        kind=kind,
        axes=axes,
        tolerance=entries.read("tolerance", keys.tolerance(kind).number, kind.tolerances[1]),
        radius=keys.read_radius(entries),
        gap=gap,
        feed=feed,
        match_phi0=entries.read("match_phi0", keys.SCAN_ANGLE.number, 0.0),
        port_weights=read_port_weights(entries, cells, rows),
        save=(),
        pattern_angles=entries.read("pattern_angles", directions.samples, unset)[:],
        pattern_elevations=entries.read("pattern_elevations", keys.SCAN_ANGLE.samples, unset)[:],
        current_points=unset,
        orders=np.empty(0, int),
        orders_z=np.empty(0, int),
        shape=read_shape(entries),
        element_shape=read_element(entries),
        crossed=entries.read("crossed", lambda node: keys.choice(node, CROSSED), None),
        network=_read_network(entries, axes),
        polarization=entries.read("polarization", keys.read_polarization, "E"),
        name=entries.read("name", keys.read_name, name),
    )
    if entries.faulty & {"crossed", "network", "element"}:  # they decide which results there are
        entries.nodes.pop("save", None)
    usual = tuple(result.name for result in sweep.available if result.by_default)
    save = entries.read("save", lambda node: keys.read_save(node, kind, sweep.available), usual)
    return replace(sweep, save=save, current_points=read_current_points(entries, axes))


def _is_axis(entries: Entries, name: str) -> bool:
    """Whether a key that is given makes an axis. A list of rods and one gap or feed make none."""
    node = entries.nodes.get(name)
    if name in ("gap", "feed") and isinstance(node, Scalar):
        try:
            return len(keys.limits(name, "frequency" in entries).axis(node)) > 1
        except Refusal:
            return False
    return node is not None and not (name == "rods" and has_rod_list(entries))


def _read_axes(entries: Entries, kind: Kind) -> dict[str, Axis]:
    physical = "frequency" in entries
    readers = {name: keys.limits(name, physical).axis for name in CASE_AXES}
    readers["rods"] = read_rod_counts
    if kind.excitation == "plane-wave":
        readers["phi0"] = keys.INCIDENCE.axis
    if has_rod_list(entries):
        readers["b"] = keys.among_rods(physical).axis
    axes: dict[str, Axis] = {}
    for name, reader in readers.items():
        default = np.zeros(1) if name in SCAN_AXES and name in kind.takes else None
        axis = entries.read(name, reader, default) if _is_axis(entries, name) else default
        if axis is not None:
            axes[name] = axis
    return axes


def _read_network(entries: Entries, axes: dict[str, Axis]) -> FeedNetwork:
    if "frequency" in entries.faulty:  # it decides the units
        return FeedNetwork()
    band = bounds(axes["frequency"]) if "frequency" in axes else None

    def read(node: Node) -> FeedNetwork:
        return read_network(node, band, entries.folder_of("network"))

    network = entries.read("network", read, FeedNetwork())
    check_join(network, entries, axes)
    return network


def _check_axes(sweep: Sweep, entries: Entries) -> None:
    if sweep.cases > MOST_CASES:
        entries.report(
            max(sweep.axes, key=lambda axis: len(sweep.axes[axis])),
            f"the axes make {sweep.cases:,} cases, over the limit of 10^8. Take fewer values.",
        )
    shaped = [*filter(sweep.has, SHAPING_AXES), *["profile"] * ("profile" in entries)]
    shaped += ["polarization: H"] * (sweep.polarization == "H")
    if "Q" in entries and shaped:
        entries.report(
            "Q",
            f'"Q" is the paper\'s scheme for a plain V, and does not apply with "{shaped[0]}". '
            'Remove it, and set "tolerance".',
        )


def _is_whole(sweep: Sweep, entries: Entries) -> bool:
    """Whether the screen and its sources were read in full, so that their limits can be checked."""
    sizes = {key.name for key in KEYS.values() if key.axis or key.is_length} - {*SCAN_AXES}
    if entries.faulty & {*sizes, "profile", "element", "wires", "mirror"}:
        return False
    needed = {*sweep.kind.requires} - (
        {"length"} if {"wires", "side"} & {*entries.nodes} else set()
    )
    return needed <= {*sweep.axes}
