"""Reference optima by Radau collocation with IPOPT (pip install casadi).

    python bench/reference/collocation.py FILE.ocp...

Only the reading of the text is Brachis's. For each file this prints the optimum with the controls held on
the file's own nodes, then on 4 times as many. The gap between the two is what a tolerance must allow for.
"""
import json
import pathlib
import subprocess
import sys

import casadi as ca
import numpy as np

POINTS = ca.collocation_points(3, "radau")
SLOPES, _, WEIGHTS = ca.collocation_coeff(POINTS)
STEPS = 4  # collocation steps between two of the file's nodes
ROUNDINGS = [1e-1, 1e-2, 1e-3, 1e-5]  # IPOPT needs smooth functions: kinks are rounded, less each time


def operations(rounding):
    def norm(*args):
        return ca.sqrt(sum(x * x for x in args) + rounding**2)

    return {
        "add": ca.plus, "sub": ca.minus, "mul": ca.times, "div": ca.rdivide, "pow": ca.power,
        "neg": lambda a: -a, "square": lambda a: a * a, "abs": norm, "norm": norm,
        "max": lambda a, b: (a + b + norm(a - b)) / 2, "min": lambda a, b: (a + b - norm(a - b)) / 2,
    }


class Problem:
    def __init__(self, path):
        script = pathlib.Path(__file__).with_name("export.ts")
        data = json.loads(subprocess.check_output(["npx", "tsx", script, path]))
        self.model = model = data["model"]
        self.rounding = ca.SX.sym("rounding")
        given = {s: ca.SX(v) for p in model["parameters"] for s, v in zip(p["symbols"], p["value"])}
        special, self.expr = operations(self.rounding), {}
        for node in data["nodes"]:
            op, args = node["op"], [self.expr[i] for i in node["args"]]
            if op == "symbol":
                value = given.get(node["id"], ca.SX.sym("s"))
            elif op == "const":
                value = ca.SX(float(node["value"]))
            elif op == "norm" and node["value"] != "2":
                raise NotImplementedError("p-norms")
            else:
                value = (special.get(op) or getattr(ca, op))(*args)
            self.expr[node["id"]] = value
        self.kinked = any(node["op"] in ("abs", "norm", "max", "min") for node in data["nodes"])
        self.phase = model["phases"][0]

    def stack(self, ids):
        return ca.vertcat(ca.SX(0, 1), *[self.expr[i] for i in ids])

    def symbols(self, kind):
        return self.stack(item["symbol"] for item in self.model[kind])

    def instant(self, value):
        """`value` as a function of states, controls, variables, tau and the rounding."""
        tau = self.expr[self.model["tau"]]
        start, end = self.expr[self.phase["start"]], self.expr[self.phase["end"]]
        value = ca.substitute(value, self.expr[self.model["time"]], start + tau * (end - start))
        inputs = [self.symbols(kind) for kind in ("states", "controls", "variables")]
        return ca.Function("f", inputs + [tau, self.rounding], [value])

    def bounds(self, kind):
        sides = [np.array(ca.evalf(self.stack(u[s] for u in self.model[kind]))).ravel() for s in ("lower", "upper")]
        return [np.where(abs(side) < 1e19, side, np.copysign(np.inf, side)) for side in sides]

    def pinned(self, unknown, node):
        for constraint in self.model["constraints"]:
            if constraint["scope"].get("nodes") in ([node], [0, -1]):
                for row in constraint["rows"]:
                    if row["relation"] == "==" and row["left"] == unknown["symbol"]:
                        if self.expr[row["right"]].is_constant():
                            return [float(self.expr[row["right"]])]
        return []

    def guess(self, kind, variables):
        """The file's guess, or the line between the fixed ends, as a function of tau."""
        tau, lines = self.expr[self.model["tau"]], []
        for unknown, lower, upper in zip(self.model[kind], *self.bounds(kind)):
            middle = (lower + upper) / 2 if np.isfinite(upper - lower) else np.clip(0, lower, upper)
            ends = self.pinned(unknown, 0) + self.pinned(unknown, -1) or [middle]
            lines.append(self.expr[unknown["guess"]] if "guess" in unknown else ends[0] + tau * (ends[-1] - ends[0]))
        f = self.instant(ca.vertcat(ca.SX(0, 1), *lines))
        return lambda at: np.array(f(0, 0, variables, at, 0)).ravel()


class Program:
    """A nonlinear program whose unknowns are scaled by the size of their guesses."""

    def __init__(self):
        self.unknowns, self.start, self.lower, self.upper, self.rows, self.equal = [], [], [], [], [], []

    def unknown(self, guess, bounds, scale):
        symbol = ca.SX.sym("z", len(guess))
        self.unknowns.append(symbol)
        self.start += list(guess / scale)
        self.lower += list(bounds[0] / scale)
        self.upper += list(bounds[1] / scale)
        return symbol * scale if len(guess) else symbol

    def require(self, value, equal):
        self.rows.append(value)
        self.equal += list(np.broadcast_to(equal, value.numel()))


