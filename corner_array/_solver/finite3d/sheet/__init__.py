"""The basis on a solid sheet, and its reactions."""

from .basis import SheetBasis

__all__ = ["SheetBasis"]
