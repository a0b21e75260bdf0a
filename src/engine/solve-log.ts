import type { Interrupted } from '../interrupt/errors';
import type { IterationRecord, Result, Snapshot } from '../result/result';
import type { Interruption } from './attempt';

/** What all the passes of one solve share: the history, the clock, and whether the caller has stopped them. */
export class SolveLog {
  readonly history: IterationRecord[] = [];
  /** Time that was not the solver's: the caller's, between iterates. */
  pausedMs = 0;
  verifyMs = 0;
  interruption?: Omit<Interruption, 'at'>;
  /** Of the latest attempt. It simulates nothing, so there is always time for it. */
  bestIterate?: () => { objective: number; snapshot: Snapshot };
  private compileMs = 0;
  private readonly started = performance.now();

  /** With compiling, which `elapsedMs` leaves out. */
  busyMs(): number {
    return performance.now() - this.started - this.pausedMs;
  }

  elapsedMs(): number {
    return this.busyMs() - this.compileMs;
  }

  /** No solve starts after this. The first cause stands. */
  interrupt({ kind, message }: Interrupted): Omit<Interruption, 'at'> {
    return (this.interruption ??= { kind, reason: message });
  }

  compiling<T>(build: () => T): T {
    const started = performance.now();
    try {
      return build();
    } finally {
      this.compileMs += performance.now() - started;
    }
  }

  /** Hands a value to the caller, whose time with it is not counted. */
  *pause<T>(value: T): Generator<T, void, void> {
    const paused = performance.now();
    yield value;
    this.pausedMs += performance.now() - paused;
  }

  /** The result with the figures of the whole solve so far. */
  stamp(result: Omit<Result, 'iterations' | 'history' | 'timing'>): Result {
    const { history, compileMs, verifyMs, interruption } = this;
    return {
      ...result,
      ...(interruption?.kind === 'cancelled' && { status: 'cancelled', message: interruption.reason }),
      iterations: Math.max(history.length - 1, 0),
      history,
      timing: { compileMs, solveMs: this.elapsedMs() - verifyMs, verifyMs },
    };
  }
}
