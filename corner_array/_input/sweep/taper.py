"""The weights of a finite array's ports: from named windows, or from real or complex values."""

import math
import re
import warnings

import numpy as np
from scipy import special

from ..._numerics.arrays import ComplexArray
from ..notation import quantity
from ..notation.axis import bounds, read_axis, refuse_decimal_commas
from ..notation.display import counted
from ..notation.entries import Entries, match_name, named_entries
from ..notation.quantity import ANGLE, COUNT, DECIBELS, NUMBER
from ..notation.tree import Items, Node, Refusal, Scalar, Table, quoted
from .keys import Bounded

SIDE_LOBES = Bounded(DECIBELS, 0, 200, "from 0 to 200 dB down, so -30 dB is written 30", open=True)

LEAST_WEIGHT = 1e-6
"""For the largest, whose square must stay far from underflow."""

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_CARTESIAN = re.compile(
    rf"(?:(?P<real>[+-]?{_NUMBER})(?=[+-]))?(?P<sign>[+-]?)"
    rf"(?:(?P<before>{_NUMBER})?\*?[ij]|[ij]\*?(?P<after>{_NUMBER}))"
)


def read_port_weights(entries: Entries, cells: int, rows: int) -> ComplexArray:
    """(cells, rows), from "weights" or the two tapers, with 0 for the dead ports."""

    def taper(key: str, count: int, of: str) -> tuple[complex, ...]:
        return entries.read(key, lambda node: read_taper(node, count, of), (1.0,) * count)

    tapered = np.outer(taper("taper", cells, "cells"), taper("row_taper", rows, "rows"))
    weights = entries.read("weights", lambda node: _listed(node, cells, rows), tapered)
    weights = weights.astype(complex)
    return entries.read("dead", lambda node: _less_dead(node, weights), weights)


def _listed(node: Node, cells: int, rows: int) -> ComplexArray:
    if not isinstance(node, Items):
        raise Refusal(
            node,
            "takes a list: a weight for each port, or a list for each groove. A window such as "
            '{taylor: 30} is a "taper".',
        )
    if not any(isinstance(item, Items) for item in node.items):
        weights = _weights(node, cells * rows, "ports")
    elif not all(isinstance(item, Items) for item in node.items):
        raise Refusal(node, "mixes weights and lists. Give each groove a list, or none.")
    elif len(node.items) != cells:
        given = f"{counted(len(node.items), 'list')} for {counted(cells, 'cell')}"
        raise Refusal(node, f"has {given}. Give one for each groove, with a weight for each row.")
    else:
        weights = sum((_weights(item, rows, "rows") for item in node.items), ())
    return np.reshape(_in_scale(node, weights), (cells, rows))


def _less_dead(node: Node, weights: ComplexArray) -> ComplexArray:
    if isinstance(node, Items) and not node.items:
        return weights
    ports = read_axis(node, COUNT)
    if outside := [port for port in bounds(ports) if not 0 <= port < weights.size]:
        numbering = " as cell × rows + row" * (weights.shape[1] > 1)
        raise Refusal(
            node,
            f"there is no port {outside[0]:g}. They are numbered from 0 to {weights.size - 1}"
            f"{numbering}.",
        )
    left = weights.copy()
    left.flat[ports[:].astype(int)] = 0
    if not np.abs(left).max() >= LEAST_WEIGHT * np.abs(weights).max():
        raise Refusal(node, "leaves no port driven. Keep one whose weight is not 0.")
    return left


def _weights(node: Node, count: int, of: str) -> tuple[complex, ...]:
    assert isinstance(node, Items)
    refuse_decimal_commas(node, NUMBER)
    weights = tuple(map(_weight, node.items))
    if len(weights) != count:
        given = f"{counted(len(weights), 'weight')} for {counted(count, of.removesuffix('s'))}"
        fix = "Give one each" + '. Those along a groove are "row_taper"' * (of == "cells")
        raise Refusal(node, f"there {'is' if len(weights) == 1 else 'are'} {given}. {fix}.")
    return weights


def _in_scale(node: Node, weights: tuple[complex, ...]) -> tuple[complex, ...]:
    if not LEAST_WEIGHT <= max(map(abs, weights)) <= 1e6:
        raise Refusal(node, "the largest weight must be from 1e-6 to 1e6. Scale it to about 1.")
    return weights


def read_taper(node: Node, count: int, of: str) -> tuple[complex, ...]:
    """`of` names what is counted."""
    form = "Write uniform, {taylor: 30}, {chebyshev: 30} or a list of weights."
    if isinstance(node, Items):
        return _in_scale(node, _weights(node, count, of))
    if not isinstance(node, Table):
        if not match_name(text := quantity.word(node, "a taper"), ["uniform"]):
            raise Refusal(node, f"{quoted(text)} is not a taper. {form}")
        return (1.0,) * count
    entries = named_entries(node, ("taylor", "chebyshev"), form)
    if len(entries) != 1:
        raise Refusal(node, f"give one taper. {form}")
    ((window, level),) = entries.items()
    return _window(window, SIDE_LOBES.number(level), count)


def _weight(node: Node) -> complex:
    """Such as 0.5, 1j, 0.5-0.5j, or with a phase in degrees, 0.5∠90° or 0.5@90."""
    text = quantity.word(node, "a weight")[:200]

    def number(part: str, measure: quantity.Measure = NUMBER) -> float:
        return float(quantity.read(Scalar(node.where, part), measure))

    if len(polar := re.split("[∠@]", text)) == 2:
        if not all(part.strip() for part in polar):
            raise Refusal(node, f"{quoted(text)} needs a size and a phase. Write it like 0.5∠90°.")
        phase = number(polar[1], ANGLE)
        return number(polar[0]) * complex(special.cosdg(phase), special.sindg(phase))
    plain = re.sub(r" *([+-]) *| +(?=[ij])", r"\1", text.lower().replace("−", "-").strip("() "))
    if match := _CARTESIAN.fullmatch(plain):
        imaginary = match["sign"] + (match["before"] or match["after"] or "1")
        return complex(number(match["real"] or "0"), number(imaginary))
    if re.search(r"[ij∠@<]", plain) and "inf" not in plain:
        raise Refusal(node, f"{quoted(text)} is not a weight. Write it like 0.5-0.5j or 0.5∠90°.")
    return number(text)


def _window(window: str, decibels: float, count: int) -> tuple[float, ...]:
    from scipy.signal import windows  # slow to import, and seldom needed

    if window == "taylor":
        # The fewest level side lobes with which Taylor's pattern keeps to the level asked for.
        level_lobes = math.ceil(2 * (math.acosh(10 ** (decibels / 20)) / math.pi) ** 2 + 0.5)
        return tuple(windows.taylor(count, max(4, level_lobes), decibels).tolist())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about noise bandwidth, which concerns spectra alone
        return tuple(windows.chebwin(count, decibels).tolist())
