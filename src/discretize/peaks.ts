/** A place along an interval, and a row's value there. */
export interface Peak {
  s: number;
  value: number;
}

/** The step in s for differences at a peak. */
export const PEAK_STEP = 5e-4;

/** The samples that stand above their neighbours, and near which the function may reach the floor. */
export function topsAbove(floor: number, places: readonly number[], values: readonly number[]): number[] {
  const tops: number[] = [];
  for (let i = 1; i + 1 < places.length; i++) {
    if (!(values[i] > values[i - 1] && values[i] >= values[i + 1])) continue;
    const rise = (values[i] - values[i - 1]) / (places[i] - places[i - 1]);
    const fall = (values[i] - values[i + 1]) / (places[i + 1] - places[i]);
    if (!(values[i] + Math.max(rise, fall) * (places[i + 1] - places[i - 1]) < floor)) tops.push(i);
  }
  return tops;
}

/** The top of a bracketed peak, by parabolas with golden-section steps between them. */
export function climb(
  valueAt: (s: number) => number,
  left: Peak,
  top: Peak,
  right: Peak,
  tolerance: number,
): Peak {
  for (let round = 0; round < 24; round++) {
    const [a, b] = [top.s - left.s, right.s - top.s];
    const [rise, fall] = [(top.value - left.value) / a, (top.value - right.value) / b];
    // What a concave function can still gain within the bracket.
    if (!(Math.max(rise * b, fall * a) > tolerance)) break;
    let move = (rise * b - fall * a) / (2 * (rise + fall));
    const least = 0.02 * Math.max(a, b);
    if (round % 3 === 2) move = b > a ? 0.38 * b : -0.38 * a;
    else if (Math.abs(move) < least) move = b > a ? least : -least;
    const trial = { s: top.s + move, value: valueAt(top.s + move) };
    if (trial.value > top.value) [left, top, right] = move > 0 ? [top, trial, right] : [left, trial, top];
    else if (move > 0) right = trial;
    else left = trial;
  }
  return top;
}

/** The very top, by Newton's method, with how sharply the row bends down there. Nothing if it is no smooth peak. */
export function polish(
  valueAt: (s: number) => number,
  near: Peak,
): (Peak & { sharpness: number }) | undefined {
  let { s, value } = near;
  const isInside = (place: number): boolean => place > PEAK_STEP && place < 1 - PEAK_STEP;
  for (let round = 0; round < 4 && isInside(s); round++) {
    const [left, right] = [valueAt(s - PEAK_STEP), valueAt(s + PEAK_STEP)];
    const sharpness = (2 * value - left - right) / PEAK_STEP ** 2;
    const move = (right - left) / (2 * PEAK_STEP * sharpness);
    if (!(sharpness > 0 && Math.abs(move) < 0.2 && isInside(s + move))) return undefined;
    value = valueAt((s += move));
    if (Math.abs(move) < PEAK_STEP) return { s, value, sharpness };
  }
  return undefined;
}
