import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import { SCALAR, vectorOf, type Call, type Definition } from '../builtins/builtin';
import { crossProduct } from '../builtins/matrices';
import { LanguageError } from '../errors';
import { matrix, vector, type Tensor } from '../tensor';
import { combination, over, requirePositive, type Vector } from './vectors';

/** An eccentricity, an inclination or an angle below this is rounding. */
const NEGLIGIBLE = 1e-11;

function cosAndSin(graph: Graph, angle: Expr): Expr[] {
  return [graph.unary('cos', angle), graph.unary('sin', angle)];
}

/** From 0 to 2π. Rounding just below 0 stays there. */
function wrapped(graph: Graph, angle: Expr): Expr {
  const turn = graph.constant(2 * Math.PI);
  return graph.sub(
    angle,
    graph.mul(turn, graph.unary('floor', graph.div(graph.add(angle, graph.constant(NEGLIGIBLE)), turn))),
  );
}

/** The orbit through a state: its unit normal, semi-latus rectum and eccentricity vector. */
function orbitOf(
  [
    r,
    v,
    {
      elements: [mu],
    },
  ]: Tensor[],
  call: Call,
): { normal: Vector; p: Expr; eccentricity: Vector } {
  const { graph } = call;
  const momentum = crossProduct(graph, r.elements, v.elements);
  requirePositive(call, mu, '`mu`');
  requirePositive(call, graph.norm(momentum), 'For an orbit to have a plane, the length of cross(r, v)');
  const weights = over(graph, [graph.one], mu).concat(graph.div(graph.constant(-1), graph.norm(r.elements)));
  return {
    normal: over(graph, momentum, graph.norm(momentum)),
    p: graph.div(graph.dot(momentum, momentum), mu),
    eccentricity: combination(graph, weights, [crossProduct(graph, v.elements, momentum), r.elements]),
  };
}

/** The position and the velocity, given the eccentricity vector and the angle of the position in two axes of the plane. */
function stateOf(graph: Graph, axes: Vector[], p: Expr, [f, g]: Vector, angle: Expr, mu: Expr): Tensor {
  const [cos, sin] = cosAndSin(graph, angle);
  const radius = graph.div(p, graph.add(graph.one, graph.dot([f, g], [cos, sin])));
  const speed = graph.sqrt(graph.div(mu, p));
  const inPlane = [
    [cos, sin].map((e) => graph.mul(radius, e)),
    [graph.neg(graph.add(sin, g)), graph.add(cos, f)].map((e) => graph.mul(speed, e)),
  ];
  return matrix(inPlane.map((weights) => combination(graph, weights, axes)));
}

function angleIn(graph: Graph, [x, y]: Vector[], direction: Vector): Expr {
  return graph.binary('atan2', graph.dot(direction, y), graph.dot(direction, x));
}

function toClassical(args: Tensor[], call: Call): Tensor {
  const { graph } = call;
  const { normal, p, eccentricity } = orbitOf(args, call);
  const [e, tilt] = [graph.norm(eccentricity), graph.norm(normal.slice(0, 2))];
  const zeroUnless = (size: Expr, angle: Expr): Expr =>
    graph.select(graph.sub(size, graph.constant(NEGLIGIBLE)), angle, graph.zero);
  const node = zeroUnless(tilt, graph.binary('atan2', normal[0], graph.neg(normal[1])));
  const towardsNode = [...cosAndSin(graph, node), graph.zero];
  const axes = [towardsNode, crossProduct(graph, normal, towardsNode)];
  const periapsis = zeroUnless(e, angleIn(graph, axes, eccentricity));
  const anomaly = graph.sub(angleIn(graph, axes, args[0].elements), periapsis);
  return vector([
    graph.div(p, graph.sub(graph.one, graph.square(e))),
    e,
    graph.binary('atan2', tilt, normal[2]),
    ...[node, periapsis, anomaly].map((angle) => wrapped(graph, angle)),
  ]);
}

function fromClassical(
  [
    { elements },
    {
      elements: [mu],
    },
  ]: Tensor[],
  call: Call,
): Tensor {
  const { graph } = call;
  const [a, e, inclination, node, periapsis, anomaly] = elements;
  const p = graph.mul(a, graph.sub(graph.one, graph.square(e)));
  requirePositive(call, mu, '`mu`');
  if (call.defaultValue(p)! <= 0)
    throw new LanguageError(
      'The elements give no orbit: an ellipse has a > 0 and e < 1, and a hyperbola has a < 0 and e > 1',
    );
  if (call.defaultValue(graph.mul(e, graph.unary('cos', anomaly)))! <= -1)
    throw new LanguageError('The true anomaly is beyond the asymptotes of this hyperbola');
  const [[cosNode, sinNode], [cos, sin]] = [node, inclination].map((angle) => cosAndSin(graph, angle));
  const axes = [
    [cosNode, sinNode, graph.zero],
    [graph.neg(graph.mul(cos, sinNode)), graph.mul(cos, cosNode), sin],
  ];
  const eccentricity = cosAndSin(graph, periapsis).map((part) => graph.mul(e, part));
  return stateOf(graph, axes, p, eccentricity, graph.add(periapsis, anomaly), mu);
}

