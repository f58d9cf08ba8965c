"""Reads numbers and words back from a figure."""

import numpy as np
from matplotlib.text import Text

import corner_array


def drawn(kind=None, var=None, **keys):
    return corner_array.plot(corner_array.solve(**keys), kind, var=var)


def words(figure):
    """Every visible text, on one line."""
    texts = (text.get_text() for text in figure.findobj(Text) if text.get_visible())
    return " | ".join(texts).replace("\n", " ")


def panel(figure, title):
    """The first axes whose own title holds these words."""
    return next(a for a in figure.axes if title in f"{a.get_ylabel()} {a.get_xlabel()}")


def legend(axes):
    return [text.get_text().replace("\n", " ") for text in axes.get_legend().get_texts()]


def level_at(axes, x, line=0):
    xs, ys = axes.lines[line].get_data()
    return ys[np.abs((np.degrees(xs) if axes.name == "polar" else xs) - x).argmin()]


def cells(axes):
    """The values of a map, as (up, across)."""
    return axes.collections[0].get_array().filled(np.nan)


def segments(axes, number):
    """Of a drawing, as x + jy. Its sources come first, and then its metal."""
    return np.array(axes.collections[number].get_segments()) @ [1, 1j]


def decibels(field):
    return 20 * np.log10(np.abs(np.asarray(field)))
