import { isConstant } from '../../symbolic/expr';
import type { Algebra, Scalar } from '../complex';
import { LanguageError } from '../errors';

export type Rows = readonly (readonly Scalar[])[];

export function determinant(algebra: Algebra, a: Rows): Scalar {
  return suitsCofactors(algebra, a) ? expand(algebra, a) : pivotedDeterminant(algebra, a);
}

/** Unlike cofactors, this stays accurate for a matrix of low rank. */
export function pivotedDeterminant(algebra: Algebra, a: Rows): Scalar {
  const { rows, sign } = triangulate(algebra, a);
  return rows.reduce<Scalar>((product, row, i) => algebra.mul(product, row[i]), sign);
}

/** The X for which A X = B. */
export function solveLinear(algebra: Algebra, a: Rows, b: Rows): Rows {
  const divide = (numerator: Scalar, pivot: Scalar): Scalar => {
    if (pivot === algebra.graph.zero) throw new LanguageError('The matrix is singular');
    return algebra.div(numerator, pivot);
  };
  const n = a.length;
  if (suitsCofactors(algebra, a)) {
    const det = expand(algebra, a);
    const columns = b[0].map((_, k) => b.map((row) => row[k]));
    return a.map((_, i) => {
      const adjugateRow = a.map((_, j) => cofactor(algebra, a, j, i));
      return columns.map((column) => divide(algebra.dot(adjugateRow, column), det));
    });
  }
  const { rows } = triangulate(
    algebra,
    a.map((row, i) => [...row, ...b[i]]),
  );
  const x = new Array<Scalar[]>(n);
  for (let i = n - 1; i >= 0; i--) {
    const later = x.slice(i + 1);
    const coefficients = rows[i].slice(i + 1, n);
    x[i] = rows[i].slice(n).map((right, k) => {
      const known = algebra.dot(
        coefficients,
        later.map((row) => row[k]),
      );
      return divide(algebra.sub(right, known), rows[i][i]);
    });
  }
  return x;
}

/** Closed forms have no branches. Constant and triangular matrices need none either, and elimination serves them better. */
function suitsCofactors(algebra: Algebra, a: Rows): boolean {
  return (
    a.length <= 4 &&
    a.some((row) => row.some((z) => !isConstant(algebra.re(z)) || !isConstant(algebra.im(z)))) &&
    a.some((row, i) => row.slice(0, i).some((z) => z !== algebra.graph.zero))
  );
}

function expand(algebra: Algebra, a: Rows): Scalar {
  if (a.length === 0) return algebra.graph.one;
  const cofactors = a.map((_, j) => cofactor(algebra, a, 0, j));
  return algebra.dot(a[0], cofactors);
}

function cofactor(algebra: Algebra, a: Rows, i: number, j: number): Scalar {
  const rest = a.toSpliced(i, 1).map((row) => row.toSpliced(j, 1));
  const minor = expand(algebra, rest);
  return (i + j) % 2 === 0 ? minor : algebra.neg(minor);
}

/**
 * Gaussian elimination with partial pivoting. Where the pivot depends on unknowns or parameters, rows are
 * swapped by `select`, so the choice is made at each evaluation. Entries below the diagonal are left stale.
 */
function triangulate(algebra: Algebra, input: Rows): { rows: Rows; sign: Scalar } {
  const { graph } = algebra;
  const rows = input.map((row) => [...row]);
  let sign = graph.one;
  rows.forEach((pivotRow, k) => {
    const below = rows.slice(k + 1).filter((row) => row[k] !== graph.zero);
    for (const row of below) {
      const keeps =
        pivotRow[k] === graph.zero
          ? graph.constant(-1)
          : graph.sub(algebra.abs(pivotRow[k]), algebra.abs(row[k]));
      for (let j = k; j < row.length; j++) {
        [pivotRow[j], row[j]] = [
          algebra.select(keeps, pivotRow[j], row[j]),
          algebra.select(keeps, row[j], pivotRow[j]),
        ];
      }
      sign = graph.mul(sign, graph.select(keeps, graph.one, graph.constant(-1)));
    }
    for (const row of below) {
      // A column of zeros leaves nothing to eliminate, and the determinant is 0, not NaN.
      const factor = algebra.div(row[k], pivotRow[k], 'ratio');
      for (let j = k + 1; j < row.length; j++) row[j] = algebra.sub(row[j], algebra.mul(factor, pivotRow[j]));
    }
  });
  return { rows, sign };
}
