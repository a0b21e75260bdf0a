import type { Transcription } from '../discretize/transcription';
import type { IterationRecord } from '../result/result';

/** A run has wandered if it took this many iterations from a guess that missed the dynamics by this many scales. */
const WANDERING = { iterations: 20, defect: 1 };
/** Three times what most problems take. */
const LONG_RUN = 25;
/** A few tenths of a second, in iterations times the size of a subproblem. A clock would make answers depend on the machine. */
const CHEAP_WORK = 1.5e6;

/**
 * How far the optimum at the end of a run is a matter of chance. After a run that `wandered` from a poor guess, the other
 * kinds of guess are worth a try. After a `long` one, random starts are too, if they are cheap.
 */
export interface Suspicion {
  wandered: boolean;
  long: boolean;
}

export function suspicionOf(nlp: Transcription, records: readonly IterationRecord[]): Suspicion {
  // What follows the first damped step only polishes a flat optimum.
  const settled = records.findIndex(({ note }) => note === 'damped');
  const length = settled < 0 ? records.length : settled;
  const work = length * nlp.rows.length * nlp.layout.interval.width ** 2;
  return {
    wandered: length > WANDERING.iterations && records[0].defect > WANDERING.defect,
    long: length > LONG_RUN && work <= CHEAP_WORK,
  };
}
