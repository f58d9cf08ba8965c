"""Wire antennas and phased arrays before a folded, conducting reflector.

The public names are those in `__all__`. Modules that start with an underscore are internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from ._errors import InputError
from ._version import __version__

if TYPE_CHECKING:
    from ._api import field, load, solve
    from ._design.python import design
    from ._export.python import export
    from ._export.run_file import save
    from ._plots.python import plot

__all__ = [
    "InputError",
    "__version__",
    "design",
    "export",
    "field",
    "load",
    "plot",
    "save",
    "solve",
]

_MODULES = {
    "design": "._design.python",
    "export": "._export.python",
    "field": "._api",
    "load": "._api",
    "plot": "._plots.python",
    "save": "._export.run_file",
    "solve": "._api",
}


def __getattr__(name: str) -> Any:
    # On demand, so that the command starts without xarray.
    if name in _MODULES:
        importlib.import_module("._accessor", __name__)  # gives every dataset its `corner`
        return getattr(importlib.import_module(_MODULES[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
