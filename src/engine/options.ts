import type { ConicSolver } from '../conic/solver';
import type { Discretizer } from '../discretize/discretizer';
import type { Algorithm } from '../nlp/algorithm';
import type { IterationRecord, Result, Snapshot, Value } from '../result/result';
import type { SqpOptions } from '../scp/sqp/options';
import type { WarmStartCache } from './warm-start-cache';

export interface Iterate {
  record: IterationRecord;
  /** Costs a simulation, so ask only for iterates that will be drawn. Call it before the next iterate arrives. */
  snapshot(): Snapshot;
}

export interface SolveOptions {
  conic: ConicSolver;
  /** Gives `conic` every convex subproblem, and not only those that the banded method leaves. */
  conicOnly?: boolean;
  /** In place of those that the problem's settings choose. */
  algorithm?: Algorithm;
  discretizer?: Discretizer;
  /** For the accuracy benchmark, which turns safeguards off. */
  sqp?: SqpOptions;
  /** Values in place of the text's. An unknown name or a wrong shape throws an `InputError`. */
  params?: Record<string, Value>;
  /** A result of this problem or of one like it. */
  warmStart?: Result;
  /** Whether to solve on a finer mesh as well, for `quality.objectiveError` and the `mesh` warning. True by default. */
  errorBar?: boolean;
  /** In place of the problem's own, for a solve that must not depend on those before it. */
  cache?: WarmStartCache;
  /** The solver waits for a returned promise, which lets the caller's event loop deliver a cancellation. */
  onIterate?: (iterate: Iterate) => void | Promise<void>;
  /** Read after each iterate, and at the polls of long loops. */
  signal?: { readonly aborted: boolean };
}
