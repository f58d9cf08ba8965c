"""Figures of runs. `layout/menus` is the table of what each kind of problem draws."""

from .backend import load_matplotlib

load_matplotlib()
