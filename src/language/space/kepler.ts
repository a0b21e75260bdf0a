import { rootBetween } from '../../math/roots';
import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import { SCALAR, vectorOf, type Call, type Definition } from '../builtins/builtin';
import { matrix, type Tensor } from '../tensor';
import { horner, hornerOf, ImplicitRoot } from './implicit-root';
import { combination, inSpace, requirePositive } from './vectors';

// Kepler's equation in the universal anomaly χ, which serves every conic. Lengths are in the first radius, and mu is 1:
//   σ χ² C(α χ²) + (1 - α) χ³ S(α χ²) + χ = time,  where σ = r · v, and α is 1 over the semi-major axis.

const factorial = (n: number): number => (n <= 1 ? 1 : n * factorial(n - 1));
/** Of Stumpff's C and S. They are exact to rounding for |z| < 1, where the closed forms lose digits. */
const SERIES = [2, 3].map((n) => Array.from({ length: 10 }, (_, k) => (-1) ** k / factorial(2 * k + n)));

function stumpff(z: number): number[] {
  if (Math.abs(z) < 1) return SERIES.map((coefficients) => horner(coefficients, z));
  const angle = Math.sqrt(Math.abs(z));
  const [cos, sin] = z > 0 ? [Math.cos(angle), Math.sin(angle)] : [Math.cosh(angle), Math.sinh(angle)];
  return [(1 - cos) / z, (1 - sin / angle) / z];
}

/** χ² C and χ³ S. */
function universalFunctions(graph: Graph, anomaly: Expr, alpha: Expr): Expr[] {
  const z = graph.mul(alpha, graph.square(anomaly));
  const angle = graph.sqrt(graph.abs(z));
  const cos = graph.select(z, graph.unary('cos', angle), graph.unary('cosh', angle));
  const sin = graph.select(z, graph.unary('sin', angle), graph.unary('sinh', angle));
  const [c, s] = [cos, graph.div(sin, angle)].map((e, n) =>
    graph.select(
      graph.sub(graph.abs(z), graph.one),
      graph.div(graph.sub(graph.one, e), z),
      hornerOf(graph, SERIES[n], z),
    ),
  );
  return [graph.mul(graph.square(anomaly), c), graph.mul(graph.mul(graph.square(anomaly), anomaly), s)];
}

function solveAnomaly([sigma, alpha, time]: Float64Array): number {
  if (time === 0) return 0;
  // Backwards in time is forwards with the velocity reversed.
  const sense = Math.sign(time);
  const residual = (anomaly: number): number => {
    const [c, s] = stumpff(alpha * anomaly ** 2);
    return anomaly * (1 + anomaly * (sense * sigma * c + (1 - alpha) * anomaly * s)) - sense * time;
  };
  // The residual rises, and starting small keeps a hyperbola's from overflowing.
  let [low, high] = [0, Math.min(sense * time, 1, 1 / Math.sqrt(Math.abs(alpha)))];
  while (high > 0 && residual(high) < 0) [low, high] = [high, 2 * high];
  if (!(residual(high) >= 0)) return NaN;
  return sense * rootBetween(residual, [low, residual(low)], [high, residual(high)]);
}

const ANOMALY = new ImplicitRoot('kepler', 3, solveAnomaly, (graph, anomaly, [sigma, alpha, time]) => {
  const terms = graph.dot([sigma, graph.sub(graph.one, alpha)], universalFunctions(graph, anomaly, alpha));
  return graph.sub(graph.add(terms, anomaly), time);
});

function kepler([position, velocity, ...rest]: Tensor[], call: Call): Tensor {
  const { graph } = call;
  const [duration, mu] = rest.map(({ elements }) => elements[0]);
  const [r, v] = inSpace(graph, position, velocity);
  const radius = graph.norm(r);
  requirePositive(call, mu, 'In kepler, `mu`');
  requirePositive(call, radius, 'In kepler, the length of `r`');
  const speed = graph.sqrt(graph.div(mu, radius));
  const timeUnit = graph.div(radius, speed);
  const sigma = graph.div(graph.dot(r, v), graph.mul(radius, speed));
  const alpha = graph.sub(graph.constant(2), graph.div(graph.dot(v, v), graph.square(speed)));
  const anomaly = ANOMALY.of(graph, [sigma, alpha, graph.div(duration, timeUnit)]);

  const [u2, u3] = universalFunctions(graph, anomaly, alpha);
  const u1 = graph.sub(anomaly, graph.mul(alpha, u3));
  const distance = graph.add(graph.one, graph.dot([sigma, graph.sub(graph.one, alpha)], [u1, u2]));
  const lagrangeCoefficients = [
    [graph.sub(graph.one, u2), graph.mul(timeUnit, graph.add(u1, graph.mul(sigma, u2)))],
    [graph.neg(graph.div(u1, graph.mul(distance, timeUnit))), graph.sub(graph.one, graph.div(u2, distance))],
  ];
  return matrix(
    lagrangeCoefficients.map((row) => combination(graph, row, [position.elements, velocity.elements])),
  );
}

export const KEPLER: Definition = {
  signature: 'kepler(r, v, duration, mu)',
  doc: 'The position and the velocity, as rows, after a coast on any conic. The duration may be negative.',
  shapes: [vectorOf(2, 3), vectorOf(2, 3), SCALAR, SCALAR],
  lower: kepler,
};
