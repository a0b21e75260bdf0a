import type { SparseRow } from './builder';

/** Sparse rows, packed for products. */
export class RowMatrix {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly constants: Float64Array;

  constructor(rows: readonly SparseRow[]) {
    this.starts = new Int32Array(rows.length + 1);
    rows.forEach((row, i) => (this.starts[i + 1] = this.starts[i] + row.columns.length));
    this.columns = new Int32Array(this.starts[rows.length]);
    this.values = new Float64Array(this.columns.length);
    this.constants = new Float64Array(rows.length);
    rows.forEach(({ value, columns, coefficients }, i) => {
      this.constants[i] = value;
      for (let k = 0, at = this.starts[i]; k < columns.length; k++, at++) {
        this.columns[at] = columns[k];
        this.values[at] = coefficients[k];
      }
    });
  }

  /** Writes Ax. */
  multiply(x: Float64Array, into: Float64Array): void {
    const { starts, columns, values } = this;
    for (let i = 0; i < into.length; i++) {
      let sum = 0;
      for (let k = starts[i]; k < starts[i + 1]; k++) sum += values[k] * x[columns[k]];
      into[i] = sum;
    }
  }

  /** Adds A'y. */
  addTransposed(y: Float64Array, into: Float64Array): void {
    const { starts, columns, values } = this;
    for (let i = 0; i < y.length; i++) {
      if (y[i] !== 0) for (let k = starts[i]; k < starts[i + 1]; k++) into[columns[k]] += values[k] * y[i];
    }
  }
}
