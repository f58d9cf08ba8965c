"""How much of a run is done, for its bar, and how much is on the disk, for when it stops."""

from dataclasses import dataclass, field

from .._input.notation.display import counted
from .._input.sweep.sweep import Sweep
from .._runfile.checkpoint import Shelf
from .chunks import Results
from .estimate import Estimate
from .meter import Advance
from .summary import Tally


@dataclass
class Ledger:
    """Work is counted in the worth of a mean case, so a costly chunk counts for more."""

    cases: int
    estimate: Estimate
    tally: Tally = field(default_factory=Tally)
    shelf: Shelf | None = None
    advance: Advance = lambda _: None
    _counted: bool = False
    _stored: float = 0.0
    _shares: dict[int, float] = field(default_factory=dict)
    """Of the chunks in hand."""

    def _worth(self, chunk: int) -> float:
        return self.cases * self.estimate.of(chunk) / self.estimate.seconds

    def watch(self, chunk: int, share: float) -> None:
        """The bar never moves back."""
        before = self._shares.get(chunk, 0.0)
        self._shares[chunk] = max(before, share)
        self.advance((self._shares[chunk] - before) * self._worth(chunk))

    def finish(self, chunk: int, part: Sweep, results: Results) -> None:
        self.tally.add(chunk, part, results)
        if self.shelf:
            self.shelf.retire(chunk)
        self._stored += self._worth(chunk)
        self.advance((1 - self._shares.pop(chunk, 0.0)) * self._worth(chunk))

    def count_shelf(self) -> None:
        """What an earlier command kept is behind the bar from its start."""
        self._shares, self._counted = self.shelf.shares() if self.shelf else {}, True

    @property
    def shelved(self) -> float:
        shares = self.shelf.shares() if self.shelf else {}
        return sum(share * self._worth(chunk) for chunk, share in shares.items())

    @property
    def kept(self) -> float:
        return min(self._stored + self.shelved, self.cases)

    def _percent(self, worth: float) -> str:
        share = 100 * worth / self.cases + 1e-6
        return f"{int(share)}%" if share >= 1 else "less than 1%"

    def resumed_note(self) -> str:
        share = f", and {self._percent(self.kept)} of the work" * bool(self.shelved)
        return f"{self.tally.cases:,} were already done{share}" if self.kept else ""

    def kept_line(self) -> str:
        if not self._counted:
            return "Work that was kept before is still there."
        if not self.kept:
            return "No part of the work was kept yet, so the same command starts afresh."
        parts = ", and pieces of the rest" * bool(self.shelved)
        return (
            f"Kept {self._percent(self.kept)} of the work ({self.tally.cases:,} of "
            f"{counted(self.cases)}{parts}): the same command resumes."
        )
