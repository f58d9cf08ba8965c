"""The time and the memory that the two solves of a finite reflector take, at one frequency.

Seconds are the reference machine's. The rates are fits to the sweeps in benchmarks/estimates.py.
"""

from dataclasses import dataclass

from ..._numerics.arrays import RealArray
from ..cost import PRODUCT_SECONDS
from .array import ArrayTerms
from .loads import KEPT_BYTES
from .repeated.coupling import far_blocks, sampled_offsets
from .repeated.joins import join_plan, join_seconds
from .rods import RodBasis
from .screen import SYMMETRIES, Screen, Symmetry
from .sheet import SheetBasis

USUAL_POINTS = 8
"""The frequencies at which a band of a fifth is solved, on a screen of a few wavelengths."""


def band_points(k: RealArray, width: float) -> float:
    """The frequencies that the dense solve needs, for a screen this wide."""
    return float(min(len(k), USUAL_POINTS + 0.6 * (k.max() - k.min()) * width))


def _fill_seconds(screen: Screen, entries: float, strips: float) -> float:
    """For the entries of a block between so many strips of a sheet, and as many others."""
    if isinstance(screen, SheetBasis):
        return 1.2e-2 + 1.2e-3 * strips**2 + 8e-8 * entries
    return 5e-3 + 3e-8 * entries


def _strips(screen: Screen) -> int:
    """Of the right half."""
    return len(screen.strips) if isinstance(screen, SheetBasis) else 0


def plane_points(screen: Screen) -> int:
    """At which the currents of its right half are sampled, at each z."""
    if isinstance(screen, RodBasis):
        return sum(len(rods.positions) for rods in screen.groups)
    return sum(screen.points) if isinstance(screen, SheetBasis) else 0


def fill_seconds(screen: Screen, symmetry: Symmetry) -> float:
    return _fill_seconds(screen, screen.size(symmetry) ** 2, 0.6 * _strips(screen))


def _fill_bytes(screen: Screen) -> float:
    """Of the tables along z, and of the blocks between two strips of a sheet."""
    if isinstance(screen, RodBasis):
        return min(8e6 * max((rods.modes.height for rods in screen.groups), default=0), 5e7)
    assert isinstance(screen, SheetBasis)
    return 16 * screen.modes**2 * (4 * max(strip.order for strip in screen.strips) ** 2 + 250)


def potential_bytes(screen: Screen, terms: ArrayTerms) -> float:
    """Of all the elements' potentials on the screen, at one frequency."""
    picks = (terms.folding(symmetry).picks for symmetry in SYMMETRIES)
    return 32.0 * max(screen.samples, 1) * (1 + max(int(some.max(initial=0)) for some in picks))


def solve_seconds(screen: Screen, symmetry: Symmetry) -> float:
    size = screen.size(symmetry)
    return 1e-7 * size**2 + 0.65 * (size / 2048) ** 3


def _field_seconds(screen: Screen, symmetry: Symmetry, terms: ArrayTerms, samples: float) -> float:
    images, points = len(terms.folding(symmetry).images), terms.load_points(screen, symmetry)
    return 6e-4 * images + (3.5e-8 if isinstance(screen, RodBasis) else 6e-8) * points * samples


def load_seconds(screen: Screen, symmetry: Symmetry, terms: ArrayTerms) -> float:
    """For the elements' field on the metal, and the currents that it drives."""
    products = terms.folding(symmetry).columns * screen.size(symmetry) ** 2
    return _field_seconds(screen, symmetry, terms, screen.samples) + PRODUCT_SECONDS * products


@dataclass(frozen=True)
class DenseEffort:
    """Of all the classes that are excited."""

    fills: float
    solves: float
    loads: float
    working: float
    """Bytes while one class is solved."""
    held: float
    """Bytes of the solution."""

    @classmethod
    def of(cls, screen: Screen, terms: ArrayTerms) -> "DenseEffort":
        classes = [s for s in SYMMETRIES if screen.size(s) and terms.folding(s).columns]
        return cls(
            sum(fill_seconds(screen, s) for s in classes),
            sum(solve_seconds(screen, s) for s in classes),
            sum(load_seconds(screen, s, terms) for s in classes),
            max((16 * 1.15 * screen.size(s) ** 2 for s in classes), default=0)
            + _fill_bytes(screen),
            sum(32 * screen.size(s) * terms.folding(s).columns for s in classes),
        )


@dataclass(frozen=True)
class RepeatedEffort:
    """Of one parity in z. The fields are as in `DenseEffort`."""

    coupling: float
    grooves: tuple[float, ...]
    """For each of `Tiling.families`."""
    joins: float
    working: float
    held: float

    @property
    def seconds(self) -> float:
        return self.coupling + sum(self.grooves) + self.joins

    @classmethod
    def of_parities(cls, screen: Screen, terms: ArrayTerms) -> dict[int, "RepeatedEffort"]:
        """For those that are excited."""
        one = terms.one_groove()
        return {
            z: cls._of(screen, terms, z) for z in (1, -1) if one.folding(Symmetry(0, z)).columns
        }

    @classmethod
    def _of(cls, screen: Screen, terms: ArrayTerms, parity: int) -> "RepeatedEffort":
        cells, symmetry = terms.array.cells, Symmetry(0, parity)
        tiling, one = screen.tiling(cells, terms.array.d), terms.one_groove()
        count, along, across = one.folding(symmetry).columns, tiling.sections.modes, tiling.kinds[0]
        size, own = groove_size(screen, terms) + count, along * len(across)
        each = (1.5 if isinstance(screen, RodBasis) else 2.9) * screen.digits + 0.05 * len(across)
        channels = round(along * each + 0.2 * count)

        strips = 1 + 2 * _strips(screen) / cells
        samples = screen.samples / cells * size / (own + count)
        whole = _fill_seconds(screen, size**2 / 2, strips) + _field_seconds(
            screen, symmetry, one, 6 * samples
        )
        far = _fill_seconds(screen, 8 * channels**2, 1.3 * strips) + _field_seconds(
            screen, symmetry, one, samples
        )
        products = size**2 * (3 * channels + 5 * len(across)) + 8 * size * channels**2
        blocks = far * len(far_blocks(sampled_offsets(cells))) / 2 + whole * 3
        coupling = 0.1 + blocks + PRODUCT_SECONDS * products
        grooves = tuple(
            whole + PRODUCT_SECONDS * own * (own**2 / 5 + own * inputs + 0.6 * inputs**2)
            for inputs in (count + channels * sum(tiling.sides(n)) for n, *_ in tiling.families)
        )
        crossing = min(channels, round(0.35 * channels + 0.8 * count))
        plan, single = join_plan(tiling.grooves, count, crossing).values(), screen.digits <= 5
        joins = 2 * join_seconds(channels + crossing, channels + count + crossing, channels)
        joins += sum(join_seconds(*inputs, crossing) for inputs in plan) / (1 + single)
        entries = own * 3 * channels + crossing * sum(a + 2 * b - 2 * crossing for a, b in plan)
        held = 16 / (1 + single) * (entries + (count * cells) ** 2)
        cached = min(KEPT_BYTES, 24 * potential_bytes(screen, one) / cells)
        return cls(coupling, grooves, joins, cached + max(16 * 6 * size**2, 2 * held), held)


def groove_size(screen: Screen, terms: ArrayTerms) -> int:
    """The unknowns of one parity in z that the distinct grooves have together."""
    tiling = screen.tiling(terms.array.cells, terms.array.d)
    return max(len(tiling.targets), len(tiling.sources)) * tiling.sections.modes
