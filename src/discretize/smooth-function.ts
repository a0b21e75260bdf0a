import { oneAtATime } from '../kernel/batch';
import type { BatchKernel, Kernel, KernelSet } from '../kernel/kernel';
import { addScaled } from '../math/dense';
import { gradient, jacobian, type SparseExprs } from '../symbolic/differentiate';
import type { Expr } from '../symbolic/expr';
import type { Graph } from '../symbolic/graph';

export interface Pattern {
  rows: Int32Array;
  columns: Int32Array;
}

export interface FunctionSpec {
  outputs: readonly Expr[];
  /** The first `unknowns` of them are differentiated. */
  inputs: readonly Expr[];
  unknowns: number;
  /**
   * Symbols in the outputs that stand for expressions of the inputs. The Jacobian has a column for each,
   * after the unknowns; every other derivative holds them still. A symbol must always stand for the same expression.
   */
  standIns?: ReadonlyMap<Expr, Expr>;
  /** For each output: columns that the Jacobian must have an entry for, even if it is zero. */
  room?: readonly number[][];
  /** Whether its Hessian is wanted at many points in a row. */
  batched?: boolean;
  /** What `second` differentiates, if not the outputs. */
  curving?: readonly Expr[];
}

/** Functions with the same gradient, as when one expression has several limits, share the kernel of their Hessian. */
const sharedBySet = new WeakMap<KernelSet, { weights: Expr[]; hessians: Map<string, [Kernel, Pattern]> }>();

/** A vector function with its sparse first and second derivatives, compiled. */
export class SmoothFunction {
  readonly spec: Pick<FunctionSpec, 'inputs' | 'outputs'>;
  readonly inputCount: number;
  readonly outputCount: number;
  readonly unknowns: number;
  readonly values: Kernel;
  /** Its output is the values, then the Jacobian's entries. */
  readonly first: Kernel;
  /** Its input is the inputs, then a weight for each output; its output is the weighted Hessian's lower triangle. */
  readonly second: Kernel;
  /** The same, if it is `batched`. */
  readonly secondBatch?: BatchKernel;
  readonly jacobian: Pattern;
  readonly hessian: Pattern;
  /** The unknowns that the Hessian involves. */
  readonly curved: Int32Array;

  constructor(
    graph: Graph,
    kernels: KernelSet,
    { outputs, inputs, unknowns, standIns, room, batched, curving }: FunctionSpec,
  ) {
    this.spec = { inputs, outputs };
    this.inputCount = inputs.length;
    this.outputCount = outputs.length;
    this.unknowns = unknowns;
    const columns = [...inputs.slice(0, unknowns), ...(standIns?.keys() ?? [])];
    const first =
      outputs.length === 1 ? gradientRow(graph, outputs[0], columns) : jacobian(graph, outputs, columns);
    if (room) makeRoom(graph, first, room);
    const resolved = (roots: readonly Expr[]): readonly Expr[] =>
      standIns ? graph.substitute(roots, standIns) : roots;
    this.values = kernels.add(inputs, resolved(outputs));
    this.first = kernels.add(inputs, resolved([...outputs, ...first.entries]));
    this.jacobian = patternOf(first);

    if (!sharedBySet.has(kernels)) sharedBySet.set(kernels, { weights: [], hessians: new Map() });
    const shared = sharedBySet.get(kernels)!;
    const weights = outputs.map((_, i) => (shared.weights[i] ??= graph.symbol('weight')));
    const [symbols, withWeights] = [inputs.slice(0, unknowns), [...inputs, ...weights]];
    const slopes = gradient(graph, graph.dot(weights, curving ?? outputs), symbols);
    if (batched) {
      const second = jacobian(graph, slopes, symbols, true);
      // The entries of one column come of one forward sweep.
      const order = [...second.columns.keys()].sort((a, b) => second.columns[a] - second.columns[b]);
      this.secondBatch = kernels.addBatch(withWeights, resolved(second.entries), order);
      this.second = oneAtATime(this.secondBatch, withWeights.length, order.length);
      this.hessian = patternOf(second);
    } else {
      const key = [...withWeights, ...slopes].map(({ id }) => id).join();
      if (!shared.hessians.has(key)) {
        const second = jacobian(graph, slopes, symbols, true);
        shared.hessians.set(key, [kernels.add(withWeights, resolved(second.entries)), patternOf(second)]);
      }
      [this.second, this.hessian] = shared.hessians.get(key)!;
    }
    this.curved = Int32Array.from(new Set([...this.hessian.rows, ...this.hessian.columns])).sort();
  }
}

function gradientRow(graph: Graph, output: Expr, symbols: readonly Expr[]): SparseExprs {
  const all = gradient(graph, output, symbols);
  const columns = [...all.keys()].filter((column) => all[column] !== graph.zero);
  return { rows: columns.map(() => 0), columns, entries: columns.map((column) => all[column]) };
}

function makeRoom(graph: Graph, { rows, columns, entries }: SparseExprs, room: readonly number[][]): void {
  room.forEach((wanted, row) => {
    const present = new Set(columns.filter((_, k) => rows[k] === row));
    for (const column of wanted.filter((column) => !present.has(column))) {
      rows.push(row);
      columns.push(column);
      entries.push(graph.zero);
    }
  });
}

function patternOf({ rows, columns }: SparseExprs): Pattern {
  return { rows: Int32Array.from(rows), columns: Int32Array.from(columns) };
}

/**
 * Adds V'HV to the lower triangle of `into`, a square of side `width`. H is the last output of `f.second`, and
 * V, at `sensitivity[at]`, has a row of `width` for each unknown of `f`. `scratch` is as large as V.
 */
export function addChainedHessian(
  f: SmoothFunction,
  sensitivity: Float64Array,
  at: number,
  width: number,
  scratch: Float64Array,
  into: Float64Array,
): void {
  const { rows, columns } = f.hessian;
  const entries = f.second.output;
  scratch.fill(0, 0, f.unknowns * width);
  let touched = false;
  for (let k = 0; k < rows.length; k++) {
    if (entries[k] === 0) continue;
    touched = true;
    const i = rows[k] * width;
    const j = columns[k] * width;
    addScaled(scratch, i, entries[k], sensitivity, at + j, width);
    if (i !== j) addScaled(scratch, j, entries[k], sensitivity, at + i, width);
  }
  if (!touched) return;
  const { curved } = f;
  // Two unknowns go in one pass; a last odd one pairs with itself, at no weight.
  for (let k = 0; k < curved.length; k += 2) {
    const paired = k + 1 < curved.length;
    const first = curved[k] * width;
    const second = paired ? curved[k + 1] * width : first;
    for (let c = 0; c < width; c++) {
      const a = sensitivity[at + first + c];
      const b = paired ? sensitivity[at + second + c] : 0;
      if (a === 0 && b === 0) continue;
      for (let d = 0, to = c * width; d <= c; d++)
        into[to + d] += a * scratch[first + d] + b * scratch[second + d];
    }
  }
}
