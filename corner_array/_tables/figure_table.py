"""A short table whose rows are named figures, as against a listing's, which are cases."""

import csv
from dataclasses import dataclass
from typing import TextIO

import numpy as np
import pandas as pd

from .._input.notation.display import display_unit
from .formatting import aligned, cell, symbol_of


@dataclass(frozen=True)
class FigureRow:
    name: str
    label: str
    units: str
    values: tuple[float, ...]


@dataclass(frozen=True)
class FigureTable:
    columns: tuple[str, ...]
    rows: tuple[FigureRow, ...]

    def write_csv(self, out: TextIO) -> None:
        writer = csv.writer(out, lineterminator="\n")
        writer.writerow(["figure", "units", *self.columns])
        writer.writerows([row.name, row.units, *map(float, row.values)] for row in self.rows)

    def frame(self) -> pd.DataFrame:
        rows = [(row.name, row.units, *row.values) for row in self.rows]
        return pd.DataFrame(rows, columns=["figure", "units", *self.columns]).set_index("figure")

    def text(self) -> str:
        lines = [["", "", *self.columns, ""]]
        for row in self.rows:
            factor, symbol, style = 1.0, symbol_of(row.units), "z.2f"
            if row.units == "1":
                style = "#.4g"
            elif row.units in ("Hz", "m"):
                largest = np.fmax.reduce(np.abs(row.values))
                factor, symbol = display_unit(largest if largest > 0 else 1e6, row.units)
                style = "#.5g"
            cells = (cell(value / factor, style) for value in row.values)
            lines.append([row.name, symbol, *cells, row.label])
        return aligned(list(zip(*lines, strict=True)), left=(0, 1, len(lines[0]) - 1))
