import type { ConicSolver } from '../conic/solver';
import type { Evaluation } from '../discretize/constraint-row';
import type { Transcription } from '../discretize/transcription';
import type { Random } from '../math/random';
import type { Cited } from '../model/citation';
import type { IterationRecord } from '../result/result';
import type { Verdict } from '../verify/verdict';
import type { Bounds } from './bounds';
import type { Scaling } from './scaling';

/** All that an algorithm is given for one run. */
export interface Task {
  nlp: Transcription;
  bounds: Bounds;
  scaling: Scaling;
  conic: ConicSolver;
  /** Whether `conic` takes every convex subproblem, and not only those that the banded method leaves. */
  conicOnly?: boolean;
  start: Evaluation;
  /** Whether `start`, and the rows' multipliers, come from a solution of a like problem. */
  warm: boolean;
  random: Random;
  /** How far an objective that is small beside its scale may tighten the first-order test. */
  tightest?: number;
  /** The independent check. */
  check(at: Evaluation): Verdict;
}

export interface Progress {
  at: Evaluation;
  record: Omit<IterationRecord, 'iteration'>;
}

/**
 * How a run ended. The caller gives the status, and only after the check. For `stationary` and `infeasible`,
 * the multipliers of the rows and the bounds are those at `at`.
 */
export type Ending = { at: Evaluation } &
  /** `acceptable` if the objective had stopped falling, so that a looser KKT test served. */
  (
    | { kind: 'stationary'; acceptable?: true }
    | { kind: 'infeasible' }
    /** The component ran away; `feasible` if the iterates kept to the constraints as it did. */
    | { kind: 'unbounded'; component: number; feasible: boolean }
    /** `converged` if only the check stood in the way. */
    | { kind: 'stopped'; reason: string; converged?: true }
  );

export interface Algorithm extends Cited {
  /** Yields the start and then each iterate. The caller stops it at a limit or a cancellation. */
  run(task: Task): Generator<Progress, Ending, void>;
}
