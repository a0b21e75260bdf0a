import type { ConicOptions, ConicProblem } from '../../src/conic/solver';
import type { Value } from '../../src/result/result';

/** A cold solve, then a warm one for each move of the problem's first parameter. */
export interface Job {
  problem: string;
  source: string;
  files?: Record<string, string>;
  /** For the common check and the peers. A job with none is judged by its status, and by its file's header. */
  parameter?: Value;
  moves: Value[];
  /** Whether a move starts from the answer to the one before it, or from the cold answer. */
  chained: boolean;
  /** Ours only: whether first to do what the page's worker does when it is idle. */
  warmsUp?: boolean;
  /** Ours only: whether the cold solve leaves out the error bar, as the page's worker does. */
  skipsErrorBar?: boolean;
  /** For `ipopt-best`: the model as Brachis reads it, and a form in place of the one that was fastest. */
  exported?: unknown;
  form?: string;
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
  objective?: number | null;
  /** For the common check. */
  answer?: Answer;
  /** Ours only: parsing and compiling. */
  compileMs?: number;
  /** Of `ipopt-best`. */
  form?: string;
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
