"""`show --datasheet`: one antenna's figures over its frequencies, scan angles and inputs."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from .._errors import InputError
from .._input.notation.display import counted
from .._keys import SCAN_AXES
from .._numerics.arrays import Array
from .._runfile.dataset import sweep_of
from .._solver.problems.problem import Status
from .derived import converted, form_of, is_three_dimensional, split_name
from .figure_table import FigureRow, FigureTable
from .formatting import without_rounding
from .selection import require_one_value
from .worst import worst_over

FIGURES = (
    *("gain_db", "peak_gain_db", "total_efficiency_db", "vswr", "isolation_db", "axial_ratio_db"),
    *("beamwidth", "squint", "elevation_beamwidth", "elevation_beam_angle", "upper_side_lobe_db"),
    *("front_to_back_30_db", "cross_level_db", "xpd_sector_db", "sector_power_db"),
)

OVER = ("frequency", *SCAN_AXES, "input")

_INFINITE = {
    "upper_side_lobe": "there is none",
    "cross_level": "none, by symmetry",
    "xpd_sector": "this cut has no cross-polar field",
    "coupling": "perfect, by symmetry",
}
"""What a level that is infinite in every case means."""


def datasheet(run: xr.Dataset, note: Callable[[str], None]) -> tuple[FigureTable, dict[str, str]]:
    """The table, and what a reader of it must know."""
    if not is_three_dimensional(run):
        raise InputError('--datasheet: is of an antenna. Solve one with "excitation: dipole".')
    designs = [str(axis) for axis in run["status"].dims if axis not in OVER]
    require_one_value(run, designs, "--datasheet: is of one antenna")
    available = {result.name for result in sweep_of(run).available}
    wanted = [name for name in FIGURES if split_name(name)[0] in available]
    if lacking := [split_name(name)[0] for name in wanted if not form_of(run, name)]:
        advice = 'Solve it again, with these in "save" if it has that key.'
        if len(lacking) == len(wanted):
            raise InputError(f"--datasheet: this run lacks {', '.join(lacking)}. {advice}")
        note(f"Left out, since this run lacks them: {', '.join(lacking)}. {advice}")
    rows = tuple(_row(run, name, note) for name in wanted if form_of(run, name))
    swept = [axis for axis in OVER if run.sizes.get(axis, 1) > 1]
    about = {
        "over": f"{', '.join(swept) or 'one case'}; a mean is of the values in the unit shown",
        "cuts": "gain is at the scan angle",
    }
    if "squint" in run:
        about["cuts"] += ", beamwidth at elevation0, and the sector's figures at the beam's tilt"
    if "reflection" in run and run["reflection"].sizes.get("port", 1) > 1:
        about["vswr"] = "the worst port's active VSWR"
    return FigureTable(("least", "mean", "greatest"), rows), about


def _row(run: xr.Dataset, name: str, note: Callable[[str], None]) -> FigureRow:
    """A case that was not solved makes the whole row NaN. One that lacks the figure is left out."""
    form = form_of(run, name)
    assert form
    values: Array = converted(form, worst_over(run, form.source, ["port"]).values.values)
    values = without_rounding(values) if "dB" in form.units else values
    missing = np.isnan(values)
    if missing.all() or (run["status"] >= Status.WIRE_TOUCHES_METAL).any():
        return FigureRow(name, form.label, form.units, (np.nan,) * 3)
    if missing.any():
        note(f"{name} leaves out {counted(int(missing.sum()))} where it does not exist.")
    values = values[~missing]
    label = form.label
    if np.isinf(values).all() and form.source in _INFINITE:
        label += f": {_INFINITE[form.source]}"
    with np.errstate(invalid="ignore"):
        return FigureRow(name, label, form.units, (values.min(), values.mean(), values.max()))
