import { addScaled, dotAt } from '../discretize/dense';
import type { SparseMatrix } from './solver';

/**
 * The shape of a symmetric matrix that keeps, of each row, the entries from its first that may be nonzero to the
 * diagonal. A trajectory's matrices are banded with a few long rows, and factoring fills nothing outside that.
 */
export class Skyline {
  /** Entry (i, j), for j <= i, is at `offsets[i] + j`. */
  readonly offsets: Int32Array;
  readonly length: number;

  constructor(private readonly first: Int32Array) {
    this.offsets = new Int32Array(first.length);
    let length = 0;
    for (let i = 0; i < first.length; i++) {
      this.offsets[i] = length - first[i];
      length += i - first[i] + 1;
    }
    this.length = length;
  }

  at(i: number, j: number): number {
    return i >= j ? this.offsets[i] + j : this.offsets[j] + i;
  }

  /** Adds the lower triangle of the square `block`, whose rows stand for `columns`. */
  addBlock(values: Float64Array, columns: ArrayLike<number>, block: Float64Array): void {
    const n = columns.length;
    for (let a = 0; a < n; a++) {
      for (let b = 0; b <= a; b++) values[this.at(columns[a], columns[b])] += block[a * n + b];
    }
  }

  /** Overwrites the values with L and D of LDL'. Returns whether just `negatives` eigenvalues are below zero. */
  factor(values: Float64Array, negatives = 0): boolean {
    const { first, offsets } = this;
    let left = negatives;
    for (let i = 0; i < first.length; i++) {
      const row = offsets[i];
      const start = first[i];
      for (let j = start + 1; j < i; j++) {
        const from = Math.max(start, first[j]);
        values[row + j] -= dotAt(values, row + from, values, offsets[j] + from, j - from);
      }
      let pivot = values[row + i];
      for (let j = start; j < i; j++) {
        const entry = values[row + j];
        pivot -= entry * (values[row + j] = entry / values[offsets[j] + j]);
      }
      values[row + i] = pivot;
      if (!(pivot > 0) && !(pivot < 0 && left-- > 0)) return false;
    }
    return left === 0;
  }

  /** Overwrites `x` with the solution. */
  solve(factor: Float64Array, x: Float64Array): void {
    const { first, offsets } = this;
    for (let i = 0; i < first.length; i++)
      x[i] -= dotAt(factor, offsets[i] + first[i], x, first[i], i - first[i]);
    for (let i = 0; i < first.length; i++) x[i] /= factor[offsets[i] + i];
    for (let i = first.length - 1; i >= 0; i--)
      addScaled(x, first[i], -x[i], factor, offsets[i] + first[i], i - first[i]);
  }

  upperTriangle(values: Float64Array): SparseMatrix {
    const size = this.first.length;
    const columnStarts = new Int32Array(size + 1);
    const rowIndices = new Int32Array(this.length);
    const kept = new Float64Array(this.length);
    let count = 0;
    for (let i = 0; i < size; i++) {
      for (let j = this.first[i]; j <= i; j++) {
        kept[count] = values[this.offsets[i] + j];
        if (kept[count] !== 0) rowIndices[count++] = j;
      }
      columnStarts[i + 1] = count;
    }
    return {
      rows: size,
      columns: size,
      columnStarts,
      rowIndices: rowIndices.subarray(0, count),
      values: kept.subarray(0, count),
    };
  }
}

/** For each row of a diagonal matrix: its first column. */
export function diagonalShape(size: number): Int32Array {
  const first = new Int32Array(size);
  for (let i = 0; i < size; i++) first[i] = i;
  return first;
}

/** Widens a shape to hold every pair of the columns. */
export function widen(first: Int32Array, columns: ArrayLike<number>): void {
  let least = first.length;
  for (let k = 0; k < columns.length; k++) least = Math.min(least, columns[k]);
  for (let k = 0; k < columns.length; k++) first[columns[k]] = Math.min(first[columns[k]], least);
}

/** Writes Px, from the upper triangle of P. P may cover only the first entries of x. */
export function multiplySymmetric(P: SparseMatrix, x: Float64Array, into: Float64Array): Float64Array {
  const { columnStarts, rowIndices, values } = P;
  into.fill(0);
  for (let j = 0; j < P.columns; j++) {
    let sum = 0;
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      const i = rowIndices[k];
      sum += values[k] * x[i];
      if (i !== j) into[i] += values[k] * x[j];
    }
    into[j] += sum;
  }
  return into;
}
