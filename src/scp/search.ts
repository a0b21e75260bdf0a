import { modelValue } from '../discretize/linear-model';
import type { Linearization } from '../discretize/linearize';
import type { Evaluation } from '../discretize/site';
import type { Task } from './algorithm';
import { weightedViolation } from './merit';
import type { Step } from './subproblem';

export interface Advance {
  at: Evaluation;
  /** The share of the step that was taken. */
  share: number;
  /** The fall in the merit, scaled, and that over what the model predicted. */
  gain: number;
  ratio: number;
  corrected: boolean;
}

export interface SearchOptions {
  /** The objective's weight in the merit, and the merit's scale. */
  objectiveWeight: number;
  scale: number;
  /** How far, scaled, the merit may rise: what the last few steps gained. */
  credit: number;
  /** Solves for the step again, with these added to the rows. */
  resolve(shifts: Float64Array): Step | undefined;
}

const T = (globalThis as any).TUNE ?? {};
/** No trial goes further than this many scales. */
const LONGEST_STEP = T.longest ?? 20;
const SUFFICIENT = 0.01;
const LEAST_SHARE = 1e-4;
/** Changes of the scaled merit below this are rounding and integration error. */
const NOISE = 1e-10;

/** Finds a point along the step, bent back towards the constraints if need be, that lowers the merit. */
export function search(
  task: Task,
  near: Linearization,
  step: Step,
  options: SearchOptions,
): Advance | undefined {
  const { nlp, bounds } = task;
  const { at } = near;
  const merit = (objective: number, values: Float64Array): number =>
    (options.objectiveWeight * (objective - at.objective) +
      weightedViolation(nlp.sites, values, (site) => site.group.weight)) /
    options.scale;
  const start = merit(at.objective, at.values);
  const slope = Math.max(start - merit(modelValue(near.objective, step.change), step.values), 0);
  const predicted = (share: number): number =>
    share * Math.max(slope - (share * step.curvature) / 2, slope / 10);
  const allowance = Math.min(options.credit, (T.credit ?? 1) * slope);

  const attempt = (share: number, corrected?: Float64Array): Advance | undefined => {
    const z = at.z.map((value, i) => {
      const bend = corrected ? corrected[i] - step.change[i] : 0;
      return value + share * (step.change[i] + share * bend);
    });
    const trial = nlp.evaluate(bounds.clip(z), at.grids);
    if (!trial) return undefined;
    const gain = start - merit(trial.objective, trial.values);
    return {
      at: trial,
      share,
      gain,
      ratio: (gain + NOISE) / (predicted(share) + NOISE),
      corrected: !!corrected,
    };
  };
  const passes = (advance: Advance | undefined, credit: number): boolean =>
    advance !== undefined && advance.gain + credit + NOISE >= SUFFICIENT * predicted(advance.share);

  let share = Math.min(1, LONGEST_STEP / step.size);
  let plain = attempt(share);
  if (passes(plain, T.plainCredit ? allowance : 0) && (T.plainCredit || plain!.ratio > (T.socRatio ?? 0.1)))
    return plain;
  let corrected: Float64Array | undefined;
  if (plain && share === 1) {
    const { values } = plain.at;
    const shifts = step.values.map((value, i) => {
      const error = nlp.sites[i].requirement?.lift === undefined ? values[i] - value : 0;
      return Number.isFinite(error) ? error : 0;
    });
    corrected = options.resolve(shifts)?.change;
    const best = better(plain, corrected && attempt(1, corrected));
    if (passes(best, allowance)) return best;
  }
  while ((share *= share > 0.1 ? 0.5 : 0.25) * Math.max(step.size, 1) >= LEAST_SHARE) {
    plain = attempt(share);
    const best = better(plain, corrected && attempt(share, corrected));
    if (passes(best, 0)) return best;
  }
  return undefined;
}

function better(a: Advance | undefined, b: Advance | undefined): Advance | undefined {
  return !a || (b && b.gain > a.gain) ? b : a;
}
