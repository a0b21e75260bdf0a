import { numerics } from '../numerics/instance';
import type { SparseMatrix } from './solver';

/** Dense symmetric blocks, each on some of the unknowns. */
export interface Blocks {
  /** Where each block's columns start, and where the last one's end. */
  starts: number[];
  columns: number[];
  /** Each block's lower triangle, row by row. */
  values: ArrayLike<number>;
}

/** A symmetric matrix: the sum of the blocks and a diagonal. */
export interface Quadratic extends Blocks {
  diagonal: ArrayLike<number>;
}

export function isDefinite({ starts, columns, values, diagonal }: Quadratic): boolean {
  const core = numerics();
  core.send([starts, columns], [values, diagonal]);
  return core.answer(core.exports.is_definite(), 1)[0] === 1;
}

/** The values of the nearest positive semidefinite matrix to each block. */
export function positiveParts({ starts, values }: Blocks): Float64Array {
  const core = numerics();
  core.send([starts], [values]);
  return core.answer(core.exports.positive_parts(), values.length).slice();
}

/** Px */
export function multiply({ starts, columns, values, diagonal }: Quadratic, x: Float64Array): Float64Array {
  const product = new Float64Array(x.length);
  for (let j = 0; j < diagonal.length; j++) product[j] = diagonal[j] * x[j];
  for (let block = 0, at = 0; block + 1 < starts.length; block++) {
    for (let a = starts[block]; a < starts[block + 1]; a++) {
      const i = columns[a];
      let sum = 0;
      for (let b = starts[block]; b < a; b++, at++) {
        sum += values[at] * x[columns[b]];
        product[columns[b]] += values[at] * x[i];
      }
      product[i] += sum + values[at++] * x[i];
    }
  }
  return product;
}

export function upperTriangle({ starts, columns, values, diagonal }: Quadratic): SparseMatrix {
  const byColumn = Array.from(diagonal, (value, j) => new Map([[j, value]]));
  for (let block = 0, at = 0; block + 1 < starts.length; block++) {
    for (let a = starts[block]; a < starts[block + 1]; a++) {
      for (let b = starts[block]; b <= a; b++, at++) {
        const [i, j] = [Math.min(columns[a], columns[b]), Math.max(columns[a], columns[b])];
        if (values[at] !== 0) byColumn[j].set(i, (byColumn[j].get(i) ?? 0) + values[at]);
      }
    }
  }
  const columnStarts = new Int32Array(byColumn.length + 1);
  byColumn.forEach((column, j) => (columnStarts[j + 1] = columnStarts[j] + column.size));
  const entries = byColumn.flatMap((column) => [...column].sort(([a], [b]) => a - b));
  return {
    rows: byColumn.length,
    columns: byColumn.length,
    columnStarts,
    rowIndices: new Int32Array(entries.map(([i]) => i)),
    values: new Float64Array(entries.map(([, value]) => value)),
  };
}

/** x'Px, from the upper triangle of P. */
export function quadraticForm(
  { columns, columnStarts, rowIndices, values }: SparseMatrix,
  x: Float64Array,
): number {
  let sum = 0;
  for (let j = 0; j < columns; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++)
      sum += (rowIndices[k] === j ? 1 : 2) * values[k] * x[rowIndices[k]] * x[j];
  }
  return sum;
}
