import type { Expr, UnaryOp } from '../../symbolic/expr';
import { LanguageError } from '../errors';
import { broadcast, mapElements, zipElements, type Tensor } from '../tensor';
import { inTopic, type Call, type Definition } from './builtin';

function unary(op: UnaryOp, doc: string): Definition {
  return { signature: `${op}(x)`, doc, lower: ([x], { graph }) => mapElements(x, (e) => graph.unary(op, e)) };
}

function checkNotNegative(argument: Tensor, what: string, call: Call): void {
  if (argument.elements.some((e) => (call.defaultValue(e) ?? 0) < 0)) {
    throw new LanguageError(`${what} must not be negative`);
  }
}

function clamp([x, lo, hi]: Tensor[], call: Call): Tensor {
  const [lower, upper] = broadcast(lo, hi);
  const isReversed = (e: Expr, i: number): boolean =>
    (call.defaultValue(e) ?? -Infinity) > (call.defaultValue(upper.elements[i]) ?? Infinity);
  if (lower.elements.some(isReversed)) throw new LanguageError('In clamp(x, lo, hi), `lo` is above `hi`');
  const raised = zipElements(x, lo, (a, b) => call.graph.binary('max', a, b));
  return zipElements(raised, hi, (a, b) => call.graph.binary('min', a, b));
}

export const ELEMENTWISE = inTopic('Element by element', [
  unary('sin', 'Sine of an angle in radians.'),
  unary('cos', 'Cosine of an angle in radians.'),
  unary('tan', 'Tangent of an angle in radians.'),
  unary('asin', 'Inverse sine, from -pi/2 to pi/2.'),
  unary('acos', 'Inverse cosine, from 0 to pi.'),
  unary('atan', 'Inverse tangent, from -pi/2 to pi/2.'),
  {
    signature: 'atan2(y, x)',
    doc: 'The angle of the point (x, y), from -pi to pi.',
    lower: ([y, x], { graph }) => zipElements(y, x, (a, b) => graph.binary('atan2', a, b)),
  },
  unary('sinh', 'Hyperbolic sine.'),
  unary('cosh', 'Hyperbolic cosine.'),
  unary('tanh', 'Hyperbolic tangent.'),
  unary('exp', 'The exponential.'),
  unary('log', 'The natural logarithm.'),
  unary('sqrt', 'The square root.'),
  unary('square', 'x^2.'),
  unary('abs', 'The magnitude.'),
  unary('sign', '-1, 0 or 1, as x is negative, zero or positive.'),
  { signature: 'clamp(x, lo, hi)', doc: 'x held between lo and hi.', lower: clamp },
  {
    signature: 'pos(x)',
    doc: 'The positive part, max(x, 0).',
    lower: ([x], { graph }) => mapElements(x, (e) => graph.binary('max', e, graph.zero)),
  },
  {
    signature: 'huber(x, delta = 0.25)',
    doc: 'x^2 / 2 where abs(x) <= delta, and delta (abs(x) - delta / 2) beyond.',
    lower: ([x, delta], call) => {
      checkNotNegative(delta, 'The `delta` of huber', call);
      return zipElements(x, delta, (a, b) => call.graph.binary('huber', a, b));
    },
  },
  {
    signature: 'smooth_relu(x, c = 1e-8)',
    doc: 'A rounded positive part, sqrt(pos(x)^2 + c^2) - c.',
    lower: ([x, c], call) => {
      const { graph } = call;
      checkNotNegative(c, 'The `c` of smooth_relu', call);
      return zipElements(x, c, (a, b) => graph.sub(graph.norm([graph.binary('max', a, graph.zero), b]), b));
    },
  },
]);
