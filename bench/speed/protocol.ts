import type { ConicOptions, ConicProblem } from '../../src/conic/solver';
import type { Value } from '../../src/result/result';

/** A cold solve, then a warm one for each move of the problem's one parameter. */
export interface Job {
  problem: string;
  source: string;
  parameter: Value;
  moves: Value[];
  /** Whether a move starts from the answer to the one before it, or from the cold answer. */
  chained: boolean;
  /** Ours only: whether first to do what the page's worker does when it is idle. */
  warmsUp?: boolean;
}

export interface Answer {
  duration: number;
  /** Each state and control, at evenly spaced nodes. */
  values: Record<string, Value[]>;
}

export interface Run {
  ms: number;
  /** In the solver's own words. */
  status: string;
  solved: boolean;
  iterations: number;
  answer: Answer;
  /** Ours only: parsing and compiling. */
  compileMs?: number;
}

export interface Reply {
  /** The cold run first. If that is not solved, there are no others. */
  runs: Run[];
  /** The process's peak resident memory before the job, and after its cold run. */
  idleMb?: number;
  peakMb?: number;
}

/** Of the common check. A figure that is not finite is null. */
export interface Verdict {
  passed: boolean;
  objective: number | null;
  /** Falls as the objective gets better. */
  cost: number | null;
  defect: number | null;
  violation: number | null;
}

export interface Subproblem {
  problem: ConicProblem;
  options: ConicOptions;
}

/** Totals over a list of subproblems. */
export interface Replay {
  ms: number;
  iterations: number;
}
