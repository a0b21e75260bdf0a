import { stepFor, type Sampled } from './differences';

/** An entry of a Jacobian that the function's own values contradict. */
export interface Contradiction {
  row: number;
  column: number;
  claimed: number;
  found: number;
}

/** Of the entry, and of the largest in its row once the columns are scaled. */
const RELATIVE = 1e-4;
const OF_ROW = 1e-6;
/** How many times its noise a value may be off. */
const NOISE_MARGIN = 1000;
/** Multiples of the usual step. The long one sees through noise, and the short one follows a fast change. */
const STEPS = [1, 100, 0.01];

/**
 * Looks for an entry, listed or left out as zero, that no difference comes near. The two one-sided slopes set how near
 * is near, so a corner, a jump or a noisy function contradicts nothing.
 */
export function findContradiction(
  f: Sampled,
  input: Float64Array,
  jacobian: Float64Array,
): Contradiction | undefined {
  const valuesAt = (point: Float64Array): Float64Array => {
    const values = new Float64Array(f.uses.length);
    f.evaluate(point, values);
    return values;
  };
  const centre = valuesAt(input);
  let slot = 0;
  const claims = f.uses.map((columns) => new Map(columns.map((column) => [column, jacobian[slot++]])));
  const reaches = claims.map((row) =>
    Math.max(0, ...[...row].map(([column, claimed]) => Math.abs(claimed) * stepFor(f, input, column))),
  );
  for (let column = 0; column < input.length; column++) {
    const usual = stepFor(f, input, column);
    let suspects = claims.map((row, i): Contradiction => ({
      row: i,
      column,
      claimed: row.get(column) ?? 0,
      found: NaN,
    }));
    for (const step of STEPS.map((multiple) => multiple * usual)) {
      if (suspects.length === 0) break;
      const [above, below] = [step, -step].map((move) => valuesAt(input.with(column, input[column] + move)));
      suspects = suspects.filter((suspect) => {
        const { row, claimed } = suspect;
        const [ahead, behind] = [(above[row] - centre[row]) / step, (centre[row] - below[row]) / step];
        const found = (ahead + behind) / 2;
        if (step === usual) suspect.found = found;
        const allowed =
          2 * Math.abs(ahead - behind) +
          RELATIVE * Math.abs(found) +
          (OF_ROW * reaches[row]) / usual +
          (NOISE_MARGIN * f.noise * Math.abs(centre[row])) / Math.max(step, usual);
        // Where anything is not a number, this is false.
        return Math.abs(claimed - found) > allowed;
      });
    }
    if (suspects.length > 0) return suspects[0];
  }
  return undefined;
}
