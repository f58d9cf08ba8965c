"""A small tree of values that keeps each one's raw text and its line, and its way back to YAML."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import yaml

DEEPEST = 8
TOO_DEEP = f"nesting is over the limit of {DEEPEST} levels. Use a flat list."

UNIT = r"""(?:[^\W\d_]{1,12}|[°˚"″”]|'')"""
"""What may stand for one after a whole list."""


@dataclass
class Node:
    where: str
    """"sweep.yaml:4", or what else tells the user where the value came from."""


@dataclass
class Scalar(Node):
    text: str
    glued: bool = False
    """Whether it follows a comma with no blank between."""
    unit: str = ""
    """The one that follows its list or its table."""

    @property
    def is_bare(self) -> bool:
        return not self.unit and re.search(r"[\d.¼-¾⅛-⅞]$", self.text) is not None

    @property
    def full_text(self) -> str:
        return f"{self.text} {self.unit}" if self.unit else self.text


@dataclass
class Items(Node):
    items: list[Node] = field(default_factory=list)


@dataclass
class Table(Node):
    entries: list[tuple[Node, Node]] = field(default_factory=list)
    bases: list["Table"] = field(default_factory=list)
    """The tables that << has merged into the entries."""


class Refusal(Exception):
    """One thing wrong with one value."""

    def __init__(self, node: Node, message: str) -> None:
        super().__init__(message)
        self.where = node.where


def quoted(text: str) -> str:
    """A user's text, made short and harmless for a one-line message."""
    return json.dumps(text if len(text) <= 40 else text[:37] + "...", ensure_ascii=False)


def scalars(node: Node, less: tuple[str, ...] = ()) -> Iterator[tuple[str, Scalar]]:
    """Each value under the node once, with the outermost key above it. `less` are keys to skip."""
    waiting, seen = [("", node)], set()
    while waiting:
        key, node = waiting.pop()
        if (key, id(node)) in seen:  # through an alias
            continue
        seen.add((key, id(node)))
        if isinstance(node, Scalar):
            yield key, node
        elif isinstance(node, Items):
            waiting += [(key, item) for item in node.items]
        elif isinstance(node, Table):
            named = [(k.text if isinstance(k, Scalar) else "", value) for k, value in node.entries]
            waiting += [(key or name, value) for name, value in named if name.lower() not in less]


def give_unit(node: Node, unit: str) -> bool:
    """To the numbers under the node that have none, if there are any. A range's count has none."""
    bare = [value for _, value in scalars(node, less=("num",)) if value.is_bare]
    for value in bare:
        value.unit = unit
    return bool(bare)


_PLAIN = re.compile(r"-?[\w.+]([\w.+° -]*[\w.°])?")


def to_yaml(node: Node) -> str:
    """One line of YAML that parses back to the same values."""
    if isinstance(node, Items):
        return "[" + ", ".join(map(to_yaml, node.items)) + "]"
    if isinstance(node, Table):
        return "{" + ", ".join(f"{to_yaml(k)}: {to_yaml(v)}" for k, v in node.entries) + "}"
    assert isinstance(node, Scalar)
    if _PLAIN.fullmatch(text := node.full_text):
        return text
    return yaml.dump(text, default_style='"', allow_unicode=True, width=1 << 30).strip()
