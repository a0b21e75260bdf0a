import type { MpcOptions, MpcStep } from '../batch/mpc-types';
import type { Diagnostic } from '../model/diagnostic';
import type { IterationRecord, Result, Snapshot, Value } from '../result/result';

/** Values by name: those of `param` statements, and end values such as `initial(v)` or `final(pos)`. */
export type Params = Record<string, Value>;

export interface CompileOptions {
  /** The text of each file that a `table("...")` names. */
  files?: Record<string, string>;
}

export interface Parameter {
  name: string;
  /** As in the text. */
  value: Value;
  /** From `in [lower, upper]`. It bounds the IDE's slider, not what `params` may give. */
  range?: { lower: Value; upper: Value };
}

export interface Iterate {
  record: IterationRecord;
  /** The iterate's trajectory. It costs a simulation, and must first be asked for before the run moves on. */
  snapshot(): Snapshot;
}

export interface SolveOptions {
  /** In place of the text's values, for this solve only. */
  params?: Params;
  /** A result of this problem or of one like it. Unknowns are matched by name. */
  warmStart?: Result;
  /** An `AbortSignal`. The solve then ends with the status `cancelled`; it does not reject. */
  signal?: { readonly aborted: boolean };
}

/** A solve that moves only when asked. Iterating over it takes the remaining steps. */
export interface Run extends AsyncIterable<Iterate> {
  /** Undefined until the run has ended. */
  readonly result: Result | undefined;
  /** The next iterate, the first being the guess; undefined once the run has ended. */
  step(): Promise<Iterate | undefined>;
  /** Takes the remaining steps. */
  finish(): Promise<Result>;
  /** Ends the run with its best iterate so far. */
  cancel(): Promise<Result>;
  /** Returns to before the first step. */
  reset(): void;
}

/** A compiled problem. It holds no state of any solve, so several may run on it at once. */
export interface Problem {
  readonly title: string;
  readonly parameters: readonly Parameter[];
  readonly warnings: readonly Diagnostic[];
  /** Resolves whatever the status. Rejects with an `InputError` for options that the problem cannot take. */
  solve(options?: SolveOptions): Promise<Result>;
  start(options?: SolveOptions): Run;
  /** Model predictive control: one step for each solve. Leave the loop to stop it. */
  mpc(options: MpcOptions): AsyncGenerator<MpcStep, void, void>;
}
