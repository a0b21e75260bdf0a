"""A problem of one phase as Brachis reads it (../../reference/model-json.ts), in CasADi's SX."""
import casadi as ca
import numpy as np

NO_BOUND = 1e19
NAMES = {"add": "plus", "sub": "minus", "mul": "times", "div": "rdivide", "pow": "power", "ratio": "rdivide", "gate": "times"}


def operations(rounding: float) -> dict:
    """IPOPT needs smooth functions, so kinks are rounded."""

    def norm(*args: ca.SX) -> ca.SX:
        return ca.sqrt(ca.sumsqr(ca.vertcat(*args)) + rounding**2)

    return {
        "neg": lambda a: -a, "square": lambda a: a * a, "abs": norm, "norm": norm,
        "max": lambda a, b: (a + b + norm(a - b)) / 2, "min": lambda a, b: (a + b - norm(a - b)) / 2,
        "select": lambda c, a, b: ca.if_else(c >= 0, a, b),
    }


class Exported:
    """
    A point is the states, the controls, the variables and the `data` of its place: tau, and the entries that tables
    give there. So a table may be read only by the time, as a track's curvature is.
    """

    def __init__(self, exported: dict, rounding: float) -> None:
        self.model = model = exported["model"]
        self.phase = model["phases"][0]
        self.nodes, self.expr, self.lookups = {node["id"]: node for node in exported["nodes"]}, {}, []
        given = {s: v for p in model["parameters"] for s, v in zip(p["symbols"], p["value"])}
        special = operations(rounding)
        for i, node in self.nodes.items():
            op, args = node["op"], [self.expr[arg] for arg in node["args"]]
            if op == "const" or i in given:
                self.expr[i] = ca.SX(given.get(i, float(node["value"])))
            elif op in ("symbol", "locate", "entry"):
                self.expr[i] = ca.SX.sym("s")
                if op != "symbol":
                    self.lookups.append(node)
            else:
                self.expr[i] = (special.get(op) or getattr(ca, NAMES.get(op, op)))(*args)
        self.tau, start = self.expr[model["tau"]], self.expr[self.phase["start"]]
        self.duration = self.expr[self.phase["end"]] - start
        self.time = start + self.tau * self.duration
        data = ca.vertcat(self.tau, *(self.expr[node["id"]] for node in self.lookups))
        self.point = [*(self.symbols(kind) for kind in ("states", "controls", "variables")), data]

    def stack(self, ids) -> ca.SX:
        return ca.vertcat(ca.SX(0, 1), *(self.expr[i] for i in ids))

    def symbols(self, kind: str) -> ca.SX:
        return self.stack(item["symbol"] for item in self.model[kind])

    def instant(self, *values: ca.SX) -> ca.Function:
        """As a function of a point."""
        values = ca.substitute(list(values), [self.expr[self.model["time"]]], [self.time])
        return ca.Function("f", self.point, values)

    def data(self, taus: np.ndarray, variables: np.ndarray) -> np.ndarray:
        """A column for each of the taus."""
        data = np.zeros((1 + len(self.lookups), len(taus)))
        data[0] = taus
        for k, node in enumerate(self.lookups):
            table, at = np.array(node["table"]), self.instant(self.expr[node["args"][0]])(0, 0, variables, data).full()[0]
            if node["op"] == "locate":
                data[1 + k] = np.clip(np.searchsorted(table, at, "right") - 1, 0, len(table) - 2)
            else:
                data[1 + k] = table[np.clip(at.astype(int), 0, len(table) - 1)]
        return data

    def gap(self, row: dict) -> ca.SX:
        """Zero, or at most zero, relative to a constant side. A norm against a constant is squared, which is smooth."""
        sides = [self.expr[row[side]] for side in ("left", "right")]
        constants = [abs(float(side)) for side in sides if side.is_constant()]
        for k, side in enumerate(("left", "right")):
            node = self.nodes[row[side]]
            if node["op"] == "norm" and constants and constants[0] > 0:
                return (ca.sumsqr(self.stack(node["args"])) - constants[0] ** 2) / (2 * constants[0]) * (-1) ** k
        return (sides[0] - sides[1]) / max([1, *constants])

    def bounds(self, kind: str) -> list[np.ndarray]:
        sides = [ca.evalf(self.stack(u[side] for u in self.model[kind])).full().ravel() for side in ("lower", "upper")]
        return [np.where(abs(side) < NO_BOUND, side, np.copysign(np.inf, side)) for side in sides]

    def pin(self, row: dict) -> float | None:
        """The constant that the row gives to a state or a control."""
        is_unknown = any(row["left"] == u["symbol"] for kind in ("states", "controls") for u in self.model[kind])
        right = self.expr[row["right"]]
        return float(right) if is_unknown and row["relation"] == "==" and right.is_constant() else None

    def guess(self, kind: str) -> ca.Function:
        """Of a point, by the language's rule: its own guess, the line between its fixed ends, or inside its bounds."""
        ends = [{}, {}]
        for constraint in self.model["constraints"]:
            for row in constraint["rows"]:
                for node in (0, -1):
                    nodes = constraint["scope"].get("nodes")
                    if isinstance(nodes, list) and node in nodes and self.pin(row) is not None:
                        ends[node][row["left"]] = self.pin(row)
        lines = []
        for unknown, lower, upper in zip(self.model[kind], *self.bounds(kind)):
            known = [end[unknown["symbol"]] for end in ends if unknown["symbol"] in end] or [np.clip(0, lower, upper)]
            lines.append(self.expr[unknown["guess"]] if "guess" in unknown else known[0] + self.tau * (known[-1] - known[0]))
        return self.instant(ca.vertcat(ca.SX(0, 1), *lines))
