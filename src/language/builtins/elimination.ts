import { isConstant, type Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import { LanguageError } from '../errors';

export type Rows = readonly (readonly Expr[])[];

export function determinant(graph: Graph, a: Rows): Expr {
  if (suitsCofactors(graph, a)) return expand(graph, a);
  const { rows, sign } = triangulate(graph, a);
  return rows.reduce((product, row, i) => graph.mul(product, row[i]), sign);
}

/** The X for which A X = B. */
export function solveLinear(graph: Graph, a: Rows, b: Rows): Rows {
  const divide = (numerator: Expr, pivot: Expr): Expr => {
    if (pivot === graph.zero) throw new LanguageError('The matrix is singular');
    return graph.div(numerator, pivot);
  };
  const n = a.length;
  if (suitsCofactors(graph, a)) {
    const det = expand(graph, a);
    const columns = b[0].map((_, k) => b.map((row) => row[k]));
    return a.map((_, i) => {
      const adjugateRow = a.map((_, j) => cofactor(graph, a, j, i));
      return columns.map((column) => divide(graph.dot(adjugateRow, column), det));
    });
  }
  const { rows } = triangulate(
    graph,
    a.map((row, i) => [...row, ...b[i]]),
  );
  const x = new Array<Expr[]>(n);
  for (let i = n - 1; i >= 0; i--) {
    const later = x.slice(i + 1);
    const coefficients = rows[i].slice(i + 1, n);
    x[i] = rows[i].slice(n).map((right, k) => {
      const known = graph.dot(
        coefficients,
        later.map((row) => row[k]),
      );
      return divide(graph.sub(right, known), rows[i][i]);
    });
  }
  return x;
}

/** Closed forms have no branches. Constant and triangular matrices need none either, and elimination serves them better. */
function suitsCofactors(graph: Graph, a: Rows): boolean {
  return (
    a.length <= 4 &&
    a.some((row) => row.some((e) => !isConstant(e))) &&
    a.some((row, i) => row.slice(0, i).some((e) => e !== graph.zero))
  );
}

function expand(graph: Graph, a: Rows): Expr {
  return a.length === 0
    ? graph.one
    : graph.dot(
        a[0],
        a.map((_, j) => cofactor(graph, a, 0, j)),
      );
}

function cofactor(graph: Graph, a: Rows, i: number, j: number): Expr {
  const minor = expand(
    graph,
    a.toSpliced(i, 1).map((row) => row.toSpliced(j, 1)),
  );
  return (i + j) % 2 === 0 ? minor : graph.neg(minor);
}

/**
 * Gaussian elimination with partial pivoting. Where the pivot depends on unknowns or parameters, rows are
 * swapped by `select`, so the choice is made at each evaluation. Entries below the diagonal are left stale.
 */
function triangulate(graph: Graph, input: Rows): { rows: Rows; sign: Expr } {
  const rows = input.map((row) => [...row]);
  let sign = graph.one;
  rows.forEach((pivotRow, k) => {
    const below = rows.slice(k + 1).filter((row) => row[k] !== graph.zero);
    for (const row of below) {
      const keeps =
        pivotRow[k] === graph.zero
          ? graph.constant(-1)
          : graph.sub(graph.abs(pivotRow[k]), graph.abs(row[k]));
      for (let j = k; j < row.length; j++) {
        [pivotRow[j], row[j]] = [
          graph.select(keeps, pivotRow[j], row[j]),
          graph.select(keeps, row[j], pivotRow[j]),
        ];
      }
      sign = graph.mul(sign, graph.select(keeps, graph.one, graph.constant(-1)));
    }
    for (const row of below) {
      // A column of zeros leaves nothing to eliminate, and the determinant is 0, not NaN.
      const factor = graph.binary('ratio', row[k], pivotRow[k]);
      for (let j = k + 1; j < row.length; j++) row[j] = graph.sub(row[j], graph.mul(factor, pivotRow[j]));
    }
  });
  return { rows, sign };
}
