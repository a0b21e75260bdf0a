/** value + coefficients . x[columns]. Columns do not repeat. */
export interface SparseRow {
  value: number;
  columns: number[];
  coefficients: number[];
}

/** Sparse rows, packed one after another. */
export class RowList {
  /** Where each row's entries start, and where the last one's end. */
  starts = [0];
  columns: number[] = [];
  coefficients: number[] = [];
  /** Each row's value at x = 0. */
  constants: number[] = [];

  get length(): number {
    return this.constants.length;
  }

  /** Adds an entry to the row that is being written. */
  enter(column: number, coefficient: number): void {
    this.columns.push(column);
    this.coefficients.push(coefficient);
  }

  /** Ends that row, and returns its index. */
  close(constant: number): number {
    this.starts.push(this.columns.length);
    return this.constants.push(constant) - 1;
  }

  add({ value, columns, coefficients }: SparseRow): number {
    for (let k = 0; k < columns.length; k++) this.enter(columns[k], coefficients[k]);
    return this.close(value);
  }

  row(i: number): SparseRow {
    const [from, to] = [this.starts[i], this.starts[i + 1]];
    const [columns, coefficients] = [this.columns.slice(from, to), this.coefficients.slice(from, to)];
    return { value: this.constants[i], columns, coefficients };
  }

  /** How far row `i` moves from its constant at x. */
  change(i: number, x: Float64Array): number {
    let sum = 0;
    for (let k = this.starts[i]; k < this.starts[i + 1]; k++)
      sum += this.coefficients[k] * x[this.columns[k]];
    return sum;
  }

  addTransposed(i: number, factor: number, into: Float64Array): void {
    for (let k = this.starts[i]; k < this.starts[i + 1]; k++)
      into[this.columns[k]] += factor * this.coefficients[k];
  }

  /** A list of these rows and then the others. */
  followedBy(rows: readonly SparseRow[]): RowList {
    if (rows.length === 0) return this;
    const longer = new RowList();
    longer.starts = this.starts.slice();
    longer.columns = this.columns.slice();
    longer.coefficients = this.coefficients.slice();
    longer.constants = this.constants.slice();
    for (const row of rows) longer.add(row);
    return longer;
  }
}
