import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import { LanguageError } from '../errors';
import { describeShape, generate, matrix, rowOf, scalar, vector, zipElements, type Tensor } from '../tensor';
import { inTopic, SQUARE, VECTOR_OR_MATRIX, vectorOf, type Call } from './builtin';
import { determinant, solveLinear, type Rows } from './elimination';

/** `a @ b`. A vector is a row on the left and a column on the right. */
export function matrixProduct(graph: Graph, a: Tensor, b: Tensor): Tensor {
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
    const terms: Expr[] = [];
    for (let k = 0; k < inner; k++)
      terms.push(graph.mul(a.elements[row + k], b.elements[k * columns + (index % columns)]));
    return graph.sum(terms);
  });
}

export function crossProduct(graph: Graph, a: readonly Expr[], b: readonly Expr[]): Expr[] {
  const area = (i: number, j: number): Expr => graph.sub(graph.mul(a[i], b[j]), graph.mul(a[j], b[i]));
  return a.length === 2 ? [area(0, 1)] : [area(1, 2), area(2, 0), area(0, 1)];
}

function rowsOf(a: Tensor): Rows {
  return Array.from({ length: a.shape[0] }, (_, i) => rowOf(a, i).elements);
}

function cross([a, b]: Tensor[], { graph }: Call): Tensor {
  if (a.shape[0] !== b.shape[0]) throw new LanguageError('cross takes two vectors of 3, or two of 2');
  const product = crossProduct(graph, a.elements, b.elements);
  return product.length === 1 ? scalar(product[0]) : vector(product);
}

function solve([a, b]: Tensor[], { graph }: Call): Tensor {
  if (b.shape[0] !== a.shape[0]) {
    throw new LanguageError(`Cannot solve ${describeShape(a.shape)} against ${describeShape(b.shape)}`);
  }
  return { shape: b.shape, elements: solveLinear(graph, rowsOf(a), rowsOf(b)).flat() };
}

export const LINEAR_ALGEBRA = inTopic('Linear algebra', [
  {
    signature: 'dot(a, b)',
    doc: 'The inner product of vectors; for matrices, a @ b.',
    lower: ([a, b], { graph }) =>
      a.shape.length === 0 || b.shape.length === 0
        ? zipElements(a, b, (x, y) => graph.mul(x, y))
        : matrixProduct(graph, a, b),
  },
  {
    signature: 'cross(a, b)',
    doc: 'The cross product of vectors of 3; for vectors of 2, its one component.',
    shapes: [vectorOf(2, 3), vectorOf(2, 3)],
    lower: cross,
  },
  {
    signature: 'trace(A)',
    doc: 'The sum of the diagonal of a square matrix.',
    shapes: [SQUARE],
    lower: ([a], { graph }) => scalar(graph.sum(rowsOf(a).map((row, i) => row[i]))),
  },
  {
    signature: 'det(A)',
    doc: 'The determinant.',
    shapes: [SQUARE],
    lower: ([a], { graph }) => scalar(determinant(graph, rowsOf(a))),
  },
  {
    signature: 'inv(A)',
    doc: 'The inverse of a square matrix.',
    shapes: [SQUARE],
    lower: ([a], { graph }) => {
      const rows = rowsOf(a);
      const identity = rows.map((row, i) => row.map((_, j) => (i === j ? graph.one : graph.zero)));
      return matrix(solveLinear(graph, rows, identity));
    },
  },
  {
    signature: 'solve(A, b)',
    doc: 'The x for which A @ x == b; b is a vector or a matrix.',
    shapes: [SQUARE, VECTOR_OR_MATRIX],
    lower: solve,
  },
]);
