import type { Evaluation } from '../../../discretize/constraint-row';
import { lagrangianAt } from '../../../nlp/lagrangian';
import type { SqpTask } from '../context';
import { leastResidual, type Candidates, type Direction } from '../direction';
import type { LineSearch, Move } from './line-search';
import type { Regularization } from './regularization';

/** Where a watchdog step began. */
interface Checkpoint {
  at: Evaluation;
  lagrangian: number;
  proximal: number;
  restoreMultipliers(): void;
  waited: number;
}

/**
 * The watchdog technique. In a narrow, curved valley every step that lowers the merit is short, so a long one is taken
 * whatever the merit says. If the ordinary steps after it do not end lower, it is rolled back.
 */
export class Watchdog {
  /** Of the recent iterations, newest first. */
  private recent: { residual: number; proximal: number; stepNorm: number }[] = [];
  /** Of the next watchdog step, scaled. */
  private norm = 0;
  private failures = 0;
  private checkpoint?: Checkpoint;

  constructor(
    private readonly task: SqpTask,
    private readonly direction: Direction,
    private readonly lineSearch: LineSearch,
    private readonly regularization: Regularization,
  ) {}

  /** Whether a step is on trial, and may yet be rolled back. */
  get isOnTrial(): boolean {
    return this.checkpoint !== undefined;
  }

  /** Call at each iteration. Returns the move to make in place of the line search's, if there is one. */
  next(candidates: Candidates, mayBegin: boolean): Move | undefined {
    const { task, checkpoint } = this;
    const { window, maxViolation, trialIterations, maxFailures } = task.options.watchdog;
    if (!task.options.safeguards.watchdog) return undefined;
    const { at } = candidates.linearization;
    const nearlyFeasible = !this.direction.elastic && task.scaling.largestViolation(at) < maxViolation;
    const latest = {
      residual: leastResidual(candidates).kktResidual,
      proximal: this.regularization.weight,
      stepNorm: this.lineSearch.stepNorm,
    };
    this.recent = [latest, ...this.recent].slice(0, 2 * window);
    if (checkpoint) {
      if (!(nearlyFeasible && lagrangianAt(task.nlp.rows, at) < checkpoint.lagrangian))
        return ++checkpoint.waited > trialIterations ? this.rollBack(checkpoint) : undefined;
      if (checkpoint.waited < trialIterations / 2) this.norm *= 2;
      [this.checkpoint, this.failures] = [undefined, 0];
    }
    return mayBegin && nearlyFeasible && this.failures < maxFailures && this.isSlow()
      ? this.step(candidates)
      : undefined;
  }

  private isSlow(): boolean {
    const { window, slowShare, startResidual } = this.task.options.watchdog;
    const residuals = this.recent.map(({ residual }) => residual);
    const [lately, earlier] = [0, window].map((k) => Math.min(...residuals.slice(k, k + window)));
    return (
      residuals.length === 2 * window &&
      lately > slowShare * earlier &&
      residuals[0] <= startResidual * lately
    );
  }

  private step(candidates: Candidates): Move | undefined {
    const { regularization, lineSearch } = this;
    const { nlp, options } = this.task;
    const { window, firstLength, damping } = options.watchdog;
    const { linearization } = candidates;
    const lately = this.recent.slice(0, window);
    this.norm ||= firstLength * Math.max(...lately.map(({ stepNorm }) => stepNorm));
    const checkpoint = {
      at: linearization.at,
      lagrangian: lagrangianAt(nlp.rows, linearization.at),
      proximal: regularization.weight,
      restoreMultipliers: nlp.duals.checkpoint(),
      waited: 0,
    };
    const step = this.direction.longStep(candidates, Math.min(this.norm, 1));
    const at = step && lineSearch.force(linearization, step);
    if (!at) return undefined;
    this.checkpoint = checkpoint;
    this.norm = lineSearch.stepNorm;
    regularization.restartAt(damping * Math.max(...lately.map(({ proximal }) => proximal)));
    return { at, stepNorm: this.norm, note: 'leapt' };
  }

  private rollBack({ at: from, proximal, restoreMultipliers }: Checkpoint): Move | undefined {
    this.checkpoint = undefined;
    this.failures++;
    this.norm /= this.task.options.watchdog.shortening;
    const at = this.task.nlp.evaluate(from.z, from.grids);
    if (!at) return undefined;
    restoreMultipliers();
    this.regularization.restartAt(proximal);
    return { at, stepNorm: 0, note: 'taken back' };
  }
}
