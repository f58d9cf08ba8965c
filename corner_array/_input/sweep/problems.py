"""The solver's problems that a sweep stands for, and where their results go."""

from collections.abc import Iterator
from dataclasses import fields
from itertools import product
from typing import Any

import numpy as np

from ..._keys import ELEMENT_AXES, SCAN_AXES
from ..._model.element import GAP_SHARE, Element
from ..._numerics.arrays import Array, RealArray
from ..._solver.problems.impossible import Impossible
from ..._solver.problems.problem import Problem
from .shape import Case, period
from .sweep import DEFAULT_RADIUS, Sweep, electrical_lengths


def problems(sweep: Sweep) -> Iterator[tuple[dict[str, int], Problem]]:
    """One for each combination of the outer axes, with its index along them.

    Its batch has each frequency, for each value of d or a if that is no outer axis.
    """
    values, outer = {name: axis[:] for name, axis in sweep.axes.items()}, sweep.outer_axes
    size = next((name for name in ("d", "a") if name in values and name not in outer), None)
    count, band = len(values[size]) if size else 1, values.get("frequency")

    def by_entry(lengths: Array) -> RealArray:
        """(1 or count, values) -> (batch, values), in wavelengths."""
        lengths = np.broadcast_to(lengths, (count, lengths.shape[1]))[:, None]
        scaled = lengths if band is None else electrical_lengths(lengths, band[:, None])
        return scaled.reshape(-1, lengths.shape[2])

    given: dict[str, Any] = _settings(sweep) | {
        name: values.get(name) for name in ("slant", *SCAN_AXES)
    }
    given |= {n: by_entry(values[n][None]) if n in values else None for n in ("b", "pitch")}
    given["frequency"] = None if band is None else np.tile(band, count)
    given["unit"], radius = by_entry(np.array([[1, sweep.radius or 0.0]])).T
    given["radius"] = radius if sweep.radius else radius + DEFAULT_RADIUS
    if sweep.kind.excitation == "dipole":
        given["elements"] = elements = _elements(sweep, values)
        given["length"] = by_entry(np.array([[element.length for element in elements]]))
        given["gap"] = by_entry(np.array([[element.gap for element in elements]]))
        if sweep.gap is None and "gap" not in values and not sweep.element_shape.wires:
            given["gap"] = GAP_SHARE * given["length"]  # in the same ratio to the last bit

    ends = np.ones((1, 2)) if band is None else np.array(sweep.band) / band[:, None]
    ends = np.tile(ends, (count, 1))

    for position in product(*(range(len(values[name])) for name in outer)):
        index = dict(zip(outer, position, strict=True))
        case = {name: float(values[name][at]) for name, at in index.items()}
        if size:
            periods = values["d"] if size == "d" else period(case["psi"], values["a"])
            case["d"] = 1
        else:
            periods = np.array([sweep.shape.period(case)])
        d = by_entry(periods[:, None])[:, 0]
        given |= {"d": d, "band": d[:, None] * ends, "Q": int(case.get("Q", 0)) or None}
        yield index, _problem(sweep, case, given | {"feed": sweep.resistance(case)})


def _settings(sweep: Sweep) -> dict[str, Any]:
    """What a problem may ask for that is the same in every case."""
    return {
        "wanted": sweep.save,
        "tolerance": sweep.tolerance,
        "polarization": sweep.polarization,
        "crossed": sweep.crossed,
        "network": sweep.network,
        "match_phi0": sweep.match_phi0,
        "port_weights": sweep.port_weights,
        "pattern_angles": sweep.pattern_angles,
        "pattern_elevations": sweep.pattern_elevations,
        "current_points": sweep.current_points,
        "orders": sweep.orders,
        "orders_z": sweep.orders_z,
    }


def _elements(sweep: Sweep, values: dict[str, Array]) -> tuple[Element, ...]:
    """One for each combination of the element's sizes, with the last changing fastest."""
    sizes = {name: values[name].tolist() for name in ELEMENT_AXES if name in values}
    cases = (dict(zip(sizes, case, strict=True)) for case in product(*sizes.values()))
    return tuple(map(sweep.element, cases))


def _problem(sweep: Sweep, case: Case, given: dict[str, Any]) -> Problem:
    unit, check = sweep.shape.period(case), sweep.shape.check(case, sweep.cells)
    problem = Impossible if check else sweep.kind.problem
    given = given | {"groove": sweep.shape.groove(case, unit), "check": check}
    if sweep.kind.finite3d and not check:
        given["metal"] = sweep.shape.reflector(case, sweep.cells).scaled(1 / unit)
    return problem(**{part.name: given[part.name] for part in fields(problem)})


def by_batch(sweep: Sweep, values: Array, index: dict[str, int]) -> Array:
    """The view of a whole result that one problem fills: (d or a, frequency, other axes...).

    Either of the first two has the length 1 if it is no axis of the problem. The element's
    sizes make one axis, after b.
    """
    names = [name for name in sweep.axes if name not in SCAN_AXES]
    if sweep.kind.excitation == "dipole":
        start = names.index("b") + 1
        stop = start + sum(name in ELEMENT_AXES for name in names)
        values = values.reshape(*values.shape[:start], -1, *values.shape[stop:])
        names[start:stop] = ["element"]
    view = values[tuple(index.get(name, slice(None)) for name in names)]
    names = [name for name in names if name not in index]
    if not {"d", "a"} & {*names}:
        view, names = view[None], ["d", *names]
    if "frequency" in names:
        return np.moveaxis(view, names.index("frequency"), 1)
    return view[:, None]