def solve(problem, hold_steps, guess=None):
    """The optimum with controls that bend every `hold_steps` steps, and the trajectory as the next guess."""
    model, rounding, program = problem.model, problem.rounding, Program()
    nodes = problem.phase["nodes"]
    steps = (nodes - 1) * STEPS
    if not guess:
        fixed = problem.guess("variables", 0)(0)
        guess = {kind: problem.guess(kind, fixed) for kind in ("states", "controls", "variables")}
    scales = {kind: np.max([abs(f(tau)) for tau in np.linspace(0, 1, 9)], axis=0) for kind, f in guess.items()}
    scales = {kind: np.where(size > 1e-6, size, 1) for kind, size in scales.items()}
    bounds = {kind: problem.bounds(kind) for kind in guess}

    def unknown(kind, tau):
        return program.unknown(guess[kind](tau), bounds[kind], scales[kind])

    variables = unknown("variables", 0)
    knots = [unknown("controls", k / steps) for k in range(0, steps + 1, hold_steps)]
    linear = ca.DM([control["hold"] == "linear" for control in model["controls"]])
    length = problem.instant(problem.expr[problem.phase["end"]] - problem.expr[problem.phase["start"]])
    h = length(0, 0, variables, 0, 0) / steps
    rates = problem.instant(problem.stack(line["rate"] for line in problem.phase["dynamics"]))
    integrands = problem.instant(problem.stack(item["integrand"] for item in model["integrals"]))
    points, integrals = [(unknown("states", 0), knots[0], variables, 0, rounding)], ca.SX(len(model["integrals"]), 1)
    for step in range(steps):
        k, offset = divmod(step, hold_steps)
        for c in POINTS:
            u = knots[k] + linear * (knots[k + 1] - knots[k]) * (offset + c) / hold_steps if linear.numel() else knots[k]
            points.append((unknown("states", (step + c) / steps), u, variables, (step + c) / steps, rounding))
        slopes = ca.horzcat(*[point[0] for point in points[-4:]]) @ SLOPES
        for j, point in enumerate(points[-3:]):
            program.require((slopes[:, j] - h * rates(*point)) / scales["states"], True)
            integrals = integrals + h * WEIGHTS[j] * integrands(*point)

    def index(node):
        return node % nodes * STEPS * 3

    samples = [problem.instant(problem.expr[s["expr"]])(*points[index(s["node"])]) for s in model["samples"]]
    names = ca.vertcat(*[problem.symbols(kind) for kind in ("variables", "samples", "integrals")])
    values = ca.vertcat(variables, *samples, integrals)
    for constraint in model["constraints"]:
        scope, rows = constraint["scope"], constraint["rows"]
        gap = problem.stack(row["left"] for row in rows) - problem.stack(row["right"] for row in rows)
        equal = [row["relation"] == "==" for row in rows]
        if scope["kind"] == "global":
            program.require(ca.substitute(gap, names, values), equal)
            continue
        if scope["kind"] == "continuous":
            # A limit on controls alone is held where they bend; more rows would only be dependent.
            moves = ca.depends_on(gap, ca.vertcat(problem.symbols("states"), problem.expr[model["time"]]))
            places = range(index(scope["from"]), index(scope["to"]) + 1, 1 if moves else 3 * hold_steps)
        else:
            places = map(index, range(nodes) if scope["nodes"] == "all" else scope["nodes"])
        f = problem.instant(gap)
        for place in places:
            program.require(f(*points[place]), equal)

    sign = 1 if model["objective"]["sense"] == "minimize" else -1
    z, cost = ca.vertcat(*program.unknowns), ca.substitute(problem.expr[model["objective"]["expr"]], names, values)
    size = abs(float(ca.Function("f", [z, rounding], [cost])(program.start, 0))) or 1
    nlp = {"x": z, "p": rounding, "f": sign * 100 * cost / max(size, 1e-2), "g": ca.vertcat(*program.rows)}
    options = {"print_level": 0, "sb": "yes", "tol": 1e-9, "max_iter": 600, "mumps_pivtol": 1e-8}
    options["perturb_always_cd"] = "yes"  # a guess at rest makes the rows dependent, and MUMPS very slow
    if hold_steps == 1:
        options["mu_init"] = 1e-4  # stay near the coarse optimum
    solver, best = ca.nlpsol("solver", "ipopt", nlp, {"ipopt": options, "print_time": False}), program.start
    for value in ROUNDINGS[0 if hold_steps > 1 else -1 :] if problem.kinked else [0]:
        floor = np.where(program.equal, 0, -np.inf)
        best = solver(x0=best, p=value, lbx=program.lower, ubx=program.upper, lbg=floor, ubg=0)["x"]
    columns = [ca.horzcat(*[point[i] for point in points]) for i in range(3)]
    optimum, *paths = ca.Function("f", [z, rounding], [cost, *columns])(best, 0)
    taus = [point[3] for point in points]

    def follow(path):
        return lambda tau: np.array([np.interp(tau, taus, row) for row in path])

    guess = {kind: follow(np.array(path)) for kind, path in zip(("states", "controls", "variables"), paths)}
    return float(optimum), solver.stats()["return_status"], guess


for path in sys.argv[1:]:
    problem = Problem(path)
    coarse, coarse_status, trajectory = solve(problem, STEPS)
    fine, fine_status, _ = solve(problem, 1, trajectory)
    print(f"{path}: {coarse:.9g} ({coarse_status}), {fine:.9g} ({fine_status}), gap {abs(coarse / fine - 1):.1e}", flush=True)
