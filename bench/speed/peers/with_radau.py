"""A model of models.py in CasADi by Radau collocation, for IPOPT. One SX interval is mapped over the nodes."""
from typing import Any

import casadi as ca
import numpy as np

import radau
from flow import Flow
from model import Model, joined
from with_casadi import Solver as ShootingSolver, row

# Collocation steps in an interval: few, but enough to pass the common check.
STEPS = {"shuttle": 3, "quadrotor": 3, "eight-discs": 2}


class Collocation:
    """The functions of one interval, and of the last node, in scaled unknowns."""

    def __init__(self, model: Model, steps: int) -> None:
        flow, self.places = Flow(model), radau.places(steps)
        self.x_scale, self.u_scale = joined(model.states, "scale"), joined(model.controls, "scale")
        nx = len(self.x_scale)
        x, inner, end = ca.SX.sym("x", nx), ca.SX.sym("inner", nx, len(self.places) - 1), ca.SX.sym("end", nx)
        u0, u1 = (ca.SX.sym("u", len(self.u_scale)) for _ in range(2))
        least, guess, most = model.duration
        stretch, p = ca.SX.sym("stretch"), flow.p
        h = guess * (stretch if least < most else 1) / (model.nodes - 1)
        states = ca.horzcat(x, inner, end)
        points = [(states[:, j] * self.x_scale, (u0 + (u1 - u0) * s) * self.u_scale, p) for j, s in enumerate([0, *self.places])]

        def slope(j: int) -> tuple[ca.SX, ca.SX]:
            rates = h * flow.rates(*points[j + 1])
            return rates[:-1] / self.x_scale, rates[-1]

        residuals, integral = radau.collocate(states, slope)
        at_node = flow.function([row(limit) for limit in flow.limits])(*points[0])
        between = flow.function([row(limit) for limit in flow.limits if not limit.nodal])
        rows = ca.vertcat(at_node, *(between(*point) for point in points[1:-1]))
        inputs = [x, ca.vec(inner), end, u0, u1, stretch, p]
        self.interval = ca.Function("interval", inputs, [residuals, rows, integral], {"cse": True})
        self.last = ca.Function("last", [x, u0, p], [at_node])


class Solver(ShootingSolver):
    """The unknowns are the states at the inner points, and then those of multiple shooting."""

    def discretize(self, name: str) -> Any:
        return Collocation(self.model, STEPS.get(name, 1))

    def by_node(self, kind: type) -> tuple[dict, list[bool]]:
        scheme, n = self.shooting, self.model.nodes
        nx, nu = len(scheme.x_scale), len(scheme.u_scale)
        inner = kind.sym("inner", nx * (len(scheme.places) - 1), n - 1)
        z, p = kind.sym("z", (nx + nu) * n + 1), kind.sym("p", self.model.parameter_size)
        x, u = ca.vertsplit(ca.reshape(z[:-1], nx + nu, n), [0, nx, nx + nu])
        residuals, rows, integrals = scheme.interval.map(n - 1)(x[:, :-1], inner, x[:, 1:], u[:, :-1], u[:, 1:], z[-1], p)
        g = ca.veccat(residuals, rows, scheme.last(x[:, -1], u[:, -1], p))
        cost = self.cost(x[:, -1], z[-1], ca.sum2(integrals))
        return {"x": ca.veccat(inner, z), "p": p, "f": cost, "g": g}, [i < residuals.numel() for i in range(g.numel())]

    def pack(self, x: np.ndarray, u: np.ndarray, duration: float, copies: float | None = None) -> np.ndarray:
        """With `copies`, these are bounds, and the inner points have the states' own."""
        shares = np.array(self.shooting.places[:-1])[None, :, None]
        if copies is None:
            inner = x[:-1, None] + shares * np.diff(x, axis=0)[:, None]
        else:
            bound = joined(self.model.states, "lower" if copies < 0 else "upper")
            inner = np.broadcast_to(bound, (len(x) - 1, shares.size, len(bound)))
        return np.append(inner / self.shooting.x_scale, super().pack(x, u, duration))

    def unpack(self, z: np.ndarray) -> dict:
        width = len(self.shooting.x_scale) + len(self.shooting.u_scale)
        return super().unpack(z[-(width * self.model.nodes + 1) :])
