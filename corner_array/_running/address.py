"""What --scheduler names: an address, or the file in which a scheduler has written its own."""

import json
import os
import re
import time
from pathlib import Path

from .._errors import InputError
from .._input.notation.tree import quoted

FILE_SECONDS = 10
"""A job script starts the scheduler just before the command, so its file may come this late."""

_FORM = "Write it like tcp://HOST:8786, or name the file that dask's --scheduler-file wrote."
_HOST_AND_PORT = re.compile(r"(?:\[[^\s\]]+\]|[^\s:/\[\]]*):([0-9]{1,5})")


def scheduler_address(text: str) -> str:
    if "://" not in text and (os.path.lexists(text) or "/" in text or text.endswith(".json")):
        return _checked(_read(Path(text)), text)
    return _checked(text, "--scheduler")


def _checked(address: str, source: str) -> str:
    from distributed.comm.registry import get_backend

    scheme, _, place = address.rpartition("://")
    try:
        get_backend(scheme or "tcp")
    except (ValueError, ImportError):
        raise InputError(f"{source}: dask has no protocol {quoted(scheme)}. {_FORM}") from None
    if scheme in ("", "tcp", "tls"):
        found = _HOST_AND_PORT.fullmatch(place.strip())
        if not found or not 0 < int(found[1]) < 1 << 16:
            raise InputError(
                f"{source}: {quoted(address)} is not a host and a port from 1 to 65535. {_FORM}"
            )
    return address


def _read(path: Path) -> str:
    deadline = time.monotonic() + FILE_SECONDS
    while True:
        try:
            with path.open("rb") as file:
                content = file.read(1 << 26)
            address = json.loads(content)["address"]
            if not isinstance(address, str):
                raise TypeError
            return address
        except OSError as error:
            may_come = isinstance(error, FileNotFoundError)
            problem = f"cannot be read: {error.strerror}. Check the path, and the scheduler."
        except (ValueError, LookupError, TypeError, RecursionError) as error:
            may_come = isinstance(error, json.JSONDecodeError) and content[:1] in (b"", b"{")
            problem = f"is not a scheduler file. {_FORM}"
        if not may_come or time.monotonic() > deadline:
            raise InputError(f"{path}: {problem}")
        time.sleep(0.1)
