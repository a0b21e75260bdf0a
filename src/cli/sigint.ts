import { Worker } from 'node:worker_threads';
import { packagePath } from './package-path';

/** Under npm one Ctrl-C arrives twice. A signal this soon after the first is the same one. */
export const REPEAT_MS = 250;

/**
 * A signal that Ctrl-C aborts. Node's own handlers wait for the event loop, which one iteration can hold for minutes,
 * so a thread listens too, and the solver's polls read what it writes. A second Ctrl-C ends the process.
 */
export function abortedBySigint(): { readonly aborted: boolean } {
  const flag = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  // Until the thread has started, or if it cannot.
  process.on('SIGINT', () => Atomics.store(flag, 0, 1));
  try {
    new Worker(packagePath('lib', 'node', 'sigint-thread.cjs'), {
      workerData: { flag, repeatMs: REPEAT_MS },
      execArgv: [],
      resourceLimits: { codeRangeSizeMb: 8, maxYoungGenerationSizeMb: 2 },
    })
      .on('error', () => {})
      .unref();
  } catch {
    // Ctrl-C then acts between iterations.
  }
  return {
    get aborted(): boolean {
      return Atomics.load(flag, 0) === 1;
    },
  };
}
