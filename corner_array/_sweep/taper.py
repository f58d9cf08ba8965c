"""The weights of a finite array: a named window, or a list of real or complex values."""

import math
import re
import warnings

from scipy import special

from .._notation import quantity
from .._notation.axis import refuse_decimal_commas
from .._notation.display import counted
from .._notation.entries import match_name, named_entries
from .._notation.quantity import ANGLE, DECIBELS, NUMBER
from .._notation.tree import Items, Node, Refusal, Scalar, Table, quoted
from .keys import Bounded

SIDE_LOBES = Bounded(DECIBELS, 0, 200, "from 0 to 200 dB down, so -30 dB is written 30", open=True)

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_CARTESIAN = re.compile(
    rf"(?:(?P<real>[+-]?{_NUMBER})(?=[+-]))?(?P<sign>[+-]?)"
    rf"(?:(?P<before>{_NUMBER})?\*?[ij]|[ij]\*?(?P<after>{_NUMBER}))"
)


def read_taper(node: Node, count: int, of: str) -> tuple[complex, ...]:
    """`of` names what is counted."""
    form = "Write uniform, {taylor: 30}, {chebyshev: 30} or a list of weights."
    if isinstance(node, Items):
        refuse_decimal_commas(node, NUMBER)
        weights = tuple(map(_weight, node.items))
        if len(weights) != count:
            given = f"{counted(len(weights), 'weight')} for {counted(count, of.removesuffix('s'))}"
            raise Refusal(node, f"there {'are' if weights[1:] else 'is'} {given}. Give one each.")
        if not 1e-6 <= max(map(abs, weights)) <= 1e6:
            raise Refusal(node, "the largest weight must be from 1e-6 to 1e6. Scale it to about 1.")
        return weights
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
