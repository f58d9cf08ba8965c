"""Reads Touchstone files as network analysers write them.

scikit-rf's parser does the reading, from text that is checked here so that a fault has its line.
`skrf.Network(path)` must never be used, since it first tries to unpickle the file.
"""

import codecs
import hashlib
import io
import math
import os
import re
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._errors import InputError
from .._numerics.arrays import ComplexArray, RealArray
from .notation.display import with_unit
from .notation.tree import quoted

LARGEST_FILE = 64 << 20

_OPTIONS = (("ghz", "hz", "khz", "mhz"), ("s", "z"), ("ma", "db", "ri"))
"""The unit, the parameter and the format. The standard's default of each is first."""

_NOISE_COLUMNS = 5
_EXPORT_AGAIN = "Export it again as Touchstone (.s1p or .s2p)."


@dataclass(frozen=True)
class Touchstone:
    frequencies: RealArray
    """In hertz, rising, each once."""
    scattering: ComplexArray
    """(frequencies, ports, ports), referred to `resistance` at every port."""
    resistance: float
    has_options: bool
    """Whether the file has an option line. Without one it is in GHz and MA, at 50 ohms."""
    digest: str
    """Of the file's bytes."""

    @property
    def ports(self) -> int:
        return int(self.scattering.shape[1])

    def describe_band(self) -> str:
        """For a message about a band that is not the one wanted."""
        low, high = (with_unit(value, "Hz", 9) for value in self.frequencies[[0, -1]])
        assumed = (
            ' (it has no option line such as "# Hz S RI R 50", so by the standard it is in GHz'
            " and MA)"
        )
        return (low if low == high else f"{low} to {high}") + assumed * (not self.has_options)


def read_touchstone(path: str | os.PathLike[str]) -> Touchstone:
    """Raises an InputError that names the file, and the line where there is one."""
    source = os.fsdecode(path)
    data = _read_bytes(source)
    text, ports, has_options = _checked(_lines(data, source), source)

    from skrf.io.touchstone import Touchstone as Parser  # slow to import
    from skrf.network import renormalize_s

    stream = io.StringIO(text)
    stream.name = f"data.s{ports}p"
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = Parser(stream)
            frequencies, scattering, references = parsed.f, parsed.s, parsed.z0
            resistance = float(references[0, 0].real)
            if resistance > 0 and (references != resistance).any():
                definition = parsed.s_def or "power"
                scattering = renormalize_s(scattering, references, resistance, definition)
    except Exception as error:  # the parser raises whatever a damaged file leads it to
        raise InputError(f"{source}: the file is damaged ({error}). {_EXPORT_AGAIN}") from None
    if parsed.frequency_nb not in (None, len(frequencies)):
        count = f"has {len(frequencies):,} of its {parsed.frequency_nb:,} frequencies"
        raise InputError(f"{source}: the file {count}. {_EXPORT_AGAIN}")
    if not (0 < resistance < math.inf and (references.real > 0).all()):
        raise InputError(f"{source}: the reference resistance must be above 0, as in R 50.")
    if not np.isfinite(scattering).all() or not 0 <= frequencies.min() <= frequencies.max() < 1e30:
        raise InputError(f"{source}: some of its numbers are out of range. {_EXPORT_AGAIN}")
    frequencies, first = np.unique(frequencies, return_index=True)  # segments share their ends
    digest = hashlib.sha256(data).hexdigest()
    return Touchstone(frequencies, scattering[first], resistance, has_options, digest)


def _read_bytes(source: str) -> bytes:
    try:
        with Path(source).open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"{source}: cannot be read: {error.strerror}. Check the path.") from None
    except ValueError:  # a NUL in the name
        raise InputError(f"{source!r}: cannot be read: it is not a file's name.") from None
    if len(data) > LARGEST_FILE:
        raise InputError(f"{source}: the file is over the limit of 64 MB. Take fewer frequencies.")
    return data


