"""The keys of a table: matching them as people spell them, and collecting every problem."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TypeVar

from .._errors import InputError
from .text import clean
from .tree import Node, Refusal, Scalar, Table, parse, quoted, to_yaml

Value = TypeVar("Value")
Default = TypeVar("Default")

MOST_PROBLEMS = 40
_GREEK = str.maketrans({"ψ": "psi", "φ": "phi", "ϕ": "phi"})
_OTHER_NAMES = {
    **{"period": "d", "height": "b", "tol": "tolerance", "f": "frequency", "n": "cells"},
    **{"start": "min", "stop": "max", "min": "start", "max": "stop"},
    **dict.fromkeys(("theta", "theta0", "θ", "θ0", "scan", "scanangle"), "phi0"),
}
"""Not accepted, but the hint for these is better than the nearest spelling."""

_ADVICE = {"sector": 'Use corner-solve design for a goal, or give a sweep its angles with "phi0".'}
"""For an unknown key that tells of another kind of file."""


def _folded(name: str) -> str:
    name = unicodedata.normalize("NFKC", name[:60]).lower().translate(_GREEK)
    return re.sub(r"[\s_-]", "", name)


def match_name(text: str, names: Collection[str]) -> str | None:
    """The name that `text` spells, in any letter case and with Greek letters or without."""
    return next((name for name in names if _folded(name) == _folded(text)), None)


def nearest_name(text: str, names: Collection[str]) -> str:
    spelt, folded = _folded(text), {_folded(name): name for name in names}
    if _OTHER_NAMES.get(spelt) in names:
        return _OTHER_NAMES[spelt]
    longer = [name for name in folded if len(spelt) > 2 and name.startswith(spelt)]
    return folded[(longer or difflib.get_close_matches(spelt, folded, 1, 0))[0]]


def _key_text(key: Node) -> str:
    return key.text if isinstance(key, Scalar) else "[...]"


def named_entries(table: Table, names: Collection[str], form: str) -> dict[str, Node]:
    """The values of an inner table, such as a range. `form` shows how to write one."""
    values: dict[str, Node] = {}
    for key, value in table.entries:
        text = _key_text(key)
        name = match_name(text, names)
        if name is None and text[:1].isdigit():
            raise Refusal(key, f"a comma in braces starts a new entry. Use a decimal point. {form}")
        if name is None:
            hint = nearest_name(text, names)
            raise Refusal(key, f'unknown key {quoted(text)}. Did you mean "{hint}"? {form}')
        if name in values:
            raise Refusal(key, f'"{name}" is repeated. Give it once.')
        values[name] = value
    return values


class Entries:
    """A file's top-level keys. Problems are gathered, so that all are reported at once."""

    def __init__(self, root: Node | None, source: str, keys: Mapping[str, str]) -> None:
        """`keys` has the meaning of each key that is allowed."""
        self.top = root or Node(f"{source}:1")
        if not isinstance(root, Table):
            found = "there is nothing to read" if root is None else "this is not a list of keys"
            raise InputError(
                f'{self.top.where}: {found}. Write one "key: value" a line, such as "psi: 90".'
            )
        self.keys = keys
        self.nodes: dict[str, Node] = {}
        self._places: dict[str, Node] = {}
        self._misspelt: set[str] = set()
        self._problems: list[tuple[str, str]] = []
        for key, value in root.entries:
            if len(self._problems) <= MOST_PROBLEMS:
                self._add(key, value)

    def _name(self, key: Node) -> str | None:
        text = _key_text(key)
        name = match_name(text, self.keys)
        if name is None:
            hint = nearest_name(text, self.keys)
            self._misspelt.add(hint)
            advice = _ADVICE.get(_folded(text), f'Did you mean "{hint}" ({self.keys[hint]})?')
            self.report(key, f"unknown key {quoted(text)}. {advice}")
        return name

    def _add(self, key: Node, value: Node) -> None:
        name = self._name(key)
        if name in self.nodes:
            first = self._places[name].where
            self.report(key, f'"{name}" is repeated (first at {first}). Give it once, as a list.')
        elif name:
            self.nodes[name], self._places[name] = value, key

    def override(self, settings: Sequence[str]) -> None:
        """Applies --set KEY=VALUE. The value null removes the key."""
        for setting in settings:
            key, equals, text = setting.partition("=")
            place = Scalar(f"--set {quoted(key)[1:-1]}", key)
            if not equals:
                self.report(place, "there is no value. Write --set KEY=VALUE, such as d=0.8.")
            elif (name := self._name(place)) and text.strip() == "null":
                self.nodes.pop(name, None)
            elif name:
                value = parse(clean(text, place.where), place.where, numbered=False)
                self.nodes[name], self._places[name] = value or Scalar(place.where, ""), place

    def __contains__(self, name: str) -> bool:
        return name in self.nodes

    def report(self, place: Node | Refusal | str, message: str) -> None:
        """Records a problem at a node, or at the key of that name."""
        if isinstance(place, str):
            place = self._places.get(place, self.top)
        self._problems.append((place.where, message))

    def require(self, name: str, example: str) -> None:
        if name not in self.nodes and name not in self._misspelt:
            self.report(
                self.top, f'"{name}" ({self.keys[name]}) is missing. Add "{name}: {example}".'
            )

    def read(self, name: str, reader: Callable[[Node], Value], default: Default) -> Value | Default:
        """The key's value, or the default if it is absent or refused."""
        if name in self.nodes:
            try:
                return reader(self.nodes[name])
            except Refusal as refusal:
                self.report(refusal, f"{name}: {refusal}")
        return default

    def raise_problems(self) -> None:
        def line_number(problem: tuple[str, str]) -> int:
            number = problem[0].rpartition(":")[2]
            return int(number) if number.isascii() and number.isdigit() else 1 << 30

        if self._problems:
            problems = sorted(self._problems, key=line_number)
            raise InputError("\n".join(f"{where}: {message}" for where, message in problems))

    def to_yaml(self) -> str:
        return "".join(f"{name}: {to_yaml(node)}\n" for name, node in self.nodes.items())
