"""YAML, or Python values, as a small tree that keeps each value's raw text and its line."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import yaml

from .._errors import InputError
from .spelling import match_name

DEEPEST = 8
TOO_DEEP = f"nesting is over the limit of {DEEPEST} levels. Use a flat list."
MOST_ALIASES = 100
MOST_MERGED_KEYS = 100
"""More than any table can use. It bounds the work of matching them."""


@dataclass
class Node:
    where: str
    """"sweep.yaml:4", or what else tells the user where the value came from."""


@dataclass
class Scalar(Node):
    text: str
    glued: bool = False
    """Whether it follows a comma with no blank between."""


@dataclass
class Items(Node):
    items: list[Node] = field(default_factory=list)


@dataclass
class Table(Node):
    entries: list[tuple[Node, Node]] = field(default_factory=list)
    bases: list["Table"] = field(default_factory=list)
    """The tables that << has merged into the entries."""


@dataclass
class _MergeKey(Scalar):
    """A << that is not in quotes."""


class Refusal(Exception):
    """One thing wrong with one value."""

    def __init__(self, node: Node, message: str) -> None:
        super().__init__(message)
        self.where = node.where


def quoted(text: str) -> str:
    """A user's text, made short and harmless for a one-line message."""
    return json.dumps(text if len(text) <= 40 else text[:37] + "...", ensure_ascii=False)


_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_TIGHT_COLON = re.compile(r"^( *(?:[^\W\d]\w{0,30}|<<) *:)(?=[^\s:])", re.MULTILINE)
_PLAIN_TAGS = {
    None,
    "!",
    *(f"tag:yaml.org,2002:{t}" for t in ("str", "int", "float", "seq", "map", "merge")),
}


def parse(text: str, source: str, *, numbered: bool = True) -> Node | None:
    """The tree of a YAML text, or None if it is empty.

    It is built from parser events, because a loader would read 045 as 37 and 10:50:5 as 39005,
    drop a repeated key, and recurse without bound.
    """

    def where(mark: Any) -> str:
        return f"{source}:{mark.line + 1}" if numbered and mark else source

    try:
        return _Builder(where).document(yaml.parse(_TIGHT_COLON.sub(r"\1 ", text), Loader=_LOADER))
    except yaml.MarkedYAMLError as error:
        if "nesting depth" in (error.problem or ""):  # the scanner reads ahead, to its own limit
            raise InputError(f"{where(error.problem_mark)}: {TOO_DEEP}") from None
        unclosed = error.context and ("flow" in error.context or "scanning" in error.context)
        raise InputError(
            f"{where(error.context_mark if unclosed else error.problem_mark)}: not valid YAML "
            f"({error.problem}). Write each line as key: value, indent evenly, and close every "
            "bracket and quote."
        ) from None
    except (yaml.YAMLError, ValueError, OverflowError):
        raise InputError(f"{source}: not YAML text. Save it as plain text in UTF-8.") from None
    except Refusal as refusal:
        raise InputError(f"{refusal.where}: {refusal}") from None


class _Builder:
    def __init__(self, where: Any) -> None:
        self.where = where
        self.anchors: dict[str, Node] = {}
        self.aliases = 0
        self.last_end = -9

    def document(self, events: Iterator[Any]) -> Node | None:
        root = None
        for event in events:
            if isinstance(event, yaml.NodeEvent):
                node = self.node(event, events, 0)
                if isinstance(node, Scalar) and not node.text:
                    continue
                if root is not None:
                    raise Refusal(node, "a second document starts here. Keep one in each file.")
                root = node
        return _less_holders(root) if isinstance(root, Table) else root

    def node(self, event: Any, events: Iterator[Any], depth: int) -> Node:
        node = Node(self.where(event.start_mark))
        if isinstance(event, yaml.AliasEvent):
            self.aliases += 1
            if self.aliases > MOST_ALIASES:
                raise Refusal(node, f"over the limit of {MOST_ALIASES} aliases. Write values out.")
            if event.anchor not in self.anchors:
                raise Refusal(node, "this alias has no anchor before it. Write the value out.")
            return self.anchors[event.anchor]
        if event.tag not in _PLAIN_TAGS:
            raise Refusal(node, f"the tag {quoted(event.tag)} has no meaning here. Remove it.")
        if depth > DEEPEST:
            raise Refusal(node, TOO_DEEP)

        if isinstance(event, yaml.ScalarEvent):
            assert event.start_mark
            assert event.end_mark
            glued = not event.style and event.start_mark.index == self.last_end + 1
            kind = _MergeKey if event.value == "<<" and not event.style else Scalar
            node, self.last_end = kind(node.where, event.value, glued), event.end_mark.index
        else:
            children = []
            while not isinstance(child := next(events), yaml.CollectionEndEvent):
                children.append(self.node(child, events, depth + 1))
            if isinstance(event, yaml.SequenceStartEvent):
                node = Items(node.where, children)
            else:
                pairs = zip(children[::2], children[1::2], strict=True)
                node = _merged(Table(node.where, [_loosened(*pair) for pair in pairs]))
        if event.anchor:
            self.anchors[event.anchor] = node
        return node


