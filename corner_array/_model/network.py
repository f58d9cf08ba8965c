"""A feed network: the two-ports between the elements and the connector, and where they join.

Lengths are in the sweep's unit: metres if it has a frequency, and otherwise wavelengths.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

_PREFIXES = ((1.0, ""), (1e-3, "m"), (1e-6, "µ"), (1e-9, "n"), (1e-12, "p"))


def _with_prefix(value: float, unit: str) -> str:
    factor, prefix = next((pair for pair in _PREFIXES if value >= pair[0]), _PREFIXES[-1])
    return f"{value / factor:.5g} {prefix}{unit}"


@dataclass(frozen=True)
class Lumped:
    """A capacitor, an inductor or a fixed impedance."""

    place: Literal["series", "shunt"]
    value: complex
    unit: Literal["F", "H", "ohm"]

    def describe(self) -> str:
        if self.unit != "ohm":
            return f"{self.place} {_with_prefix(self.value.real, self.unit)}"
        return f"{self.place} {self.value if self.value.imag else self.value.real:.5g} Ω"


@dataclass(frozen=True)
class Line:
    """A transmission line. With an `end` it is a stub, in shunt."""

    impedance: float
    length: float
    unit: Literal["m", "λ"]
    velocity: float = 1.0
    loss: float = 0.0
    """In dB for each unit of length, at every frequency."""
    end: Literal["short", "open"] | None = None

    def describe(self) -> str:
        kind = {None: "line", "short": "shorted stub", "open": "open stub"}[self.end]
        length = f"{self.length:.5g} λ"
        if self.unit == "m":
            length = f"{self.length:.5g} m" if self.length >= 1 else f"{self.length * 1e3:.5g} mm"
        extras = [f"velocity {self.velocity:.4g}"] * (self.velocity != 1)
        extras += [f"{self.loss:.4g} dB/{self.unit}"] * (self.loss != 0)
        return f"{length} of {self.impedance:.5g} Ω {kind}" + f" ({', '.join(extras)})" * any(
            extras
        )


@dataclass(frozen=True)
class Transformer:
    ratio: float
    """The impedance on the element's side over that on the connector's."""

    def describe(self) -> str:
        ratio = f"{self.ratio:.5g}:1" if self.ratio >= 1 else f"1:{1 / self.ratio:.5g}"
        return f"{ratio} transformer"


@dataclass(frozen=True)
class Tabulated:
    """A two-port from a Touchstone file. Its port 1 is towards the connector."""

    name: str
    digest: str
    """Of the file's bytes."""
    frequencies: tuple[float, ...] = field(repr=False)
    """In hertz, rising."""
    scattering: tuple[tuple[complex, ...], ...] = field(repr=False)
    """S11, S12, S21 and S22 at each frequency, referred to `resistance`."""
    resistance: float = 50.0

    def describe(self) -> str:
        return f"the two-port of {' '.join(self.name.split())}"


@dataclass(frozen=True)
class Join:
    kind: Literal["parallel", "divider"]

    def describe(self) -> str:
        return "joined in parallel" if self.kind == "parallel" else "joined by an ideal divider"


TwoPort = Lumped | Line | Transformer | Tabulated
Step = TwoPort | Join

Address = tuple[int, str]
"""Of one number in a network: the step's index, and the name of its field."""


@dataclass(frozen=True)
class FeedNetwork:
    steps: tuple[Step, ...] = ()
    """From the element towards the connector, with one `Join` at most."""

    def __bool__(self) -> bool:
        return bool(self.steps)

    @property
    def join(self) -> Literal["parallel", "divider"] | None:
        return next((step.kind for step in self.steps if isinstance(step, Join)), None)

    @property
    def branch(self) -> tuple[TwoPort, ...]:
        """The steps that each element has for itself."""
        return self._two_ports(self.steps[: self._join_index])

    @property
    def common(self) -> tuple[TwoPort, ...]:
        """The steps between the join and the connector."""
        return self._two_ports(self.steps[self._join_index :])

    @property
    def has_file(self) -> bool:
        return any(isinstance(step, Tabulated) for step in self.steps)

    @property
    def _join_index(self) -> int:
        joins = (index for index, step in enumerate(self.steps) if isinstance(step, Join))
        return next(joins, len(self.steps))

    @staticmethod
    def _two_ports(steps: tuple[Step, ...]) -> tuple[TwoPort, ...]:
        return tuple(step for step in steps if not isinstance(step, Join))

    def with_numbers(self, numbers: Mapping[Address, float]) -> "FeedNetwork":
        steps = list(self.steps)
        for (index, name), value in numbers.items():
            change: dict[str, Any] = {name: float(value)}
            steps[index] = replace(steps[index], **change)
        return FeedNetwork(tuple(steps))

    def describe(self) -> str:
        """One line, from the element to the connector."""
        return ", then ".join(step.describe() for step in self.steps)
