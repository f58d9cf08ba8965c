"""From YAML text to the tree."""

import re
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import yaml

from ..._errors import InputError
from .spelling import match_name
from .tree import DEEPEST, TOO_DEEP, UNIT, Items, Node, Refusal, Scalar, Table, give_unit, quoted

MOST_ALIASES = 100
MOST_MERGED_KEYS = 100
"""More than any table can use. It bounds the work of matching them."""

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_TIGHT_COLON = re.compile(r"^( *(?:[^\W\d]\w{0,30}|<<) *:)(?=[^\s:])", re.MULTILINE)
_UNIT_AFTER = re.compile(rf"(?<=[]}}])( *)({UNIT})(?= *(?:$|[],}}]| #))")
_PLAIN_TAGS = {
    None,
    "!",
    *(f"tag:yaml.org,2002:{t}" for t in ("str", "int", "float", "seq", "map", "merge")),
}


@dataclass
class _MergeKey(Scalar):
    """A << that is not in quotes."""


def parse(text: str, source: str, *, numbered: bool = True) -> Node | None:
    """The tree of a YAML text, or None if it is empty.

    It is built from parser events, because a loader would read 045 as 37 and 10:50:5 as 39005,
    drop a repeated key, and recurse without bound.
    """

    def where(mark: Any) -> str:
        return f"{source}:{mark.line + 1}" if numbered and mark else source

    try:
        return _document(_TIGHT_COLON.sub(r"\1 ", text), where)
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


def _document(text: str, where: Any) -> Node | None:
    """A unit after a bracket is not YAML. It is blanked out, and handed to the builder apart."""
    try:
        return _Builder(where, {}).document(text)
    except yaml.MarkedYAMLError:
        units = {
            (number, match.start()): match[2]
            for number, line in enumerate(text.split("\n"))
            for match in _UNIT_AFTER.finditer(line)
            if not _in_quotes(line[: match.start()])
        }
    # Only a bracket that closes a list or a table takes one. Others are part of a name.
    trial = _Builder(where, units)
    trial.document(text)
    return _Builder(where, trial.taken).document(text)


def _in_quotes(start: str) -> bool:
    return re.search(r"""(?:^|[:,[{]) *(?:"[^"]*|'[^']*)$""", start[-1100:]) is not None


class _Builder:
    def __init__(self, where: Any, units: dict[tuple[int, int], str]) -> None:
        """`units` are by the line and the column just past their bracket."""
        self.where = where
        self.units = units
        self.taken: dict[tuple[int, int], str] = {}
        self.anchors: dict[str, Node] = {}
        self.aliases = 0
        self.last_end = -9

    def document(self, text: str) -> Node | None:
        def blanked(number: int, line: str) -> str:
            return _UNIT_AFTER.sub(
                lambda unit: (
                    " " * len(unit[0]) if (number, unit.start()) in self.units else unit[0]
                ),
                line,
            )

        if self.units:
            text = "\n".join(blanked(*line) for line in enumerate(text.split("\n")))
        root, events = None, yaml.parse(text, Loader=_LOADER)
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
            end: Any = child.end_mark
            if unit := self.units.get(place := (end.line, end.column)):
                self.taken[place] = unit
                node = deepcopy(node)  # its aliases stand for values that keep their meaning
                if event.flow_style and not give_unit(node, unit):
                    raise Refusal(node, f"{quoted(unit)} follows no bare number. Remove it.")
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
