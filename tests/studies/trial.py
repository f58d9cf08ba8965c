"""What the studies share: their seed, and the record of one checked case."""

import math
from dataclasses import dataclass

import numpy as np

SEED = 1980
OWN_PLACE = 23
OTHERS = np.arange(-OWN_PLACE, 40 - OWN_PLACE) / 40
"""The offsets of the values that a case is solved among. Its own is 0."""


@dataclass
class Trial:
    """One checked case."""

    number: int
    kind: str
    tolerance: float | None
    status: int
    estimate: float
    error: float
    noise: float
    current: float = 0
    """The error of a line problem's current over its peak, in roots of the tolerance."""

    @property
    def missed(self):
        allowed = self.tolerance or math.inf
        return self.status == 0 and not (self.error <= allowed + self.noise and self.current <= 1)

    @property
    def understated(self):
        return not self.error <= 3 * self.estimate + self.noise


def faults(trials):
    return [trial for trial in trials if trial.missed or trial.understated or trial.status]
