"""A model's equations in CasADi's SX."""
from types import SimpleNamespace

import casadi as ca

from model import Limit, Model, Quantity, slices

ALGEBRA = SimpleNamespace(
    sin=ca.sin, cos=ca.cos, tan=ca.tan, exp=ca.exp, stack=ca.vertcat, sumsq=ca.sumsqr, cross=ca.cross,
    # Rounded, as a norm has no derivative at zero.
    norm=lambda v: ca.sqrt(ca.sumsqr(v) + 1e-12),
    rotate=lambda q, v: v + 2 * ca.cross(q[1:], ca.cross(q[1:], v) + q[0] * v),
    spin=lambda q, w: ca.vertcat(-ca.dot(q[1:], w), q[0] * w + ca.cross(q[1:], w)) / 2,
)


def symbol(quantities: list[Quantity]) -> ca.SX:
    return ca.SX.sym("s", sum(q.size for q in quantities))


class Flow:
    def __init__(self, model: Model) -> None:
        self.x, self.u, self.p = symbol(model.states), symbol(model.controls), ca.SX.sym("p", model.parameter_size)
        names = SimpleNamespace(
            parameter=self.p,
            **{name: self.x[part] for name, part in slices(model.states).items()},
            **{name: self.u[part] for name, part in slices(model.controls).items()},
        )
        rates = model.rates(ALGEBRA, names)
        integrand = model.integrand(ALGEBRA, names) if model.integrand else 0
        self.rates = self.function([*(rates[q.name] for q in model.states), integrand])
        self.limits: list[Limit] = model.limits(ALGEBRA, names)

    def function(self, rows: list[ca.SX]) -> ca.Function:
        return ca.Function("f", [self.x, self.u, self.p], [ca.vertcat(ca.SX(0, 1), *rows)], {"cse": True})

    def step(self, x: ca.SX, u0: ca.SX, u1: ca.SX, p: ca.SX, h: ca.SX) -> tuple[ca.SX, ca.SX]:
        """The state and the integrand's integral after one classical Runge-Kutta step."""
        middle = (u0 + u1) / 2
        k1 = self.rates(x, u0, p)
        k2 = self.rates(x + h / 2 * k1[:-1], middle, p)
        k3 = self.rates(x + h / 2 * k2[:-1], middle, p)
        k4 = self.rates(x + h * k3[:-1], u1, p)
        change = h / 6 * (k1 + 2 * (k2 + k3) + k4)
        return x + change[:-1], change[-1]
