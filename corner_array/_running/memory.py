"""How much memory a run takes, and how many of its workers fit in what this process may use."""

import math
import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from .._errors import InputError
from .._runfile.destination import byte_size
from .chunks import Plan
from .cores import control_groups

PROGRAM_BYTES = 88e6
"""Python and the libraries, as measured by benchmarks/estimates.py. Forked workers share them."""


def peak_bytes(plan: Plan, workers: int) -> float:
    return PROGRAM_BYTES + workers * plan.memory


def fitting_workers(plan: Plan, wanted: int) -> int:
    return max(1, min(wanted, int((machine_bytes() - PROGRAM_BYTES) // plan.memory)))


def check_memory(plan: Plan, source: str) -> None:
    """Refuses a sweep whose largest chunk would not fit even with one worker."""
    limits = {
        "that this machine or its container has": machine_bytes(),
        "that ulimit leaves": _process_bytes(),
    }
    whose, limit = min(limits.items(), key=lambda item: item[1])
    if (needed := peak_bytes(plan, 1)) > limit:
        which = "the case" if plan.sweep.cases == 1 else "the largest case"
        raise InputError(
            f"{source}: {which} needs about {byte_size(needed)} of memory, over the "
            f"{byte_size(limit)} {whose}. {SMALLER}"
        )


SMALLER = "Take a smaller antenna or a looser tolerance, or run it with more memory."


@cache
def machine_bytes() -> int:
    """For all of the command's processes together."""
    return min(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"), *_quotas(), 1 << 62)


def _quotas() -> Iterator[int]:
    """No quota is written as "max" in version 2 of cgroups, and as a huge number in version 1."""
    for folder in control_groups("memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                yield int((folder / name).read_text())


def _process_bytes() -> float:
    """For each process. Address space that the libraries reserve counts against these limits."""
    reserved = 0
    with suppress(OSError, ValueError):
        size, resident = map(int, Path("/proc/self/statm").read_text().split()[:2])
        reserved = (size - resident) * os.sysconf("SC_PAGE_SIZE")
    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    finite = [limit - reserved for limit in limits if limit != resource.RLIM_INFINITY]
    return max(0, min(finite, default=math.inf))
