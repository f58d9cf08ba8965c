"""What must be the same for two pieces of work to belong to one run."""

import hashlib
import pickle
from functools import cache, cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import scipy

from .._solver.pieces import Piece
from .._version import __version__
from .chunks import Plan


@cache
def program_digest() -> str:
    """Of the version and the source, since the source can change under one version number."""
    digest = hashlib.sha256(__version__.encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def work_identity(plan: Plan) -> bytes:
    parts = (
        program_digest(),
        np.__version__,
        scipy.__version__,
        plan.extents,
        plan.sweep.canonical,
    )
    return hashlib.sha256(ascii(parts).encode()).digest()


def piece_key(piece: Piece) -> str:
    """The same for equal calls, whatever their arguments have cached or share."""
    digest = hashlib.sha256()
    pickler = _ContentPickler(SimpleNamespace(write=digest.update), pickle.HIGHEST_PROTOCOL)
    pickler.fast = True  # or an object that is met twice differs from two equal ones
    pickler.dump((piece.function, piece.arguments))
    return digest.hexdigest()


class _ContentPickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        kind: type = type(value)
        if kind is np.ndarray and not value.dtype.hasobject:
            order = "F" if value.flags.fnc else "C"
            return tuple, (value.dtype.str, value.shape, order, value.tobytes(order))
        if cached := _cached_names(kind):
            return kind, (sorted(item for item in vars(value).items() if item[0] not in cached),)
        return NotImplemented


@cache
def _cached_names(kind: type) -> set[str]:
    return {name for name in dir(kind) if isinstance(getattr(kind, name, None), cached_property)}
