import { Resampler, type Side } from '../analysis/resampling/resampler';
import { InputError } from '../model/diagnostic';
import type { Signal } from '../model/exports';
import type { Model } from '../model/model';
import { figure, when } from '../model/wording';
import type { Result } from '../result/result';
import { locate } from '../symbolic/evaluate';
import { isVerified } from './exported';

/** The formats count time in microseconds or finer, and need several rows. In seconds. */
export const SHORTEST = 1e-3;

/** The metres and the seconds in the problem's own units. */
export interface Scale {
  length: number;
  time: number;
}

/** A value, its first derivative in time and its second. */
export type Motion = [position: number[], velocity: number[], acceleration: number[]];

export function distance(a: readonly number[], b: readonly number[]): number {
  return Math.hypot(...a.map((value, i) => value - b[i]));
}

/** Signals along a result, with their derivatives, in SI. Times are seconds from the start. */
export class Track {
  readonly duration: number;
  /** The result's own time at the start, in seconds. */
  readonly start: number;
  /** The dense samples' times. */
  readonly samples: number[];
  /** The times at which the controls may bend or jump: the ends, the nodes, and wherever the result has two samples. */
  readonly corners: number[];
  /** The corners at which the result has two samples. At the others, only the solver's tolerance parts the two sides. */
  readonly jumps: Set<number>;
  private readonly resampler: Resampler;
  /** The result's own time for each sample, which arithmetic would miss by a rounding, and so be on the wrong side. */
  private readonly exact: Map<number, number>;
  private readonly owners: Signal[];
  private readonly factors: number[];

  /** The first signal is a length, which `scale` converts. */
  constructor(
    model: Model,
    private readonly result: Result,
    signals: readonly Signal[],
    private readonly scale: Scale = { length: 1, time: 1 },
  ) {
    const roots = signals.flatMap(({ elements }) => elements);
    this.owners = signals.flatMap((signal) => signal.elements.map(() => signal));
    this.factors = this.owners.map((owner) => (owner === signals[0] ? scale.length : 1));
    this.resampler = new Resampler(model, { roots, order: 2, isProjected: !!result.projected });
    const lost = this.resampler.lost.findIndex(Boolean);
    if (lost >= 0) {
      const { label, span } = this.owners[lost];
      throw new InputError(
        `${label} cannot be integrated from the result, as it depends on an integral, a sensitivity or an \`at_time\`. Use a \`variable\` or a \`state\` in its place.`,
        span,
      );
    }
    const { times } = this.resampler.follow(result);
    const elapsed = (time: number): number => (time - times[0]) * scale.time;
    this.exact = new Map(times.map((time) => [elapsed(time), time]));
    this.samples = [...this.exact.keys()];
    this.start = times[0] * scale.time;
    this.duration = this.samples.at(-1)!;
    if (this.duration < SHORTEST)
      throw new InputError(`The trajectory lasts ${figure(this.duration)} s, which is too short to export.`);
    const dense = result.trajectory.time;
    const repeated = dense.filter((time, k) => time === dense[k + 1]);
    const bends = new Set([...result.nodes.time, ...repeated]);
    this.jumps = new Set(repeated.map(elapsed));
    this.corners = times.filter((time, k) => bends.has(time) || k % (times.length - 1) === 0).map(elapsed);
  }

  at(time: number, side?: Side): Motion {
    const { resampler, factors, scale } = this;
    const own = this.exact.get(time) ?? resampler.times[0] + time / scale.time;
    const values = resampler.at(own, side);
    if (resampler.straightFrom !== undefined && isVerified(this.result))
      throw new InputError(
        `The result does not follow the problem's dynamics${when(resampler.straightFrom)}.`,
      );
    const [position, velocity, acceleration] = [0, 1, 2].map((order) =>
      factors.map((factor, i) => (factor * values[order * factors.length + i]) / scale.time ** order),
    );
    const broken = factors.findIndex((_, i) => !Number.isFinite(position[i] + velocity[i]));
    if (broken >= 0) {
      const { label, span } = this.owners[broken];
      throw new InputError(`${label} or its rate is not a finite number${when(own)}.`, span);
    }
    return [position, velocity, acceleration];
  }

  /** Where to compare a curve with the track: evenly between two times, and at each sample there. */
  probes(from: number, to: number, count: number): number[] {
    const { samples } = this;
    const even = Array.from({ length: count }, (_, k) => from + ((k + 1) / (count + 1)) * (to - from));
    const inside = samples.slice(locate(samples, from) + 1, locate(samples, to) + 1);
    return [...even, ...inside.filter((time) => time < to)].sort((a, b) => a - b);
  }

  /** The largest magnitude, among the samples, of the first `count` components of a derivative. */
  peak(order: 0 | 1 | 2, count: number): number {
    return this.samples.reduce(
      (most, time) => Math.max(most, Math.hypot(...this.at(time)[order].slice(0, count)) || 0),
      0,
    );
  }

  /** How far the first `count` components of the value and of each derivative jump at a corner. */
  jumpAt(corner: number, count: number): number[] {
    const [before, after] = [this.at(corner, 'before'), this.at(corner, 'after')];
    return before.map((values, order) => distance(values.slice(0, count), after[order]));
  }
}
