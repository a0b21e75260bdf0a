"""IPOPT on the mid-sized and the large problems, in any of three forms, with the scales of tuning.py."""
import casadi as ca
import numpy as np

import radau
from exported import Exported
from tuning import Tuning
from with_casadi import IPOPT


class Program:
    """Scaled unknowns, and constraints, gathered as matrices with a column for each node or interval."""

    def __init__(self, kind: type) -> None:
        self.kind, self.unknowns, self.rows, self.equal = kind, [], [], []
        self.start, self.lower, self.upper = [], [], []

    def unknown(self, guess: np.ndarray, lower: np.ndarray, upper: np.ndarray, scale: np.ndarray) -> ca.MX:
        symbol = self.kind.sym("z", *guess.shape)
        self.unknowns.append(symbol)
        for values, into in ((guess, self.start), (lower, self.lower), (upper, self.upper)):
            into.append(np.broadcast_to(values / scale[:, None], guess.shape).ravel("F"))
        return symbol

    def require(self, rows: ca.MX, equal: bool | list[bool]) -> None:
        self.rows.append(rows)
        self.equal.append(np.tile(np.broadcast_to(equal, rows.shape[0]), rows.shape[1]))


class Solver:
    """The form is `radau-mapped`, `radau-expanded` or `shooting-mapped`, in the senses of with_casadi.py."""

    def __init__(self, exported: dict, tuning: Tuning, form: str | None) -> None:
        self.form = form = form or tuning.form
        self.problem = problem = Exported(exported, tuning.rounding)
        model, self.n = problem.model, problem.phase["nodes"]
        self.program = Program(ca.SX if form == "radau-expanded" else ca.MX)
        self.collocates = form.startswith("radau")
        self.steps = tuning.radau_steps if self.collocates else tuning.shooting_steps
        self.places = radau.places(self.steps) if self.collocates else [(k + 1) / self.steps for k in range(self.steps)]
        self.scales = [
            np.array([tuning.scales.get(u["label"], tuning.scales.get(u["name"], 1.0)) for u in model[kind]], float)
            for kind in ("states", "controls", "variables")
        ]
        self.linear = np.array([control["hold"] == "linear" for control in model["controls"]], float)
        self.add_unknowns()
        values = self.global_values(self.add_dynamics())
        self.add_constraints(values)
        self.sign = tuning.objective * (1 if model["objective"]["sense"] == "minimize" else -1)
        cost = self.global_function(problem.expr[model["objective"]["expr"]])(values)
        nlp = {"x": ca.veccat(*self.program.unknowns), "f": cost / self.sign, "g": ca.veccat(*self.program.rows)}
        options = IPOPT | {"max_iter": 1000, "mu_strategy": tuning.barrier}
        self.solver = ca.nlpsol("solver", "ipopt", nlp, {"print_time": False, "ipopt": options})

    def add_unknowns(self) -> None:
        problem, program, n = self.problem, self.program, self.n
        fixed = problem.guess("variables")(0, 0, 0, 0).full()
        taus = np.linspace(0, 1, n)
        # The data of the nodes, and of each place in the intervals. Runge-Kutta's middle stages need theirs too.
        shares = self.places if self.collocates else np.arange(1, 2 * self.steps + 1) / (2 * self.steps)
        inside = (taus[:-1, None] + np.array(shares) / (n - 1)).ravel()
        data = problem.data(np.append(taus, inside), fixed)
        self.data, self.inner_data = data[:, :n], data[:, n:].reshape(-1, n - 1, order="F")

        def at_nodes(kind: str, scale: np.ndarray) -> ca.MX:
            lower, upper = (np.tile(side[:, None], n) for side in problem.bounds(kind))
            index = {u["symbol"]: i for i, u in enumerate(problem.model[kind])}
            for constraint in problem.model["constraints"]:
                for row in constraint["rows"] if constraint["scope"]["kind"] == "nodes" else []:
                    if row["left"] in index and problem.pin(row) is not None:
                        place = index[row["left"]], self.nodes_of(constraint["scope"])
                        lower[place] = upper[place] = problem.pin(row)
            return program.unknown(problem.guess(kind)(0, 0, fixed, self.data).full(), lower, upper, scale)

        self.x, self.u = at_nodes("states", self.scales[0]), at_nodes("controls", self.scales[1])
        self.w = program.unknown(fixed, *(side[:, None] for side in problem.bounds("variables")), self.scales[2])
        count = len(self.places) - 1 if self.collocates else 0
        guess = problem.guess("states")(0, 0, fixed, data[:, n:]).full().reshape(-1, n - 1, order="F")
        lower, upper = (np.tile(side, count)[:, None] for side in problem.bounds("states"))
        self.inner = program.unknown(guess[: len(lower)], lower, upper, np.tile(self.scales[0], count))
        # Each interval's length, as a multiple of the even one.
        spacing = problem.phase.get("spacing", {})
        self.pace = np.ones((1, n - 1))
        if spacing.get("kind") == "adaptive":
            self.pace = program.unknown(self.pace, spacing["lower"], spacing["upper"], np.ones(1))
            program.require(ca.sum2(self.pace) / (n - 1) - 1, True)

    def add_dynamics(self) -> ca.MX:
        """Returns the integrals, and keeps the points inside an interval for its constraints."""
        problem, (x_scale, u_scale, w_scale) = self.problem, self.scales
        nx, width = len(x_scale), self.data.shape[0]
        self.arguments = [
            self.x[:, :-1], self.inner, self.x[:, 1:], self.u[:, :-1], self.u[:, 1:], self.w, self.pace,
            self.data[:, :-1], self.inner_data,
        ]
        self.inputs = [ca.SX.sym("s", argument.shape[0]) for argument in self.arguments]
        x, inner, end, u0, u1, w, pace, first_data, inner_data = self.inputs
        data = [first_data, *ca.vertsplit(inner_data, width)]
        rates = problem.stack(line["rate"] for line in problem.phase["dynamics"])
        integrands = problem.stack(item["integrand"] for item in problem.model["integrals"])
        h = problem.duration / (self.n - 1)
        slopes = problem.instant(h * rates / x_scale, h * integrands)

        def point(state: ca.SX, s: float, own_data: ca.SX) -> tuple:
            return state * x_scale, (u0 + (u1 - u0) * (self.linear * s)) * u_scale, w * w_scale, own_data

        def slope(at: tuple) -> list[ca.SX]:
            return [pace * value for value in slopes(*at)]

        if self.collocates:
            states = ca.horzcat(x, ca.reshape(inner, nx, -1), end)
            points = [point(states[:, j + 1], s, data[j + 1]) for j, s in enumerate(self.places)]
            residuals, integrals = radau.collocate(states, lambda j: slope(points[j]))
        else:
            at, integrals, points, step = x, 0, [], 1 / self.steps
            for k in range(self.steps):
                stages = [slope(point(at, k * step, data[2 * k]))]
                for half in (1, 1, 2):
                    stages.append(slope(point(at + half * step / 2 * stages[-1][0], (k + half / 2) * step, data[2 * k + half])))
                change, gain = (step / 6 * (a + 2 * (b + c) + d) for a, b, c, d in zip(*stages))
                at, integrals = at + change, integrals + gain
                points.append(point(at, (k + 1) * step, data[2 * k + 2]))
            residuals = end - at
        self.points = points[:-1]
        residuals, integrals = self.across([residuals, integrals], 0, self.n - 1)
        self.program.require(residuals, True)
        return ca.sum2(integrals)

    def across(self, outputs: list[ca.SX], first: int, stop: int) -> list:
        """Expressions of one interval, on each from `first` to before `stop`."""
        function = ca.Function("interval", self.inputs, outputs, {"cse": True}).map(stop - first)
        return function.call([a if a is self.w else a[:, first:stop] for a in self.arguments])

    def at(self, value: ca.SX, nodes: list[int]) -> ca.MX:
        point = [ca.SX.sym("s", part.numel()) for part in self.problem.point]
        scaled = self.problem.instant(value)(*(part * scale for part, scale in zip(point, self.scales)), point[3])
        function = ca.Function("node", point, [scaled], {"cse": True}).map(len(nodes))
        return function(self.x[:, nodes], self.u[:, nodes], self.w, self.data[:, nodes])

    def nodes_of(self, scope: dict) -> list[int]:
        if scope["kind"] == "continuous":
            return list(range(scope["from"] % self.n, scope["to"] % self.n + 1))
        return list(range(self.n)) if scope["nodes"] == "all" else [node % self.n for node in scope["nodes"]]

    def global_values(self, integrals: ca.MX) -> ca.MX:
        samples = [self.at(self.problem.expr[s["expr"]], [s["node"] % self.n]) for s in self.problem.model["samples"]]
        return ca.vertcat(self.w * self.scales[2], *samples, integrals)

    def global_function(self, value: ca.SX) -> ca.Function:
        symbols = ca.vertcat(*(self.problem.symbols(kind) for kind in ("variables", "samples", "integrals")))
        return ca.Function("whole", [symbols], [value])

    def add_constraints(self, values: ca.MX) -> None:
        problem, by_scope = self.problem, {}
        for constraint in problem.model["constraints"]:
            scope = constraint["scope"]
            rows = [row for row in constraint["rows"] if scope["kind"] != "nodes" or problem.pin(row) is None]
            by_scope.setdefault(str(scope), (scope, []))[1].extend(rows)
        for scope, rows in by_scope.values():
            if not rows:
                continue
            gaps, equal = ca.vertcat(*map(problem.gap, rows)), [row["relation"] == "==" for row in rows]
            if scope["kind"] == "global":
                self.program.require(self.global_function(gaps)(values), equal)
                continue
            nodes = self.nodes_of(scope)
            self.program.require(self.at(gaps, nodes), equal)
            if scope["kind"] == "continuous" and self.points:
                function = problem.instant(gaps)
                inside = ca.vertcat(*(function(*point) for point in self.points))
                self.program.require(self.across([inside], nodes[0], nodes[-1])[0], equal * len(self.points))

    def solve(self, _parameter: None = None) -> dict:
        program = self.program
        start, lower, upper, equal = map(np.concatenate, (program.start, program.lower, program.upper, program.equal))
        found = self.solver(x0=start, lbx=lower, ubx=upper, lbg=np.where(equal, 0, -np.inf), ubg=0)
        stats = self.solver.stats()
        return {
            "status": str(stats["return_status"]),
            "solved": bool(stats["success"]),
            "iterations": stats["iter_count"],
            "objective": float(found["f"]) * self.sign,
            "form": self.form,
        }
