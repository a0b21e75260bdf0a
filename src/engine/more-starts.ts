import type { Transcription } from '../discretize/transcription';
import type { IterationRecord } from '../result/result';

/** In iterations: over twice what most problems take. */
const LONG_RUN = 20;
/** In scales: a guess that misses the dynamics by more says little of where the optimum is. */
const POOR_GUESS = 1;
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
    wandered: length > LONG_RUN && records[0].defect > POOR_GUESS,
    long: length > LONG_RUN && work <= CHEAP_WORK,
  };
}
