import type { Expr } from '../../symbolic/expr';
import type { Graph } from '../../symbolic/graph';
import { requireReal, type Value } from '../complex';
import { LanguageError } from '../errors';
import { generate, mapElements, rowsOf, zipElements, type Tensor } from '../tensor';
import { ANY, inTopic, SCALAR, type Call, type ShapeRule } from './builtin';
import { heldWithin } from './knots';

const COEFFICIENTS: ShapeRule = {
  wanted: 'a vector, or an array with a row for each term',
  allows: (shape) => shape[0] > 0,
};

/** The sum of each basis function of `s` times its coefficient, or its row of coefficients. */
function series(
  name: string,
  s: Value,
  c: Value,
  { algebra }: Call,
  basis: (s: Expr, count: number) => Expr[],
): Value {
  const rows = rowsOf(c);
  const width = rows[0].length;
  const bases = requireReal(s, `The \`s\` of ${name}`).elements.map((e) => basis(e, rows.length));
  return generate([...s.shape, ...c.shape.slice(1)], (i) =>
    algebra.dot(
      bases[Math.floor(i / width)],
      rows.map((row) => row[i % width]),
    ),
  );
}

function harmonics(graph: Graph, s: Expr, count: number): Expr[] {
  return Array.from({ length: count }, (_, k) => {
    const angle = graph.mul(graph.constant(2 * Math.PI * Math.ceil(k / 2)), s);
    return k === 0 ? graph.one : graph.unary(k % 2 === 1 ? 'cos' : 'sin', angle);
  });
}

function powers(graph: Graph, s: Expr, count: number): Expr[] {
  return Array.from({ length: count }, (_, k) => graph.pow(s, graph.constant(k)));
}

/** The recurrence of Cox and de Boor, on knots at the whole numbers, repeated at each end. */
function bsplines(graph: Graph, s: Expr, count: number, degree: number): Expr[] {
  const spans = count - degree;
  const x = graph.mul(graph.constant(spans), heldWithin(graph, s, graph.zero, graph.one));
  const knot = (i: number): number => Math.min(Math.max(i - degree, 0), spans);
  const past = (i: number): Expr => graph.sub(x, graph.constant(knot(i)));
  const reached = (i: number): Expr =>
    i <= degree ? graph.one : i >= count ? graph.zero : graph.select(past(i), graph.one, graph.zero);
  let basis = Array.from({ length: count + degree }, (_, i) => graph.sub(reached(i), reached(i + 1)));
  for (let order = 1; order <= degree; order++) {
    const lower = basis;
    const rising = lower.map((e, i) =>
      graph.mul(e, graph.binary('ratio', past(i), graph.constant(knot(i + order) - knot(i)))),
    );
    basis = lower.slice(1).map((next, i) => graph.add(rising[i], graph.sub(next, rising[i + 1])));
  }
  return basis;
}

function bspline([s, c, order]: Value[], call: Call): Value {
  const [degree] = call.integers(order, 'The degree of bspline');
  if (degree < 0) throw new LanguageError('The degree of bspline must not be negative');
  if (c.shape[0] <= degree) {
    throw new LanguageError(
      `A bspline of degree ${degree} needs at least ${degree + 1} coefficients, but is given ${c.shape[0]}`,
    );
  }
  return series('bspline', s, c, call, (e, count) => bsplines(call.graph, e, count, degree));
}

function gaussian([s, centre, width]: Tensor[], call: Call): Tensor {
  const { graph } = call;
  if (width.elements.some((e) => (call.defaultValue(e) ?? 1) <= 0))
    throw new LanguageError('The `width` of gaussian must be above 0');
  const offsets = zipElements(s, centre, (a, b) => graph.sub(a, b));
  const distances = zipElements(offsets, width, (a, b) => graph.div(a, b));
  return mapElements(distances, (e) => graph.unary('exp', graph.mul(graph.constant(-0.5), graph.square(e))));
}

export const PULSES = inTopic('Pulse bases', [
  {
    signature: 'polynomial(s, c)',
    doc: 'c[0] + c[1] s + c[2] s^2 + …',
    shapes: [ANY, COEFFICIENTS],
    lowerComplex: ([s, c], call): Value =>
      series('polynomial', s, c, call, (e, count) => powers(call.graph, e, count)),
  },
  {
    signature: 'fourier(s, c)',
    doc: 'c[0] + c[1] cos(2 pi s) + c[2] sin(2 pi s) + c[3] cos(4 pi s) + …',
    shapes: [ANY, COEFFICIENTS],
    lowerComplex: ([s, c], call): Value =>
      series('fourier', s, c, call, (e, count) => harmonics(call.graph, e, count)),
  },
  {
    signature: 'bspline(s, c, degree = 3)',
    doc: 'The B-spline with even knots that runs from c[0] at s = 0 to c[-1] at s = 1; those values hold outside.',
    shapes: [ANY, COEFFICIENTS, SCALAR],
    lowerComplex: bspline,
  },
  {
    signature: 'gaussian(s, centre, width)',
    doc: 'exp(-(s - centre)^2 / (2 width^2)), element by element.',
    lower: gaussian,
  },
]);
