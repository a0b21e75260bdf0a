// The thread of sigint.ts. A worker gets no signal events, but SIGINT does interrupt a script run with `breakOnSigint`.
import { runInNewContext } from 'node:vm';
import { workerData } from 'node:worker_threads';

/** With no such script running, SIGINT ends the process. Each runs inside another, which covers it while it restarts. */
const DEPTH = 3;

const { flag, repeatMs } = workerData as { flag: Int32Array; repeatMs: number };
let first: number | undefined;
let isRepeated = false;

function sleep(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)), 0, 0);
}

function listen(depth: number): void {
  while (!isRepeated) {
    try {
      runInNewContext(
        'wait()',
        { wait: depth > 1 ? (): void => listen(depth - 1) : sleep },
        { breakOnSigint: true },
      );
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
      Atomics.store(flag, 0, 1);
      first ??= performance.now();
      isRepeated = performance.now() - first > repeatMs;
    }
  }
}

listen(DEPTH);
process.kill(process.pid, 'SIGINT');
