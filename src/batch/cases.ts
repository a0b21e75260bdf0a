import { InputError } from '../model/diagnostic';
import type { Value } from '../result/result';
import { flatten, nest } from '../result/values';
import { normalAt, uniformAt } from './draws';
import type { Params } from './ends';

/** An axis of the grid, or a distribution: between two ends, or of a mean and a standard deviation. */
export type Variation = { values: Value[] } | { uniform: [Value, Value] } | { normal: [Value, Value] };

export interface CasePlan {
  /** By target: a parameter's name, or a part of one such as `wind[0]`. */
  vary: Record<string, Variation>;
  /** The draws at each point of the grid; 1 if nothing is drawn. */
  samples: number;
  seed: number;
}

export const MOST_CASES = 1e9;

const TARGET = /^(.*?)(?:\[(\d+(?:,\d+)*)\])?$/s;

/** The numbers that one variation writes into a parameter, from `offset` on. */
interface Axis {
  target: string;
  name: string;
  offset: number;
  size: number;
  /** 1 for a distribution. */
  points: number;
  numbers(point: number, sample: number): number[];
}

/** The parameter that a target lies in. */
export function parameterOf(target: string): string {
  return TARGET.exec(target)![1];
}

/**
 * A sweep's cases, numbered from 0: samples change fastest, then the grid's axes from the last to the first. Each is
 * worked out from its number alone. Every point of the grid meets the same draws, so that points can be compared.
 */
export class Cases {
  readonly count: number;
  private readonly axes: Axis[];

  /** `nominal` has every parameter's value. */
  constructor(
    private readonly plan: CasePlan,
    private readonly nominal: Params,
  ) {
    checkCounts(plan);
    this.axes = Object.entries(plan.vary).map(([target, variation]) => this.axis(target, variation));
    this.axes.forEach((a, i) => {
      const b = this.axes.slice(0, i).find((b) => overlap(a, b));
      if (b) throw new InputError(`${b.target} and ${a.target} vary the same number.`);
    });
    this.count = this.axes.reduce((count, { points }) => count * points, plan.samples);
    if (this.count > MOST_CASES)
      throw new InputError(`The sweep has ${this.count} cases; the limit is ${MOST_CASES}.`);
  }

  /** The whole value of each parameter that varies. */
  params(index: number): Params {
    const { samples } = this.plan;
    const varied = new Map(this.axes.map(({ name }) => [name, flatten(this.nominal[name])]));
    let rest = Math.floor(index / samples);
    for (const { name, offset, points, numbers } of this.axes.toReversed()) {
      numbers(rest % points, index % samples).forEach((value, i) => (varied.get(name)![offset + i] = value));
      rest = Math.floor(rest / points);
    }
    return Object.fromEntries(
      [...varied].map(([name, flat]) => [name, nest(flat, shapeOf(this.nominal[name]))]),
    );
  }

  private axis(target: string, variation: Variation): Axis {
    const { name, offset, shape } = locateTarget(target, this.nominal);
    const place = { target, name, offset, size: sizeOf(shape) };
    if ('values' in variation) {
      if (variation.values.length === 0) throw new InputError(`${target} is given no values.`);
      const rows = variation.values.map((value) => spread(value, shape, target));
      return { ...place, points: rows.length, numbers: (point) => rows[point] };
    }

    const isUniform = 'uniform' in variation;
    const [a, b] = (isUniform ? variation.uniform : variation.normal).map((value) =>
      spread(value, shape, target),
    );
    if (isUniform && a.some((lower, i) => lower > b[i]))
      throw new InputError(`The lower end for ${target} is above its upper end.`);
    if (!isUniform && b.some((deviation) => deviation < 0))
      throw new InputError(`The standard deviation for ${target} is negative.`);
    // By name, so that varying one more parameter leaves the others' draws as they were.
    const stream = [this.plan.seed, ...Array.from(name, (letter) => letter.codePointAt(0)!)];
    const draw = (sample: number, i: number): number => {
      const key = [...stream, offset + i, sample];
      return isUniform ? a[i] + (b[i] - a[i]) * uniformAt(key) : a[i] + b[i] * normalAt(key);
    };
    return { ...place, points: 1, numbers: (_point, sample) => a.map((_, i) => draw(sample, i)) };
  }
}

function checkCounts({ vary, samples, seed }: CasePlan): void {
  const variations = Object.values(vary);
  if (variations.length === 0) throw new InputError('A sweep needs a parameter to vary.');
  if (!Number.isInteger(samples) || samples < 1)
    throw new InputError('The number of samples must be a whole number, 1 or more.');
  if (samples > 1 && variations.every((variation) => 'values' in variation))
    throw new InputError('The samples would all be the same, as nothing is drawn from a distribution.');
  if (seed !== seed >>> 0) throw new InputError(`The seed must be a whole number from 0 to ${2 ** 32 - 1}.`);
}

function locateTarget(target: string, nominal: Params): { name: string; offset: number; shape: number[] } {
  const [, name, list] = TARGET.exec(target)!;
  if (!Object.hasOwn(nominal, name)) {
    const names = Object.keys(nominal);
    const known = names.length > 0 ? `Its parameters are ${names.join(', ')}.` : 'It has no parameters.';
    throw new InputError(`The problem has no parameter "${name}". ${known}`);
  }
  const whole = shapeOf(nominal[name]);
  const index = list?.split(',').map(Number) ?? [];
  if (!index.every((i, axis) => i < whole[axis]))
    throw new InputError(`There is no ${target}: ${name} is ${describe(whole)}.`);
  const offset = index.reduce((sum, i, axis) => sum + i * sizeOf(whole.slice(axis + 1)), 0);
  return { name, offset, shape: whole.slice(index.length) };
}

/** The value's numbers; one number stands for each element. */
function spread(value: Value, shape: number[], target: string): number[] {
  const flat = typeof value === 'number' ? new Array<number>(sizeOf(shape)).fill(value) : flatten(value);
  const fits = typeof value === 'number' || shapeOf(value).join() === shape.join();
  if (!fits || flat.length !== sizeOf(shape))
    throw new InputError(`${target} is ${describe(shape)}, but is given ${describe(shapeOf(value))}.`);
  if (!flat.every(Number.isFinite)) throw new InputError(`The values for ${target} must be finite.`);
  return flat;
}

function overlap(a: Axis, b: Axis): boolean {
  return a.name === b.name && a.offset < b.offset + b.size && b.offset < a.offset + a.size;
}

function shapeOf(value: Value): number[] {
  return Array.isArray(value) ? [value.length, ...shapeOf(value[0])] : [];
}

function sizeOf(shape: readonly number[]): number {
  return shape.reduce((size, length) => size * length, 1);
}

function describe(shape: readonly number[]): string {
  return shape.length === 0 ? 'one number' : `an array of shape [${shape.join(', ')}]`;
}
