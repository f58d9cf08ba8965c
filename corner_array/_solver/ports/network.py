"""What a finite screen must tell of itself, for `results.Ports` to derive the rest.

Arrays lead with the members of a band. Lengths are in wavelengths, and angles in degrees.
"""

from typing import Protocol

from ..._numerics.arrays import ComplexArray, RealArray


class FarField(Protocol):
    """F = p . int J exp(j beta r^ . r), in ampere-wavelengths, for a table of cases.

    The first axis is the polarisation p: co, and then cross if the screen has any.
    """

    def cones(self, elevations: RealArray) -> ComplexArray:
        """The terms of F in exp(j n phi), from n = -N to N, with one N at every elevation.

        Each row of cases has its own elevations, and each member may:
        (members or 1, rows, count) -> (polarisations, members, rows, columns, count, 2 N + 1).
        """

    def meridians(self, phi: RealArray, elevations: RealArray) -> ComplexArray:
        """F, where each column of cases has its own phi and all share the elevations:
        (columns, sides), (count,) -> (polarisations, members, rows, columns, sides, count)."""

    def mean_power(self) -> RealArray:
        """Of |F|^2 over the sphere, in both polarisations: (members, rows, columns)."""


class Network(Protocol):
    """The dipoles and their screen, solved for 1 V at each port with the others shorted."""

    @property
    def admittance(self) -> ComplexArray:
        """(members, ports, driven port)"""

    @property
    def centres(self) -> tuple[RealArray, RealArray]:
        """x and z of each dipole's centre, both (members, ports)."""

    @property
    def reach(self) -> float:
        """The farthest that any member's current lies from the origin, at any precision."""

    @property
    def unknowns(self) -> int: ...

    @property
    def capped(self) -> bool:
        """Whether a limit on size kept this solution coarser than its precision asked."""

    def currents(self, voltages: ComplexArray) -> ComplexArray:
        """Along each dipole: (members, cases, ports) -> (members, cases, ports, z)."""

    def far_field(self, voltages: ComplexArray) -> FarField:
        """For the ports' voltages, of shape (members, rows, columns, ports)."""