def _lines(data: bytes, source: str) -> list[str]:
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if wide else "utf-8-sig", "replace").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{source}: this is not a text file. {_EXPORT_AGAIN}")
    return [line.strip() for line in re.split("\r*\n|\r", text)]


def _checked(lines: list[str], source: str) -> tuple[str, int, bool]:
    """The text in the strict form that the parser needs, its ports, and if it has options."""
    # A field solver gives the ports' impedances in a comment after each frequency.
    solver_comment = re.compile(r"! *port impedance", re.IGNORECASE)
    has_impedances = sum(bool(solver_comment.match(line)) for line in lines) > 1
    contents = [line.partition("!")[0].strip() for line in lines]
    has_points = any("." in line for line in contents if not line.startswith(("#", "[")))
    kept, rows, options, skipping = [], {}, "", False
    for number, (line, content) in enumerate(zip(lines, contents, strict=True), 1):
        where, keyword = f"{source}:{number}", content.lower()
        if keyword.startswith(("[begin information]", "[end information]")):
            skipping = keyword.startswith("[begin")
        elif has_impedances and solver_comment.match(line):
            kept.append(f"! Port Impedance {solver_comment.sub('', line)}")
        elif skipping or not content:
            continue
        elif content.startswith("#"):
            options = options or _option_line(content, where)
        elif content.startswith("["):
            kept.append(content.replace("]", "] ").replace(",", "."))
        else:
            rows[where] = re.sub(",", " " if has_points else ".", content).replace(";", " ").split()
            _check_numbers(rows[where], where)
            kept.append(" ".join(rows[where]))
    if not rows:
        raise InputError(f"{source}: the file has no data. {_EXPORT_AGAIN}")
    ports = _ports(source, len(next(iter(rows.values()))))
    if not kept[0].startswith("["):
        _check_rows(rows, ports)
    return "\n".join([options, *kept, ""]), ports, bool(options)


def _option_line(content: str, where: str) -> str:
    """The standard allows its words in any order, and any of them to be left out."""
    text, resistance = content[1:].lower().replace(",", "."), "50"
    if given := re.search(r"\br *(\d[\d.e+ \t]*)(?:ohms?\b)?", text):
        text, resistance = text.replace(given[0], " "), given[1]
    words = text.split()
    if unknown := [word for word in words if not any(word in known for known in _OPTIONS)]:
        raise InputError(
            f"{where}: {quoted(unknown[0])} is not taken in the option line. "
            'Give S-parameters, with a line such as "# Hz S RI R 50".'
        )
    chosen = [next((word for word in words if word in known), known[0]) for known in _OPTIONS]
    return f"# {' '.join(chosen)} r {resistance}"


def _check_numbers(words: list[str], where: str) -> None:
    for word in words:
        try:
            usable = float(word) < math.inf  # -inf is a zero in dB
        except ValueError:
            usable = False
        if not usable:
            raise InputError(f"{where}: {quoted(word)} is not a finite number. {_EXPORT_AGAIN}")


def _ports(source: str, columns: int) -> int:
    """By the file's ending, or else by its first row. Touchstone 2 states its own."""
    if ending := re.search(r"\.s([1-9]\d{0,2})p$", source, re.IGNORECASE):
        return int(ending[1])
    return 1 if columns <= 3 else 2


def _check_rows(rows: dict[str, list[str]], ports: int) -> None:
    """Up to two ports, Touchstone 1 has a line for each frequency. Noise data may follow."""
    if ports > 2:
        return
    columns, last, in_noise = 1 + 2 * ports**2, -math.inf, False
    for where, words in rows.items():
        falls, last = float(words[0]) < last, float(words[0])
        in_noise |= falls and ports == 2 and len(words) == _NOISE_COLUMNS
        if len(words) != (_NOISE_COLUMNS if in_noise else columns):
            raise InputError(
                f"{where}: this line has {len(words)} numbers, and a .s{ports}p file has "
                f"{columns} a line. {_EXPORT_AGAIN}"
            )
        if falls and not in_noise:
            raise InputError(f"{where}: the frequency falls here. Give one rising sweep.")
