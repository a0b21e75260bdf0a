import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import { matrix, rowsOf, vector, type Tensor } from '../tensor';
import { inTopic, matrixOf, vectorOf, type Call } from './builtin';
import { crossProduct, transposed } from './matrices';
import { skewRows } from './rotations';
import { angleFactors, anglePerSine, nearZero } from './series';

type Rows = readonly (readonly Expr[])[];

/** I + a K + b K K, where K is the skew matrix of w. */
function quadratic(graph: Graph, w: readonly Expr[], a: Expr, b: Expr): Rows {
  const squares = w.map((e) => graph.square(e));
  return skewRows(graph, w).map((row, i) =>
    row.map((skew, j) =>
      i === j
        ? graph.sub(graph.one, graph.mul(b, graph.sum(squares.toSpliced(i, 1))))
        : graph.dot([a, b], [skew, graph.mul(w[i], w[j])]),
    ),
  );
}

/** By way of the quaternion, up to scale, found from its largest component: that is accurate up to a half turn. */
function rotationVector(graph: Graph, r: Rows): Expr[] {
  const trace = graph.sum([r[0][0], r[1][1], r[2][2]]);
  const axis = [graph.sub(r[2][1], r[1][2]), graph.sub(r[0][2], r[2][0]), graph.sub(r[1][0], r[0][1])];
  const excess = graph.sub(graph.one, trace);
  const symmetric = (i: number, j: number): Expr =>
    graph.add(graph.add(r[i][j], r[j][i]), i === j ? excess : graph.zero);
  // Row i is 4 q[i] q.
  const rows = [
    [graph.add(graph.one, trace), ...axis],
    ...axis.map((e, i) => [e, ...axis.map((_, j) => symmetric(i, j))]),
  ];
  let [q] = rows;
  let largest = q[0];
  for (let i = 1; i < 4; i++) {
    const keeps = graph.sub(largest, rows[i][i]);
    q = q.map((e, j) => graph.select(keeps, e, rows[i][j]));
    largest = graph.binary('max', largest, rows[i][i]);
  }
  const [w, ...v] = q.map((e) => graph.select(q[0], e, graph.neg(e)));
  const factor = graph.mul(graph.constant(2), anglePerSine(graph, graph.dot(v, v), w));
  return v.map((e) => graph.mul(factor, e));
}

function so3Exp([{ elements: w }]: Tensor[], { graph }: Call): Tensor {
  const [a, b] = angleFactors(graph, graph.dot(w, w));
  return matrix(quadratic(graph, w, a, b));
}

function se3Exp([{ elements }]: Tensor[], { graph }: Call): Tensor {
  const [v, w] = [elements.slice(0, 3), elements.slice(3)];
  const [a, b, c] = angleFactors(graph, graph.dot(w, w));
  const position = quadratic(graph, w, b, c).map((row) => graph.dot(row, v));
  const upper = quadratic(graph, w, a, b).map((row, i) => [...row, position[i]]);
  return matrix([...upper, [graph.zero, graph.zero, graph.zero, graph.one]]);
}

function splitPose(pose: Tensor): { rotation: Rows; position: Expr[] } {
  const rows = rowsOf(pose).slice(0, 3);
  return { rotation: rows.map((row) => row.slice(0, 3)), position: rows.map((row) => row[3]) };
}

/** The series of (1 - (a / 2) cot(a / 2)) / a^2, in a^2. */
const COTANGENT_SERIES = [1 / 12, 1 / 720, 1 / 30240, 1 / 1209600, 1 / 47900160];

function se3Log([pose]: Tensor[], { graph }: Call): Tensor {
  const { rotation, position } = splitPose(pose);
  const w = rotationVector(graph, rotation);
  const square = graph.dot(w, w);
  const half = graph.div(graph.sqrt(square), graph.constant(2));
  const cotangent = graph.div(graph.unary('cos', half), graph.unary('sin', half));
  const far = graph.div(graph.sub(graph.one, graph.mul(half, cotangent)), square);
  const factor = nearZero(graph, square, (k) => COTANGENT_SERIES[k] ?? 0, far);
  return vector([
    ...quadratic(graph, w, graph.constant(-0.5), factor).map((row) => graph.dot(row, position)),
    ...w,
  ]);
}

/** [[diagonal, corner], [0, diagonal]]. */
function triangularBlocks(graph: Graph, diagonal: Rows, corner: Rows): Tensor {
  return matrix([
    ...diagonal.map((row, i) => [...row, ...corner[i]]),
    ...diagonal.map((row) => [graph.zero, graph.zero, graph.zero, ...row]),
  ]);
}

function se3Adjoint([pose]: Tensor[], { graph }: Call): Tensor {
  const { rotation, position } = splitPose(pose);
  const columns = rowsOf(transposed(matrix(rotation))).map((column) => crossProduct(graph, position, column));
  return triangularBlocks(graph, rotation, rowsOf(transposed(matrix(columns))));
}

export const LIE_GROUPS = inTopic('Lie groups', [
  {
    signature: 'so3_exp(w)',
    doc: 'The 3×3 matrix that turns by the angle norm(w) about w.',
    shapes: [vectorOf(3)],
    lower: so3Exp,
  },
  {
    signature: 'so3_log(R)',
    doc: 'The w, no longer than pi, for which so3_exp(w) is the rotation R.',
    shapes: [matrixOf(3)],
    lower: ([r], { graph }): Tensor => vector(rotationVector(graph, rowsOf(r))),
  },
  {
    signature: 'so3_adjoint(R)',
    doc: 'The adjoint of a rotation, which is R itself.',
    shapes: [matrixOf(3)],
    lower: ([r]): Tensor => r,
  },
  {
    signature: 'se3_exp(twist)',
    doc: 'The 4×4 pose reached by a twist, concat(v, w): the linear part first, then the angular.',
    shapes: [vectorOf(6)],
    lower: se3Exp,
  },
  {
    signature: 'se3_log(T)',
    doc: 'The twist for which se3_exp(twist) is the pose T.',
    shapes: [matrixOf(4)],
    lower: se3Log,
  },
  {
    signature: 'se3_adjoint(T)',
    doc: 'The 6×6 matrix that takes a twist from the frame of the pose T to the world; its transpose takes a wrench back.',
    shapes: [matrixOf(4)],
    lower: se3Adjoint,
  },
  {
    signature: 'se3_ad(twist)',
    doc: 'The 6×6 matrix for which se3_ad(a) @ b is the Lie bracket of the twists a and b.',
    shapes: [vectorOf(6)],
    lower: ([{ elements }], { graph }): Tensor =>
      triangularBlocks(graph, skewRows(graph, elements.slice(3)), skewRows(graph, elements.slice(0, 3))),
  },
]);
