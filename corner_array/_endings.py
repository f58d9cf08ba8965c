"""What a file's ending asks for."""

import re
from pathlib import Path

TOUCHSTONE = re.compile(r"\.s(\d{1,6}|n)p")
EXPORTED = (".nec", ".msi", ".ant", ".ffd", ".mat")
_SHOWN = (".csv", ".xlsx", ".json", ".png", ".svg", ".pdf")


def not_a_run_file(path: Path) -> str | None:
    """Advice, if the name promises another format than a run's."""
    ending = path.suffix.lower()
    if ending in EXPORTED or TOUCHSTONE.fullmatch(ending):
        command = f"corner-solve export RUN.h5 -o FILE{ending}"
        return f"a run is HDF5. Name it RUN.h5, then use {command}."
    if ending in _SHOWN:
        return "a run is HDF5. Name it RUN.h5, then use show --csv or plot."
    return None
