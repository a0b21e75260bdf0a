import type { Progress } from '../../../nlp/algorithm';
import type { SqpOptions } from '../options';

type Observed = Pick<Progress['record'], 'objective' | 'step' | 'defect' | 'violation'>;

/** Notices iterations that lead nowhere, though each step passes its own test. */
export class ProgressMonitor {
  private idle = 0;
  private leastViolation = Infinity;
  private waited = 0;
  private elasticIterations = 0;
  /** The objectives after the latest steps that were not tiny, newest first. */
  private objectives: number[] = [];

  /** `patience` is in iterations. */
  constructor(
    private readonly options: SqpOptions,
    private readonly patience: number,
  ) {}

  /** Progress is judged by the l1 violation, if that is given: minimising it can leave the largest one as it was. */
  observe({ objective, step, defect, violation }: Observed, elastic: boolean, l1?: number): void {
    const limits = this.options.progress;
    this.idle = step < limits.idleStep ? this.idle + 1 : 0;
    this.objectives =
      step > limits.movingStep ? [objective, ...this.objectives].slice(0, limits.driftIterations) : [];
    this.waited++;
    if (elastic) this.elasticIterations++;
    const largest = Math.max(defect, violation);
    const violated = largest > (elastic ? limits.elasticViolation : limits.violation);
    const measure = l1 ?? largest;
    if (violated && measure > limits.decrease * this.leastViolation) return;
    this.leastViolation = violated ? measure : Infinity;
    this.waited = 0;
  }

  get stalled(): boolean {
    return this.idle > this.options.progress.maxIdle;
  }

  get longElastic(): boolean {
    const { safeguards, progress } = this.options;
    return safeguards.longElastic && this.elasticIterations > progress.maxElasticIterations;
  }

  get noFeasibilityProgress(): boolean {
    return this.options.safeguards.noFeasibilityProgress && this.waited >= this.patience;
  }

  /** Whether steps go on while the objective hardly changes. It says so once for each time. */
  takeDrift(objectiveScale: number): boolean {
    const { driftIterations, driftNoise } = this.options.progress;
    const { objectives } = this;
    const isLevel = Math.max(...objectives) - Math.min(...objectives) < driftNoise * objectiveScale;
    const found = this.options.safeguards.drift && objectives.length === driftIterations && isLevel;
    if (found) this.objectives = [];
    return found;
  }
}
