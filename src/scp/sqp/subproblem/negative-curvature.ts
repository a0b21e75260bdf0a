import { ActiveSetSolver, type PiecewiseProblem, type PrimalDual } from '../../../conic/piecewise';
import { maxAbs } from '../../../math/dense';
import type { Random } from '../../../math/random';
import type { Convexification } from '../convexification';
import type { SqpOptions } from '../options';

/** A QP with no cones, and its solution. */
export interface SolvedQp {
  problem: PiecewiseProblem;
  solution: PrimalDual;
}

/** The solution, with each inequality whose multiplier is all but zero let go: a way down may lead off it. */
export function stronglyActive({ problem, solution: { x, y } }: SolvedQp, weaklyActive: number): PrimalDual {
  return {
    x,
    y: Array.from(y, (multiplier, i) =>
      problem.least[i] === 0 && multiplier < weaklyActive ? 0 : multiplier,
    ),
  };
}

/**
 * A direction of negative curvature in the critical cone, with a largest entry of 1: the active rows stay active, and
 * the others stay satisfied. It is found by inverse iteration, each round of which is a QP whose proximal term is just
 * large enough to make it convex, and is centred on the last direction.
 */
export function negativeCurvature(
  hessian: Convexification,
  metric: readonly number[],
  { problem, solution }: SolvedQp,
  random: Random,
  { proximals, shiftGrowth, maxShift, rounds, saddleNorms, weaklyActive }: SqpOptions['secondOrder'],
): Float64Array | undefined {
  const isActive = problem.least.map((least, i) => least < 0 || solution.y[i] >= weaklyActive);
  const constants = problem.rows.constants.map((value, i) => (isActive[i] ? 0 : Math.min(value, 0)));
  const critical = {
    ...problem,
    least: isActive.map((active) => (active ? -Infinity : 0)),
    most: isActive.map(() => Infinity),
  };
  const start = { x: problem.q.map(() => 0), y: constants.map(() => 0) };
  let direction: Float64Array = Float64Array.from(metric, random);
  let shift = shiftGrowth * proximals.at(-1)!;
  let isNegative = false;
  for (let round = 0; round < rounds && shift < maxShift;) {
    const pull = (shift * saddleNorms.at(-1)!) / maxAbs(direction);
    const q = problem.q.map((_, j) => (j < metric.length ? -pull * metric[j] * direction[j] : 0));
    const next = new ActiveSetSolver(hessian.matrix(0, shift), { ...critical, q }).solve(start, {
      constants,
    });
    if (typeof next === 'string') {
      shift *= shiftGrowth;
      continue;
    }
    direction = next.x.subarray(0, metric.length);
    isNegative =
      next.curvature < shift * metric.reduce((sum, share, j) => sum + share * direction[j] ** 2, 0);
    round++;
  }
  const norm = maxAbs(direction.filter((_, j) => metric[j] > 0));
  return isNegative && norm > 0 ? direction.map((entry) => entry / norm) : undefined;
}
