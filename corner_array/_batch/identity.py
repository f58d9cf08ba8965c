"""What must be the same for two pieces of work to belong to one run."""

import hashlib
from functools import cache
from pathlib import Path

import numpy as np
import scipy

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
