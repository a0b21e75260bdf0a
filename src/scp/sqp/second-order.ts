import type { Evaluation } from '../../discretize/constraint-row';
import type { SqpTask } from './context';
import type { Candidates } from './direction';
import type { Step, Subproblem } from './subproblem/subproblem';

export interface Escape {
  at: Evaluation;
  note: 'left saddle' | 'long step';
}

/**
 * The test after the KKT test, which sees neither a saddle nor a term that is weak beside the objective's scale. It solves
 * the QP again with next to no regularisation. If the reduced Hessian is not positive semidefinite, it tries a direction of
 * negative curvature; otherwise, Newton's step and its multiples. Only a real decrease counts against the point.
 */
export class SecondOrderTest {
  private escapes = 0;
  /** The objective at the last point that was left. */
  private left = Infinity;

  constructor(private readonly task: SqpTask) {}

  /** A better point than the candidates', if there is one. `step` is a solution of their QP. */
  escape(candidates: Candidates, step: Step, stagnant = false): Escape | undefined {
    const { options, scaling } = this.task;
    const { leastGain, gainGrowth, mostDemanded, noGain } = options.secondOrder;
    const { at, objective } = candidates.linearization;
    if (!options.safeguards.secondOrderTest || objective.columns.length === 0) return undefined;
    const size = scaling.objectiveSize(at);
    const rounding = options.acceptance.rounding * Math.abs(at.objective) + noGain * scaling.objective;
    const share = stagnant
      ? options.stagnation.gain
      : Math.min(leastGain * gainGrowth ** this.escapes, mostDemanded);
    const wanted = Math.max(share * size, rounding);
    // What seemed a way down from the last point led back to it.
    if (at.objective > this.left - wanted) return undefined;
    const found = this.search(candidates, step, wanted / scaling.objective);
    if (found) [this.escapes, this.left] = [this.escapes + 1, at.objective];
    return found;
  }

  private search({ subproblem, linearization }: Candidates, step: Step, wanted: number): Escape | undefined {
    const { proximals, saddleNorms, saddleGain } = this.task.options.secondOrder;
    const from = linearization.at;
    for (const proximal of proximals) {
      const newton = subproblem.exactHessian(step, proximal);
      if (newton !== 'nonconvex') return newton && this.longStep(from, subproblem, newton, wanted);
    }
    for (const side of [1, -1]) {
      const direction = subproblem.negativeCurvature(step, side);
      for (const norm of direction ? saddleNorms : []) {
        const trial = this.trial(
          from,
          step,
          direction!.map((entry) => norm * entry),
        );
        if (trial && trial.gain > Math.max(wanted, saddleGain)) return { at: trial.at, note: 'left saddle' };
      }
    }
    return undefined;
  }

  /** Where the objective is weak, the proximal term alone ends the step. A second solve tells which part that is. */
  private longStep(
    from: Evaluation,
    subproblem: Subproblem,
    newton: Step,
    wanted: number,
  ): Escape | undefined {
    const { lengthening, maxNorm, weakNorm } = this.task.options.secondOrder;
    const { curvature, proximal, squaredNorm, norm, change } = newton;
    const slope = proximal * squaredNorm;
    const whole = curvature / 2 + slope > wanted ? this.trial(from, newton, change) : undefined;
    let best = whole && whole.gain > wanted ? whole : undefined;
    const mayGain = norm > weakNorm && (slope * maxNorm) / norm > wanted;
    const shorter = mayGain ? subproblem.exactHessian(newton, lengthening * proximal) : undefined;
    // No shorter move could show a gain that counts.
    let length = Math.max(1, (2 * wanted) / slope);
    for (; typeof shorter === 'object' && length * norm <= maxNorm; length *= lengthening) {
      const longer = change.map((entry, i) => entry + length * (entry - shorter.change[i]));
      const trial = this.trial(from, newton, longer);
      if (!trial || !(trial.gain > (best?.gain ?? wanted))) break;
      best = trial;
    }
    return best && { at: best.at, note: 'long step' };
  }

  /** The gain is the scaled decrease of the Lagrangian, less what closing the violation may cost at second order. */
  private trial(
    from: Evaluation,
    { multipliers }: Step,
    change: Float64Array,
  ): { at: Evaluation; gain: number } | undefined {
    const { nlp, bounds, scaling, options } = this.task;
    const at = nlp.evaluate(bounds.clip(from.z.map((value, i) => value + change[i])), from.grids);
    const violation = at ? scaling.largestViolation(at) : Infinity;
    if (!at || !(violation <= options.secondOrder.maxViolation)) return undefined;
    let decrease = from.objective - at.objective;
    multipliers.forEach((y, i) => (decrease += y && y * (from.values[i] - at.values[i])));
    const cost = options.secondOrder.violationCost * violation ** 2;
    return { at, gain: decrease / scaling.objective - cost };
  }
}
