/** A thread counts as idle this long after its last job, so that a drag or typing is not taken for idleness. */
export const IDLE_MS = 500;

/** Takes the steps of some work that can wait, while the thread has nothing else to do. Each must be short. */
export class IdleWork {
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly steps: Iterator<unknown>) {}

  pause(): void {
    clearTimeout(this.timer);
  }

  resume(delayMs = IDLE_MS): void {
    this.pause();
    this.timer = setTimeout(() => this.steps.next().done || this.resume(0), delayMs);
  }
}
