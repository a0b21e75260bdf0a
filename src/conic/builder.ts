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

/** value + coefficients . x[columns]. Columns do not repeat. */
export interface SparseRow {
  value: number;
  columns: number[];
  coefficients: number[];
}

/** A row that must be zero, or must not be above zero. */
export interface Line extends SparseRow {
  equality: boolean;
}

/** The negatives of the rows must lie in the cone. */
export interface ConeBlock {
  cone: Cone;
  rows: SparseRow[];
}

/** The sum of factor * row. */
export function sumRows(...parts: [factor: number, row: SparseRow][]): SparseRow {
  const entries = new Map<number, number>();
  let value = 0;
  for (const [factor, row] of parts) {
    value += factor * row.value;
    row.columns.forEach((column, k) => {
      const entry = factor * row.coefficients[k];
      if (entry !== 0) entries.set(column, (entries.get(column) ?? 0) + entry);
    });
  }
  return { value, columns: [...entries.keys()], coefficients: [...entries.values()] };
}

export function sparseRow({ constant: value, terms }: Affine, factor = 1): SparseRow {
  return sumRows([
    factor,
    { value, columns: terms.map(([column]) => column), coefficients: terms.map(([, c]) => c) },
  ]);
}

/** Collects a conic problem's costs, lines and cones. */
export class ConicBuilder {
  readonly costs: number[] = [];
  readonly lines: Line[] = [];
  readonly cones: ConeBlock[] = [];

  /** A new entry of x, with its linear cost. */
  variable(cost = 0): number {
    return this.costs.push(cost) - 1;
  }

  /** Returns its index among the lines. */
  line({ value, columns, coefficients }: SparseRow, equality: boolean): number {
    return this.lines.push({ value, columns, coefficients, equality }) - 1;
  }

  affineRow(kind: 'zero' | 'nonnegative', row: Affine): number {
    return this.line(sparseRow(row, -1), kind === 'zero');
  }

  cone(cone: Cone, rows: readonly Affine[]): void {
    this.cones.push({ cone, rows: rows.map((row) => sparseRow(row, -1)) });
  }

  /** `quadratic` is the upper triangle of P on the first entries of x. The rows are the lines, then the cones'. */
  build(quadratic: SparseMatrix): ConicProblem {
    const size = this.costs.length;
    const columnStarts = new Int32Array(size + 1).fill(quadratic.values.length);
    columnStarts.set(quadratic.columnStarts);
    const runs: { kind: 'zero' | 'nonnegative'; size: number }[] = [];
    for (const { equality } of this.lines) {
      const kind = equality ? 'zero' : 'nonnegative';
      if (runs.at(-1)?.kind === kind) runs.at(-1)!.size++;
      else runs.push({ kind, size: 1 });
    }
    const rows = [...this.lines, ...this.cones.flatMap((block) => block.rows)];
    return {
      P: {
        rows: size,
        columns: size,
        columnStarts,
        rowIndices: quadratic.rowIndices,
        values: quadratic.values,
      },
      q: Float64Array.from(this.costs),
      A: byColumns(rows, size),
      b: new Float64Array(rows.map((row) => -row.value)),
      cones: [...runs, ...this.cones.map((block) => block.cone)],
    };
  }
}

function byColumns(rows: readonly SparseRow[], size: number): SparseMatrix {
  const columnStarts = new Int32Array(size + 1);
  for (const { columns } of rows) for (const column of columns) columnStarts[column + 1]++;
  for (let j = 0; j < size; j++) columnStarts[j + 1] += columnStarts[j];
  const next = columnStarts.slice();
  const rowIndices = new Int32Array(columnStarts[size]);
  const values = new Float64Array(columnStarts[size]);
  rows.forEach(({ columns, coefficients }, i) => {
    for (let k = 0; k < columns.length; k++) {
      rowIndices[next[columns[k]]] = i;
      values[next[columns[k]]++] = coefficients[k];
    }
  });
  return { rows: rows.length, columns: size, columnStarts, rowIndices, values };
}
