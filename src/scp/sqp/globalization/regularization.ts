import type { SqpOptions } from '../options';
import type { Step } from '../subproblem/subproblem';

type Curved = Pick<Step, 'curvature' | 'squaredNorm'>;

/** The weight of the proximal term on the step's squared norm. It plays the part of a trust region. */
export class Regularization {
  private current: number;
  private relaxedTo = Infinity;

  constructor(
    private readonly options: SqpOptions['regularization'],
    warm: boolean,
  ) {
    this.current = warm ? options.firstWarm : options.first;
  }

  get weight(): number {
    return this.current;
  }

  get exhausted(): boolean {
    return this.current > this.options.max;
  }

  /** After this `length` of a step gained `ratio` of what its model predicted. */
  afterStep(step: Curved, length: number, ratio: number): void {
    const { maxStiffness, maxAdded, decreases, min } = this.options;
    const { current } = this;
    // Enough that the next step is about as long as the part of this one that served.
    if (length < 1)
      this.current +=
        Math.min(this.stiffness(step), maxStiffness * current) * Math.min(1 / length - 1, maxAdded);
    else this.current = Math.max(current / (decreases.find((d) => ratio > d.ratio)?.factor ?? 1), min);
  }

  afterRejection(step: Curved): void {
    this.current = this.options.growth * Math.max(this.stiffness(step), this.options.minStiffness);
  }

  afterUnsolved(): void {
    this.current = Math.max(this.options.growth * this.current, this.options.afterUnsolved);
  }

  /** Lowers the weight at once, unless it is already at its least or has been raised since the last time. */
  relax(): boolean {
    const { min, relaxation } = this.options;
    if (this.current <= min || this.current > this.relaxedTo) return false;
    this.relaxedTo = this.current = Math.max(this.current / relaxation, min);
    return true;
  }

  raiseTo(least: number): void {
    this.current = Math.max(this.current, least);
  }

  restartAt(weight: number): void {
    this.current = weight;
  }

  /** The model's curvature along the step, the proximal term's included. */
  private stiffness({ curvature, squaredNorm }: Curved): number {
    return this.current + Math.max(curvature, 0) / (squaredNorm || 1);
  }
}
