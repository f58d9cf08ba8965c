"""The paper's own method, plainly: the Floquet series of G integrated term by term.

It shares no code with the solver. It converges as 1 / orders, and fails at a Wood anomaly.
"""

import numpy as np

BETA = 2 * np.pi


def segment_integral(phase_start, phase_end, length):
    """The integral of exp(j phase) along a segment on which the phase is linear."""
    change = phase_end - phase_start
    small = np.abs(change) < 1e-7  # an order along the face's normal
    quotient = (np.exp(1j * phase_end) - np.exp(1j * phase_start)) / (
        1j * np.where(small, 1, change)
    )
    return length * np.where(small, np.exp(1j * phase_start), quotient)


def scan_pattern(psi, d, b, phi0, Q=11, orders=300):
    """f_c from 2Q pulses, with the Floquet orders |k| <= orders."""
    face = np.concatenate([np.arange(Q - 2), [Q - 2.5, Q - 2.25, Q - 2]]) / (Q - 2)
    t = np.concatenate([-face[:0:-1], face])
    half_angle = np.radians(psi / 2)
    a = d / (2 * np.sin(half_angle))
    x, y = a * t * np.sin(half_angle), a * np.abs(t) * np.cos(half_angle)
    x_mid, y_mid, lengths = (x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, a * np.diff(t)

    s = np.sin(np.radians(phi0)) + np.arange(-orders, orders + 1)[:, None] / d
    gamma = np.sqrt(1 - s**2 + 0j).conj()

    def phase(across, up):
        return -BETA * (across * s + np.abs(up) * gamma)

    matrix = np.empty((2 * Q, 2 * Q), complex)
    for row in range(2 * Q):
        ends = phase(x_mid[row] - x, y_mid[row] - y)
        terms = segment_integral(ends[:, :-1], ends[:, 1:], lengths)
        for column in (row, 2 * Q - 1 - row):  # |y - y'| has its kink in the middle of these two
            middle = phase(x_mid[row] - x_mid[column], 0)
            halves = segment_integral(ends[:, column : column + 2], middle, lengths[column] / 2)
            terms[:, column] = halves.sum(axis=1)
        matrix[row] = (terms / gamma).sum(axis=0)
    incident = (np.exp(1j * phase(x_mid, y_mid - b)) / gamma).sum(axis=0)
    current = np.linalg.solve(matrix, -incident)

    sine, cosine = np.sin(np.radians(phi0)), np.cos(np.radians(phi0))
    far = BETA * (x * sine + y * cosine)
    return np.exp(1j * BETA * b * cosine) + current @ segment_integral(far[:-1], far[1:], lengths)
