"""What a figure calls its axes, its values and its runs."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
import xarray as xr

from ..._input.notation.display import counted, display_unit, named_value
from ..._input.notation.tree import Table, to_yaml
from ..._input.sweep.reader import open_text
from ..._results.table import AXES
from ..._tables.selection import axis_bounds, printable
from ..data.quantities import Panel
from ..data.source import Source

_SYMBOLS = {"psi": "ψ", "phi0": "φ₀", "phi": "φ", "elevation0": "e₀", "elevation": "e"}
_SYMBOLS |= {"frequency": "f", "order": "k", "order_z": "q"}
_TITLES = {
    "a": "side length a",
    "b": "wire height b",
    "frequency": "frequency",
    "phi": "direction φ",
    "elevation": "elevation e",
    "cell": "groove, counted from −x",
    "port": "port",
    "source": "source (the driven one)",
    "t": "position t (middle 0, ridges ±1)",
    "z": "position on the dipole (ends ±1, feed 0)",
}
"""Other axes go by their long names."""


def symbol(axis: str) -> str:
    return _SYMBOLS.get(axis, axis)


def in_symbols(text: str) -> str:
    return minus(re.sub(r"\w+(?= = )", lambda name: symbol(name[0]), text))


def value_label(data: xr.Dataset, axis: str) -> str:
    if axis == "input":
        slants = np.ravel(data.get("slant", 0))
        slant = 90 - (90 - slants[0] + 90 * int(data[axis])) % 180
        return minus(f"input {int(data[axis])}" + f" ({slant:+g}°)" * (len(slants) == 1))
    return in_symbols(named_value(axis, float(data[axis]), data[axis].attrs["units"]))


def minus(text: str) -> str:
    """With the minus sign that the axes have."""
    return re.sub(r"(?<!\w)-(?=\d)", "−", text)


def axis_scale(source: Source, axis: xr.DataArray) -> tuple[float, str]:
    """The factor to divide an axis by, and its title with the unit."""
    name, size = str(axis.name), max(map(abs, axis_bounds(axis)))
    factor, unit = display_unit(size, axis.attrs["units"])
    title = _TITLES.get(name, AXES[name][1])
    title += f" {symbol(name)}" * (name not in _TITLES and len(symbol(name)) <= 2)
    sweep = source.sweep
    if name == "port" and sweep.join:
        title = "connector"
    elif name == "port" and sweep.crossed:
        title = "port (the two of a crossed pair are neighbours)"
    elif name == "port" and min(sweep.port_weights.shape) > 1:
        title = f"port = {sweep.rows} × groove + row"
    if name == "t" and size > 1:
        title = title.replace(")", ", tips ±2)")
    return factor, f"{title} ({unit})" if unit else title


def run_name(source: Source) -> str:
    name = printable(source.name)
    return name if len(name) <= 40 else f"{name[:24]}…{name[-15:]}"


def wrapped(parts: Iterable[str], width: int, joint: str = ", ") -> str:
    """Joined, and broken into lines between the parts where that is enough."""
    lines = [""]
    for part in parts:
        if lines[-1] and len(lines[-1]) + len(part) > width:
            lines.append("")
        lines[-1] += part + joint
    text = "\n".join(textwrap.fill(line.rstrip(), width + 10) for line in lines)
    return text.removesuffix(joint.rstrip())


def setting_labels(source: Source, panels: Sequence[Panel], held: Mapping[str, int]) -> list[str]:
    """The values at which axes are held and how many each has, the screen, and how it is fed."""
    case, sweep, sizes = source.data.isel(held), source.sweep, source.data.sizes
    labels = [value_label(case, a) + f" (1 of {sizes[a]:,})" * (sizes[a] > 1) for a in held]
    labels += [f"a profile of {len(sweep.shape.profile)} points"] * bool(sweep.shape.profile)
    if sweep.cells:
        listed = bool(sweep.shape.rod_list)
        screen, link = ("listed rods", "with") if listed else (counted(sweep.cells, "groove"), "of")
        noun = "dipoles" if source.is_plain_dipole else "elements"
        noun = "crossed pairs" if sweep.crossed else noun
        labels.append(screen + f" {link} {sweep.rows} {noun}" * (sweep.rows > 1))
    labels += ["in rods"] * bool(sweep.shape.rod_spacing)
    alone = ("impedance_matrix", "scattering", "embedded_pattern", "scan_pattern")
    if any(panel.result not in alone for panel in panels):
        labels += _weights(source)
    if any(panel.is_fed(source) for panel in panels):
        labels += [feed_label(source)] * ("feed" not in sweep.axes)
        labels += ["through the feed network"] * bool(sweep.network)
    return labels


def _weights(source: Source) -> Iterator[str]:
    nodes = open_text(source.whole.attrs["sweep"], "the run's sweep").nodes
    counts = {"taper": source.sweep.cells, "row_taper": source.sweep.rows, "weights": 2, "dead": 2}
    given = [key for key, count in counts.items() if key in nodes and count > 1]
    if not given and source.sweep.port_weights.size > 1:
        yield "uniform taper"
    for key in given:
        noun, node = key.replace("_", " "), nodes[key]
        if isinstance(node, Table) and len(node.entries) == 1:
            window, level = (to_yaml(part).strip('"').lower() for part in node.entries[0])
            yield f"{window.capitalize()} {level.removesuffix('db').strip()} dB {noun}"
        else:
            weights = minus(printable(to_yaml(node)).replace('"', ""))
            yield f"{noun} {textwrap.shorten(weights, 44, placeholder=' …]')}"


def feed_label(source: Source) -> str:
    if not source.is_matched:
        return f"{source.sweep.feed:g} Ω feed"
    band = " at each frequency," if source.whole.sizes.get("frequency", 1) > 1 else ""
    level = " and e₀ = 0°" * ("elevation0" in source.whole.coords)
    return minus(f"feed matched{band} at φ₀ = {source.sweep.match_phi0:g}°{level}")
