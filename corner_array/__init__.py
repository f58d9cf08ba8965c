"""Phased line currents over a conducting screen folded into V-grooves.

The public names are those in `__all__`. Modules that start with an underscore are internal.
"""

from typing import TYPE_CHECKING, Any

from ._errors import InputError
from ._version import __version__

if TYPE_CHECKING:
    from ._api import field, load, solve

__all__ = ["InputError", "__version__", "field", "load", "solve"]


def __getattr__(name: str) -> Any:
    # On demand, so that the command starts without xarray.
    if name in __all__:
        from . import _api

        return getattr(_api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
