import type { Value } from '../result/result';
import { locate } from '../symbolic/evaluate';

function blend(a: Value, b: Value, share: number): Value {
  if (Array.isArray(a)) return a.map((item, i) => blend(item, (b as Value[])[i], share));
  return a + share * ((b as number) - a);
}

/** Of an interval: a time this near its end belongs to the next, so that rounding does not pick the wrong side of a jump. */
const NEAR_END = 1e-9;

/** The interval of `times` that goes on from `time`. */
export function intervalAt(times: readonly number[], time: number): number {
  const i = locate(times, time);
  const isAtEnd = times[i + 1] - time <= NEAR_END * (times[i + 1] - times[i]);
  return isAtEnd ? locate(times, times[i + 1]) : i;
}

/** Linear between the times, and level beyond them. At a jump, the interval `i` says which side is meant. */
export function valueAlong(
  times: readonly number[],
  values: readonly Value[],
  time: number,
  i = intervalAt(times, time),
): Value {
  const share = (time - times[i]) / (times[i + 1] - times[i]) || 0;
  return blend(values[i], values[i + 1], Math.min(Math.max(share, 0), 1));
}
