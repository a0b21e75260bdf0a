import type { Value } from '../complex';
import { LanguageError } from '../errors';
import {
  describeShape,
  generate,
  matrix,
  rowsOf,
  scalar,
  unravel,
  vector,
  zipElements,
  type Tensor,
} from '../tensor';
import { inTopic, SQUARE, VECTOR, VECTOR_OR_MATRIX, vectorOf, type Call } from './builtin';
import { determinant, solveLinear } from './elimination';
import {
  crossProduct,
  dagger,
  EXPM_REACH,
  identity,
  matrixExponential,
  matrixProduct,
  outer,
  trace,
} from './matrices';

function cross([a, b]: Tensor[], { graph }: Call): Tensor {
  if (a.shape[0] !== b.shape[0]) throw new LanguageError('cross takes two vectors of 3, or two of 2');
  const product = crossProduct(graph, a.elements, b.elements);
  return product.length === 1 ? scalar(product[0]) : vector(product);
}

function solve([a, b]: Value[], { algebra }: Call): Value {
  if (b.shape[0] !== a.shape[0]) {
    throw new LanguageError(`Cannot solve ${describeShape(a.shape)} against ${describeShape(b.shape)}`);
  }
  return { shape: b.shape, elements: solveLinear(algebra, rowsOf(a), rowsOf(b)).flat() };
}

function kron(factors: Value[], { algebra }: Call): Value {
  return factors.reduce((a, b) => {
    if (a.shape.length !== b.shape.length || !VECTOR_OR_MATRIX.allows(a.shape)) {
      throw new LanguageError(
        `kron takes vectors or else matrices, but here are ${describeShape(a.shape)} and ${describeShape(b.shape)}`,
      );
    }
    const [rows, columns = 1] = b.shape;
    const width = a.shape[1] ?? 1;
    const shape = a.shape.map((length, axis) => length * b.shape[axis]);
    return generate(shape, (index) => {
      const [i, j = 0] = unravel(index, shape);
      const block = a.elements[Math.floor(i / rows) * width + Math.floor(j / columns)];
      return algebra.mul(block, b.elements[(i % rows) * columns + (j % columns)]);
    });
  });
}

export const LINEAR_ALGEBRA = inTopic('Linear algebra', [
  {
    signature: 'dot(a, b)',
    doc: 'The sum of the products of two vectors, with no conjugation; for matrices, a @ b.',
    lowerComplex: ([a, b], { algebra }): Value =>
      a.shape.length === 0 || b.shape.length === 0
        ? zipElements(a, b, (x, y) => algebra.mul(x, y))
        : matrixProduct(algebra, a, b),
  },
  {
    signature: 'cross(a, b)',
    doc: 'The cross product of vectors of 3; for vectors of 2, its one component.',
    shapes: [vectorOf(2, 3), vectorOf(2, 3)],
    lower: cross,
  },
  {
    signature: 'outer(a, b)',
    doc: 'The matrix of every product of an a[i] and a b[j].',
    shapes: [VECTOR, VECTOR],
    lowerComplex: ([a, b], { algebra }): Value => outer(algebra, a, b),
  },
  {
    signature: 'kron(a, b, ...)',
    doc: 'The Kronecker product of matrices, or of vectors.',
    lowerComplex: kron,
  },
  {
    signature: 'dagger(A)',
    doc: 'The conjugate transpose; of a vector, its conjugate.',
    lowerComplex: ([a], { algebra }): Value => dagger(algebra, a),
  },
  {
    signature: 'trace(A)',
    doc: 'The sum of the diagonal of a square matrix.',
    shapes: [SQUARE],
    lowerComplex: ([a], { algebra }): Value => scalar(trace(algebra, a)),
  },
  {
    signature: 'det(A)',
    doc: 'The determinant.',
    shapes: [SQUARE],
    lowerComplex: ([a], { algebra }): Value => scalar(determinant(algebra, rowsOf(a))),
  },
  {
    signature: 'inv(A)',
    doc: 'The inverse of a square matrix.',
    shapes: [SQUARE],
    lowerComplex: ([a], { algebra, graph }): Value =>
      matrix(solveLinear(algebra, rowsOf(a), rowsOf(identity(graph, a.shape[0])))),
  },
  {
    signature: 'solve(A, b)',
    doc: 'The x for which A @ x == b; b is a vector or a matrix.',
    shapes: [SQUARE, VECTOR_OR_MATRIX],
    lowerComplex: solve,
  },
  {
    signature: 'expm(A)',
    doc: `The matrix exponential. Unless A is constant, norm(A) above ${EXPM_REACH} gives NaN.`,
    shapes: [SQUARE],
    lowerComplex: ([a], { algebra }): Value => matrixExponential(algebra, a),
  },
]);
