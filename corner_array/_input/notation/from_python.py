"""From Python's values to the tree that they would have in YAML."""

import re
from collections.abc import Mapping

import numpy as np

from ..._errors import InputError
from .tree import DEEPEST, TOO_DEEP, UNIT, Items, Node, Scalar, Table, give_unit, scalars

LEAST_HERTZ = 1e5
"""A smaller bare frequency may be meant in MHz or GHz, and needs its unit."""


def from_python(value: object, where: str, depth: int = 0) -> Node:
    """A pair such as (values, "mm") gives its unit to the values."""
    if depth > DEEPEST:
        raise InputError(f"{where}: {TOO_DEEP}")
    if isinstance(value, Mapping):
        return Table(
            where,
            [(Scalar(where, str(k)), from_python(v, where, depth + 1)) for k, v in value.items()],
        )
    if isinstance(value, list | tuple) and len(value) == 2 and _is_unit(value[1]):
        node = from_python(value[0], where, depth + 1)
        if give_unit(node, value[1].strip()):
            return node
    if hasattr(value, "__array__"):
        array = np.asarray(value)
        # Through text, so that a float32 0.3 is 0.3.
        value = (array.astype(str) if array.dtype == np.float32 else array).tolist()
    if isinstance(value, list | tuple | range | set | frozenset):
        return Items(where, [from_python(item, where, depth + 1) for item in value])
    return Scalar(where, "" if value is None else str(value))


def _is_unit(value: object) -> bool:
    """In [1, "j"], the second is a weight."""
    text = value.strip() if isinstance(value, str) else ""
    return bool(re.fullmatch(UNIT, text)) and text.lower() not in ("i", "j")


def assume_hertz(node: Node) -> None:
    """For a frequency whose bare numbers are all high. A range's step may be small."""
    ends = [value for _, value in scalars(node, less=("num", "step")) if value.is_bare]
    try:
        if ends and all(float(value.text) >= LEAST_HERTZ for value in ends):
            give_unit(node, "Hz")
    except ValueError:  # the reader says what is wrong
        pass
