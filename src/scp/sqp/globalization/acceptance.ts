import { violationOf, type ConstraintRow, type Evaluation } from '../../../discretize/constraint-row';
import { modelValue } from '../../../discretize/linear-model';
import type { Linearization } from '../../../discretize/linearize';
import { penaltyOf, type Relaxation, type SqpTask } from '../context';
import type { Step } from '../subproblem/subproblem';

/** A point along a step. */
export interface Trial {
  at: Evaluation;
  /** The share of the step that it takes. */
  length: number;
  /** The decrease of the merit, scaled; what the model predicted; and the first over the second. */
  decrease: number;
  predicted: number;
  ratio: number;
  /** The merit's changes below this mean nothing. */
  noise: number;
}

/** An epigraph variable's definition is left out, as every evaluation makes it hold. */
export function weightedViolation(
  rows: readonly ConstraintRow[],
  values: Float64Array,
  weightOf: (row: ConstraintRow) => number,
): number {
  let total = 0;
  for (const row of rows) {
    const violation = violationOf(row, values[row.index]);
    if (violation > 0 && !row.superseded && row.fn?.epigraph === undefined)
      total += weightOf(row) * violation;
  }
  return total;
}

/** Judges trial points by an l1 merit function with a weight for each row, which only this class sets. */
export class Acceptance {
  private funnel: number;
  /** What the last two steps gained, latest first. A step may give that back: the non-monotone allowance. */
  private decreases = [0, 0];

  constructor(
    private readonly task: SqpTask,
    private readonly relaxation: Relaxation,
  ) {
    this.funnel = task.options.acceptance.firstFunnel;
    for (const row of task.nlp.rows) row.meritWeight = 0;
  }

  /** Updates the weights for the step, and returns what measures a point along it. */
  meritAlong(linearization: Linearization, step: Step): (at: Evaluation, length: number) => Trial {
    this.updateWeights(linearization, step);
    const { at: from } = linearization;
    const objectiveWeight = this.relaxation.restoring ? 0 : 1;
    const merit = (objective: number, values: Float64Array): number =>
      (objectiveWeight * (objective - from.objective) +
        weightedViolation(this.task.nlp.rows, values, (row) => row.meritWeight)) /
      this.scale;
    const start = merit(from.objective, from.values);
    const slope = start - merit(modelValue(linearization.objective, step.change), step.values);
    const noise = this.noise(linearization, objectiveWeight);
    const least = slope / this.task.options.acceptance.maxCurvatureLoss;
    return (at, length) => {
      const decrease = start - merit(at.objective, at.values);
      const predicted = length * Math.max(slope - (length * step.curvature) / 2, least, 0);
      return { at, length, decrease, predicted, noise, ratio: (decrease + noise) / (predicted + noise) };
    };
  }

  /** Armijo's test. The first trial of a step has the non-monotone allowance. */
  isSufficient({ decrease, predicted, noise }: Trial, isFirst: boolean): boolean {
    const [last, before] = this.decreases;
    const allowance = isFirst ? Math.min(Math.max(0, last, last + before), predicted) : 0;
    return decrease + allowance + noise >= this.task.options.acceptance.sufficientDecrease * predicted;
  }

  /**
   * Along curved constraints the merit charges more for tiny defects than the step gains, though the next step closes
   * them for nothing. The Lagrangian weighs them truly. Returns the trial with its ratio, if the Lagrangian accepts it.
   */
  byLagrangian(from: Evaluation, step: Step, trial: Trial): Trial | undefined {
    const { options, scaling } = this.task;
    const { lagrangianRatio, goodRatio, funnelDecrease, noise } = options.acceptance;
    const { at, length } = trial;
    if (!options.safeguards.lagrangianAcceptance || !(scaling.largestViolation(at) < this.funnel))
      return undefined;
    let decrease = from.objective - at.objective;
    step.multipliers.forEach((y, i) => (decrease += y && y * (from.values[i] - at.values[i])));
    step.boundMultipliers.forEach((y, i) => (decrease += y * (from.z[i] - at.z[i])));
    const predicted = length * (step.slope - (length * step.curvature) / 2);
    const ratio = predicted > noise ? decrease / this.scale / predicted : 0;
    if (!(ratio > lagrangianRatio)) return undefined;
    this.funnel *= funnelDecrease;
    return { ...trial, ratio: Math.min(ratio, goodRatio) };
  }

  /** After each line search: the trial that was accepted, if any. */
  observe(trial: Trial | undefined): void {
    this.decreases = trial ? [trial.decrease, this.decreases[0]] : [0, 0];
  }

  private get scale(): number {
    return this.relaxation.restoring ? 1 : this.task.scaling.objective;
  }

  /** Powell's rule: a weight rises at once with its multiplier, and falls halfway to it. */
  private updateWeights({ objective }: Linearization, step: Step): void {
    const { relaxation, scale } = this;
    const { minWeight, restoredWeight, sharedBy, weightMargin } = this.task.options.acceptance;
    const largest = step.multiplierRatio * relaxation.penalty;
    const slight = minWeight * (objective.columns.length === 0 ? largest : Math.min(largest, 1));
    const floor = relaxation.restoring
      ? slight
      : Math.max(slight, restoredWeight * relaxation.restorations ** 2);
    for (const row of this.task.nlp.rows) {
      const unit = scale / row.group.scale;
      const share = Math.min(1, sharedBy / (row.fn?.nodes.length || 1));
      const multiplier = Math.abs(step.multipliers[row.index]);
      const wanted = Math.max(weightMargin * multiplier, share * floor * unit);
      const most = Math.max(penaltyOf(row, relaxation) * unit, multiplier);
      row.meritWeight = Math.min(Math.max(wanted, (row.meritWeight + wanted) / 2), most);
    }
  }

  private noise({ objective, at }: Linearization, objectiveWeight: number): number {
    const { noise, rounding, rowNoise } = this.task.options.acceptance;
    const magnitude = objective.coefficients.reduce(
      (sum, c, k) => sum + Math.abs(c * at.z[objective.columns[k]]),
      Math.abs(at.objective),
    );
    const weights = this.task.nlp.rows.reduce(
      (sum, row) =>
        sum + (row.multiplier && row.meritWeight * (rowNoise * row.group.scale + row.group.rounding)),
      0,
    );
    return noise + (rounding * objectiveWeight * magnitude + weights) / this.scale;
  }
}
