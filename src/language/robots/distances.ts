import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import type { Exprs, Vectors } from './vectors';

/** `along` leads from one end to the other, and `squared` is its squared length, which may be 0. */
export interface Segment {
  from: Exprs;
  along: Exprs;
  squared: Expr;
}

/** A quotient held between 0 and 1, and 0 where the divisor is. */
function share(graph: Graph, above: Expr, below: Expr): Expr {
  const quotient =
    below.op === 'const' && below.value > 0
      ? graph.mul(graph.constant(1 / below.value), above)
      : graph.binary('ratio', above, below);
  return graph.binary('min', graph.binary('max', quotient, graph.zero), graph.one);
}

/** Its first derivatives are continuous, except where the segments cross, or lie parallel and side by side. */
export function segmentDistance(v: Vectors, a: Segment, b: Segment): Expr {
  const { graph } = v;
  const gap = v.sub(a.from, b.from);
  const [ab, ag, bg] = [graph.dot(a.along, b.along), graph.dot(a.along, gap), graph.dot(b.along, gap)];
  // The nearest point of `a` to the whole line of `b`; of `b` to that point; and of `a` to that one.
  const first = share(
    graph,
    graph.sub(graph.mul(ab, bg), graph.mul(ag, b.squared)),
    graph.sub(graph.mul(a.squared, b.squared), graph.square(ab)),
  );
  const onB = share(graph, graph.add(graph.mul(ab, first), bg), b.squared);
  const onA = share(graph, graph.sub(graph.mul(ab, onB), ag), a.squared);
  return graph.norm(v.sub(v.add(gap, v.scale(a.along, onA)), v.scale(b.along, onB)));
}

/** From a box about the origin, with these half-sides; negative inside. Outside, its first derivatives are continuous. */
export function boxDistance(graph: Graph, point: Exprs, half: Exprs): Expr {
  const beyond = point.map((x, i) => graph.sub(graph.abs(x), half[i]));
  const farthest = beyond.reduce((a, b) => graph.binary('max', a, b));
  return graph.add(
    graph.norm(beyond.map((x) => graph.binary('max', x, graph.zero))),
    graph.binary('min', farthest, graph.zero),
  );
}
