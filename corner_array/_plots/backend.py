"""Loads matplotlib whatever MPLBACKEND says, and opens windows."""

import os
import sys
from contextlib import suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def load_matplotlib() -> None:
    """A notebook hands its MPLBACKEND to the programs that it starts, and matplotlib's import
    fails on a backend that is not installed beside it. Drawing to a file needs none."""
    if "matplotlib" in sys.modules or not os.environ.get("MPLBACKEND"):
        return
    asked = os.environ.pop("MPLBACKEND")
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = asked
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = asked


def window_figure() -> "Figure | None":
    """An empty figure that `pyplot.show` will open, or None where no window can be had."""
    from matplotlib import pyplot

    try:
        figure = pyplot.figure()
    except (ImportError, RuntimeError):  # the backend is not installed, or has no display
        return None
    manager = figure.canvas.manager
    if manager is None or type(manager).__module__ == "matplotlib.backend_bases":
        pyplot.close(figure)  # a backend for files has the plain manager
        return None
    return figure
