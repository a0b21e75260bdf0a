import { addScaled, dot } from '../discretize/dense';
import { NormalMatrix } from './normal-matrix';
import type { RowMatrix } from './row-matrix';
import { multiplySymmetric } from './skyline';
import type { SparseMatrix } from './solver';

/**
 * Minimise x'Px / 2 + q'x plus, for each row, its value times `most` where it is positive and times `least` where
 * it is negative. So a row's multiplier lies between the two, and infinite ones make it a hard constraint.
 * P need only be convex where the binding rows allow movement. All numbers should be about 1.
 */
export interface PiecewiseProblem {
  q: Float64Array;
  A: RowMatrix;
  least: Float64Array;
  most: Float64Array;
  /** Where it is not 0, the row is no constraint: it costs half of this times its square. */
  springs: Float64Array;
  /** The order in which to eliminate the unknowns; see `NormalMatrix`. */
  keys: Float64Array;
}

export interface PrimalDual {
  x: Float64Array;
  y: Float64Array;
}

/** A binding row's stiffness. One that comes to bind starts soft, so that a step can cross many at once. */
const STIFF = 1e6;
const SOFT = 1;
const STIFFENING = 100;
const RESIDUAL = 1e-10;
/** Rows that are nearly parallel, or contradict each other slightly, may keep this residual or this share of their first. */
const TOLERABLE = 1e-6;
const INEXACT = 1e-2;
const MAX_STEPS = 60;
const LINE_STEPS = 30;

/**
 * Newton's method on an augmented Lagrangian, from a guess of the solution and of which rows bind. Where an
 * interior-point method starts afresh, this needs one factorization if the guess of the rows is right.
 */
export class ActiveSetSolver {
  private readonly matrix: NormalMatrix;

  constructor(
    private readonly P: SparseMatrix,
    private readonly problem: PiecewiseProblem,
  ) {
    this.matrix = new NormalMatrix(P, problem.A, problem.keys);
  }

  /** `constants` are the rows' values at x = 0. */
  solve(start: PrimalDual, constants = this.problem.A.constants): PrimalDual | 'nonconvex' | 'unsettled' {
    const { P, matrix } = this;
    const { q, A, least, most, springs } = this.problem;
    const m = constants.length;
    const x = start.x.slice();
    const y = start.y.map((value, i) => Math.min(Math.max(value, least[i]), most[i]));
    const [rows, rates, pulls, weights, stiffness] = [0, 1, 2, 3, 4].map(() => new Float64Array(m));
    const [slope, direction, bent] = [0, 1, 2].map(() => new Float64Array(x.length));
    A.multiply(x, rows);
    addScaled(rows, 0, 1, constants, 0, m);
    let infeasibility = 0;
    for (let i = 0; i < m; i++) {
      const binds = y[i] > least[i] && y[i] < most[i];
      stiffness[i] = springs[i] || (binds ? STIFF : SOFT);
      weights[i] = binds ? stiffness[i] : 0;
      pulls[i] = y[i] + weights[i] * rows[i];
      if (!springs[i]) infeasibility = Math.max(infeasibility, binds ? Math.abs(constants[i]) : constants[i]);
    }
    /** Sets the pulls and the weights for the present rows, and returns whether the weights changed. */
    const press = (): boolean => {
      let changed = false;
      for (let i = 0; i < m; i++) {
        const wanted = y[i] + stiffness[i] * rows[i];
        pulls[i] = Math.min(Math.max(wanted, least[i]), most[i]);
        const weight = pulls[i] === wanted ? stiffness[i] : 0;
        changed ||= weight !== weights[i];
        weights[i] = weight;
      }
      return changed;
    };

    for (let step = 0, last = Infinity; step < MAX_STEPS; step++) {
      if (!matrix.factor(weights)) return 'nonconvex';
      multiplySymmetric(P, x, slope);
      addScaled(slope, 0, 1, q, 0, x.length);
      direction.set(slope);
      A.addTransposed(pulls, direction);
      matrix.solve(direction);
      A.multiply(direction, rates);
      const curvature = dot(direction, multiplySymmetric(P, direction, bent));
      const along = dot(slope, direction);
      // The first step trusts the guess of which rows bind.
      const length =
        step === 0
          ? 1
          : stepLength(derivativeAlong(this.problem, { y, stiffness, rows, rates }, along, curvature));
      addScaled(x, 0, -length, direction, 0, x.length);
      addScaled(rows, 0, -length, rates, 0, m);
      if (press() || length < 0.5) continue;

      let residual = 0;
      let soft = false;
      for (let i = 0; i < m; i++) {
        if (springs[i]) continue;
        const miss = Math.abs(pulls[i] - y[i]) / stiffness[i];
        residual = Math.max(residual, miss);
        y[i] = pulls[i];
        if (weights[i] === 0 || stiffness[i] === STIFF || miss <= RESIDUAL) continue;
        stiffness[i] = Math.min(STIFFENING * stiffness[i], STIFF);
        soft = true;
      }
      if (step > 0 && residual <= RESIDUAL) return { x, y };
      if (!soft && residual > last / 2)
        return residual <= Math.max(INEXACT * infeasibility, TOLERABLE) ? { x, y } : 'unsettled';
      last = soft ? Infinity : residual;
      press();
    }
    return 'unsettled';
  }
}

/** The cost's derivative at `t` along a step, from that of its quadratic part, `t * curvature - along`. */
function derivativeAlong(
  { least, most }: PiecewiseProblem,
  { y, stiffness, rows, rates }: Record<'y' | 'stiffness' | 'rows' | 'rates', Float64Array>,
  along: number,
  curvature: number,
): (t: number) => number {
  const pullAt = (i: number, t: number): number =>
    Math.min(Math.max(y[i] + stiffness[i] * (rows[i] - t * rates[i]), least[i]), most[i]);
  // Most rows neither bind nor come free on the way, so their part is linear.
  const kinked: number[] = [];
  let [level, rise] = [-along, curvature];
  for (let i = 0; i < y.length; i++) {
    const from = pullAt(i, 0);
    const to = pullAt(i, 1);
    if (from === to || (Math.min(from, to) > least[i] && Math.max(from, to) < most[i])) {
      level -= rates[i] * from;
      rise += rates[i] * (from - to);
    } else kinked.push(i);
  }
  return (t) => kinked.reduce((sum, i) => sum - rates[i] * pullAt(i, t), level + t * rise);
}

/** Where a rising, piecewise linear derivative crosses zero, up to 1. */
function stepLength(derivative: (t: number) => number): number {
  let [low, atLow, high, atHigh] = [0, derivative(0), 1, derivative(1)];
  const small = -1e-3 * atLow;
  if (!(atLow < 0) || atHigh <= small) return 1;
  for (let round = 0; round < LINE_STEPS; round++) {
    // A stiff row makes a sharp corner, which secants alone would creep up to.
    const t = round % 2 === 0 ? low - (atLow * (high - low)) / (atHigh - atLow) : (low + high) / 2;
    const value = derivative(t);
    if (Math.abs(value) <= small) return t;
    if (value < 0) [low, atLow] = [t, value];
    else [high, atHigh] = [t, value];
  }
  return high;
}
