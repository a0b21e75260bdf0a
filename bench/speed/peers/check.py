"""The common check, which every side's answer takes: a fine simulation from each node to the next."""
from dataclasses import replace
from functools import cache
from typing import Any

import casadi as ca
import numpy as np

from flow import ALGEBRA, Flow
from model import joined, slices
from models import MODELS

STEPS = 64  # an interval
# Of the models' scales. Ten times Brachis's own tolerances, so that no peer has to work to ours.
MOST_DEFECT, MOST_VIOLATION = 1e-5, 1e-3


@cache
def stepper(name: str) -> ca.Function:
    flow = Flow(MODELS[name])
    u1, h = ca.SX.sym("u1", flow.u.numel()), ca.SX.sym("h")
    excess = ca.vertcat(0, *(limit.excess(ALGEBRA) for limit in flow.limits))
    return ca.Function("step", [flow.x, flow.u, u1, flow.p, h], [*flow.step(flow.x, flow.u, u1, flow.p, h), excess])


def check(name: str, parameter: Any, answer: dict) -> dict:
    """`answer` has the `duration`, and `values` at evenly spaced nodes. `cost` falls as the objective gets better."""
    model, duration = MODELS[name], answer["duration"]
    x, u = (
        np.column_stack([np.array(answer["values"][q.name], float) for q in part])
        for part in (model.states, model.controls)
    )
    model = replace(model, nodes=len(x))
    least, _, most = model.duration
    excesses = [0, 1 - duration / least, duration / most - 1]
    for values, part in ((x, model.states), (u, model.controls)):
        lower, upper = model.box(part, parameter)
        excesses.append(np.max(np.maximum(lower - values, values - upper) / joined(part, "scale")))

    step, h = stepper(name).map(len(x) - 1), duration / (len(x) - 1) / STEPS
    lower, upper, scale = (joined(model.states, attribute) for attribute in ("lower", "upper", "scale"))
    at, integral = x[:-1], 0.0
    for k in range(STEPS + 1):
        u0, u1 = (u[:-1] + np.diff(u, axis=0) * j / STEPS for j in (k, k + 1))
        after, gain, excess = (value.full() for value in step(at.T, u0.T, u1.T, parameter, h))
        excesses += [np.max(excess), np.max(np.maximum(lower - at, at - upper) / scale)]
        if k < STEPS:
            at, integral = after.T, integral + gain.sum()

    defect, violation = np.max(abs(at - x[1:]) / scale), np.max(excesses)
    if model.maximises:
        goal = x[-1, slices(model.states)[model.goal].start]
    else:
        goal = duration if model.goal == "time" else integral
    return {
        "passed": bool(defect <= MOST_DEFECT and violation <= MOST_VIOLATION),
        "objective": float(model.report(goal)),
        "cost": float(-goal if model.maximises else goal),
        "defect": float(defect),
        "violation": float(violation),
    }
