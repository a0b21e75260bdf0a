import type { Progress } from './algorithm';

/** A step below this many scales goes nowhere. */
const NO_STEP = 1e-9;
const MAX_IDLE = 8;
/** A scaled violation above this must fall to this share of its least within the watchdog's patience. */
const VIOLATED = 5e-3;
const PROGRESS = 0.9;

/**
 * Notices iterations that lead nowhere, though each step may pass its own test. A path that must cross a thin
 * wall does that: every step moves the crossing off the sites that saw it.
 */
export class Watchdog {
  private idle = 0;
  private least = Infinity;
  private waited = 0;

  /** In iterations. */
  constructor(private readonly patience: number) {}

  observe({ step, defect, violation }: Progress['record']): void {
    this.idle = step < NO_STEP ? this.idle + 1 : 0;
    const miss = Math.max(defect, violation);
    this.waited++;
    if (miss > VIOLATED && miss > PROGRESS * this.least) return;
    this.least = miss > VIOLATED ? miss : Infinity;
    this.waited = 0;
  }

  get stalled(): boolean {
    return this.idle > MAX_IDLE;
  }

  /** Whether the constraints have long been far off, and come no nearer. */
  get lost(): boolean {
    return this.waited >= this.patience;
  }
}
