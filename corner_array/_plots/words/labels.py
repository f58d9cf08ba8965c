"""What a figure says in words: axes, values, the feed, and what it holds back."""

import re
import textwrap
from collections.abc import Iterable, Iterator

import numpy as np
import xarray as xr

from ..._notation.display import display_unit, named_value
from ..._notation.tree import Items, Table, to_yaml
from ..._sweep.reader import open_text
from ..._view.selection import axis_bounds, printable
from ..data.source import Source, blocks

_SYMBOLS = {
    "psi": "ψ",
    "phi0": "φ₀",
    "phi": "φ",
    "elevation0": "e₀",
    "elevation": "e",
    "frequency": "f",
    "order": "k",
    "order_z": "q",
}
_TITLES = {
    "psi": "groove angle ψ",
    "d": "period d",
    "a": "side length a",
    "b": "wire height b",
    "length": "dipole length",
    "Q": "intervals a face Q",
    "phi0": "scan angle φ₀",
    "phi": "direction φ",
    "elevation0": "scan elevation e₀",
    "elevation": "elevation e",
    "order": "Floquet order k",
    "order_z": "Floquet order q",
    "cell": "groove, counted from −x",
    "source": "source (the driven one)",
    "t": "position t (ridge −1, vertex 0, ridge 1)",
    "z": "position on the dipole (ends ±1, feed 0)",
}


def symbol(axis: str) -> str:
    return _SYMBOLS.get(axis, axis)


def value_label(data: xr.Dataset, axis: str) -> str:
    return minus(named_value(symbol(axis), float(data[axis]), data[axis].attrs["units"]))


def minus(text: str) -> str:
    """With the minus sign that the axes have."""
    return re.sub(r"(?<!\w)-(?=\d)", "−", text)


def held_labels(data: xr.Dataset, axes: Iterable[str], run: xr.Dataset) -> list[str]:
    """The values at which `data` holds some axes of `run`, and how many each has there."""
    return [value_label(data, axis) + _one_of(run.sizes[axis]) for axis in axes]


def _one_of(count: int) -> str:
    return f" (1 of {count:,})" if count > 1 else ""


def axis_scale(source: Source, axis: xr.DataArray) -> tuple[float, str]:
    """The factor to divide an axis by, and its title with the unit."""
    factor, unit = display_unit(max(map(abs, axis_bounds(axis))), axis.attrs["units"])
    title = _TITLES.get(str(axis.name), str(axis.name))
    if axis.name == "port" and min(source.cells, source.rows) > 1:
        title = f"port = {source.rows} × groove + row"
    return factor, f"{title} ({unit})" if unit else title


def run_name(source: Source) -> str:
    name = printable(source.name)
    return name if len(name) <= 40 else f"{name[:24]}…{name[-15:]}"


def folded(title: str) -> str:
    """A long title of an upright axis, with its unit on a second line."""
    return title if len(title) <= 40 else title.replace(" (", "\n(", 1)


def wrapped(parts: Iterable[str], width: int, joint: str = ", ") -> str:
    """Joined, and broken into lines between the parts where that is enough."""
    lines = [""]
    for part in parts:
        if lines[-1] and len(lines[-1]) + len(part) > width:
            lines.append("")
        lines[-1] += part + joint
    text = "\n".join(textwrap.fill(line.rstrip(), width + 10) for line in lines)
    return text.removesuffix(joint.rstrip())


def _taper(source: Source, key: str, noun: str) -> str:
    node = open_text(source.whole.attrs["sweep"], "the run's sweep").nodes.get(key)
    if isinstance(node, Table):
        ((window, level),) = node.entries
        decibels = to_yaml(level).strip('"').lower().removesuffix("db").strip()
        return f"{to_yaml(window).capitalize()} {decibels} dB {noun}"
    if isinstance(node, Items):
        weights = minus(printable(to_yaml(node)).replace('"', ""))
        return f"{noun} {textwrap.shorten(weights, 44, placeholder=' …]')}"
    return f"uniform {noun}"


def array_labels(source: Source, *, driven: bool = True) -> Iterator[str]:
    """The size of a finite array, and its tapers if all of it is driven."""
    if source.cells:
        rows = f" of {source.rows} dipoles" if source.rows > 1 else ""
        yield f"{source.cells} groove{'s' * (source.cells > 1)}{rows}"
    tapers = [_taper(source, "taper", "taper")] if source.cells > 1 else []
    tapers += [_taper(source, "row_taper", "row taper")] if source.rows > 1 else []
    if driven:
        yield from tapers[:1] if all(x.startswith("uniform") for x in tapers) else tapers


def feed_ohms(source: Source) -> float | None:
    """None for a feed that is matched afresh in each case."""
    return source.sweep.feed if source.kind.excitation == "dipole" else None


def feed_label(source: Source) -> str:
    if ohms := feed_ohms(source):
        return f"{ohms:g} Ω feed"
    band = " at each frequency," if source.whole.sizes.get("frequency", 1) > 1 else ""
    level = " and e₀ = 0°" * ("elevation0" in source.whole.coords)
    return minus(f"feed matched{band} at φ₀ = {source.sweep.match_phi0:g}°{level}")


def status_notes(source: Source) -> Iterator[str]:
    """Of all the selected cases, drawn or not."""
    if "status" not in source.data:
        return
    status, missed, unsolved = source.data[["status"]], 0, 0
    for _, block in blocks(status, dict.fromkeys(map(str, status["status"].dims), 1)):
        values = block["status"].values
        missed += int(np.count_nonzero(values == 1))
        unsolved += int(np.count_nonzero(values > 1))
    if missed or unsolved:
        counts = {"missed the tolerance": missed, "not solved and left blank": unsolved}
        parts = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)
        name = f"{run_name(source)}: " if source.colour else ""
        total = status["status"].size
        yield f"{name}status other than 0 in {missed + unsolved:,} of {total:,} cases ({parts})"
