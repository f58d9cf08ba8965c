"""The time and the memory that the two solves of a finite reflector take, at one frequency.

Seconds are the reference machine's. The rates are fits to the sweeps in benchmarks/estimates.py.
"""

from dataclasses import dataclass

from ..._numerics.arrays import RealArray
from ..cost import PRODUCT_SECONDS
from .array import ArrayTerms
from .repeated.coupling import far_blocks, sampled_offsets
from .repeated.joins import halves, join_seconds, spans_of
from .rods import RodBasis
from .screen import SYMMETRIES, Screen, Symmetry

USUAL_POINTS = 8
"""The frequencies at which a band of a fifth is solved, on a screen of a few wavelengths."""


def band_points(k: RealArray, width: float) -> float:
    """The frequencies that the dense solve needs, for a screen this wide."""
    return float(min(len(k), USUAL_POINTS + 0.6 * (k.max() - k.min()) * width))


def _fill_seconds(screen: Screen, entries: float) -> float:
    fixed, each = (5e-3, 3e-8) if isinstance(screen, RodBasis) else (1.5e-2, 8e-8)
    return fixed + each * entries


def fill_seconds(screen: Screen, symmetry: Symmetry) -> float:
    return _fill_seconds(screen, screen.size(symmetry) ** 2)


def solve_seconds(screen: Screen, symmetry: Symmetry) -> float:
    size = screen.size(symmetry)
    return 1e-7 * size**2 + 0.65 * (size / 2048) ** 3


def _field_seconds(screen: Screen, symmetry: Symmetry, terms: ArrayTerms, samples: float) -> float:
    images, points = len(terms.folding(symmetry).images), terms.load_points(screen, symmetry)
    return 6e-4 * images + 6e-8 * points * samples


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
            max((16 * 1.15 * screen.size(s) ** 2 for s in classes), default=0),
            sum(32 * screen.size(s) * terms.folding(s).columns for s in classes),
        )


@dataclass(frozen=True)
class RepeatedEffort:
    """Of one parity in z. The fields are as in `DenseEffort`."""

    coupling_seconds: float
    groove_seconds: float
    """For one groove alone."""
    seconds: float
    working: float
    held: float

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

        samples = screen.samples / cells * size / (own + count)
        whole = _fill_seconds(screen, size**2 / 2) + _field_seconds(
            screen, symmetry, one, 6 * samples
        )
        far = _fill_seconds(screen, 8 * channels**2) + _field_seconds(
            screen, symmetry, one, samples
        )
        products = size**2 * (3 * channels + 5 * len(across)) + 8 * size * channels**2
        blocks = far * len(far_blocks(sampled_offsets(cells))) / 2 + whole * (2 + len(tiling.kinds))
        coupling = 0.1 + blocks + PRODUCT_SECONDS * products
        groove = whole + PRODUCT_SECONDS * own * (own**2 / 5 + 2 * own * channels + 3 * channels**2)

        spans = spans_of(tiling.grooves)
        inputs = {span: count * len(span[0]) + channels * sum(span[1:]) for span in spans}
        joins = [[inputs[half] for half in halves(span)] for span in spans if len(span[0]) > 1]
        seconds = (
            coupling
            + groove * len(tiling.kinds)
            + sum(join_seconds(a, b, channels) for a, b in joins)
        )
        entries = own * 3 * channels + channels * sum(a + 2 * (b - channels) for a, b in joins)
        held = 8 * (1 + (screen.digits > 5)) * entries + 16 * (count * cells) ** 2
        return cls(coupling, groove, seconds, max(16 * 6 * size**2, 2 * held), held)


def groove_size(screen: Screen, terms: ArrayTerms) -> int:
    """The unknowns of one parity in z that the distinct grooves have together."""
    tiling = screen.tiling(terms.array.cells, terms.array.d)
    return max(len(tiling.targets), len(tiling.sources)) * tiling.sections.modes
