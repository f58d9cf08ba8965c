"""A sweep's keys as typed keywords for editors to complete. A test holds them to the table."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict, TypeVar

from numpy.typing import ArrayLike

Value: TypeAlias = float | str | tuple[float, str] | None
"""A number, a string with a unit such as "75 mm", or a pair such as (75, "mm")."""

Values: TypeAlias = Value | ArrayLike | tuple[ArrayLike, str] | Mapping[str, Value]
"""One value, several, or a range such as {"start": 0, "stop": 60, "step": 5}."""

Function = TypeVar("Function", bound=Callable[..., Any])


class SweepKeys(TypedDict, total=False):
    excitation: Literal["line", "dipole", "plane-wave"] | None
    polarization: Literal["E", "H"] | None
    frequency: Values
    # The reflector
    psi: Values
    d: Values
    a: Values
    base: Values
    profile: Values
    height: Values
    width: Values
    cells: int | None
    rods: Values
    rod_spacing: Value
    rod_radius: Value
    rod_diameter: Value
    fence: Values
    # The elements
    element: Literal["dipole", "folded", "bowtie", "biquad"] | None
    b: Values
    length: Values
    radius: Value
    diameter: Value
    gap: Values
    spacing: Values
    flare: Values
    bend: Values
    span: Values
    side: Values
    wires: Sequence[Any] | str | None
    mirror: Literal["x", "z", "xz"] | None
    scale: Values
    slant: Values
    crossed: Literal["dual", "rhcp", "lhcp"] | None
    cross_offset: Value
    rows: int | None
    pitch: Values
    # The feed
    feed: Values
    network: Sequence[Mapping[str, Any]] | None
    phi0: Values
    elevation0: Values
    match_phi0: Value
    taper: Values
    row_taper: Values
    weights: Values
    dead: Values
    # The solution
    tolerance: float | None
    Q: Values
    save: str | Sequence[str] | None
    pattern_angles: Values
    pattern_elevations: Values
    current_points: Values
    name: str | None


def with_keywords(keys: type) -> Callable[[Function], Function]:
    """Spells out `**keys` in a function's signature, for `help`, IPython and Jupyter.

    Type checkers read the same keywords from the annotation `Unpack[keys]`.
    """

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        *own, rest = signature.parameters.values()
        named = (
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None)
            for name in keys.__annotations__
        )
        spelt_out = signature.replace(parameters=[*own, *named, rest])
        function.__signature__ = spelt_out  # type: ignore[attr-defined]
        return function

    return decorate
