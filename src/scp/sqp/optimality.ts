import type { Evaluation } from '../../discretize/constraint-row';
import { recoverFixedMultipliers } from '../../nlp/lagrangian';
import { leastResidual, type Candidates } from './direction';
import type { Move } from './globalization/line-search';
import { Watchdog } from './globalization/watchdog';
import { Phase, stop, UNSOLVED, type Decision, type Ingredients, type Transition } from './phase';
import { ProgressMonitor } from './safeguards/progress-monitor';
import { Stagnation } from './safeguards/stagnation';
import type { Step } from './subproblem/subproblem';
import { kktLimit, objectiveShare } from './termination';

/** Minimises the objective plus an l1 penalty on the violation: Fletcher's Sl1QP method. */
export class Optimality extends Phase {
  penalty: number;
  readonly dynamicsFactor = 1;
  readonly monitor: ProgressMonitor;
  private readonly watchdog: Watchdog;
  private readonly stagnation: Stagnation;
  /** These two are about the iterate that the last step left. */
  private wasFeasible = false;
  private penaltyTooLow = false;

  constructor(ingredients: Ingredients, restorations: number) {
    super(ingredients, false, restorations);
    const { task } = ingredients;
    const { relaxation, progress } = task.options;
    this.penalty = restorations === 0 ? relaxation.firstPenalty : this.maxPenalty(restorations - 1);
    this.monitor = new ProgressMonitor(task.options, progress.patience);
    this.stagnation = new Stagnation(task);
    this.watchdog = new Watchdog(task, this.direction, this.lineSearch, this.regularization);
  }

  decide(at: Evaluation, candidates: Candidates | undefined): Decision {
    const { accuracy, termination } = this.ingredients;
    if (!candidates) return this.withoutProgress(at, UNSOLVED);
    this.wasFeasible = accuracy.isFeasible(at);
    const { elastic } = this.direction;
    this.stagnation.observe(at, elastic, this.wasFeasible);
    const { stationary, kktStep } = termination.assess(candidates, {
      feasible: this.wasFeasible,
      elastic,
      stagnant: this.stagnation.holds,
      lastStepNorm: this.lineSearch.stepNorm,
      penalties: this,
    });
    if (stationary && accuracy.exact) return this.finish(candidates, kktStep);
    accuracy.observe(leastResidual(candidates), kktStep, elastic);
    if (!stationary) return this.safeguard(at) ?? { kind: 'step', candidates };
    accuracy.makeExact();
    return { kind: 'repeat', note: 'refined' };
  }

  override step(candidates: Candidates): Move {
    const { task } = this.ingredients;
    const { relaxation, stagnation } = task.options;
    const move = this.watchdog.next(candidates, !this.stagnation.isDamped);
    this.penaltyTooLow = !move && this.direction.isStuck(candidates, relaxation.minViolationDecrease);
    const next = move ?? super.step(candidates);
    if (this.stagnation.isDamped)
      this.regularization.raiseTo(stagnation.leastDamping * objectiveShare(task, next.at));
    return next;
  }

  override updatePenalty(move: Move): Transition {
    if (!this.penaltyTooLow) return super.updatePenalty(move);
    if (this.penalty < this.maxPenalty(this.restorations))
      this.penalty *= this.ingredients.task.options.relaxation.penaltyGrowth;
    else if (!this.wasFeasible) return this.toRestoration(move.at);
    return super.updatePenalty(move);
  }

  /** A KKT point must also pass in scales that fit it, and to second order. The independent check has the last word. */
  private finish(candidates: Candidates, kktStep: Step): Transition {
    const { task, accuracy, secondOrder } = this.ingredients;
    const { linearization, steps } = candidates;
    const { at } = linearization;
    task.nlp.duals.moveTowards(kktStep, 1);
    const stagnant = this.stagnation.holds;
    if (
      task.scaling.refit(at) ||
      task.scaling.fitToRanges(at, steps[0].change, true) ||
      task.scaling.fitObjective(kktStep.kktResidual / kktLimit(task, stagnant))
    )
      return { kind: 'repeat', note: 'rescaled' };
    if (this.direction.elastic && accuracy.demandExactness()) return { kind: 'repeat', note: 'refined' };
    const escape = secondOrder.escape(candidates, steps[0], stagnant);
    if (escape) return { kind: 'repeat', from: escape.at, note: escape.note };
    const verdict = task.check(at);
    if (verdict.passed ? accuracy.sharpen(at, verdict) : accuracy.tighten(verdict)) {
      if (stagnant) this.damp(at);
      return { kind: 'repeat', note: 'refined' };
    }
    if (!verdict.passed) {
      const reason = 'The solver converged, but finer steps did not satisfy the check.';
      return { kind: 'stop', ending: { kind: 'stopped', at, reason, converged: true } };
    }
    recoverFixedMultipliers(task, linearization, 1);
    return { kind: 'stop', ending: { kind: 'stationary', at, ...(stagnant && { acceptable: true }) } };
  }

  private safeguard(at: Evaluation): Transition | undefined {
    const { monitor } = this;
    const { task, accuracy, restarts } = this.ingredients;
    if (this.stalled || this.stagnation.isHopeless)
      return this.withoutProgress(at, 'No step improves on this trajectory.');
    if (monitor.noFeasibilityProgress) return this.toRestoration(at);
    const restart = monitor.longElastic && this.direction.elastic && this.restartFrom(restarts.first());
    if (restart) return restart;
    if (this.stagnation.wantsDamping && !this.watchdog.isOnTrial) {
      this.damp(at);
      return { kind: 'repeat', note: 'damped' };
    }
    // Steps can go on for ever by feeding on the discretization's errors.
    if (monitor.takeDrift(task.scaling.objective)) accuracy.integrateFiner();
    return undefined;
  }

  private damp(at: Evaluation): void {
    const { task } = this.ingredients;
    this.stagnation.damp();
    this.regularization.raiseTo(task.options.stagnation.firstDamping * objectiveShare(task, at));
  }

  private withoutProgress(at: Evaluation, reason: string): Transition {
    const { scaling, options } = this.ingredients.task;
    const infeasible =
      scaling.largestViolation(at) > options.relaxation.stalledViolation ||
      this.ingredients.accuracy.isInexact(at);
    return infeasible ? this.toRestoration(at) : stop(at, reason);
  }

  private toRestoration(from: Evaluation): Transition {
    const { scaling } = this.ingredients.task;
    scaling.deflate(from);
    scaling.update(from, false);
    return { kind: 'switch', phase: 'restoration', from, restorations: this.restorations, note: 'restoring' };
  }

  private maxPenalty(restorations: number): number {
    const { maxPenalty, penaltyGrowth } = this.ingredients.task.options.relaxation;
    return maxPenalty * penaltyGrowth ** restorations;
  }
}
