import { ActiveSetSolver, type PiecewiseProblem, type PiecewiseSolution } from '../../../conic/piecewise';
import { multiply, type Quadratic } from '../../../conic/quadratic';
import { dot } from '../../../math/dense';
import type { SqpOptions } from '../options';

export interface NonconvexQp {
  problem: PiecewiseProblem;
  /** The Hessian with a convexification weight, of which 0 is exact. */
  matrix(weight: number): Quadratic;
  /** The weights that may be used, rising. The first solution was found with the first, by `solver`. */
  weights: readonly number[];
  solver: ActiveSetSolver;
  /** A step's norm over the radius in which the model is trusted. */
  reach(x: Float64Array): number;
}

/** `slope` is that of `Step`. It is absent where it equals the curvature, as in any convex QP's own solution. */
export interface SlopedSolution extends PiecewiseSolution {
  slope?: number;
}

interface Point {
  x: Float64Array;
  /** The exact Hessian times x. */
  product: Float64Array;
  value: number;
}

/**
 * Goes on from the solution of a convexified QP towards a local minimum of the exact one, by the difference-of-convex
 * algorithm with extrapolation. Each round solves the convexified QP with its added curvature centred on a point ahead
 * of the last solution, which needs no factorization unless the active set changes. Only rounds that lower the exact
 * model are kept. So negative curvature is followed until a constraint or the radius stops it.
 */
export function descend(
  qp: NonconvexQp,
  first: PiecewiseSolution,
  { rounds, maxSteps, overshoot, maxExtrapolation, leastGain }: SqpOptions['nonconvex'],
): SlopedSolution {
  if (qp.reach(first.x) >= 1) return first;
  const { problem, weights } = qp;
  const [exact, q] = [qp.matrix(0), Float64Array.from(problem.q)];
  let [level, solver, convexified] = [0, qp.solver, qp.matrix(weights[0])];
  let best: SlopedSolution = first;
  let point = pointOf(problem, q, exact, first);
  let centre = point;
  let [total, last] = [Math.abs(first.curvature) / 2, 0];
  for (let round = 0; round < rounds && qp.reach(point.x) < 1; round++) {
    const costs = multiply(convexified, centre.x);
    for (let j = 0; j < costs.length; j++) costs[j] = q[j] + centre.product[j] - costs[j];
    const solution = solver.solve(best, { costs, maxSteps });
    if (solution === 'nonconvex' && ++level < weights.length) {
      convexified = qp.matrix(weights[level]);
      solver = new ActiveSetSolver(convexified, problem);
      continue;
    }
    if (typeof solution === 'string') break;
    const next = pointOf(problem, q, exact, solution);
    if (!(next.value < point.value && qp.reach(next.x) <= overshoot)) {
      if (centre === point) break;
      centre = point;
      continue;
    }
    const gain = point.value - next.value;
    [centre, point] = [ahead(point, next, maxExtrapolation), next];
    const slope = solution.curvature + dot(costs, next.x) - dot(q, next.x);
    best = { ...solution, curvature: dot(next.x, next.product), slope };
    total += gain;
    if (gain < last && gain < leastGain * total) break;
    last = gain;
  }
  return best;
}

/** The value is the Lagrangian's, which charges an elastic row, and a row that is met only roughly, its true cost. */
function pointOf(
  { rows, quadraticWeights }: PiecewiseProblem,
  q: Float64Array,
  exact: Quadratic,
  { x, y }: PiecewiseSolution,
): Point {
  const product = multiply(exact, x);
  let value = dot(q, x) + dot(x, product) / 2;
  for (let i = 0; i < quadraticWeights.length; i++) {
    if (y[i] === 0) continue;
    const residual = rows.constants[i] + rows.change(i, x);
    value += residual * (quadraticWeights[i] ? (quadraticWeights[i] * residual) / 2 : y[i]);
  }
  return { x, product, value };
}

/** The exact model's minimum on the line through the two, at most `most` times their distance beyond `to`. */
function ahead(from: Point, to: Point, most: number): Point {
  let curvature = 0;
  for (let j = 0; j < to.x.length; j++)
    curvature += (to.x[j] - from.x[j]) * (to.product[j] - from.product[j]);
  const slope = to.value - from.value + curvature / 2;
  const length = curvature > 0 ? Math.min(-slope / curvature, most) : most;
  if (!(length > 0)) return to;
  const beyond = (a: Float64Array, b: Float64Array): Float64Array =>
    b.map((entry, j) => entry + length * (entry - a[j]));
  return { x: beyond(from.x, to.x), product: beyond(from.product, to.product), value: NaN };
}
