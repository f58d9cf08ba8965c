"""Numbers with units, as people type them. Values are exact fractions until an axis is built."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from .tree import Node, Refusal, Scalar, quoted


@dataclass(frozen=True)
class Measure:
    """What a number stands for. `units` has the factor for each spelling, "" for none."""

    units: Mapping[str, Fraction]
    example: str
    advice: Mapping[str, str] = field(default_factory=dict)
    """For spellings that belong to the same quantity, but not here."""
    known: str = ""
    """The units to list for one that is unknown."""
    whole: bool = False
    is_length: bool = False


def _spelt(factor: Fraction | int, spellings: str) -> dict[str, Fraction]:
    return dict.fromkeys(spellings.split(), Fraction(factor))


_BARE = {"": Fraction(1)}
_RADIANS = _spelt(Fraction(180 / math.pi), "rad radian radians")
_WAVELENGTHS = _BARE | _spelt(1, "λ lambda wl wavelength wavelengths")
_LENGTH_UNITS = 'm, cm, mm, um, nm, ft, in (or ") or mil'
INCH = Fraction(254, 10**4)
_METRES = (
    _spelt(1, "m")
    | _spelt(Fraction(1, 100), "cm")
    | _spelt(Fraction(1, 1000), "mm")
    | _spelt(Fraction(1, 10**6), "um µm μm")
    | _spelt(Fraction(1, 10**9), "nm")
    | _spelt(INCH, "in inch inches \" ″ ” ''")
    | _spelt(Fraction(3048, 10**4), "ft foot feet")
    | _spelt(Fraction(254, 10**7), "mil mils thou")
)

NUMBER = Measure(_BARE, "0.5", dict.fromkeys("ij", "is imaginary. Only real numbers are taken"))
COUNT = Measure(_BARE, "11", whole=True)
DECIBELS = Measure(_BARE | _spelt(1, "db"), "30", known="dB")
RESISTANCE = Measure(_BARE | _spelt(1, "ω ohm ohms ω/λ ohm/wavelength"), "100", known="ohm or Ω")
ANGLE = Measure(
    _BARE | _spelt(1, "° º ˚ deg degree degrees") | _RADIANS,
    "30, 30 deg or 0.5 rad",
    known="°, deg or rad",
)
WAVELENGTHS = Measure(
    _WAVELENGTHS,
    "0.75",
    dict.fromkeys(
        _METRES,
        'has a unit, but there is no "frequency". Add one, or give wavelengths with no unit',
    ),
    known=f"λ or wavelengths; with a frequency, {_LENGTH_UNITS}",
    is_length=True,
)
METRES = Measure(
    _METRES,
    "75 mm",
    dict.fromkeys(
        _WAVELENGTHS, f'is in wavelengths, but there is a "frequency". Use {_LENGTH_UNITS}'
    )
    | {"": f'needs a unit, because there is a "frequency": {_LENGTH_UNITS}'},
    known=_LENGTH_UNITS,
    is_length=True,
)
FREQUENCY = Measure(
    {f"{prefix}hz": Fraction(1000**power) for power, prefix in enumerate(["", "k", "m", "g", "t"])},
    "3 GHz",
    {"": "needs a unit: Hz, kHz, MHz, GHz or THz"},
    known="Hz, kHz, MHz, GHz or THz",
)

_DASHES = str.maketrans(dict.fromkeys("−–‐‑‒﹣－", "-"))
_QUANTITY = re.compile(
    r"(?P<number>[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d{1,3})?) *(?P<unit>[^\d\s.,:/+-]\S*)?",
    re.IGNORECASE | re.ASCII,
)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
FRACTION = re.compile(
    r"(?P<sign>[+-]?)(?:(?P<whole>\d+)[ -]+)?(?P<top>\d+)/(?P<bottom>[1-9]\d*)"
    r"(?P<unit> *[^\d\s.,]*)",
    re.ASCII,
)
_FRACTION_SIGN = re.compile(r"(?<=\d)(?=[¼-¾⅛-⅞])")
PLUS_MINUS = re.compile(r"±|\+ ?/? ?[-−–]")
_SPAN = re.compile(r"(-?\d+(?:\.\d+)?)([^\d.]{0,9}?) *(?:\.\.|-|–|to) *(-?\d[\d.]*)(\D*)")
_FEET_AND_INCHES = re.compile(r"(\d+) *(?:ft|['′’])[ -]*(\d+\.?\d*) *(?:in|[\"″”])?", re.ASCII)
_CURLY_INCHES = re.compile(r"[^“„]*[\d.,¼-¾⅛-⅞] *”")  # as a word processor writes 3"
_LONGEST = 120


def word(node: Node, what: str) -> str:
    """A scalar's text, which must not be empty."""
    if not isinstance(node, Scalar):
        raise Refusal(node, f"takes {what} here, not a list or a table.")
    text = node.full_text.strip()
    if not _CURLY_INCHES.fullmatch(text):
        text = text.strip("“”„‘’")
    if text.lower() in ("", "~", "null"):
        raise Refusal(node, f"has no value. Give {what}, or remove the key.")
    return text


def plain(text: str) -> str:
    """With the keyboard's minus, and 1½ as 1 1/2."""
    spelt = re.sub(
        "[¼-¾⅛-⅞]",
        lambda sign: unicodedata.normalize("NFKC", sign[0]),
        _FRACTION_SIGN.sub(" ", text),
    )
    return spelt.translate(_DASHES).replace("⁄", "/")


