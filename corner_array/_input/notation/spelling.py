"""Matching names as people spell them, and guessing what an unknown one meant."""

import difflib
import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from itertools import groupby

from .vocabulary import UNIT_ENDINGS, USAGES

CLOSE = 0.8
"""Of difflib's ratio. "raduis" scores 0.83 against radius, and "radians" 0.77."""

_GREEK = str.maketrans({"ψ": "psi", "φ": "phi", "ϕ": "phi"})


@dataclass(frozen=True)
class Guess:
    name: str | None = None
    remark: str = ""

    def sentences(self, meaning: str = "") -> str:
        """Each after a blank. There are none if nothing was guessed."""
        question = f' Did you mean "{self.name}"{meaning and f" ({meaning})"}?' if self.name else ""
        return question + (self.remark and f" {self.remark}")


def _folded(name: str) -> str:
    name = unicodedata.normalize("NFKC", name[:60]).lower().translate(_GREEK)
    return re.sub(r"[\s_-]", "", name)


def match_name(text: str, names: Collection[str]) -> str | None:
    """The name that `text` spells, in any letter case and with Greek letters or without."""
    spelt = _folded(text)
    return next((name for name in names if _folded(name) == spelt), None)


def _is_slip(typed: str, name: str) -> bool:
    """A doubled, swapped or wrong letter, which difflib scores low in a short name."""
    if "".join(letter for letter, _ in groupby(typed)) == name:
        return True
    if len(typed) != len(name) or len(name) < 3:
        return False
    wrong = sum(ours != theirs for ours, theirs in zip(typed, name, strict=True))
    return (wrong == 1 and typed[0] == name[0]) or (wrong == 2 and sorted(typed) == sorted(name))


def _close_spelling(text: str, names: Collection[str]) -> str | None:
    typed, folded = _folded(text), {_folded(name): name for name in names}
    found = (
        [name for name in folded if len(typed) > 2 and name.startswith(typed)]
        or [name for name in folded if _is_slip(typed, name)]
        or difflib.get_close_matches(typed, folded, 1, CLOSE)
    )
    return folded[found[0]] if found else None


def nearest(text: str, names: Collection[str], count: int = 3) -> list[str]:
    """The names that are spelt most like the text, however unlike that is."""
    folded = {_folded(name): name for name in names}
    return [folded[name] for name in difflib.get_close_matches(_folded(text), folded, count, 0)]


def _from_usage(text: str, names: Collection[str]) -> Guess | None:
    for usage in USAGES:
        if match_name(text, usage.words.split()):
            name = next((name for name in usage.names.split() if name in names), None)
            if name or not usage.names:
                return Guess(name, usage.remark)
    return None


def guess(text: str, names: Collection[str]) -> Guess:
    """Which of `names` an unknown word may stand for, or why none does."""
    if known := _from_usage(text, names):
        return known
    stem, _, ending = text[:60].rpartition("_")
    if stem and ending.lower() in UNIT_ENDINGS:
        meant = Guess(match_name(stem, names)) if match_name(stem, names) else guess(stem, names)
        if meant.name:
            return Guess(meant.name, f"{meant.remark} Write the unit after the value.".lstrip())
    if name := _close_spelling(text, names):
        return Guess(name)
    words = {_folded(word): word for usage in USAGES for word in usage.words.split()}
    for word in difflib.get_close_matches(_folded(text), words, 1, (1 + CLOSE) / 2):
        return _from_usage(word, names) or Guess()
    return Guess()
