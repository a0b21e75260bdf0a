"""Radau collocation of degree 3, which is of order 5."""
from typing import Callable

import casadi as ca

POINTS = ca.collocation_points(3, "radau")
SLOPES, _, WEIGHTS = ca.collocation_coeff(POINTS)


def places(steps: int) -> list[float]:
    """How far along an interval each collocation point is. The last is the next node."""
    return [(step + c) / steps for step in range(steps) for c in POINTS]


def collocate(states: ca.SX, slope: Callable[[int], tuple[ca.SX, ca.SX]]) -> tuple[ca.SX, ca.SX]:
    """
    The residuals and the integrals of one interval. `states` has a column for its first node, and one for each point.
    `slope(j)` gives the states' rates and the integrands at point j, per length of the interval.
    """
    steps = states.shape[1] // len(POINTS)
    residuals, integrals = [], 0
    for step in range(steps):
        first = step * len(POINTS)
        wanted = states[:, first : first + len(POINTS) + 1] @ SLOPES
        for j in range(len(POINTS)):
            rates, integrands = slope(first + j)
            residuals.append(wanted[:, j] - rates / steps)
            integrals += WEIGHTS[j] * integrands / steps
    return ca.vertcat(*residuals), integrals
