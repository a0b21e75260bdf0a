import type { RowMatrix } from './row-matrix';
import { diagonalShape, Skyline, widen } from './skyline';
import type { SparseMatrix } from './solver';

/** Keeps a pivot from being zero. It changes the direction of a step, not where the steps end. */
const REGULARIZATION = 1e-9;
/** A row is dense if it has more entries than this, and than this many times the mean. */
const DENSE_ENTRIES = 30;
const DENSE_RATIO = 4;

/** P + A'WA for a diagonal W that changes. A dense row of A would fill it, so each borders it instead. */
export class NormalMatrix {
  private readonly shape: Skyline;
  /** For each unknown, and each entry of A: its row in the matrix. */
  private readonly position: Int32Array;
  private readonly placed: Int32Array;
  /** For each row of A: its row in the border, or -1. */
  private readonly border: Int32Array;
  private readonly denseRows: number[] = [];
  private readonly sum: Float64Array;
  private readonly factors: Float64Array;
  private readonly weights: Float64Array;
  private readonly work: Float64Array;
  private definite?: boolean;

  /** Unknowns are eliminated by rising `keys`; those with an infinite key come after the border. */
  constructor(
    P: SparseMatrix,
    private readonly A: RowMatrix,
    keys: Float64Array,
  ) {
    const rowCount = A.constants.length;
    const most = Math.max(DENSE_ENTRIES, (DENSE_RATIO * A.values.length) / rowCount);
    const order = Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b] || a - b);
    const early = keys.filter(Number.isFinite).length;
    this.border = new Int32Array(rowCount).fill(-1);
    for (let i = 0; i < rowCount; i++) {
      if (A.starts[i + 1] - A.starts[i] > most) this.border[i] = early + this.denseRows.push(i) - 1;
    }
    const position = (this.position = new Int32Array(keys.length));
    order.forEach((column, k) => (position[column] = k < early ? k : k + this.denseRows.length));
    const placed = (this.placed = A.columns.map((column) => position[column]));

    const first = diagonalShape(keys.length + this.denseRows.length);
    const link = (i: number, j: number): void => {
      if (j < first[i]) first[i] = j;
      if (i < first[j]) first[j] = i;
    };
    for (let j = 0; j < P.columns; j++) {
      for (let k = P.columnStarts[j]; k < P.columnStarts[j + 1]; k++)
        link(position[P.rowIndices[k]], position[j]);
    }
    for (let i = 0; i < rowCount; i++) {
      const columns = placed.subarray(A.starts[i], A.starts[i + 1]);
      if (this.border[i] < 0) widen(first, columns);
      else for (const column of columns) link(column, this.border[i]);
    }
    const shape = (this.shape = new Skyline(first));
    this.sum = new Float64Array(shape.length);
    this.factors = new Float64Array(shape.length);
    this.weights = new Float64Array(rowCount);
    this.work = new Float64Array(first.length);
    for (const at of position) this.sum[shape.at(at, at)] = REGULARIZATION;
    for (let j = 0; j < P.columns; j++) {
      for (let k = P.columnStarts[j]; k < P.columnStarts[j + 1]; k++)
        this.sum[shape.at(position[P.rowIndices[k]], position[j])] += P.values[k];
    }
  }

  /** Returns whether the matrix is positive definite with these weights. It does no work if they are the last. */
  factor(weights: Float64Array): boolean {
    const { A, shape, placed, sum, factors } = this;
    for (let i = 0; i < weights.length; i++) {
      const change = weights[i] - this.weights[i];
      if (change === 0) continue;
      this.weights[i] = weights[i];
      this.definite = undefined;
      if (this.border[i] >= 0) continue;
      for (let a = A.starts[i]; a < A.starts[i + 1]; a++) {
        const factor = change * A.values[a];
        for (let b = A.starts[i]; b <= a; b++) sum[shape.at(placed[a], placed[b])] += factor * A.values[b];
      }
    }
    if (this.definite !== undefined) return this.definite;
    factors.set(sum);
    for (const i of this.denseRows) {
      const at = this.border[i];
      factors[shape.at(at, at)] = -1 / (weights[i] || 1);
      if (weights[i] === 0) continue;
      for (let k = A.starts[i]; k < A.starts[i + 1]; k++) factors[shape.at(at, placed[k])] = A.values[k];
    }
    return (this.definite = shape.factor(factors, this.denseRows.length));
  }

  /** Overwrites `x` with the solution. */
  solve(x: Float64Array): void {
    const { work, position } = this;
    work.fill(0);
    for (let j = 0; j < x.length; j++) work[position[j]] = x[j];
    this.shape.solve(this.factors, work);
    for (let j = 0; j < x.length; j++) x[j] = work[position[j]];
  }
}
