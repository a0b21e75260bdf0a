"""Prints what OpenSCvx's loader makes of problem files, as numbers along made-up trajectories."""
import json
import sys

import jax
import numpy as np
import openscvx as ox
from openscvx.symbolic.expr import Parameter, traverse
from openscvx.symbolic.expr.expr import NodeReference
from openscvx.symbolic.lower import lower_to_jax
from openscvx.symbolic.lowerers.jax.logic import set_default_float_dtype
from openscvx.symbolic.preprocessing import collect_and_assign_slices

jax.config.update("jax_enable_x64", True)
set_default_float_dtype("float64")  # of the branches of a Cond


def found(expression, kind):
    parts = []
    traverse(expression, lambda part: parts.append(part) if isinstance(part, kind) else None)
    return parts


def describe(path):
    loaded = ox.load_yaml(path)
    n, states, controls = loaded["N"], loaded["states"], loaded["controls"]
    collect_and_assign_slices(states, controls)
    random = np.random.default_rng(0)
    x, u = (random.uniform(0.1, 0.9, (n, sum(unknown.shape[0] for unknown in group))) for group in (states, controls))
    gaps = []  # (where, node, how far a constraint is violated)

    def value(expression, node):
        parameters = {parameter.name: parameter.value for parameter in found(expression, Parameter)}
        point = (x, u) if node is None else (x[node], u[node])
        return np.ravel(lower_to_jax(expression)(*point, node or 0, parameters)).tolist()

    for constraint in loaded["constraints"]:
        where, nodes = "nodes", range(n)
        while not isinstance(constraint, ox.Constraint):
            if isinstance(constraint, ox.CTCS):
                where, (first, last) = "continuous", constraint.nodes or (0, n)
                nodes = range(first, min(last + 1, n))
            else:
                nodes = constraint.nodes
            constraint = constraint.constraint
        if found(constraint, NodeReference):
            where, nodes = "global", [None]
        size = abs if isinstance(constraint, ox.Equality) else float
        gaps += [(where, k, size(gap)) for k in nodes for gap in value(constraint.lhs - constraint.rhs, k)]

    objective = 0
    for group, values in ((states, x), (controls, u)):
        for unknown in group:
            own = values[:, unknown._slice]
            for sign, bound in ((-1, unknown.min), (1, unknown.max)):
                gaps += [("nodes", k, gap) for k in range(n) for gap in sign * (own[k] - bound) if np.isfinite(gap)]
    for state in states:
        for k, tags, targets in ((0, state.initial_type, state.initial), (n - 1, state.final_type, state.final)):
            for tag, target, own in zip(tags, targets, x[k, state._slice]):
                gaps += [("nodes", k, abs(own - target))] if tag == "Fix" else []
                objective += {"Minimize": own, "Maximize": -own}.get(tag, 0)

    rates = [sum((value(loaded["dynamics"][state.name], k) for state in states), []) for k in range(n)]
    time = loaded["time"]
    return {
        "x": x.tolist(), "u": u.tolist(), "rates": rates, "gaps": gaps,
        "start": float(time.initial[0]), "end": float(time.final[0]),
        "objective": objective + (time.final[0] if time.final_type[0] == "Minimize" else 0),
    }


print(json.dumps([describe(path) for path in sys.argv[1:]]))
