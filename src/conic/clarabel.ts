import { Interrupted, MemoryShortage, shortageIn, WASM_IS_FULL } from '../interrupt/errors';
import { poll } from '../interrupt/poll';
import type { ClarabelSettings } from './clarabel-settings';
import type {
  Cone,
  ConicOptions,
  ConicProblem,
  ConicSolution,
  ConicSolver,
  ConicStatus,
  SparseMatrix,
} from './solver';

/** The exports of clarabel-wasm/src/lib.rs, which describes the layout of the buffers. */
interface Shim {
  memory: WebAssembly.Memory;
  initialize(): void;
  integers(length: number): number;
  reals(length: number): number;
  settings(length: number): number;
  solve(): number;
}

/** In the order of Clarabel's `SolverStatus`. */
const STATUSES: readonly ConicStatus[] = [
  'unsolved',
  'solved',
  'primalInfeasible',
  'dualInfeasible',
  'almostSolved',
  'almostPrimalInfeasible',
  'almostDualInfeasible',
  'maxIterations',
  'maxTime',
  'numericalError',
  'insufficientProgress',
  'callbackTerminated',
];

const CONE_CODES: Record<Cone['kind'], number> = {
  zero: 0,
  nonnegative: 1,
  secondOrder: 2,
  exponential: 3,
  power: 4,
};

/** The answer starts with the status, the iteration count and the objective. */
const HEADER_LENGTH = 3;

const CITATION = `@misc{Clarabel_2024,
  title = {Clarabel: An interior-point solver for conic programs with quadratic objectives},
  author = {Paul J. Goulart and Yuwen Chen},
  year = {2024},
  eprint = {2405.12762},
  archivePrefix = {arXiv},
  primaryClass = {math.OC}
}`;

/**
 * `module` is clarabel-wasm/clarabel.wasm, or compiles it when it is first needed, as most solves never do. A solve's
 * own `tolerance` overrides the ones in `settings`.
 */
export function createClarabel(
  module: WebAssembly.Module | (() => WebAssembly.Module),
  settings: ClarabelSettings = {},
): ConicSolver {
  let shim: Shim | undefined;
  let message: string | undefined;

  return {
    name: 'Clarabel',
    citation: CITATION,
    solve(problem: ConicProblem, options: ConicOptions = {}): ConicSolution {
      message = undefined;
      try {
        checkLengths(problem);
        shim ??= instantiate(typeof module === 'function' ? module() : module, (text) => (message = text));
        writeProblem(shim, problem);
        writeSettings(shim, { ...settings, ...tolerances(options) });
        const answer = address(shim.solve());
        if (answer === 0) throw new Error('the data was refused');
        return { ...readAnswer(shim, answer, problem), message };
      } catch (error) {
        // A trap leaves the instance's stack and heap in an unknown state.
        shim = undefined;
        if (error instanceof Interrupted || shortageIn(error)) throw error;
        // A panic reports its cause. Only a failed allocation traps without one.
        if (error instanceof WebAssembly.RuntimeError && error.message.includes('unreachable') && !message)
          throw new MemoryShortage(WASM_IS_FULL);
        return crashed(problem, message ?? (error instanceof Error ? error.message : String(error)));
      }
    },
  };
}

function instantiate(module: WebAssembly.Module, onMessage: (text: string) => void): Shim {
  const host = {
    // Clarabel reads the clock several times in each iteration.
    milliseconds: (): number => {
      poll();
      return performance.now();
    },
    report: (text: number, length: number): void =>
      onMessage(new TextDecoder().decode(new Uint8Array(shim.memory.buffer, address(text), length))),
  };
  const shim = new WebAssembly.Instance(module, { host }).exports as unknown as Shim;
  shim.initialize();
  return shim;
}

/** WebAssembly hands pointers over as signed integers. */
function address(pointer: number): number {
  return pointer >>> 0;
}

/** The shim finds each array by the dimensions alone, so a wrong length would shift the ones after it. */
function checkLengths({ P, q, A, b }: ConicProblem): void {
  for (const [name, { columns, columnStarts, rowIndices, values }] of Object.entries({ P, A })) {
    const entries = columnStarts[columns];
    if (columnStarts.length !== columns + 1 || rowIndices.length !== entries || values.length !== entries) {
      throw new Error(`the arrays of ${name} do not match its dimensions`);
    }
  }
  if (q.length !== A.columns || b.length !== A.rows) throw new Error('q and b do not match the size of A');
}

function writeProblem(shim: Shim, { P, q, A, b, cones }: ConicProblem): void {
  const integers = [...pattern(P), ...pattern(A), cones.map((cone) => CONE_CODES[cone.kind])];
  const reals = [P.values, A.values, q, b, cones.map(coneArgument)];
  const integersAt = address(shim.integers(totalLength(integers)));
  const realsAt = address(shim.reals(totalLength(reals)));
  // Views come after the allocations, which may replace the memory's buffer.
  concatenate(integers, new Int32Array(shim.memory.buffer, integersAt));
  concatenate(reals, new Float64Array(shim.memory.buffer, realsAt));
}

function pattern(matrix: SparseMatrix): ArrayLike<number>[] {
  return [[matrix.rows, matrix.columns], matrix.columnStarts, matrix.rowIndices];
}

function coneArgument(cone: Cone): number {
  if (cone.kind === 'exponential') return 0;
  return cone.kind === 'power' ? cone.exponent : cone.size;
}

function totalLength(parts: readonly ArrayLike<number>[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

function concatenate(parts: readonly ArrayLike<number>[], target: Int32Array | Float64Array): void {
  let offset = 0;
  for (const part of parts) {
    target.set(part, offset);
    offset += part.length;
  }
}

function tolerances({ tolerance }: ConicOptions): ClarabelSettings {
  if (tolerance === undefined) return {};
  return { tol_gap_abs: tolerance, tol_gap_rel: tolerance, tol_feas: tolerance };
}

function writeSettings(shim: Shim, settings: ClarabelSettings): void {
  // JSON has no infinity.
  const json = JSON.stringify({ ...settings, verbose: settings.verbose ?? false }, (_, value: unknown) =>
    value === Infinity ? Number.MAX_VALUE : value,
  );
  const bytes = new TextEncoder().encode(json);
  const at = address(shim.settings(bytes.length));
  new Uint8Array(shim.memory.buffer, at).set(bytes);
}

function readAnswer(shim: Shim, at: number, { A }: ConicProblem): ConicSolution {
  const answer = new Float64Array(shim.memory.buffer, at, HEADER_LENGTH + A.columns + 2 * A.rows);
  const [status, iterations, objective] = answer;
  const zStart = HEADER_LENGTH + A.columns;
  return {
    status: STATUSES[status],
    iterations,
    objective,
    x: answer.slice(HEADER_LENGTH, zStart),
    z: answer.slice(zStart, zStart + A.rows),
    s: answer.slice(zStart + A.rows),
  };
}

function crashed({ q, b }: ConicProblem, message: string): ConicSolution {
  return {
    status: 'crashed',
    message,
    x: new Float64Array(q.length),
    z: new Float64Array(b.length),
    s: new Float64Array(b.length),
    objective: NaN,
    iterations: 0,
  };
}
