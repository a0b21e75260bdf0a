/** A thread counts as idle this long after its last job, so that a drag or typing is not taken for idleness. */
const IDLE_MS = 500;

/** Lets waiting messages in, without the 4 ms that nested timers are held to. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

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
