"""How far to trim a built antenna's element, so that it resonates where the run does.

The built antenna acts as the model would with another size of element. That size is found by
solving, since a reflector or a network can take it far from the rule f ∝ 1 / length.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy.interpolate import CubicSpline

from .._errors import InputError
from .._input.notation.display import with_unit
from .._input.sweep.sweep import Sweep
from .._keys import SCAN_AXES
from .._model.network import Tabulated
from .._numerics.arrays import ComplexArray, RealArray
from .._runfile.dataset import sweep_of
from .band import Band
from .extra_solves import ExtraSolver
from .measured import Measurement
from .selection import require_one_value

REACH = 1.25
"""A resonance that is off by more than this factor is another one, and no matter for a trim."""

MOST_TURN = 15.0
"""Degrees between the measured Γ and the model's: a fiftieth of a wavelength of cable."""

LEAST_SPREAD = 0.02
"""In Γ. A trace that moves less across its band is of a load, and not of an antenna."""

SIZES = ("length", "side", "scale")
"""The keys that set an element's size. A sweep has one of them, or `wires` at a scale of 1."""

_AROUND = np.array([0.999, 1.001, 0.98, 0.99, 1.01, 1.02])
"""Of the best match: two frequencies for the slope of |Γ|, and more for its phase."""


@dataclass(frozen=True)
class Connector:
    """S11 of the run's one selected case, as an analyser reads it."""

    run: xr.Dataset
    source: str
    """`scattering` if there are other connectors, which an analyser leaves terminated."""
    solver: ExtraSolver

    def stored(self) -> ComplexArray:
        return self._reflection(self.run).ravel()

    def solved(self, **changed: RealArray) -> ComplexArray | None:
        """(sizes of the element, frequencies), or None if it would take too long."""
        more = self.solver.solve(self.run, changed, [self.source])
        return None if more is None else self._reflection(more)

    def _reflection(self, run: xr.Dataset) -> ComplexArray:
        values = run[self.source].transpose(..., "frequency").values
        return np.asarray(values.reshape(-1, run.sizes["frequency"]))


def connector_of(run: xr.Dataset) -> Connector:
    sweep = sweep_of(run)
    source = "scattering" if sweep.connectors > 1 else "reflection"
    if source not in run:
        raise InputError(f'--measured: needs {source}. Solve again with {source} in "save".')
    if run.sizes["frequency"] < 2:
        raise InputError("--measured: needs a run of at least two frequencies. Solve a range.")
    if source == "scattering":
        if run.sizes.get("input") == 1 and sweep.connectors == 2 == run.sizes["port"]:
            run = run.isel(port=run["input"].values)
        run = run.isel(source=np.isin(run["source"].values, run["port"].values))
        if not run.sizes["source"]:
            raise InputError("--measured: port and source must be the same. Give --at port=...")
        run = run.isel({a: [0] for a in SCAN_AXES if a in run.dims and a not in run[source].dims})
    axes = [str(axis) for axis in run[source].dims if axis not in ("frequency", "source")]
    require_one_value(run, axes, "--measured: is of one connector of one antenna")
    return Connector(run, source, ExtraSolver(sweep))


@dataclass(frozen=True)
class Trim:
    key: str
    units: str
    size: float
    acting: float
    """The size at which the model does as the built antenna does."""
    advice: str


