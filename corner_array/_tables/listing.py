"""The rows that `show` lists, made a block at a time so that memory does not grow with the run."""

import heapq
import math
import os
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter
from typing import Any

import numpy as np
import xarray as xr

from .._numerics.arrays import Array
from .._results.table import AXES
from .derived import Form, converted, form_of
from .selection import blocks
from .worst import BLOCK_VALUES, worst_over

BLOCK_ROWS = 20_000
SORTED_ROWS = 1 << 17
"""Rows that are sorted in memory at a time: about 20 MB of the default columns."""

_BADNESS = "badness"


def place_name(name: str, axis: str) -> str:
    return f"{name}_at_{axis}"


@dataclass(frozen=True)
class Listing:
    """Results against their axes. A block of rows is a record array, with a field for each."""

    run: xr.Dataset
    names: tuple[str, ...]
    over: tuple[str, ...] = ()
    """The axes along which the worst values are kept."""
    best: str | None = None
    """The one of `names` that the rows are sorted by."""
    located: tuple[tuple[str, str], ...] = ()
    """For each column that says where a worst value is: one of `names`, and one of `over`."""
    appended: tuple[str, ...] = ()
    """Those of `names` that come after the other names' places, which programs count on."""
    needed: tuple[str, ...] = ()
    """Those of `names` that even a brief table must have."""

    @property
    def columns(self) -> list[str]:
        """The axes, the results and their places."""
        results = [*self.names, *self.places]
        results.sort(key=lambda name: self.places.get(name, (name,))[0] in self.appended)
        return [*self.sizes, *results]

    @property
    def places(self) -> dict[str, tuple[str, str]]:
        """Those columns, by their names."""
        return {place_name(*pair): pair for pair in self.located}

    def form(self, name: str) -> Form:
        form = form_of(self.run, name)
        assert form
        return form

    @property
    def used_axes(self) -> set[str]:
        return {str(axis) for name in self.names for axis in self.run[self.form(name).source].dims}

    @property
    def sizes(self) -> dict[str, int]:
        """Of the axes that the rows run through, the fastest last."""
        used = self.used_axes.difference(self.over)
        axes = sorted((axis for axis in AXES if axis in used), key=lambda axis: axis == "t")
        return {axis: self.run.sizes[axis] for axis in axes}

    def __len__(self) -> int:
        return math.prod(self.sizes.values())

    def rows(self) -> Iterator[Array]:
        if self.best:
            return _merged(self._stored_order(SORTED_ROWS))
        return self._stored_order(BLOCK_ROWS)

    def first_rows(self, count: int) -> Array:
        found: list[Array] = []

        def first(rows: Array) -> Array:
            return rows[_order(rows)[:count]] if self.best else rows[:count]

        for block in map(first, self._stored_order(SORTED_ROWS if self.best else count)):
            found = [first(np.concatenate([*found, block]))]
            if not self.best and len(found[0]) == count:
                break
        return found[0]

    def _stored_order(self, most: int) -> Iterator[Array]:
        forms, axes = {name: self.form(name) for name in self.names}, self.sizes
        behind_a_row = math.prod(self.run.sizes[axis] for axis in self.over)
        for block in blocks(axes, max(1, min(most, BLOCK_VALUES // behind_a_row))):
            part = self.run.isel(block)
            sizes = {axis: part.sizes[axis] for axis in axes}
            stored = {form.source: part.variables[form.source] for form in forms.values()}
            columns = {axis: part.variables[axis] for axis in axes}
            where = {}
            for source in stored:
                ranks = self.best is not None and source == forms[self.best].source
                if ranks or set(self.over) & set(stored[source].dims):
                    worst = worst_over(part, source, self.over)
                    stored[source], where[source] = worst.values, worst.places
                    columns |= {_BADNESS: worst.badness} if ranks else {}
            for name, form in forms.items():
                values = stored[form.source]
                columns[name] = xr.Variable(values.dims, converted(form, values.values))
            for column_name, (name, axis) in self.places.items():
                columns[column_name] = where[forms[name].source][axis]
            record = [(name, column.dtype) for name, column in columns.items()]
            rows = np.empty(tuple(sizes.values()), record)
            for name, column in columns.items():
                rows[name] = column.set_dims(sizes).values
            yield rows.ravel()


def _order(rows: Array) -> Array:
    return np.argsort(rows[_BADNESS], kind="stable")


def _merged(parts: Iterator[Array]) -> Iterator[Array]:
    """Sorts each part into a temporary file, then merges them. Ties keep their order."""
    with tempfile.TemporaryFile() as file:
        spans = []
        for part in parts:
            start, record = file.tell(), part.dtype
            file.write(part[_order(part)].tobytes())
            spans.append((start, file.tell()))
        file.flush()
        step = record.itemsize * max(1, BLOCK_ROWS // len(spans))

        def read(start: int, stop: int) -> Iterator[Any]:
            for offset in range(start, stop, step):
                data = os.pread(file.fileno(), min(step, stop - offset), offset)
                yield from np.frombuffer(data, record).tolist()

        key = itemgetter((record.names or ()).index(_BADNESS))
        rows = heapq.merge(*(read(*span) for span in spans), key=key)
        while block := list(islice(rows, BLOCK_ROWS)):
            yield np.array(block, record)
