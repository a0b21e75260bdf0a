import type { Cited } from '../model/citation';

/** Compressed sparse columns; within a column, rows ascend and do not repeat. */
export interface SparseMatrix {
  rows: number;
  columns: number;
  columnStarts: Int32Array;
  rowIndices: Int32Array;
  values: Float64Array;
}

export type Cone =
  | { kind: 'zero' | 'nonnegative' | 'secondOrder'; size: number }
  /** (x, y, z) with y exp(x / y) <= z. */
  | { kind: 'exponential' }
  /** (x, y, z) with x^exponent y^(1 - exponent) >= |z|. */
  | { kind: 'power'; exponent: number };

/** Minimise x'Px / 2 + q'x such that b - Ax lies in the cones, taken in order. P holds its upper triangle. */
export interface ConicProblem {
  P: SparseMatrix;
  q: Float64Array;
  A: SparseMatrix;
  b: Float64Array;
  cones: readonly Cone[];
}

export type ConicStatus =
  | 'unsolved'
  | 'solved'
  | 'almostSolved'
  | 'primalInfeasible'
  | 'almostPrimalInfeasible'
  | 'dualInfeasible'
  | 'almostDualInfeasible'
  | 'maxIterations'
  | 'maxTime'
  | 'numericalError'
  | 'insufficientProgress'
  | 'callbackTerminated'
  /** The solver refused the data or trapped; `message` says how. It is ready for the next problem. */
  | 'crashed';

/** At a solution Px + q + A'z = 0, with z in the dual cones, and s = b - Ax. */
export interface ConicSolution {
  status: ConicStatus;
  message?: string;
  x: Float64Array;
  z: Float64Array;
  s: Float64Array;
  objective: number;
  iterations: number;
}

export interface ConicOptions {
  /** On the residuals and the duality gap. */
  tolerance?: number;
}

export interface ConicSolver extends Cited {
  solve(problem: ConicProblem, options?: ConicOptions): ConicSolution;
}
