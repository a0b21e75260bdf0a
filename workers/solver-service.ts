import type { ConicSolver } from '../src/conic/solver';
import { compile } from '../src/engine/problem';
import { InputError } from '../src/model/diagnostic';
import type { Progress, SolverApi } from './protocol';

/** Snapshots may take this long, plus a share of the time that the solve itself has taken. */
const SNAPSHOT_ALLOWANCE_MS = 30;
const SNAPSHOT_SHARE = 0.1;

const TEXT_START = { line: 1, column: 1, endLine: 1, endColumn: 1 };

export function createSolverService(loadConic: () => Promise<ConicSolver>): SolverApi {
  let conic: ConicSolver;
  let report: (progress: Progress) => void;
  let latest: { source: string; compiled: ReturnType<typeof compile> } | undefined;
  let signal = { aborted: false };

  function compileOnce(source: string): ReturnType<typeof compile> {
    if (latest?.source !== source) latest = { source, compiled: compile(source) };
    return latest.compiled;
  }

  return {
    async start(onProgress) {
      report = onProgress;
      const [solver, lock] = await Promise.all([loadConic(), holdLock()]);
      conic = solver;
      return { lock };
    },

    ping() {},

    check(source) {
      const { problem, diagnostics } = compileOnce(source);
      const parameters = problem?.model.parameters.map(({ name, shape, value, range, span, valueSpan }) => ({
        name,
        shape,
        value,
        range,
        span,
        valueSpan,
      }));
      return { diagnostics, outline: parameters && { source, parameters } };
    },

    async solve({ id, source, params, warmStart }) {
      const { problem, diagnostics } = compileOnce(source);
      if (!problem) return { errors: diagnostics };
      signal = { aborted: false };
      const started = performance.now();
      let snapshotMs = 0;
      try {
        const result = await problem.solve({
          conic,
          params,
          warmStart,
          signal,
          onIterate(iterate) {
            const now = performance.now();
            const affordable = snapshotMs <= SNAPSHOT_ALLOWANCE_MS + SNAPSHOT_SHARE * (now - started - snapshotMs);
            report({ id, record: iterate.record, snapshot: affordable ? iterate.snapshot() : undefined });
            snapshotMs += performance.now() - now;
            return nextTask();
          },
        });
        return { result };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return { errors: [{ severity: 'error', message: error.message, span: error.span ?? TEXT_START }] };
      }
    },

    cancel() {
      signal.aborted = true;
    },
  };
}

/** Lets waiting messages in, without the 4 ms that nested timers are held to. */
function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** A worker that dies raises no event, but the browser frees its locks. Plain HTTP has no locks. */
function holdLock(): Promise<string | undefined> {
  if (!globalThis.navigator?.locks) return Promise.resolve(undefined);
  const name = `brachis-solver-${crypto.randomUUID()}`;
  return new Promise((resolve) => {
    navigator.locks
      .request(name, () => {
        resolve(name);
        return new Promise<never>(() => {});
      })
      .catch(() => resolve(undefined));
  });
}
