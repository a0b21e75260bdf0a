import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import type { Value } from '../complex';
import { matrix, vector, type Tensor } from '../tensor';
import { inTopic, vectorOf, type Call } from './builtin';
import { crossProduct, matrixProduct } from './matrices';
import { QUATERNION_BLENDS } from './quaternion-blends';

const QUATERNION = vectorOf(4);
const SPATIAL = vectorOf(3);

function qmul([p, q]: Tensor[], { graph }: Call): Tensor {
  const [a, ...u] = p.elements;
  const [b, ...v] = q.elements;
  const imaginary = crossProduct(graph, u, v).map((e, i) => graph.add(graph.dot([a, b], [v[i], u[i]]), e));
  return vector([graph.sub(graph.mul(a, b), graph.dot(u, v)), ...imaginary]);
}

export function skewRows(graph: Graph, [x, y, z]: readonly Expr[]): Expr[][] {
  return [
    [graph.zero, graph.neg(z), y],
    [z, graph.zero, graph.neg(x)],
    [graph.neg(y), x, graph.zero],
  ];
}

/** I + 2 (w K + K K) / |q|^2, where K is the skew matrix of the vector part. */
export function rotationMatrix(graph: Graph, q: Tensor): Tensor {
  const [w, ...u] = q.elements;
  const squares = q.elements.map((e) => graph.square(e));
  const factor = graph.div(graph.constant(2), graph.sum(squares));
  const entry = (skew: Expr, i: number, j: number): Expr =>
    i === j
      ? graph.sub(graph.one, graph.mul(factor, graph.sum(squares.slice(1).toSpliced(i, 1))))
      : graph.mul(factor, graph.add(graph.mul(u[i], u[j]), graph.mul(w, skew)));
  return matrix(skewRows(graph, u).map((row, i) => row.map((skew, j) => entry(skew, i, j))));
}

export const ROTATIONS = inTopic('Rotations', [
  {
    signature: 'qmul(p, q)',
    doc: 'The Hamilton product of quaternions, scalar first.',
    shapes: [QUATERNION, QUATERNION],
    lower: qmul,
  },
  {
    signature: 'qconj(q)',
    doc: 'The conjugate quaternion, which is the opposite rotation.',
    shapes: [QUATERNION],
    lower: ([q], { graph }): Tensor => vector(q.elements.map((e, i) => (i === 0 ? e : graph.neg(e)))),
  },
  {
    signature: 'qrotate(q, v)',
    doc: 'The vector v turned by q, from the body frame to the world: qdcm(q) @ v.',
    shapes: [QUATERNION, SPATIAL],
    lower: ([q, v], { graph, algebra }): Value => matrixProduct(algebra, rotationMatrix(graph, q), v),
  },
  {
    signature: 'qdcm(q)',
    doc: 'The 3×3 rotation matrix of q / norm(q).',
    shapes: [QUATERNION],
    lower: ([q], { graph }): Tensor => rotationMatrix(graph, q),
  },
  {
    signature: 'skew(w)',
    doc: 'The 3×3 matrix for which skew(w) @ v == cross(w, v).',
    shapes: [SPATIAL],
    lower: ([w], { graph }): Tensor => matrix(skewRows(graph, w.elements)),
  },
  {
    signature: 'omega(w)',
    doc: "The 4×4 matrix for which q' = omega(w) @ q / 2, with w the angular rate in the body frame.",
    shapes: [SPATIAL],
    lower: ([w], { graph }): Tensor => {
      const opposite = w.elements.map((e) => graph.neg(e));
      return matrix([
        [graph.zero, ...opposite],
        ...skewRows(graph, opposite).map((row, i) => [w.elements[i], ...row]),
      ]);
    },
  },
  ...QUATERNION_BLENDS,
]);
