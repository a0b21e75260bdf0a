import { Interrupted, shortageIn } from '../interrupt/errors';
import { watching } from '../interrupt/poll';
import type { SolveOptions } from './options';
import type { SolveLog } from './solve-log';

/**
 * After a stop falls due: when the iteration under way is abandoned, and when all else is, such as the check of the
 * best iterate. Most solves stop between two iterations, before either.
 */
const GRACE_MS = { iteration: 150, everything: 600 };

export function cancellation(): Interrupted {
  return new Interrupted('cancelled', 'Cancelled; this is the best iterate so far.');
}

export function timeLimit(seconds: number): Interrupted {
  return new Interrupted('limit', `Stopped at the time limit of ${seconds} s.`);
}

/** Stops one solve in whatever stage it is, by throwing from the polls of its long loops. */
export class Deadline {
  private due?: { stop: Interrupted; sinceMs: number };
  private hasThrown = false;

  constructor(
    private readonly log: SolveLog,
    private readonly seconds: number = Infinity,
    private readonly signal?: SolveOptions['signal'],
  ) {}

  /** The run, with each of its steps watched. */
  *over<Y, T>(run: Generator<Y, T, void>): Generator<Y, T, void> {
    const watch = (): void => this.watch();
    for (;;) {
      const next = watching(watch, () => run.next());
      if (next.done) return next.value;
      yield next.value;
    }
  }

  private watch(): void {
    const { log, seconds } = this;
    const now = log.busyMs();
    if (this.signal?.aborted) this.due ??= { stop: cancellation(), sinceMs: now };
    else if (now > 1000 * seconds) this.due ??= { stop: timeLimit(seconds), sinceMs: 1000 * seconds };
    if (!this.due) return;
    const isIterating = log.history.length > 0 && !log.interruption && !this.hasThrown;
    if (now - this.due.sinceMs < (isIterating ? GRACE_MS.iteration : GRACE_MS.everything)) return;
    this.hasThrown = true;
    throw this.due.stop;
  }
}

/** The work's value, or the stop that cut it short. */
export function orStop<T>(work: () => T): T | Interrupted {
  try {
    return work();
  } catch (error) {
    if (error instanceof Interrupted) return error;
    throw error;
  }
}

/** The same, for work that yields. */
export function* runOrStop<Y, T>(run: Generator<Y, T, void>): Generator<Y, T | Interrupted, void> {
  try {
    return yield* run;
  } catch (error) {
    if (error instanceof Interrupted) return error;
    throw error;
  }
}

/** For work that only adds to a finished answer: undefined if time or memory runs out first. */
export function* ifAffordable<Y, T>(run: Generator<Y, T, void>): Generator<Y, T | undefined, void> {
  try {
    return yield* run;
  } catch (error) {
    if (error instanceof Interrupted || shortageIn(error)) return undefined;
    throw error;
  }
}
