import type { ConstraintRow, Evaluation } from '../../discretize/constraint-row';
import { withCrossedRows } from '../../discretize/far-rows';
import { linearize, type Linearization } from '../../discretize/linearize';
import { penaltyOf, type Relaxation, type SqpTask } from './context';
import { weightedViolation } from './globalization/acceptance';
import type { Regularization } from './globalization/regularization';
import { Subproblem, type QpParameters, type Step } from './subproblem/subproblem';

/** The candidate steps from one linearization, the nearest to Newton's first. */
export interface Candidates {
  linearization: Linearization;
  subproblem: Subproblem;
  steps: Step[];
  /** Whether the last is the convexified step, which is sure to be a descent direction. */
  convexified: boolean;
  /** The l1 violation now, and what the first step would leave. */
  violation: number;
  predictedViolation: number;
}

/** The step whose multipliers leave the least KKT residual. */
export function leastResidual({ steps }: Candidates): Step {
  return steps.reduce((a, b) => (b.kktResidual < a.kktResidual ? b : a));
}

/** Finds search directions, by whichever QP solver the last step's outcome calls for. */
export class Direction {
  /** Whether some row was elastic in the last QP. */
  elastic: boolean;
  /** Whether the last step went well, so that its active set is a good guess. */
  private trustsActiveSet: boolean;
  private convexification = 0;
  private kktResidual = 1;

  constructor(
    private readonly task: SqpTask,
    private readonly relaxation: Relaxation,
    private readonly regularization: Regularization,
    warm: boolean,
  ) {
    this.trustsActiveSet = warm;
    this.elastic = relaxation.restoring;
  }

  /** `stepNorm` is the last step's. Undefined if no QP can be solved. */
  solve(at: Evaluation, stepNorm: number): Candidates | undefined {
    const { task, regularization } = this;
    const { restoring, restorations } = this.relaxation;
    const { farViolation, maxShortening } = task.options.subproblem;
    const linearization = linearize(task.nlp, at, { objectiveWeight: restoring ? 0 : 1, stepNorm });
    task.scaling.observe(linearization);
    if (!restoring) task.scaling.updateFromGradients(linearization);
    const far = task.scaling.largestViolation(at) > farViolation;
    const keptDuration = far ? 1 - maxShortening / (1 + 2 * restorations) : 0;
    const subproblem = new Subproblem(task, linearization, { restoring, stepNorm, keptDuration });
    const warm = this.trustsActiveSet ? subproblem.warmActiveSet(this.parameters()) : undefined;
    let steps = warm ? [warm] : [];
    while (steps.length === 0) {
      steps = subproblem.convexified(this.parameters(), this.elastic);
      if (steps.length > 0) break;
      if (regularization.exhausted) return undefined;
      regularization.afterUnsolved();
    }
    this.elastic = steps[0].elastic;
    this.kktResidual = Math.min(...steps.map((step) => step.kktResidual));
    const [violation, predictedViolation] = [at.values, steps[0].values].map((all) => this.violation(all));
    return { linearization, subproblem, steps, convexified: !warm, violation, predictedViolation };
  }

  /** The same, and again while the step would run into a far obstacle, whose rows then join the evaluation. */
  solveAmongObstacles(at: Evaluation, stepNorm: number): { at: Evaluation; candidates?: Candidates } {
    for (let round = 0; ; round++) {
      const candidates = this.solve(at, stepNorm);
      const mayRepeat = candidates && round < this.task.options.subproblem.maxObstacleRounds;
      const wider = mayRepeat && withCrossedRows(this.task.nlp, at, candidates.steps[0].change);
      if (!wider) return { at, candidates };
      at = wider;
    }
  }

  /** For when the first candidate has failed. */
  convexStep({ subproblem, steps }: Candidates): Step | undefined {
    return steps[1] ?? subproblem.convexified(this.parameters(), this.elastic).at(-1);
  }

  /** A step of up to about this norm, by less regularisation. Undefined unless it is twice the first candidate's. */
  longStep({ subproblem, steps }: Candidates, norm: number): Step | undefined {
    const { maxLengthenings, nearEnough, proximalDecrease, minLengthening } = this.task.options.watchdog;
    let [step] = steps;
    for (let k = 0; k < maxLengthenings && step.norm < norm / nearEnough; k++) {
      const proximal = step.proximal * Math.max(step.norm / norm, proximalDecrease);
      const parameters = { ...this.parameters(), proximal };
      const longer = subproblem.warmActiveSet(parameters) ?? subproblem.convexified(parameters, false)[0];
      if (!longer || longer.norm < minLengthening * step.norm || longer.norm > 2 * norm) break;
      step = longer;
    }
    return step.norm < 2 * steps[0].norm ? undefined : step;
  }

  /** After a line search. `whole` is the step, if all of it was taken. */
  observe({ steps }: Candidates, whole: Step | undefined): void {
    this.convexification = steps[0].convexification;
    this.trustsActiveSet = whole !== undefined && !whole.inexact && !this.elastic;
  }

  forgetActiveSet(): void {
    this.trustsActiveSet = false;
  }

  /** Whether the first step removes less than `share` of the violation, and not because of the proximal term. */
  isStuck({ violation, predictedViolation, steps }: Candidates, share: number): boolean {
    const { proximalMargin } = this.task.options.relaxation;
    const proximalSlope = this.regularization.weight * Math.sqrt(steps[0].squaredNorm);
    return (
      this.elastic &&
      violation - predictedViolation < share * violation &&
      proximalSlope < proximalMargin * share * this.relaxation.penalty * violation
    );
  }

  /** Whether it is the proximal term, and not the constraints or their curvature, that ends the first step. */
  isHeldBack({ violation, predictedViolation, steps: [step] }: Candidates): boolean {
    const { heldBackShare, leastDecrease } = this.task.options.restoration;
    const decrease = violation - predictedViolation;
    return (
      decrease > leastDecrease * violation && step.proximal * step.squaredNorm > heldBackShare * decrease
    );
  }

  private parameters(): QpParameters {
    const { toleranceFactor, minTolerance, maxTolerance } = this.task.options.subproblem;
    const tolerance = Math.min(Math.max(toleranceFactor * this.kktResidual ** 2, minTolerance), maxTolerance);
    const { penalty, dynamicsFactor } = this.relaxation;
    const { convexification } = this;
    return { proximal: this.regularization.weight, tolerance, convexification, penalty, dynamicsFactor };
  }

  /** As the QP weighs it at a penalty of 1. */
  private violation(values: Float64Array): number {
    const { relaxation } = this;
    const weightOf = (row: ConstraintRow): number =>
      penaltyOf(row, relaxation) / relaxation.penalty / row.group.scale;
    return weightedViolation(this.task.nlp.rows, values, weightOf);
  }
}
