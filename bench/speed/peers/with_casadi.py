"""A model in CasADi: scaled multiple shooting by classical Runge-Kutta, in SX, with exact Hessians."""
from typing import Any

import casadi as ca
import numpy as np

from flow import ALGEBRA, Flow
from model import Limit, Model, joined, slices

# Steps an interval, and places in it where limits are held: few, but enough for IPOPT to pass the common check.
GRIDS = {
    "brachistochrone": (1, 1), "obstacle": (2, 2), "dubins": (1, 1), "van-der-pol": (1, 1), "cart-pole": (2, 1),
    "mars-landing": (2, 2), "shuttle": (7, 1), "quadrotor": (8, 8), "six-dof-descent": (2, 2), "drone-race": (1, 1),
    "eight-discs": (4, 4),
}
APEX = 2e-4  # a landing ends at the apex of its cone, so that is rounded and given room
TOLERANCE, MOST_ITERATIONS = 1e-6, 500
IPOPT = {"print_level": 0, "sb": "yes", "tol": TOLERANCE, "max_iter": MOST_ITERATIONS}
# The adaptive barrier is quicker on the others, but on these it takes longer or ends at a worse optimum.
MONOTONE = {"quadrotor", "six-dof-descent"}
IPOPT_WARM = {
    "warm_start_init_point": "yes", "mu_init": 1e-6, "mu_strategy": "adaptive",
    **{f"warm_start_{key}": 1e-6 for key in ("bound_push", "bound_frac", "slack_bound_push", "slack_bound_frac")},
    "warm_start_mult_bound_push": 1e-6,
}
FATROP = {"print_level": 0, "tol": TOLERANCE, "max_iter": MOST_ITERATIONS}
FATROP_WARM = {"mu_init": 1e-5, "bound_push": 1e-5, "bound_frac": 1e-5}


def row(limit: Limit) -> ca.SX:
    """At most 0. A ball is squared, which is smooth; a cone is not, as its square is not convex."""
    is_cone = limit.kind == "inside" and isinstance(limit.bound, ca.SX)
    if limit.kind == "below" or (is_cone and limit.nodal):
        return limit.excess(ALGEBRA)
    if is_cone:
        return ca.sqrt(ca.sumsqr(limit.value / limit.scale) + APEX**2) - 1.5 * APEX - limit.bound / limit.scale
    return (ca.sumsqr(limit.value) - limit.bound**2) / limit.scale**2 * (1 if limit.kind == "inside" else -1)


