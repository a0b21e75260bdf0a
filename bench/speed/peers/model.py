"""How a problem is stated once for both peers and for the common check."""
from dataclasses import dataclass, field
from typing import Any, Callable, Literal

import numpy as np

Expr = Any  # CasADi's or OpenSCvx's
Names = Any  # a namespace: the states, the controls and `parameter`
Algebra = Any  # a peer's functions: sin, cos, tan, exp, stack, sumsq, norm, cross, rotate, spin
Ends = Callable[[Any], dict[str, Any]]


@dataclass
class Quantity:
    name: str
    size: int = 1
    scale: Any = 1.0  # its magnitude along the optimum
    lower: Any = -np.inf
    upper: Any = np.inf
    guess: Callable[[float], Any] | None = None  # of tau

    def spread(self, value: Any) -> np.ndarray:
        return np.broadcast_to(np.asarray(value, float), self.size).copy()


@dataclass
class Limit:
    """At every instant: norm(value) <= bound (inside), norm(value) >= bound (outside) or value <= bound (below)."""

    kind: Literal["inside", "outside", "below"]
    value: Expr
    bound: Expr
    scale: float
    # Convex in the controls alone, so that a linear hold keeps it wherever the nodes do.
    nodal: bool = False

    def excess(self, m: Algebra) -> Expr:
        gap = (self.value if self.kind == "below" else m.norm(self.value)) - self.bound
        return gap * ((-1 if self.kind == "outside" else 1) / self.scale)


@dataclass
class Gate:
    node: int
    state: str
    lower: np.ndarray
    upper: np.ndarray


@dataclass
class Model:
    nodes: int
    duration: tuple[float, float, float]  # least, guess, most
    states: list[Quantity]
    controls: list[Quantity]  # all held linearly
    rates: Callable[[Algebra, Names], dict[str, Expr]]
    initial: Ends
    final: Ends
    # "time", "integral", or the state whose final value is maximised
    goal: str = "time"
    integrand: Callable[[Algebra, Names], Expr] | None = None
    goal_scale: float = 1.0
    # From the goal's value to the objective as the .ocp file writes it.
    report: Callable[[float], float] = lambda value: value
    limits: Callable[[Algebra, Names], list[Limit]] = lambda m, s: []
    gates: list[Gate] = field(default_factory=list)
    parameter_size: int = 1

    @property
    def maximises(self) -> bool:
        return self.goal not in ("time", "integral")

    def guess(self, quantity: Quantity, parameter: Any) -> np.ndarray:
        """A row for each node, by the language's rule: its own guess, the line between its ends, or inside its bounds."""
        taus = np.linspace(0, 1, self.nodes)
        if quantity.guess:
            return np.array([quantity.spread(quantity.guess(tau)) for tau in taus])
        ends = [end[quantity.name] for end in (self.initial(parameter), self.final(parameter)) if quantity.name in end]
        ends = ends or [np.clip(0, quantity.lower, quantity.upper)]
        return np.linspace(quantity.spread(ends[0]), quantity.spread(ends[-1]), self.nodes)

    def box(self, quantities: list[Quantity], parameter: Any) -> tuple[np.ndarray, np.ndarray]:
        """Lower and upper bounds, a row for each node, with the fixed ends and the gates in them."""
        lowers, uppers = [], []
        for q in quantities:
            lower, upper = (np.tile(q.spread(side), (self.nodes, 1)) for side in (q.lower, q.upper))
            for node, end in ((0, self.initial(parameter)), (-1, self.final(parameter))):
                if q.name in end:
                    lower[node] = upper[node] = end[q.name]
            for gate in self.gates:
                if gate.state == q.name:
                    lower[gate.node], upper[gate.node] = gate.lower, gate.upper
            lowers.append(lower)
            uppers.append(upper)
        return np.hstack(lowers), np.hstack(uppers)


def joined(quantities: list[Quantity], attribute: str) -> np.ndarray:
    return np.concatenate([q.spread(getattr(q, attribute)) for q in quantities])


def slices(quantities: list[Quantity]) -> dict[str, slice]:
    stops = np.cumsum([q.size for q in quantities]).tolist()
    return {q.name: slice(stop - q.size, stop) for q, stop in zip(quantities, stops)}