def split(node: Node, measure: Measure) -> tuple[str, str]:
    """The number's text, as Fraction reads it, and its unit in lower case."""
    text = plain(word(node, f"a number such as {measure.example}"))
    if measure.is_length and (inches := _inch_fraction(node, text[:_LONGEST], measure)):
        return inches, "in"
    match = _QUANTITY.fullmatch(text) if len(text) <= _LONGEST else None
    if match is None:
        raise Refusal(node, f"{quoted(text)} {_why_not_a_number(text[:_LONGEST], measure)}.")
    unit = (match["unit"] or "").lower()
    if measure is METRES and is_bare_zero(text):
        unit = "m"
    _check_unit(node, text, unit, measure)
    # A thousand wavelengths or degrees is out of range, which leaves those only one reading.
    if _THOUSANDS.fullmatch(match["number"]) and (measure.whole or "" not in measure.units):
        raise Refusal(
            node,
            f"{quoted(text)} could have a decimal or a thousands comma. Use none.",
        )
    return match["number"].replace(",", "."), unit


def is_bare_zero(text: str) -> bool:
    """The one length that needs no unit."""
    return re.fullmatch(r"[+-]?(?:0+\.?0*|\.0+)", text) is not None


def _check_unit(node: Node, text: str, unit: str, measure: Measure) -> None:
    if unit not in measure.units:
        fix = f"Use {measure.known}" if measure.known else "Give a bare number"
        advice = f"has an unknown unit. {fix}"
        raise Refusal(node, f"{quoted(text)} {measure.advice.get(unit, advice)}.")


def _inch_fraction(node: Node, text: str, measure: Measure) -> str | None:
    match = FRACTION.fullmatch(text)
    if not match or _METRES.get(unit := match["unit"].strip().lower()) != INCH:
        return None
    _check_unit(node, text, unit, measure)
    part = Fraction(int(match["top"]), int(match["bottom"]))
    if part > 1:  # 11/2 is what a copy from a page leaves of 1 1/2
        advice = "Write whole inches apart, as in 1 1/2 in"
        raise Refusal(node, f"{quoted(text)} has a fraction above 1. {advice}.")
    return f"{match['sign']}{int(match['whole'] or 0) + part}"


def comma_warning(text: str, *, zero: bool) -> str | None:
    """A lone 10,20 is read as 10.20. It may be meant as two values, unless the first is a 0 that
    the quantity cannot have."""
    match = re.fullmatch(r"([+−-]?\d+),(\d+)", text.strip())
    if match and (zero or match[1] != "0"):
        return f"{quoted(match[0])} is read as one number, {match[1]}.{match[2]}."
    return None


def _why_not_a_number(text: str, measure: Measure) -> str:
    if re.fullmatch(r"[+-]?\.?(nan|inf|infinity|∞)", text, re.IGNORECASE):
        return "is not a finite number. Give one that is"
    if measure.is_length and re.fullmatch("infinite|endless", text, re.IGNORECASE):
        return "is not a length. Give one; a screen without a height is infinitely long"
    if PLUS_MINUS.match(text):
        return "has no middle value. Write it like 0 ± 30, for -30, 0 and 30"
    if PLUS_MINUS.search(text):
        return "is three values, and only an axis of a sweep takes those. Give one"
    if text.startswith("["):
        return 'is a list in quotes. Remove them; in Python, write ([97, 99], "mm")'
    if span := _SPAN.fullmatch(text):
        start, stop = span[1] + (span[2] or span[4]), span[3] + (span[4] or span[2])
        return f"is a span. Write {{start: {start}, stop: {stop}, num: 11}}"
    if re.search(r"\d.*(:|\.\.).*\d", text):
        return (
            "could be read in MATLAB's order or in Python's. "
            "Write a range as {start: 0, stop: 60, step: 5}"
        )
    if fraction := FRACTION.fullmatch(text):
        value = int(fraction["whole"] or 0) + int(fraction["top"]) / int(fraction["bottom"])
        decimal = f"{fraction['sign']}{value:.10g}{fraction['unit']}"
        inches = ", which only inches take" * (measure is METRES)
        return f"is a fraction{inches}. Write it as a decimal, {decimal}"
    if measure.is_length and (mixed := _FEET_AND_INCHES.fullmatch(text)):
        return f"has two units. Write it in one, as {12 * int(mixed[1]) + float(mixed[2]):.10g} in"
    if re.search(r"\d\S*[,; ] *[-+.]?\d", text):
        return "is not one number. Put several values in brackets, as in [1, 2, 3]"
    return f"is not a number. Write it like {measure.example}"


def read(node: Node, measure: Measure) -> Fraction:
    """The value in degrees, wavelengths, metres or hertz."""
    number, unit = split(node, measure)
    value = Fraction(number)
    if value and not 1e-200 < abs(value) < 1e200:
        raise Refusal(node, f"{quoted(number)} is too large or too small. Check its exponent.")
    if unit:
        value *= measure.units[unit]
    if unit in _RADIANS:
        value = Fraction(f"{float(value):.15g}")  # so that pi, to a double's digits, is 180
    if measure.whole and value.denominator != 1:
        raise Refusal(node, f"{quoted(number)} is not a whole number. Give one, such as 11.")
    return value