function equinoctialAxes(graph: Graph, h: Expr, k: Expr): Vector[] {
  const twice = (e: Expr): Expr => graph.mul(graph.constant(2), e);
  const [difference, product] = [graph.sub(graph.square(h), graph.square(k)), twice(graph.mul(h, k))];
  return [
    [graph.add(graph.one, difference), product, graph.neg(twice(k))],
    [product, graph.sub(graph.one, difference), twice(h)],
  ].map((axis) => over(graph, axis, graph.add(graph.one, graph.dot([h, k], [h, k]))));
}

function toEquinoctial(args: Tensor[], call: Call): Tensor {
  const { graph } = call;
  const { normal, p, eccentricity } = orbitOf(args, call);
  if (call.defaultValue(normal[2]) === -1)
    throw new LanguageError('An orbit inclined by 180 deg has no equinoctial elements');
  const [h, k] = over(graph, [graph.neg(normal[1]), normal[0]], graph.add(graph.one, normal[2]));
  const axes = equinoctialAxes(graph, h, k);
  const longitude = wrapped(graph, angleIn(graph, axes, args[0].elements));
  return vector([p, ...axes.map((axis) => graph.dot(eccentricity, axis)), h, k, longitude]);
}

function fromEquinoctial(
  [
    { elements },
    {
      elements: [mu],
    },
  ]: Tensor[],
  call: Call,
): Tensor {
  const [p, f, g, h, k, longitude] = elements;
  requirePositive(call, mu, '`mu`');
  requirePositive(call, p, 'The first element, p,');
  return stateOf(call.graph, equinoctialAxes(call.graph, h, k), p, [f, g], longitude, mu);
}

/** Gauss's variational equations. */
function equinoctialRates(
  [
    { elements },
    acceleration,
    {
      elements: [mu],
    },
  ]: Tensor[],
  { graph }: Call,
): Tensor {
  const [p, f, g, h, k, longitude] = elements;
  const [cos, sin] = cosAndSin(graph, longitude);
  const w = graph.add(graph.one, graph.dot([f, g], [cos, sin]));
  const slowness = graph.sqrt(graph.div(p, mu));
  const [radial, ...others] = acceleration.elements.map((e) => graph.mul(slowness, e));
  const [along, across] = over(graph, others, w);
  const twist = graph.mul(graph.sub(graph.mul(h, sin), graph.mul(k, cos)), across);
  const tilt = graph.mul(
    graph.mul(graph.constant(0.5), graph.add(graph.one, graph.dot([h, k], [h, k]))),
    across,
  );
  const lever = (part: Expr, own: Expr): Expr => graph.add(graph.mul(graph.add(w, graph.one), part), own);
  return vector([
    graph.mul(graph.mul(graph.constant(2), p), along),
    graph.dot([sin, lever(cos, f), graph.neg(g)], [radial, along, twist]),
    graph.dot([graph.neg(cos), lever(sin, g), f], [radial, along, twist]),
    graph.mul(tilt, cos),
    graph.mul(tilt, sin),
    graph.add(graph.div(graph.square(w), graph.mul(p, slowness)), twist),
  ]);
}

const STATE = [vectorOf(3), vectorOf(3), SCALAR];

export const ELEMENTS: Definition[] = [
  {
    signature: 'to_classical(r, v, mu)',
    doc: 'The semi-major axis, eccentricity, inclination, ascending node, argument of periapsis and true anomaly. The last three run from 0 to 2 pi.',
    shapes: STATE,
    lower: toClassical,
  },
  {
    signature: 'from_classical(elements, mu)',
    doc: 'The position and the velocity, as rows, from those six elements.',
    shapes: [vectorOf(6), SCALAR],
    lower: fromClassical,
  },
  {
    signature: 'to_equinoctial(r, v, mu)',
    doc: 'The modified equinoctial elements [p, f, g, h, k, L], which are smooth for circular and equatorial orbits.',
    shapes: STATE,
    lower: toEquinoctial,
  },
  {
    signature: 'from_equinoctial(elements, mu)',
    doc: 'The position and the velocity, as rows, from [p, f, g, h, k, L].',
    shapes: [vectorOf(6), SCALAR],
    lower: fromEquinoctial,
  },
  {
    signature: 'equinoctial_rates(elements, acceleration, mu)',
    doc: 'The rates of [p, f, g, h, k, L] under gravity and a further acceleration: radial, transverse and normal.',
    shapes: [vectorOf(6), vectorOf(3), SCALAR],
    lower: equinoctialRates,
  },
];
