import type { Evaluation } from '../../discretize/constraint-row';
import { recoverFixedMultipliers } from '../../nlp/lagrangian';
import type { Candidates } from './direction';
import { Phase, stop, UNSOLVED, type Decision, type Ingredients, type Transition } from './phase';
import { ProgressMonitor } from './safeguards/progress-monitor';

/** Feasibility restoration: minimises the l1 violation alone. */
export class Restoration extends Phase {
  readonly penalty = 1;
  dynamicsFactor: number;
  monitor: ProgressMonitor;

  constructor(ingredients: Ingredients, restorations: number, restarted = false) {
    super(ingredients, true, restorations);
    const { options } = ingredients.task;
    this.dynamicsFactor = restarted ? 1 : options.restoration.firstDynamicsFactor;
    this.monitor = new ProgressMonitor(options, options.progress.patience);
  }

  decide(at: Evaluation, candidates: Candidates | undefined): Decision {
    const { task, accuracy, restarts } = this.ingredients;
    const { maxCount, minViolationDecrease } = task.options.restoration;
    if (!candidates) return this.restartFrom(restarts.first() ?? restarts.after(at)) ?? stop(at, UNSOLVED);
    if (accuracy.isFeasible(at) || this.isWithinReach(candidates)) {
      if (this.restorations === maxCount) return stop(at, 'The solver keeps losing the constraints.');
      const restorations = this.restorations + 1;
      return { kind: 'switch', phase: 'optimality', from: at, restorations, note: 'restored' };
    }
    const stalled = this.stalled || this.monitor.noFeasibilityProgress;
    if (!stalled && !this.direction.isStuck(candidates, minViolationDecrease))
      return { kind: 'step', candidates };
    if (!stalled && this.direction.isHeldBack(candidates) && this.regularization.relax())
      return { kind: 'repeat', note: 'restoring' };
    return this.atLeastViolation(candidates, stalled);
  }

  private isWithinReach({ violation, predictedViolation }: Candidates): boolean {
    const { exitViolation, exitTightening, exitShare } = this.ingredients.task.options.restoration;
    return (
      violation < exitViolation / exitTightening ** this.restorations &&
      predictedViolation < exitShare * violation
    );
  }

  private atLeastViolation({ linearization, steps }: Candidates, stalled: boolean): Transition {
    const { task, accuracy, restarts } = this.ingredients;
    const { openDefect, maxDynamicsFactor, dynamicsFactorGrowth } = task.options.restoration;
    const { at } = linearization;
    if (!accuracy.exact) {
      accuracy.makeExact();
      return { kind: 'repeat', note: 'refined' };
    }
    const hasDefect = task.scaling.infeasibility(at).defect > openDefect;
    if (!stalled && hasDefect && this.dynamicsFactor < maxDynamicsFactor) {
      this.dynamicsFactor *= dynamicsFactorGrowth;
      this.monitor = new ProgressMonitor(task.options, task.options.progress.patience);
      return { kind: 'repeat', note: 'restoring' };
    }
    const restart = this.restartFrom(restarts.next(at));
    if (restart) return restart;
    task.nlp.duals.moveTowards(steps[0], 1);
    recoverFixedMultipliers(task, linearization, 0);
    return { kind: 'stop', ending: { kind: 'infeasible', at } };
  }
}
