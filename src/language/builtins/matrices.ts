import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import { partsOf, type Algebra, type Scalar, type Value } from '../complex';
import { LanguageError } from '../errors';
import { describeShape, gather, generate, mapElements, stridesOf, zipElements, type Tensor } from '../tensor';
import { VECTOR_OR_MATRIX } from './builtin';

/** `a @ b`. A vector is a row on the left and a column on the right. */
export function matrixProduct(algebra: Algebra, a: Value, b: Value): Value {
  const refuse = (reason: string): LanguageError =>
    new LanguageError(`Cannot multiply ${describeShape(a.shape)} by ${describeShape(b.shape)}: ${reason}`);
  if (!VECTOR_OR_MATRIX.allows(a.shape) || !VECTOR_OR_MATRIX.allows(b.shape)) {
    throw refuse('`@` takes vectors and matrices, and `*` scales');
  }
  const inner = b.shape[0];
  if (a.shape.at(-1) !== inner) throw refuse(`the inner sizes, ${a.shape.at(-1)} and ${inner}, differ`);
  const columns = b.shape[1] ?? 1;
  return generate([...a.shape.slice(0, -1), ...b.shape.slice(1)], (index) => {
    const row = Math.floor(index / columns) * inner;
    const terms: Scalar[] = [];
    for (let k = 0; k < inner; k++)
      terms.push(algebra.mul(a.elements[row + k], b.elements[k * columns + (index % columns)]));
    return algebra.sum(terms);
  });
}

export function added(algebra: Algebra, a: Value, b: Value): Value {
  return zipElements(a, b, (x, y) => algebra.add(x, y));
}

export function scaled(algebra: Algebra, factor: Scalar, a: Value): Value {
  return mapElements(a, (z) => algebra.mul(factor, z));
}

export function identity(graph: Graph, n: number): Tensor {
  return generate([n, n], (i) => (i % (n + 1) === 0 ? graph.one : graph.zero));
}

export function transposed<E>(a: Tensor<E>): Tensor<E> {
  const strides = stridesOf(a.shape).reverse();
  return gather(a, a.shape.toReversed(), (axis, position) => strides[axis] * position);
}

export function dagger(algebra: Algebra, a: Value): Value {
  return mapElements(transposed(a), (z) => algebra.conj(z));
}

export function trace(algebra: Algebra, a: Value): Scalar {
  return algebra.sum(a.elements.filter((_, i) => i % (a.shape[0] + 1) === 0));
}

export function outer(algebra: Algebra, a: Value, b: Value): Value {
  const width = b.elements.length;
  return generate([a.elements.length, width], (i) =>
    algebra.mul(a.elements[Math.floor(i / width)], b.elements[i % width]),
  );
}

export function crossProduct(graph: Graph, a: readonly Expr[], b: readonly Expr[]): Expr[] {
  const area = (i: number, j: number): Expr => graph.sub(graph.mul(a[i], b[j]), graph.mul(a[j], b[i]));
  return a.length === 2 ? [area(0, 1)] : [area(1, 2), area(2, 0), area(0, 1)];
}

const TAYLOR_ORDER = 8;
/** Up to this norm, the series is right to 1e-13. */
const TAYLOR_REACH = 1 / 8;
/** For a matrix that varies, whose norm is not known in advance. */
const HALVINGS = 12;
export const EXPM_REACH = TAYLOR_REACH * 2 ** HALVINGS;

/** Scaling and squaring, on exp(A) - I so that needless halvings lose no digits. Past its reach it gives NaN. */
export function matrixExponential(algebra: Algebra, a: Value): Value {
  const { graph } = algebra;
  const norm = graph.norm(partsOf(a));
  const isKnown = norm.op === 'const' && Number.isFinite(norm.value);
  const halvings = isKnown ? Math.max(0, Math.ceil(Math.log2(norm.value / TAYLOR_REACH))) : HALVINGS;
  const room = isKnown ? graph.one : graph.sub(graph.constant(EXPM_REACH), norm);
  const small = scaled(algebra, graph.select(room, graph.constant(2 ** -halvings), graph.constant(NaN)), a);

  const one = identity(graph, a.shape[0]);
  let series: Value = one;
  for (let k = TAYLOR_ORDER; k > 1; k--) {
    series = added(
      algebra,
      one,
      scaled(algebra, graph.constant(1 / k), matrixProduct(algebra, small, series)),
    );
  }
  let excess = matrixProduct(algebra, small, series);
  const two = scaled(algebra, graph.constant(2), one);
  for (let k = 0; k < halvings; k++) excess = matrixProduct(algebra, excess, added(algebra, two, excess));
  return added(algebra, one, excess);
}