def _loosened(key: Node, value: Node) -> tuple[Node, Node]:
    """In braces, YAML reads start:0 as a key with no value."""
    if isinstance(key, Scalar) and isinstance(value, Scalar) and not value.text and ":" in key.text:
        name, _, text = key.text.partition(":")
        return Scalar(key.where, name), Scalar(key.where, text)
    return key, value


def _merged(table: Table) -> Table:
    """YAML's merge key: a table's own keys win, and then those of the earlier bases."""
    merges = [(key, value) for key, value in table.entries if isinstance(key, _MergeKey)]
    if not merges:
        return table
    key, value = merges[-1]
    if len(merges) > 1:
        raise Refusal(key, '"<<" is repeated. Give it once, with a list: <<: [*first, *second].')
    entries = [entry for entry in table.entries if entry[0] is not key]
    bases = []
    for base in value.items if isinstance(value, Items) else [value]:
        if not isinstance(base, Table):
            raise Refusal(key, '"<<" merges keys. Give it an alias of a table, as in <<: *base.')
        if len(entries) + len(base.entries) > MOST_MERGED_KEYS:
            raise Refusal(key, f"over the limit of {MOST_MERGED_KEYS} merged keys. Take fewer.")
        taken = [name.text for name, _ in entries if isinstance(name, Scalar)]
        entries += [
            (name, item)
            for name, item in base.entries
            if not (isinstance(name, Scalar) and match_name(name.text, taken))
        ]
        bases.append(base)
    return Table(table.where, entries, bases)


def _less_holders(root: Table) -> Table:
    """Drops a key such as "defaults: &base", which is there only to hold a base of the top."""
    bases, waiting = set(), list(root.bases)
    while waiting:
        if id(base := waiting.pop()) not in bases:
            bases.add(id(base))
            waiting += base.bases
    return Table(root.where, [entry for entry in root.entries if id(entry[1]) not in bases])


def from_python(value: object, where: str, depth: int = 0) -> Node:
    """The tree that the same value would have in YAML."""
    if depth > DEEPEST:
        raise InputError(f"{where}: {TOO_DEEP}")
    if isinstance(value, Mapping):
        return Table(
            where,
            [(Scalar(where, str(k)), from_python(v, where, depth + 1)) for k, v in value.items()],
        )
    if hasattr(value, "__array__"):
        array = np.asarray(value)
        # Through text, so that a float32 0.3 is 0.3.
        value = (array.astype(str) if array.dtype == np.float32 else array).tolist()
    if isinstance(value, list | tuple | range | set | frozenset):
        return Items(where, [from_python(item, where, depth + 1) for item in value])
    return Scalar(where, "" if value is None else str(value))


_PLAIN = re.compile(r"-?[\w.+]([\w.+° -]*[\w.°])?")


def to_yaml(node: Node) -> str:
    """One line of YAML that parses back to the same tree."""
    if isinstance(node, Items):
        return "[" + ", ".join(map(to_yaml, node.items)) + "]"
    if isinstance(node, Table):
        return "{" + ", ".join(f"{to_yaml(k)}: {to_yaml(v)}" for k, v in node.entries) + "}"
    assert isinstance(node, Scalar)
    if _PLAIN.fullmatch(node.text):
        return node.text
    return yaml.dump(node.text, default_style='"', allow_unicode=True, width=1 << 30).strip()
