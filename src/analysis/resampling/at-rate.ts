import { InputError } from '../../model/diagnostic';
import type { Model } from '../../model/model';
import { factorOf } from '../../model/units';
import type { Result, Series } from '../../result/result';
import { measuredIn } from '../../result/units';
import { flatten, nest } from '../../result/values';
import { locate } from '../../symbolic/evaluate';
import { Resampler } from './resampler';

export const MOST_ROWS = 200_000;

/** From `first` at a steady rate. The last time is always there. */
export function timesAtRate(first: number, last: number, rate: number): number[] {
  if (!(rate * (last - first) <= MOST_ROWS))
    throw new InputError(`That rate gives over ${MOST_ROWS.toLocaleString('en')} rows.`);
  const count = Math.ceil((last - first) * rate * (1 - 1e-9));
  return [...Array.from({ length: count }, (_, k) => first + k / rate), last];
}

export interface AtRate {
  series: Series;
  /** The quantities that change and need what results do not report. They are straight between the dense samples. */
  straight: string[];
  /** As the resampler has it. */
  straightFrom?: number;
}

/** All that a result reports, in its units. Where a value jumps, a row has the later one. */
export function atRate(model: Model, result: Result, rate: number): AtRate {
  const { time: known, values } = result.trajectory;
  const quantities = Object.keys(values).flatMap(
    (name) => model.quantities.find((quantity) => quantity.name === name) ?? [],
  );
  const roots = quantities.flatMap(({ elements }) => elements);
  const resampler = new Resampler(model, { roots, order: 0, isProjected: !!result.projected }).follow(result);
  const time = timesAtRate(known[0], known.at(-1)!, rate);
  const rows = time.slice(0, -1).map((t) => resampler.at(t).slice());

  const straight: string[] = [];
  let offset = 0;
  const entries = quantities.map(({ name, shape, elements }) => {
    const first = (offset += elements.length) - elements.length;
    const samples = values[name].map(flatten);
    const factor = factorOf(measuredIn(result, name));
    const isLost = resampler.lost.slice(first, offset).some(Boolean);
    if (isLost && samples.some((sample) => sample.some((x, i) => x !== samples[0][i]))) straight.push(name);
    const flatAt = (row: Float64Array, t: number): ArrayLike<number> => {
      if (!isLost) return row.subarray(first, offset).map((x) => x / factor);
      const k = locate(known, t);
      const share = (t - known[k]) / (known[k + 1] - known[k]) || 0;
      return samples[k].map((x, i) => x + share * (samples[k + 1][i] - x));
    };
    // The last sample is after any impulse at the end.
    return [
      name,
      [...rows.map((row, k) => nest(flatAt(row, time[k]), shape)), values[name].at(-1)!],
    ] as const;
  });
  const series = { time, values: Object.fromEntries(entries.map(([name, history]) => [name, [...history]])) };
  return { series, straight, straightFrom: resampler.straightFrom };
}
