"""The keys of a table, and every problem with them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from ..._errors import InputError
from ..._keys import KEYS
from .from_python import from_python
from .from_yaml import parse
from .spelling import guess, nearest
from .spelling import match_name as match_name
from .text import clean
from .tree import Items, Node, Refusal, Scalar, Table, quoted, to_yaml
from .vocabulary import GOAL_ONLY, SWEEP_ONLY

Value = TypeVar("Value")
Default = TypeVar("Default")

MOST_PROBLEMS = 40
_GEOMETRY = tuple(key.name for key in KEYS.values() if key.ranged)
"""Axes in a sweep, and ranges to search in a goal."""

_OF_ARRAYS = ("pitch", "sector")
"""One corner needs neither, so what is missing may be "cells"."""

_FOR_DESIGN = 'Use corner-solve design for a goal, or give a sweep its angles with "phi0".'
_FOR_RUN = 'Use corner-solve run for a sweep, or give a goal its angles with "sector".'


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
            hint = guess(text, names).sentences()
            raise Refusal(key, f"unknown key {quoted(text)}.{hint} {form}")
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
        self.how_to_remove = " (--set KEY=null removes a key)"
        self.folder = Path()
        """Of the file."""
        self.nodes: dict[str, Node] = {}
        self.faulty: set[str] = set()
        """The keys that are missing, misspelt or refused."""
        self._places: dict[str, Node] = {}
        self._written: dict[str, Node] = {}
        """The values as they were given, before a reader put others in their place."""
        self._is_goal = "sector" in keys
        self._misspelt: set[str] = set()
        self._foreign: list[tuple[Node, str]] = []
        self._problems: list[tuple[str, str]] = []
        for key, value in root.entries:
            if len(self._problems) <= MOST_PROBLEMS:
                self._add(key, value)

    def _name(self, key: Node) -> str | None:
        text = _key_text(key)
        name = match_name(text, self.keys)
        if name is None:
            self.report(key, f"unknown key {quoted(text)}.{self._advice(key, text)}")
        return name

    def _advice(self, key: Node, text: str) -> str:
        if foreign := match_name(text, SWEEP_ONLY if self._is_goal else GOAL_ONLY):
            self._foreign.append((key, foreign))
            if foreign in ("sector", "phi0"):
                return f" {_FOR_RUN if self._is_goal else _FOR_DESIGN}"
            kind, command = ("sweep", "run") if self._is_goal else ("goal", "design")
            return f" It belongs in a {kind}, for corner-solve {command}. Remove it."
        meant = guess(text, self.keys)
        self._misspelt.add(meant.name or "")
        self.faulty.add(meant.name or "")
        command = "design" if self._is_goal else "run"
        near = ", ".join(nearest(text, self.keys))
        known = f" The nearest keys are {near}. corner-solve {command} --help lists them all."
        return meant.sentences(self.keys.get(meant.name or "", "")) or known

    def _other_kind_of_file(self) -> str | None:
        """One line in place of many, for a goal read as a sweep or a sweep read as a goal."""
        spans, axes = [], []
        for name in filter(self._written.__contains__, _GEOMETRY):
            node = self._written[name]
            if isinstance(node, Table) and {"min", "max"} == {
                _key_text(key).lower() for key, _ in node.entries
            }:
                spans.append((node, f'"{name}" has a min and a max'))
            elif isinstance(node, Items | Table):
                axes.append((node, f'"{name}" has several values'))
        ours = [name for name in (GOAL_ONLY if self._is_goal else SWEEP_ONLY) if name in self]
        signs = [(key, f'it has "{name}"') for key, name in self._foreign]
        if self._is_goal:
            signs += [] if "cells" in self else axes
            if not signs or ours or spans or "sector" in self._misspelt:
                return None
            return f"{signs[0][0].where}: this is a sweep, since {signs[0][1]}. {_FOR_RUN}"
        signs += spans[:1]
        if len(signs) <= len(ours) + bool(axes):
            return None
        fix = _FOR_DESIGN
        if not self._foreign:
            fix = "Use corner-solve design for a goal, or give a sweep {start, stop, step}."
        return f"{signs[0][0].where}: this is a goal, since {signs[0][1]}. {fix}"

    def _add(self, key: Node, value: Node) -> None:
        name = self._name(key)
        if name in self.nodes:
            first = self._places[name].where
            self.report(key, f'"{name}" is repeated (first at {first}). Give it once, as a list.')
        elif name:
            self._set(name, key, value)

    def _set(self, name: str, key: Node, value: Node) -> None:
        self.nodes[name] = self._written[name] = value
        self._places[name] = key

    def override(self, settings: Sequence[str]) -> None:
        """Applies --set KEY=VALUE. The value null removes the key."""
        for setting in settings:
            key, equals, text = setting.partition("=")
            place = Scalar(f"--set {quoted(key)[1:-1]}", key)
            if not equals:
                self.report(place, "there is no value. Write --set KEY=VALUE, such as d=0.8.")
            elif text.strip() == "null":
                self._remove(place)
            elif name := self._name(place):
                value = parse(clean(text, place.where), place.where, numbered=False)
                self._set(name, place, value or Scalar(place.where, ""))

    def update(self, keywords: Mapping[str, object], caller: str) -> None:
        """Applies Python's keywords. None removes the key."""
        self.how_to_remove = " (KEY=None removes a key)"
        for key, value in keywords.items():
            place = Scalar(caller, key)
            if value is None:
                self._remove(place)
            elif name := self._name(place):
                self._set(name, place, from_python(value, caller))

    def _remove(self, key: Scalar) -> None:
        """Also a goal's key from a sweep, or the reverse, along with its problem."""
        for node, name in self._foreign:
            if match_name(key.text, [name]):
                self._foreign.remove((node, name))
                problem = node.where, f"unknown key {quoted(_key_text(node))}."
                self._problems = [
                    (where, text)
                    for where, text in self._problems
                    if where != problem[0] or not text.startswith(problem[1])
                ]
                return
        name = self._name(key) or ""
        self.nodes.pop(name, None)
        self._written.pop(name, None)

    def __contains__(self, name: str) -> bool:
        return name in self.nodes

    def means(self, name: str) -> bool:
        """Whether the key is there, if only misspelt."""
        return name in self.nodes or name in self._misspelt

    def folder_of(self, name: str) -> Path:
        """What a path in that key's value is relative to: the file, unless it was overridden."""
        in_file = self._places[name].where.rpartition(":")[0] == self.top.where.rpartition(":")[0]
        return self.folder if in_file else Path()

    def report(self, place: Node | Refusal | str, message: str) -> None:
        """Records a problem at a node, or at the key of that name."""
        if isinstance(place, str):
            self.faulty.add(place)
            place = self._places.get(place, self.top)
        self._problems.append((place.where, message))

    def require(self, name: str, example: str, by: str | None = None) -> None:
        """`by` is the key that needs it, at whose line it is missed."""
        if name in self.nodes or name in self.faulty:
            return
        self.faulty.add(name)
        if name not in self._misspelt:
            fix = f'Add "{name}: {example}"'
            if name in _OF_ARRAYS and not self.means("cells"):
                fix += ' for an infinite array, or "cells: 1" for one corner reflector'
            self.report(by or self.top, f'"{name}" ({self.keys[name]}) is missing. {fix}.')

    def read(self, name: str, reader: Callable[[Node], Value], default: Default) -> Value | Default:
        """The key's value, or the default if it is absent or refused."""
        if name in self.nodes:
            try:
                return reader(self.nodes[name])
            except Refusal as refusal:
                self.faulty.add(name)
                self.report(refusal, f"{name}: {refusal}")
        return default

    def raise_problems(self) -> None:
        def line_number(problem: tuple[str, str]) -> int:
            number = problem[0].rpartition(":")[2]
            return int(number) if number.isascii() and number.isdigit() else 1 << 30

        if self._problems:
            if line := self._other_kind_of_file():
                raise InputError(line)
            problems = sorted(self._problems, key=line_number)
            raise InputError("\n".join(f"{where}: {message}" for where, message in problems))

    def to_yaml(self) -> str:
        return "".join(f"{name}: {to_yaml(node)}\n" for name, node in self.nodes.items())
