import type { Cone, ConicProblem, SparseMatrix } from './solver';

/** constant + the sum of coefficient * x[column] */
export interface Affine {
  constant: number;
  terms: [column: number, coefficient: number][];
}

export function constant(value: number): Affine {
  return { constant: value, terms: [] };
}

export function unit(column: number): Affine {
  return { constant: 0, terms: [[column, 1]] };
}

/** The sum of factor * part. */
export function combine(...parts: [factor: number, part: Affine][]): Affine {
  const sum = constant(0);
  for (const [factor, part] of parts) {
    sum.constant += factor * part.constant;
    for (const [column, coefficient] of part.terms) sum.terms.push([column, factor * coefficient]);
  }
  return sum;
}

/** Collects a conic problem one row at a time. A row is an affine function of x that must lie in its cone. */
export class ConicBuilder {
  readonly costs: number[] = [];
  private readonly constants: number[] = [];
  private readonly cones: Cone[] = [];
  private readonly rows: number[] = [];
  private readonly columns: number[] = [];
  private readonly values: number[] = [];

  /** A new entry of x, with its linear cost. */
  variable(cost = 0): number {
    return this.costs.push(cost) - 1;
  }

  /** Starts a row that must be zero, or must not be negative; `entry` adds to it. Returns its index. */
  row(kind: 'zero' | 'nonnegative', value: number): number {
    const last = this.cones.at(-1);
    if (last?.kind === kind) last.size++;
    else this.cones.push({ kind, size: 1 });
    return this.constants.push(value) - 1;
  }

  entry(column: number, coefficient: number): void {
    if (coefficient === 0) return;
    this.rows.push(this.constants.length - 1);
    this.columns.push(column);
    this.values.push(-coefficient);
  }

  affineRow(kind: 'zero' | 'nonnegative', row: Affine): number {
    const index = this.row(kind, row.constant);
    for (const [column, coefficient] of row.terms) this.entry(column, coefficient);
    return index;
  }

  cone(cone: Cone, rows: readonly Affine[]): void {
    this.cones.push(cone);
    for (const row of rows) {
      this.constants.push(row.constant);
      for (const [column, coefficient] of row.terms) this.entry(column, coefficient);
    }
  }

  /** `quadratic` is the upper triangle of P on the first entries of x. */
  build(quadratic: SparseMatrix): ConicProblem {
    const size = this.costs.length;
    const columnStarts = new Int32Array(size + 1).fill(quadratic.values.length);
    columnStarts.set(quadratic.columnStarts);
    return {
      P: { ...quadratic, rows: size, columns: size, columnStarts },
      q: Float64Array.from(this.costs),
      A: this.compress(),
      b: Float64Array.from(this.constants),
      cones: this.cones,
    };
  }

  private compress(): SparseMatrix {
    const { rows, columns, values } = this;
    const size = this.costs.length;
    const lastRow = new Int32Array(size).fill(-1);
    const columnStarts = new Int32Array(size + 1);
    for (let k = 0; k < rows.length; k++) {
      if (lastRow[columns[k]] !== rows[k]) columnStarts[columns[k] + 1]++;
      lastRow[columns[k]] = rows[k];
    }
    for (let j = 0; j < size; j++) columnStarts[j + 1] += columnStarts[j];
    const next = columnStarts.slice();
    const rowIndices = new Int32Array(columnStarts[size]);
    const summed = new Float64Array(columnStarts[size]);
    lastRow.fill(-1);
    for (let k = 0; k < rows.length; k++) {
      const column = columns[k];
      if (lastRow[column] !== rows[k]) rowIndices[next[column]++] = lastRow[column] = rows[k];
      summed[next[column] - 1] += values[k];
    }
    return { rows: this.constants.length, columns: size, columnStarts, rowIndices, values: summed };
  }
}
