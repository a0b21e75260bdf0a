import type { Evaluation } from '../../../discretize/constraint-row';
import { lagrangianAt } from '../../../nlp/lagrangian';
import type { SqpTask } from '../context';

/**
 * Notices when the objective has all but stopped falling. At a degenerate optimum Newton's method converges only
 * linearly, in unknowns that hardly matter. From then on the KKT test asks only for an acceptable level, as IPOPT's does.
 */
export class Stagnation {
  /** Whether the iterate is feasible, and nothing has been gained for so long that the run should end. */
  isHopeless = false;
  private iteration = 0;
  /** The nearly feasible iterate since which nothing has been gained. */
  private since?: { iteration: number; lagrangian: number };
  /** The last time that steps were damped, and the feasible iterates since. */
  private damping = { start: -Infinity, tries: 0 };

  constructor(private readonly task: SqpTask) {}

  /** Call at each iteration. */
  observe(at: Evaluation, elastic: boolean, feasible: boolean): void {
    const { nlp, scaling, options } = this.task;
    const { maxViolation, gain, window, patience } = options.stagnation;
    const iteration = ++this.iteration;
    this.isHopeless = false;
    if (feasible) this.damping.tries++;
    if (elastic || !(scaling.largestViolation(at) < maxViolation)) return;
    const lagrangian = lagrangianAt(nlp.rows, at);
    const { since } = this;
    const windows = since ? Math.max((iteration - since.iteration) / window, 1) : 0;
    const change = Math.abs(lagrangian - (since?.lagrangian ?? Infinity));
    const noise = gain * scaling.objectiveSize(at);
    if (!(change <= windows * noise)) this.since = { iteration, lagrangian };
    this.isHopeless = feasible && change <= noise && windows * window >= patience;
  }

  /** It goes by the last iterate that was nearly feasible. So after a window with none, damping brings one about. */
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
