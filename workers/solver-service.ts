import type { ConicSolver } from '../src/conic/solver';
import { compile } from '../src/engine/problem';
import { warmUp } from '../src/engine/warm-up';
import { InputError } from '../src/model/diagnostic';
import type { Result } from '../src/result/result';
import { IdleWork } from './idle';
import { isStreamable, limitsOf, outlineOf, requireDrawable } from './outline';
import type { Checked, Origin, Outcome, Report, SolveRequest, SolverApi, Steer, Text } from './protocol';
import { warmStartOf } from '../src/formats/solution';
import type { Model } from '../src/model/model';
import { pulled } from './pull';
import { meshWarnings } from './mesh-files';

/** Snapshots may take this long, plus a share of the time that the solve itself has taken. */
const SNAPSHOT_ALLOWANCE_MS = 150;
const SNAPSHOT_SHARE = 0.2;

const TEXT_START = { line: 1, column: 1, endLine: 1, endColumn: 1 };

export function createSolverService(loadConic: () => Promise<ConicSolver>): SolverApi {
  let conic: ConicSolver;
  let warming: IdleWork;
  let report: (report: Report) => void | Promise<void>;
  let delivery: void | Promise<void>;
  let steered: Steer | undefined;
  let latest: { key: string; compiled: ReturnType<typeof compile> } | undefined;
  let optimum: { documentId: number; result: Result } | undefined;
  let signal = { aborted: false };
  let paused = false;
  let proceed: (() => void) | undefined;

  function compileOnce({ source, files = {} }: Text): ReturnType<typeof compile> {
    const key = JSON.stringify([source, files]);
    if (latest?.key !== key) latest = { key, compiled: compile(source, files) };
    return latest.compiled;
  }

  async function solveOnce(
    { id, params, warm, origin, documentId, watched, ...text }: SolveRequest,
    turn: number,
  ): Promise<Outcome> {
    const { problem, diagnostics } = compileOnce(text);
    if (!problem) return { turn, errors: diagnostics };
    const started = performance.now();
    let snapshotMs = 0;
    try {
      requireDrawable(problem.model);
      const drawn = watched && isStreamable(problem.model);
      const latestOptimum = warm && optimum?.documentId === documentId ? optimum.result : undefined;
      const result = await problem.solve({
        conic,
        params,
        warmStart: origin ? startAt(problem.model, origin) : latestOptimum,
        // The page asks another worker for it, once the answer has settled.
        errorBar: false,
        signal,
        async onIterate(iterate) {
          const now = performance.now();
          const budget = SNAPSHOT_ALLOWANCE_MS + SNAPSHOT_SHARE * (now - started - snapshotMs);
          const snapshot = drawn && (paused || snapshotMs <= budget) ? iterate.snapshot() : undefined;
          if (watched) delivery = report({ id, record: iterate.record, snapshot });
          // The first also pays for code that has not run before.
          if (iterate.record.iteration > 0) snapshotMs += performance.now() - now;
          if (paused) await new Promise<void>((resolve) => (proceed = resolve));
          await nextTask();
        },
      });
      if (result.nodes.time.length === 0) throw new InputError(result.message);
      if (result.status === 'optimal') optimum = { documentId, result };
      return { turn, result, limits: limitsOf(problem.model, result.inputs.params) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return {
        turn,
        errors: [{ severity: 'error', message: error.message, span: error.span ?? TEXT_START }],
      };
    }
  }

  return {
    async start(onReport): Promise<{ lock?: string }> {
      report = onReport;
      const [solver, lock] = await Promise.all([loadConic(), holdLock()]);
      conic = solver;
      warming = new IdleWork(warmUp(conic));
      return { lock };
    },

    ping(): void {},

    check(text): Checked {
      const { problem, diagnostics } = compileOnce(text);
      if (!problem) return { diagnostics };
      return {
        diagnostics: [...diagnostics, ...meshWarnings(problem.model, text.files)],
        outline: outlineOf(problem.model),
      };
    },

    async solve(request): Promise<Outcome> {
      signal = { aborted: false };
      warming.pause();
      let outcome = await solveOnce(request, 0);
      while (
        'result' in outcome &&
        steered?.id === request.id &&
        steered.turn > outcome.turn &&
        !signal.aborted
      ) {
        delivery = report({ id: request.id, outcome });
        outcome = await solveOnce({ ...request, origin: undefined, params: steered.params }, steered.turn);
      }
      // Otherwise this could overtake the last reports.
      await delivery;
      warming.resume();
      return outcome;
    },

    steer(steer): void {
      steered = steer;
    },

    cancel(): void {
      signal.aborted = true;
      paused = false;
      proceed?.();
    },

    setPaused(value): void {
      paused = value;
      if (!paused) proceed?.();
    },

    step(): void {
      proceed?.();
    },
  };
}

function startAt(model: Model, origin: Origin): Result {
  return 'solution' in origin ? warmStartOf(origin.solution) : pulled(model, origin.result, origin.pull);
}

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
