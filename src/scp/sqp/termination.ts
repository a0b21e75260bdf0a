import type { Evaluation } from '../../discretize/constraint-row';
import { linearize } from '../../discretize/linearize';
import type { Ending } from '../../nlp/algorithm';
import { unknownsOf } from '../../nlp/bounds';
import { extents } from '../../nlp/extents';
import { recoverFixedMultipliers } from '../../nlp/lagrangian';
import { AccuracyControl } from './accuracy-control';
import type { Penalties, SqpTask } from './context';
import { leastResidual, type Candidates } from './direction';
import { Subproblem, type Step } from './subproblem/subproblem';

interface Situation {
  feasible: boolean;
  elastic: boolean;
  stagnant: boolean;
  lastStepNorm: number;
  penalties: Penalties;
}

export interface Assessment {
  /** Whether the iterate is a KKT point. */
  stationary: boolean;
  /** The step whose multipliers were judged. */
  kktStep: Step;
}

/** On the KKT residual, for an objective as large as its scale. */
export function kktLimit({ options }: SqpTask, stagnant: boolean): number {
  return options.termination.kktTolerance * (stagnant ? options.stagnation.acceptable : 1);
}

/** The objective over its scale, within limits. Gradients and curvatures that matter are smaller by this share. */
export function objectiveShare({ scaling, options, tightest }: SqpTask, at: Evaluation): number {
  const least = tightest ?? options.termination.tightest;
  return Math.min(Math.max(Math.abs(at.objective) / scaling.objective, least), 1);
}

function kktTolerance(task: SqpTask, at: Evaluation, stagnant = false): number {
  return kktLimit(task, stagnant) * objectiveShare(task, at);
}

/** About what the step gains, scaled. */
function gainOf({ slope }: Step): number {
  return Math.abs(slope);
}

/**
 * The KKT test. It is only as good as the scales, and a wild guess can leave them far too large, so a point that
 * passes is still polished while the model sees a gain that matters beside the objective itself.
 */
export class Termination {
  private polishes = 0;
  /** In the objective's units, so that scales that shrink while polishing cannot put the test out of reach. */
  private passedWithin = 0;

  constructor(private readonly task: SqpTask) {}

  assess(candidates: Candidates, situation: Situation): Assessment {
    const { at, objective } = candidates.linearization;
    const step = leastResidual(candidates);
    const kktStep = this.leastSquares(candidates, step, situation) ?? step;
    const isAcceptable = situation.stagnant && kktStep.kktResidual <= kktTolerance(this.task, at, true);
    const stationary =
      situation.feasible &&
      (objective.columns.length === 0 || isAcceptable || this.passes(at, kktStep, step));
    return { stationary, kktStep };
  }

  /** `feasible` says whether the iterates kept to the constraints. */
  unbounded(at: Evaluation, feasible: boolean): Ending | undefined {
    const { nlp, scaling, bounds, start, options } = this.task;
    const { unboundedSize, unboundedState } = options.termination;
    const unknowns = unknownsOf(nlp);
    const [now, before] = [at, start].map(({ z }) => extents(nlp, z));
    const component = now.findLastIndex(({ low, high }, c) => {
      const far = (c < nlp.layout.stateCount ? unboundedState : unboundedSize) * scaling.first[c];
      return (
        unknowns[c] &&
        ((high - Math.max(before[c].high, 0) > far && bounds.upper[c] === Infinity) ||
          (low - Math.min(before[c].low, 0) < -far && bounds.lower[c] === -Infinity))
      );
    });
    return component < 0 ? undefined : { kind: 'unbounded', at, component, feasible };
  }

  /** On a flat optimum the steps stay long, and their multipliers belong to their far ends. These may do better. */
  private leastSquares(
    { subproblem, linearization }: Candidates,
    step: Step,
    situation: Situation,
  ): Step | undefined {
    const { safeguards, termination } = this.task.options;
    const tolerance = kktTolerance(this.task, linearization.at, situation.stagnant);
    const isConverging = step.norm < termination.convergingShare * situation.lastStepNorm;
    if (!safeguards.leastSquaresMultipliers || isConverging || situation.elastic || !situation.feasible)
      return undefined;
    // The gain along a step, over its norm, is at most the least residual.
    if (step.kktResidual / tolerance <= 1 || !(gainOf(step) <= tolerance * step.norm)) return undefined;
    const projection = subproblem.leastSquares(situation.penalties);
    return !projection || projection.kktResidual > step.kktResidual ? undefined : projection;
  }

  /** Whether Newton's step, with no proximal term to speak of, would gain less than the rows' rounding is worth. */
  private isRounding(step: Step, tolerance: number): boolean {
    const { nlp, scaling, options } = this.task;
    if (step.convexification > 0 || step.proximal * step.norm > options.termination.proximalShare * tolerance)
      return false;
    const worth = nlp.rows.reduce(
      (sum, { index, group }) => sum + Math.abs(step.multipliers[index]) * group.rounding,
      0,
    );
    return gainOf(step) * scaling.objective < worth;
  }

  /** `kktStep` has the multipliers, and `step` is the one that would be taken. */
  private passes(at: Evaluation, kktStep: Step, step: Step): boolean {
    const { maxPolishes, roundingStep, worthwhileGain } = this.task.options.termination;
    const { objective: scale } = this.task.scaling;
    const within = kktTolerance(this.task, at) * scale;
    if (this.isRounding(step, within / scale)) return true;
    if (kktStep.kktResidual * scale > Math.max(within, this.polishes < maxPolishes ? 0 : this.passedWithin)) {
      if (this.polishes > 0) this.polishes++;
      return false;
    }
    this.passedWithin = within;
    return (
      step.norm < roundingStep ||
      gainOf(step) * scale <= worthwhileGain * this.task.scaling.objectiveSize(at) ||
      this.polishes++ >= maxPolishes
    );
  }
}

/**
 * The KKT test for a point that some other algorithm found. It finds multipliers by itself, and leaves them in the
 * duals. The evaluation that it returns is of the same point, on the rows that they belong to.
 */
export function testKkt(task: SqpTask, point: Evaluation): { at: Evaluation; passed: boolean } {
  const { nlp, scaling, options } = task;
  const stepNorm = options.termination.foreignStepNorm;
  scaling.update(point, true);
  const accuracy = new AccuracyControl(task);
  accuracy.makeExact();
  const at = accuracy.update(point, stepNorm);
  const linearization = linearize(nlp, at, { stepNorm });
  scaling.observe(linearization);
  scaling.updateFromGradients(linearization);
  const subproblem = new Subproblem(task, linearization, { restoring: false, stepNorm, keptDuration: 0 });
  const step = subproblem.leastSquares({ penalty: options.relaxation.maxPenalty, dynamicsFactor: 1 });
  if (!step) return { at, passed: false };
  nlp.duals.assign(step);
  recoverFixedMultipliers(task, linearization, 1);
  const isConstant = linearization.objective.columns.length === 0;
  return { at, passed: isConstant || step.kktResidual <= kktTolerance(task, at) };
}
