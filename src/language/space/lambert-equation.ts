import { rootBetween } from '../../math/roots';
import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import { horner, hornerOf, ImplicitRoot } from './implicit-root';

// The time of flight in Lancaster and Blanchard's variables. λ fixes the geometry. x is between -1 and 1 for an ellipse, and
// above 1 for a hyperbola. With y = sqrt(1 - λ² (1 - x²)) and η = y - λ x, and Gauss's function Q:
//   time = η³ Q((1 - λ - x η) / 2) / 2 + 2 λ η + turns π / (1 - x²)^1.5

/** Nearer a parabola than this, Q's closed form loses digits, and its series is exact to rounding. */
const NEAR_PARABOLA = 0.1;
const SERIES = [4 / 3];
for (let k = 0; k < 19; k++) SERIES.push((SERIES[k] * (k + 3)) / (k + 2.5));

/** (2 g - sin(2 g)) / sin(g)³, where s = sin(g / 2)². */
function gauss(s: number): number {
  if (Math.abs(s) < NEAR_PARABOLA) return horner(SERIES, s);
  const [cos, sinSquared] = [1 - 2 * s, 4 * s * (1 - s)];
  const sin = Math.sqrt(Math.abs(sinSquared));
  const angle = s > 0 ? Math.atan2(sin, cos) : Math.log(sin + cos);
  return (2 * (angle / sin - cos)) / sinSquared;
}

function gaussOf(graph: Graph, s: Expr): Expr {
  const two = graph.constant(2);
  const cos = graph.sub(graph.one, graph.mul(two, s));
  const sinSquared = graph.mul(graph.constant(4), graph.mul(s, graph.sub(graph.one, s)));
  const sin = graph.sqrt(graph.abs(sinSquared));
  const angle = graph.select(s, graph.binary('atan2', sin, cos), graph.unary('log', graph.add(sin, cos)));
  const closed = graph.div(graph.mul(two, graph.sub(graph.div(angle, sin), cos)), sinSquared);
  return graph.select(
    graph.sub(graph.abs(s), graph.constant(NEAR_PARABOLA)),
    closed,
    hornerOf(graph, SERIES, s),
  );
}

function timeOfFlight(x: number, lambda: number, turns: number): number {
  const eta = Math.sqrt(1 - lambda ** 2 * (1 - x * x)) - lambda * x;
  const direct = (eta ** 3 * gauss((1 - lambda - x * eta) / 2)) / 2 + 2 * lambda * eta;
  return turns === 0 ? direct : direct + (turns * Math.PI) / (1 - x * x) ** 1.5;
}

export function yOf(graph: Graph, x: Expr, lambda: Expr): Expr {
  return graph.sqrt(
    graph.sub(graph.one, graph.mul(graph.square(lambda), graph.sub(graph.one, graph.square(x)))),
  );
}

function residual(graph: Graph, x: Expr, [lambda, time, turns]: readonly Expr[]): Expr {
  const half = graph.constant(0.5);
  const eta = graph.sub(yOf(graph, x, lambda), graph.mul(lambda, x));
  const q = gaussOf(graph, graph.mul(half, graph.sub(graph.sub(graph.one, lambda), graph.mul(x, eta))));
  const direct = graph.mul(
    eta,
    graph.dot([half, graph.constant(2)], [graph.mul(graph.square(eta), q), lambda]),
  );
  const period = graph.mul(
    graph.constant(Math.PI),
    graph.pow(graph.sub(graph.one, graph.square(x)), graph.constant(-1.5)),
  );
  return graph.sub(
    graph.add(direct, graph.select(graph.neg(turns), graph.zero, graph.mul(turns, period))),
    time,
  );
}

/** With whole turns, the time has one least value among the ellipses. */
export function quickest(lambda: number, turns: number): { x: number; time: number } {
  let [low, high] = [-1, 1];
  while (high - low > 1e-9) {
    const [left, right] = [low + 0.4 * (high - low), low + 0.6 * (high - low)];
    if (timeOfFlight(left, lambda, turns) < timeOfFlight(right, lambda, turns)) high = right;
    else low = left;
  }
  return { x: low, time: timeOfFlight(low, lambda, turns) };
}

/** With whole turns there are two roots. `side` is 1 for the greater, which is the larger orbit, and -1 for the lesser. */
function solve([lambda, time, turns, side]: Float64Array): number {
  const excess = (x: number): number => timeOfFlight(x, lambda, turns) - time;
  let from = turns > 0 ? quickest(lambda, turns).x : 0;
  const isLate = excess(from) > 0;
  if (!(time > 0) || (turns > 0 && isLate)) return NaN;
  // The time grows without bound towards x = -1, and with whole turns towards 1; with none it falls as x grows.
  const further = (x: number): number => (isLate ? 2 * x + 1 : (x + (turns > 0 ? side : -1)) / 2);
  for (let tries = 0; tries < 50; tries++) {
    const to = further(from);
    const [low, high] = [Math.min(from, to), Math.max(from, to)];
    if (excess(low) * excess(high) <= 0) return rootBetween(excess, [low, excess(low)], [high, excess(high)]);
    from = to;
  }
  return NaN;
}

/** x, from λ, the time, the turns and the side. */
export const LAMBERT_ROOT = new ImplicitRoot('lambert', 4, solve, residual);
