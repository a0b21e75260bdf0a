import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import { partsOf, type Algebra, type Scalar, type Value } from '../complex';
import { LanguageError } from '../errors';
import { rowsOf } from '../tensor';
import { pivotedDeterminant } from './elimination';
import { dagger, matrixProduct, trace, transposed } from './matrices';

/** A matrix of n has 2^n principal minors. */
const LARGEST_MIXED = 6;

/** The sum of conj(a) b over all elements. */
export function overlap(algebra: Algebra, a: Value, b: Value): Scalar {
  const conjugates = a.elements.map((z) => algebra.conj(z));
  return algebra.dot(conjugates, b.elements);
}

/** Of an operator in a ket or a density matrix. */
export function expectation(algebra: Algebra, operator: Value, state: Value): Scalar {
  return state.shape.length === 1
    ? overlap(algebra, state, matrixProduct(algebra, operator, state))
    : algebra.dot(operator.elements, transposed(state).elements);
}

export function fidelity(algebra: Algebra, a: Value, b: Value): Expr {
  if (a.shape.length === 1 && b.shape.length === 1) return algebra.squaredNorm([overlap(algebra, a, b)]);
  if (a.shape.length === 1) return fidelity(algebra, b, a);
  if (b.shape.length === 1 || isFixedPure(algebra, a) || isFixedPure(algebra, b))
    return algebra.re(expectation(algebra, a, b));
  if (a.shape[0] > LARGEST_MIXED) {
    throw new LanguageError(
      `The fidelity of two mixed states is limited to ${LARGEST_MIXED}×${LARGEST_MIXED}; give a pure state as a ket`,
    );
  }
  // Uhlmann's fidelity is the squared sum of the roots of the eigenvalues of a @ b.
  const { graph } = algebra;
  const sums = minorSums(algebra, matrixProduct(algebra, a, b));
  if (sums.length === 2) return graph.add(sums[0], graph.mul(graph.constant(2), graph.sqrt(sums[1])));
  return graph.square(sumOfRoots(graph, sums));
}

function isFixedPure(algebra: Algebra, rho: Value): boolean {
  if (partsOf(rho).some((e) => e.op !== 'const')) return false;
  const purity = algebra.re(overlap(algebra, dagger(algebra, rho), rho)).value;
  return Math.abs(purity - algebra.re(trace(algebra, rho)).value ** 2) <= 1e-14;
}

/** The coefficients of s, s^2, … in det(I + s M), for an M whose eigenvalues are not negative. */
function minorSums(algebra: Algebra, m: Value): Expr[] {
  const { graph } = algebra;
  const rows = rowsOf(m);
  const minors = rows.map((): Expr[] => []);
  for (let subset = 1; subset < 2 ** rows.length; subset++) {
    const isKept = (_: unknown, i: number): boolean => (subset >> i) % 2 === 1;
    const kept = rows.filter(isKept).map((row) => row.filter(isKept));
    minors[kept.length - 1].push(algebra.re(pivotedDeterminant(algebra, kept)));
  }
  return minors.map((terms) => graph.binary('max', graph.sum(terms), graph.zero));
}

const STEP = 0.4;
const [FIRST_STEP, LAST_STEP] = [-70, 15];

/**
 * The integral of log(1 + x / r^2) over r > 0 is pi sqrt(x), so that of log det(I + M / r^2) sums the roots with no
 * need for eigenvectors, which are not smooth. The trapezoid rule in log(r) is right to 1e-10 for eigenvalues up to 1.
 */
function sumOfRoots(graph: Graph, sums: readonly Expr[]): Expr {
  const terms: Expr[] = [];
  for (let step = FIRST_STEP; step <= LAST_STEP; step++) {
    const r = Math.exp(step * STEP);
    const powers = sums.map((_, k) => graph.constant(r ** (-2 * k - 2)));
    terms.push(
      graph.mul(graph.constant(r), graph.unary('log', graph.add(graph.one, graph.dot(powers, sums)))),
    );
  }
  // The remaining steps, from two terms of the logarithm's series, are geometric sums.
  const [first, second = graph.zero] = sums;
  const tails = [1, 3].map((k) => graph.constant(Math.exp(-k * LAST_STEP * STEP) / Math.expm1(k * STEP)));
  terms.push(graph.dot(tails, [first, graph.sub(second, graph.div(graph.square(first), graph.constant(2)))]));
  return graph.mul(graph.constant(STEP / Math.PI), graph.sum(terms));
}
