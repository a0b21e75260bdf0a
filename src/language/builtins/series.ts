import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';

/** Below this a series is exact to rounding, where a closed form would lose digits or divide by zero. */
const SMALL = 0.01;
const TERMS = 8;

/** `far`, or where `square` is small the power series in it that has the given coefficients. */
export function nearZero(graph: Graph, square: Expr, coefficient: (k: number) => number, far: Expr): Expr {
  let near = graph.zero;
  for (let k = TERMS - 1; k >= 0; k--)
    near = graph.add(graph.constant(coefficient(k)), graph.mul(square, near));
  return graph.select(graph.sub(square, graph.constant(SMALL)), far, near);
}

function factorial(n: number): number {
  return n <= 1 ? 1 : n * factorial(n - 1);
}

/** From a^2: sin(a) / a, (1 - cos(a)) / a^2 and (a - sin(a)) / a^3. All are smooth at 0. */
export function angleFactors(graph: Graph, square: Expr): Expr[] {
  const angle = graph.sqrt(square);
  const sinc = graph.div(graph.unary('sin', angle), angle);
  const rest = [graph.unary('cos', angle), sinc].map((e) => graph.div(graph.sub(graph.one, e), square));
  return [sinc, ...rest].map((far, n) =>
    nearZero(graph, square, (k) => (-1) ** k / factorial(2 * k + n + 1), far),
  );
}

/** atan2(y, x) / y, from y^2 and an x that is not negative. It is smooth at y = 0. */
export function anglePerSine(graph: Graph, ySquared: Expr, x: Expr): Expr {
  const y = graph.sqrt(ySquared);
  const size = graph.sqrt(graph.add(ySquared, graph.square(x)));
  const far = graph.div(graph.mul(size, graph.binary('atan2', y, x)), y);
  // The series of asin(s) / s, for the sine s.
  const coefficient = (k: number): number => factorial(2 * k) / (4 ** k * factorial(k) ** 2 * (2 * k + 1));
  return graph.div(nearZero(graph, graph.div(ySquared, graph.square(size)), coefficient, far), size);
}
