import type { Series, Value } from '../result/result';
import { flatten } from '../result/values';

export { subscriptOf } from '../result/values';

export function timeAt(times: readonly number[], cursor: number): number {
  return times[0] + cursor * (times[times.length - 1] - times[0]);
}

export function cursorAt(times: readonly number[], time: number): number {
  const duration = times[times.length - 1] - times[0];
  return duration === 0 ? 0 : Math.min(1, Math.max(0, (time - times[0]) / duration));
}

/** A time, as a share of the way from one sample to the next. */
export interface Between {
  before: number;
  after: number;
  share: number;
}

/** Where a time appears twice, the later sample holds. Times may rise or fall. */
export function between(times: readonly number[], time: number): Between {
  const direction = times[times.length - 1] < times[0] ? -1 : 1;
  let [before, after] = [0, times.length - 1];
  while (after - before > 1) {
    const middle = (before + after) >> 1;
    if (direction * (time - times[middle]) >= 0) before = middle;
    else after = middle;
  }
  const length = times[after] - times[before];
  return {
    before,
    after,
    share: length === 0 ? 1 : Math.min(1, Math.max(0, (time - times[before]) / length)),
  };
}

export function blend<T extends Value>(samples: readonly T[], { before, after, share }: Between): T {
  const mix = (a: Value, b: Value): Value =>
    Array.isArray(a) ? a.map((item, i) => mix(item, (b as Value[])[i])) : a + share * ((b as number) - a);
  return share === 0
    ? samples[before]
    : share === 1
      ? samples[after]
      : (mix(samples[before], samples[after]) as T);
}

/** One history for each component, in row-major order. */
export function componentsOf({ values }: Series, name: string): number[][] {
  const rows = Object.hasOwn(values, name) ? values[name].map(flatten) : [];
  return (rows[0] ?? []).map((_, component) => rows.map((row) => row[component]));
}

/** The least and the greatest finite value; with none, `[Infinity, -Infinity]`. */
export function extent(values: Iterable<number>): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (Number.isFinite(value)) [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  return [least, most];
}
