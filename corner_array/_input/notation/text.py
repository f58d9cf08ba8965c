"""From a file's bytes, as any editor saves them, to clean text."""

import codecs
import re
import sys
from pathlib import Path

from ..._errors import InputError

LARGEST_FILE = 1 << 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BLANKS = re.compile("[\t\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")
_CODE_FENCE = re.compile(r"^ *```\w*(?= *\r*$)", re.MULTILINE)  # pasted with an example
_COMMENT = re.compile(r"(?:^| )#")
_UNREADABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
# These bytes mean the same in the Western, Central European and Cyrillic code pages.
_LEGACY_DEGREE = re.compile(r"(?<=[\d.])( ?)\udcb0")
_LEGACY_PLUS_MINUS = re.compile(r"(?<![\udc80-\udcff])\udcb1(?= *[\d.])")
_LEGACY_BLANK = "\udca0"


def read_bytes(path: str) -> bytes:
    """A file's contents, or standard input's for "-", up to just past the limit."""
    if path == "-" and sys.stdin is None:
        raise InputError("-: standard input is closed. Give a file's name.")
    try:
        if path == "-":
            return sys.stdin.buffer.read(LARGEST_FILE + 1)
        with Path(path).open("rb") as file:
            return file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}. Check the path.") from None
    except ValueError:  # a NUL, which only Python can pass
        raise InputError(f"{path!r}: cannot be read: it is not a file's name.") from None


def decode(data: bytes, source: str) -> str:
    """Text with plain blanks and line ends. A legacy code page may appear in comments."""
    if data.startswith(b"\x89HDF"):
        raise InputError(f"{source}: this is a run file. Give a YAML file, or use show or plot.")
    if len(data) > LARGEST_FILE:
        raise InputError(
            f"{source}: the file is over the limit of 1 MB. Write long axes as ranges."
        )
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data:
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding) if encoding else data.decode("utf-8", "surrogateescape")
    except UnicodeError:
        raise InputError(f"{source}:1: this is not a text file. Save it as UTF-8.") from None
    return clean(text, source)


def clean(text: str, source: str) -> str:
    lines = re.split("\r*\n|\r", _CODE_FENCE.sub("", _INVISIBLE.sub("", text)))
    problems = []
    for number, line in enumerate(lines):
        line = _BLANKS.sub(" ", line.replace(_LEGACY_BLANK, " ").expandtabs(4))
        start = match.start() if (match := _COMMENT.search(line)) else len(line)
        content = _LEGACY_PLUS_MINUS.sub("±", _LEGACY_DEGREE.sub(r"\1°", line[:start]))
        if _UNREADABLE.search(content):
            problems.append(
                f"{source}:{number + 1}: this line has a character that is not UTF-8 text. "
                "Save the file as UTF-8."
            )
        lines[number] = content + _UNREADABLE.sub("\ufffd", line[start:])
    if problems:
        raise InputError("\n".join(problems[:5]))
    return "\n".join(lines)
