import { figure } from '../../model/wording';
import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import { SCALAR, vectorOf, type Call, type Definition } from '../builtins/builtin';
import { crossProduct } from '../builtins/matrices';
import { LanguageError } from '../errors';
import { matrix, type Tensor } from '../tensor';
import { LAMBERT_ROOT, quickest, yOf } from './lambert-equation';
import { combination, inSpace, over, requirePositive, type Vector } from './vectors';

const ROUTES = ['prograde', 'retrograde', 'prograde_large', 'retrograde_large'];
/** Directions whose cross product is shorter than this lie on one line. */
const COLLINEAR = 1e-12;

/** The unit normal of the plane of two directions, on the side of +z. On one line, they take the plane that is nearest to level. */
function progradeNormal(graph: Graph, a: Vector, b: Vector): Vector {
  const up = [graph.zero, graph.zero, graph.one];
  if (a[2] === graph.zero && b[2] === graph.zero) return up;
  const cross = crossProduct(graph, a, b);
  const isPlane = graph.sub(graph.norm(cross), graph.constant(COLLINEAR));
  const level = combination(graph, [graph.one, graph.neg(a[2])], [up, a]);
  const normal = cross.map((e, i) =>
    graph.select(isPlane, graph.select(cross[2], e, graph.neg(e)), level[i]),
  );
  return over(graph, normal, graph.norm(normal));
}

function lambert([first, last, ...rest]: Tensor[], call: Call, route = ROUTES[0]): Tensor {
  const { graph } = call;
  const [duration, mu] = rest.map(({ elements }) => elements[0]);
  const [turns] = call.integers(rest[2], 'In lambert, `turns`');
  if (turns < 0)
    throw new LanguageError(
      'In lambert, `turns` cannot be negative; for the other way round, add "retrograde"',
    );
  const ends = inSpace(graph, first, last);
  const radii = ends.map((r) => graph.norm(r));
  const chord = graph.norm(ends[1].map((e, i) => graph.sub(e, ends[0][i])));
  requirePositive(call, duration, 'In lambert, `duration`');
  requirePositive(call, mu, 'In lambert, `mu`');
  requirePositive(call, chord, 'In lambert, the distance from `r0` to `r1`');
  radii.forEach((radius, i) => requirePositive(call, radius, `In lambert, the length of \`r${i}\``));

  const half = (e: Expr): Expr => graph.mul(graph.constant(0.5), e);
  const [from, to] = ends.map((r, i) => over(graph, r, radii[i]));
  const normal = progradeNormal(graph, from, to).map((e) =>
    route.startsWith('retrograde') ? graph.neg(e) : e,
  );
  const signed = graph.binary('atan2', graph.dot(crossProduct(graph, from, to), normal), graph.dot(from, to));
  const halfAngle = half(graph.select(signed, signed, graph.add(signed, graph.constant(2 * Math.PI))));
  const semiperimeter = half(graph.sum([...radii, chord]));
  const meanRadius = graph.sqrt(graph.mul(radii[0], radii[1]));
  const lambda = graph.div(graph.mul(meanRadius, graph.unary('cos', halfAngle)), semiperimeter);
  const gamma = graph.sqrt(half(graph.mul(mu, semiperimeter)));
  const timeUnit = graph.div(half(graph.square(semiperimeter)), gamma);
  const side = graph.constant(route.endsWith('large') ? 1 : -1);
  const x = LAMBERT_ROOT.of(graph, [lambda, graph.div(duration, timeUnit), graph.constant(turns), side]);
  if (turns > 0 && Number.isNaN(call.defaultValue(x))) {
    const least = quickest(call.defaultValue(lambda)!, turns).time * call.defaultValue(timeUnit)!;
    throw new LanguageError(
      `With \`turns\` of ${turns}, lambert needs a duration of at least ${figure(least)}, but it is ${figure(call.defaultValue(duration)!)}`,
    );
  }

  const y = yOf(graph, x, lambda);
  const [difference, sum] = [graph.sub(graph.mul(lambda, y), x), graph.add(graph.mul(lambda, y), x)];
  const skew = graph.mul(graph.div(graph.sub(radii[1], radii[0]), chord), sum);
  const radial = [graph.add(skew, difference), graph.sub(skew, difference)];
  const sigma = graph.div(graph.mul(meanRadius, graph.unary('sin', halfAngle)), half(chord));
  const tangential = graph.mul(sigma, graph.add(y, graph.mul(lambda, x)));
  return matrix(
    [from, to].map((direction, i) => {
      const speeds = [radial[i], tangential].map((e) => graph.mul(graph.div(gamma, radii[i]), e));
      return combination(graph, speeds, [direction, crossProduct(graph, normal, direction)]).slice(
        0,
        first.shape[0],
      );
    }),
  );
}

export const LAMBERT: Definition = {
  signature: 'lambert(r0, r1, duration, mu, turns = 0, route?)',
  doc: 'The velocities at both ends, as rows, of the coast from r0 to r1. The route is prograde (the default) or retrograde; with whole turns, prograde_large or retrograde_large takes the larger of the two orbits.',
  shapes: [vectorOf(2, 3), vectorOf(2, 3), SCALAR, SCALAR, SCALAR],
  words: ROUTES,
  lower: lambert,
};
