/** The least time between two calls of the watcher, and of the memory gauge. */
const PERIOD_MS = 10;
/** For loops whose passes take less time than reading the clock. */
const RARELY = 1024;
/** In bytes. */
const ALWAYS_AFFORDABLE = 2 ** 28;

/** Throws to end the work under way. */
type Watcher = () => void;
/** Throws if memory is short now, or too small for work that is `expected` to take so many bytes. */
type MemoryGauge = (expected?: number) => void;

let watcher: Watcher | undefined;
let memoryGauge: MemoryGauge | undefined;
let lastPoll = -Infinity;
let countdown = RARELY;

/**
 * Every loop that can run for a tenth of a second calls this, in WebAssembly too. It throws `Interrupted` when the
 * solve must stop, and `MemoryShortage` when memory runs low, so call it only where nothing that lasts is half changed.
 */
export function poll(): void {
  const now = performance.now();
  if (Math.abs(now - lastPoll) < PERIOD_MS) return;
  lastPoll = now;
  watcher?.();
  memoryGauge?.();
}

/** Call before work that will take about so many bytes. It throws `MemoryShortage` if they cannot be had. */
export function expectMemory(bytes: number): void {
  if (bytes > ALWAYS_AFFORDABLE) memoryGauge?.(bytes);
}

/** Polls once in many calls. `work` is how many small passes this call stands for. */
export function pollRarely(work = 1): void {
  if ((countdown -= work) > 0) return;
  countdown = RARELY;
  poll();
}

/** The watcher hears the polls of `work` alone, so solves that take turns each keep their own. */
export function watching<T>(watch: Watcher, work: () => T): T {
  const outer = watcher;
  watcher = watch;
  try {
    return work();
  } finally {
    watcher = outer;
  }
}

/** For a platform that can tell how much memory is left. */
export function setMemoryGauge(gauge: MemoryGauge | undefined): void {
  memoryGauge = gauge;
}