class Shooting:
    """The functions of one interval, and of the last node, in scaled unknowns."""

    def __init__(self, model: Model, steps: int, places: int) -> None:
        flow = Flow(model)
        self.x_scale, self.u_scale = joined(model.states, "scale"), joined(model.controls, "scale")
        x, u0, u1 = (ca.SX.sym("s", part.numel()) for part in (flow.x, flow.u, flow.u))
        least, guess, most = model.duration
        stretch, p = ca.SX.sym("stretch"), flow.p
        h = guess * (stretch if least < most else 1) / (model.nodes - 1) / steps
        at_node = flow.function([row(limit) for limit in flow.limits])
        between = flow.function([row(limit) for limit in flow.limits if not limit.nodal])
        holds = [(u0 + (u1 - u0) * k / steps) * self.u_scale for k in range(steps + 1)]
        at, integral = x * self.x_scale, 0
        rows = [at_node(at, holds[0], p)]
        for k in range(steps):
            if k > 0 and k % (steps // places) == 0:
                rows.append(between(at, holds[k], p))
            at, gain = flow.step(at, holds[k], holds[k + 1], p, h)
            integral += gain
        outputs = [at / self.x_scale, ca.vertcat(*rows), integral]
        self.interval = ca.Function("interval", [x, u0, u1, stretch, p], outputs, {"cse": True})
        self.last = ca.Function("last", [x, u0, p], [rows[0]])


class Solver:
    """
    `ipopt` expands the whole program to SX, which is the quickest to evaluate. `ipopt-map` maps the SX interval
    over the nodes, which is the quickest to build. `fatrop` needs stages that touch only through their states.
    """

    def __init__(self, name: str, model: Model, variant: str) -> None:
        self.model, self.staged = model, variant == "fatrop"
        self.shooting = self.discretize(name)
        self.plugin = "fatrop" if self.staged else "ipopt"
        kind = ca.MX if variant in ("ipopt-map", "ipopt-radau") else ca.SX
        self.nlp, self.equality = self.by_stage() if self.staged else self.by_node(kind)
        barrier = {"mu_strategy": "monotone" if name in MONOTONE else "adaptive"}
        self.options = {"print_time": False, self.plugin: FATROP if self.staged else IPOPT | barrier}
        if self.staged:
            self.options |= {"structure_detection": "auto", "equality": self.equality}
        self.cold = ca.nlpsol("cold", self.plugin, self.nlp, self.options)

    def discretize(self, name: str) -> Any:
        return Shooting(self.model, *GRIDS[name])

    def cost(self, last: Any, stretch: Any, integral: Any) -> Any:
        model = self.model
        if model.maximises:
            i = slices(model.states)[model.goal].start
            return -last[i] * self.shooting.x_scale[i] / model.goal_scale
        return stretch if model.goal == "time" else integral / model.goal_scale

    def by_node(self, kind: type) -> tuple[dict, list[bool]]:
        shooting, n = self.shooting, self.model.nodes
        nx, nu = len(shooting.x_scale), len(shooting.u_scale)
        z, p = kind.sym("z", (nx + nu) * n + 1), kind.sym("p", self.model.parameter_size)
        x, u = ca.vertsplit(ca.reshape(z[:-1], nx + nu, n), [0, nx, nx + nu])
        ends, rows, integrals = shooting.interval.map(n - 1)(x[:, :-1], u[:, :-1], u[:, 1:], z[-1], p)
        g = ca.veccat(x[:, 1:] - ends, rows, shooting.last(x[:, -1], u[:, -1], p))
        cost = self.cost(x[:, -1], z[-1], ca.sum2(integrals))
        return {"x": z, "p": p, "f": cost, "g": g}, [i < ends.numel() for i in range(g.numel())]

    def by_stage(self) -> tuple[dict, list[bool]]:
        """A stage's state is the node's state, its control and the duration; its input is the next node's control."""
        shooting, n = self.shooting, self.model.nodes
        nx, nu = len(shooting.x_scale), len(shooting.u_scale)
        p = ca.SX.sym("p", self.model.parameter_size)
        stages = [ca.SX.sym("stage", nx + nu + 1) for _ in range(n)]
        z, g, equality, total = [], [], [], 0
        for stage, following in zip(stages, stages[1:]):
            next_u = ca.SX.sym("input", nu)
            end, rows, integral = shooting.interval(stage[:nx], stage[nx:-1], next_u, stage[-1], p)
            z += [stage, next_u]
            g += [following - ca.vertcat(end, next_u, stage[-1]), rows]
            equality += [True] * stage.numel() + [False] * rows.numel()
            total += integral
        last = stages[-1]
        g.append(shooting.last(last[:nx], last[nx:-1], p))
        nlp = {"x": ca.vertcat(*z, last), "p": p, "f": self.cost(last, last[-1], total), "g": ca.vertcat(*g)}
        return nlp, equality + [False] * g[-1].numel()

    def pack(self, x: np.ndarray, u: np.ndarray, duration: float, copies: float | None = None) -> np.ndarray:
        """`copies` stands for the stages' copies of an unknown, if they are not to have its value."""
        x, u, stretch = x / self.shooting.x_scale, u / self.shooting.u_scale, duration / self.model.duration[1]
        if not self.staged:
            return np.append(np.hstack([x, u]), stretch)
        stretches, inputs = np.full((len(x), 1), stretch), np.roll(u, -1, axis=0)
        if copies is not None:
            stretches[1:], inputs[:] = copies, copies
        return np.hstack([x, u, stretches, inputs]).ravel()[: -u.shape[1]]

    def unpack(self, z: np.ndarray) -> dict:
        model, nx, nu = self.model, len(self.shooting.x_scale), len(self.shooting.u_scale)
        table = (np.append(z, np.zeros(nu)) if self.staged else z[:-1]).reshape(model.nodes, -1)
        table = table[:, : nx + nu] * np.append(self.shooting.x_scale, self.shooting.u_scale)
        values = {name: table[:, part] for name, part in slices(model.states + model.controls).items()}
        return {"duration": float(z[-1] * model.duration[1]), "values": values}

    def prepare_warm(self) -> None:
        """Options are fixed when a solver is built, so warm starts have their own, with the same derivatives."""
        options = self.options | {self.plugin: FATROP | FATROP_WARM if self.staged else IPOPT | IPOPT_WARM}
        derivatives = {name: self.cold.get_function(name) for name in self.cold.get_function()}
        self.warm = ca.nlpsol("warm", self.plugin, self.nlp, options | {"cache": derivatives})

    def solve(self, parameter: Any, earlier: dict | None = None) -> dict:
        model, parts = self.model, (self.model.states, self.model.controls)
        (x_lower, x_upper), (u_lower, u_upper) = (model.box(part, parameter) for part in parts)
        least, guess, most = model.duration
        if earlier:
            solver, start = self.warm, earlier["start"]
        else:
            guesses = (np.hstack([model.guess(q, parameter) for q in part]) for part in parts)
            solver, start = self.cold, {"x0": self.pack(*guesses, guess)}
        found = solver(
            **start, p=parameter, lbg=np.where(self.equality, 0, -np.inf), ubg=0,
            lbx=self.pack(x_lower, u_lower, least, -np.inf), ubx=self.pack(x_upper, u_upper, most, np.inf),
        )
        stats = solver.stats()
        return {
            "status": str(stats["return_status"]),
            "solved": bool(stats["success"]),
            "iterations": stats["iter_count"],
            "answer": self.unpack(found["x"].full().ravel()),
            "start": {"x0": found["x"], "lam_x0": found["lam_x"], "lam_g0": found["lam_g"]},
        }
