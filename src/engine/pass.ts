import { Interrupted } from '../interrupt/errors';
import type { Model } from '../model/model';
import type { Trajectory } from '../model/trajectory';
import type { Algorithm } from '../nlp/algorithm';
import type { Result } from '../result/result';
import type { SqpOptions } from '../scp/sqp/options';
import type { Adjust, Setup } from './attempt';
import { runOrStop } from './deadline';
import type { Iterate, SolveOptions } from './options';
import type { SolveLog } from './solve-log';
import type { WarmStart } from './warm-start-cache';

/** For a warm start, another guess or another form: if it has not converged by now, it is no better than the first. */
export const SIDE_ITERATIONS = 60;

/** What every pass of one solve is given. */
export interface Job extends Omit<Setup, 'program' | 'checker'>, Pick<SolveOptions, 'signal' | 'errorBar'> {
  algorithm: Algorithm;
  safeguards: SqpOptions['safeguards'];
  log: SolveLog;
}

/** As much of a job as it takes to compile a pass and evaluate its guess. */
export type CompileJob = Pick<Job, 'parameters' | 'discretizer' | 'safeguards' | 'log'>;

/** How a pass begins. The note goes on its first iterate. */
export interface Opening {
  earlier?: Result;
  adjust?: Adjust;
  /** No other start follows the earlier result. */
  alone?: boolean;
  note?: string;
}

export interface ErrorEstimate {
  /** How far the objective is from the one on a far finer mesh. */
  error: number;
  /** In the objective as written, when every interval is halved. */
  change: number;
  /** Whether the change is too small to tell from the solver's own error. */
  isNoise: boolean;
  /** If asked for, and there is a mesh error: its parts, by phase and interval. */
  byInterval?: number[][];
}

export interface Solved {
  result: Result;
  trajectory: Trajectory;
  /** About how much the objective changes when every unknown moves by its scale. */
  objectiveScale: number;
  /** The solver's own view of the result, unless its guess could not be evaluated. */
  answer?: WarmStart;
  /** If a pass has already made one. */
  estimate?: ErrorEstimate;
}

/** Yields each iterate on the way to a `T`, and nothing for one that is not shown, so that the caller can still cancel. */
export type Run<T> = Generator<Iterate | undefined, T, void>;

/** Solves a model that has some feature, by solving simpler models with the pass inside it. */
export interface Pass {
  readonly model: Model;
  solve(job: Job, opening: Opening): Run<Solved>;
}

export type PassFor = (model: Model) => Pass;

/** Outermost first. */
export function compose(
  outer: readonly (new (model: Model, inner: PassFor) => Pass)[],
  innermost: new (model: Model) => Pass,
): PassFor {
  return outer.reduceRight<PassFor>(
    (inner, Outer) => (model) => new Outer(model, inner),
    (model) => new innermost(model),
  );
}

/** Every solve of a pass but its first goes through this, since none may start once the job is cancelled or out of time. */
export function* unlessInterrupted<T>(job: Job, solve: () => Run<T>): Run<T | undefined> {
  if (job.log.interruption) return undefined;
  const solved = yield* runOrStop(solve());
  if (!(solved instanceof Interrupted)) return solved;
  job.log.interrupt(solved);
  return undefined;
}
