import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import { LanguageError } from '../errors';
import { rowsOf, sameShape, vector, type Tensor } from '../tensor';
import type { Call, Definition } from './builtin';
import { Knots, picker } from './knots';
import { transposed } from './matrices';
import { angleFactors, anglePerSine } from './series';

type Quaternion = readonly Expr[];

/** The weights of two unit quaternions, whose dot product is `cosine`, at the share `s` of the way. */
type Weights = (graph: Graph, shares: Expr[], cosine: Expr) => Expr[];

function normalised(graph: Graph, q: Quaternion): Quaternion {
  const length = graph.norm(q);
  return q.map((e) => graph.div(e, length));
}

function blend(graph: Graph, ends: Quaternion[], s: Expr, weights: Weights): Tensor {
  const [p, q] = ends.map((end) => normalised(graph, end));
  const overlap = graph.dot(p, q);
  // q and -q are one rotation, and the nearer of them gives the shorter turn.
  const side = graph.select(overlap, graph.one, graph.constant(-1));
  const [a, b] = weights(graph, [graph.sub(graph.one, s), s], graph.mul(side, overlap));
  return vector(
    normalised(
      graph,
      p.map((e, i) => graph.dot([a, graph.mul(side, b)], [e, q[i]])),
    ),
  );
}

/** sin(share * angle) for each, up to a common factor. */
const spherical: Weights = (graph, shares, cosine) => {
  const sineSquared = graph.sub(graph.one, graph.square(cosine));
  const angleSquared = graph.mul(sineSquared, graph.square(anglePerSine(graph, sineSquared, cosine)));
  return shares.map((share) =>
    graph.mul(share, angleFactors(graph, graph.mul(graph.square(share), angleSquared))[0]),
  );
};

function lowerBlend(name: string, args: Tensor[], call: Call, weights: Weights): Tensor {
  const { graph } = call;
  const [a, b, c] = args;
  const fits = (...shapes: number[][]): boolean =>
    shapes.every((shape, i) => sameShape(args[i].shape, shape));
  if (fits([4], [4], [])) return blend(graph, [a.elements, b.elements], c.elements[0], weights);
  if (!fits([], [b.elements.length], [b.elements.length, 4])) {
    throw new LanguageError(
      `${name} takes two quaternions and a number, or a number, a vector of keyframe times and a row of 4 for each`,
    );
  }
  const { segment, share } = new Knots(b.elements, `The keyframe times of ${name}`, call).place(
    a.elements[0],
  );
  // Each keyframe takes the sign nearer the one before, so that the curve has no jumps.
  const frames = rowsOf(c);
  for (let k = 1; k < frames.length; k++) {
    const overlap = graph.dot(frames[k - 1], frames[k]);
    frames[k] = frames[k].map((e) => graph.select(overlap, e, graph.neg(e)));
  }
  const components = rowsOf(transposed({ shape: c.shape, elements: frames.flat() })).map((list) =>
    picker(list, call),
  );
  const ends = [segment, graph.add(segment, graph.one)].map((index) => components.map((pick) => pick(index)));
  return blend(graph, ends, share, weights);
}

export const QUATERNION_BLENDS: Definition[] = [
  {
    signature: 'slerp(p, q, s)',
    doc: 'The unit quaternion a share s along the shorter turn from p to q. slerp(x, xs, qs) goes through keyframes, as interp does.',
    lower: (args, call): Tensor => lowerBlend('slerp', args, call, spherical),
  },
  {
    signature: 'nlerp(p, q, s)',
    doc: 'As slerp, but a straight line made unit length: the same turn, at an uneven rate.',
    lower: (args, call): Tensor => lowerBlend('nlerp', args, call, (_, shares) => shares),
  },
];