def find_trim(
    connector: Connector,
    measured: Measurement,
    ours: Band,
    theirs: Band,
    note: Callable[[str], None],
) -> Trim | str:
    """It goes by the resonance if the measured phase can be trusted, and otherwise by the best
    match, which no cable moves. A string says why there is no trim."""
    spread = np.abs(measured.reflection - measured.reflection.mean()).max()
    no_dip = theirs.least_reflection > max(0.8, (1 + ours.least_reflection.item()) / 2)
    if no_dip or spread < LEAST_SPREAD:
        return "the measurement shows no match. Check the connection and the calibration"
    pairs = {
        "resonance": (ours.resonance.frequency.item(), theirs.resonance.frequency.item()),
        "best match": (ours.best_match.frequency.item(), theirs.best_match.frequency.item()),
    }
    pairs = {mark: pair for mark, pair in pairs.items() if 1 / REACH < pair[0] / pair[1] < REACH}
    if not pairs:
        return "the run and the measurement show no resonance or best match in common"
    run, sweep = connector.run, connector.solver.sweep
    key = next((name for name in SIZES if name in sweep.axes), "scale")
    size, units = (run[key].item(), run[key].units) if key in sweep.axes else (1.0, "1")

    rule = math.log(np.divide(*pairs.get("best match", pairs.get("resonance", ()))))
    # From the size as built to four times the rule's change, and 1% more on both sides.
    ends = sorted((0.0, float(np.clip(4 * rule, -0.3, 0.3))))
    sizes = size * np.exp(np.linspace(ends[0] - 0.01, ends[1] + 0.01, 9))
    found = {mark: pair[1] for mark, pair in pairs.items()}
    wanted = [found["resonance"]] if "resonance" in found else []
    wanted += list(found["best match"] * _AROUND) if "best match" in found else []
    frequency, order = np.unique(wanted, return_inverse=True)
    for file in (step for step in sweep.network.steps if isinstance(step, Tabulated)):
        if frequency[0] < file.frequencies[0] or frequency[-1] > file.frequencies[-1]:
            return f"the network's {file.name} does not cover the measured match and 2% round it"
    reflection = connector.solved(**{key: sizes, "frequency": frequency})
    if reflection is None:
        return f"it would take too long here. Run a sweep of {key}, and compare with that"
    solved = ~np.isnan(reflection).any(axis=1)
    if solved.sum() < 4:
        return f"the model cannot be solved at the measured frequencies with another {key}"
    model = CubicSpline(sizes[solved], reflection[solved][:, order])

    def size_where_zero(measure: Callable[[ComplexArray], RealArray]) -> float:
        dense = np.linspace(model.x[0], model.x[-1], 400)
        roots = CubicSpline(dense, measure(model(dense))).roots(extrapolate=False)
        return float(min(roots, key=lambda x: abs(math.log(x / size) - rule), default=math.nan))

    acting = {}
    if "resonance" in found:
        acting["resonance"] = size_where_zero(lambda gamma: gamma[:, 0].imag)
    if "best match" in found:
        near = slice(-len(_AROUND), None)
        match = size_where_zero(lambda gamma: np.diff(np.abs(gamma[:, near]) ** 2)[:, 0])
        theirs_near = np.interp(wanted[near], measured.frequency, measured.reflection)
        turn = abs(np.angle(np.vdot(model(match)[near], theirs_near), deg=True))
        if turn > MOST_TURN:
            note(
                f"The measured S11 is turned by {turn:.0f}° against the model's, so its reactance "
                "is unsure. Check --cable and --velocity. The trim goes by the best match."
            )
            acting.clear()
        acting["best match"] = match
    for mark, value in acting.items():
        if not math.isnan(value):
            change = _change(sweep, key, size, value)
            start, end = (with_unit(f, "Hz", 5) for f in reversed(pairs[mark]))
            advice = f"{change}, to move the {mark} from {start} to {end}"
            if abs(value - size) < sweep.tolerance * size:
                advice = f"none: the {mark} is where the run has it"
            return Trim(key, units, size, value, advice)
    return f"no small change of {key} moves the model that far. Check the other sizes"


def _change(sweep: Sweep, key: str, size: float, acting: float) -> str:
    change, verb = abs(acting - size), "shorten" if acting > size else "lengthen"
    if key == "scale":
        return f"{verb} every wire by {100 * change / acting:.2f}%"
    has_ends = sweep.element_shape.name != "biquad"
    each = f", or {500 * change:.3g} mm at each end" * has_ends
    amount = f"{1000 * change:.3g} mm ({100 * change / size:.2f}%)"
    return f"{verb} the element's {key} by {amount}{each}"
