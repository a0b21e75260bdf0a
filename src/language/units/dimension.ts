import { BASE_UNITS, METRIC } from './catalog';

/**
 * A product of powers. The first keys stand for the base units, and the later ones for dimensions still to be inferred.
 * `undefined` fits any dimension, as 0 does.
 */
export type Dimension = Powers | undefined;
type Powers = ReadonlyMap<number, number>;

export const ANY = undefined;
export const NONE: Powers = new Map();
export const TIME = dimensionOf(METRIC.s.powers);
export const LENGTH = dimensionOf(METRIC.m.powers);
export const ENERGY = dimensionOf(METRIC.J.powers);

/** Below this a power is the rounding of a fraction such as 1/3. */
const NEGLIGIBLE = 1e-9;
/** The derived units that name a dimension. The joule is left out, as it would misname a torque. */
const NAMED = ['N', 'Pa', 'W', 'C', 'V', 'F', 'ohm', 'T', 'H'];

export function dimensionOf(powers: readonly number[]): Powers {
  return new Map([...powers.entries()].filter(([, power]) => power !== 0));
}

function combined(a: Powers, b: Powers, exponent: number): Powers {
  if (b.size === 0) return a;
  const result = new Map(a);
  for (const [key, power] of b) {
    const sum = (result.get(key) ?? 0) + exponent * power;
    if (Math.abs(sum) < NEGLIGIBLE) result.delete(key);
    else result.set(key, sum);
  }
  return result;
}

export const product = (a: Dimension, b: Dimension): Dimension => a && b && combined(a, b, 1);
export const quotient = (a: Dimension, b: Dimension): Dimension => a && b && combined(a, b, -1);
export const raised = (a: Dimension, exponent: number): Dimension => a && combined(NONE, a, exponent);

export function isKnown(dimension: Powers): boolean {
  return [...dimension.keys()].every((key) => key < BASE_UNITS.length);
}

/** Solves equations between dimensions as they come. They are linear in the powers, so this is Gaussian elimination. */
export class Inference {
  private readonly solved = new Map<number, Powers>();
  private count: number = BASE_UNITS.length;

  /** `charge` counts work against the limit on it. */
  constructor(private readonly charge: (steps: number) => void) {}

  fresh(): Powers {
    return new Map([[this.count++, 1]]);
  }

  /** With all that is known put in. */
  resolve(dimension: Powers): Powers {
    let result = dimension;
    for (const [key, power] of dimension) {
      const known = this.solved.get(key);
      if (!known) continue;
      const value = this.resolve(known);
      this.solved.set(key, value);
      this.charge(result.size / 8);
      result = combined(combined(result, new Map([[key, 1]]), -power), value, power);
    }
    return result;
  }

  areSame(a: Powers, b: Powers): boolean {
    return a === b || this.resolve(combined(a, b, -1)).size === 0;
  }

  /** Makes the two the same, unless they cannot be. */
  equate(a: Powers, b: Powers): boolean {
    const ratio = this.resolve(combined(a, b, -1));
    if (isKnown(ratio)) return ratio.size === 0;
    const key = Math.max(...ratio.keys());
    this.solved.set(key, combined(new Map([[key, 1]]), ratio, -1 / ratio.get(key)!));
    return true;
  }
}

/** In base units, such as `kg*m/s^2`; empty for a plain number. What is still to be inferred is `?`. */
export function inBaseUnits(dimension: Powers): string {
  const factors = (sign: number): string[] =>
    [...dimension]
      .filter(([, power]) => sign * power > 0)
      .sort(([a], [b]) => a - b)
      .map(([key, power]) => {
        const exponent = Number((sign * power).toPrecision(12));
        return `${BASE_UNITS[key] ?? '?'}${exponent === 1 ? '' : `^${exponent}`}`;
      });
  const [above, below] = [factors(1), factors(-1)];
  if (below.length === 0) return above.join('*');
  return `${above.join('*') || '1'}/${below.length > 1 ? `(${below.join('*')})` : below[0]}`;
}

/** The SI unit, by its own name if it has one. */
export function siUnit(dimension: Powers): string {
  const base = inBaseUnits(dimension);
  const spells = (name: string): boolean => inBaseUnits(dimensionOf(METRIC[name].powers)) === base;
  return spells('J') ? 'N*m' : (NAMED.find(spells) ?? base);
}
