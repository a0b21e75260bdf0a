import type { SparseMatrix } from '../conic/solver';

/** A symmetric matrix that keeps, of each row, the entries from its first column that may be nonzero to the diagonal. */
export class Skyline {
  /** Entry (i, j) is at `offsets[i] + j`. */
  readonly offsets: Int32Array;
  readonly length: number;

  constructor(readonly first: Int32Array) {
    this.offsets = new Int32Array(first.length);
    let length = 0;
    for (let i = 0; i < first.length; i++) {
      this.offsets[i] = length - first[i];
      length += i - first[i] + 1;
    }
    this.length = length;
  }

  /** Adds the lower triangle of the square `block`, whose rows stand for `columns`. */
  addBlock(values: Float64Array, columns: ArrayLike<number>, block: Float64Array): void {
    const n = columns.length;
    for (let a = 0; a < n; a++) {
      for (let b = 0; b <= a; b++) values[this.at(columns[a], columns[b])] += block[a * n + b];
    }
  }

  /** Adds weight * v v'. */
  addOuter(values: Float64Array, columns: ArrayLike<number>, v: ArrayLike<number>, weight: number): void {
    for (let a = 0; a < columns.length; a++) {
      const factor = weight * v[a];
      for (let b = 0; b <= a; b++) values[this.at(columns[a], columns[b])] += factor * v[b];
    }
  }

  /** Overwrites the values with their Cholesky factor; false if the matrix is not positive definite. */
  factor(values: Float64Array): boolean {
    const { first, offsets } = this;
    for (let i = 0; i < first.length; i++) {
      const row = offsets[i];
      for (let j = first[i]; j <= i; j++) {
        const other = offsets[j];
        let sum = values[row + j];
        for (let k = Math.max(first[i], first[j]); k < j; k++) sum -= values[row + k] * values[other + k];
        if (j < i) values[row + j] = sum / values[other + j];
        else if (sum > 0) values[row + i] = Math.sqrt(sum);
        else return false;
      }
    }
    return true;
  }

  /** Overwrites `x` with the solution, given the Cholesky factor. */
  solve(factor: Float64Array, x: Float64Array): void {
    const { first, offsets } = this;
    for (let i = 0; i < first.length; i++) {
      let sum = x[i];
      for (let k = first[i]; k < i; k++) sum -= factor[offsets[i] + k] * x[k];
      x[i] = sum / factor[offsets[i] + i];
    }
    for (let i = first.length - 1; i >= 0; i--) {
      const value = (x[i] /= factor[offsets[i] + i]);
      for (let k = first[i]; k < i; k++) x[k] -= factor[offsets[i] + k] * value;
    }
  }

  /** x'Mx. */
  quadraticForm(values: Float64Array, x: Float64Array): number {
    let total = 0;
    this.first.forEach((first, i) => {
      let sum = (values[this.offsets[i] + i] * x[i]) / 2;
      for (let j = first; j < i; j++) sum += values[this.offsets[i] + j] * x[j];
      total += 2 * sum * x[i];
    });
    return total;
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

  private at(i: number, j: number): number {
    return i >= j ? this.offsets[i] + j : this.offsets[j] + i;
  }
}

/** The shape that holds every pair of columns within each of the sets. */
export function skylineOf(size: number, sets: Iterable<ArrayLike<number>>): Skyline {
  const first = Int32Array.from({ length: size }, (_, i) => i);
  for (const columns of sets) {
    let least = size;
    for (let k = 0; k < columns.length; k++) least = Math.min(least, columns[k]);
    for (let k = 0; k < columns.length; k++) first[columns[k]] = Math.min(first[columns[k]], least);
  }
  return new Skyline(first);
}
