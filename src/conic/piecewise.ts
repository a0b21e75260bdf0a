import { heapIndex, numerics } from '../numerics/instance';
import type { Quadratic } from './quadratic';
import type { RowList } from './row-list';

/**
 * Minimise x'Px / 2 + q'x plus, for each linear row, its value times `most` where it is positive and times `least` where
 * it is negative. So a row's multiplier lies between the two, and infinite ones make it a hard constraint.
 * All numbers should be about 1.
 */
export interface PiecewiseProblem {
  q: readonly number[];
  /** The linear rows, and then the rows of second-order cones of these sizes, whose negatives must lie in them. */
  rows: RowList;
  cones: readonly number[];
  /** These three are by linear row. */
  least: readonly number[];
  most: readonly number[];
  /** Where it is not 0, the row is no constraint: it costs half of this times its square. */
  quadraticWeights: readonly number[];
  /** Unknowns are eliminated by rising key, which should keep the matrices banded. Infinite keys follow dense rows. */
  keys: readonly number[];
}

export interface PrimalDual {
  x: ArrayLike<number>;
  /** By row. */
  y: ArrayLike<number>;
}

export interface PiecewiseSolution extends PrimalDual {
  x: Float64Array;
  y: Float64Array;
  /** x'Px */
  curvature: number;
  /** Whether some rows keep a small residual. */
  inexact?: boolean;
}

/** In the order of `Outcome` in numerics-wasm. */
const OUTCOMES = ['solved', 'nonconvex', 'notConverged', 'inexact'] as const;
/** An answer starts with its outcome, its steps and x'Px. */
const HEADER_LENGTH = 3;

function sendProblem(P: Quadratic, problem: PiecewiseProblem, ...more: ArrayLike<number>[]): void {
  const { q, rows, cones, least, most, quadraticWeights, keys } = problem;
  numerics().send(
    [P.starts, P.columns, rows.starts, rows.columns, cones],
    [P.values, P.diagonal, rows.coefficients, q, keys, least, most, quadraticWeights, ...more],
  );
}

/** `tail` numbers follow y. */
function readSolution(
  address: number,
  { q, rows }: PiecewiseProblem,
  tail = 0,
): (PiecewiseSolution & { tail: Float64Array }) | 'nonconvex' | 'notConverged' {
  const core = numerics();
  const outcome = OUTCOMES[core.heap[heapIndex(address)]];
  if (outcome === 'nonconvex' || outcome === 'notConverged') return outcome;
  const [yAt, tailAt] = [HEADER_LENGTH + q.length, HEADER_LENGTH + q.length + rows.length];
  const all = core.answer(address, tailAt + tail).slice();
  const [x, y] = [all.subarray(HEADER_LENGTH, yAt), all.subarray(yAt, tailAt)];
  return { curvature: all[2], inexact: outcome === 'inexact', x, y, tail: all.subarray(tailAt) };
}

export interface InteriorOptions {
  /** The rows' values at x = 0. */
  constants: ArrayLike<number>;
  /** About the size of the multipliers. */
  centre: number;
  tolerance: number;
}

/** By an interior-point method, for a convex P and no quadratic weights. The slacks are by row. */
export function solveInterior(
  P: Quadratic,
  problem: PiecewiseProblem,
  { constants, centre, tolerance }: InteriorOptions,
): (PiecewiseSolution & { slacks: Float64Array }) | undefined {
  sendProblem(P, problem, constants);
  const solution = readSolution(numerics().exports.interior(centre, tolerance), problem, constants.length);
  return typeof solution === 'object' ? { ...solution, slacks: solution.tail } : undefined;
}

export interface ActiveSetOptions {
  /** These stand for the rows' values at x = 0, and for q. */
  constants?: ArrayLike<number>;
  costs?: ArrayLike<number>;
  maxSteps?: number;
  /** Whether the iterate at which the steps run out is wanted, as an inexact solution. */
  keepsLast?: boolean;
}

const MAX_STEPS = 60;

/**
 * For a problem with no cones, from a guess of the solution and of which rows bind. It needs one factorization if that
 * guess is right, and keeps it for the next solve. P need only be convex where the binding rows allow movement.
 */
export class ActiveSetSolver {
  private readonly key = Symbol();
  private readonly requests: (() => number)[] = [];

  constructor(
    private readonly P: Quadratic,
    private readonly problem: PiecewiseProblem,
  ) {}

  solve(start: PrimalDual, options: ActiveSetOptions = {}): PiecewiseSolution | 'nonconvex' | 'notConverged' {
    const { constants = this.problem.rows.constants, costs = this.problem.q } = options;
    const { maxSteps = MAX_STEPS, keepsLast = false } = options;
    const core = numerics();
    const request = (): number => {
      core.send([], [costs, start.x, constants, start.y]);
      return core.exports.active_set_solve(maxSteps, Number(keepsLast));
    };
    if (core.owners.activeSet !== this.key) {
      sendProblem(this.P, this.problem);
      core.exports.active_set_define();
      core.owners.activeSet = this.key;
      // The factors carry the rounding of earlier solves, and an answer must not depend on who ran in between.
      for (const earlier of this.requests) earlier();
    }
    this.requests.push(request);
    return readSolution(request(), this.problem);
  }
}
