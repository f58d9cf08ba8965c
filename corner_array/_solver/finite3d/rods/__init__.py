"""The basis on a reflector of rods, and its reactions."""

from .basis import RodBasis

__all__ = ["RodBasis"]
