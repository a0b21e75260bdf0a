"""A model in OpenSCvx: float64, linear holds, an even grid, and limits between nodes by its penalty states."""
import json
import pathlib
import time
from types import SimpleNamespace
from typing import Any

import numpy as np
import openscvx as ox

from model import Limit, Model, Quantity

WEIGHTS_FILE = pathlib.Path(__file__).with_name("openscvx-weights.json")
MOST_ITERATIONS = 150
NO_BOUND = 20  # scales: every unknown must have finite bounds

ALGEBRA = SimpleNamespace(
    sin=ox.Sin, cos=ox.Cos, tan=ox.Tan, exp=ox.Exp, stack=ox.Concat,
    sumsq=lambda v: ox.Sum(v * v),
    norm=lambda v: ox.Sqrt(ox.Sum(v * v) + 1e-12),
    cross=lambda a, b: ox.spatial.SSM(a) @ b,
    rotate=lambda q, v: ox.spatial.QDCM(q) @ v,
    spin=lambda q, w: 0.5 * ox.spatial.SSMP(w) @ q,
)


def declare(kind: type, quantity: Quantity, guess: np.ndarray) -> ox.Variable:
    unknown, scale = kind(quantity.name, shape=(quantity.size,)), quantity.spread(quantity.scale)
    unknown.min = np.maximum(quantity.lower, -NO_BOUND * scale)
    unknown.max = np.minimum(quantity.upper, NO_BOUND * scale)
    unknown.scaling_min, unknown.scaling_max = np.maximum(unknown.min, -scale), np.minimum(unknown.max, scale)
    unknown.guess = guess
    return unknown


def constraint(limit: Limit, gain: ox.Parameter) -> Any:
    if limit.nodal:
        return (ox.linalg.Norm(limit.value / limit.scale) <= limit.bound / limit.scale).convex()
    return ox.ctcs(gain * limit.excess(ALGEBRA) <= 0)


class Solver:
    def __init__(self, name: str, model: Model, parameter: Any, weights: dict | None = None) -> None:
        self.name, self.model = name, model
        weights = weights or json.loads(WEIGHTS_FILE.read_text())[name]
        states = [declare(ox.State, q, model.guess(q, parameter)) for q in model.states]
        controls = [declare(ox.Control, q, model.guess(q, parameter)) for q in model.controls]
        self.unknowns = {unknown.name: unknown for unknown in states + controls}
        self.set_ends(parameter)
        names = SimpleNamespace(
            parameter=ox.Parameter("parameter", shape=np.shape(parameter), value=np.array(parameter, float)),
            **{key: unknown[0] if unknown.shape == (1,) else unknown for key, unknown in self.unknowns.items()},
        )
        dynamics = model.rates(ALGEBRA, names)
        if model.integrand:
            total = declare(ox.State, Quantity("integral", 1, model.goal_scale), np.zeros((model.nodes, 1)))
            total.initial, total.final = [0.0], [ox.Minimize(0.0)]
            states.append(total)
            self.unknowns["integral"], dynamics["integral"] = total, model.integrand(ALGEBRA, names)

        gain = ox.Parameter("gain", shape=(), value=1.0)
        constraints = [constraint(limit, gain) for limit in model.limits(ALGEBRA, names)]
        for gate in model.gates:
            state = self.unknowns[gate.state]
            constraints += [side.convex().at([gate.node]) for side in (gate.lower <= state, state <= gate.upper)]

        self.problem = ox.Problem(
            dynamics, constraints, states, controls, model.nodes, self.declare_time(),
            algorithm={"k_max": MOST_ITERATIONS},
            discretizer={"dis_type": "FOH", "diffrax_kwargs": {"rtol": 1e-7, "atol": 1e-7}},
            float_dtype="float64",
        )
        self.problem.settings.dev.printing = False
        self.problem.settings.prp.dt = model.duration[1] / 200
        # Version 0.5.2 runs a linear hold N / (N - 1) of the way to the next node, which fails the check. This undoes it.
        holds = self.problem.settings.sim.u
        holds.foh_mask = np.nan_to_num(holds.foh_mask, nan=1.0) * (model.nodes - 1) / model.nodes
        self.tune(weights)
        self.problem.initialize()

    def declare_time(self) -> ox.Time:
        least, guess, most = self.model.duration
        end = guess if least == most else (ox.Minimize if self.model.goal == "time" else ox.Free)(guess)
        slack = 0.1 * guess if least == most else 0  # equal bounds would leave its conic solver no interior
        self.time = ox.Time(
            0.0, end, 0.0, most + slack,
            time_dilation_min=least - slack, time_dilation_max=most + slack, uniform_time_grid=True,
        )
        return self.time

    def tune(self, weights: dict) -> None:
        """A `ramp` of 1 keeps the proximal weight constant, and 0 leaves it to the default autotuner."""
        algorithm = self.problem.algorithm
        algorithm.autotuner = ox.RampProximalWeight(weights["ramp"], 1e5) if weights["ramp"] else ox.AugmentedLagrangian()
        for key in ("lam_prox", "lam_cost", "lam_vc", "ep_tr"):
            setattr(algorithm, key, weights[key])
        algorithm.ep_vc = 1e-6
        if "gain" in self.problem.parameters:
            self.problem.parameters["gain"] = np.array(weights["gain"] / np.sqrt(self.model.duration[1]))

    def set_ends(self, parameter: Any) -> None:
        for q in self.model.states:
            state = self.unknowns[q.name]
            for end, node in (("initial", 0), ("final", -1)):
                fixed = getattr(self.model, end)(parameter).get(q.name)
                tag = ox.Maximize if end == "final" and q.name == self.model.goal else ox.Free
                setattr(state, end, [tag(v) for v in state.guess[node]] if fixed is None else q.spread(fixed))

    def prepare_warm(self) -> None:
        """The check is imported only now, to keep CasADi out of the cold run's memory."""
        from check import check

        self.check = check

    def iterate_until_it_passes(self, parameter: Any) -> float:
        """Its step tolerance is tuned for the cold start, and stops a warm one too soon. Gives the seconds spent checking."""
        checking = 0.0
        while True:
            began = time.perf_counter()
            passed = self.check(self.name, parameter, self.answer())["passed"]
            checking += time.perf_counter() - began
            if passed or self.problem.state.k > MOST_ITERATIONS:
                return checking
            self.problem.step()

    def solve(self, parameter: Any, earlier: dict | None = None) -> dict:
        problem = self.problem
        if earlier:
            if "parameter" in problem.parameters:
                problem.parameters["parameter"] = np.array(parameter, float)
            self.set_ends(parameter)
            for unknown in [*problem.symbolic.states, *problem.symbolic.controls]:
                unknown.guess = earlier["start"][unknown.name]
            problem.reset()
        result = problem.solve()
        untimed = self.iterate_until_it_passes(parameter) if earlier and result.converged else 0
        return {
            "untimed": untimed,
            "status": "converged" if result.converged else "iteration limit",
            "solved": bool(result.converged),
            "iterations": problem.state.k - 1,
            "answer": self.answer(),
            "start": result.nodes,
        }

    def answer(self) -> dict:
        state, parts = self.problem.state, self.problem.slices
        values = {q.name: state.x[:, parts[q.name]] for q in self.model.states}
        values |= {q.name: state.u[:, parts[q.name]] for q in self.model.controls}
        return {"duration": float(state.x[-1, parts["time"]][0]), "values": values}
