"""What the field solve gives of a finite antenna. `results.Ports` derives the rest from it.

Arrays lead with a batch of frequencies. Lengths are in wavelengths, and angles in degrees.
"""

from typing import Protocol

from ..._numerics.arrays import ComplexArray, RealArray


class RadiatedField(Protocol):
    """F = p . int J exp(j beta r^ . r), in ampere-wavelengths, for a table of cases.

    The first axis is the polarisation p: co, and then cross if there is any. Both are those of a
    crossed pair's first element.
    """

    def cones(self, elevations: RealArray) -> ComplexArray:
        """The terms of F in exp(j n phi), from n = -N to N, with one N at every elevation.

        Each row of cases has its own elevations, and each frequency may:
        (batch or 1, rows, count) -> (polarisations, batch, rows, columns, count, 2 N + 1).
        """

    def meridians(self, phi: RealArray, elevations: RealArray) -> ComplexArray:
        """F, where each column of cases has its own phi and all share the elevations:
        (columns, sides), (count,) -> (polarisations, batch, rows, columns, sides, count)."""

    def mean_power(self) -> RealArray:
        """Of |F|^2 over the sphere, in both polarisations: (batch, rows, columns)."""


class Multiport(Protocol):
    """The elements and their reflector, solved for 1 V at each port with the others shorted."""

    @property
    def admittance(self) -> ComplexArray:
        """(batch, ports, driven port)"""

    @property
    def centres(self) -> tuple[RealArray, RealArray]:
        """x and z of each port's element, or of its crossed pair, both (batch, ports)."""

    @property
    def reach(self) -> float:
        """The farthest that any current lies from the origin, at any frequency and precision."""

    @property
    def unknowns(self) -> int: ...

    @property
    def capped(self) -> bool:
        """Whether a limit on size kept this solution coarser than its precision asked."""

    @property
    def bent(self) -> bool:
        """Whether the wires have bends or junctions, where the thin-wire model conserves power
        only to about 0.3 (beta radius)^2."""

    def currents(self, voltages: ComplexArray) -> ComplexArray:
        """Along each element: (batch, cases, ports) -> (batch, cases, ports, [wire,] z)."""

    def far_field(self, voltages: ComplexArray) -> RadiatedField:
        """For the ports' voltages, of shape (batch, rows, columns, ports)."""
