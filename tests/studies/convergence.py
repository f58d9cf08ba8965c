"""How the paper's pulses and the graded basis converge."""

import numpy as np

import corner_array
from corner_array._input.sweep.problems import problems
from corner_array._input.sweep.reader import read_keywords
from corner_array._model.constants import BETA
from corner_array._solver.kernels import Propagating
from corner_array._solver.periodic.line_currents import blocks

PHI0 = 10


def scan_pattern(psi, d, b, **scheme):
    return corner_array.solve(psi=psi, d=d, b=b, phi0=PHI0, **scheme).scan_pattern.values.ravel()


def pulse_errors(psi, d, b, Q):
    """The unknowns, and the error of f_c, for each Q."""
    truth = scan_pattern(psi, d, b, tolerance=1e-12)
    return 2 * np.array(Q), np.abs(scan_pattern(psi, d, b, Q=Q) - truth)


def graded_errors(psi, d, b, orders):
    """The same for each order of the graded basis, against twice the panels at a high order."""
    keys = {"psi": psi, "d": d, "b": b, "phi0": PHI0}
    ((_, problem),) = problems(read_keywords(keys, "convergence"))

    def solve(order, share=1):
        (block,) = blocks(problem.groove, Propagating(BETA * problem.d), problem.b / d, share=share)
        solution = problem.solve(np.arange(len(problem.d)), block, block.cell(order), 1e-15)
        return solution.result("unknowns").item(), solution.result("scan_pattern").item()

    unknowns, patterns = map(np.array, zip(*map(solve, orders), strict=True))
    return unknowns, np.abs(patterns - solve(24, 2)[1])
