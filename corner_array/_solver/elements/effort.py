"""The reference machine's seconds, and the bytes, for the solve of isolated wires."""

from dataclasses import dataclass

import numpy as np

from ..cost import PRODUCT_SECONDS
from .mesh import WireMesh
from .spans import Span

ENTRY_SECONDS = 1.5e-7
"""For one entry of the static integrals. Between separate conductors it takes twice as long."""


@dataclass(frozen=True)
class WireEffort:
    fill: float
    """Once for all frequencies."""
    solve: float
    """At each frequency that is solved."""
    working: float
    kept: float
    """Bytes while it is solved, and then for each frequency."""

    @classmethod
    def of(cls, mesh: WireMesh, own: tuple[Span, ...]) -> "WireEffort":
        mixed = {tuple(image.factors * np.logical_not(mesh.shared)) for image in mesh.wires.images}
        sizes = np.full(len(mixed), float(mesh.size))  # of the classes that one port drives
        images, terms = len(mesh.wires.images), sum(span.count for span in own)
        entries = images * (len(mesh.quarter) * mesh.terms) ** 2
        points, separate = (
            len(mesh.coarse[0]) * mesh.digits,
            1 + (np.ptp(mesh.wires.conductors) > 0),
        )
        products = sizes**3 / 3 + sizes**2 * (terms + points) + sizes * points**2
        return cls(
            0.015 * separate + ENTRY_SECONDS * separate * entries,
            2e-3 + 1.5e-7 * separate * images * points**2 + 2 * PRODUCT_SECONDS * products.sum(),
            24 * entries + 24 * (sizes**2).sum() + 32 * sizes.max() ** 2 + 150 * images * points**2,
            16 * sizes.sum() * terms,
        )
