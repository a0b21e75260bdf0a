import type { Evaluation } from '../../../discretize/constraint-row';
import { lagrangianAt } from '../../../nlp/lagrangian';
import type { SqpTask } from '../context';

/**
 * Notices when the objective has all but stopped falling. At a degenerate optimum Newton's method converges only
 * linearly, in unknowns that hardly matter. From then on the KKT test asks only for an acceptable level, as IPOPT's does.
 */
export class Stagnation {
  private iteration = 0;
  /** The nearly feasible iterate since which nothing has been gained. */
  private since?: { iteration: number; lagrangian: number };
  /** The last time that steps were damped, and the feasible iterates since. */
  private damping = { start: -Infinity, tries: 0 };

  constructor(private readonly task: SqpTask) {}

  /** Call at each iteration. */
  observe(at: Evaluation, elastic: boolean, feasible: boolean): void {
    const { nlp, scaling, options } = this.task;
    const { maxViolation, gain, window } = options.stagnation;
    const iteration = ++this.iteration;
    if (feasible) this.damping.tries++;
    if (elastic || !(scaling.largestViolation(at) < maxViolation)) return;
    const lagrangian = lagrangianAt(nlp.rows, at);
    const { since } = this;
    const windows = since ? Math.max((iteration - since.iteration) / window, 1) : 0;
    if (!since || Math.abs(lagrangian - since.lagrangian) > windows * gain * scaling.objectiveSize(at))
      this.since = { iteration, lagrangian };
  }

  get holds(): boolean {
    const { safeguards, stagnation } = this.task.options;
    return safeguards.stagnation && this.iteration - (this.since?.iteration ?? Infinity) >= stagnation.window;
  }

  /** Whether steps are being kept short, so that the constraints are met and only the flat directions' residual is left. */
  get isDamped(): boolean {
    const { feasibleTries, dampedIterations } = this.task.options.stagnation;
    return this.damping.tries <= feasibleTries && this.iteration - this.damping.start < dampedIterations;
  }

  /** Whether it is time for that. Between two such times the steps have a window in which to gain again. */
  get wantsDamping(): boolean {
    const { window, dampedIterations } = this.task.options.stagnation;
    return this.holds && this.iteration - this.damping.start >= window + dampedIterations;
  }

  damp(): void {
    this.damping = { start: this.iteration, tries: 0 };
  }
}
